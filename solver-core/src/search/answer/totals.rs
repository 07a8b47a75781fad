//! The count and the volume of the boxes found, with those that an iterator handed out.

use super::Answer;
use crate::number::interval::Interval;
use crate::problem::{Proof, Solution};

/// What a search remembers of the boxes that it has handed out.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct HandedOut {
    /// In the order of [`Proof::ALL`].
    counts: [usize; Proof::ALL.len()],
    volume: Interval,
}

impl HandedOut {
    pub(crate) fn add(&mut self, solution: &Solution) {
        self.counts[solution.proof() as usize] += 1;
        self.volume += solved_volume(solution.bounds(), solution.proof());
    }

    pub(crate) fn count(&self) -> usize {
        self.counts.iter().fold(0, |total, &count| total.saturating_add(count))
    }
}

/// Encloses the volume of the solutions in a box: all of an inner one, and else any share of it.
fn solved_volume(bounds: &[Interval], proof: Proof) -> Interval {
    let length = |side: &Interval| match side.is_bounded() {
        true => Interval::point(side.hi) - side.lo,
        false => Interval::new(f64::MAX, f64::INFINITY),
    };
    let volume: Interval = bounds.iter().map(length).product();
    if proof == Proof::Inner { volume } else { volume.hull(Interval::ZERO) }
}

impl Answer {
    /// How many boxes were found: its [`solutions`](Self::solutions), and those that the search
    /// handed out as an iterator. The better points of an optimisation do not count.
    pub fn count(&self) -> usize {
        self.solutions.len().saturating_add(self.handed_out.count())
    }

    /// How many of those have this proof.
    pub fn count_of(&self, proof: Proof) -> usize {
        let kept = self.solutions.iter().filter(|solution| solution.proof() == proof);
        kept.count().saturating_add(self.handed_out.counts[proof as usize])
    }

    /// Encloses the volume of the solution set.
    pub fn volume(&self) -> Interval {
        // Inner boxes overlap only in their faces.
        let found = self.solutions.iter().map(|one| solved_volume(one.bounds(), one.proof()));
        let pending = self.pending().map(|bounds| solved_volume(bounds, Proof::Unknown));
        self.handed_out.volume + found.chain(pending).sum::<Interval>()
    }
}
