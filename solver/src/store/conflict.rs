//! Why a model has no solution.

use std::fmt;

use solver_core::search::conflict::{self, Group};

use super::ConstraintId;
use crate::{Error, Model, Options, Origin, WorstCase};

/// Constraints that are proved unable to hold together, within the variables' declared ranges.
///
/// It prints as one line for each, with its place in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    positions: Vec<usize>,
    origins: Vec<Origin>,
    minimal: bool,
    values: Vec<WorstCase>,
}

impl Conflict {
    pub(super) fn new(model: &Model, positions: Vec<usize>, minimal: bool) -> Self {
        Self { origins: model.origins_of(&positions), positions, minimal, values: Vec::new() }
    }

    /// Where and how each constraint was written, in the order added.
    pub fn origins(&self) -> &[Origin] {
        &self.origins
    }

    /// The positions of the constraints in the model, in rising order. Each link of a chain such
    /// as `a < b < c`, and each part of an `and`, has a position of its own.
    pub fn positions(&self) -> &[usize] {
        &self.positions
    }

    /// Values of the names that `forall` binds in these constraints, such that the constraints cannot
    /// hold even at those values alone. There are none if no such values were found.
    pub fn values(&self) -> &[WorstCase] {
        &self.values
    }

    /// Whether this constraint of a [`Store`](crate::Store) is among them.
    pub fn involves(&self, constraint: ConstraintId) -> bool {
        constraint.positions().any(|position| self.positions.binary_search(&position).is_ok())
    }

    /// Whether each was dropped in turn, and no refutation of the rest was found.
    pub fn is_minimal(&self) -> bool {
        self.minimal
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, origin) in self.origins.iter().enumerate() {
            write!(out, "{}{}: {origin}", if index > 0 { "\n" } else { "" }, origin.location())?;
        }
        Ok(())
    }
}

impl Model {
    /// Finds constraints that cannot hold together, of which none could be dropped with the
    /// refutation still found. It gives `None` if the model is not refuted.
    ///
    /// Dropping constraints stops after 30 seconds; see [`Conflict::is_minimal`].
    ///
    /// # Errors
    /// The first fault in building the model, if there was one.
    pub fn why(&self) -> Result<Option<Conflict>, Error> {
        self.why_with(&Options::new())
    }

    /// As [`why`](Self::why), with other settings for its searches. A timeout covers the whole
    /// call, in place of the 30 seconds, and leaves the smallest set refuted by then.
    ///
    /// # Errors
    /// As for [`solve_with`](Self::solve_with).
    pub fn why_with(&self, options: &Options) -> Result<Option<Conflict>, Error> {
        self.check()?;
        self.why_among(&self.statements(0).collect::<Vec<_>>(), options)
    }

    pub(super) fn why_among(
        &self,
        groups: &[Group],
        options: &Options,
    ) -> Result<Option<Conflict>, Error> {
        let core =
            conflict::find(self.problem(), groups, options).map_err(|fault| self.refusal(fault))?;
        Ok(core.map(|core| Conflict {
            values: core.values.into_iter().map(|case| WorstCase::new(self, case)).collect(),
            ..Conflict::new(self, core.groups.into_iter().flatten().collect(), core.minimal)
        }))
    }
}
