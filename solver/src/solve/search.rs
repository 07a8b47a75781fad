//! Starting a search.

use std::sync::Arc;

use solver_core::problem::SetupError;
use solver_core::search::Snapshot;

use crate::{Answer, Component, Error, ErrorKind, Model, Options, Search};

impl Model {
    /// Finds every solution, or the optimum if the model has an objective.
    ///
    /// # Errors
    /// The first fault in building the model, if there was one.
    pub fn solve(&self) -> Result<Answer, Error> {
        self.solve_with(&Options::new())
    }

    /// As [`solve`](Self::solve), with other settings.
    ///
    /// # Errors
    /// The first fault in building the model, or a setting that makes no sense.
    pub fn solve_with(&self, options: &Options) -> Result<Answer, Error> {
        Ok(self.search(options)?.finish())
    }

    /// Starts a search, to take its solutions one at a time or to watch its progress.
    ///
    /// # Errors
    /// As for [`solve_with`](Self::solve_with).
    pub fn search(&self, options: &Options) -> Result<Search, Error> {
        self.search_from(options, None)
    }

    /// The connected parts of an answer to this model, the one with most boxes first. There are none
    /// unless it [is a set](Answer::is_set). Isolated roots and far boxes are in no part.
    pub fn components(&self, answer: &Answer) -> Vec<Component> {
        solver_core::search::components(self.problem(), answer)
    }

    /// Goes on from a snapshot of a search of this model.
    pub(crate) fn search_from(
        &self,
        options: &Options,
        from: Option<Snapshot>,
    ) -> Result<Search, Error> {
        self.check()?;
        let search =
            Search::start(self.problem(), options, from).map_err(|fault| self.refusal(fault))?;
        Ok(search.with_legend(Arc::new(self.legend())))
    }

    /// Why a search cannot start, at the constraint that is at fault if one is.
    pub(crate) fn refusal(&self, fault: SetupError) -> Error {
        match fault.constraint.and_then(|position| self.origins().get(position)) {
            Some(origin) => origin.error(&fault.message),
            None => Error::of_kind(ErrorKind::Options, fault.message),
        }
    }
}
