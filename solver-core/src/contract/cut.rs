//! Where to cut a side.

use crate::number::batch::LANES;
use crate::number::interval::Interval;

/// A side whose ends differ in size by more than this factor is cut by magnitude.
const WIDE: f64 = 100.0;
/// A little off the middle, since roots like round numbers, and one on a cut is found twice.
const SHARE: f64 = 0.4921;

fn is_wide(side: Interval) -> bool {
    side.magnitude() > WIDE * side.mignitude().max(1.0)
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
        // Toward infinity the sizes are squared, which reaches the largest float in ten cuts.
        let size = if far.is_finite() {
            near.sqrt() * far.sqrt() * (0.5 + SHARE)
        } else {
            (near * near * 7.3).min(f64::MAX)
        };
        if hi >= far { size } else { -size }
    };
    if lo < point && point < hi { point } else { side.midpoint() }
}

/// Whether a float lies strictly inside `side`.
pub(crate) fn can_cut(side: Interval) -> bool {
    side.lo.next_up() < side.hi
}

/// The two parts of `side` at `point`. For whole numbers they share no value, and one may be empty.
pub(crate) fn parts(side: Interval, point: f64, whole: bool) -> [Interval; 2] {
    let (end, start) = if whole { (point.floor(), point.floor() + 1.0) } else { (point, point) };
    // At 2^53 adding one does nothing, and nothing lies above.
    let upper = if whole && start == end { Interval::EMPTY } else { Interval::new(start, side.hi) };
    [Interval::new(side.lo, end), upper]
}

/// Slices that cover `side`, in order. Some may be empty.
pub(super) fn slices(side: Interval, whole: bool) -> [Interval; LANES] {
    let mut slices = [side; LANES];
    if !whole && !is_wide(side) && side.magnitude() < 1e300 {
        let step = (side.hi - side.lo) / LANES as f64;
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
                if side.is_empty() { [side; 2] } else { parts(side, cut_point(side), whole) };
        }
    }
    slices
}
