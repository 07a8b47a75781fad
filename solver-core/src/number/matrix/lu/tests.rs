//! The factorisation's bounds, against exact fractions.

use rand::rngs::SmallRng;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use super::{LEAST_ROWS_FOR_FRONTS, Lu, Pivot};
use crate::number::matrix::testing::{
    Data, Dense, Exact, Share, about, abs, dot, enclose, exact, inverse, is_at_most, sparse, sum,
};

const CASES: usize = 300;

impl Lu {
    /// `L U` without rounding. Its rows and columns are those of the pivots, in their order.
    pub(crate) fn exact_product(&self) -> Dense {
        let count = self.pivots.len();
        let mut product = vec![vec![Exact::ZERO; count]; count];
        for pivot in &self.pivots {
            let (own_row, own_column) = ([(pivot.row, 1.0)], [(pivot.column, pivot.value)]);
            for &(row, lower) in self.lower[pivot.lower.range()].iter().chain(&own_row) {
                for &(column, upper) in self.upper[pivot.row as usize].iter().chain(&own_column) {
                    let row = self.pivots.iter().position(|other| other.row == row);
                    let column = self.pivots.iter().position(|other| other.column == column);
                    product[row.unwrap()][column.unwrap()] += exact(lower) * exact(upper);
                }
            }
        }
        product
    }

    /// Whether nothing overflowed, so that there is an exact product.
    pub(crate) fn is_finite(&self) -> bool {
        let upper = self.pivots.iter().flat_map(|pivot| &self.upper[pivot.row as usize]);
        upper.chain(&self.lower).all(|entry| entry.1.is_finite())
    }
}

/// Factorises a matrix of any shape, over whatever `lu` held before.
fn factorize_random(lu: &mut Lu, data: Data, random: &mut SmallRng) -> Vec<Vec<f64>> {
    let most = if data == Data::Mixed { 4 } else { 6 };
    let (rows, columns) = (random.random_range(1..=most), random.random_range(1..=most));
    let table = data.table(random, rows, columns);
    assert!(lu.factorize(&sparse(&table), 0.0, &|| false));
    table
}

/// For each pivot's row, the size of `table - L U` times `sizes`.
fn backward_errors(lu: &Lu, table: &[Vec<f64>], sizes: &[f64]) -> Vec<Exact> {
    let error = |(pivot, product): (&Pivot, Vec<Exact>)| {
        let columns = lu.pivots.iter().map(|pivot| pivot.column as usize);
        sum(columns.zip(product).map(|(column, entry)| {
            abs(&(exact(table[pivot.row as usize][column]) - entry)) * exact(sizes[column])
        }))
    };
    lu.pivots.iter().zip(lu.exact_product()).map(error).collect()
}

/// Dense, banded and grid-like matrices with shuffled rows, large enough for fronts.
#[test]
fn fronts_keep_the_backward_error_within_its_bound() {
    let (mut random, mut lu) = (SmallRng::seed_from_u64(5), Lu::default());
    let patterns: [fn(usize) -> bool; 3] = [|_| true, |gap| gap < 4, |gap| gap < 2 || gap == 7];
    for (is_entry, size) in patterns.into_iter().cycle().zip(LEAST_ROWS_FOR_FRONTS..).take(9) {
        let mut entry = |gap: usize| if is_entry(gap) { about(&mut random, 1.0) } else { 0.0 };
        let mut row = |row: usize| (0..size).map(|column| entry(row.abs_diff(column))).collect();
        let mut table: Vec<Vec<f64>> = (0..size).map(&mut row).collect();
        table.shuffle(&mut random);
        assert!(lu.factorize(&sparse(&table), 0.0, &|| false));
        assert_eq!(lu.pivots.len(), size);
        let (sizes, mut bounds) = (vec![1.0; size], vec![0.0; size]);
        lu.add_backward_error(&sizes, &mut bounds);
        for (pivot, error) in lu.pivots.iter().zip(backward_errors(&lu, &table, &sizes)) {
            let bound = bounds[pivot.row as usize];
            assert!(is_at_most(&error, bound) && bound < 1e-9, "{bound} in {table:?}");
        }
    }
}

#[test]
fn the_backward_error_is_bounded() {
    let (mut random, mut lu) = (SmallRng::seed_from_u64(1), Lu::default());
    for (data, percent) in Data::ALL.into_iter().zip([95, 95, 95, 95, 40]) {
        let mut tight = Share::default();
        for _ in 0..CASES {
            let table = factorize_random(&mut lu, data, &mut random);
            let (mut sizes, mut bounds) = (vec![0.0; table[0].len()], vec![0.0; table.len()]);
            let scale = if matches!(data, Data::Subnormal | Data::Mixed) {
                Data::Mixed
            } else {
                Data::Ordinary
            };
            for pivot in &lu.pivots {
                sizes[pivot.column as usize] = scale.number(&mut random).abs();
            }
            lu.add_backward_error(&sizes, &mut bounds);
            if !lu.is_finite() {
                assert!(lu.pivots.iter().any(|pivot| !bounds[pivot.row as usize].is_finite()));
                continue;
            }
            for (pivot, error) in lu.pivots.iter().zip(backward_errors(&lu, &table, &sizes)) {
                let (row, bound) = (&table[pivot.row as usize], bounds[pivot.row as usize]);
                assert!(is_at_most(&error, bound), "{table:?} with {sizes:?}");
                let whole: f64 = row.iter().zip(&sizes).map(|(own, size)| own.abs() * size).sum();
                tight.count(bound < 1e-12 * whole + 1e-290 * (1.0 + sizes.iter().sum::<f64>()));
            }
        }
        tight.require(percent, data);
    }
}

