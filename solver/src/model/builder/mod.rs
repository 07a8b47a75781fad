//! The one way into a model. Every front end calls it: the macros, the operators and each reader.
//!
//! A front end makes [`Formula`]s from numbers and declared names, and states them:
//!
//! | To | Call |
//! |---|---|
//! | Declare a variable | [`domain`](Builder::domain), then [`declare`](Builder::declare) |
//! | Declare an uncertain number | `domain`, then [`declare_parameter`](Builder::declare_parameter) |
//! | Build a formula | [`float`](Builder::float), [`sum`](Builder::sum), [`unary`](Builder::unary), [`compare`](Builder::compare) and their like |
//! | Quantify it | [`bound_name`](Builder::bound_name) before the body, and [`quantify`](Builder::quantify) after |
//! | State it | [`require`](Builder::require), [`optimise`](Builder::optimise) |
//!
//! Nothing outside this folder can change the problem or make a `Formula`, so two rules hold for
//! all of them:
//!
//! - An undefined constant is a mistake. One that got past would make its constraint hold nowhere,
//!   and a slip would come out as a proof that there is no solution.
//! - Whatever is stated enters the [`Transcript`], as it was written. So a method that gives a
//!   `Formula` hashes its own name and every argument that the meaning depends on.

mod arithmetic;
mod calculus;
mod constant;
mod domain;
mod formula;
mod logic;
mod naming;
mod power;
mod precision;
mod quantifier;
mod statement;
mod template;
mod variable;

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use solver_core::number::constant::Constants;
use solver_core::problem::{Objective, Problem};
use solver_symbolic::graph::NodeId;
use solver_symbolic::relation::Symbols;
use solver_symbolic::written::Written;

pub(crate) use arithmetic::Sign;
pub(crate) use constant::{Branch, LARGEST_WHOLE, Reach, Verdict, position, remainder};
pub(crate) use domain::{Domain, Range, Values};
pub(crate) use formula::Formula;
pub(crate) use power::RealPower;
pub(crate) use quantifier::{Bound, outside_its_block};
pub use statement::Goal;
pub(crate) use statement::{Split, Stated};

use super::variable::Lineage;
use crate::{Error, Location, Origin};

/// A formula, or the cause of a mistake whose place the caller knows.
pub(crate) type Checked<T = Formula> = Result<T, String>;

/// A problem under construction, with the names and the places of its parts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Builder {
    problem: Problem,
    /// One for each variable.
    names: Vec<String>,
    /// One for each constraint.
    origins: Vec<Origin>,
    warnings: Vec<Error>,
    /// By the index of the variable.
    symbols: FxHashMap<u32, Symbols>,
    /// The uncertain parameters that have names, in the order of their indices.
    parameter_names: Vec<(u32, Arc<str>)>,
    /// The indices of those that were set after they were declared.
    set_parameters: BTreeSet<u32>,
    /// The name of each `Node::Bound`.
    bound_names: Vec<Arc<str>>,
    /// The indices of the variables in the order of their names, once a name has been looked up.
    by_name: OnceLock<Vec<u32>>,
    lineage: Lineage,
    transcript: Transcript,
    /// The node of each variable that has been declared, which spares a search of the graph.
    variable_nodes: Vec<NodeId>,
    constants: Constants,
    templates: template::Templates,
    /// How many stand-ins are still to be replaced.
    stand_ins: usize,
}

/// Running hashes of what has been declared and stated, as it was written.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Transcript {
    pub domains: Written,
    pub parameters: Written,
    pub constraints: Written,
    pub objective: Written,
    pub propagators: Written,
    /// How many constraints came before each declaration. It counts only once constraints are named
    /// by their positions, since a domain may add some of its own.
    pub interleaving: Written,
    /// How many names quantifiers have bound, which tells them apart in the other hashes.
    pub bound_names: u64,
}

/// How much a model held at some time.
pub(crate) struct Extent {
    variables: usize,
    constraints: usize,
    parameters: usize,
    tables: usize,
    warnings: usize,
    objective: Option<Objective>,
    transcript: Transcript,
}

impl Builder {
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// One for each constraint.
    pub fn origins(&self) -> &[Origin] {
        &self.origins
    }

    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// A parameter that was set counts by its present range, however often that has changed.
    #[cfg(feature = "json")]
    pub fn transcript(&self) -> Transcript {
        let parameters =
            self.set_parameters.iter().fold(self.transcript.parameters, |hash, &index| {
                let range = self.problem.parameters[index as usize];
                let hash = hash.then(const { Written::of("set") }).with(index.into());
                hash.with(range.lo().to_bits()).with(range.hi().to_bits())
            });
        Transcript { parameters, ..self.transcript }
    }

    pub fn warn(&mut self, warning: Error) {
        self.warnings.push(warning);
    }

    pub fn extent(&self) -> Extent {
        Extent {
            variables: self.names.len(),
            constraints: self.origins.len(),
            parameters: self.problem.parameters.len(),
            tables: self.problem.tables.len(),
            warnings: self.warnings.len(),
            objective: self.problem.objective,
            transcript: self.transcript,
        }
    }

    /// Says that the constraints and the warnings since `extent` were written at `location`.
    pub fn move_additions(&mut self, extent: &Extent, location: &Location) {
        let origins = self.origins.iter_mut().skip(extent.constraints);
        origins.for_each(|origin| origin.move_to(location));
        self.warnings.iter_mut().skip(extent.warnings).for_each(|own| own.move_to(location));
    }

    /// Takes back what was added since `extent`. The graph keeps its nodes, which nothing uses.
    pub fn truncate(&mut self, extent: &Extent) {
        if self.names.len() > extent.variables {
            self.symbols.retain(|&index, _| (index as usize) < extent.variables);
        }
        self.names.truncate(extent.variables);
        self.variable_nodes.truncate(extent.variables);
        self.problem.variables.truncate(extent.variables);
        self.truncate_constraints(extent.constraints);
        self.problem.parameters.truncate(extent.parameters);
        self.parameter_names.retain(|&(index, _)| (index as usize) < extent.parameters);
        self.problem.tables.truncate(extent.tables);
        self.warnings.truncate(extent.warnings);
        self.problem.objective = extent.objective;
        self.transcript = extent.transcript;
    }

    /// The names of the variables, and the parameters: enough to build and print formulas.
    pub fn declarations_only(&self) -> Self {
        Self {
            problem: Problem { parameters: self.problem.parameters.clone(), ..Problem::default() },
            names: self.names.clone(),
            symbols: self.symbols.clone(),
            parameter_names: self.parameter_names.clone(),
            lineage: self.lineage.clone(),
            ..Self::default()
        }
    }
}

#[cfg(all(test, feature = "json"))]
impl crate::Model {
    /// Builds with the further simplifications that derivatives get, as a later release might.
    pub(crate) fn with_bolder_rules(&mut self, build: impl FnOnce(&mut Self)) {
        let mut graph = std::mem::take(&mut self.builder.problem.graph);
        graph.assuming_defined(|bolder| {
            std::mem::swap(bolder, &mut self.builder.problem.graph);
            build(self);
            std::mem::swap(bolder, &mut self.builder.problem.graph);
        });
        self.builder.problem.graph = graph;
    }
}
