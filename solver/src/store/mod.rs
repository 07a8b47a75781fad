//! Domains with holes, a store whose constraints can be taken back, and explanations.

mod conditions;
mod conflict;
mod incremental;
pub mod split;

pub use conditions::{Conditions, SolvedForm};
pub use conflict::Conflict;
pub use incremental::{ConstraintId, Store};
pub use solver_core::domain::{Domain, Piece};

use crate::{Error, Location, Model, Origin, Var};

impl Model {
    /// Sets how precisely one real variable is kept: as whole cells of its declared range, halved
    /// `depth` times. A search does not split it further than that. `None` lifts the limit.
    #[track_caller]
    pub fn set_depth_of(&mut self, variable: Var, depth: impl Into<Option<u32>>) {
        let depth = depth.into();
        match self.check_depth(variable, depth) {
            Ok(()) => self.builder.set_depth(variable.index(), depth),
            Err(error) => self.fail(error),
        }
    }

    #[track_caller]
    fn check_depth(&self, variable: Var, depth: Option<u32>) -> Result<(), Error> {
        let checked = match self.builder.owns(variable) {
            true => self.builder.check_depth(variable.index(), depth),
            false => Err("a depth was given for a variable of another model".to_owned()),
        };
        let caller = std::panic::Location::caller();
        checked.map_err(|cause| Error::new(cause, Some(Location::of(caller))))
    }

    /// Where these constraints were written. The parts of one statement count once.
    fn origins_of(&self, positions: &[usize]) -> Vec<Origin> {
        let mut origins: Vec<_> =
            positions.iter().map(|&position| self.builder.origins()[position].clone()).collect();
        origins.dedup();
        origins
    }

    /// The runs of constraints, from `first` on, that each came from one statement.
    fn statements(&self, first: usize) -> impl Iterator<Item = std::ops::Range<usize>> + '_ {
        self.builder.origins()[first..].chunk_by(|a, b| a == b).scan(first, |start, run| {
            *start += run.len();
            Some(*start - run.len()..*start)
        })
    }
}
