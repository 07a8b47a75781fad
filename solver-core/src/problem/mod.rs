//! The question and the answer, free of names and source positions.

mod accuracy;
pub mod extension;
mod fixed;
pub mod layer;
mod legend;
mod options;
mod solution;
mod stop;
mod subject;
mod values;
mod verdict;

use std::sync::Arc;

use solver_symbolic::graph::{Graph, NodeId};
use solver_symbolic::relation::Table;

pub use accuracy::Accuracy;
use extension::Extensions;
pub use legend::{Identities, Legend};
pub use options::{Contractor, Options, Technique};
pub(crate) use options::{Holes, Optima};
pub use solution::{Doubt, Proof, Residual, Solution};
pub use stop::Cancel;
pub(crate) use stop::Stop;
pub(crate) use subject::Subject;
pub use values::Quantity;
pub(crate) use verdict::{Holds, Refuted};

use crate::number::cut::Integrality;
use crate::number::interval::Interval;

/// One unknown. Holes and open ends in its declared domain are stated as constraints.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Variable {
    /// Holds every value of the declared range.
    pub outer: Interval,
    /// Holds only values of the declared range. It differs where a bound is no float.
    pub inner: Interval,
    /// Whether it takes whole values only. Its bounds are then whole, and at most 2^53 in size.
    pub whole: bool,
    /// How often its declared range is halved to give the cells of its domain; `None` for no limit.
    pub depth: Option<u32>,
    /// The width below which it is not split, in place of the search's precision.
    pub precision: Option<f64>,
    /// Where the local solver first tries it.
    pub start: Option<f64>,
}

impl Variable {
    /// A real unknown whose bounds are exactly those of `range`.
    pub const fn real(range: Interval) -> Self {
        Self { outer: range, inner: range, whole: false, depth: None, precision: None, start: None }
    }

    pub(crate) fn integrality(&self) -> Integrality {
        if self.whole { Integrality::Whole } else { Integrality::Real }
    }

    /// The hull of the values in `side` that it may take.
    pub(crate) fn values_in(&self, side: Interval) -> Interval {
        let side = side.intersect(self.outer);
        if self.whole { side.whole_part() } else { side }
    }

    /// Whether `side` has a member, and it surely takes every member.
    pub(crate) fn takes_all(&self, side: Interval) -> bool {
        !side.is_empty() && side.is_subset(self.inner) && (!self.whole || is_whole_number(side))
    }
}

/// Whether `side` is one whole number.
pub(crate) fn is_whole_number(side: Interval) -> bool {
    side.is_point() && side.lo == side.lo.trunc()
}

/// What to optimise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Objective {
    /// The expression.
    pub node: NodeId,
    /// Whether larger is better.
    pub maximize: bool,
}

/// Unknowns, and the conditions on them.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    /// Holds every formula.
    pub graph: Graph,
    /// Indexed as in `Node::Variable`.
    pub variables: Vec<Variable>,
    /// The range of each `Node::Parameter`. A proof holds for every value in it.
    pub parameters: Vec<Interval>,
    /// Indexed as in `Node::Row`.
    pub tables: Vec<Arc<Table>>,
    /// Conditions that must all be defined and hold.
    pub constraints: Vec<NodeId>,
    /// What to optimise, if anything.
    pub objective: Option<Objective>,
    /// The user's own propagators and branching rule.
    pub extensions: Extensions,
}

impl Problem {
    /// The indices of the whole variables.
    pub(crate) fn wholes(&self) -> Vec<usize> {
        (0..self.variables.len()).filter(|&index| self.variables[index].whole).collect()
    }
}

/// Why a search cannot start.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct SetupError {
    /// The position of the constraint at fault, if one is.
    pub constraint: Option<usize>,
    /// The cause.
    pub message: String,
}
