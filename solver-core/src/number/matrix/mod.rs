//! Sparse matrices of floats, and their factorisations.

mod cholesky;
mod lu;
#[cfg(test)]
pub(crate) mod testing;

pub(crate) use cholesky::NormalEquations;
pub(crate) use lu::Lu;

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

    /// Where a row is in `entries`.
    #[inline]
    pub(crate) fn span(&self, row: usize) -> std::ops::Range<usize> {
        row.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[row] as usize
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> &[(u32, f64)] {
        &self.entries[self.span(row)]
    }
}

/// Makes `list` hold `length` copies of `value`, keeping its memory.
pub(crate) fn fill<T: Clone>(list: &mut Vec<T>, length: usize, value: T) {
    list.clear();
    list.resize(length, value);
}
