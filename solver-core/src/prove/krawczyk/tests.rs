//! The Krawczyk operator, against exact fractions.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::by_rows::Rows;
use super::{Interrupted, Krawczyk, Method};
use crate::number::interval::Interval;
use crate::number::matrix::testing::{
    Data, Dense, Exact, Share, about, abs, dot, exact, holds, inverse, is_at_most, sparse, sum,
};

const CASES: usize = 200;

impl Method {
    const ALL: [Self; 2] = [Self::ThroughFactors, Self::ByRows];

    fn apply(self, operator: &mut Krawczyk) {
        operator.apply(self, &|| false).unwrap();
    }

    /// The rows of `C`, in the order of the pivots. `None` for one that overflowed.
    fn preconditioner(self, operator: &Krawczyk) -> Vec<Option<Vec<Exact>>> {
        let (lu, matrix) = (&operator.lu, &operator.matrix);
        let row_of = |first: usize| {
            let mut copy = operator.clone();
            copy.by_row[0].resize(matrix.rows(), 0.0);
            copy.path.run(Rows { operator: &mut copy, first, rounding: 0.0 });
            let entry = |row: u32| copy.inverse[row as usize].0[0];
            lu.pivots.iter().map(|pivot| entry(pivot.row).try_into().ok()).collect()
        };
        match self {
            Self::ThroughFactors if !lu.is_finite() => vec![None; lu.pivots.len()],
            Self::ThroughFactors => {
                inverse(&lu.exact_product()).unwrap().into_iter().map(Some).collect()
            }
            Self::ByRows => (0..lu.pivots.len()).map(row_of).collect(),
        }
    }
}

/// Loads a matrix whose entries are known to a relative `error`, with unit radii and no residuals.
fn load(operator: &mut Krawczyk, table: &[Vec<f64>], error: f64) {
    operator.matrix = sparse(table);
    assert!(operator.lu.factorize(&operator.matrix, 0.0, &|| false));
    operator.distances =
        operator.matrix.entries.iter().map(|entry| error * entry.1.abs()).collect();
    operator.residuals = vec![(0.0, 0.0); table.len()];
    operator.radii = vec![0.0; table[0].len()];
    operator.lu.pivots.iter().for_each(|pivot| operator.radii[pivot.column as usize] = 1.0);
}

/// Loads a system of any shape, over whatever `operator` held before. Its root is inside the box,
/// outside it, or within rounding of its edge.
fn load_random(operator: &mut Krawczyk, data: Data, random: &mut SmallRng) {
    let rows = random.random_range(1..=if data == Data::Mixed { 3 } else { 5 });
    let columns = if random.random_ratio(3, 4) { rows } else { random.random_range(1..=4) };
    let table = data.table(random, rows, columns);
    load(operator, &table, [0.0, 0.0, 1e-15, 1e-8, 0.1][random.random_range(0..5)]);
    let size = match data {
        Data::Huge => 1e-3,
        Data::Subnormal => Data::Mixed.size(random),
        _ => data.size(random),
    };
    for radius in &mut operator.radii {
        let is_unlike = matches!(data, Data::Subnormal | Data::Mixed) && random.random_ratio(1, 4);
        *radius *= if is_unlike { Data::Mixed.number(random) } else { about(random, size) }.abs();
    }
    let share = [0.0, 1e-30, 0.5, 1.0, -1.0, 1.5][random.random_range(0..6)];
    let error = [0.0, 1e-9][random.random_range(0..2)];
    for (row, residual) in table.iter().zip(&mut operator.residuals) {
        let terms = row.iter().zip(&operator.radii).map(|(entry, radius)| entry * (share * radius));
        let centre = Some(terms.sum::<f64>()).filter(|centre| centre.is_finite()).unwrap_or(1.0);
        *residual = (centre, error * centre.abs());
    }
}

/// A matrix in the order of the pivots, from a value for each place among the stored entries.
fn by_pivots(operator: &Krawczyk, mut value: impl FnMut(usize) -> Exact) -> Dense {
    let (pivots, matrix) = (&operator.lu.pivots, &operator.matrix);
    let mut entry = |row: u32, column: u32| {
        let place = matrix.span(row as usize).find(|&place| matrix.entries[place].0 == column);
        place.map_or(Exact::ZERO, &mut value)
    };
    let row_of = |row| pivots.iter().map(|pivot| entry(row, pivot.column)).collect();
    pivots.iter().map(|pivot| pivot.row).map(row_of).collect()
}

