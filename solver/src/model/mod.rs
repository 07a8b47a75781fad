//! A model: variables, constraints and perhaps an objective.

pub(crate) mod algebra;
mod build;
mod explain;
mod expression;
mod inspect;
pub(crate) mod limits;
pub(crate) mod origin;
pub(crate) mod range;
pub(crate) mod scope;
mod variable;

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use solver_core::number::constant::Constants;
use solver_core::problem::{Objective, Problem, Variable};
use solver_symbolic::graph::NodeId;
use solver_symbolic::relation::{Symbols, Table};

pub(crate) use algebra::{Algebra, Checked};
pub use build::Bounds;
pub(crate) use expression::support;
pub use expression::{Constraint, Expr, Operand};
pub use inspect::Goal;
pub use origin::Origin;
pub(crate) use range::{bounded, needs_stating};
pub use variable::Var;

use crate::{Error, Interval};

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
    /// By the index of the variable.
    pub(crate) symbols: FxHashMap<u32, Symbols>,
    /// The uncertain parameters that have names, in the order of their indices.
    parameter_names: Vec<(u32, Arc<str>)>,
    constants: Constants,
    pub(crate) declarations: scope::Declarations,
    lineage: variable::Lineage,
    lowered: expression::Lowered,
    /// The indices of the variables in the order of their names, once a name has been looked up.
    by_name: OnceLock<Vec<u32>>,
}

/// How much a model held at some time.
pub(crate) struct Extent {
    variables: usize,
    constraints: usize,
    parameters: usize,
    tables: usize,
    warnings: usize,
    objective: Option<Objective>,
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

    /// The symbols that the variable at this index ranges over, if it is of an `enum`. Its value
    /// is a position among them.
    pub fn symbols(&self, index: usize) -> Option<&[String]> {
        self.symbols.get(&u32::try_from(index).ok()?).map(|symbols| &symbols[..])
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
        self.lineage.declare(index);
        self.by_name.take();
        self.problem.graph.variable(index)
    }

    /// Adds a number that is known only to lie in `range`, and returns its node.
    pub(crate) fn declare_parameter(&mut self, name: Option<&Arc<str>>, range: Interval) -> NodeId {
        let index = self.problem.parameters.len() as u32;
        self.problem.parameters.push(range);
        self.parameter_names.extend(name.map(|name| (index, name.clone())));
        self.problem.graph.parameter(index)
    }

    /// The place of `table` in the problem, to which it is added if it is new.
    pub(crate) fn table_index(&mut self, table: &Arc<Table>) -> u32 {
        let tables = &mut self.problem.tables;
        let known = tables.iter().rposition(|known| Arc::ptr_eq(known, table));
        known.unwrap_or_else(|| {
            tables.push(table.clone());
            tables.len() - 1
        }) as u32
    }

    /// Adds a condition that is already in the graph.
    pub(crate) fn require(&mut self, condition: NodeId, origin: Origin) {
        self.problem.constraints.push(condition);
        self.origins.push(origin);
    }

    pub(crate) fn algebra(&mut self) -> algebra::Algebra<'_> {
        let (graph, constants) = (&mut self.problem.graph, &mut self.constants);
        algebra::Algebra { graph, constants, in_branch: false }
    }

    pub(crate) fn extent(&self) -> Extent {
        Extent {
            variables: self.names.len(),
            constraints: self.origins.len(),
            parameters: self.problem.parameters.len(),
            tables: self.problem.tables.len(),
            warnings: self.warnings.len(),
            objective: self.problem.objective,
        }
    }

    /// Takes back what was added since `extent`. The graph keeps its nodes, which nothing uses.
    pub(crate) fn truncate(&mut self, extent: &Extent) {
        if self.names.len() > extent.variables {
            self.symbols.retain(|&index, _| (index as usize) < extent.variables);
        }
        self.lowered.truncate(extent.parameters);
        self.names.truncate(extent.variables);
        self.problem.variables.truncate(extent.variables);
        self.origins.truncate(extent.constraints);
        self.problem.constraints.truncate(extent.constraints);
        self.problem.parameters.truncate(extent.parameters);
        self.parameter_names.retain(|&(index, _)| (index as usize) < extent.parameters);
        self.problem.tables.truncate(extent.tables);
        self.warnings.truncate(extent.warnings);
        self.problem.objective = extent.objective;
    }
}
