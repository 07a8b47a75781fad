//! Propagation and labelling over finite domains.

mod labelling;
mod linear;
mod lists;
mod matching;
mod mixed;
mod network;
mod plan;
mod set;
mod table;
mod tabulate;
#[cfg(test)]
mod tests;
mod view;

pub use lists::{filter_all_different, filter_table};

use self::labelling::Labelling;
use crate::problem::Problem;
use crate::problem::layer::{Enumerator, Layer};

/// The narrowing that a search runs for the finite constraints, if there are any.
pub fn layer(problem: &Problem) -> Option<Box<dyn Layer>> {
    Some(Box::new(mixed::Mixed::new(problem)?))
}

/// A search of its own, if every variable and every constraint is finite.
pub fn enumerator(problem: &Problem) -> Option<Box<dyn Enumerator>> {
    let count = problem.variables.len();
    if count == 0 || problem.objective.is_some() || !problem.variables.iter().all(|v| v.whole) {
        return None;
    }
    let plan = plan::Plan::new(problem)?;
    Some(if plan.values.iter().all(|values| values.len() <= 64) {
        Box::new(Labelling::<1>::new(plan, count))
    } else {
        Box::new(Labelling::<{ set::MAX_WORDS }>::new(plan, count))
    })
}
