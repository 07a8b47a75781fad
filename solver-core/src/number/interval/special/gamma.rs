//! The gamma function, its logarithm and that logarithm's derivatives, on the positive numbers.
//!
//! `ln gamma` comes from a table of Taylor polynomials, two of which are centred on its zeros, or from
//! Stirling's series. `gamma` is its exponential. Both are convex, and turn at the same point.

use super::ball::{Ball, Scaled};
use super::settle;
use super::stirling::{self, LARGE};
use super::taylor::{CELLS_PER_UNIT, REACH, TERMS, Table, Taylor};
use crate::number::interval::Interval;
use crate::number::interval::elementary::rising;
use crate::number::interval::round::two_to;

/// The floats on either side of the point where `gamma` is least.
pub(crate) const TURN: Interval = Interval::new(1.461_632_144_968_362_2, 1.461_632_144_968_362_5);
/// The float below the least value of `gamma`.
const LEAST_GAMMA: f64 = 0.885_603_194_410_888_6;
/// The float below the least value of `ln gamma`.
const LEAST_LN_GAMMA: f64 = -0.121_486_290_535_849_61;
/// About half the second derivative of `ln gamma` at the turn. It only serves for guesses.
const BEND: f64 = 0.483_836;
/// The least positive float.
const SMALLEST: f64 = f64::from_bits(1);
/// From here on, `gamma` is above every float, so one enclosure serves.
const OVERFLOWED: f64 = 172.0;
/// Up to here, `gamma` of a whole number is a float: 22! is the last such factorial.
const LAST_EXACT: f64 = 23.0;
/// Beyond this, `ln gamma` nears overflow, and is worked out with `HALVINGS` halvings.
const HUGE: f64 = two_to(900);
const HALVINGS: i32 = 100;
/// `ln gamma` is finite up to a little beyond this, and Newton's method needs it so.
const HIGHEST_GUESS: f64 = 2.5e305;
/// The table has `ln gamma` and the two derivatives that a Hessian needs.
const TABULATED: usize = 3;
/// The factorial of any higher order overflows.
const HIGHEST_ORDER: u32 = 170;

type Cell = [Taylor; TABULATED];

static CELLS: Table<Cell, { LARGE as usize * CELLS_PER_UNIT + 1 }> = Table::new();

fn cell_about(centre: f64) -> Cell {
    // The coefficient in Lagrange's remainder is a multiple of a sum of `(x + k)^-s`, for `s <= 21`.
    // In the cell `x` is at least 31/32 of the centre, so that sum is under twice its value there.
    const { assert!(TERMS + TABULATED - 1 <= 21 && REACH <= 1.0 / 32.0) };
    let mut coefficients = stirling::coefficients::<{ TERMS + TABULATED }>(centre).to_vec();
    std::array::from_fn(|_| {
        let taylor = Taylor::new(&coefficients, 2.0 * coefficients[TERMS].magnitude(), REACH);
        let derivative = coefficients.iter().enumerate().skip(1);
        coefficients = derivative.map(|(degree, &own)| own * degree as f64).collect();
        taylor
    })
}

/// A derivative of `ln gamma`, at `x + shift` from 1 to `LARGE`.
#[inline]
fn tabulated(derivative: usize, x: f64, shift: usize) -> Ball {
    let (cell, offset) = CELLS.find(x, shift, cell_about);
    cell[derivative].at(offset)
}

/// For `0 < x <= HUGE`.
fn moderate_ln_gamma(x: f64) -> Ball {
    if x < 1.0 {
        tabulated(0, x, 1) - Ball::ln_of(x)
    } else if x < LARGE {
        tabulated(0, x, 0)
    } else {
        stirling::ln_gamma(x, Ball::ln_of(x))
    }
}

/// For `x > 0`. Infinity counts as the last float, where the value has overflowed.
fn ln_gamma(x: f64) -> Scaled {
    if x <= HUGE {
        return moderate_ln_gamma(x).into();
    }
    // The rest of Stirling's series is under 400 in size, and so under 1 after the halvings.
    let x = x.min(f64::MAX);
    let ball = ((Ball::ln_of(x) - 1.0) * (x * two_to(-HALVINGS))).widened(1.0);
    Scaled { ball, doublings: HALVINGS }
}

