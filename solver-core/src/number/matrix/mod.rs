//! Sparse matrices of floats, and their factorisations.

mod cholesky;
mod conjugate;
mod definite;
mod eigen;
mod fronts;
mod lu;
mod matching;
#[cfg(test)]
pub(crate) mod testing;

pub(crate) use cholesky::NormalEquations;
pub(crate) use conjugate::Unformed;
pub(crate) use definite::least_eigenvalue;
pub(crate) use eigen::eigenpairs;
pub(crate) use lu::{Lu, Pivot};
pub(crate) use matching::{Matching, UNMATCHED};

/// A matrix stored by rows. No row names a column twice.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    pub(crate) columns: usize,
    pub(crate) entries: Vec<(u32, f64)>,
    ends: Vec<u32>,
}

impl Matrix {
    pub(crate) fn clear(&mut self, columns: usize) {
        self.columns = columns;
        self.entries.clear();
        self.ends.clear();
    }

    /// Makes a row of the entries pushed since the last one.
    pub(crate) fn end_row(&mut self) {
        self.ends.push(self.entries.len() as u32);
    }

    pub(crate) fn rows(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.entries.iter().all(|entry| entry.1.is_finite())
    }

    /// Where a row is in `entries`.
    #[inline]
    pub(crate) fn span(&self, row: usize) -> std::ops::Range<usize> {
        row.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[row] as usize
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> &[(u32, f64)] {
        &self.entries[self.span(row)]
    }

    #[inline]
    pub(crate) fn row_times(&self, row: usize, vector: &[f64]) -> f64 {
        self.row(row).iter().map(|&(at, entry)| entry * vector[at as usize]).sum()
    }

    pub(crate) fn transpose_into(&self, other: &mut Self) {
        other.columns = self.rows();
        other.entries.resize(self.entries.len(), (0, 0.0));
        // Each end first counts its row, then marks its start, and moves on as the row is filled.
        fill(&mut other.ends, self.columns, 0);
        self.entries.iter().for_each(|&(column, _)| other.ends[column as usize] += 1);
        other.ends.iter_mut().fold(0, |start, end| start + std::mem::replace(end, start));
        for row in 0..self.rows() {
            for &(column, value) in self.row(row) {
                let next = &mut other.ends[column as usize];
                other.entries[*next as usize] = (row as u32, value);
                *next += 1;
            }
        }
    }
}

/// The largest size of an entry.
fn largest(row: &[(u32, f64)]) -> f64 {
    row.iter()
        .fold(0.0, |largest, entry| if entry.1.abs() > largest { entry.1.abs() } else { largest })
}

/// Eight sums at once, since one would wait on each addition.
#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    a_rest.iter().zip(b_rest).map(|(a, b)| a * b).chain(sums).sum()
}

/// Makes `list` hold `length` copies of `value`, keeping its memory.
pub(crate) fn fill<T: Clone>(list: &mut Vec<T>, length: usize, value: T) {
    list.clear();
    list.resize(length, value);
}
