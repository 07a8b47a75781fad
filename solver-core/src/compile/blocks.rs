//! The block-triangular form of a square system: which variables can be solved for before which.
//!
//! It is the square part of the decomposition of Dulmage and Mendelsohn: a matching of equations
//! to variables, and then the strong components.

use super::System;
use crate::number::matrix::{Matching, Matrix, UNMATCHED};

const NONE: u32 = u32::MAX;

/// For each input, the number of its block. A block's equations mention only it and earlier blocks.
/// `None` if the equations cannot be matched one to one with the `real` inputs, or form one block.
pub(super) fn triangular_order(system: &System, real: &[bool]) -> Option<Vec<u32>> {
    let equations = system.atoms.iter().filter(|atom| atom.required && atom.equation);
    let mut pattern = Matrix::default();
    pattern.clear(real.len());
    for atom in equations {
        let (start, inputs) = (pattern.entries.len(), system.entries_of(atom).iter());
        pattern.entries.extend(inputs.filter(|own| real[own.0 as usize]).map(|own| (own.0, 1.0)));
        if pattern.entries.len() > start {
            pattern.end_row();
        }
    }
    if pattern.rows() != real.iter().filter(|&&real| real).count() {
        return None;
    }
    let blocks = strong_components(&pattern, &Matching::heaviest(&pattern)?.row_of);
    blocks.iter().any(|&block| block > 0).then_some(blocks)
}

/// Tarjan's algorithm, where a column leads to the columns of its row. It finishes what a block
/// depends on before the block.
fn strong_components(pattern: &Matrix, row_of: &[u32]) -> Vec<u32> {
    let count = row_of.len();
    let (mut arrival, mut lowest, mut blocks) =
        (vec![NONE; count], vec![NONE; count], vec![NONE; count]);
    let (mut open, mut path, mut clock, mut block) = (Vec::new(), Vec::new(), 0, 0);
    for origin in (0..count).filter(|&column| row_of[column] != UNMATCHED) {
        path.extend((arrival[origin] == NONE).then_some((origin, 0)));
        while let Some((column, edge)) = path.pop() {
            if edge == 0 {
                (arrival[column], lowest[column], clock) = (clock, clock, clock + 1);
                open.push(column);
            }
            if let Some(next) =
                pattern.row(row_of[column] as usize).get(edge).map(|next| next.0 as usize)
            {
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
