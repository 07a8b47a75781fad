//! A model: variables, constraints and perhaps an objective.
#![allow(dead_code)]

use solver_core::problem::{Problem, Variable};
use solver_symbolic::graph::NodeId;

use crate::{Error, Location};

/// Where a constraint was written, and how.
#[derive(Clone, Debug)]
pub struct Origin {
    pub(crate) location: Location,
    pub(crate) text: std::sync::Arc<str>,
}

/// Variables, and the constraints on them.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) problem: Problem,
    /// One for each variable.
    pub(crate) names: Vec<String>,
    /// One for each constraint.
    pub(crate) origins: Vec<Origin>,
    pub(crate) warnings: Vec<Error>,
    /// The first fault in building the model, which solving reports.
    pub(crate) fault: Option<Error>,
}

impl Model {
    /// A model with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// The names of the variables, in the order declared.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    /// What a reader found doubtful but could go on from.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// Adds a variable, and returns its node.
    pub(crate) fn declare(&mut self, name: String, variable: Variable) -> NodeId {
        let index = self.problem.variables.len() as u32;
        self.problem.variables.push(variable);
        self.names.push(name);
        self.problem.graph.variable(index)
    }

    /// Adds a condition that is already in the graph.
    pub(crate) fn require(&mut self, condition: NodeId, origin: Origin) {
        self.problem.constraints.push(condition);
        self.origins.push(origin);
    }
}
