//! The functions of one argument.

use solver_symbolic::graph::Unary::{self, *};

use super::product::without_lone_zero;
use super::{Curvature, Regularity, either_sign, periodic};
use crate::number::interval::Interval;
use crate::number::interval::trigonometry::{has_tangent_pole, principal_tangent};

/// Encloses the values of `function` on the part of `x` where it is defined.
#[inline]
pub fn unary_value(function: Unary, x: Interval) -> Interval {
    match function {
        Sqrt => x.sqrt(),
        Cbrt => x.cbrt(),
        Exp => x.exp(),
        Ln => x.ln(),
        Log2 => x.log2(),
        Log10 => x.log10(),
        Sin => x.sin(),
        Cos => x.cos(),
        Tan => x.tan(),
        Asin => x.asin(),
        Acos => x.acos(),
        Atan => x.atan(),
        Sinh => x.sinh(),
        Cosh => x.cosh(),
        Tanh => x.tanh(),
        Asinh => x.asinh(),
        Acosh => x.acosh(),
        Atanh => x.atanh(),
        Abs => x.abs(),
        Sign => x.sign(),
        Floor => x.floor(),
        Ceil => x.ceil(),
    }
}

/// Narrows `x` in `function(x) = result`.
pub fn unary_project(function: Unary, result: Interval, x: Interval) -> Interval {
    let not_negative = result.intersect(Interval::NON_NEGATIVE);
    // Each arm applies the inverse function to the part of the result that is in the range.
    match function {
        Sqrt => x.intersect(not_negative.square()),
        Cbrt => x.intersect(result.powi(3)),
        Exp => x.intersect(result.ln()),
        Ln => without_lone_zero(x.intersect(result.exp())),
        Log2 => without_lone_zero(x.intersect(Interval::point(2.0).pow(result))),
        Log10 => without_lone_zero(x.intersect(Interval::point(10.0).pow(result))),
        Sin | Cos | Tan => periodic::project(function, result, x),
        Asin => x.intersect(result.intersect(Interval::HALF_PI.hull(-Interval::HALF_PI)).sin()),
        Acos => x.intersect(result.intersect(Interval::PI.hull(Interval::ZERO)).cos()),
        Atan => x.intersect(principal_tangent(result)),
        Sinh => x.intersect(result.asinh()),
        Cosh => either_sign(result.acosh(), x),
        Tanh => x.intersect(result.atanh()),
        Asinh => x.intersect(result.sinh()),
        Acosh => x.intersect(not_negative.cosh()),
        Atanh => {
            let x = x.intersect(result.tanh());
            if x.mignitude() < 1.0 { x } else { Interval::EMPTY }
        }
        Abs => either_sign(not_negative, x),
        Sign => {
            let part = |sign: f64, part| if result.contains(sign) { part } else { Interval::EMPTY };
            part(-1.0, without_lone_zero(x.intersect(Interval::NON_POSITIVE)))
                .hull(part(0.0, x.intersect(Interval::ZERO)))
                .hull(part(1.0, without_lone_zero(x.intersect(Interval::NON_NEGATIVE))))
        }
        Floor => floor_project(result, x),
        Ceil => -floor_project(-result, -x),
    }
}

/// The floor is `n` from `n` up to `n + 1`, and only steps that `x` reaches count.
fn floor_project(result: Interval, x: Interval) -> Interval {
    x.intersect(result.whole_part().intersect(x.floor()) + Interval::new(0.0, 1.0))
}

/// How `function` behaves on `x`.
#[inline]
pub fn unary_regularity(function: Unary, x: Interval) -> Regularity {
    if x.is_empty() {
        return Regularity::Partial;
    }
    let (defined, lipschitz) = match function {
        Exp | Sin | Cos | Atan | Sinh | Cosh | Tanh | Asinh | Abs => (true, true),
        Sqrt => (x.lo >= 0.0, x.lo > 0.0),
        Cbrt => (true, !x.has_zero()),
        Ln | Log2 | Log10 => (x.lo > 0.0, true),
        Tan => (!has_tangent_pole(x), true),
        Asin | Acos => (x.magnitude() <= 1.0, x.magnitude() < 1.0),
        Acosh => (x.lo >= 1.0, x.lo > 1.0),
        Atanh => (x.magnitude() < 1.0, true),
        Sign | Floor | Ceil => (true, unary_value(function, x).is_point()),
    };
    Regularity::of(defined, lipschitz)
}

