//! The result of a search as JSON: [`Report`] writes it, and [`Record`] reads it.

mod fields;
mod record;
mod report;

use std::collections::BTreeMap;

pub use record::{Claim, Record};
pub use report::{Report, Section};
use serde::{Deserialize, Serialize, Serializer};

use crate::{Answer, Proof, Solution, Status};

const FORMAT: &str = "solver result";
pub const VERSION: u32 = 1;

/// The `status` of a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Outcome {
    /// The search finished, or found as many solutions as were asked for.
    Complete,
    /// A limit stopped it, or some parts of a merge were lacking.
    Limit,
    /// It was cancelled.
    Interrupted,
    /// Something failed.
    Error,
    /// The file does not say, or says something that this release does not know.
    #[default]
    #[serde(other)]
    Unknown,
}

impl Outcome {
    /// The outcome of a search that ended with `status`.
    pub fn of(status: Status) -> Self {
        match status {
            Status::Complete | Status::Enough => Self::Complete,
            Status::Cancelled => Self::Interrupted,
            _ => Self::Limit,
        }
    }

    /// The `reason` that goes with it, where the outcome alone does not tell why the search ended.
    pub fn reason(status: Status) -> Option<&'static str> {
        match status {
            Status::Complete | Status::Cancelled => None,
            Status::Enough => Some("enough"),
            Status::Timeout => Some("timeout"),
            Status::OutOfMemory => Some("memory"),
            Status::Unbounded => Some("unbounded"),
            Status::Stalled => Some("stalled"),
            _ => Some("other"),
        }
    }
}

/// How many boxes there are with each proof.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally(BTreeMap<Proof, u64>);

impl Tally {
    /// Counts these boxes.
    pub fn of(solutions: &[Solution]) -> Self {
        solutions.iter().map(Solution::proof).collect()
    }

    /// With the boxes that its search handed out.
    fn of_answer(answer: &Answer) -> Self {
        let counts = Proof::ALL.iter().map(|&proof| (proof, answer.count_of(proof) as u64));
        Self(counts.filter(|&(_, count)| count > 0).collect())
    }

    /// Counts one more box.
    pub fn add(&mut self, proof: Proof) {
        *self.0.entry(proof).or_default() += 1;
    }

    /// The proofs that occur, the strongest first.
    pub fn counts(&self) -> impl Iterator<Item = (Proof, u64)> {
        self.0.iter().rev().map(|(&proof, &count)| (proof, count))
    }
}

impl FromIterator<Proof> for Tally {
    fn from_iter<I: IntoIterator<Item = Proof>>(proofs: I) -> Self {
        let mut tally = Self::default();
        proofs.into_iter().for_each(|proof| tally.add(proof));
        tally
    }
}

impl Serialize for Tally {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.counts().map(|(proof, count)| (proof.name(), count)))
    }
}

/// The parts of a split search that a merge lacked, by name. A whole search has the empty name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lacking {
    /// Those for which no checkpoint was given.
    pub missing: Vec<String>,
    /// Those whose search has not ended.
    pub unfinished: Vec<String>,
}
