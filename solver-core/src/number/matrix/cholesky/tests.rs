//! The damped normal equations, against exact fractions. They only guide the local solver, so the
//! claim is that of any Cholesky solve: a small backward error.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::NormalEquations;
use crate::number::matrix::testing::{Data, Share, abs, exact, sparse, sum};

/// Solves and checks the residual, unless the factorisation refuses. Returns whether it solved.
fn solve_and_check(
    normal: &mut NormalEquations,
    table: &[Vec<f64>],
    damping: f64,
    right: &[f64],
) -> bool {
    let (matrix, count) = (sparse(table), right.len());
    assert!(normal.analyze(&matrix));
    if !normal.factorize(&matrix, &vec![damping; count], &|| false) {
        return false;
    }
    let mut x = right.to_vec();
    normal.solve(&mut x);
    let mut left: Vec<_> = x.iter().map(|&x| exact(damping) * exact(x)).collect();
    let mut diagonal = vec![damping; count];
    for row in (0..matrix.rows()).map(|row| matrix.row(row)) {
        let moved =
            sum(row.iter().map(|&(column, entry)| exact(entry) * exact(x[column as usize])));
        for &(column, entry) in row {
            left[column as usize] += exact(entry) * &moved;
            diagonal[column as usize] += entry * entry;
        }
    }
    // Each entry of the backward error is a few roundings of the geometric mean of the diagonal
    // entries in its row and column. An unknown whose diagonal entry overflows stays at zero.
    let (kept, overflowed): (Vec<usize>, _) = (0..count).partition(|&at| diagonal[at].is_finite());
    assert!(overflowed.iter().all(|&at| x[at] == 0.0), "{table:?}");
    let length = sum(kept.iter().map(|&at| exact(diagonal[at].sqrt()) * exact(x[at].abs())));
    let roundings = (table.len() + 3 * count + 2) as f64 * f64::EPSILON;
    for at in kept {
        let allowed = exact(roundings * diagonal[at].sqrt()) * &length;
        assert!(abs(&(&left[at] - exact(right[at]))) <= allowed, "{table:?} with {right:?}");
    }
    true
}

#[test]
fn the_backward_error_is_small() {
    let (mut random, mut normal) = (SmallRng::seed_from_u64(1), NormalEquations::default());
    for (data, percent) in Data::ALL.into_iter().zip([90, 90, 5, 95, 20]) {
        let mut solved = Share::default();
        for _ in 0..200 {
            let (rows, columns) = (random.random_range(1..=10), random.random_range(1..=10));
            let table = data.table(&mut random, rows, columns);
            let damping = [1e-14, 1e-8, 1.0][random.random_range(0..3)];
            let right: Vec<f64> =
                (0..columns).map(|_| Data::Ordinary.number(&mut random)).collect();
            solved.count(solve_and_check(&mut normal, &table, damping, &right));
        }
        solved.require(percent, data);
    }
}

#[test]
fn a_large_sparse_system_is_reordered_and_solved() {
    let (mut random, mut normal) = (SmallRng::seed_from_u64(2), NormalEquations::default());
    for _ in 0..20 {
        let columns = random.random_range(41..120);
        let mut table = vec![vec![0.0; columns]; random.random_range(20..150)];
        for row in &mut table {
            for _ in 0..random.random_range(0..4) {
                row[random.random_range(0..columns)] = Data::Ordinary.number(&mut random);
            }
        }
        let right: Vec<f64> = (0..columns).map(|_| Data::Ordinary.number(&mut random)).collect();
        assert!(solve_and_check(&mut normal, &table, 1e-6, &right));
    }
}

#[test]
fn a_singular_or_undefined_matrix_is_refused() {
    let mut normal = NormalEquations::default();
    assert!(!solve_and_check(&mut normal, &[vec![1.0, 2.0]], 0.0, &[1.0, 1.0]));
    assert!(!solve_and_check(&mut normal, &[vec![1.0, f64::NAN]], 1.0, &[1.0, 1.0]));
    assert!(solve_and_check(&mut normal, &[vec![1.0, 2.0]], 1.0, &[1.0, 1.0]));
}
