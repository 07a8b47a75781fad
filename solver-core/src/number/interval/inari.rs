//! Conversions to and from the intervals of `inari`. Both are exact.

use super::Interval;

impl From<inari::Interval> for Interval {
    fn from(value: inari::Interval) -> Self {
        Self::new(value.inf(), value.sup())
    }
}

impl From<Interval> for inari::Interval {
    fn from(value: Interval) -> Self {
        // Only the bounds of the empty interval are refused.
        Self::try_from((value.lo, value.hi)).unwrap_or(Self::EMPTY)
    }
}
