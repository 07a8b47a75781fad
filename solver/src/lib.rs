//! A rigorous constraint solver: it finds every solution, each in a tiny box with a proof.
//!
//! All arithmetic is on intervals rounded outward, so no solution is lost to rounding and no proof
//! rests on it.
//!
//! # Every solution
//!
//! A [`Model`] holds variables and constraints. [`constraint!`] takes mathematics as it is written,
//! and reports a mistake in it at compile time.
//!
//! ```
//! use solver::prelude::*;
//!
//! fn main() -> Result<(), solver::Error> {
//!     let mut model = Model::new();
//!     let x = model.var("x", -10.0..=10.0);
//!     let y = model.var("y", -10.0..=10.0);
//!     model.add(constraint!(x^2 + y^2 = 1));
//!     model.add(constraint!(y = x^2));
//!
//!     for solution in model.solve()?.solutions() {
//!         println!("x = {}, y = {}: {}", solution[x], solution[y], solution.proof());
//!     }
//!     Ok(())
//! }
//! ```
//!
//! Each [`Solution`] has an [`Interval`] for each variable, and a [`Proof`] that says what is known
//! of that box. [`Options`] sets the precision, the threads and the limits of a search.
//!
//! # Speed in a debug build
//!
//! A plain `cargo run` solves many times slower than `cargo run --release`. Two lines in your
//! `Cargo.toml` cure that, and leave your own code quick to build and to debug:
//!
//! ```toml
//! [profile.dev.package."*"]
//! opt-level = 1
//! ```
//!
//! # Arrays, loops, logic and whole numbers
//!
//! Names in the macro are Rust bindings, and ranges may be run-time values.
//!
//! ```
//! # use solver::prelude::*;
//! let n = 6;
//! let mut model = Model::new();
//! let queens = model.ints("queens", n, 0..n);
//! model.add(constraint! {
//!     all_different(queens);
//!     for i in 0..n {
//!         for j in 0..i { abs(queens[i] - queens[j]) != i - j; }
//!     }
//!     queens[0] = 1 or queens[0] > 3;
//! });
//! assert_eq!(model.solve()?.solutions().len(), 2);
//! # Ok::<(), solver::Error>(())
//! ```
//!
//! # The global optimum
//!
//! ```
//! # use solver::prelude::*;
//! let mut model = Model::new();
//! let x = model.var("x", -20.0..=20.0);
//! model.minimize(expr!(x^2/10 - cos(3*x)));
//! assert!(model.solve()?.optimum().value().is_some_and(|least| least.contains(-1.0)));
//! # Ok::<(), solver::Error>(())
//! ```
//!
//! # Models made at run time
//!
//! Operators on [`Var`] and [`Expr`] build the same constraints, and so does text in the same
//! notation. [`Model::read`] loads `.model`, Minibex, RealPaver and AMPL `.nl` files.
//!
//! ```
//! # use solver::prelude::*;
//! let mut model = Model::new();
//! let [x, y] = ["x", "y"].map(|name| model.var(name, 0.0..));
//! model.add((x * y + 1.0).equals(7));
//! model.parse("x - y = 1")?;
//! assert!(model.solve()?.solutions()[0][x].contains(3.0));
//! # Ok::<(), solver::Error>(())
//! ```
//!
//! # What else there is
//!
//! | To | See |
//! |---|---|
//! | Solve for every value of an uncertain number | [`Model::param`] |
//! | Solve again for other values of a number | [`Model::set_param`], [`Sweep`] |
//! | Demand something for every value in a range, or for some | [`Constraint::forall`], [`Constraint::exists`], [`Model::tightest`] |
//! | Take solutions one at a time, or stop from another thread | [`Model::search`], [`Cancel`] |
//! | Describe a curve, a surface or a region, or take points from it | [`Model::components`], [`Options::sample`] |
//! | Learn why there is no solution | [`Model::why`] |
//! | See the primitives and derivatives of a constraint | [`Model::describe`] |
//! | Constrain by a table of rows | [`relation!`], [`Relation`] |
//! | Add and retract constraints, with domains that have holes | [`Store`] |
//! | Add a propagator or a branching rule | [`Propagator`], [`Branching`], [`Contractor`] |
//! | Write a result as JSON, and read it back | `saved::Report`, `saved::Record`, with the feature `json` |
//! | Store an [`Answer`] or a [`Solution`] in any format | `Serialize` and `Deserialize`, with the feature `serde` |
//! | Write boxes as CSV | `saved::CsvWriter`, with the feature `csv` |
//! | Save a search, and go on from there | `saved::Run`, `saved::Autosave`, with the feature `checkpoint` |
//! | Run one search as many jobs | `saved::Run::split`, `saved::Merge`, with the feature `checkpoint` |
//! | Draw an answer as SVG | `plot::Plot`, with the feature `plot` |
//! | Prove a saved result again, in independent arithmetic | The crate `solver-check` |
//!
//! No feature is on by default.

// The methods of `Model` are documented in the order of these modules, which is that of their use.
mod model;

mod solve;

mod read;

mod finite;

mod store;

mod inspect;

mod error;
mod macros;
#[cfg(feature = "plot")]
pub mod plot;
#[cfg(any(feature = "csv", feature = "json"))]
pub mod saved;

pub use error::{Error, ErrorKind, Location};
pub use finite::{BinaryNetwork, Finite, Propagation, Relation, Row, Rule, RuleOptions};
pub use model::{Bounds, Constraint, Expr, Goal, Model, Operand, Origin, Parameter, Var};
pub use read::{Format, Reader, decode_text};
pub use solve::{
    Answer, Branching, Cancel, Component, Contractor, ContractorStatistics, Doubt, Narrowing,
    Obstacle, Optimum, Options, Progress, Proof, Propagator, Quantity, Ranges, Residual, Search,
    Solution, Status, Sweep, Technique, WorstCase,
};
pub use solver_core::number::interval::{Interval, ParseIntervalError};
pub use solver_symbolic::notation::nearest as nearest_name;
pub use store::{Conditions, Conflict, ConstraintId, Domain, Piece, SolvedForm, Store, split};

/// What most programs need: `use solver::prelude::*;`.
pub mod prelude {
    pub use crate::{
        Answer, Constraint, Expr, Finite, Interval, Model, Optimum, Options, Proof, Relation,
        Solution, Status, Var, constraint, expr, relation,
    };
}

/// What the expansions of the macros name. It has no stable interface.
#[doc(hidden)]
pub mod __private {
    pub use solver_macros::{constraint, expr, relation};

    pub use crate::model::support::*;
}
