//! Gives each row of a matrix a column of its own, so that the product of the chosen entries' sizes
//! is largest (Duff and Koster, 2001). If some order of the columns makes the diagonal dominate,
//! this is that order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Matrix;

/// Marks a column that no row has taken.
pub(crate) const UNMATCHED: u32 = u32::MAX;
/// Matching can take quadratic time, so it gives up after this many visits to each entry,
const VISITS_PER_ENTRY: usize = 50;
/// and this many more, which any small matrix stays within.
const SPARE_VISITS: usize = 100_000;

/// A column for each row, and no column twice.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Matching {
    pub(crate) column_of: Vec<u32>,
    /// For each column, its row or [`UNMATCHED`].
    pub(crate) row_of: Vec<u32>,
}

impl Matching {
    /// The entries must be finite, and zeros do not count. `None` if some row is left over.
    pub(crate) fn heaviest(matrix: &Matrix) -> Option<Self> {
        let mut matching = Self {
            column_of: vec![UNMATCHED; matrix.rows()],
            row_of: vec![UNMATCHED; matrix.columns],
        };
        let mut left_over = Vec::new();
        for row in 0..matrix.rows() {
            let size = super::largest(matrix.row(row));
            (size > 0.0).then_some(())?;
            let is_best = |&&(column, value): &&(u32, f64)| {
                value.abs() == size && matching.row_of[column as usize] == UNMATCHED
            };
            match matrix.row(row).iter().find(is_best) {
                Some(&(column, _)) => drop(matching.pair(row as u32, column)),
                None => left_over.push(row as u32),
            }
        }
        if !left_over.is_empty() {
            let mut paths = Paths::new(matrix);
            left_over.into_iter().try_for_each(|row| paths.augment(&mut matching, row))?;
        }
        Some(matching)
    }

    /// Returns the column that the row had.
    fn pair(&mut self, row: u32, column: u32) -> u32 {
        self.row_of[column as usize] = row;
        std::mem::replace(&mut self.column_of[row as usize], column)
    }
}

/// Dijkstra's search for the cheapest way to make room for one more row. An entry costs the
/// logarithm of how much smaller it is than the largest of its row.
struct Paths<'a> {
    matrix: &'a Matrix,
    costs: Vec<f64>,
    /// An entry's cost, less the prices of its row and column, is zero if it is matched and never negative.
    row_prices: Vec<f64>,
    column_prices: Vec<f64>,
    /// By column.
    distances: Vec<f64>,
    reached_from: Vec<u32>,
    budget: usize,
}

impl<'a> Paths<'a> {
    fn new(matrix: &'a Matrix) -> Self {
        let costs = (0..matrix.rows()).map(|row| matrix.row(row)).flat_map(|row| {
            let best = super::largest(row).ln();
            row.iter().map(move |entry| best - entry.1.abs().ln())
        });
        Self {
            matrix,
            costs: costs.collect(),
            row_prices: vec![0.0; matrix.rows()],
            column_prices: vec![0.0; matrix.columns],
            distances: vec![f64::INFINITY; matrix.columns],
            reached_from: vec![UNMATCHED; matrix.columns],
            budget: VISITS_PER_ENTRY * matrix.entries.len() + SPARE_VISITS,
        }
    }

    fn augment(&mut self, matching: &mut Matching, start: u32) -> Option<()> {
        let (mut queue, mut reached, mut settled) = (BinaryHeap::new(), Vec::new(), Vec::new());
        let (mut row, mut distance) = (start, 0.0_f64);
        let mut column = loop {
            let span = self.matrix.span(row as usize);
            self.budget = self.budget.checked_sub(span.len())?;
            for (&(column, _), cost) in
                self.matrix.entries[span.clone()].iter().zip(&self.costs[span])
            {
                let prices = self.row_prices[row as usize] + self.column_prices[column as usize];
                let further = distance + (cost - prices).max(0.0);
                if further < self.distances[column as usize] {
                    self.distances[column as usize] = further;
                    self.reached_from[column as usize] = row;
                    // Of equal distances the earliest goes first, which keeps paths short.
                    queue.push(Reverse((further.to_bits(), reached.len())));
                    reached.push(column);
                }
            }
            let nearest = std::iter::from_fn(|| queue.pop())
                .map(|Reverse((bits, place))| (f64::from_bits(bits), reached[place]))
                .find(|&(own, column)| own == self.distances[column as usize])?;
            (row, distance) = (matching.row_of[nearest.1 as usize], nearest.0);
            if row == UNMATCHED {
                break nearest.1;
            }
            settled.push(nearest.1 as usize);
        };
        self.row_prices[start as usize] += distance;
        for passed in settled {
            let saving = distance - self.distances[passed];
            self.column_prices[passed] -= saving;
            self.row_prices[matching.row_of[passed] as usize] += saving;
        }
        reached.into_iter().for_each(|column| self.distances[column as usize] = f64::INFINITY);
        while column != UNMATCHED {
            column = matching.pair(self.reached_from[column as usize], column);
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::rngs::SmallRng;
    use rand::seq::SliceRandom;

    use super::*;
    use crate::number::matrix::testing::{Data, sparse};

    /// The largest product, by trying every order.
    fn best_product(table: &[Vec<f64>], taken: &mut Vec<usize>) -> f64 {
        let Some(row) = table.get(taken.len()) else { return 1.0 };
        let free: Vec<usize> = (0..row.len()).filter(|column| !taken.contains(column)).collect();
        free.into_iter().fold(0.0, |best, column| {
            taken.push(column);
            let rest = best_product(table, taken);
            taken.pop();
            best.max(row[column].abs() * rest)
        })
    }

    #[test]
    fn the_product_is_the_largest_there_is() {
        let random = &mut SmallRng::seed_from_u64(1);
        for size in (1..=6).cycle().take(600) {
            let mut table = Data::Ordinary.table(random, size, size);
            table.iter_mut().for_each(|row| row.shuffle(random));
            let product = Matching::heaviest(&sparse(&table)).map_or(0.0, |found| {
                assert!(
                    (0..).zip(&found.column_of).all(|(row, &at)| found.row_of[at as usize] == row)
                );
                table.iter().zip(found.column_of).map(|(row, at)| row[at as usize].abs()).product()
            });
            let best = best_product(&table, &mut Vec::new());
            assert!((product - best).abs() <= 1e-12 * best, "{table:?}");
        }
    }
}