/// The value at a float, the same on every platform. It is not finite where `function` is undefined.
#[inline]
pub fn unary_float(function: Unary, x: f64) -> f64 {
    match function {
        Sqrt => x.sqrt(),
        Cbrt => pxfm::f_cbrt(x),
        Exp => pxfm::f_exp(x),
        Ln => pxfm::f_log(x),
        Log2 => pxfm::f_log2(x),
        Log10 => pxfm::f_log10(x),
        Sin => pxfm::f_sin(x),
        Cos => pxfm::f_cos(x),
        Tan => pxfm::f_tan(x),
        Asin => pxfm::f_asin(x),
        Acos => pxfm::f_acos(x),
        Atan => pxfm::f_atan(x),
        Sinh => pxfm::f_sinh(x),
        Cosh => pxfm::f_cosh(x),
        Tanh => pxfm::f_tanh(x),
        Asinh => pxfm::f_asinh(x),
        Acosh => pxfm::f_acosh(x),
        Atanh => pxfm::f_atanh(x),
        Abs => x.abs(),
        Sign if x == 0.0 => 0.0,
        Sign => x.signum(),
        Floor => x.floor(),
        Ceil => x.ceil(),
    }
}

/// Encloses the slope between any two points of `x` at which `function` is defined, and its
/// derivative. It is unbounded across a jump or a pole, and empty only if the value is.
pub fn unary_slope(function: Unary, x: Interval) -> Interval {
    let one = Interval::ONE;
    let positive = x.intersect(Interval::NON_NEGATIVE);
    let slope = match function {
        Sqrt => 0.5 / x.sqrt(),
        Cbrt => one / (3.0 * x.cbrt().square()),
        Exp => x.exp(),
        Ln => one / positive,
        Log2 => one / (positive * Interval::point(2.0).ln()),
        Log10 => one / (positive * Interval::point(10.0).ln()),
        Sin => x.cos(),
        Cos => -x.sin(),
        Tan if !x.is_empty() && has_tangent_pole(x) => Interval::ENTIRE,
        Tan => one + x.tan().square(),
        Asin => one / (one - x.square()).sqrt(),
        Acos => -one / (one - x.square()).sqrt(),
        Atan => one / (one + x.square()),
        Sinh => x.cosh(),
        Cosh => x.sinh(),
        Tanh => one / x.cosh().square(),
        Asinh => one / x.hypot(one),
        Acosh => one / (positive.square() - one).sqrt(),
        Atanh => one / (one - x.square()).intersect(Interval::NON_NEGATIVE),
        Abs => x.sign(),
        Sign | Floor | Ceil => match unary_value(function, x) {
            value if value.is_empty() => value,
            value if value.is_point() => Interval::ZERO,
            _ => Interval::NON_NEGATIVE,
        },
    };
    // At a lone point with a vertical tangent, the formulas above divide by zero.
    if slope.is_empty() && !unary_value(function, x).is_empty() { Interval::ENTIRE } else { slope }
}

/// Which way `function` bends on `x`.
pub fn unary_curvature(function: Unary, x: Interval) -> Curvature {
    // Something with the sign of the second derivative.
    let bend = match function {
        Exp | Cosh | Abs => Interval::ONE,
        Sqrt | Ln | Log2 | Log10 | Acosh => -Interval::ONE,
        Asin | Sinh | Atanh => x,
        Cbrt | Acos | Atan | Tanh | Asinh => -x,
        Sin => -x.sin(),
        Cos => -x.cos(),
        Tan => x.tan(),
        Sign | Floor | Ceil if unary_value(function, x).is_point() => Interval::ZERO,
        Sign | Floor | Ceil => Interval::ENTIRE,
    };
    if bend.lo >= 0.0 {
        Curvature::Convex
    } else if bend.hi <= 0.0 {
        Curvature::Concave
    } else {
        Curvature::Mixed
    }
}
