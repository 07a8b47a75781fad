//! Where to cut one side of a box, and how much a side has narrowed.

use super::batch::LANES;
use super::interval::Interval;

/// A side whose ends differ in size by more than this factor is cut by magnitude.
const WIDE: f64 = 100.0;
/// A little off the middle, since roots like round numbers, and one on a cut is found twice.
const SHARE: f64 = 0.4921;
/// Toward infinity each cut squares the size and multiplies it by this, which is no round number
/// either. That reaches the largest float in ten cuts.
const GROWTH: f64 = 7.3;
/// The width between two bounds of this size is still finite.
pub(crate) const HUGE: f64 = 1e300;
/// Every whole number up to this one is a float. A whole variable without a bound is given this one.
pub(crate) const LARGEST_WHOLE: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// Which values of its range a variable takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Integrality {
    Real,
    Whole,
}

fn is_wide(side: Interval) -> bool {
    side.magnitude() > WIDE * side.mignitude().max(1.0)
}

/// The size against which a change of `value` is judged: about its own, or its side's width if that is less.
pub(crate) fn scale_of(side: Interval, value: f64) -> f64 {
    extent(side).min(1.0 + value.abs())
}

pub(crate) fn nearest_to_zero(side: Interval) -> f64 {
    side.lo.max(0.0).min(side.hi)
}

/// A point inside `side`, or on a bound if no float lies between them.
pub(crate) fn cut_point(side: Interval) -> f64 {
    let Interval { lo, hi } = side;
    let point = if !is_wide(side) {
        lo * (1.0 - SHARE) + hi * SHARE
    } else if lo < -1.0 && hi > 1.0 {
        SHARE - 0.5
    } else {
        let (near, far) = (side.mignitude().max(1.0), side.magnitude());
        let size = if far.is_finite() {
            near.sqrt() * far.sqrt() * (0.5 + SHARE)
        } else {
            (near * near * GROWTH).min(f64::MAX)
        };
        if hi >= far { size } else { -size }
    };
    if lo < point && point < hi { point } else { side.midpoint() }
}

/// Whether a float lies strictly inside `side`.
pub(crate) fn can_cut(side: Interval) -> bool {
    side.lo.next_up() < side.hi
}

/// Whether `side` is wider than `precision`, and has two parts. A precision of zero is for whole
/// numbers, where two neighbouring floats can still be parted.
pub(crate) fn can_split(side: Interval, precision: f64) -> bool {
    extent(side) > precision && (can_cut(side) || (precision == 0.0 && extent(side) == 1.0))
}

/// The two parts of `side` at `point`. For whole numbers they share no value, and one may be empty.
pub(crate) fn parts(side: Interval, point: f64, integrality: Integrality) -> [Interval; 2] {
    match integrality {
        Integrality::Real => [Interval::new(side.lo, point), Interval::new(point, side.hi)],
        Integrality::Whole => {
            let (end, start) = (point.floor(), point.floor() + 1.0);
            // At 2^53 adding one does nothing, and nothing lies above.
            let upper = if start == end { Interval::EMPTY } else { Interval::new(start, side.hi) };
            [Interval::new(side.lo, end), upper]
        }
    }
}

/// Slices that cover `side`, in order. Some may be empty.
pub(crate) fn slices(side: Interval, integrality: Integrality) -> [Interval; LANES] {
    let mut slices = [side; LANES];
    if integrality == Integrality::Real && !is_wide(side) && side.magnitude() < HUGE {
        let step = extent(side) / LANES as f64;
        for lane in 1..LANES {
            let point = (side.lo + step * lane as f64).min(side.hi);
            (slices[lane - 1].hi, slices[lane].lo) = (point, point);
        }
        return slices;
    }
    for half in [LANES / 2, LANES / 4, LANES / 8] {
        for lane in (0..LANES).step_by(2 * half) {
            let side = slices[lane];
            [slices[lane], slices[lane + half]] =
                if side.is_empty() { [side; 2] } else { parts(side, cut_point(side), integrality) };
        }
    }
    slices
}

/// The width of `side` in plain floats. It may steer a search, but not decide anything.
#[inline]
pub(crate) fn extent(side: Interval) -> f64 {
    side.hi - side.lo
}

/// The share of its width that a side lost, from 0 to 1. Infinite bounds count as huge ones.
#[inline]
pub(crate) fn share_lost(before: Interval, after: Interval) -> f64 {
    let width = |side: Interval| side.hi.min(HUGE) - side.lo.max(-HUGE);
    let (before, after) = (width(before), width(after));
    if after < before && before > 0.0 { 1.0 - after.max(0.0) / before } else { 0.0 }
}
