//! Shares the work between the local solver and the bounds.

/// The local solver always gets this share of the work,
const LEAST_SHARE: f64 = 0.08;
/// and up to this much more, by how much of the work had been done when it last found a better point.
const FRESH_SHARE: f64 = 0.25;
/// A start that a relaxation makes likely may draw on this much more again.
const PROMISING_SHARE: f64 = 0.1;

/// How many tasks of a round may run the local solver: from any start, and from a promising one.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::search) struct Turns {
    pub(in crate::search) free: usize,
    pub(in crate::search) promising: usize,
}

/// What the local solver has done.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::search) struct Allowance {
    pub(in crate::search) runs: u64,
    pub(in crate::search) work: u64,
    /// All the work that had been done when the best point was found.
    pub(in crate::search) work_at_best: Option<u64>,
}

impl Allowance {
    /// As many runs of the usual length as keep the local solver to its share of `all_work`.
    pub(in crate::search) fn turns(self, all_work: u64) -> Turns {
        let freshness = self.work_at_best.map_or(1.0, |work| work as f64 / (all_work + 1) as f64);
        let share = LEAST_SHARE + FRESH_SHARE * freshness;
        let usual = (self.work + 1) as f64 / (self.runs + 1) as f64;
        let turns = |share: f64| {
            ((share * all_work as f64 + 1.0 - self.work as f64) / usual).ceil() as usize
        };
        Turns { free: turns(share), promising: turns(share + PROMISING_SHARE) }
    }
}
