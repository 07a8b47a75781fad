//! What the verifier knows of each function. Each has one arm here, and none of it is the engine's.

use std::cmp::Ordering;

use inari::{DecInterval, Decoration, Interval};
use rug::float::Round;
use rug::ops::PowAssignRound;
use rug::{Float, Rational};
use solver_symbolic::graph::{Binary, Unary};

use crate::operation::{ONE, UNIT, ZERO, bare, point};
use crate::special::{self, digamma, erf_slope, gamma_slope, if_positive, monotone};
use Precise::{Exact, Rounded};

/// How to work out one value far more precisely than a float can hold it.
pub enum Precise<E, R> {
    /// In fractions.
    Exact(E),
    /// By MPFR, in the place of the first operand. It tells which way it rounded.
    Rounded(R),
}

type UnaryPrecise = Precise<fn(Rational) -> Rational, fn(&mut Float, Round) -> Ordering>;
type BinaryPrecise = Precise<
    fn(&Rational, &Rational) -> Option<Rational>,
    fn(&mut Float, &Float, Round) -> Ordering,
>;

pub struct UnaryFacts {
    /// Its decoration says whether the function is defined and continuous on the operand.
    pub range: fn(DecInterval) -> DecInterval,
    /// Holds the slope between any two points of an interval on which it is continuous.
    pub slope: fn(Interval) -> Interval,
    pub precise: UnaryPrecise,
}

/// As [`UnaryFacts`], with a slope by each operand.
pub struct BinaryFacts {
    pub range: fn(DecInterval, DecInterval) -> DecInterval,
    pub slopes: fn(Interval, Interval) -> [Interval; 2],
    pub precise: BinaryPrecise,
}

pub fn unary(function: Unary) -> UnaryFacts {
    use DecInterval as D;
    let facts = |range, precise, slope| UnaryFacts { range, slope, precise };
    match function {
        Unary::Sqrt => {
            facts(D::sqrt, Rounded(Float::sqrt_round), |x| (point(2.0) * x.sqrt()).recip())
        }
        Unary::Cbrt => facts(cube_root, Rounded(Float::cbrt_round), |x| {
            (point(3.0) * bare(cube_root(D::new(x))).sqr()).recip()
        }),
        Unary::Exp => facts(D::exp, Rounded(Float::exp_round), Interval::exp),
        Unary::Ln => facts(D::ln, Rounded(Float::ln_round), Interval::recip),
        Unary::Log2 => facts(D::log2, Rounded(Float::log2_round), |x| (x * Interval::LN_2).recip()),
        Unary::Log10 => {
            facts(D::log10, Rounded(Float::log10_round), |x| (x * Interval::LN_10).recip())
        }
        Unary::Sin => facts(D::sin, Rounded(Float::sin_round), Interval::cos),
        Unary::Cos => facts(D::cos, Rounded(Float::cos_round), |x| -x.sin()),
        Unary::Tan => facts(D::tan, Rounded(Float::tan_round), |x| ONE + x.tan().sqr()),
        Unary::Asin => {
            facts(D::asin, Rounded(Float::asin_round), |x| (ONE - x.sqr()).sqrt().recip())
        }
        Unary::Acos => {
            facts(D::acos, Rounded(Float::acos_round), |x| -(ONE - x.sqr()).sqrt().recip())
        }
        Unary::Atan => facts(D::atan, Rounded(Float::atan_round), |x| (ONE + x.sqr()).recip()),
        Unary::Sinh => facts(D::sinh, Rounded(Float::sinh_round), Interval::cosh),
        Unary::Cosh => facts(D::cosh, Rounded(Float::cosh_round), Interval::sinh),
        Unary::Tanh => facts(D::tanh, Rounded(Float::tanh_round), |x| x.cosh().sqr().recip()),
        Unary::Asinh => {
            facts(D::asinh, Rounded(Float::asinh_round), |x| (x.sqr() + ONE).sqrt().recip())
        }
        Unary::Acosh => {
            facts(D::acosh, Rounded(Float::acosh_round), |x| (x.sqr() - ONE).sqrt().recip())
        }
        Unary::Atanh => facts(D::atanh, Rounded(Float::atanh_round), |x| (ONE - x.sqr()).recip()),
        Unary::Abs => facts(D::abs, Exact(Rational::abs), Interval::sign),
        Unary::Sign => facts(D::sign, Exact(Rational::signum), |_| ZERO),
        Unary::Floor => facts(D::floor, Exact(Rational::floor), |_| ZERO),
        Unary::Ceil => facts(D::ceil, Exact(Rational::ceil), |_| ZERO),
        Unary::Erf => {
            facts(|x| monotone(x, Float::erf_round), Rounded(Float::erf_round), erf_slope)
        }
        Unary::Erfc => {
            facts(|x| monotone(x, Float::erfc_round), Rounded(Float::erfc_round), |x| -erf_slope(x))
        }
        Unary::Gamma => facts(
            special::gamma,
            Rounded(|x, way| if_positive(x, way, Float::gamma_round)),
            gamma_slope,
        ),
        Unary::LnGamma => facts(
            special::ln_gamma,
            Rounded(|x, way| if_positive(x, way, Float::ln_gamma_round)),
            digamma,
        ),
    }
}