/// For `x >= 0`. Zero counts as the next float, where the value has overflowed.
fn gamma(x: f64) -> Scaled {
    if (1.0..=LAST_EXACT).contains(&x) && f64::from(x as u32) == x {
        return Ball::from((2..x as u32).map(f64::from).product::<f64>()).into();
    }
    moderate_ln_gamma(x.clamp(SMALLEST, OVERFLOWED)).exp()
}

/// Encloses `ln gamma(x)` for `x >= 0`, or the values beside an end of the domain.
pub(crate) fn ln_gamma_at(x: f64) -> Interval {
    match x {
        0.0 => Interval { hi: f64::INFINITY, ..ln_gamma(SMALLEST).enclosure() },
        1.0 | 2.0 => Interval::ZERO,
        _ => ln_gamma(x).enclosure().intersect(Interval::new(LEAST_LN_GAMMA, f64::INFINITY)),
    }
}

/// The same for `gamma`.
pub(crate) fn gamma_at(x: f64) -> Interval {
    gamma(x).enclosure().intersect(Interval::new(LEAST_GAMMA, f64::INFINITY))
}

/// The closure of the part of `x` that is in the domain.
pub(crate) fn positive_part(x: Interval) -> Interval {
    if x.hi > 0.0 { x.intersect(Interval::NON_NEGATIVE) } else { Interval::EMPTY }
}

/// The image of `x` under a function that falls to `least` within `TURN`, and then rises.
fn valley(x: Interval, at: fn(f64) -> Interval, least: f64) -> Interval {
    let x = positive_part(x);
    if x.hi <= TURN.lo {
        rising(-x, |x| at(-x))
    } else if x.lo >= TURN.hi {
        rising(x, at)
    } else {
        Interval { lo: least, hi: at(x.lo).hi.max(at(x.hi).hi) }
    }
}

impl Interval {
    /// The gamma function, which is defined here only on (0, ∞).
    pub fn gamma(self) -> Self {
        valley(self, gamma_at, LEAST_GAMMA)
    }

    /// The natural logarithm of [`gamma`](Self::gamma), defined on (0, ∞).
    pub fn ln_gamma(self) -> Self {
        valley(self, ln_gamma_at, LEAST_LN_GAMMA)
    }
}

pub(crate) fn gamma_float(x: f64) -> f64 {
    if x > 0.0 { gamma(x).float() } else { f64::NAN }
}

pub(crate) fn ln_gamma_float(x: f64) -> f64 {
    if x > 0.0 { ln_gamma(x).float() } else { f64::NAN }
}

fn factorial(order: u32) -> Ball {
    (2..=order).fold(1.0.into(), |product: Ball, next| product * f64::from(next))
}

/// The derivative of `ln gamma` of order `order + 1`, at a finite `x + shift >= 1`. If there is a
/// shift, `x < 1`. After the first derivative, it is `order!` times a sum of powers.
fn shifted_polygamma(order: u32, x: f64, shift: usize) -> Ball {
    if order as usize + 1 < TABULATED && x < LARGE {
        return tabulated(order as usize + 1, x, shift);
    }
    if order == 0 {
        return stirling::digamma(x, Ball::ln_of(x));
    }
    let size = stirling::hurwitz_zeta(order + 1, Ball::from(x) + shift as f64) * factorial(order);
    if order % 2 == 1 { size } else { -size }
}

/// Encloses that derivative at `x >= 0`, or the values beside an end of the domain. Those of even
/// `order` rise, and the others are negated here so that they rise too.
fn rising_polygamma(order: u32, x: f64) -> Interval {
    let signed = |value: Ball| if order % 2 == 1 { -value } else { value }.enclosure();
    if x < 1.0 {
        // The term of the pole may overflow, which an interval can take.
        let power = Interval::point(x.max(SMALLEST)).powi(-i64::from(order) - 1);
        signed(shifted_polygamma(order, x, 1)) - factorial(order).enclosure() * power
    } else if x < f64::INFINITY {
        signed(shifted_polygamma(order, x, 0))
    } else {
        Interval { hi: x, ..rising_polygamma(order, f64::MAX) }
    }
}