/// Checks each image against the worst Jacobian and the worst residual. Returns whether all are finite.
fn check_images(operator: &Krawczyk, method: Method) -> bool {
    let pivots = &operator.lu.pivots;
    let images: Vec<_> =
        pivots.iter().map(|pivot| operator.images[pivot.column as usize]).collect();
    let middle = by_pivots(operator, |place| exact(operator.matrix.entries[place].1));
    let distances = by_pivots(operator, |place| exact(operator.distances[place]));
    let (centres, widths): (Vec<_>, Vec<_>) = pivots
        .iter()
        .map(|pivot| operator.residuals[pivot.row as usize])
        .map(|(centre, radius)| (exact(centre), exact(radius)))
        .unzip();
    for (own, (row, image)) in method.preconditioner(operator).iter().zip(&images).enumerate() {
        let Some(row) = row else {
            assert!(!operator.is_regular() && !operator.maps_inside(), "{operator:?}");
            continue;
        };
        let sizes: Vec<Exact> = row.iter().map(abs).collect();
        let spread = sum(pivots.iter().enumerate().map(|(other, pivot)| {
            let column = |of: &Dense| of.iter().map(|row| row[other].clone()).collect::<Vec<_>>();
            let miss = abs(&(Exact::from(u8::from(own == other)) - dot(row, &column(&middle))));
            (miss + dot(&sizes, &column(&distances))) * exact(operator.radii[pivot.column as usize])
        }));
        assert!(is_at_most(&spread, image.spread), "spread {method:?}: {operator:?}");
        if image.shift.is_finite() {
            let noise = abs(&(dot(row, &centres) + exact(image.shift))) + dot(&sizes, &widths);
            assert!(is_at_most(&noise, image.noise), "noise {method:?}: {operator:?}");
        }
    }
    images.iter().all(|image| image.reach().is_finite())
}

#[test]
fn each_image_covers_every_jacobian_and_residual() {
    let (mut random, mut operator) = (SmallRng::seed_from_u64(1), Krawczyk::default());
    for method in Method::ALL {
        for (data, percent) in Data::ALL.into_iter().zip([95, 95, 95, 30, 45]) {
            let mut finite = Share::default();
            for _ in 0..CASES {
                load_random(&mut operator, data, &mut random);
                method.apply(&mut operator);
                finite.count(check_images(&operator, method));
            }
            finite.require(percent, (method, data));
        }
    }
}

#[test]
fn a_huge_inverse_does_not_magnify_an_underflow() {
    let (mut random, mut operator) = (SmallRng::seed_from_u64(4), Krawczyk::default());
    for _ in 0..20 {
        // One rounding of each subnormal number is below the least float.
        let [first, above, second, residual] =
            [1e-307, 1e-315, 1e-312, 1e-311].map(|size| about(&mut random, size));
        load(&mut operator, &[vec![first, above], vec![0.0, second]], 0.0);
        for (radius, residual) in [(1e300, 0.0), (1.0, residual)] {
            (operator.radii[1], operator.residuals[0]) = (radius, (residual, 0.0));
            Method::ByRows.apply(&mut operator);
            assert!(operator.images[0].reach().is_finite());
            check_images(&operator, Method::ByRows);
        }
    }
}

/// The root of one linear system among those that `operator` describes, if it has just one.
fn some_root(operator: &Krawczyk, random: &mut SmallRng) -> Option<Vec<Exact>> {
    let mut at_an_end = |centre: f64, radius: f64| {
        exact(centre) + exact(if random.random() { radius } else { -radius })
    };
    let jacobian = by_pivots(operator, |place| {
        at_an_end(operator.matrix.entries[place].1, operator.distances[place])
    });
    let residuals = operator.lu.pivots.iter().map(|pivot| operator.residuals[pivot.row as usize]);
    let residuals: Vec<Exact> =
        residuals.map(|(centre, radius)| at_an_end(centre, radius)).collect();
    Some(inverse(&jacobian)?.iter().map(|row| -dot(row, &residuals)).collect())
}

