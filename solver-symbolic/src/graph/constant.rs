//! Exact numbers. They stay exact until the core encloses them.

use std::cmp::Ordering;
use std::fmt;

use num_rational::Ratio;

use super::{Graph, Node, NodeId};

/// Up to here every whole number is a float, so a fraction is enclosed by one division.
const LARGEST_PART: i128 = 1 << 53;

/// A fraction in lowest terms whose two parts are exact floats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rational {
    numerator: i64,
    denominator: i64,
}

impl Rational {
    /// `None` for a zero denominator, or if a reduced part is beyond 2^53.
    pub fn new(numerator: i128, denominator: i128) -> Option<Self> {
        let (numerator, denominator) = match denominator {
            0 => return None,
            1 => (numerator, 1),
            _ => Ratio::new(numerator, denominator).into_raw(),
        };
        let fits =
            (-LARGEST_PART..=LARGEST_PART).contains(&numerator) && denominator <= LARGEST_PART;
        fits.then_some(Self { numerator: numerator as i64, denominator: denominator as i64 })
    }

    /// The part above the line, which carries the sign.
    pub const fn numerator(self) -> i64 {
        self.numerator
    }

    /// The part below the line, which is positive.
    pub const fn denominator(self) -> i64 {
        self.denominator
    }

    /// The value, if it is whole.
    pub fn as_integer(self) -> Option<i64> {
        (self.denominator == 1).then_some(self.numerator)
    }

    pub(super) fn parts(self) -> (i128, i128) {
        (self.numerator.into(), self.denominator.into())
    }

    pub(super) fn plus(self, other: Self) -> Option<Self> {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Self::new(a * d + c * b, b * d)
    }

    pub(super) fn times(self, other: Self) -> Option<Self> {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Self::new(a * c, b * d)
    }

    pub(super) fn over(self, other: Self) -> Option<Self> {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Self::new(a * d, b * c)
    }

    pub(super) fn raised(self, exponent: i64) -> Option<Self> {
        let (above, below) = self.parts();
        let count = u32::try_from(exponent.unsigned_abs()).ok()?;
        let (above, below) = (above.checked_pow(count)?, below.checked_pow(count)?);
        // Checked first, since reducing a fraction near the limits of `i128` could overflow.
        Self::new(above, 1).and(Self::new(below, 1))?;
        if exponent < 0 { Self::new(below, above) } else { Self::new(above, below) }
    }

    /// The value of a plain decimal such as `12.5e-3`, if it fits.
    fn from_decimal(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let fraction = fraction.trim_end_matches('0');
        let digits = whole.chars().chain(fraction.chars()).try_fold(0_i128, |value, digit| {
            value.checked_mul(10)?.checked_add(digit.to_digit(10)?.into())
        })?;
        if digits == 0 {
            return Self::new(0, 1);
        }
        let shift =
            exponent.parse::<i32>().ok()?.checked_sub(i32::try_from(fraction.len()).ok()?)?;
        let scale = 10_i128.checked_pow(shift.unsigned_abs())?;
        if shift < 0 { Self::new(digits, scale) } else { Self::new(digits.checked_mul(scale)?, 1) }
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        (a * d).cmp(&(c * b))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    /// A decimal where that is exact and short, and otherwise `a/b`.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (above, below) = self.parts();
        match (0..=18).find(|&places| 10_i128.pow(places) % below == 0) {
            Some(0) => write!(out, "{above}"),
            Some(places) => {
                let scale = 10_i128.pow(places);
                let digits = above.abs() * (scale / below);
                let sign = if above < 0 { "-" } else { "" };
                write!(out, "{sign}{}.{:02$}", digits / scale, digits % scale, places as usize)
            }
            None => write!(out, "{above}/{below}"),
        }
    }
}

/// A number written in a model.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    /// A small fraction, on which arithmetic is exact.
    Rational(Rational),
    /// An unsigned decimal that is no small fraction, such as `1e-200`.
    Decimal(Box<str>),
    /// The bits of a finite float that is no small fraction.
    Float(u64),
    /// π.
    Pi,
}

impl Graph {
    /// A whole number.
    pub fn integer(&mut self, value: i64) -> NodeId {
        match Rational::new(value.into(), 1) {
            Some(value) => self.rational(value),
            None => {
                let size = self.decimal(&value.unsigned_abs().to_string());
                if value < 0 { self.negate(size) } else { size }
            }
        }
    }

    /// A fraction.
    pub fn rational(&mut self, value: Rational) -> NodeId {
        self.intern(Node::Constant(Constant::Rational(value)))
    }

    /// The exact value of an unsigned decimal: digits with an optional point and exponent, and no
    /// underscores. The caller has checked that form.
    pub fn decimal(&mut self, text: &str) -> NodeId {
        match Rational::from_decimal(text) {
            Some(value) => self.rational(value),
            None => self.intern(Node::Constant(Constant::Decimal(text.into()))),
        }
    }

    /// Exactly this float, which the caller has checked to be finite.
    pub fn float(&mut self, value: f64) -> NodeId {
        debug_assert!(value.is_finite());
        // Scaling by a power of two is exact.
        let scaled = value * LARGEST_PART as f64;
        let small = match value.abs() <= LARGEST_PART as f64 {
            true if value.fract() == 0.0 => Rational::new(value as i128, 1),
            true if scaled.fract() == 0.0 => Rational::new(scaled as i128, LARGEST_PART),
            _ => None,
        };
        match small {
            Some(value) => self.rational(value),
            None => self.intern(Node::Constant(Constant::Float(value.to_bits()))),
        }
    }

    /// π.
    pub fn pi(&mut self) -> NodeId {
        self.intern(Node::Constant(Constant::Pi))
    }

    /// The value of `id`, if it is a small fraction.
    pub fn as_rational(&self, id: NodeId) -> Option<Rational> {
        match self.node(id) {
            Node::Constant(Constant::Rational(value)) => Some(*value),
            _ => None,
        }
    }

    /// The value of `id`, if it is a whole number up to 2^53.
    pub fn as_integer(&self, id: NodeId) -> Option<i64> {
        self.as_rational(id)?.as_integer()
    }
}
