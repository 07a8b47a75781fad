//! Finite relations.

mod relation;

pub use relation::Relation;