#[test]
fn the_inverse_is_bounded_through_the_factors() {
    const TINY: f64 = 1e-320;
    let (mut random, mut lu) = (SmallRng::seed_from_u64(2), Lu::default());
    for (data, percent) in Data::ALL.into_iter().zip([95, 95, 95, 90, 55]) {
        let mut tight = Share::default();
        for _ in 0..CASES {
            let table = factorize_random(&mut lu, data, &mut random);
            let right: Vec<f64> = table.iter().map(|_| data.number(&mut random).abs()).collect();
            let mut bounds = vec![f64::NAN; table[0].len()];
            lu.bound_solution(&mut right.clone(), &mut bounds, TINY);
            if !lu.is_finite() {
                assert!(bounds.iter().any(|bound| !bound.is_finite()));
                continue;
            }
            let used: Vec<Exact> =
                lu.pivots.iter().map(|pivot| exact(right[pivot.row as usize])).collect();
            for (pivot, row) in lu.pivots.iter().zip(inverse(&lu.exact_product()).unwrap()) {
                let truth = dot(&row.iter().map(abs).collect::<Vec<_>>(), &used);
                let bound = bounds[pivot.column as usize] * lu.growth();
                assert!(is_at_most(&truth, bound), "{table:?} with {right:?}");
                tight.count(bound / 1e3 < enclose(&truth).hi);
            }
        }
        tight.require(percent, data);
    }
}

#[test]
fn both_solves_leave_a_small_residual() {
    let (mut random, mut lu) = (SmallRng::seed_from_u64(3), Lu::default());
    let is_solved = |table: &[Vec<f64>], x: &[f64], right: &[f64]| {
        let largest = |list: &[f64]| list.iter().fold(0.0, |most, own| own.abs().max(most));
        let allowed = 1e-13 * largest(&table.concat()) * largest(x);
        table.iter().zip(right).all(|(row, &right)| {
            let left = sum(row.iter().zip(x).map(|(&entry, &x)| exact(entry) * exact(x)));
            abs(&(left - exact(right))) <= exact(allowed)
        })
    };
    for data in [Data::Ordinary, Data::IllConditioned, Data::Huge] {
        let mut regular = Share::default();
        for size in (1..=12).cycle().take(CASES / 3) {
            let table = data.table(&mut random, size, size);
            assert!(lu.factorize(&sparse(&table), 0.0, &|| false));
            regular.count(lu.pivots.len() == size);
            if lu.pivots.len() < size {
                continue;
            }
            let right = Data::Ordinary.table(&mut random, 1, size).remove(0);
            let mut x = vec![f64::NAN; size];
            lu.solve(&mut right.clone(), &mut x);
            assert!(is_solved(&table, &x, &right), "{table:?} with {right:?}");
            let transposed: Vec<Vec<f64>> =
                (0..size).map(|column| table.iter().map(|row| row[column]).collect()).collect();
            lu.solve_transposed(&mut right.clone(), &mut x);
            assert!(is_solved(&transposed, &x, &right), "{transposed:?} with {right:?}");
        }
        regular.require(90, data);
    }
}

#[test]
fn a_row_that_follows_from_others_gets_no_pivot() {
    let mut lu = Lu::default();
    let table = [vec![0.1, 0.7, 0.3], vec![0.9, 0.2, 0.4], vec![1.0, 0.9, 0.7]];
    assert!(lu.factorize(&sparse(&table), 1e-10, &|| false));
    assert_eq!(lu.pivots.len(), 2);
}

#[test]
fn an_interrupted_factorisation_leaves_no_pivots() {
    let (mut random, mut lu) = (SmallRng::seed_from_u64(4), Lu::default());
    let matrix = sparse(&Data::Ordinary.table(&mut random, 700, 700));
    assert!(!lu.factorize(&matrix, 0.0, &|| true));
    assert!(lu.pivots.is_empty());
    assert!(lu.factorize(&matrix, 0.0, &|| false));
    assert_eq!(lu.pivots.len(), 700);
}

#[test]
fn a_matrix_that_is_not_finite_is_refused_and_leaves_no_pivots() {
    let mut lu = Lu::default();
    for entry in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        assert!(lu.factorize(&sparse(&[vec![1.0, 2.0], vec![3.0, 4.0]]), 0.0, &|| false));
        assert!(!lu.factorize(&sparse(&[vec![1.0, entry]]), 0.0, &|| false));
        assert!(lu.pivots.is_empty());
    }
}
