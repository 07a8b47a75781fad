//! Applies a function that is known only at run time, by its arm in `unary` or `binary`.

use solver_symbolic::graph::{Binary, Unary};
use solver_symbolic::{binary_functions, unary_functions};

use super::binary::{self, Pair, both_or_neither};
use super::{Curvature, Regularity, Shape, unary};
use crate::number::interval::Interval;

/// Evaluates `body` with `FACTS` as the facts of `function`, in a `match` with an arm for each
/// function. There the facts are a constant, so a call through them is direct, and can be inlined.
macro_rules! with_facts {
    (unary $function:ident, $facts:ident => $body:expr) => {
        unary_functions!(with_facts { unary $function $facts $body })
    };
    (binary $function:ident, $facts:ident => $body:expr) => {
        binary_functions!(with_facts { binary $function $facts $body })
    };
    (
        { $table:ident $function:ident $facts:ident $body:expr }
        $kind:ident $($(#[$doc:meta])* $variant:ident $name:tt)*
    ) => {
        match $function {
            $($kind::$variant => {
                const $facts: $table::Facts = $table::facts($kind::$variant);
                $body
            })*
        }
    };
}

/// Encloses the values of `function` on the part of `x` where it is defined.
#[inline]
pub fn unary_value(function: Unary, x: Interval) -> Interval {
    with_facts!(unary function, FACTS => (FACTS.value)(x))
}

/// The value at a float, the same on every platform. It is not finite where `function` is undefined.
#[inline]
pub fn unary_float(function: Unary, x: f64) -> f64 {
    with_facts!(unary function, FACTS => (FACTS.float)(x))
}

/// Narrows `x` in `function(x) = result`.
pub fn unary_project(function: Unary, result: Interval, x: Interval) -> Interval {
    with_facts!(unary function, FACTS => (FACTS.project)(result, x))
}

/// How `function` behaves on `x`.
#[inline]
pub fn unary_regularity(function: Unary, x: Interval) -> Regularity {
    if x.is_empty() {
        return Regularity::Partial;
    }
    let (defined, lipschitz) =
        with_facts!(unary function, FACTS => ((FACTS.is_defined)(x), (FACTS.is_lipschitz)(x)));
    Regularity::of(defined, lipschitz)
}

/// Encloses the slope between any two points of `x` at which `function` is defined, and its
/// derivative. It is unbounded across a jump or a pole, and empty only if the value is.
pub fn unary_slope(function: Unary, x: Interval) -> Interval {
    let slope = with_facts!(unary function, FACTS => (FACTS.slope)(x));
    // At a lone point with a vertical tangent, the formulas divide by zero.
    if slope.is_empty() && !unary_value(function, x).is_empty() { Interval::ENTIRE } else { slope }
}

/// Which way `function` bends on `x`.
pub fn unary_curvature(function: Unary, x: Interval) -> Curvature {
    let bend = with_facts!(unary function, FACTS => (FACTS.bend)(x));
    if bend.lo >= 0.0 {
        Curvature::Convex
    } else if bend.hi <= 0.0 {
        Curvature::Concave
    } else {
        Curvature::Mixed
    }
}

#[inline]
pub(crate) fn unary_shape(function: Unary) -> Shape {
    with_facts!(unary function, FACTS => FACTS.shape)
}

/// Encloses the values of `function` on the part of the box where it is defined.
#[inline]
pub fn binary_value(function: Binary, a: Interval, b: Interval) -> Interval {
    with_facts!(binary function, FACTS => (FACTS.value)(a, b))
}

/// The value at two floats, the same on every platform. It is not finite where `function` is
/// undefined. It may only guide: no bound is stated for the error of its power.
#[inline]
pub fn binary_float(function: Binary, a: f64, b: f64) -> f64 {
    with_facts!(binary function, FACTS => (FACTS.float)(a, b))
}

/// Narrows `a` and `b` in `function(a, b) = result`. If one comes out empty, both do.
#[inline]
pub fn binary_project(function: Binary, result: Interval, a: Interval, b: Interval) -> Pair {
    both_or_neither(with_facts!(binary function, FACTS => (FACTS.project)(result, a, b)))
}

/// How `function` behaves on the box.
#[inline]
pub fn binary_regularity(function: Binary, a: Interval, b: Interval) -> Regularity {
    let (defined, lipschitz) = with_facts!(binary function, FACTS => {
        ((FACTS.is_defined)(a, b), (FACTS.is_lipschitz)(a, b))
    });
    Regularity::of(defined && !a.is_empty() && !b.is_empty(), lipschitz)
}

/// Encloses the slope by each operand, on a box where `function` is Lipschitz.
#[inline]
pub fn binary_slopes(function: Binary, a: Interval, b: Interval) -> [Interval; 2] {
    with_facts!(binary function, FACTS => (FACTS.slopes)(a, b))
}
