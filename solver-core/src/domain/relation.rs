//! `all_different` and the rows of a table, on domains.

use solver_symbolic::relation::Table;

use super::{Domain, Piece};
use crate::finite::{filter_all_different, filter_table};

/// A domain with more whole numbers than this stays out of the matching.
const LONGEST_LIST: usize = 1024;

/// Whether the operands can all differ, and whether two of them can be equal.
pub(super) fn different_outcomes(operands: &[&Domain]) -> (bool, bool) {
    let mut points: Vec<f64> = operands.iter().filter_map(|domain| domain.as_point()).collect();
    points.sort_unstable_by(f64::total_cmp);
    let mut pieces: Vec<Piece> = operands.iter().flat_map(|domain| domain.iter()).collect();
    pieces.sort_unstable_by(|a, b| a.lo().total_cmp(&b.lo()).then(a.lo_open.cmp(&b.lo_open)));
    // If any two sorted pieces overlap, then two neighbours do.
    let overlap = pieces.windows(2).any(|pair| !pair[0].intersect(pair[1]).is_empty());
    (points.windows(2).all(|pair| pair[0] != pair[1]), overlap)
}

/// What each operand may keep if they all differ, or `None` if they cannot. Each comes with
/// whether it is whole.
pub(super) fn keep_different(operands: &[(&Domain, bool)]) -> Option<Vec<Domain>> {
    let list = |&(domain, whole): &(&Domain, bool)| {
        Some(domain.list(LONGEST_LIST).filter(|_| whole)?.collect::<Vec<_>>())
    };
    let lists: Vec<_> = operands.iter().map(list).collect();
    let mut matched: Vec<_> = lists.iter().flatten().cloned().collect();
    let free = Domain::points(filter_all_different(&mut matched)?).complement();
    let fixed: Vec<_> = (0..operands.len())
        .filter(|&position| lists[position].is_none())
        .filter_map(|position| Some((position, operands[position].0.as_point()?)))
        .collect();
    let mut matched = matched.into_iter();
    let keep = |(position, list): (usize, &Option<_>)| {
        let listed = list.as_ref().and_then(|_| matched.next());
        let kept = listed.map_or_else(|| free.clone(), |values| Domain::points(values).whole());
        let others = fixed.iter().filter(|other| other.0 != position);
        others.fold(kept, |kept, other| kept.without(other.1))
    };
    Some(lists.iter().enumerate().map(keep).collect())
}

fn fits(row: &[i64], operands: &[&Domain]) -> bool {
    row.iter().zip(operands).all(|(&value, domain)| domain.contains(value as f64))
}

/// Whether the operands can form a row, and whether they can fail to.
pub(super) fn row_outcomes(table: &Table, operands: &[&Domain]) -> (bool, bool) {
    let possible = table.rows().any(|row| fits(row, operands));
    (possible, !possible || operands.iter().any(|domain| domain.as_point().is_none()))
}

/// What each operand may keep if they form a row, or `None` if they cannot.
pub(super) fn keep_in_row(table: &Table, operands: &[&Domain]) -> Option<Vec<Domain>> {
    let mut lists: Vec<Vec<i64>> = (table.columns().iter().zip(operands))
        .map(|(column, x)| {
            column.values().iter().copied().filter(|&v| x.contains(v as f64)).collect()
        })
        .collect();
    filter_table(table, &mut lists).then(|| lists.into_iter().map(Domain::points).collect())
}

/// What each operand may keep if they form no row. Only the last one to be fixed loses anything.
pub(super) fn keep_out_of_row(table: &Table, operands: &[&Domain]) -> Vec<Domain> {
    let unfixed = operands.iter().filter(|domain| domain.as_point().is_none()).count();
    let keep = |(position, domain): (usize, &&Domain)| {
        if unfixed != 1 || domain.as_point().is_some() {
            return Domain::range(..);
        }
        let rows = table.rows().filter(|row| fits(row, operands));
        Domain::points(rows.map(|row| row[position])).complement()
    };
    operands.iter().enumerate().map(keep).collect()
}
