//! Solves a quantified model through models that have no quantifier.
//!
//! The main search decides a quantifier on each box, which suits a paving in a few variables. But it
//! cannot see into one, so its relaxations and its local solver are blind there. [`unfold`] writes
//! the quantifiers out at some values, and [`exchange`] chooses those values until the optimum is
//! enclosed, a point is proved, or the model is refuted. [`explain`] names the values that matter.

mod exchange;
mod explain;
mod instances;
mod judge;
mod unfold;

pub(super) use exchange::{Bounds, End, Exchange};
pub(super) use explain::refuting_values;
pub use explain::{WorstCase, tightest};
