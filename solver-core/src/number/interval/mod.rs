//! Closed intervals of reals, rounded outward.

mod arithmetic;
mod decimal;
mod elementary;
#[cfg(feature = "inari")]
mod inari;
mod parse;
pub(crate) mod power;
mod real_power;
pub(crate) mod round;
pub(crate) mod special;
#[cfg(feature = "serde")]
mod stored;
mod traits;
pub(crate) mod trigonometry;
mod wide;

use std::f64::consts;

pub use parse::ParseIntervalError;

/// A closed interval of reals, possibly empty or unbounded.
///
/// Every operation encloses the values that it takes at those members of its operands where it is
/// defined, and gives the empty interval if there are none. Arithmetic and `sqrt` give the
/// tightest such interval; the bounds of other functions are within four floats of the tightest.
///
/// ```
/// use solver::Interval;
///
/// let tenth: Interval = "0.1".parse()?;
/// let total: Interval = [tenth; 10].iter().sum();
/// assert!(total.contains(1.0) && total.width() < 1e-15);
/// assert_eq!(Interval::new(1.0, 4.0).sqrt(), Interval::new(1.0, 2.0));
/// assert_eq!(format!("{:.2e}", 1000.0 * Interval::PI), "[3.14e3, 3.15e3]");
/// # Ok::<(), solver::ParseIntervalError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct Interval {
    pub(crate) lo: f64,
    pub(crate) hi: f64,
}

impl Interval {
    /// The interval with no members.
    pub const EMPTY: Self = Self { lo: f64::INFINITY, hi: f64::NEG_INFINITY };
    /// The whole real line.
    pub const ENTIRE: Self = Self { lo: f64::NEG_INFINITY, hi: f64::INFINITY };
    /// The number 0.
    pub const ZERO: Self = Self::point(0.0);
    /// The number 1.
    pub const ONE: Self = Self::point(1.0);
    /// The tightest enclosure of π.
    pub const PI: Self = Self { lo: consts::PI, hi: consts::PI.next_up() };

    pub(crate) const HALF_PI: Self = Self { lo: Self::PI.lo / 2.0, hi: Self::PI.hi / 2.0 };
    pub(crate) const NON_NEGATIVE: Self = Self { lo: 0.0, hi: f64::INFINITY };
    pub(crate) const NON_POSITIVE: Self = Self { lo: f64::NEG_INFINITY, hi: 0.0 };
    pub(crate) const UNIT: Self = Self { lo: -1.0, hi: 1.0 };

    /// The reals from `lo` to `hi`. It is empty if there are none, or if a bound is NaN.
    #[inline]
    pub const fn new(lo: f64, hi: f64) -> Self {
        if lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY {
            Self { lo, hi }
        } else {
            Self::EMPTY
        }
    }

    /// Exactly this number. It is empty for an infinity or NaN.
    #[inline]
    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    /// As `new`, for a caller that never passes the same infinity twice.
    #[inline]
    pub(crate) const fn ordered(lo: f64, hi: f64) -> Self {
        if lo <= hi { Self { lo, hi } } else { Self::EMPTY }
    }

    /// The lower bound: +∞ if the interval is empty, and never -0.
    #[inline]
    pub const fn lo(self) -> f64 {
        self.lo + 0.0
    }

    /// The upper bound: -∞ if the interval is empty, and never -0.
    #[inline]
    pub const fn hi(self) -> f64 {
        self.hi + 0.0
    }

    /// Whether it has no members.
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.lo > self.hi
    }

    /// Whether it has exactly one member.
    #[inline]
    pub const fn is_point(self) -> bool {
        self.lo == self.hi
    }

    /// Whether it reaches neither infinity. The empty interval is bounded.
    #[inline]
    pub const fn is_bounded(self) -> bool {
        self.lo > f64::NEG_INFINITY && self.hi < f64::INFINITY
    }

    /// Whether `value` is a member. Infinities never are.
    #[inline]
    pub const fn contains(self, value: f64) -> bool {
        self.lo <= value && value <= self.hi && value.is_finite()
    }

    /// Whether every member is in `other`.
    #[inline]
    pub const fn is_subset(self, other: Self) -> bool {
        other.lo <= self.lo && self.hi <= other.hi
    }

    /// Whether every member is strictly inside `other`. As in IEEE 1788, an unbounded side is
    /// inside an unbounded side.
    #[inline]
    pub const fn is_interior(self, other: Self) -> bool {
        self.is_empty()
            || ((other.lo < self.lo || other.lo == f64::NEG_INFINITY)
                && (self.hi < other.hi || other.hi == f64::INFINITY))
    }

    /// Whether no member is in `other`.
    #[inline]
    pub const fn is_disjoint(self, other: Self) -> bool {
        self.intersect(other).is_empty()
    }

    /// The members of both.
    #[inline]
    pub const fn intersect(self, other: Self) -> Self {
        Self::ordered(larger(self.lo, other.lo), smaller(self.hi, other.hi))
    }

    /// The smallest interval that holds both.
    #[inline]
    pub const fn hull(self, other: Self) -> Self {
        Self { lo: smaller(self.lo, other.lo), hi: larger(self.hi, other.hi) }
    }

    /// Adds the terms up, from the first to the last.
    #[inline]
    pub(crate) fn sum_of(terms: impl Iterator<Item = Self>) -> Self {
        terms.fold(Self::ZERO, |total, term| total + term)
    }

    /// The member nearest the middle: 0 for the whole line, the last finite float for a half
    /// line, and NaN for the empty interval.
    #[inline]
    pub const fn midpoint(self) -> f64 {
        let middle = 0.5 * (self.lo + self.hi);
        if middle.is_finite() {
            middle + 0.0
        } else if self.lo == f64::NEG_INFINITY && self.hi == f64::INFINITY {
            0.0
        } else {
            (0.5 * self.lo + 0.5 * self.hi).clamp(f64::MIN, f64::MAX)
        }
    }

    /// `hi - lo` rounded up, and 0 for the empty interval.
    #[inline]
    pub fn width(self) -> f64 {
        larger(round::add_up(self.hi, -self.lo), 0.0)
    }

    /// The greatest distance of a member from [`midpoint`](Self::midpoint), rounded up, and 0 for
    /// the empty interval.
    #[inline]
    pub fn radius(self) -> f64 {
        if self.is_empty() {
            return 0.0;
        }
        let middle = self.midpoint();
        larger(round::add_up(middle, -self.lo), round::add_up(self.hi, -middle))
    }

    /// The greatest absolute value of a member, and 0 for the empty interval.
    #[inline]
    pub const fn magnitude(self) -> f64 {
        larger(larger(-self.lo, self.hi), 0.0)
    }

    /// The least absolute value of a member, and +∞ for the empty interval.
    #[inline]
    pub const fn mignitude(self) -> f64 {
        larger(larger(self.lo, -self.hi), 0.0)
    }

    /// The hull of the whole numbers among the members.
    #[inline]
    pub(crate) fn whole_part(self) -> Self {
        Self::ordered(self.lo.ceil(), self.hi.floor())
    }

    #[inline]
    pub(crate) const fn has_zero(self) -> bool {
        self.lo <= 0.0 && 0.0 <= self.hi
    }

    #[inline]
    pub(crate) const fn is_zero(self) -> bool {
        self.lo == 0.0 && self.hi == 0.0
    }
}

impl From<f64> for Interval {
    fn from(value: f64) -> Self {
        Self::point(value)
    }
}

// Bounds are never NaN, so these need one instruction where `f64::min` and `f64::max` need three.
#[inline]
const fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline]
const fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
