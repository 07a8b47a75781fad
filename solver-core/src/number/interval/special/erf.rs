//! The error function and its complement.
//!
//! Near zero, `erf` is its power series. Further out, `erfc(x) = exp(-x^2) M(x)`, which loses nothing
//! in the tail. `M(x)` is `2 / sqrt(pi)` times the integral of `exp(-t^2 - 2 x t)` over `t > 0`.

use std::f64::consts::FRAC_2_SQRT_PI;
use std::sync::LazyLock;

use super::ball::{Ball, Scaled};
use super::settle;
use super::taylor::{CELLS_PER_UNIT, REACH, TERMS, Table, Taylor};
use crate::number::interval::Interval;
use crate::number::interval::elementary::rising;
use crate::number::interval::round::two_to;

/// `2 / sqrt(pi)`, the slope of `erf` at zero.
const SLOPE: Ball = Ball::constant(FRAC_2_SQRT_PI, 1.533_545_961_316_588e-17);
/// Here `erf` and `erfc` are both near 1/2. Each side works out the smaller, and takes it from 1.
const SERIES_END: f64 = 0.5;
/// From here on, `erf` lies between 1 and the float below, so one enclosure serves.
const SATURATED: f64 = 6.0;
/// From here on, `erfc` lies between 0 and the float above.
const VANISHED: f64 = 27.3;
/// This many doublings keep a subnormal operand clear of underflow.
const LIFT: i32 = 200;
/// By its integral, no derivative of `M` is larger than at zero. There the coefficient of degree `n`
/// has the size `1 / gamma(1 + n/2)`, which is under this from degree 13 on.
const LATE_COEFFICIENT: f64 = two_to(-10);
const _: () = assert!(TERMS >= 13);
/// The continued fraction gains about `4 x sqrt(depth)` bits. This depth over `x^2` gives some 75.
const DEPTH_AT_ONE: f64 = 360.0;
/// For a large `x` it gains fewer than that, and needs these levels as well.
const LEAST_DEPTH: u32 = 20;

/// `erf(x) / x`, as a function of `x^2`.
static SERIES: LazyLock<Taylor> = LazyLock::new(|| {
    let mut over_factorial = SLOPE;
    let coefficients: [Ball; TERMS + 1] = std::array::from_fn(|degree| {
        let coefficient = over_factorial / (2 * degree + 1) as f64;
        over_factorial = -over_factorial / (degree + 1) as f64;
        coefficient
    });
    // The terms alternate and shrink, so the first that is left out bounds the rest.
    Taylor::new(&coefficients, coefficients[TERMS].magnitude(), SERIES_END * SERIES_END)
});

static FACTORS: Table<Taylor, { (VANISHED as usize + 1) * CELLS_PER_UNIT }> = Table::new();

/// Laplace's continued fraction, `sqrt(pi) M(x) = 1/(x + (1/2)/(x + (2/2)/(x + (3/2)/(x + …))))`.
fn factor_by_fraction(x: f64) -> Ball {
    let convergent = |depth: u32| {
        let deeper = |below: Ball, level| Ball::from(f64::from(level) / 2.0) / below + x;
        (1..=depth).rev().fold(x.into(), deeper).reciprocal()
    };
    let depth = LEAST_DEPTH + (DEPTH_AT_ONE / (x * x)) as u32;
    // All its parts are positive, so the value lies between any convergent and the next.
    let (first, second) = (convergent(depth), convergent(depth + 1));
    first.widened((second - first).magnitude()) * SLOPE * 0.5
}

/// The coefficients follow from `M' = 2 x M - SLOPE`.
fn factor_about(centre: f64) -> Taylor {
    let mut coefficients = [factor_by_fraction(centre); TERMS];
    coefficients[1] = coefficients[0] * (2.0 * centre) - SLOPE;
    for degree in 2..TERMS {
        coefficients[degree] =
            (coefficients[degree - 1] * centre + coefficients[degree - 2]) * 2.0 / degree as f64;
    }
    Taylor::new(&coefficients, LATE_COEFFICIENT, REACH)
}

/// `M(x)`, from about `SERIES_END` to `VANISHED`.
fn factor(x: f64) -> Ball {
    let (cell, offset) = FACTORS.find(x, 0, factor_about);
    cell.at(offset)
}

