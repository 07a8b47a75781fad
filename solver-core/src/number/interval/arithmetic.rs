//! The four operations, squares, square roots and the piecewise linear functions. All are tightest.

use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use super::round::{
    add_down, add_up, divide_down, divide_up, multiply_down, multiply_up, sqrt_down, sqrt_up,
};
use super::{Interval, larger, smaller};

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { lo: -self.hi, hi: -self.lo }
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        // An empty operand leaves the bounds reversed or NaN.
        Self::ordered(add_down(self.lo, other.lo), add_up(self.hi, other.hi))
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let (Self { lo: a, hi: b }, Self { lo: c, hi: d }) = (self, other);
        // With a factor of one sign, each bound takes a known end of the other factor, and the
        // sign of that end picks its partner.
        let (low, high) = if c >= 0.0 {
            ((a, if a >= 0.0 { c } else { d }), (b, if b >= 0.0 { d } else { c }))
        } else if d <= 0.0 {
            ((b, if b >= 0.0 { c } else { d }), (a, if a >= 0.0 { d } else { c }))
        } else if a >= 0.0 {
            ((b, c), (b, d))
        } else if b <= 0.0 {
            ((a, d), (a, c))
        } else {
            return Self {
                lo: smaller(multiply_down(a, d), multiply_down(b, c)),
                hi: larger(multiply_up(a, c), multiply_up(b, d)),
            };
        };
        Self { lo: multiply_down(low.0, low.1), hi: multiply_up(high.0, high.1) }
    }
}

impl Div for Interval {
    type Output = Self;

    /// The hull of the quotients by the members of `other` that are not zero.
    #[inline]
    fn div(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let (above, below) = if other.hi <= 0.0 { (-self, -other) } else { (self, other) };
        let (Self { lo: a, hi: b }, Self { lo: c, hi: d }) = (above, below);
        if c > 0.0 {
            Self {
                lo: divide_down(a, if a >= 0.0 { d } else { c }),
                hi: divide_up(b, if b >= 0.0 { c } else { d }),
            }
        } else if d == 0.0 {
            Self::EMPTY
        } else if above.is_zero() {
            Self::ZERO
        } else if c < 0.0 {
            Self::ENTIRE
        } else {
            // Divisors just above zero send each sign of the dividend to its own infinity.
            Self {
                lo: if a >= 0.0 { divide_down(a, d) } else { f64::NEG_INFINITY },
                hi: if b <= 0.0 { divide_up(b, d) } else { f64::INFINITY },
            }
        }
    }
}

macro_rules! mixed_operators {
    ($($operator:ident $method:ident $assigning:ident $assign:ident,)*) => {$(
        impl $operator<f64> for Interval {
            type Output = Self;

            #[inline]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::point(other))
            }
        }

        impl $operator<Interval> for f64 {
            type Output = Interval;

            #[inline]
            fn $method(self, other: Interval) -> Interval {
                Interval::point(self).$method(other)
            }
        }

        impl<T: Into<Interval>> $assigning<T> for Interval {
            #[inline]
            fn $assign(&mut self, other: T) {
                *self = (*self).$method(other.into());
            }
        }
    )*};
}

mixed_operators! {
    Add add AddAssign add_assign,
    Sub sub SubAssign sub_assign,
    Mul mul MulAssign mul_assign,
    Div div DivAssign div_assign,
}

impl Interval {
    /// The square, which unlike `self * self` is never negative.
    #[inline]
    #[doc(alias = "sqr")]
    pub fn square(self) -> Self {
        if self.is_empty() {
            return self;
        }
        let (least, most) = (self.mignitude(), self.magnitude());
        Self { lo: multiply_down(least, least), hi: multiply_up(most, most) }
    }

    /// The square root, defined on [0, ∞).
    #[inline]
    pub fn sqrt(self) -> Self {
        if self.hi < 0.0 {
            return Self::EMPTY;
        }
        Self { lo: sqrt_down(larger(self.lo, 0.0)), hi: sqrt_up(self.hi) }
    }

    /// The absolute value.
    #[inline]
    pub fn abs(self) -> Self {
        Self::ordered(self.mignitude(), self.magnitude())
    }

    /// -1, 0 or 1, by the sign.
    #[inline]
    pub fn sign(self) -> Self {
        Self::ordered(sign(self.lo), sign(self.hi))
    }

    /// The greatest whole number that is not larger.
    #[inline]
    pub fn floor(self) -> Self {
        Self { lo: self.lo.floor(), hi: self.hi.floor() }
    }

    /// The least whole number that is not smaller.
    #[inline]
    pub fn ceil(self) -> Self {
        Self { lo: self.lo.ceil(), hi: self.hi.ceil() }
    }

    /// The smaller of a member of each.
    #[inline]
    pub fn min(self, other: Self) -> Self {
        // An empty operand makes the upper bound -∞.
        Self::new(smaller(self.lo, other.lo), smaller(self.hi, other.hi))
    }

    /// The larger of a member of each.
    #[inline]
    pub fn max(self, other: Self) -> Self {
        -(-self).min(-other)
    }
}

#[inline]
fn sign(value: f64) -> f64 {
    f64::from(i8::from(value > 0.0) - i8::from(value < 0.0))
}
