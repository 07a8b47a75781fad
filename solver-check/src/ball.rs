//! Values as an exact centre and an interval around it.
//!
//! The search's boxes can be only a few floats wide. To place a root inside one, the residual of
//! the equations must be known far better than an interval of floats can hold it.

use std::cmp::Ordering;

use inari::Interval;
use rug::float::Round;
use rug::ops::Pow;
use rug::{Float, Integer, Rational};
use solver_symbolic::graph::{Constant, Node, NodeId, Unary};

use crate::function::{Precise, binary, unary};
use crate::operation::{ZERO, between, point};

/// The bits to which a centre is rounded when it cannot stay exact.
const BITS: u32 = 192;
/// A fraction longer than this is rounded.
const LONGEST: u32 = 4096;

/// The value lies in `centre + error`.
#[derive(Clone, Default)]
pub struct Ball {
    pub centre: Rational,
    error: Option<Interval>,
}

/// The tightest interval around a fraction.
pub fn enclose(value: &Rational) -> Interval {
    let [lo, hi] = [Round::Down, Round::Up]
        .map(|way| Float::with_val_round(53, value, way).0.to_f64_round(way));
    between(lo, hi)
}

impl Ball {
    pub fn exact(centre: Rational) -> Self {
        if centre.numer().significant_bits() + centre.denom().significant_bits() <= LONGEST {
            return Self { centre, error: Some(ZERO) };
        }
        Self::rounded(Float::with_val_round(BITS, centre, Round::Nearest))
    }

    /// MPFR rounds correctly, and says whether it had to.
    fn rounded((value, order): (Float, Ordering)) -> Self {
        let size = value.to_f64().abs();
        if !size.is_finite() {
            return Self::default();
        }
        let floor = between(-f64::MIN_POSITIVE, f64::MIN_POSITIVE);
        if value.get_exp().is_some_and(|exponent| exponent < f64::MIN_EXP) {
            return Self { centre: Rational::new(), error: Some(floor) };
        }
        let relative = between(-size, size) * point(1e-56) + floor;
        Self {
            centre: value.to_rational().unwrap_or_default(),
            error: Some(if order.is_eq() { ZERO } else { relative }),
        }
    }

    /// `centre + offset`
    pub fn around(centre: f64, offset: Interval) -> Self {
        Rational::from_f64(centre)
            .map_or_else(Self::default, |centre| Self { centre, error: Some(offset) })
    }

    pub fn of_range(range: Interval) -> Self {
        Self::around(range.mid(), range - point(range.mid()))
    }

    pub fn of_constant(constant: &Constant) -> Self {
        match constant {
            Constant::Rational(value) => {
                Self::exact((value.numerator(), value.denominator()).into())
            }
            Constant::Float(bits) => Self::around(f64::from_bits(*bits), ZERO),
            Constant::Pi => {
                Self::rounded(Float::with_val_round(BITS, rug::float::Constant::Pi, Round::Nearest))
            }
            Constant::Decimal(digits) => {
                exact_decimal(digits).map(Self::exact).unwrap_or_else(|| {
                    let parsed = Float::parse(&**digits).ok();
                    parsed.map_or_else(Self::default, |parsed| {
                        Self::rounded(Float::with_val_round(BITS, parsed, Round::Nearest))
                    })
                })
            }
        }
    }

    pub fn error(&self) -> Interval {
        self.error.unwrap_or(Interval::ENTIRE)
    }

    pub fn widened(self, by: Interval) -> Self {
        Self { error: Some(self.error() + by), ..self }
    }

    pub fn range(&self) -> Interval {
        enclose(&self.centre) + self.error()
    }

    /// Encloses `self - other`.
    pub fn minus(&self, other: &Self) -> Interval {
        enclose(&Rational::from(&self.centre - &other.centre)) + (self.error() - other.error())
    }

    /// The operation of `node` at the centres of its operands, if they are within its reach.
    pub fn at_centres<'a>(node: &Node, of: impl Fn(NodeId) -> &'a Rational) -> Option<Self> {
        let length = |value: &Rational| {
            u64::from(value.numer().significant_bits() + value.denom().significant_bits())
        };
        let exact = match *node {
            Node::Sum { ref terms, offset } => {
                terms.iter().fold(of(offset).clone(), |sum, term| {
                    sum + Rational::from(of(term.coefficient) * of(term.node))
                })
            }
            Node::Product(ref factors) => factors.iter().map(|&factor| of(factor)).product(),
            Node::Power(base, exponent) if exponent < 0 && of(base).is_zero() => return None,
            Node::Power(base, exponent)
                if length(of(base)).saturating_mul(exponent.unsigned_abs()) < 1 << 20 =>
            {
                of(base).clone().pow(exponent as i32)
            }
            Node::Unary(Unary::Sqrt, x) => exact_square_root(of(x))?,
            Node::Unary(function, x) => match unary(function).precise {
                Precise::Exact(apply) => apply(of(x).clone()),
                Precise::Rounded(_) => return None,
            },
            Node::Binary(function, a, b) => match binary(function).precise {
                Precise::Exact(apply) => apply(of(a), of(b))?,
                Precise::Rounded(_) => return None,
            },
            _ => return None,
        };
        Some(Self::exact(exact))
    }

    /// The same value, about a centre that MPFR can take exactly.
    pub fn on_float(&self) -> Self {
        Self::rounded(Float::with_val_round(BITS, &self.centre, Round::Nearest))
            .widened(self.error())
    }

    /// A function at centres that [`on_float`](Self::on_float) gave.
    pub fn at_floats<'a>(node: &Node, of: impl Fn(NodeId) -> &'a Rational) -> Option<Self> {
        let float = |id| Float::with_val(BITS, of(id));
        let mut x;
        let way = Round::Nearest;
        let order = match *node {
            Node::Unary(function, operand) => {
                let Precise::Rounded(apply) = unary(function).precise else { return None };
                x = float(operand);
                apply(&mut x, way)
            }
            Node::Binary(function, a, b) => {
                let Precise::Rounded(apply) = binary(function).precise else { return None };
                x = float(a);
                apply(&mut x, &float(b), way)
            }
            _ => return None,
        };
        Some(Self::rounded((x, order)))
    }
}

/// MPFR would round a root such as 1/3.
fn exact_square_root(value: &Rational) -> Option<Rational> {
    let root = |part: &Integer| part.is_perfect_square().then(|| part.clone().sqrt());
    Some((root(value.numer())?, root(value.denom())?).into())
}

/// The value of digits such as `12.5e-30`, unless its exponent is huge.
fn exact_decimal(text: &str) -> Option<Rational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let shift =
        i32::from(exponent.parse::<i16>().ok()?) - i32::from(i16::try_from(fraction.len()).ok()?);
    Some(format!("{whole}{fraction}").parse::<Rational>().ok()? * Rational::from(10).pow(shift))
}
