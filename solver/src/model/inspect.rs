//! What the command needs to know of a model that it has read.

use solver_core::problem::Problem;

use crate::{Location, Model};

#[doc(hidden)]
impl Model {
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    pub fn origin(&self, constraint: usize) -> Option<(&Location, &str)> {
        self.origins.get(constraint).map(|origin| (&origin.location, &*origin.text))
    }

    /// Keeps each real domain as whole cells of the `depth`-fold halving of its declared range.
    pub fn set_depth(&mut self, depth: u32) {
        for variable in self.problem.variables.iter_mut().filter(|variable| !variable.whole) {
            variable.depth = Some(depth);
        }
    }
}
