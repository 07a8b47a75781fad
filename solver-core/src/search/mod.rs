//! Branch and prune, and branch and bound.

mod answer;
mod apart;
mod branch;
pub mod conflict;
mod context;
mod contract;
mod driver;
mod found;
mod frontier;
mod incumbent;
mod infinity;
mod optimum;
mod points;
mod recipe;
mod roots;
mod rounds;
mod schedule;
mod sets;
mod witness;
mod worker;

pub use answer::{Answer, ContractorStatistics, Progress, Snapshot, Status};
use context::Context;
pub use driver::Search;

use crate::problem::{Contractor, Doubt, Options, Proof, SetupError, Solution, Technique};
