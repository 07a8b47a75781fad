//! The functions of two arguments.

use solver_symbolic::graph::Binary::{self, *};

use super::product::{multiply_project, without_lone_zero};
use super::{Regularity, either_sign};
use crate::number::interval::Interval;
use crate::number::interval::trigonometry::principal_tangent;

type Pair = (Interval, Interval);

const NO_PAIR: Pair = (Interval::EMPTY, Interval::EMPTY);

/// Encloses the values of `function` on the part of the box where it is defined.
#[inline]
pub fn binary_value(function: Binary, a: Interval, b: Interval) -> Interval {
    match function {
        Add => a + b,
        Multiply => a * b,
        Divide => a / b,
        Pow => a.pow(b),
        Atan2 => a.atan2(b),
        Min => a.min(b),
        Max => a.max(b),
        Hypot => a.hypot(b),
    }
}

/// Narrows `a` and `b` in `function(a, b) = result`. If one comes out empty, both do.
#[inline]
pub fn binary_project(function: Binary, result: Interval, a: Interval, b: Interval) -> Pair {
    both_or_neither(match function {
        Add => {
            let a = a.intersect(result - b);
            (a, b.intersect(result - a))
        }
        Multiply => {
            let a = multiply_project(result, b, a);
            (a, multiply_project(result, a, b))
        }
        Divide => {
            let a = a.intersect(result * b);
            (a, without_lone_zero(multiply_project(a, result, b)))
        }
        Pow => pow_project(result, a, b),
        Atan2 => atan2_project(result, a, b),
        Min => min_project(result, a, b),
        Max => {
            let (a, b) = min_project(-result, -a, -b);
            (-a, -b)
        }
        Hypot => {
            let length = result.intersect(Interval::NON_NEGATIVE);
            let leg = |other: Interval| (length.square() - other.square()).sqrt();
            let a = either_sign(leg(b), a);
            (a, either_sign(leg(a), b))
        }
    })
}

#[inline]
fn both_or_neither(pair: Pair) -> Pair {
    if pair.0.is_empty() || pair.1.is_empty() { NO_PAIR } else { pair }
}

fn hull(first: Pair, second: Pair) -> Pair {
    let (first, second) = (both_or_neither(first), both_or_neither(second));
    (first.0.hull(second.0), first.1.hull(second.1))
}

/// One operand is the result, and the other is no smaller.
fn min_project(result: Interval, a: Interval, b: Interval) -> Pair {
    let case = |least: Interval, other: Interval| {
        let least = least.intersect(result).intersect(Interval::new(f64::NEG_INFINITY, other.hi));
        (least, other.intersect(Interval::new(least.lo, f64::INFINITY)))
    };
    let (b_least, a_other) = case(b, a);
    hull(case(a, b), (a_other, b_least))
}

/// Either the base and the result are zero, or `exponent * ln(base) = ln(result)`.
fn pow_project(result: Interval, base: Interval, exponent: Interval) -> Pair {
    let at_zero = match result.has_zero() && exponent.hi > 0.0 {
        true => (base.intersect(Interval::ZERO), exponent.intersect(Interval::NON_NEGATIVE)),
        false => NO_PAIR,
    };
    let product = result.ln();
    let logarithm = multiply_project(product, exponent, base.ln());
    let positive = without_lone_zero(base.intersect(logarithm.exp()));
    hull(at_zero, (positive, multiply_project(product, logarithm, exponent)))
}

/// Mirrors each quadrant onto the first, where `y = x * tan(angle)` or the angle is right.
fn atan2_project(result: Interval, y: Interval, x: Interval) -> Pair {
    let mirrored = |value: Interval, mirror: bool| if mirror { -value } else { value };
    let mut kept = NO_PAIR;
    for (below, left) in [(false, false), (false, true), (true, false), (true, true)] {
        let y = mirrored(y, below).intersect(Interval::NON_NEGATIVE);
        let x = mirrored(x, left).intersect(Interval::NON_NEGATIVE);
        // The axis itself belongs to the upper half.
        if y.is_empty() || x.is_empty() || (below && y.is_zero()) {
            continue;
        }
        let angle = mirrored(result, below);
        let angle = if left { Interval::PI - angle } else { angle };
        let slope = principal_tangent(angle.intersect(Interval::NON_NEGATIVE));
        let upright = slope.hi == f64::INFINITY && x.has_zero();
        let y = if upright { y } else { y.intersect(x * slope) };
        let x = multiply_project(y, slope, x);
        let x = if upright { x.hull(Interval::ZERO) } else { x };
        if !(y.is_zero() && (below || x.is_zero())) {
            kept = hull(kept, (mirrored(y, below), mirrored(x, left)));
        }
    }
    kept
}

/// How `function` behaves on the box.
#[inline]
pub fn binary_regularity(function: Binary, a: Interval, b: Interval) -> Regularity {
    let has_origin = a.has_zero() && b.has_zero();
    let (defined, lipschitz) = match function {
        Add | Multiply | Min | Max => (true, true),
        Divide => (!b.has_zero(), true),
        Pow => (a.lo > 0.0 || (a.lo == 0.0 && b.lo > 0.0), a.lo > 0.0),
        // The angle jumps between the negative x axis and the points just below it.
        Atan2 => (!has_origin, !(b.lo < 0.0 && a.lo < 0.0 && a.hi >= 0.0)),
        Hypot => (true, !has_origin),
    };
    Regularity::of(defined && !a.is_empty() && !b.is_empty(), lipschitz)
}

/// The value at two floats, the same on every platform. It is not finite where `function` is
/// undefined. It may only guide: no bound is stated for the error of its power.
#[inline]
pub fn binary_float(function: Binary, a: f64, b: f64) -> f64 {
    match function {
        Add => a + b,
        Multiply => a * b,
        Divide => a / b,
        Pow | Atan2 | Min | Max | Hypot if a.is_nan() || b.is_nan() => f64::NAN,
        Pow if a > 0.0 || (a == 0.0 && b > 0.0) => pxfm::f_pow(a.abs(), b),
        // Adding zero turns -0 into 0, which is on the upper side of the cut.
        Atan2 if a != 0.0 || b != 0.0 => pxfm::f_atan2(a + 0.0, b),
        Pow | Atan2 => f64::NAN,
        Min => a.min(b),
        Max => a.max(b),
        Hypot => pxfm::f_hypot(a, b),
    }
}
