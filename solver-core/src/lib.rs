//! The numbers of the `solver` crate: intervals, domains, propagation, proofs and search.
//!
//! This is an internal part of `solver`, with no stable interface. The modules are listed from the
//! lowest layer up, and each uses only those before it.

pub mod number;

pub mod problem;

mod algebra;

mod tape;

mod quantify;

pub mod finite;

pub mod domain;

mod compile;

mod local;

mod prove;

mod contract;

mod bound;

pub mod search;
