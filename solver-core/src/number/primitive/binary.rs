//! What the engine knows of each function of two arguments. Each has one arm in `facts`.

use solver_symbolic::graph::Binary;

use super::either_sign;
use super::product::{multiply_project, without_lone_zero};
use super::special::{as_order, polygamma_float, polygamma_project, polygamma_value};
use crate::number::interval::Interval;
use crate::number::interval::trigonometry::principal_tangent;

pub(super) type Pair = (Interval, Interval);

const NO_PAIR: Pair = (Interval::EMPTY, Interval::EMPTY);

pub(super) struct Facts {
    /// Encloses the values on the part of the box where it is defined.
    pub(super) value: fn(Interval, Interval) -> Interval,
    /// The value at two floats, the same on every platform. It is not finite where there is none.
    pub(super) float: fn(f64, f64) -> f64,
    /// Narrows `a` and `b` in `f(a, b) = z`, from `z`, `a` and `b`.
    pub(super) project: fn(Interval, Interval, Interval) -> Pair,
    /// Whether it is surely defined on the whole box, if that is not empty.
    pub(super) is_defined: fn(Interval, Interval) -> bool,
    /// Whether it is surely Lipschitz on the box, given that it is defined there.
    pub(super) is_lipschitz: fn(Interval, Interval) -> bool,
    /// Encloses its slope by each operand, on a box where it is Lipschitz.
    pub(super) slopes: fn(Interval, Interval) -> [Interval; 2],
}

#[rustfmt::skip]
pub(super) const fn facts(function: Binary) -> Facts {
    match function {
        Binary::Add => Facts {
            value: |a, b| a + b, float: |a, b| a + b,
            project: |z, a, b| {
                let a = a.intersect(z - b);
                (a, b.intersect(z - a))
            },
            is_defined: always, is_lipschitz: always,
            slopes: |_, _| [Interval::ONE; 2],
        },
        Binary::Multiply => Facts {
            value: |a, b| a * b, float: |a, b| a * b,
            project: |z, a, b| {
                let a = multiply_project(z, b, a);
                (a, multiply_project(z, a, b))
            },
            is_defined: always, is_lipschitz: always,
            slopes: |a, b| [b, a],
        },
        Binary::Divide => Facts {
            value: |a, b| a / b, float: |a, b| a / b,
            project: |z, a, b| {
                let a = a.intersect(z * b);
                (a, without_lone_zero(multiply_project(a, z, b)))
            },
            is_defined: |_, b| !b.has_zero(), is_lipschitz: always,
            slopes: |a, b| [1.0 / b, -a / b.square()],
        },
        Binary::Pow => Facts {
            value: Interval::pow, float: pow_float, project: pow_project,
            is_defined: |a, b| a.lo > 0.0 || (a.lo == 0.0 && b.lo > 0.0),
            is_lipschitz: |a, _| a.lo > 0.0,
            slopes: |a, b| [b * a.pow(b - 1.0), a.pow(b) * a.ln()],
        },
        Binary::Atan2 => Facts {
            value: Interval::atan2, float: atan2_float, project: atan2_project,
            is_defined: avoids_origin,
            // The angle jumps between the negative x axis and the points just below it.
            is_lipschitz: |y, x| !(x.lo < 0.0 && y.lo < 0.0 && y.hi >= 0.0),
            slopes: |y, x| [x, -y].map(|above| above / (y.square() + x.square())),
        },
        Binary::Min => Facts {
            value: Interval::min, float: |a, b| of_numbers(f64::min, a, b),
            project: min_project,
            is_defined: always, is_lipschitz: always,
            slopes: |_, _| [Interval::new(0.0, 1.0); 2],
        },
        Binary::Max => Facts {
            value: Interval::max, float: |a, b| of_numbers(f64::max, a, b),
            project: |z, a, b| {
                let (a, b) = min_project(-z, -a, -b);
                (-a, -b)
            },
            is_defined: always, is_lipschitz: always,
            slopes: |_, _| [Interval::new(0.0, 1.0); 2],
        },
        Binary::Hypot => Facts {
            value: Interval::hypot, float: |a, b| of_numbers(pxfm::f_hypot, a, b),
            project: hypot_project,
            is_defined: always, is_lipschitz: avoids_origin,
            slopes: |a, b| [a / a.hypot(b), b / a.hypot(b)],
        },
        Binary::Polygamma => Facts {
            value: polygamma_value, float: polygamma_float, project: polygamma_project,
            is_defined: |order, x| as_order(order).is_some() && x.lo > 0.0, is_lipschitz: always,
            slopes: |order, x| [Interval::ZERO, polygamma_value(order + 1.0, x)],
        },
    }
}

#[inline]
fn always(_: Interval, _: Interval) -> bool {
    true
}

#[inline]
fn avoids_origin(a: Interval, b: Interval) -> bool {
    !(a.has_zero() && b.has_zero())
}

/// NaN if an operand is, which `function` might pass over.
#[inline]
fn of_numbers(function: impl Fn(f64, f64) -> f64, a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { function(a, b) }
}

#[inline]
fn pow_float(base: f64, exponent: f64) -> f64 {
    let is_defined = base > 0.0 || (base == 0.0 && exponent > 0.0);
    if is_defined { of_numbers(pxfm::f_pow, base.abs(), exponent) } else { f64::NAN }
}

/// Adding zero turns -0 into 0, which is on the upper side of the cut.
#[inline]
fn atan2_float(y: f64, x: f64) -> f64 {
    if y != 0.0 || x != 0.0 { of_numbers(pxfm::f_atan2, y + 0.0, x) } else { f64::NAN }
}

/// Each leg is as long as the other leaves room for.
fn hypot_project(result: Interval, a: Interval, b: Interval) -> Pair {
    let length = result.intersect(Interval::NON_NEGATIVE);
    let leg = |other: Interval| (length.square() - other.square()).sqrt();
    let a = either_sign(leg(b), a);
    (a, either_sign(leg(a), b))
}

#[inline]
pub(super) fn both_or_neither(pair: Pair) -> Pair {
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
