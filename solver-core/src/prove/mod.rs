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
mod system;
mod uncertain;

pub(crate) use inner::subtract;
pub(crate) use root::{Early, Isolated, Prover, Survey, is_subset};
pub(crate) use system::{Atom, Demands, System};
