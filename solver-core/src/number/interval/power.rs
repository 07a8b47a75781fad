//! Whole powers, whole roots and real powers.

use super::elementary::{around, rising};
use super::real_power::faithful_power;
use super::wide::Wide;
use super::{Interval, larger, smaller};

/// The tightest enclosure of a whole number.
pub(crate) fn enclose_whole(value: i64) -> Interval {
    // Both parts are exact floats.
    Interval::point((value >> 32 << 32) as f64) + f64::from(value as u32)
}

/// Encloses `base^exponent` for `base >= 0`, or its limit at zero or infinity.
#[inline]
fn whole_power_at(base: f64, exponent: i64) -> Interval {
    match Wide::power(base, exponent.unsigned_abs()) {
        Some(power) if exponent > 0 => power.enclosure(),
        Some(power) => power.reciprocal().enclosure(),
        None => {
            let Interval { lo, hi } = enclose_whole(exponent);
            let power = real_power_at(base, lo);
            if lo == hi { power } else { power.hull(real_power_at(base, hi)) }
        }
    }
}

/// Encloses `base^exponent` for `base >= 0`, or its limit. Both bounds may be infinite.
fn real_power_at(base: f64, exponent: f64) -> Interval {
    if base == 1.0 || exponent == 0.0 {
        Interval::ONE
    } else if base == 0.0 || base.is_infinite() || exponent.is_infinite() {
        let limit = if (base > 1.0) == (exponent > 0.0) { f64::INFINITY } else { 0.0 };
        Interval { lo: limit, hi: limit }
    } else {
        around(faithful_power(base, exponent)).intersect(Interval::NON_NEGATIVE)
    }
}

/// As `real_power_at`, but exact for the plain exponents.
fn power_at(base: f64, exponent: f64) -> Interval {
    let whole = exponent as i32;
    if whole != 0 && f64::from(whole) == exponent {
        whole_power_at(base, whole.into())
    } else if exponent == 0.5 && base.is_finite() {
        Interval::point(base).sqrt()
    } else {
        real_power_at(base, exponent)
    }
}

/// Encloses the root of `value >= 0` for `degree >= 3`.
fn root_at(value: f64, degree: u64) -> Interval {
    if value == 0.0 || value.is_infinite() {
        return Interval { lo: value, hi: value };
    }
    let guess = if degree == 3 {
        pxfm::f_cbrt(value)
    } else {
        // The rounding of the exponent costs many digits, which one Newton step brings back.
        let rough = faithful_power(value, 1.0 / degree as f64);
        Wide::power(rough, degree).map_or(rough, |power| {
            rough - rough * ((power.head - value + power.tail) / value / degree as f64)
        })
    };
    if let Some(power) = Wide::power(guess, degree) {
        // The power rises, so comparing it with the value tells on which side the root lies.
        let power = power.enclosure();
        let lo = if power.hi <= value { guess } else { guess.next_down() };
        let hi = if power.lo >= value { guess } else { guess.next_up() };
        let raised = |base| whole_power_at(base, degree as i64);
        if degree == 3
            || ((lo == guess || raised(lo).hi <= value) && (hi == guess || raised(hi).lo >= value))
        {
            return Interval { lo, hi };
        }
    }
    if degree == 3 {
        return around(guess);
    }
    Interval::point(value).pow(-1.0 / enclose_whole((degree as i64).wrapping_neg()))
}

/// The real roots of the members of `x`; for an even degree, those that are not negative.
#[inline]
pub(crate) fn root(x: Interval, degree: u64) -> Interval {
    match degree {
        1 => x,
        2 => x.sqrt(),
        4 => x.sqrt().sqrt(),
        _ if degree.is_multiple_of(2) => {
            rising(x.intersect(Interval::NON_NEGATIVE), |x| root_at(x, degree))
        }
        _ => rising(x, |x| if x < 0.0 { -root_at(-x, degree) } else { root_at(x, degree) }),
    }
}

impl Interval {
    /// A whole power of any base. `x^0` is 1, and a negative power is undefined at zero.
    #[inline]
    pub fn powi(self, exponent: i64) -> Self {
        match exponent {
            2 => self.square(),
            1 => self,
            -1 => Self::ONE / self,
            _ => self.higher_power(exponent),
        }
    }

    fn higher_power(self, exponent: i64) -> Self {
        if self.is_empty() || (exponent < 0 && self.is_zero()) {
            return Self::EMPTY;
        }
        let at = |base: f64| whole_power_at(base, exponent);
        let falling = |x: Self| Self { lo: at(x.hi).lo, hi: at(x.lo).hi };
        match (exponent.signum(), exponent % 2 == 0) {
            (0, _) => Self::ONE,
            (1, true) => rising(self.abs(), at),
            (1, false) => rising(self, |x| if x < 0.0 { -at(-x) } else { at(x) }),
            (_, true) => falling(self.abs()),
            _ if self.lo >= 0.0 => falling(self),
            _ if self.hi <= 0.0 => -falling(-self),
            _ => Self::ENTIRE,
        }
    }

    /// The cube root.
    pub fn cbrt(self) -> Self {
        root(self, 3)
    }

    /// The real power, defined for a positive base, and for a zero base with a positive exponent.
    pub fn pow(self, exponent: Self) -> Self {
        let Self { lo: a, hi: b } = self.intersect(Self::NON_NEGATIVE);
        let Self { lo: c, hi: d } = exponent;
        if a > b || c > d || (b == 0.0 && d <= 0.0) {
            return Self::EMPTY;
        }
        // These are the sign cases of the product `exponent * ln(base)`.
        let (lo, hi) = if b == 0.0 {
            (0.0, 0.0)
        } else if c >= 0.0 {
            (
                power_at(a, if a < 1.0 { d } else { c }).lo,
                power_at(b, if b > 1.0 { d } else { c }).hi,
            )
        } else if d <= 0.0 {
            (
                power_at(b, if b > 1.0 { c } else { d }).lo,
                power_at(a, if a < 1.0 { c } else { d }).hi,
            )
        } else {
            (
                smaller(power_at(a, d).lo, power_at(b, c).lo),
                larger(power_at(a, c).hi, power_at(b, d).hi),
            )
        };
        Self { lo, hi }
    }
}
