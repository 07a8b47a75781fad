//! The monotone elementary functions.
//!
//! `pxfm` states an error of half a unit in the last place for each function that an enclosure rests
//! on; `docs/intervals.md` lists them. So the floats on either side of its result enclose the true
//! value. The tests check that against MPFR.

use super::Interval;

/// Encloses a number, given one of the two floats around it. An overflow keeps the last finite float.
#[inline]
pub(super) fn around(value: f64) -> Interval {
    Interval { lo: value.next_down(), hi: value.next_up() }
}

/// Encloses `function(x)`, which is exactly `exact.1` at `exact.0`.
#[inline]
pub(super) fn at(x: f64, function: impl Fn(f64) -> f64, exact: (f64, f64)) -> Interval {
    if x == exact.0 { Interval::point(exact.1) } else { around(function(x)) }
}

/// The image of `x` under a rising function, given an enclosure of it at single points.
#[inline]
pub(super) fn rising(x: Interval, enclose: impl Fn(f64) -> Interval) -> Interval {
    if x.is_empty() {
        return x;
    }
    let low = enclose(x.lo);
    Interval { lo: low.lo, hi: if x.is_point() { low.hi } else { enclose(x.hi).hi } }
}

/// A rising function through the origin.
#[inline]
fn odd(x: Interval, function: impl Fn(f64) -> f64) -> Interval {
    rising(x, |x| at(x, &function, (0.0, 0.0)))
}

/// A logarithm, which is exact at the whole powers of its base.
fn logarithm(x: Interval, function: fn(f64) -> f64, base: f64) -> Interval {
    if x.hi <= 0.0 {
        return Interval::EMPTY;
    }
    rising(x.intersect(Interval::NON_NEGATIVE), |x| {
        let value = function(x);
        let whole = value as i64;
        let exact = whole as f64 == value && Interval::point(base).powi(whole) == x.into();
        if exact { value.into() } else { around(value) }
    })
}

impl Interval {
    /// The exponential.
    #[inline]
    pub fn exp(self) -> Self {
        // Staying on the right side of 1 keeps the image of a part inside that of the whole.
        let range = Self {
            lo: if self.lo >= 0.0 { 1.0 } else { 0.0 },
            hi: if self.hi <= 0.0 { 1.0 } else { f64::INFINITY },
        };
        rising(self, |x| at(x, pxfm::f_exp, (0.0, 1.0))).intersect(range)
    }

    /// The natural logarithm, defined on (0, ∞).
    #[inline]
    pub fn ln(self) -> Self {
        if self.hi <= 0.0 {
            return Self::EMPTY;
        }
        rising(self.intersect(Self::NON_NEGATIVE), |x| at(x, pxfm::f_log, (1.0, 0.0)))
    }

    /// The logarithm to base 2, defined on (0, ∞).
    pub fn log2(self) -> Self {
        logarithm(self, pxfm::f_log2, 2.0)
    }

    /// The logarithm to base 10, defined on (0, ∞).
    pub fn log10(self) -> Self {
        logarithm(self, pxfm::f_log10, 10.0)
    }

    /// The inverse sine, from [-1, 1] to [-π/2, π/2].
    pub fn asin(self) -> Self {
        odd(self.intersect(Self::UNIT), pxfm::f_asin)
    }

    /// The inverse cosine, from [-1, 1] to [0, π].
    pub fn acos(self) -> Self {
        rising(-self.intersect(Self::UNIT), |x| at(-x, pxfm::f_acos, (1.0, 0.0)))
    }

    /// The inverse tangent, with values in (-π/2, π/2).
    pub fn atan(self) -> Self {
        odd(self, pxfm::f_atan)
    }

    /// The hyperbolic sine.
    pub fn sinh(self) -> Self {
        odd(self, pxfm::f_sinh)
    }

    /// The hyperbolic cosine, with values in [1, ∞).
    pub fn cosh(self) -> Self {
        rising(self.abs(), |x| at(x, pxfm::f_cosh, (0.0, 1.0)))
            .intersect(Self::new(1.0, f64::INFINITY))
    }

    /// The hyperbolic tangent, with values in (-1, 1).
    pub fn tanh(self) -> Self {
        odd(self, pxfm::f_tanh).intersect(Self::UNIT)
    }

    /// The inverse hyperbolic sine.
    pub fn asinh(self) -> Self {
        odd(self, pxfm::f_asinh)
    }

    /// The inverse hyperbolic cosine, from [1, ∞) to [0, ∞).
    pub fn acosh(self) -> Self {
        rising(self.intersect(Self::new(1.0, f64::INFINITY)), |x| at(x, pxfm::f_acosh, (1.0, 0.0)))
    }

    /// The inverse hyperbolic tangent, defined on (-1, 1).
    pub fn atanh(self) -> Self {
        if self.lo >= 1.0 || self.hi <= -1.0 {
            return Self::EMPTY;
        }
        odd(self.intersect(Self::UNIT), pxfm::f_atanh)
    }

    /// The distance of the point (`self`, `other`) from the origin.
    pub fn hypot(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let enclose = |a: f64, b: f64| {
            if a == 0.0 || b == 0.0 {
                Self { lo: a + b, hi: a + b }
            } else if (1e-140..1e140).contains(&(a + b)) {
                // Unlike the library, this keeps (3, 4, 5) exact.
                (Self::point(a).square() + Self::point(b).square()).sqrt()
            } else {
                around(pxfm::f_hypot(a, b))
            }
        };
        Self {
            lo: enclose(self.mignitude(), other.mignitude()).lo,
            hi: enclose(self.magnitude(), other.magnitude()).hi,
        }
    }
}