/// `erfc(x)`, from `SERIES_END` to `VANISHED`.
fn tail(x: f64) -> Scaled {
    let decay = (Ball::from(x) * -x).exp();
    Scaled { ball: decay.ball * factor(x), ..decay }
}

fn erf(x: f64) -> Scaled {
    if x.abs() < SERIES_END {
        return Scaled {
            ball: SERIES.at(Ball::from(x) * x) * (x * two_to(LIFT)),
            doublings: -LIFT,
        };
    }
    let size = -tail(x.abs().min(SATURATED)).unscaled() + 1.0;
    if x < 0.0 { -size } else { size }.into()
}

fn erfc(x: f64) -> Scaled {
    if x < SERIES_END { (-erf(x).unscaled() + 1.0).into() } else { tail(x.min(VANISHED)) }
}

impl Interval {
    /// The error function, with values in (-1, 1).
    pub fn erf(self) -> Self {
        rising(self, |x| if x == 0.0 { Self::ZERO } else { erf(x).enclosure() })
    }

    /// `1 - erf(self)`, with values in (0, 2). It keeps its relative accuracy where it is tiny.
    pub fn erfc(self) -> Self {
        // Staying on the right side of 1 keeps the image of a part inside that of the whole.
        let range = Self {
            lo: if self.hi <= 0.0 { 1.0 } else { 0.0 },
            hi: if self.lo >= 0.0 { 1.0 } else { 2.0 },
        };
        rising(-self, |x| erfc(-x).enclosure()).intersect(range)
    }
}

/// Encloses the derivative of `erf`.
pub(crate) fn erf_slope(x: Interval) -> Interval {
    SLOPE.enclosure() * (-x.square()).exp()
}

pub(crate) fn erf_float(x: f64) -> f64 {
    if x.is_nan() { x } else { erf(x).float() }
}

pub(crate) fn erfc_float(x: f64) -> f64 {
    if x.is_nan() { x } else { erfc(x).float() }
}

/// A guess at where `erf` has this value, which is strictly between -1 and 1.
pub(crate) fn guess_erf_operand(value: f64) -> f64 {
    if value.abs() > 0.5 {
        return guess_erfc_operand(1.0 - value.abs()).copysign(value);
    }
    settle(value / SLOPE.head, |x| {
        x - (erf(x).unscaled() - value).head * pxfm::f_exp(x * x) / SLOPE.head
    })
}

/// A guess at where `erfc` has this value, which is strictly between 0 and 2.
pub(crate) fn guess_erfc_operand(value: f64) -> f64 {
    if value >= 0.5 {
        return guess_erf_operand(1.0 - value);
    }
    // `ln erfc` is concave and `M < 1`, so the steps come down to the root from this start.
    let level = Ball::ln_of(value);
    settle((-level.head).sqrt(), |x| {
        let factor = factor(x).head;
        x + (Ball::ln_of(factor) - Ball::from(x) * x - level).head * factor / SLOPE.head
    })
}

#[cfg(all(test, feature = "inari"))]
mod tests {
    use super::super::ball::tests::{precise, share_of};
    use super::*;

    #[test]
    fn the_slope_at_zero_is_right() {
        let pi = rug::Float::with_val(400, rug::float::Constant::Pi);
        assert!(share_of(SLOPE, 2 / pi.sqrt()) < two_to(-99));
    }

    /// The points include both edges of every cell, where the remainder is largest.
    #[test]
    fn balls_hold_the_values_and_are_narrow() {
        let grid = (1..).map(|index| f64::from(index) * REACH / 4.0).take_while(|&x| x < VANISHED);
        let tiny = (1..1074).map(|halvings| doubled_down(1.3, halvings));
        for x in grid.flat_map(|x| [x.next_down(), x]).chain(tiny) {
            assert!(share_of(erfc(x), precise(x).erfc()) < two_to(-57), "{x}");
            if x < SATURATED {
                assert!(share_of(erf(x), precise(x).erf()) < two_to(-57), "{x}");
                assert!(share_of(erfc(-x), precise(-x).erfc()) < two_to(-57), "{x}");
            }
        }
    }

    fn doubled_down(x: f64, halvings: i32) -> f64 {
        (precise(x) >> halvings).to_f64()
    }
}
