//! The notation and its algebra: syntax, expression graph, derivatives and rule generation.
//!
//! This is an internal part of the `solver` crate, with no stable interface. It holds no interval
//! arithmetic, so that the macros can use it and stay quick to build.

pub mod graph;
pub mod notation;
pub mod relation;
pub mod template;
pub mod written;
