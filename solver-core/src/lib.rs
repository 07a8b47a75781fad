//! The numbers of the `solver` crate: intervals, domains, propagation, proofs and search.
//!
//! This is an internal part of `solver`, with no stable interface.

pub mod constant;
pub mod interval;
pub mod primitive;
pub mod problem;

pub mod domain;
pub mod finite;
pub mod layer;

pub mod conflict;
pub mod search;
