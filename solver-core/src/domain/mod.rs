//! Domains with holes and open ends, and the store that narrows them.

use crate::layer::Layer;
use crate::problem::Problem;

/// The narrowing that a search runs to find and carry holes.
pub fn layer(_problem: &Problem) -> Option<Box<dyn Layer>> {
    None
}
