//! Polynomials with a bound on their remainder, and tables of them.

use std::sync::OnceLock;

use super::ball::Ball;

/// Within `REACH`, this many terms leave under 2^-60 of each function that has a table.
pub(super) const TERMS: usize = 13;
/// The terms after these come to under 2^-7 of the value, so plain floats will do for them.
const LEADING: usize = 3;
/// The centres of a table's cells are the multiples of the reciprocal of this power of two.
pub(super) const CELLS_PER_UNIT: usize = 16;
/// How far a cell reaches from its centre.
pub(super) const REACH: f64 = 0.5 / CELLS_PER_UNIT as f64;

/// A function near a centre.
pub(super) struct Taylor {
    leading: [Ball; LEADING],
    /// The later coefficients, as a polynomial of their own.
    late: [f64; TERMS - LEADING],
    /// Bounds the error of that polynomial in floats, with the remainder.
    error: f64,
    /// Bounds its slope.
    steepness: f64,
}

impl Taylor {
    /// For offsets `h` up to `reach` in size, at which the first `TERMS` of `coefficients` miss the
    /// function by at most `remainder * |h|^TERMS`.
    pub(super) fn new(coefficients: &[Ball], remainder: f64, reach: f64) -> Self {
        let (mut error, mut steepness, mut power) = (0.0, 0.0, 1.0);
        for (degree, coefficient) in (0..).map(f64::from).zip(&coefficients[LEADING..TERMS]) {
            // Horner's rule rounds this term `2 degree + 1` times, each by half an epsilon.
            let rounding = (degree + 1.0) * f64::EPSILON * coefficient.head.abs();
            error += (coefficient.spread() + rounding) * power;
            steepness += degree * coefficient.magnitude() * power / reach;
            power *= reach;
        }
        Self {
            leading: std::array::from_fn(|index| coefficients[index]),
            late: std::array::from_fn(|index| coefficients[LEADING + index].head),
            error: error + remainder * power,
            steepness,
        }
    }

    /// Every error but that of the constant term is multiplied by `offset`. So a function that is
    /// zero at the centre keeps its relative accuracy.
    #[inline]
    pub(super) fn at(&self, offset: Ball) -> Ball {
        let late = self.late.iter().rev().fold(0.0, |sum, next| sum * offset.head + next);
        let late = Ball::from(late).widened(self.error + self.steepness * offset.spread());
        self.leading.iter().rev().fold(late, |sum, &next| sum * offset + next)
    }
}

/// Cells along the positive numbers. Each is worked out when it is first needed.
pub(super) struct Table<T, const CELLS: usize> {
    cells: [OnceLock<Box<T>>; CELLS],
}

impl<T, const CELLS: usize> Table<T, CELLS> {
    pub(super) const fn new() -> Self {
        Self { cells: [const { OnceLock::new() }; CELLS] }
    }

    /// The cell of `x + shift` for `x >= 0`, and the offset from its centre. `about` makes a cell.
    #[inline]
    pub(super) fn find(&self, x: f64, shift: usize, about: fn(f64) -> T) -> (&T, Ball) {
        let centre = |index: usize| index as f64 / CELLS_PER_UNIT as f64;
        let nearest = ((x / REACH) as usize).div_ceil(2);
        let index = nearest + shift * CELLS_PER_UNIT;
        let cell = self.cells[index].get_or_init(|| Box::new(about(centre(index))));
        // The centre is zero or within a factor of two of `x`, so the difference is exact.
        (cell, (x - centre(nearest)).into())
    }
}
