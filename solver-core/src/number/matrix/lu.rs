//! Sparse Gaussian elimination that also picks a well-conditioned square part of any matrix.
//!
//! Proofs need the factors themselves, to bound an inverse without forming it.

mod frontal;
mod markowitz;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use frontal::Failure;

use super::Matrix;
use super::fronts::Plan;
use crate::number::Run;
use crate::number::batch::{Block, Lanes};

/// Below this many rows, planning the fronts costs more than it saves.
const LEAST_ROWS_FOR_FRONTS: usize = 48;
/// This much work passes between checks for an interruption.
const WORK_PER_CHECK: u64 = 10_000_000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pivot {
    pub(crate) row: u32,
    pub(crate) column: u32,
    pub(crate) value: f64,
    lower: Run,
}

/// `L U` for the pivots' rows and columns. Vectors are indexed by the matrix's own rows and columns.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lu {
    pub(crate) pivots: Vec<Pivot>,
    /// For each pivot, the rows that it was taken from, and the multipliers.
    lower: Vec<(u32, f64)>,
    /// What is left of each row; for a pivot's row, without the pivot.
    upper: Vec<Vec<(u32, f64)>>,
    plan: Plan,
    /// Scratch space.
    rows_of: Vec<Vec<u32>>,
    counts: Vec<u32>,
    scales: Vec<f64>,
    keys: Vec<u64>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    dense: Vec<f64>,
    marks: Vec<u64>,
    row_has_pivot: Vec<bool>,
    column_has_pivot: Vec<bool>,
    pub(crate) work: u64,
}

impl Lu {
    /// Factorises `matrix`, leaving out each row that shrinks to `tolerance` times its first size.
    /// Returns `false`, and leaves no pivots, if an entry is not finite or `interrupted` said to stop.
    pub(crate) fn factorize(
        &mut self,
        matrix: &Matrix,
        tolerance: f64,
        interrupted: &dyn Fn() -> bool,
    ) -> bool {
        if matrix.rows() >= LEAST_ROWS_FOR_FRONTS && matrix.is_finite() {
            self.pivots.clear();
            let mut plan = std::mem::take(&mut self.plan);
            let outcome = self.factorize_by_fronts(&mut plan, matrix, tolerance, interrupted);
            self.plan = plan;
            match outcome {
                Ok(()) => return true,
                Err(Failure::Unsuited) => {}
                Err(Failure::Interrupted) => {
                    self.pivots.clear();
                    return false;
                }
            }
        }
        self.factorize_by_rows(matrix, tolerance, interrupted)
    }

    /// The cost of one solve.
    pub(crate) fn size(&self) -> u64 {
        self.pivots
            .iter()
            .map(|pivot| {
                4 + (pivot.lower.range().len() + self.upper[pivot.row as usize].len()) as u64
            })
            .sum()
    }

    /// Solves `L U x = right`. It uses up `right`. Columns without a pivot get zero.
    pub(crate) fn solve(&self, right: &mut [f64], x: &mut [f64]) {
        self.substitute(right, x, |factor| factor, |pivot| pivot, 0.0);
    }

    /// For `right` that is not negative, bounds `|(L U)^-1| right`, but for [`growth`](Self::growth).
    /// The inverse of a triangular matrix is at most that of its comparison matrix, in which every
    /// entry off the diagonal is made negative. `tiny` covers the underflows of one row.
    pub(crate) fn bound_solution(&self, right: &mut [f64], x: &mut [f64], tiny: f64) {
        self.substitute(right, x, |factor| -factor.abs(), f64::abs, tiny);
    }

    #[inline]
    fn substitute(
        &self,
        right: &mut [f64],
        x: &mut [f64],
        off: impl Fn(f64) -> f64,
        on: impl Fn(f64) -> f64,
        tiny: f64,
    ) {
        for pivot in &self.pivots {
            right[pivot.row as usize] += tiny;
            let value = right[pivot.row as usize];
            for &(row, multiplier) in &self.lower[pivot.lower.range()] {
                right[row as usize] -= off(multiplier) * value;
            }
        }
        x.fill(0.0);
        for pivot in self.pivots.iter().rev() {
            let known: f64 = self.upper[pivot.row as usize]
                .iter()
                .map(|&(column, value)| off(value) * x[column as usize])
                .sum();
            x[pivot.column as usize] = (right[pivot.row as usize] - known) / on(pivot.value) + tiny;
        }
    }

