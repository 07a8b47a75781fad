//! The projections of products and whole powers.

use super::{Regularity, either_sign};
use crate::number::interval::Interval;
use crate::number::interval::power::root;

/// The `x` with `x * below = above`, as two pieces in rising order. If one is enough, the second
/// is empty.
#[inline]
pub fn divide_extended(above: Interval, below: Interval) -> [Interval; 2] {
    if below.has_zero() && above.has_zero() {
        // Any x times zero is zero.
        [Interval::ENTIRE, Interval::EMPTY]
    } else if below.lo < 0.0 && below.hi > 0.0 {
        let by_negative = above / Interval { lo: below.lo, hi: 0.0 };
        let by_positive = above / Interval { lo: 0.0, hi: below.hi };
        if above.lo > 0.0 { [by_negative, by_positive] } else { [by_positive, by_negative] }
    } else {
        [above / below, Interval::EMPTY]
    }
}

/// Narrows `x` in `x * other = result`.
#[inline]
pub fn multiply_project(result: Interval, other: Interval, x: Interval) -> Interval {
    if !other.has_zero() {
        return x.intersect(result / other);
    }
    if result.has_zero() {
        return x;
    }
    let [first, second] = divide_extended(result, other);
    without_lone_zero(x.intersect(first)).hull(without_lone_zero(x.intersect(second)))
}

/// Narrows `x` in `x^exponent = result`.
#[inline]
pub fn power_project(exponent: i64, result: Interval, x: Interval) -> Interval {
    if exponent == 0 {
        return if result.contains(1.0) { x } else { Interval::EMPTY };
    }
    let roots = root(result, exponent.unsigned_abs());
    match (exponent > 0, exponent % 2 == 0) {
        (true, true) => either_sign(roots, x),
        (true, false) => x.intersect(roots),
        // A negative power is the positive power of 1/x.
        (false, true) => without_lone_zero(either_sign(Interval::ONE / roots, x)),
        (false, false) => without_lone_zero(multiply_project(Interval::ONE, roots, x)),
    }
}

/// How a whole power behaves on `x`.
#[inline]
pub fn power_regularity(exponent: i64, x: Interval) -> Regularity {
    Regularity::of(!x.is_empty() && (exponent >= 0 || !x.has_zero()), true)
}

/// For an operand that cannot be zero.
#[inline]
pub(super) fn without_lone_zero(x: Interval) -> Interval {
    if x.is_zero() { Interval::EMPTY } else { x }
}
