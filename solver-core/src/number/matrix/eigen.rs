//! The eigenvalues and eigenvectors of a small symmetric matrix, by Jacobi's rotations, in floats.

/// Each sweep about squares the error, so a handful are enough.
const MOST_SWEEPS: usize = 30;

/// Each eigenvalue with its unit vector. `matrix` has a list for each row.
pub(crate) fn eigenpairs(mut matrix: Vec<Vec<f64>>) -> Vec<(f64, Vec<f64>)> {
    let size = matrix.len();
    let unit = |row: usize| (0..size).map(|column| f64::from(row == column)).collect();
    let mut vectors: Vec<Vec<f64>> = (0..size).map(unit).collect();
    let largest = matrix.iter().flatten().fold(0.0, |most: f64, entry| most.max(entry.abs()));
    for _ in 0..MOST_SWEEPS {
        let mut is_diagonal = true;
        for (p, q) in (0..size).flat_map(|q| (0..q).map(move |p| (p, q))) {
            if matrix[p][q].abs() > 0.1 * f64::EPSILON * largest {
                is_diagonal = false;
                let ratio = (matrix[q][q] - matrix[p][p]) / (2.0 * matrix[p][q]);
                let tangent = ratio.signum() / (ratio.abs() + (ratio * ratio + 1.0).sqrt());
                let cosine = 1.0 / (tangent * tangent + 1.0).sqrt();
                let turn =
                    |a: f64, b: f64| (cosine * (a - tangent * b), cosine * (b + tangent * a));
                matrix.iter_mut().for_each(|row| (row[p], row[q]) = turn(row[p], row[q]));
                for rows in [&mut matrix, &mut vectors] {
                    let (before, after) = rows.split_at_mut(q);
                    before[p]
                        .iter_mut()
                        .zip(&mut after[0])
                        .for_each(|(a, b)| (*a, *b) = turn(*a, *b));
                }
            }
        }
        if is_diagonal {
            break;
        }
    }
    vectors.into_iter().enumerate().map(|(at, vector)| (matrix[at][at], vector)).collect()
}
