//! Proves a result of `solver` again, with none of the search's arithmetic, derivatives,
//! contractors or exact algebra. It shares only the reading of the model and of the result.
//!
//! It computes with `inari`, which needs a C compiler, `m4`, and on x86-64
//! `RUSTFLAGS=-Ctarget-cpu=haswell`. So all of it is behind the `inari` feature, and without that
//! the crate is empty.
#![cfg(feature = "inari")]

mod algebra;
mod ball;
mod boundary;
mod claim;
mod crossing;
mod equations;
mod evaluate;
mod face;
mod findings;
mod fraction;
mod function;
mod gradient;
mod krawczyk;
mod operation;
mod place;
mod quantifier;
mod restate;
mod result;
mod root;
mod special;
mod statements;
mod tolerance;

pub use findings::{Fault, Findings};
pub use result::verify;
pub use root::OVERHANG;