/// A subnormal matrix is seldom proved regular, as the allowance for underflow is larger than it is.
#[test]
fn no_root_is_lost_and_none_is_falsely_proved() {
    let (mut random, mut operator) = (SmallRng::seed_from_u64(2), Krawczyk::default());
    for method in Method::ALL {
        for (data, percent) in Data::ALL.into_iter().zip([30, 25, 30, 0, 5]) {
            let mut proved = Share::default();
            for _ in 0..CASES {
                load_random(&mut operator, data, &mut random);
                method.apply(&mut operator);
                proved.count(operator.maps_inside() && !operator.lu.pivots.is_empty());
                let Some(root) = some_root(&operator, &mut random) else {
                    assert!(!operator.is_regular() && !operator.maps_inside(), "{operator:?}");
                    continue;
                };
                let columns = operator.lu.pivots.iter().map(|pivot| pivot.column as usize);
                let mut sides = columns.zip(&root);
                if sides.clone().all(|(column, x)| abs(x) <= exact(operator.radii[column])) {
                    let is_kept =
                        |(column, x): (usize, _)| holds(operator.images[column].about(0.0), x);
                    assert!(sides.all(is_kept), "{method:?}: {operator:?}");
                } else {
                    assert!(!operator.maps_inside(), "{method:?}: {operator:?}");
                }
            }
            proved.require(percent, (method, data));
        }
    }
}

#[test]
fn a_singular_matrix_is_not_regular_though_rounding_gives_it_pivots() {
    let (mut random, mut operator) = (SmallRng::seed_from_u64(3), Krawczyk::default());
    let mut full_rank = Share::default();
    for size in (3..=6).cycle().take(CASES) {
        // Whole numbers times a power of two, so that the last row is exactly the sum of two others.
        let scale = [1.0, 2_f64.powi(990), f64::MIN_POSITIVE / 1024.0][random.random_range(0..3)];
        let mut entry = |_| f64::from(random.random_range(-999..=999)) * scale;
        let mut table: Vec<Vec<f64>> =
            (1..size).map(|_| (0..size).map(&mut entry).collect()).collect();
        table.push(table[0].iter().zip(&table[1]).map(|(a, b)| a + b).collect());
        load(&mut operator, &table, 0.0);
        full_rank.count(operator.lu.pivots.len() == size);
        for method in Method::ALL {
            method.apply(&mut operator);
            let is_proved = operator.is_regular() || operator.maps_inside();
            assert!(operator.lu.pivots.len() < size || !is_proved, "{method:?}: {table:?}");
        }
    }
    full_rank.require(50, "full rank in floats");
}

#[test]
fn an_unbounded_radius_or_residual_proves_nothing() {
    let mut operator = Krawczyk::default();
    let spoilers: [fn(&mut Krawczyk, f64); 4] = [
        |operator, bad| operator.radii[0] = bad,
        |operator, bad| operator.distances[0] = bad,
        |operator, bad| operator.residuals[0].0 = bad,
        |operator, bad| operator.residuals[0].1 = bad,
    ];
    for method in Method::ALL {
        for (spoil, bad) in
            spoilers.iter().flat_map(|spoil| [(spoil, f64::INFINITY), (spoil, f64::NAN)])
        {
            load(&mut operator, &[vec![2.0, 1.0], vec![1.0, 3.0]], 0.0);
            method.apply(&mut operator);
            assert!(operator.maps_inside());
            spoil(&mut operator, bad);
            method.apply(&mut operator);
            assert!(!operator.maps_inside());
            assert!(operator.images.iter().all(|image| image.about(0.0) == Interval::ENTIRE));
        }
    }
}

#[test]
fn an_interrupted_application_proves_nothing() {
    let (size, mut operator) = (100, Krawczyk::default());
    let row = |row| (0..size).map(|column| f64::from(row == column)).collect();
    load(&mut operator, &(0..size).map(row).collect::<Vec<_>>(), 0.0);
    // The row that comes last is singular, and has no root in the box.
    let last = operator.lu.pivots[size - 1].row as usize;
    (operator.distances[last], operator.residuals[last]) = (1.0, (5.0, 0.0));
    assert_eq!(operator.apply(Method::ByRows, &|| true), Err(Interrupted));
    assert!(!operator.is_regular() && !operator.maps_inside());
    assert_eq!(operator.images[last].about(0.0), Interval::ENTIRE);
}
