//! A rigorous constraint solver.

mod error;
mod finite;
mod model;
mod read;
mod solve;
mod store;

pub use error::*;
#[allow(unused_imports)]
pub use finite::*;
pub use model::*;
#[allow(unused_imports)]
pub use read::*;
pub use solve::*;
pub use solver_core::interval::Interval;
#[allow(unused_imports)]
pub use store::*;