pub fn binary(function: Binary) -> BinaryFacts {
    match function {
        Binary::Add => BinaryFacts {
            range: |a, b| a + b,
            slopes: |_, _| [ONE, ONE],
            precise: Exact(|a, b| Some((a + b).into())),
        },
        Binary::Multiply => BinaryFacts {
            range: |a, b| a * b,
            slopes: |a, b| [b, a],
            precise: Exact(|a, b| Some((a * b).into())),
        },
        Binary::Divide => BinaryFacts {
            range: |a, b| a / b,
            slopes: |a, b| [b.recip(), -a / b.sqr()],
            precise: Exact(|a, b| (!b.is_zero()).then(|| (a / b).into())),
        },
        Binary::Pow => BinaryFacts {
            range: DecInterval::pow,
            slopes: |a, b| [b * a.pow(b - ONE), a.pow(b) * a.ln()],
            precise: Rounded(|a, b, way| a.pow_assign_round(b, way)),
        },
        Binary::Atan2 => BinaryFacts {
            range: DecInterval::atan2,
            slopes: |a, b| [b, -a].map(|above| above / (a.sqr() + b.sqr())),
            precise: Rounded(Float::atan2_round),
        },
        Binary::Min => BinaryFacts {
            range: DecInterval::min,
            slopes: |a, b| [lead(b, a), lead(a, b)],
            precise: Exact(|a, b| Some(a.min(b).clone())),
        },
        Binary::Max => BinaryFacts {
            range: DecInterval::max,
            slopes: |a, b| [lead(a, b), lead(b, a)],
            precise: Exact(|a, b| Some(a.max(b).clone())),
        },
        Binary::Hypot => BinaryFacts {
            range: |a, b| (a.sqr() + b.sqr()).sqrt(),
            slopes: |a, b| [a, b].map(|above| above / (a.sqr() + b.sqr()).sqrt()),
            precise: Rounded(Float::hypot_round),
        },
        // Only the engine's derivatives hold it, and they are not used here. Nothing is claimed of it.
        Binary::Polygamma => BinaryFacts {
            range: |_, _| DecInterval::set_dec(Interval::ENTIRE, Decoration::Trv),
            slopes: |_, _| [Interval::ENTIRE; 2],
            precise: Exact(|_, _| None),
        },
    }
}

fn cube_root(x: DecInterval) -> DecInterval {
    let (zero, third) = (DecInterval::new(ZERO), DecInterval::new(ONE / point(3.0)));
    x.max(zero).pow(third) - (-x).max(zero).pow(third)
}

/// How much of the slope goes to `first` in `max(first, second)`.
fn lead(first: Interval, second: Interval) -> Interval {
    match (second.strict_precedes(first), first.strict_precedes(second)) {
        (true, _) => ONE,
        (_, true) => ZERO,
        _ => UNIT,
    }
}
