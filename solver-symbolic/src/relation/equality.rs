//! Generates the minimal rules `x = a, y = b -> z != c`, by premises of growing size.
//!
//! A premise *sees* the items of the rows that match it. A rule is valid if its premise does not
//! see the item concluded on, and minimal if each premise with one condition fewer does. A premise
//! that matches the same rows as a smaller one can be part of no minimal rule, so it is dropped
//! with all that extend it.

use rustc_hash::FxHashMap;

use super::rules::{Budget, TooLarge};
use super::{Items, bits};

/// The cost of storing or finding one premise, in steps.
const LOOKUP: usize = 40;

struct Matched {
    rows: Vec<u32>,
    seen: Vec<u64>,
}

/// The premises of one size, each a list of items in ascending order.
type Level = FxHashMap<Vec<u32>, Matched>;

pub(super) fn generate(
    items: &Items,
    max_premise: usize,
    budget: &mut Budget,
) -> Result<Vec<u64>, TooLarge> {
    let mut masks = Vec::new();
    let everything = matched(items, (0..items.row_count() as u32).collect());
    let mut level = Level::from_iter([(Vec::new(), everything)]);
    for _ in 0..max_premise {
        let mut next = Level::default();
        for (premise, parent) in level.iter().filter(|(_, parent)| parent.rows.len() > 1) {
            let mut rows = parent.rows.clone();
            let after = premise.last().map_or(0, |&last| items.column(last as usize) + 1);
            for column in after..items.arity() {
                let item = |&row: &u32| items.of_row(row as usize)[column];
                budget.spend(rows.len() * (items.arity() + 8))?;
                rows.sort_unstable_by_key(item);
                for group in rows.chunk_by(|a, b| item(a) == item(b)) {
                    let longer = [premise, &[item(&group[0])][..]].concat();
                    budget.spend((LOOKUP + 4 * items.words()) * (longer.len() + 2))?;
                    let Some(mut removed) = seen_by_all_parts(&level, &longer, group.len()) else {
                        continue;
                    };
                    let found = matched(items, group.to_vec());
                    bits::subtract(&mut removed, &found.seen);
                    let outside = rivals(items, &longer);
                    bits::subtract(&mut removed, &outside);
                    if !bits::is_empty(&removed) {
                        budget.add_rule(items.words())?;
                        masks.extend(outside.into_iter().chain(removed));
                    }
                    next.insert(longer, found);
                }
            }
        }
        level = next;
    }
    Ok(masks)
}

fn matched(items: &Items, rows: Vec<u32>) -> Matched {
    let mut seen = vec![0; items.words()];
    for &item in rows.iter().flat_map(|&row| items.of_row(row as usize)) {
        bits::insert(&mut seen, item as usize);
    }
    Matched { rows, seen }
}

/// The items that `premise` sees whichever condition is left out. `None` if one is needless.
fn seen_by_all_parts(level: &Level, premise: &[u32], row_count: usize) -> Option<Vec<u64>> {
    let mut common: Option<Vec<u64>> = None;
    let mut part = premise[1..].to_vec();
    for left_out in 0..premise.len() {
        if left_out > 0 {
            part[left_out - 1] = premise[left_out - 1];
        }
        let wider = level.get(&part).filter(|wider| wider.rows.len() > row_count)?;
        match &mut common {
            Some(common) => bits::intersect(common, &wider.seen),
            None => common = Some(wider.seen.clone()),
        }
    }
    common
}

/// The other items of the columns that `premise` names.
fn rivals(items: &Items, premise: &[u32]) -> Vec<u64> {
    let mut outside = vec![0; items.words()];
    for &chosen in premise {
        let column = items.of_column(items.column(chosen as usize));
        column.filter(|&item| item != chosen as usize).for_each(|i| bits::insert(&mut outside, i));
    }
    outside
}
