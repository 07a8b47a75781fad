//! Intervals, and the arithmetic that everything else rests on.

pub mod constant;
pub mod interval;
pub mod primitive;

pub mod batch;
pub(crate) mod cut;
pub(crate) mod matrix;
mod run;
pub(crate) mod simplex;
pub(crate) mod union_find;

pub(crate) use run::Run;
