//! How near the two bounds must come, and which points are still sought.

use crate::problem::{Optima, Options};

/// The cutoff uses this share of the gap, so that rounding cannot leave the bounds further apart than was asked.
const GAP_USED: f64 = 0.999;

#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct Gap {
    relative: f64,
    absolute: f64,
    optima: Optima,
}

impl Gap {
    pub(in crate::search) fn of(options: &Options) -> Self {
        Self { relative: options.gap, absolute: options.absolute_gap, optima: options.optima }
    }

    /// The gap is closed once the lower bound is at least this.
    pub(in crate::search) fn closed_above(self, upper_bound: f64) -> f64 {
        if !upper_bound.is_finite() {
            return upper_bound;
        }
        let gap = self.absolute.max(self.relative * upper_bound.abs() / (1.0 + self.relative));
        (upper_bound - GAP_USED * gap).next_up().min(upper_bound)
    }

    /// Whether a box with this lower bound is still wanted only for the optima that it may hold.
    pub(in crate::search) fn is_finalist(self, lower_bound: f64, upper_bound: f64) -> bool {
        self.optima == Optima::All && lower_bound >= self.closed_above(upper_bound)
    }

    /// Only points below this are searched for.
    pub(in crate::search) fn cutoff(self, upper_bound: f64) -> f64 {
        match self.optima {
            Optima::One => self.closed_above(upper_bound),
            Optima::All => upper_bound.next_up(),
        }
    }
}
