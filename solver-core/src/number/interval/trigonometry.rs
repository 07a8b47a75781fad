//! The periodic functions, and the angle of a point.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};

use super::elementary::{around, at, rising};
use super::round::two_to;
use super::{Interval, larger, smaller};

/// `floor(x / (π/2))` modulo 4, for finite `x`.
#[inline]
fn quadrant(x: f64) -> u32 {
    // The relative error of `turns` is under 2^-52, so the true value lies between these two. They
    // share a whole part only if they are small enough to have a fraction.
    let turns = x.abs() * FRAC_2_PI;
    let (least, most) = (turns * (1.0 - two_to(-50)), turns * (1.0 + two_to(-50)));
    if most < two_to(50) && least as i64 == most as i64 {
        let whole = least as i64 as u32;
        return if x < 0.0 { !whole & 3 } else { whole & 3 };
    }
    // No float but zero is a multiple of π/2, so the library's signs are the true ones.
    match (pxfm::f_sin(x) > 0.0, pxfm::f_cos(x) > 0.0) {
        (true, true) => 0,
        (true, false) => 1,
        (false, false) => 2,
        (false, true) => 3,
    }
}

/// The quadrant in which `x` starts and how many multiples of π/2 it passes, if fewer than four.
#[inline]
fn quadrants(x: Interval) -> Option<(u32, u32)> {
    let width = x.hi - x.lo;
    if width >= 7.0 {
        return None;
    }
    let first = quadrant(x.lo);
    let passed = quadrant(x.hi).wrapping_sub(first) & 3;
    // Passing n multiples takes a width between n - 1 and n + 1 quadrants, which tells n from n + 4.
    (width < f64::from(passed + 2) * FRAC_PI_2).then_some((first, passed))
}

/// Whether a non-empty `x` holds an odd multiple of π/2.
#[inline]
pub(crate) fn has_tangent_pole(x: Interval) -> bool {
    quadrants(x).is_none_or(|(first, passed)| passed + (!first & 1) >= 2)
}

/// The image of `x` under a sine wave that is `lead` quadrants ahead of the sine.
#[inline]
fn wave(x: Interval, lead: u32, enclose: impl Fn(f64) -> Interval) -> Interval {
    if x.is_empty() {
        return x;
    }
    let Some((first, passed)) = quadrants(x) else { return Interval::UNIT };
    let first = first + lead;
    // The crest ends quadrant 0, and the trough ends quadrant 2.
    let leaves = |quadrant: u32| quadrant.wrapping_sub(first) & 3 < passed;
    let (crest, trough) = (leaves(0), leaves(2));
    if crest && trough {
        return Interval::UNIT;
    }
    // Between its turning points the wave is monotone, so the ends give the other bounds.
    let start = enclose(x.lo);
    let ends = if x.is_point() { start } else { start.hull(enclose(x.hi)) };
    Interval {
        lo: if trough { -1.0 } else { larger(ends.lo, -1.0) },
        hi: if crest { 1.0 } else { smaller(ends.hi, 1.0) },
    }
}

/// The tangents of the members of `angle` that lie in (-π/2, π/2).
pub(crate) fn principal_tangent(angle: Interval) -> Interval {
    // The float `FRAC_PI_2` is the last one below π/2.
    if angle.lo > FRAC_PI_2 || angle.hi < -FRAC_PI_2 {
        return Interval::EMPTY;
    }
    rising(angle, |angle| match angle.abs() > FRAC_PI_2 {
        true => Interval::ENTIRE,
        false => at(angle, pxfm::f_tan, (0.0, 0.0)),
    })
}

/// The angles of the points of a box whose `y` is not negative.
fn upper_angles(y: Interval, x: Interval) -> Interval {
    if y.is_empty() || (y.is_zero() && x.is_zero()) {
        return Interval::EMPTY;
    }
    let enclose = |y: f64, x: f64| match (y == 0.0, x > 0.0) {
        (true, true) => Interval::ZERO,
        (true, false) => Interval::PI,
        _ => around(pxfm::f_atan2(y, x)),
    };
    if y.is_zero() {
        let hi = if x.lo < 0.0 { Interval::PI.hi } else { 0.0 };
        return Interval { lo: enclose(0.0, x.hi).lo, hi };
    }
    // The angle falls as x rises. It rises with y on the right, and falls with y on the left.
    Interval {
        lo: larger(enclose(if x.hi > 0.0 { y.lo } else { y.hi }, x.hi).lo, 0.0),
        hi: enclose(if x.lo < 0.0 { y.lo } else { y.hi }, x.lo).hi,
    }
}

impl Interval {
    /// The sine.
    #[inline]
    pub fn sin(self) -> Self {
        wave(self, 0, |x| at(x, pxfm::f_sin, (0.0, 0.0)))
    }

    /// The cosine.
    #[inline]
    pub fn cos(self) -> Self {
        wave(self, 1, |x| at(x, pxfm::f_cos, (0.0, 1.0)))
    }

    /// The tangent, undefined at the odd multiples of π/2.
    pub fn tan(self) -> Self {
        if !self.is_empty() && has_tangent_pole(self) {
            return Self::ENTIRE;
        }
        rising(self, |x| at(x, pxfm::f_tan, (0.0, 0.0)))
    }

    /// The angle of the point (`x`, `self`), in (-π, π]. It is undefined at the origin.
    pub fn atan2(self, x: Self) -> Self {
        if x.is_empty() {
            return x;
        }
        let upper = upper_angles(self.intersect(Self::NON_NEGATIVE), x);
        if self.lo >= 0.0 {
            return upper;
        }
        upper.hull(-upper_angles((-self).intersect(Self::NON_NEGATIVE), x))
    }
}
