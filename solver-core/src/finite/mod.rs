//! Propagation and labelling over finite domains.

use crate::layer::{Enumerator, Layer};
use crate::problem::Problem;

/// The narrowing that a search runs for the finite constraints, if there are any.
pub fn layer(_problem: &Problem) -> Option<Box<dyn Layer>> {
    None
}

/// A search of its own, if every variable and every constraint is finite.
pub fn enumerator(_problem: &Problem) -> Option<Box<dyn Enumerator>> {
    None
}
