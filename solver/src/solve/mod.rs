//! Solving a model.

mod search;
mod sweep;
mod worst_case;

mod extension;

pub use solver_core::problem::{
    Cancel, Contractor, Doubt, Options, Proof, Quantity, Residual, Solution, Technique,
};
pub use solver_core::search::{
    Answer, Component, ContractorStatistics, Obstacle, Optimum, Progress, Search, Status,
};

pub use extension::{Branching, Propagator, Ranges};
pub use solver_core::problem::extension::Narrowing;
pub use sweep::Sweep;
pub use worst_case::WorstCase;
