//! What the engine knows of each function of one argument. Each has one arm in `facts`.

use solver_symbolic::graph::Unary;

use super::periodic::Periodic;
use super::product::without_lone_zero;
use super::special::{erf_project, erfc_project, gamma_project, ln_gamma_project};
use super::{Shape, either_sign};
use crate::number::interval::Interval;
use crate::number::interval::special::erf::{erf_float, erf_slope, erfc_float};
use crate::number::interval::special::gamma::{
    TURN, gamma_float, gamma_slope, ln_gamma_float, polygamma,
};
use crate::number::interval::trigonometry::{has_tangent_pole, principal_tangent};

const ONE: Interval = Interval::ONE;

pub(super) struct Facts {
    /// Encloses the values on the part of `x` where it is defined.
    pub(super) value: fn(Interval) -> Interval,
    /// The value at a float, the same on every platform. It is not finite where there is none.
    pub(super) float: fn(f64) -> f64,
    /// Narrows `x` in `f(x) = z`, from `z` and `x`: by the inverse function, on the part of `z`
    /// that is in the range.
    pub(super) project: fn(Interval, Interval) -> Interval,
    /// Whether it is surely defined on all of `x`, which is not empty.
    pub(super) is_defined: fn(Interval) -> bool,
    /// Whether it is surely Lipschitz on `x`, given that it is defined there.
    pub(super) is_lipschitz: fn(Interval) -> bool,
    /// Encloses its derivative, and its slope between any two points of `x` where it is defined.
    pub(super) slope: fn(Interval) -> Interval,
    /// Something with the sign of the second derivative on `x`. The whole line is always safe.
    pub(super) bend: fn(Interval) -> Interval,
    pub(super) shape: Shape,
}

