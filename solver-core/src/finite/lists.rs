//! Filters for domains that are given as ascending lists of values.

use solver_symbolic::relation::{Table, bits};

use super::matching::Matcher;
use super::table;

/// Narrows one list for each column, as the table's choice of propagation says. Returns `false` if
/// no row is left.
pub fn filter_table(table: &Table, values: &mut [Vec<i64>]) -> bool {
    let items = table.items();
    let item = |column: usize, value: i64| {
        Some(items.of_column(column).start + table.columns()[column].code(value)?)
    };
    let mut present = vec![0; items.words()];
    for (column, list) in values.iter().enumerate() {
        let known = list.iter().filter_map(|&value| item(column, value));
        known.for_each(|item| bits::insert(&mut present, item));
    }
    if !table::narrow(table, &mut present, &mut table::initial_state(table), &mut Vec::new()) {
        return false;
    }
    for (column, list) in values.iter_mut().enumerate() {
        list.retain(|&value| {
            item(column, value).is_some_and(|item| bits::contains(&present, item))
        });
    }
    true
}

/// Keeps the values that are in some choice of one from each list with no two equal. Returns the
/// values that every such choice uses, in ascending order, or `None` if there is no choice.
pub fn filter_all_different(values: &mut [Vec<i64>]) -> Option<Vec<i64>> {
    // A list with more values than there are lists has one to spare whatever the others take.
    let count = values.len();
    let (mut short, long): (Vec<_>, Vec<_>) =
        values.iter_mut().partition(|list| list.len() <= count);
    let mut universe: Vec<i64> = short.iter().flat_map(|list| list.iter().copied()).collect();
    universe.sort_unstable();
    universe.dedup();
    let code = |value: i64| universe.partition_point(|&other| other < value);

    let words = bits::words_for(universe.len()).max(1);
    let mut domains = vec![0; short.len() * words];
    for (domain, list) in domains.chunks_exact_mut(words).zip(&short) {
        list.iter().for_each(|&value| bits::insert(domain, code(value)));
    }
    let mut matcher = Matcher::default();
    let used = matcher.narrow(&mut domains, words)?;
    let used: Vec<i64> = bits::members(used).map(|code| universe[code]).collect();
    for (domain, list) in domains.chunks_exact(words).zip(&mut short) {
        list.clear();
        list.extend(bits::members(domain).map(|code| universe[code]));
    }
    for list in long {
        list.retain(|value| used.binary_search(value).is_err());
    }
    Some(used)
}
