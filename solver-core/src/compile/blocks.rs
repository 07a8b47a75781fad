//! The block-triangular form of a square system: which variables can be solved for before which.
//!
//! It is the square part of the decomposition of Dulmage and Mendelsohn: a matching of equations
//! to variables, and then the strong components.

use super::System;

const NONE: u32 = u32::MAX;
/// Matching can take quadratic time, so it gives up after this many visits to each entry,
const VISITS_PER_ENTRY: usize = 50;
/// and this many more, which any small model stays within.
const SPARE_VISITS: usize = 100_000;

/// For each input, the number of its block. A block's equations mention only it and earlier blocks.
/// `None` if the equations cannot be matched one to one with the `real` inputs, or form one block.
pub(super) fn triangular_order(system: &System, real: &[bool]) -> Option<Vec<u32>> {
    let equations = system.atoms.iter().filter(|atom| atom.required && atom.equation);
    let columns = |atom| {
        system
            .entries_of(atom)
            .iter()
            .map(|entry| entry.0)
            .filter(|&input| real[input as usize])
            .collect()
    };
    let rows: Vec<Vec<u32>> =
        equations.map(columns).filter(|row: &Vec<u32>| !row.is_empty()).collect();
    if rows.len() != real.iter().filter(|&&real| real).count() {
        return None;
    }
    let blocks = strong_components(&rows, &match_rows(&rows, real.len())?);
    blocks.iter().any(|&block| block > 0).then_some(blocks)
}

/// For each column, its own row. Each row takes a free column along the shortest alternating path.
fn match_rows(rows: &[Vec<u32>], columns: usize) -> Option<Vec<u32>> {
    let (mut row_of, mut column_of) = (vec![NONE; columns], vec![NONE; rows.len()]);
    let (mut reached_from, mut marks) = (vec![NONE; columns], vec![NONE; columns]);
    let mut budget = VISITS_PER_ENTRY * rows.iter().map(Vec::len).sum::<usize>() + SPARE_VISITS;
    for start in 0..rows.len() as u32 {
        let (mut queue, mut next) = (vec![start], 0);
        let mut column = 'search: loop {
            let row = *queue.get(next)?;
            next += 1;
            budget = budget.checked_sub(rows[row as usize].len())?;
            for &column in &rows[row as usize] {
                if std::mem::replace(&mut marks[column as usize], start) != start {
                    reached_from[column as usize] = row;
                    match row_of[column as usize] {
                        NONE => break 'search column,
                        taken => queue.push(taken),
                    }
                }
            }
        };
        while column != NONE {
            let row = reached_from[column as usize];
            row_of[column as usize] = row;
            column = std::mem::replace(&mut column_of[row as usize], column);
        }
    }
    Some(row_of)
}

/// Tarjan's algorithm, where a column leads to the columns of its row. It finishes what a block
/// depends on before the block.
fn strong_components(rows: &[Vec<u32>], row_of: &[u32]) -> Vec<u32> {
    let count = row_of.len();
    let (mut arrival, mut lowest, mut blocks) =
        (vec![NONE; count], vec![NONE; count], vec![NONE; count]);
    let (mut open, mut path, mut clock, mut block) = (Vec::new(), Vec::new(), 0, 0);
    for origin in (0..count).filter(|&column| row_of[column] != NONE) {
        path.extend((arrival[origin] == NONE).then_some((origin, 0)));
        while let Some((column, edge)) = path.pop() {
            if edge == 0 {
                (arrival[column], lowest[column], clock) = (clock, clock, clock + 1);
                open.push(column);
            }
            if let Some(next) = rows[row_of[column] as usize].get(edge).map(|&next| next as usize) {
                path.push((column, edge + 1));
                if arrival[next] == NONE {
                    path.push((next, 0));
                } else if blocks[next] == NONE {
                    lowest[column] = lowest[column].min(arrival[next]);
                }
            } else if lowest[column] == arrival[column] {
                let first = open.iter().rposition(|&member| member == column).unwrap_or(0);
                open.drain(first..).for_each(|member| blocks[member] = block);
                block += 1;
            } else if let Some(&(parent, _)) = path.last() {
                lowest[parent] = lowest[parent].min(lowest[column]);
            }
        }
    }
    blocks.into_iter().map(|block| if block == NONE { 0 } else { block }).collect()
}
