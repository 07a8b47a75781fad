//! Measures the sides of a set's boxes against the set itself, so that units do not matter.

use crate::number::cut::extent;
use crate::number::interval::Interval;

/// A set that reaches this many times as far from zero as it starts counts as unbounded.
const ENDLESS: f64 = 1e13;
/// On an unbounded set, half of the ruler is within this many times the distance at which it starts.
const HALF_WAY: f64 = 10.0;

/// Gives a side's share of the values that one variable takes on a set.
#[derive(Clone, Copy, Debug)]
pub(super) enum Ruler {
    /// The values have this length in all, without the gaps between them.
    Even(f64),
    /// They go on for ever, so those beyond this size count for less and less.
    Shrinking(f64),
}

impl Ruler {
    /// For a variable whose values are covered by `sides`.
    pub(super) fn of(sides: impl Iterator<Item = Interval>, unit: f64) -> Self {
        let mut sides: Vec<Interval> = sides.collect();
        sides.sort_unstable_by(|a, b| a.lo.total_cmp(&b.lo));
        let (mut length, mut reached) = (0.0, f64::NEG_INFINITY);
        for side in &sides {
            length += (side.hi - side.lo.max(reached)).max(0.0);
            reached = reached.max(side.hi);
        }
        let start = sides.iter().map(|side| side.mignitude()).fold(f64::MAX, f64::min).max(unit);
        let is_endless = sides.iter().any(|side| side.magnitude() / start > ENDLESS);
        if is_endless { Self::Shrinking(HALF_WAY * start) } else { Self::Even(length) }
    }

    /// From 0 to 1.
    pub(super) fn share(self, side: Interval) -> f64 {
        let share = match self {
            Self::Even(length) => extent(side) / length,
            Self::Shrinking(size) => {
                let place = |value: f64| value.signum() / (1.0 + size / value.abs());
                (place(side.hi) - place(side.lo)) / 2.0
            }
        };
        if share.is_nan() { 0.0 } else { share.min(1.0) }
    }
}
