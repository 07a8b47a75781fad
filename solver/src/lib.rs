//! A rigorous constraint solver.

mod error;
mod finite;
mod macros;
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

/// What most programs need: `use solver::prelude::*;`.
pub mod prelude {
    pub use crate::{
        Constraint, Expr, Finite, Interval, Model, Options, Proof, Relation, Solution, Var,
        constraint, expr, relation,
    };
}

/// What the expansions of the macros name. It has no stable interface.
#[doc(hidden)]
pub mod __private {
    pub use solver_macros::{constraint, expr, relation};

    pub use crate::model::support::*;
}