    /// Covers the roundings in [`bound_solution`](Self::bound_solution). All its terms have one
    /// sign, so each operation adds at most one rounding to the relative error.
    pub(crate) fn growth(&self) -> f64 {
        1.0 + 4.0 * (self.size() + 4) as f64 * f64::EPSILON
    }

    /// Adds to `total` a bound on `|A - L U| sizes`, for `sizes` that are not negative and are zero
    /// off the pivots' columns. Elimination leaves `|A - L U|` below `|L| |U|` times one rounding
    /// for each update of a row, and two more (Higham, Accuracy and Stability, theorem 9.3), in
    /// whatever order the updates are added up.
    pub(crate) fn add_backward_error(&self, sizes: &[f64], total: &mut [f64]) {
        let mut updates = vec![2.0; total.len()];
        self.lower.iter().for_each(|&(row, _)| updates[row as usize] += 1.0);
        let underflow = 1e-300
            * self
                .pivots
                .iter()
                .map(|pivot| sizes[pivot.column as usize] * (1.0 + pivot.value.abs()))
                .sum::<f64>();
        for pivot in &self.pivots {
            let row = pivot.row as usize;
            let rest: f64 = self.upper[row]
                .iter()
                .map(|&(column, value)| value.abs() * sizes[column as usize])
                .sum();
            let reach =
                (rest + pivot.value.abs() * sizes[pivot.column as usize]) * 2.0 * f64::EPSILON
                    + 1e-300;
            total[row] += updates[row] * reach + underflow;
            for &(other, multiplier) in &self.lower[pivot.lower.range()] {
                total[other as usize] += updates[other as usize] * multiplier.abs() * reach;
            }
        }
    }

    /// Solves `y L U = left`. It uses up `left`. Rows without a pivot get zero.
    pub(crate) fn solve_transposed(&self, left: &mut [f64], y: &mut [f64]) {
        y.fill(0.0);
        for pivot in &self.pivots {
            let value = left[pivot.column as usize] / pivot.value;
            y[pivot.row as usize] = value;
            if value != 0.0 {
                self.upper[pivot.row as usize]
                    .iter()
                    .for_each(|&(column, entry)| left[column as usize] -= entry * value);
            }
        }
        for pivot in self.pivots.iter().rev() {
            // Four sums at once, since one would wait on each addition.
            let (blocks, rest) = self.lower[pivot.lower.range()].as_chunks::<4>();
            let term = |&(row, multiplier): &(u32, f64)| multiplier * y[row as usize];
            let sums = blocks.iter().fold([0.0; 4], |sums, block| {
                std::array::from_fn(|lane| sums[lane] + term(&block[lane]))
            });
            y[pivot.row as usize] -= rest.iter().map(term).chain(sums).sum::<f64>();
        }
    }

    /// The same for a system in each lane.
    #[inline(always)]
    pub(crate) fn solve_transposed_in_lanes<L: Lanes<Stored = Block>>(
        &self,
        left: &mut [Block],
        y: &mut [Block],
    ) {
        y.fill(Block::default());
        for pivot in &self.pivots {
            let value = L::load(&left[pivot.column as usize]).div(L::splat(pivot.value));
            y[pivot.row as usize] = value.store();
            if !value.is_all_zero() {
                for &(column, entry) in &self.upper[pivot.row as usize] {
                    let target = &mut left[column as usize];
                    *target = value.mul_add_loose(L::splat(-entry), L::load(target)).store();
                }
            }
        }
        for pivot in self.pivots.iter().rev() {
            // Two sums in turn, since one would wait on each addition.
            let mut sums = [L::load(&y[pivot.row as usize]), L::zero()];
            for &(row, multiplier) in &self.lower[pivot.lower.range()] {
                let term = L::load(&y[row as usize]);
                sums = [sums[1], term.mul_add_loose(L::splat(-multiplier), sums[0])];
            }
            y[pivot.row as usize] = sums[0].add(sums[1]).store();
        }
    }
}
