//! The projections of the functions whose inverse has no closed form, and the polygamma function.
//!
//! An inverse is guessed, and the guess is checked by enclosing the function there.

use super::binary::Pair;
use crate::number::interval::Interval;
use crate::number::interval::special::erf::{guess_erf_operand, guess_erfc_operand};
use crate::number::interval::special::gamma::{
    Branch, TURN, gamma_at, guess_gamma_operand, guess_ln_gamma_operand, ln_gamma_at, polygamma,
    positive_part,
};

/// A guess that fails its check moves back by one float, and then by this many times more each time.
const RETREAT: f64 = 4.0;
/// By then it has moved by many times its own size, and is of no use.
const MOST_RETREATS: usize = 32;

pub(super) fn erf_project(result: Interval, x: Interval) -> Interval {
    // The range leaves out its ends, which an enclosure may reach.
    if result.lo >= 1.0 || result.hi <= -1.0 {
        return Interval::EMPTY;
    }
    rising_project(result, x, |x| finite(x).erf(), guess_erf_operand)
}

pub(super) fn erfc_project(result: Interval, x: Interval) -> Interval {
    if result.lo >= 2.0 || result.hi <= 0.0 {
        return Interval::EMPTY;
    }
    falling_project(result, x, |x| finite(x).erfc(), guess_erfc_operand)
}

/// An infinity becomes the last float. The enclosures of `erf` and `erfc` there hold all beyond it.
fn finite(x: f64) -> Interval {
    Interval::point(x.clamp(f64::MIN, f64::MAX))
}

pub(super) fn gamma_project(result: Interval, x: Interval) -> Interval {
    valley_project(result, x, gamma_at, guess_gamma_operand)
}

pub(super) fn ln_gamma_project(result: Interval, x: Interval) -> Interval {
    valley_project(result, x, ln_gamma_at, guess_ln_gamma_operand)
}

/// For a function that falls up to `TURN`, and rises after it.
fn valley_project(
    result: Interval,
    x: Interval,
    at: fn(f64) -> Interval,
    guess: fn(Branch, f64) -> f64,
) -> Interval {
    let x = positive_part(x);
    let (before, after) = (Interval::new(0.0, TURN.lo), Interval::new(TURN.hi, f64::INFINITY));
    let falling = falling_project(result, x.intersect(before), at, |z| guess(Branch::Falling, z));
    let rising = rising_project(result, x.intersect(after), at, |z| guess(Branch::Rising, z));
    // Both functions are least within `TURN`, and pass no float there.
    let turns = TURN.is_subset(x) && !result.is_disjoint(at(TURN.lo).hull(at(TURN.hi)));
    positive_part(falling).hull(rising).hull(if turns { TURN } else { Interval::EMPTY })
}

fn falling_project(
    result: Interval,
    x: Interval,
    at: impl Fn(f64) -> Interval,
    guess: impl Fn(f64) -> f64,
) -> Interval {
    rising_project(-result, x, |x| -at(x), |value| guess(-value))
}

/// For a function that rises strictly on `x`. `at` encloses it at a point, or beside an open end.
/// `guess` is asked only for values strictly between the bounds that `at` gives for the two ends.
fn rising_project(
    result: Interval,
    x: Interval,
    at: impl Fn(f64) -> Interval,
    guess: impl Fn(f64) -> f64,
) -> Interval {
    if x.is_empty() || result.is_empty() {
        return Interval::EMPTY;
    }
    let (first, last) = (at(x.lo), at(x.hi));
    if result.hi < first.lo || last.hi < result.lo {
        return Interval::EMPTY;
    }
    let start = |value: f64| match value {
        _ if value <= first.lo => x.lo,
        _ if value >= last.hi => x.hi,
        _ => guess(value).max(x.lo).min(x.hi),
    };
    // Before a point whose value is at most `result.lo`, every value is less.
    let lo = match first.hi < result.lo {
        true => retreat(start(result.lo), x.lo, |x| at(x).hi <= result.lo),
        false => x.lo,
    };
    let hi = match result.hi < last.lo {
        true => -retreat(-start(result.hi), -x.hi, |x| at(-x).lo >= result.hi),
        false => x.hi,
    };
    Interval::new(lo, hi)
}

/// A point from `guess` down to `end` that passes the check, or else `end`.
fn retreat(guess: f64, end: f64, passes: impl Fn(f64) -> bool) -> f64 {
    let (mut point, mut step) = (guess, guess - guess.next_down());
    for _ in 0..MOST_RETREATS {
        if !(point.is_finite() && point > end) {
            break;
        }
        if passes(point) {
            return point;
        }
        (point, step) = (guess - step, step * RETREAT);
    }
    end
}

/// The order of a polygamma function, if it is one whole number that is not negative.
pub(super) fn as_order(order: Interval) -> Option<u32> {
    let whole = order.lo as u32;
    (order == Interval::point(whole.into())).then_some(whole)
}

/// Differentiation gives only constant orders, so nothing is said of others.
pub(super) fn polygamma_value(order: Interval, x: Interval) -> Interval {
    match as_order(order) {
        Some(order) => polygamma(order, x),
        None if order.is_empty() || x.is_empty() => Interval::EMPTY,
        None => Interval::ENTIRE,
    }
}

pub(super) fn polygamma_float(order: f64, x: f64) -> f64 {
    let value = polygamma_value(order.into(), x.into());
    if value.is_bounded() { value.midpoint() } else { f64::NAN }
}

/// No constraint holds this function, so it narrows only to its domain.
pub(super) fn polygamma_project(_: Interval, order: Interval, x: Interval) -> Pair {
    (order, positive_part(x))
}
