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
            Ok(()) => self.problem.variables[variable.index()].depth = depth,
            Err(error) => self.fail(error),
        }
    }

    #[track_caller]
    fn check_depth(&self, variable: Var, depth: Option<u32>) -> Result<(), Error> {
        let cause = if !self.owns(variable) {
            "a depth was given for a variable of another model".to_owned()
        } else {
            let (declared, name) =
                (self.problem.variables[variable.index()], &self.names[variable.index()]);
            match depth {
                Some(_) if declared.whole => {
                    format!("`{name}` is whole, so it is kept exactly and has no depth")
                }
                Some(_) if !declared.outer.is_bounded() => {
                    format!(
                        "`{name}` needs a finite range to have a depth, which halves that range"
                    )
                }
                _ => return Ok(()),
            }
        };
        Err(Error::new(cause, Some(Location::of(std::panic::Location::caller()))))
    }

    /// Where these constraints were written. The parts of one statement count once.
    fn origins_of(&self, positions: &[usize]) -> Vec<Origin> {
        let mut origins: Vec<_> =
            positions.iter().map(|&position| self.origins[position].clone()).collect();
        origins.dedup();
        origins
    }

    /// The runs of constraints, from `first` on, that each came from one statement.
    fn statements(&self, first: usize) -> impl Iterator<Item = std::ops::Range<usize>> + '_ {
        self.origins[first..].chunk_by(|a, b| a == b).scan(first, |start, run| {
            *start += run.len();
            Some(*start - run.len()..*start)
        })
    }
}