/// Encloses the derivative of `ln gamma` of order `order + 1`. Order 0 is the digamma function.
pub(crate) fn polygamma(order: u32, x: Interval) -> Interval {
    let x = positive_part(x);
    let values = match order {
        _ if x.is_empty() => return x,
        0 => return rising(x, |x| rising_polygamma(0, x)),
        1..=HIGHEST_ORDER => rising(x, |x| rising_polygamma(order, x)),
        _ => Interval::ENTIRE,
    };
    let values = values.intersect(Interval::NON_POSITIVE);
    if order % 2 == 1 { -values } else { values }
}

/// Encloses the derivative of `gamma`, which rises.
pub(crate) fn gamma_slope(x: Interval) -> Interval {
    rising(positive_part(x), |x| gamma_at(x) * rising_polygamma(0, x))
}

/// A side of the turn.
#[derive(Clone, Copy)]
pub(crate) enum Branch {
    Falling,
    Rising,
}

/// A guess at where `gamma` has this finite and positive value.
pub(crate) fn guess_gamma_operand(branch: Branch, value: f64) -> f64 {
    guess_operand(branch, Ball::ln_of(value))
}

/// A guess at where `ln gamma` has this finite value.
pub(crate) fn guess_ln_gamma_operand(branch: Branch, value: f64) -> f64 {
    guess_operand(branch, value.into())
}

/// Newton's method on `ln gamma`, from the root of its parabola at the turn.
fn guess_operand(branch: Branch, level: Ball) -> f64 {
    let distance = (level.head - LEAST_LN_GAMMA).max(0.0).sqrt() / BEND.sqrt();
    let excess = |x: f64| (ln_gamma(x).unscaled() - level).head;
    match branch {
        Branch::Rising => settle(TURN.hi + distance, |x| {
            (x - excess(x) / shifted_polygamma(0, x, 0).head).clamp(TURN.hi, HIGHEST_GUESS)
        }),
        // Towards zero it is nearly linear in `ln x`, so the steps are taken in that.
        Branch::Falling => {
            let moved = |x: f64, by: f64| (x * pxfm::f_exp(by)).clamp(SMALLEST, TURN.lo);
            settle(moved(TURN.lo, -distance / TURN.lo), |x| {
                moved(x, -excess(x) / (x * tabulated(1, x, 1).head - 1.0))
            })
        }
    }
}

#[cfg(all(test, feature = "inari"))]
mod tests {
    use super::super::ball::tests::{precise, share_of};
    use super::*;

    #[test]
    fn the_turn_and_the_least_values_are_tightest() {
        assert_eq!(TURN.lo.next_up(), TURN.hi);
        assert!(precise(TURN.lo).digamma() < 0 && precise(TURN.hi).digamma() > 0);
        // So near the turn, a value is within 1e-30 of the least.
        let value = precise(TURN.lo).gamma();
        for (least, value) in [(LEAST_LN_GAMMA, value.clone().ln()), (LEAST_GAMMA, value)] {
            assert!(value < least.next_up() && value - 1e-30 > least);
        }
    }

    /// The points include both edges of every cell, where the remainder is largest.
    #[test]
    fn balls_hold_the_values_and_are_narrow() {
        let grid =
            (1..).map(|index| f64::from(index) * REACH / 2.0).take_while(|&x| x < OVERFLOWED);
        let scales = (-1074..1024_i32).map(|doublings| (precise(1.3) << doublings).to_f64());
        let near_zeros = (1..52).flat_map(|bits| {
            [1.0, 2.0].map(|zero| [zero - two_to(-bits), zero + two_to(-bits)]).concat()
        });
        for x in grid.flat_map(|x| [x.next_down(), x]).chain(scales).chain(near_zeros) {
            if x != 1.0 && x != 2.0 {
                assert!(share_of(ln_gamma(x), precise(x).ln_gamma()) < two_to(-57), "{x}");
            }
            if x < OVERFLOWED {
                assert!(share_of(gamma(x), precise(x).gamma()) < two_to(-55), "{x}");
            }
            if x >= 1.0 {
                share_of(shifted_polygamma(0, x, 0), precise(x).digamma());
            }
        }
    }
}
