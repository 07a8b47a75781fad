//! Elimination row by row, with each pivot chosen as it is needed (Markowitz, 1957). It takes a
//! matrix of any shape and rank.

use std::cmp::Reverse;

use super::{Lu, Pivot, WORK_PER_CHECK};
use crate::number::Run;
use crate::number::matrix::{Matrix, fill, largest};

/// A pivot is at least this share of the largest entry of its row.
const THRESHOLD: f64 = 0.3;
const DONE: u64 = u64::MAX;

impl Lu {
    /// As [`factorize`](Self::factorize), but with no plan, which would not pay for a pattern that comes once.
    pub(crate) fn factorize_by_rows(
        &mut self,
        matrix: &Matrix,
        tolerance: f64,
        interrupted: &dyn Fn() -> bool,
    ) -> bool {
        self.pivots.clear();
        if !matrix.is_finite() {
            return false;
        }
        self.load(matrix);
        let (mut stamp, mut next_check) = (0, self.work + WORK_PER_CHECK);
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
                next_check = self.work + WORK_PER_CHECK;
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
}
