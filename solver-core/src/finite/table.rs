//! Narrows the arguments of a table, given as one set of its items.

use std::ops::Range;

use solver_symbolic::relation::{Items, RuleMasks, Table, bits};

/// The state of a table before any narrowing: every item, then every row. Rules keep no state.
pub(super) fn initial_state(table: &Table) -> Vec<u64> {
    if table.chosen_rules().is_some() {
        return Vec::new();
    }
    let items = table.items();
    let mut state = vec![0; items.words() + bits::words_for(items.row_count())];
    let (known, live) = state.split_at_mut(items.words());
    bits::fill(known, items.count());
    bits::fill(live, items.row_count());
    state
}

/// Removes items from `present` as the table's choice of propagation says, to a fixed point.
/// Returns `false` if no row is left. `present` may only have shrunk since `state` last saw it.
pub(super) fn narrow(
    table: &Table,
    present: &mut [u64],
    state: &mut [u64],
    scratch: &mut Vec<u64>,
) -> bool {
    match table.chosen_rules() {
        Some(rules) => apply_rules(table, rules, present),
        None => compact_table(table.items(), present, state, scratch),
    }
}

/// Each rule is valid: a row that has none of its first items has none of its second.
fn apply_rules(table: &Table, rules: &RuleMasks, present: &mut [u64]) -> bool {
    if let [word] = present {
        loop {
            let before = *word;
            let pairs = rules.words().as_chunks().0.iter();
            let fired = pairs.map(|&[outside, gone]| if before & outside == 0 { gone } else { 0 });
            *word &= !fired.fold(0, |all, gone| all | gone);
            if *word == before {
                break;
            }
        }
    } else {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (outside, gone) in rules.pairs() {
                if !bits::meet(present, outside) && bits::meet(present, gone) {
                    bits::subtract(present, gone);
                    changed = true;
                }
            }
        }
    }
    let items = table.items();
    let has_value =
        |column| words_of(items.of_column(column)).any(|(w, mask)| present[w] & mask != 0);
    if !(0..items.arity()).all(has_value) {
        return false;
    }
    // With a bound on their premises, the rules may let a wrong row through.
    rules.is_complete() || bits::count(present) > items.arity() || {
        let matches = |row| items.of_row(row).iter().all(|&i| bits::contains(present, i as usize));
        let rows = bits::first(present).map_or(&[][..], |item| items.support(item));
        rows.iter().any(|&(place, word)| bits::word_members(place as usize, word).any(matches))
    }
}

/// A row dies when one of its items goes, and an item goes when its last row dies.
fn compact_table(
    items: &Items,
    present: &mut [u64],
    state: &mut [u64],
    scratch: &mut Vec<u64>,
) -> bool {
    let (known, live) = state.split_at_mut(present.len());
    for column in 0..items.arity() {
        let words = || words_of(items.of_column(column));
        let kept = || words().map(|(w, mask)| (w, present[w] & mask));
        let lost = || words().map(|(w, mask)| (w, known[w] & !present[w] & mask));
        let size = |(_, word): (usize, u64)| word.count_ones();
        let support = |(w, word)| bits::word_members(w, word).flat_map(|item| items.support(item));
        if lost().map(size).sum::<u32>() <= kept().map(size).sum::<u32>() {
            lost().flat_map(support).for_each(|&(place, rows)| live[place as usize] &= !rows);
        } else {
            scratch.clear();
            scratch.resize(live.len(), 0);
            kept().flat_map(support).for_each(|&(place, rows)| scratch[place as usize] |= rows);
            bits::intersect(live, scratch);
        }
    }
    let rows_left = bits::count(live);
    if rows_left * items.arity() <= 2 * bits::count(present) {
        present.fill(0);
        for row in bits::members(live) {
            items.of_row(row).iter().for_each(|&item| bits::insert(present, item as usize));
        }
    } else {
        for (w, word) in present.iter_mut().enumerate() {
            for item in bits::word_members(w, *word) {
                if items.support(item).iter().all(|&(place, rows)| live[place as usize] & rows == 0)
                {
                    *word &= !(1 << (item % 64));
                }
            }
        }
    }
    known.copy_from_slice(present);
    rows_left > 0
}

/// The words that a range of bits touches, each with the mask of those bits.
#[inline]
fn words_of(range: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
    (range.start / 64..bits::words_for(range.end)).map(move |place| {
        let below = |end: usize| match end.saturating_sub(place * 64) {
            64.. => u64::MAX,
            count => (1 << count) - 1,
        };
        (place, below(range.end) & !below(range.start))
    })
}
