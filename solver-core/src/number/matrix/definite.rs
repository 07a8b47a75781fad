//! A rigorous lower bound on the eigenvalues of every symmetric matrix within some intervals.

use crate::number::interval::Interval;

/// Floats factorise the middle matrix less `guess` on its diagonal, as `L L'`. That product is never
/// negative, so no eigenvalue is below the least of what is left, which Gershgorin's discs bound.
///
/// `None` if floats find no factor. Only the entries on and below the diagonal are read.
pub(crate) fn least_eigenvalue(matrix: &[Vec<Interval>], guess: f64) -> Option<f64> {
    let mut factor: Vec<Vec<f64>> = Vec::with_capacity(matrix.len());
    for (index, entries) in matrix.iter().enumerate() {
        let mut row: Vec<f64> = Vec::with_capacity(index + 1);
        for (other, entry) in factor.iter().zip(entries) {
            let known: f64 = row.iter().zip(other).map(|(a, b)| a * b).sum();
            row.push((entry.midpoint() - known) / other[row.len()]);
        }
        let square = entries[index].midpoint() - guess - row.iter().map(|a| a * a).sum::<f64>();
        row.push(Some(square).filter(|&square| square > 0.0 && square.is_finite())?.sqrt());
        factor.push(row);
    }
    let mut discs = vec![Interval::ZERO; matrix.len()];
    for (row, column) in (0..matrix.len()).flat_map(|row| (0..=row).map(move |at| (row, at))) {
        let pairs = factor[row].iter().zip(&factor[column]).filter(|pair| *pair.0 != 0.0);
        let left = pairs.fold(matrix[row][column], |left, (&a, &b)| left - Interval::point(a) * b);
        if row == column {
            discs[row] += left;
        } else {
            discs[row] += left.hull(-left);
            discs[column] += left.hull(-left);
        }
    }
    let least = |least: f64, disc: &Interval| (!disc.is_empty()).then_some(least.min(disc.lo));
    discs.iter().try_fold(f64::INFINITY, least)
}
