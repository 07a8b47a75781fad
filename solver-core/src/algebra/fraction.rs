//! Fractions of any size, and how they pass to and from graphs and intervals.

use std::cmp::Ordering;

use solver_symbolic::graph::{Constant, Graph, NodeId, Rational};

use crate::number::interval::Interval;

pub(crate) type Fraction = dashu_ratio::RBig;

/// A decimal with more digits than this, or a larger exponent, is not worked with exactly.
const MOST_DIGITS: usize = 400;

pub(crate) fn of_rational(value: Rational) -> Fraction {
    Fraction::from(value.numerator()) / Fraction::from(value.denominator())
}

/// The value of a number in a model, if it is a fraction of a reasonable size.
pub(crate) fn of_constant(constant: &Constant) -> Option<Fraction> {
    match constant {
        Constant::Rational(value) => Some(of_rational(*value)),
        Constant::Float(bits) => Fraction::try_from(f64::from_bits(*bits)).ok(),
        Constant::Decimal(text) => of_decimal(text),
        Constant::Pi => None,
    }
}

fn of_decimal(text: &str) -> Option<Fraction> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent: isize = exponent.parse().ok()?;
    if mantissa.len() > MOST_DIGITS || exponent.unsigned_abs() > MOST_DIGITS {
        return None;
    }
    let digits: Fraction = format!("{whole}{decimals}").parse().ok()?;
    Some(digits * power(&Fraction::from(10), exponent - decimals.len() as isize))
}

/// `base` is not zero if the exponent is negative.
pub(crate) fn power(base: &Fraction, exponent: isize) -> Fraction {
    let raised = base.pow(exponent.abs());
    if exponent < 0 { Fraction::ONE / raised } else { raised }
}

/// How it compares with zero.
pub(crate) fn sign(value: &Fraction) -> Ordering {
    value.cmp(&Fraction::ZERO)
}

/// Whether both its parts are within the range of floats. Larger ones cost too much to work with.
pub(crate) fn is_modest(value: &Fraction) -> bool {
    value.numerator().to_f64().value().is_finite()
        && value.denominator().to_f64().value().is_finite()
}

pub(crate) fn as_rational(value: &Fraction) -> Option<Rational> {
    let above = i64::try_from(value.numerator()).ok()?;
    let below = i64::try_from(value.denominator()).ok()?;
    Rational::new(above.into(), below.into())
}

/// The floats on either side of it.
pub(crate) fn enclose(value: &Fraction) -> Interval {
    let nearest = value.to_f64().value().clamp(f64::MIN, f64::MAX);
    // Each end is compared exactly, so nothing rests on how the conversion rounds.
    let lies = |order: Ordering, end: f64| {
        Fraction::try_from(end).is_ok_and(|end| end.cmp(value) == order)
    };
    let (mut lo, mut hi) = (nearest, nearest);
    while lies(Ordering::Greater, lo) {
        lo = lo.next_down();
    }
    while lies(Ordering::Less, hi) {
        hi = hi.next_up();
    }
    Interval::new(lo, hi)
}

/// A constant node with exactly this value.
pub(crate) fn to_node(value: &Fraction, graph: &mut Graph) -> NodeId {
    if let Some(small) = as_rational(value) {
        return graph.rational(small);
    }
    let above = graph.decimal(value.numerator().to_string().trim_start_matches('-'));
    let below = graph.decimal(&value.denominator().to_string());
    let size = graph.divide(above, below);
    if sign(value).is_lt() { graph.negate(size) } else { size }
}
