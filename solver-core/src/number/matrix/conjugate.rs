//! Solves the equations of [`NormalEquations`](super::NormalEquations) by conjugate gradients, for
//! when a few long rows would make their factor dense, or a part is known only by its products.

use super::{Matrix, NormalEquations, dot};

/// A solve takes at most this many steps. A diagonal plus a few rows needs about one for each row.
const MOST_STEPS: usize = 200;
/// It ends once the squared residual has fallen to this share.
const ACCURACY: f64 = 1e-20;

/// `J'J + symmetric + shift I`, which is never formed.
pub(crate) struct Unformed<'a> {
    pub(crate) matrix: &'a Matrix,
    /// Each entry stands for its mirror image too.
    pub(crate) symmetric: &'a [([u32; 2], f64)],
    pub(crate) shift: f64,
}

impl Unformed<'_> {
    fn times(&self, vector: &[f64]) -> Vec<f64> {
        let mut product: Vec<f64> = vector.iter().map(|value| self.shift * value).collect();
        for index in 0..self.matrix.rows() {
            let (row, value) = (self.matrix.row(index), self.matrix.row_times(index, vector));
            row.iter().for_each(|&(at, entry)| product[at as usize] += entry * value);
        }
        for &([a, b], entry) in self.symmetric {
            product[a as usize] += entry * vector[b as usize];
            product[b as usize] += if a == b { 0.0 } else { entry * vector[a as usize] };
        }
        product
    }

    /// The diagonal without the long rows, whose low rank a few steps deal with.
    fn preconditioner(&self) -> Vec<f64> {
        let mut diagonal = vec![self.shift; self.matrix.columns];
        let rows = (0..self.matrix.rows()).map(|row| self.matrix.row(row));
        let short = rows.filter(|row| row.len() * row.len() <= self.matrix.columns).flatten();
        short.for_each(|&(at, entry)| diagonal[at as usize] += entry * entry);
        let own = self.symmetric.iter().filter(|entry| entry.0[0] == entry.0[1]);
        own.for_each(|&([at, _], entry)| diagonal[at as usize] += entry.abs());
        diagonal
    }

    /// Replaces the right side by a near solution, and adds to `work`. Returns `false` if the matrix
    /// turns out not to be positive definite.
    ///
    /// `add_product` adds to its second argument a further symmetric matrix times its first.
    /// `factor` is that of a like matrix, if there is one, and preconditions in place of the diagonal.
    pub(crate) fn solve(
        &self,
        x: &mut [f64],
        mut add_product: impl FnMut(&[f64], &mut [f64]),
        mut factor: Option<&mut NormalEquations>,
        work: &mut u64,
    ) -> bool {
        let diagonal = if factor.is_none() { self.preconditioner() } else { Vec::new() };
        let mut residual = x.to_vec();
        let (mut direction, mut last, mut first) = (vec![0.0; x.len()], f64::INFINITY, None);
        x.fill(0.0);
        for _ in 0..MOST_STEPS {
            let mut scaled = residual.clone();
            match &mut factor {
                Some(factor) => factor.solve(&mut scaled),
                None => scaled.iter_mut().zip(&diagonal).for_each(|(own, entry)| *own /= entry),
            }
            let size = dot(&residual, &scaled);
            if size <= ACCURACY * *first.get_or_insert(size) {
                break;
            }
            direction.iter_mut().zip(scaled).for_each(|(own, new)| *own = new + size / last * *own);
            let mut image = self.times(&direction);
            add_product(&direction, &mut image);
            let length = size / dot(&direction, &image);
            *work += 3 * (2 * x.len() + self.matrix.entries.len() + self.symmetric.len()) as u64;
            if !(length > 0.0 && length.is_finite()) {
                return false;
            }
            x.iter_mut().zip(&direction).for_each(|(x, along)| *x += length * along);
            residual.iter_mut().zip(image).for_each(|(left, along)| *left -= length * along);
            last = size;
        }
        true
    }
}
