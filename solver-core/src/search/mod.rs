//! Branch and prune, and branch and bound.
//!
//! The `driver` runs rounds of tasks on a `pool` of workers. A `worker` takes a box, narrows it by
//! the `recipe`, judges it as `solutions` or `optimum` says, and splits it as `branch` says. The
//! `strategy` holds every choice that the options make among these.

mod answer;
mod apart;
mod branch;
pub mod conflict;
mod context;
mod driver;
mod found;
mod frontier;
mod horizon;
mod infinity;
mod optimum;
mod pool;
mod quantified;
mod recipe;
mod schedule;
mod sets;
mod solutions;
mod strategy;
mod sweep;
mod symmetry;
mod task;
#[cfg(test)]
mod testing;
mod witness;
mod worker;

pub use answer::{Answer, ContractorStatistics, Optimum, Progress, Snapshot, Status};
pub use driver::Search;
pub use optimum::Obstacle;
pub use quantified::{WorstCase, tightest};
pub use sets::components::{Component, components};
pub use sweep::Follower;