#[rustfmt::skip]
pub(super) const fn facts(function: Unary) -> Facts {
    match function {
        Unary::Sqrt => Facts {
            value: Interval::sqrt, float: f64::sqrt, shape: Shape::Monotone,
            project: |z, x| x.intersect(not_negative(z).square()),
            is_defined: |x| x.lo >= 0.0, is_lipschitz: |x| x.lo > 0.0,
            slope: |x| 0.5 / x.sqrt(), bend: |_| -ONE,
        },
        Unary::Cbrt => Facts {
            value: Interval::cbrt, float: pxfm::f_cbrt, shape: Shape::Monotone,
            project: |z, x| x.intersect(z.powi(3)),
            is_defined: always, is_lipschitz: |x| !x.has_zero(),
            slope: |x| ONE / (3.0 * x.cbrt().square()), bend: |x| -x,
        },
        Unary::Exp => Facts {
            value: Interval::exp, float: pxfm::f_exp, shape: Shape::Monotone,
            project: |z, x| x.intersect(z.ln()),
            is_defined: always, is_lipschitz: always,
            slope: Interval::exp, bend: |_| ONE,
        },
        Unary::Ln => Facts {
            value: Interval::ln, float: pxfm::f_log, shape: Shape::Monotone,
            project: |z, x| without_lone_zero(x.intersect(z.exp())),
            is_defined: |x| x.lo > 0.0, is_lipschitz: always,
            slope: |x| ONE / not_negative(x), bend: |_| -ONE,
        },
        Unary::Log2 => Facts {
            value: Interval::log2, float: pxfm::f_log2, shape: Shape::Monotone,
            project: |z, x| without_lone_zero(x.intersect(Interval::point(2.0).pow(z))),
            is_defined: |x| x.lo > 0.0, is_lipschitz: always,
            slope: |x| ONE / (not_negative(x) * Interval::point(2.0).ln()), bend: |_| -ONE,
        },
        Unary::Log10 => Facts {
            value: Interval::log10, float: pxfm::f_log10, shape: Shape::Monotone,
            project: |z, x| without_lone_zero(x.intersect(Interval::point(10.0).pow(z))),
            is_defined: |x| x.lo > 0.0, is_lipschitz: always,
            slope: |x| ONE / (not_negative(x) * Interval::point(10.0).ln()), bend: |_| -ONE,
        },
        Unary::Sin => Facts {
            value: Interval::sin, float: pxfm::f_sin, shape: Shape::Periodic(Periodic::Sin),
            project: |z, x| Periodic::Sin.project(z, x),
            is_defined: always, is_lipschitz: always,
            slope: Interval::cos, bend: |x| -x.sin(),
        },
        Unary::Cos => Facts {
            value: Interval::cos, float: pxfm::f_cos, shape: Shape::Periodic(Periodic::Cos),
            project: |z, x| Periodic::Cos.project(z, x),
            is_defined: always, is_lipschitz: always,
            slope: |x| -x.sin(), bend: |x| -x.cos(),
        },
        Unary::Tan => Facts {
            value: Interval::tan, float: pxfm::f_tan, shape: Shape::Periodic(Periodic::Tan),
            project: |z, x| Periodic::Tan.project(z, x),
            is_defined: |x| !has_tangent_pole(x), is_lipschitz: always,
            slope: tangent_slope, bend: Interval::tan,
        },
        Unary::Asin => Facts {
            value: Interval::asin, float: pxfm::f_asin, shape: Shape::Monotone,
            project: |z, x| x.intersect(z.intersect(Interval::HALF_PI.hull(-Interval::HALF_PI)).sin()),
            is_defined: |x| x.magnitude() <= 1.0, is_lipschitz: |x| x.magnitude() < 1.0,
            slope: |x| ONE / (ONE - x.square()).sqrt(), bend: |x| x,
        },
        Unary::Acos => Facts {
            value: Interval::acos, float: pxfm::f_acos, shape: Shape::Monotone,
            project: |z, x| x.intersect(z.intersect(Interval::PI.hull(Interval::ZERO)).cos()),
            is_defined: |x| x.magnitude() <= 1.0, is_lipschitz: |x| x.magnitude() < 1.0,
            slope: |x| -ONE / (ONE - x.square()).sqrt(), bend: |x| -x,
        },
        Unary::Atan => Facts {
            value: Interval::atan, float: pxfm::f_atan, shape: Shape::Monotone,
            project: |z, x| x.intersect(principal_tangent(z)),
            is_defined: always, is_lipschitz: always,
            slope: |x| ONE / (ONE + x.square()), bend: |x| -x,
        },
        Unary::Sinh => Facts {
            value: Interval::sinh, float: pxfm::f_sinh, shape: Shape::Monotone,
            project: |z, x| x.intersect(z.asinh()),
            is_defined: always, is_lipschitz: always,
            slope: Interval::cosh, bend: |x| x,
        },
        Unary::Cosh => Facts {
            value: Interval::cosh, float: pxfm::f_cosh, shape: Shape::TurnsAtZero,
            project: |z, x| either_sign(z.acosh(), x),
            is_defined: always, is_lipschitz: always,
            slope: Interval::sinh, bend: |_| ONE,
        },
        Unary::Tanh => Facts {
            value: Interval::tanh, float: pxfm::f_tanh, shape: Shape::Monotone,
            project: |z, x| x.intersect(z.atanh()),
            is_defined: always, is_lipschitz: always,
            slope: |x| ONE / x.cosh().square(), bend: |x| -x,
        },
        Unary::Asinh => Facts {
            value: Interval::asinh, float: pxfm::f_asinh, shape: Shape::Monotone,
            project: |z, x| x.intersect(z.sinh()),
            is_defined: always, is_lipschitz: always,
            slope: |x| ONE / x.hypot(ONE), bend: |x| -x,
        },
        Unary::Acosh => Facts {
            value: Interval::acosh, float: pxfm::f_acosh, shape: Shape::Monotone,
            project: |z, x| x.intersect(not_negative(z).cosh()),
            is_defined: |x| x.lo >= 1.0, is_lipschitz: |x| x.lo > 1.0,
            slope: |x| ONE / (not_negative(x).square() - ONE).sqrt(), bend: |_| -ONE,
        },
        Unary::Atanh => Facts {
            value: Interval::atanh, float: pxfm::f_atanh, shape: Shape::Monotone,
            project: atanh_project,
            is_defined: |x| x.magnitude() < 1.0, is_lipschitz: always,
            slope: |x| ONE / not_negative(ONE - x.square()), bend: |x| x,
        },
        Unary::Abs => Facts {
            value: Interval::abs, float: f64::abs, shape: Shape::TurnsAtZero,
            project: |z, x| either_sign(not_negative(z), x),
            is_defined: always, is_lipschitz: always,
            slope: Interval::sign, bend: |_| ONE,
        },
        Unary::Sign => Facts {
            value: Interval::sign, float: |x| if x == 0.0 { 0.0 } else { x.signum() },
            shape: Shape::JumpsAtZero, project: sign_project,
            is_defined: always, is_lipschitz: |x| x.sign().is_point(),
            slope: |x| step_slope(x.sign()), bend: |x| step_bend(x.sign()),
        },
        Unary::Floor => Facts {
            value: Interval::floor, float: f64::floor, shape: Shape::Steps,
            project: floor_project,
            is_defined: always, is_lipschitz: |x| x.floor().is_point(),
            slope: |x| step_slope(x.floor()), bend: |x| step_bend(x.floor()),
        },
        Unary::Ceil => Facts {
            value: Interval::ceil, float: f64::ceil, shape: Shape::Steps,
            project: |z, x| -floor_project(-z, -x),
            is_defined: always, is_lipschitz: |x| x.ceil().is_point(),
            slope: |x| step_slope(x.ceil()), bend: |x| step_bend(x.ceil()),
        },
        Unary::Erf => Facts {
            value: Interval::erf, float: erf_float, shape: Shape::Monotone,
            project: erf_project,
            is_defined: always, is_lipschitz: always,
            slope: erf_slope, bend: |x| -x,
        },
        Unary::Erfc => Facts {
            value: Interval::erfc, float: erfc_float, shape: Shape::Monotone,
            project: erfc_project,
            is_defined: always, is_lipschitz: always,
            slope: |x| -erf_slope(x), bend: |x| x,
        },
        Unary::Gamma => Facts {
            value: Interval::gamma, float: gamma_float, shape: Shape::TurnsAfter(TURN.lo),
            project: gamma_project,
            is_defined: |x| x.lo > 0.0, is_lipschitz: always,
            slope: gamma_slope, bend: |_| ONE,
        },
        Unary::LnGamma => Facts {
            value: Interval::ln_gamma, float: ln_gamma_float, shape: Shape::TurnsAfter(TURN.lo),
            project: ln_gamma_project,
            is_defined: |x| x.lo > 0.0, is_lipschitz: always,
            slope: |x| polygamma(0, x), bend: |_| ONE,
        },
    }
}

