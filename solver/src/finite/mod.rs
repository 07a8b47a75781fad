//! Finite relations.

mod expansion;
mod model;
mod network;
mod relation;
mod value;

pub use network::BinaryNetwork;
pub use relation::Relation;
pub use solver_macros::Finite;
pub use solver_symbolic::relation::{Propagation, Rule, RuleOptions};
pub use value::{Finite, Row};

pub(crate) use value::column;
