//! What the engine is asked to solve, free of names and source positions.

use std::sync::Arc;

use solver_symbolic::graph::{Graph, NodeId};
use solver_symbolic::relation::Table;

use crate::extension::Extensions;
use crate::interval::Interval;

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
}

impl Variable {
    /// A real unknown whose bounds are exactly those of `range`.
    pub const fn real(range: Interval) -> Self {
        Self { outer: range, inner: range, whole: false, depth: None }
    }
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
