//! Proofs that a box holds a solution, exactly one, or nothing else.
//!
//! [`prover`] evaluates a box and reads which equations it demands. [`root`] and [`feasible`] prove
//! a root of those with [`newton`], and [`whole`] does so on a wide box. [`subject`] and [`judge`] then
//! say what that root means for the model. Where Newton's method cannot work, [`crossing`] and [`blow_up`] may.

mod blow_up;
mod crossing;
mod exact;
mod face;
mod feasible;
mod inner;
mod judge;
mod krawczyk;
mod linear;
mod monotone;
mod moving;
mod newton;
mod prover;
mod root;
mod shape;
mod subject;
mod uncertain;
mod whole;

pub(crate) use blow_up::{Centre, centres_near};
pub(crate) use inner::subtract;
pub(crate) use linear::LinearSystem;
pub(crate) use newton::RootCount;
pub(crate) use prover::{Prover, Survey, hull_of, is_subset, meet};
pub(crate) use root::Isolated;
pub(crate) use shape::Shape;
