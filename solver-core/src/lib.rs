//! The numbers of the `solver` crate: intervals, domains, propagation, proofs and search.
//!
//! This is an internal part of `solver`, with no stable interface. The modules are listed from the
//! lowest layer up.

pub mod constant;
pub mod interval;
pub mod primitive;

pub mod batch;
mod matrix;

pub mod extension;
pub mod problem;
mod tape;

pub mod domain;
pub mod finite;
pub mod layer;

mod compile;
mod propagate;
mod relax;

mod local;
mod prove;

pub mod conflict;
pub mod search;
