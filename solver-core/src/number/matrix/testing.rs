//! Exact fractions and awkward data, for the tests of the code that bounds its own rounding.

use rand::Rng;
use rand::rngs::SmallRng;

use super::Matrix;
use crate::number::interval::Interval;

pub(crate) type Exact = dashu_ratio::RBig;
/// A matrix of exact fractions, by rows.
pub(crate) type Dense = Vec<Vec<Exact>>;

pub(crate) fn exact(value: f64) -> Exact {
    Exact::try_from(value).expect("a finite float")
}

pub(crate) fn abs(value: &Exact) -> Exact {
    if *value < Exact::ZERO { -value } else { value.clone() }
}

pub(crate) fn sum(terms: impl IntoIterator<Item = Exact>) -> Exact {
    terms.into_iter().fold(Exact::ZERO, |total, term| total + term)
}

/// The tightest interval that holds `value`.
pub(crate) fn enclose(value: &Exact) -> Interval {
    let near = value.to_f64().value().clamp(f64::MIN, f64::MAX);
    let enclosure = match exact(near).cmp(value) {
        std::cmp::Ordering::Less => Interval::new(near, near.next_up()),
        std::cmp::Ordering::Equal => Interval::point(near),
        std::cmp::Ordering::Greater => Interval::new(near.next_down(), near),
    };
    assert!(holds(enclosure, value));
    enclosure
}

pub(crate) fn holds(range: Interval, value: &Exact) -> bool {
    !range.is_empty() && is_at_most(value, range.hi) && is_at_most(&-value, -range.lo)
}

/// A bound that is infinite or NaN claims nothing, so every value meets it.
pub(crate) fn is_at_most(value: &Exact, bound: f64) -> bool {
    bound.is_nan() || bound == f64::INFINITY || (bound.is_finite() && *value <= exact(bound))
}

/// The inverse of a square matrix, if it has one.
pub(crate) fn inverse(matrix: &Dense) -> Option<Dense> {
    let size = matrix.len();
    let mut rows = matrix.clone();
    for (index, row) in rows.iter_mut().enumerate() {
        row.extend((0..size).map(|column| Exact::from(u8::from(column == index))));
    }
    for column in 0..size {
        let found = (column..size).find(|&row| !rows[row][column].is_zero())?;
        rows.swap(column, found);
        let pivot: Vec<Exact> =
            rows[column].iter().map(|own| own / &rows[column][column]).collect();
        for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
            let factor = row[column].clone();
            row.iter_mut().zip(&pivot).for_each(|(own, other)| *own -= &factor * other);
        }
        rows[column] = pivot;
    }
    Some(rows.into_iter().map(|mut row| row.split_off(size)).collect())
}

pub(crate) fn dot(a: &[Exact], b: &[Exact]) -> Exact {
    sum(a.iter().zip(b).map(|(a, b)| a * b))
}

/// A float of either sign with random digits, whose size is within a factor of two of `size`.
pub(crate) fn about(random: &mut SmallRng, size: f64) -> f64 {
    size * random.random_range(0.5..1.0) * if random.random() { 1.0 } else { -1.0 }
}

/// A family of test data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Data {
    Ordinary,
    /// Hilbert matrices, and those with a row that nearly repeats another.
    IllConditioned,
    /// From 1e280 to 1e305.
    Huge,
    /// From the least float to 1e-300.
    Subnormal,
    /// Each number has an ordinary, huge or subnormal size, or any in between.
    Mixed,
}

impl Data {
    pub(crate) const ALL: [Self; 5] =
        [Self::Ordinary, Self::IllConditioned, Self::Huge, Self::Subnormal, Self::Mixed];

    pub(crate) fn size(self, random: &mut SmallRng) -> f64 {
        let exponents = match self {
            Self::Ordinary | Self::IllConditioned => -1..=1,
            Self::Huge => 280..=305,
            Self::Subnormal => -323..=-300,
            Self::Mixed => match random.random_range(0..4) {
                0 => return Self::Ordinary.size(random),
                1 => return Self::Huge.size(random),
                2 => return Self::Subnormal.size(random),
                _ => -300..=300,
            },
        };
        format!("1e{}", random.random_range(exponents)).parse().unwrap()
    }

    pub(crate) fn number(self, random: &mut SmallRng) -> f64 {
        let size = self.size(random);
        about(random, size)
    }

    /// A matrix by rows. Unless it is ill-conditioned, about a quarter of its entries are zero.
    pub(crate) fn table(self, random: &mut SmallRng, rows: usize, columns: usize) -> Vec<Vec<f64>> {
        let (size, shift) = (self.size(random), random.random_range(1..40));
        let is_hilbert = self == Self::IllConditioned && random.random();
        let mut entry = |row: usize, column: usize| match self {
            _ if is_hilbert => 1.0 / (row + column + shift) as f64,
            Self::IllConditioned => about(random, size),
            _ if row != column && random.random_ratio(1, 3) => 0.0,
            Self::Mixed => self.number(random),
            _ => about(random, size),
        };
        let mut table: Vec<Vec<f64>> =
            (0..rows).map(|row| (0..columns).map(|column| entry(row, column)).collect()).collect();
        if self == Self::IllConditioned && !is_hilbert && rows > 1 {
            let gap = size / (1_u64 << random.random_range(20..58)) as f64;
            table[rows - 1] = table[0].iter().map(|own| 0.7 * own + about(random, gap)).collect();
        }
        table
    }
}

/// Stores the entries that are not zero.
pub(crate) fn sparse(table: &[Vec<f64>]) -> Matrix {
    let mut matrix = Matrix::default();
    matrix.clear(table[0].len());
    for row in table {
        matrix.entries.extend((0..).zip(row.iter().copied()).filter(|entry| entry.1 != 0.0));
        matrix.end_row();
    }
    matrix
}

/// Counts the cases in which a bound was of some use, since a useless one is always true.
#[derive(Default)]
pub(crate) struct Share {
    useful: u32,
    all: u32,
}

impl Share {
    pub(crate) fn count(&mut self, useful: bool) {
        self.useful += u32::from(useful);
        self.all += 1;
    }

    #[track_caller]
    pub(crate) fn require(&self, percent: u32, what: impl std::fmt::Debug) {
        let Self { useful, all } = *self;
        assert!(all > 0 && 100 * useful >= percent * all, "{what:?}: only {useful} of {all}");
    }
}
