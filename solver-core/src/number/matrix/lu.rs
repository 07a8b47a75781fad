//! Sparse Gaussian elimination that also picks a well-conditioned square part of any matrix.
//!
//! Proofs need the factors themselves, to bound an inverse without forming it.

#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Matrix, fill};
use crate::number::Run;

/// A pivot is at least this share of the largest entry of its row.
const THRESHOLD: f64 = 0.3;
const DONE: u64 = u64::MAX;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pivot {
    pub(crate) row: u32,
    pub(crate) column: u32,
    value: f64,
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

fn largest(row: &[(u32, f64)]) -> f64 {
    row.iter()
        .fold(0.0, |largest, entry| if entry.1.abs() > largest { entry.1.abs() } else { largest })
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
        self.pivots.clear();
        if !matrix.entries.iter().all(|entry| entry.1.is_finite()) {
            return false;
        }
        self.load(matrix);
        let (mut stamp, mut next_check) = (0, self.work + 10_000_000);
        while let Some(Reverse((key, row))) = self.queue.pop() {
            let index = row as usize;
            if self.keys[index] != key {
                continue;
            }
            self.keys[index] = DONE;
            let mut entries = std::mem::take(&mut self.upper[index]);
            entries.iter().for_each(|entry| self.counts[entry.0 as usize] -= 1);
            let size = largest(&entries);
            if size > tolerance * self.scales[index] && size.is_finite() {
                // Among the large entries, the emptiest column fills in least.
                let large =
                    (0..entries.len()).filter(|&place| entries[place].1.abs() >= THRESHOLD * size);
                let place = large.min_by_key(|&place| {
                    (
                        self.counts[entries[place].0 as usize],
                        Reverse(entries[place].1.abs().to_bits()),
                    )
                });
                let (column, value) = entries.swap_remove(place.unwrap_or(0));
                let start = self.lower.len();
                self.eliminate(column, value, &entries, &mut stamp);
                self.pivots.push(Pivot {
                    row,
                    column,
                    value,
                    lower: Run::since(start, &self.lower),
                });
            }
            self.upper[index] = entries;
            if self.work > next_check {
                next_check = self.work + 10_000_000;
                if interrupted() {
                    // The factors so far still name rows and columns that have no pivot.
                    self.pivots.clear();
                    return false;
                }
            }
        }
        if self.pivots.len() < matrix.rows().max(self.counts.len()) {
            self.drop_unused();
        }
        true
    }

    /// Drops the entries of rows and columns without a pivot, which every solve would pass over.
    fn drop_unused(&mut self) {
        fill(&mut self.row_has_pivot, self.keys.len(), false);
        fill(&mut self.column_has_pivot, self.counts.len(), false);
        for pivot in &self.pivots {
            self.row_has_pivot[pivot.row as usize] = true;
            self.column_has_pivot[pivot.column as usize] = true;
        }
        let mut kept = 0;
        for pivot in &mut self.pivots {
            self.upper[pivot.row as usize].retain(|entry| self.column_has_pivot[entry.0 as usize]);
            let start = kept;
            for place in pivot.lower.range() {
                self.lower[kept] = self.lower[place];
                kept += usize::from(self.row_has_pivot[self.lower[place].0 as usize]);
            }
            pivot.lower = Run::since(start, &self.lower[..kept]);
        }
        self.lower.truncate(kept);
    }

    fn load(&mut self, matrix: &Matrix) {
        self.lower.clear();
        self.queue.clear();
        self.upper.resize_with(self.upper.len().max(matrix.rows()), Vec::new);
        self.rows_of.resize_with(matrix.columns, Vec::new);
        self.rows_of.iter_mut().for_each(Vec::clear);
        fill(&mut self.counts, matrix.columns, 0);
        fill(&mut self.dense, matrix.columns, 0.0);
        fill(&mut self.marks, matrix.columns, 0);
        fill(&mut self.keys, matrix.rows(), DONE);
        self.scales.clear();
        for row in 0..matrix.rows() {
            self.upper[row].clear();
            self.upper[row].extend(matrix.row(row).iter().filter(|entry| entry.1 != 0.0));
            for &(column, _) in &self.upper[row] {
                self.rows_of[column as usize].push(row as u32);
                self.counts[column as usize] += 1;
            }
            self.scales.push(largest(&self.upper[row]));
            self.requeue(row, self.scales[row]);
        }
        self.work += 40 * matrix.rows() as u64 + 4 * matrix.entries.len() as u64;
    }

    /// Short rows go first. One that has mostly cancelled waits, as it may turn out redundant.
    fn requeue(&mut self, row: usize, size: f64) {
        let waits =
            [1e-2, 1e-4, 1e-7].iter().filter(|&&share| size < share * self.scales[row]).count();
        let key = (waits as u64) << 32 | self.upper[row].len() as u64;
        if std::mem::replace(&mut self.keys[row], key) != key {
            self.queue.push(Reverse((key, row as u32)));
        }
    }

    fn eliminate(&mut self, column: u32, pivot: f64, entries: &[(u32, f64)], stamp: &mut u64) {
        entries.iter().for_each(|&(column, value)| self.dense[column as usize] = value);
        for position in 0..self.rows_of[column as usize].len() {
            let row = self.rows_of[column as usize][position];
            if self.keys[row as usize] == DONE {
                continue;
            }
            let target = &mut self.upper[row as usize];
            let Some(place) = target.iter().position(|entry| entry.0 == column) else {
                continue;
            };
            let multiplier = target.swap_remove(place).1 / pivot;
            self.lower.push((row, multiplier));
            *stamp += 1;
            let mut size = 0.0;
            for (column, value) in target.iter_mut() {
                *value -= multiplier * self.dense[*column as usize];
                size = if value.abs() > size { value.abs() } else { size };
                self.marks[*column as usize] = *stamp;
            }
            for &(column, value) in
                entries.iter().filter(|entry| self.marks[entry.0 as usize] != *stamp)
            {
                target.push((column, -multiplier * value));
                size = (multiplier * value).abs().max(size);
                self.rows_of[column as usize].push(row);
                self.counts[column as usize] += 1;
            }
            self.work += 25 + 3 * target.len() as u64;
            self.requeue(row as usize, size);
        }
        entries.iter().for_each(|&(column, _)| self.dense[column as usize] = 0.0);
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
    /// for each update of a row, and two more (Higham, Accuracy and Stability, theorem 9.3).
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
}
