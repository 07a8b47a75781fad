//! Gauss-Jordan elimination on the linear equations, in intervals, for shorter equations that they imply.
//!
//! Each step subtracts the exact multiple of one row that clears an entry of another. That multiple
//! is only enclosed, but the entry is exactly zero all the same. So each row encloses an equation
//! that every solution satisfies.

use rustc_hash::FxHashMap;

use crate::number::interval::Interval;
use crate::tape::{Lowering, Requirement, Slot, Step};

/// No more operations than this are spent.
const MOST_OPERATIONS: usize = 30_000_000;
/// A pivot's width is at most this share of its size, as a wide one would widen every other row.
const NARROW_PIVOT: f64 = 1e-10;
/// An unbounded variable's entry counts this many times, since clearing it gives bounds to the rest.
const UNBOUNDED_PREFERENCE: f64 = 1e3;

/// Writes the implied equations that are shorter than the ones they came from, or that pin one
/// variable. `root` holds the range of each input.
pub(super) fn implied_equations(
    lowering: &mut Lowering,
    rows: &[Requirement],
    root: &[Interval],
) -> Vec<Requirement> {
    let tape = &lowering.tape;
    // Linear means a sum of inputs and of other such sums.
    let mut linear = vec![false; tape.steps.len()];
    for slot in 0..tape.steps.len() {
        linear[slot] = slot < tape.inputs
            || matches!(tape.steps[slot], Step::Sum(sum) if tape.terms_of(sum).iter().all(|term| linear[term.slot()]));
    }
    let equations: Vec<Slot> = rows
        .iter()
        .filter(|row| row.target == Interval::ZERO && linear[row.slot as usize])
        .map(|row| row.slot)
        .collect();
    let cone = tape.cone(equations.iter().copied(), &mut vec![false; tape.steps.len()]);
    let inputs: Vec<Slot> =
        cone.iter().copied().filter(|&slot| (slot as usize) < tape.inputs).collect();
    if equations.len() < 2
        || (equations.len() * equations.len() + cone.len()).saturating_mul(inputs.len())
            > MOST_OPERATIONS
    {
        return Vec::new();
    }
    // The last entry of a row is its constant.
    let width = inputs.len() + 1;
    let mut forms: FxHashMap<Slot, Vec<Interval>> = FxHashMap::default();
    for &slot in &cone[inputs.len()..] {
        let Step::Sum(index) = tape.steps[slot as usize] else { continue };
        let sum = &tape.sums[index as usize];
        let mut form = vec![Interval::ZERO; width];
        form[width - 1] = sum.offset;
        for (term, &coefficient) in
            tape.terms_of(index).iter().zip(&tape.coefficients[sum.terms.range()])
        {
            match inputs.binary_search(&(term.slot() as Slot)) {
                Ok(column) => form[column] += coefficient,
                Err(_) => add_multiple(&mut form, coefficient, &forms[&(term.slot() as Slot)]),
            }
        }
        forms.insert(slot, form);
    }
    let mut matrix: Vec<Vec<Interval>> =
        equations.iter().filter_map(|slot| forms.get(slot).cloned()).collect();
    let length = |row: &[Interval]| {
        row[..width - 1].iter().filter(|&&entry| entry != Interval::ZERO).count()
    };
    let lengths: Vec<usize> = matrix.iter().map(|row| length(row)).collect();
    reduce(&mut matrix, |column| root[inputs[column] as usize].is_bounded());
    let shorter = matrix.iter().zip(lengths).filter(|&(row, before)| length(row) < before);
    let requirements = shorter.map(|(row, _)| {
        let terms = row
            .iter()
            .zip(&inputs)
            .filter(|(entry, _)| **entry != Interval::ZERO)
            .map(|(&entry, &slot)| (entry, slot));
        row[width - 1].is_bounded().then(|| Requirement {
            slot: lowering.sum(terms, row[width - 1]),
            target: Interval::ZERO,
        })
    });
    requirements.flatten().collect()
}

fn add_multiple(row: &mut [Interval], multiple: Interval, other: &[Interval]) {
    for (entry, &other) in row.iter_mut().zip(other).filter(|(_, other)| **other != Interval::ZERO)
    {
        *entry += multiple * other;
    }
}

/// Each row in turn clears the column of its largest entry, an unbounded variable's if it has one.
fn reduce(matrix: &mut [Vec<Interval>], is_bounded: impl Fn(usize) -> bool) {
    for row in 0..matrix.len() {
        let pivot_row = std::mem::take(&mut matrix[row]);
        let entries = pivot_row[..pivot_row.len() - 1].iter().enumerate();
        let usable = entries.filter(|(_, entry)| entry.width() < NARROW_PIVOT * entry.mignitude());
        let score = |&(column, entry): &(usize, &Interval)| {
            entry.mignitude() * if is_bounded(column) { 1.0 } else { UNBOUNDED_PREFERENCE }
        };
        if let Some((column, &pivot)) = usable.max_by(|a, b| score(a).total_cmp(&score(b))) {
            for other in matrix
                .iter_mut()
                .filter(|other| !other.is_empty() && other[column] != Interval::ZERO)
            {
                let multiple = -(other[column] / pivot);
                add_multiple(other, multiple, &pivot_row);
                other[column] = Interval::ZERO;
            }
        }
        matrix[row] = pivot_row;
    }
}
