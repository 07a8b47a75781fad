//! Contractors: the methods that narrow a box without losing a solution.
//!
//! Each is a type that implements [`Contract`], in a file or folder of its own. The recipe in
//! `search/recipe` says when each runs. The word is from Chabert and Jaulin, "Contractor
//! programming" (2009).

pub(crate) mod boxed;
pub(crate) mod growth;
pub(crate) mod hull;
pub(crate) mod newton;
pub(crate) mod relax;
pub(crate) mod shave;

mod credit;
/// The example of "Adding a contractor" in `docs/architecture.md`.
#[cfg(test)]
pub(crate) mod example;
mod layers;
mod smear;
mod workspace;

pub(crate) use layers::{Layers, Movement};
pub(crate) use workspace::{Setup, Workspace};

use crate::number::interval::Interval;
use crate::problem::Refuted;

/// A contractor. The search builds it once, and gives each worker a clone. So a large plan belongs
/// behind an `Arc`, and the other fields are the worker's own scratch space.
pub(crate) trait Contract: Fork + Send + Sync {
    /// Builds its plan for a model, or returns `None` if it cannot work on that model.
    fn new(setup: &Setup) -> Option<Self>
    where
        Self: Sized;

    /// Whether the default strategy should use it on this model. A user who names it gets it anyway.
    fn suits(_setup: &Setup) -> bool
    where
        Self: Sized,
    {
        true
    }

    /// Tells it that the default strategy runs it after hull consistency, so that it may leave out
    /// what that does as well.
    fn follow_hull(&mut self) {}

    /// A guess at the work of one call, in roughly nanoseconds. The schedule starts from it.
    fn expected_work(&self, setup: &Setup) -> u64;

    /// Narrows `bounds`, and keeps every solution in it. The variables come first in a box, then the
    /// parameters, and then some subterms. It adds its work to `workspace.work`.
    ///
    /// The result may depend only on this box, and not on earlier ones, so that searches repeat.
    fn contract(
        &mut self,
        setup: &Setup,
        workspace: &mut Workspace,
        bounds: &mut [Interval],
        effort: Effort,
    ) -> Result<(), Refuted>;

    /// Whether the default strategy should try it on a box with these variables.
    fn applies_to(&self, _variables: &[Interval]) -> bool {
        true
    }

    /// What it reads from the workspace, which the search then prepares.
    fn needs(&self) -> Needs {
        Needs::Nothing
    }

    /// How it closes in on a root.
    fn convergence(&self) -> Convergence {
        Convergence::Linear
    }

    /// Tells it that narrowing starts afresh, so that it forgets what it learnt of the last box.
    fn begin_box(&mut self) {}

    /// Adds to the smear of the slots whose width most weakened its last call on this box.
    fn add_smear(&mut self, _setup: &Setup, _shares: &mut [f64]) {}
}

/// What a contractor reads from the [`Workspace`]. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Needs {
    Nothing,
    /// The range that hull consistency found for each slot, on this box or on one a little wider.
    Ranges,
    /// The smear of each variable.
    Smear,
}

/// How the width that a contractor leaves round a root depends on the width of the box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Convergence {
    /// It takes off a like share of any box.
    Linear,
    /// It takes off a larger share of a smaller box, as Newton's method does.
    Quadratic,
}

/// How hard a contractor should try. One that cannot stop part of the way ignores this.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Effort {
    Full,
    /// Only while it pays, where a gain of 1 is worth this much work.
    WhilePaying {
        worth_of_gain: f64,
    },
}

/// Clones a contractor whose type is not known.
pub(crate) trait Fork {
    fn fork(&self) -> Box<dyn Contract>;
}

impl<C: Contract + Clone + 'static> Fork for C {
    fn fork(&self) -> Box<dyn Contract> {
        Box::new(self.clone())
    }
}