#[inline]
fn always(_: Interval) -> bool {
    true
}

#[inline]
fn not_negative(x: Interval) -> Interval {
    x.intersect(Interval::NON_NEGATIVE)
}

fn tangent_slope(x: Interval) -> Interval {
    if !x.is_empty() && has_tangent_pole(x) { Interval::ENTIRE } else { ONE + x.tan().square() }
}

/// The domain leaves out -1 and 1, which `tanh` may round to.
fn atanh_project(result: Interval, x: Interval) -> Interval {
    let x = x.intersect(result.tanh());
    if x.mignitude() < 1.0 { x } else { Interval::EMPTY }
}

fn sign_project(result: Interval, x: Interval) -> Interval {
    let part = |sign: f64, part| if result.contains(sign) { part } else { Interval::EMPTY };
    part(-1.0, without_lone_zero(x.intersect(Interval::NON_POSITIVE)))
        .hull(part(0.0, x.intersect(Interval::ZERO)))
        .hull(part(1.0, without_lone_zero(not_negative(x))))
}

/// The floor is `n` from `n` up to `n + 1`, and only steps that `x` reaches count.
fn floor_project(result: Interval, x: Interval) -> Interval {
    x.intersect(result.whole_part().intersect(x.floor()) + Interval::new(0.0, 1.0))
}

/// The slopes of rising steps, from their values: flat on one step, and of any size across a jump.
fn step_slope(values: Interval) -> Interval {
    match values {
        _ if values.is_empty() => values,
        _ if values.is_point() => Interval::ZERO,
        _ => Interval::NON_NEGATIVE,
    }
}

/// Steps are straight on one step, and bend both ways across a jump.
fn step_bend(values: Interval) -> Interval {
    if values.is_point() { Interval::ZERO } else { Interval::ENTIRE }
}
