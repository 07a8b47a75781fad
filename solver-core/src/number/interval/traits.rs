//! The traits of `std` and `num-traits` that let generic code take intervals.
//!
//! `Num`, `Float` and `Signed` are left out: `x - x` is not zero, and intervals have no total order.

use std::iter::{Product, Sum};

use num_traits::{ConstOne, ConstZero, FromPrimitive, Inv, MulAdd, One, Pow, Zero};

use super::Interval;

impl Default for Interval {
    /// Zero.
    fn default() -> Self {
        Self::ZERO
    }
}

macro_rules! reduction {
    ($name:ident $method:ident, $neutral:ident $operator:tt) => {
        impl $name for Interval {
            fn $method<I: Iterator<Item = Self>>(operands: I) -> Self {
                operands.fold(Self::$neutral, |result, operand| result $operator operand)
            }
        }

        impl<'a> $name<&'a Self> for Interval {
            fn $method<I: Iterator<Item = &'a Self>>(operands: I) -> Self {
                operands.copied().$method()
            }
        }
    };
}

reduction!(Sum sum, ZERO +);
reduction!(Product product, ONE *);

impl Zero for Interval {
    fn zero() -> Self {
        Self::ZERO
    }

    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }
}

impl ConstZero for Interval {
    const ZERO: Self = Self::ZERO;
}

impl One for Interval {
    fn one() -> Self {
        Self::ONE
    }
}

impl ConstOne for Interval {
    const ONE: Self = Self::ONE;
}

impl Inv for Interval {
    type Output = Self;

    fn inv(self) -> Self {
        Self::ONE / self
    }
}

impl MulAdd for Interval {
    type Output = Self;

    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }
}

impl Pow<i32> for Interval {
    type Output = Self;

    fn pow(self, exponent: i32) -> Self {
        self.powi(exponent.into())
    }
}

impl Pow<Self> for Interval {
    type Output = Self;

    fn pow(self, exponent: Self) -> Self {
        Self::pow(self, exponent)
    }
}

/// Each gives the tightest enclosure of the number, or `None` if that is not finite.
impl FromPrimitive for Interval {
    fn from_i64(value: i64) -> Option<Self> {
        Self::from_i128(value.into())
    }

    fn from_u64(value: u64) -> Option<Self> {
        Self::from_u128(value.into())
    }

    fn from_i128(value: i128) -> Option<Self> {
        Self::from_u128(value.unsigned_abs()).map(|size| if value < 0 { -size } else { size })
    }

    fn from_u128(value: u128) -> Option<Self> {
        match value >> f64::MANTISSA_DIGITS {
            0 => Some(Self::point(value as f64)),
            _ => Self::from_decimal(&value.to_string()),
        }
    }

    fn from_f64(value: f64) -> Option<Self> {
        value.is_finite().then(|| Self::point(value))
    }
}
