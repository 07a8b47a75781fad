//! Branch and prune, and branch and bound.

mod answer;
mod apart;
mod branch;
mod context;
mod contract;
mod driver;
mod found;
mod frontier;
mod incumbent;
mod infinity;
mod optimum;
mod options;
mod points;
mod recipe;
mod roots;
mod rounds;
mod schedule;
mod sets;
mod solution;
mod witness;
mod worker;

pub use answer::{Answer, ContractorStatistics, Progress, Snapshot, Status};
use context::Context;
pub use driver::Search;
pub use options::{Cancel, Contractor, Options, Technique};
pub use solution::{Doubt, Proof, Residual, Solution};

/// Why a search cannot start.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct SetupError {
    /// The position of the constraint at fault, if one is.
    pub constraint: Option<usize>,
    /// The cause.
    pub message: String,
}
