//! Branch and prune.
#![allow(dead_code)]

mod answer;
mod options;
mod solution;

pub use answer::{Answer, ContractorStatistics, Progress, Snapshot, Status};
pub use options::{Cancel, Contractor, Options, Technique};
pub use solution::{Doubt, Proof, Residual, Solution};

use crate::problem::Problem;

/// Why a search cannot start.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct SetupError {
    /// The position of the constraint at fault, if one is.
    pub constraint: Option<usize>,
    /// The cause.
    pub message: String,
}

/// A search under way. As an iterator it gives each solution when it is found, unsorted, and
/// keeps none that it has given; with an objective, it gives each better point.
#[derive(Debug)]
pub struct Search {}

impl Search {
    #[doc(hidden)]
    pub fn start(_: &Problem, _: &Options, _from: Option<Snapshot>) -> Result<Self, SetupError> {
        unimplemented!()
    }

    /// Does a few milliseconds of work. Returns why the search has ended, once it has.
    pub fn advance(&mut self) -> Option<Status> {
        unimplemented!()
    }

    /// How far it has come.
    pub fn progress(&self) -> Progress {
        unimplemented!()
    }

    #[doc(hidden)]
    pub fn snapshot(&self) -> Snapshot {
        unimplemented!()
    }

    /// Searches breadth first until `count` boxes are waiting, or the search ends.
    #[doc(hidden)]
    pub fn widen(&mut self, _count: usize) -> Option<Status> {
        unimplemented!()
    }

    /// Runs to the end.
    pub fn finish(self) -> Answer {
        unimplemented!()
    }
}

impl Iterator for Search {
    type Item = Solution;

    fn next(&mut self) -> Option<Solution> {
        unimplemented!()
    }
}
