//! Proofs that a box holds a solution, exactly one, or nothing else.

mod exact;
mod inner;
mod judge;
mod krawczyk;
mod monotone;
mod moving;
mod newton;
mod root;
mod subject;
mod uncertain;

pub(crate) use inner::subtract;
pub(crate) use newton::RootCount;
pub(crate) use root::{Isolated, Prover, Survey, is_subset};
