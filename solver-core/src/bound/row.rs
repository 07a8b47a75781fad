//! A linear constraint on the slots of the lifted model.

use smallvec::SmallVec;

use crate::number::interval::Interval;
use crate::tape::Slot;

/// At each solution, some coefficients within the entries give a sum that lies in `range`.
#[derive(Clone, Debug)]
pub(super) struct Row {
    /// No slot comes twice.
    pub(super) entries: SmallVec<[(Slot, Interval); 3]>,
    pub(super) range: Interval,
}

/// Which side of a term a row bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Below,
    Above,
}

impl Side {
    /// The values on this side of some member of `limit`, seen from the term.
    pub(super) fn beyond(self, limit: Interval) -> Interval {
        match self {
            Self::Below => Interval::new(limit.lo, f64::INFINITY),
            Self::Above => Interval::new(f64::NEG_INFINITY, limit.hi),
        }
    }
}

impl Row {
    /// `None` if anything overflowed or is undefined. Leaving a row out is always safe.
    pub(super) fn new(
        entries: impl IntoIterator<Item = (Slot, Interval)>,
        range: Interval,
    ) -> Option<Self> {
        let mut entries: SmallVec<[_; 3]> = entries.into_iter().collect();
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by(|next, kept| {
            let alike = next.0 == kept.0;
            kept.1 = if alike { kept.1 + next.1 } else { kept.1 };
            alike
        });
        entries.retain(|entry| entry.1 != Interval::ZERO);
        let is_finite = entries.iter().all(|entry| !entry.1.is_empty() && entry.1.is_bounded());
        (is_finite && !range.is_empty()).then_some(Self { entries, range })
    }

    /// Its sum at a point, in floats.
    pub(super) fn value_at(&self, point: &[f64]) -> f64 {
        self.entries.iter().map(|&(slot, entry)| middle(entry) * point[slot as usize]).sum()
    }

    pub(super) fn coefficient(&self, slot: Slot) -> f64 {
        self.entries.iter().find(|entry| entry.0 == slot).map_or(0.0, |entry| middle(entry.1))
    }
}

/// The middle of a finite interval, for inner loops: [`Interval::midpoint`] branches on infinite ends.
#[inline]
pub(super) fn middle(entry: Interval) -> f64 {
    0.5 * entry.lo + 0.5 * entry.hi
}
