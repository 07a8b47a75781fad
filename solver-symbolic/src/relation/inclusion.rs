//! Generates the minimal inclusion rules `x in S, y in T -> z != c`.
//!
//! A premise is the set of items that it rules out. The rule is valid if that set hits every row
//! with `z = c`, minimal if no smaller set does, and feasible if it misses some row. So the premises
//! for one conclusion are the minimal transversals of a hypergraph. The search adds one item at a
//! time, for a row not yet hit, and gives up once some item is no longer the only one to hit a row.

use rustc_hash::FxHashMap;

use super::rules::{Budget, TooLarge};
use super::{Items, bits};

pub(super) fn generate(
    items: &Items,
    max_premise: usize,
    budget: &mut Budget,
) -> Result<Vec<u64>, TooLarge> {
    let words = items.words();
    let mut masks = Vec::new();
    let mut places: FxHashMap<Vec<u64>, usize> = FxHashMap::default();
    let mut search = Transversals::new(items, max_premise);
    for conclusion in 0..items.count() {
        search.run(conclusion, budget, |outside, budget| {
            budget.spend(20 + words)?;
            let place = match places.get(outside) {
                Some(&place) => place,
                None => {
                    budget.add_rule(words)?;
                    masks.extend_from_slice(outside);
                    let place = masks.len();
                    masks.resize(place + words, 0);
                    places.insert(outside.to_vec(), place);
                    place
                }
            };
            bits::insert(&mut masks[place..], conclusion);
            Ok(())
        })?;
    }
    Ok(masks)
}

/// The ways to hit one row: `options[start..end]`, of which those before `next` have been tried.
struct Branch {
    start: usize,
    next: usize,
    end: usize,
}

struct Transversals<'a> {
    items: &'a Items,
    max_premise: usize,
    /// The item concluded on. The rows that hold it are the *targets*.
    conclusion: usize,
    chosen: Vec<u64>,
    /// Items that may not be added, since another branch covers the sets that hold them.
    barred: Vec<bool>,
    /// For each row, how many chosen items hit it, and the exclusive or of those items.
    hits: Vec<(u32, u32)>,
    /// For each chosen item, the targets that it alone hits.
    sole_hits: Vec<u32>,
    needless_items: usize,
    rows_missed: usize,
    chosen_in_column: Vec<u32>,
    columns_named: usize,
}

impl<'a> Transversals<'a> {
    fn new(items: &'a Items, max_premise: usize) -> Self {
        Self {
            items,
            max_premise,
            conclusion: 0,
            chosen: vec![0; items.words()],
            barred: vec![false; items.count()],
            hits: vec![(0, 0); items.row_count()],
            sole_hits: vec![0; items.count()],
            needless_items: 0,
            rows_missed: items.row_count(),
            chosen_in_column: vec![0; items.arity()],
            columns_named: 0,
        }
    }

    /// Reports each premise for `conclusion` once. On success the state is as it was before.
    fn run(
        &mut self,
        conclusion: usize,
        budget: &mut Budget,
        mut found: impl FnMut(&[u64], &mut Budget) -> Result<(), TooLarge>,
    ) -> Result<(), TooLarge> {
        self.conclusion = conclusion;
        let items = self.items;
        let targets: Vec<usize> = items.rows_with(conclusion).collect();
        let mut options: Vec<usize> = Vec::new();
        let mut branches: Vec<Branch> = Vec::new();
        loop {
            // Both faults stay as more items are added, so nothing below this set is wanted.
            if self.needless_items == 0 && self.rows_missed > 0 {
                let missed = targets.iter().filter(|&&row| self.hits[row].0 == 0);
                let mut steps = targets.len();
                let hardest = missed.min_by_key(|&&row| {
                    steps += 2 * items.arity();
                    self.options(row).count()
                });
                budget.spend(steps)?;
                match hardest {
                    None => found(&self.chosen, budget)?,
                    Some(&row) => {
                        let start = options.len();
                        options.extend(self.options(row));
                        options[start..].iter().for_each(|&item| self.barred[item] = true);
                        branches.push(Branch { start, next: start, end: options.len() });
                    }
                }
            }
            // The branch for an option may use the options before it, and none after it.
            loop {
                let Some(branch) = branches.last_mut() else { return Ok(()) };
                if branch.next > branch.start {
                    self.take_out(options[branch.next - 1]);
                    self.barred[options[branch.next - 1]] = false;
                }
                if branch.next < branch.end {
                    budget.spend(8 + 2 * self.add(options[branch.next]))?;
                    branch.next += 1;
                    break;
                }
                options.truncate(branch.start);
                branches.pop();
            }
        }
    }

    /// The items that may be added to hit `row`.
    fn options(&self, row: usize) -> impl Iterator<Item = usize> {
        let room = self.columns_named < self.max_premise;
        let row = self.items.of_row(row).iter().map(|&item| item as usize);
        row.zip(&self.chosen_in_column).filter_map(move |(item, &chosen)| {
            (item != self.conclusion && !self.barred[item] && (room || chosen > 0)).then_some(item)
        })
    }

    fn is_target(&self, row: usize) -> bool {
        self.items.of_row(row)[self.items.column(self.conclusion)] as usize == self.conclusion
    }

    /// Chooses an item of a target that is not yet hit. Returns how many rows hold it.
    fn add(&mut self, item: usize) -> usize {
        bits::insert(&mut self.chosen, item);
        let in_column = &mut self.chosen_in_column[self.items.column(item)];
        self.columns_named += usize::from(*in_column == 0);
        *in_column += 1;
        let mut touched = 0;
        for row in self.items.rows_with(item) {
            let (count, others) = self.hits[row];
            self.hits[row] = (count + 1, others ^ item as u32);
            self.rows_missed -= usize::from(count == 0);
            touched += 1;
            if count == 0 && self.is_target(row) {
                self.sole_hits[item] += 1;
            } else if count == 1 && self.is_target(row) {
                self.sole_hits[others as usize] -= 1;
                self.needless_items += usize::from(self.sole_hits[others as usize] == 0);
            }
        }
        touched
    }

    /// Undoes the latest [`add`](Self::add).
    fn take_out(&mut self, item: usize) {
        bits::remove(&mut self.chosen, item);
        let in_column = &mut self.chosen_in_column[self.items.column(item)];
        *in_column -= 1;
        self.columns_named -= usize::from(*in_column == 0);
        self.sole_hits[item] = 0;
        for row in self.items.rows_with(item) {
            let (count, others) = (self.hits[row].0 - 1, self.hits[row].1 ^ item as u32);
            self.hits[row] = (count, others);
            self.rows_missed += usize::from(count == 0);
            if count == 1 && self.is_target(row) {
                self.needless_items -= usize::from(self.sole_hits[others as usize] == 0);
                self.sole_hits[others as usize] += 1;
            }
        }
    }
}
