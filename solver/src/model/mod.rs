//! A model: variables, constraints and perhaps an objective.

pub(crate) mod builder;
mod explain;
mod expression;
mod from_rust;
mod inspect;
pub(crate) mod limits;
mod origin;
pub(crate) mod scope;
mod variable;

pub use builder::Goal;
pub(crate) use expression::support;
pub use expression::{Constraint, Expr, Operand};
pub use from_rust::Bounds;
pub use origin::Origin;
pub(crate) use origin::{Turn, describe_turn};
pub use variable::Var;

use crate::Error;
use builder::Builder;

/// Variables, and the constraints on them.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) builder: Builder,
    pub(crate) declarations: scope::Declarations,
    /// The first fault in building the model, which solving reports.
    fault: Option<Error>,
    lowered: expression::Lowered,
}

impl Model {
    /// A model with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// The model that a reader has built.
    pub(crate) fn built(builder: Builder) -> Self {
        Self { builder, ..Self::default() }
    }

    /// The names of the variables, in the order declared.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.builder.names().iter().map(String::as_str)
    }

    /// The symbols that the variable at this index ranges over, if it is of an `enum`. Its value
    /// is a position among them.
    pub fn symbols(&self, index: usize) -> Option<&[String]> {
        self.builder.symbols(index).map(|symbols| &symbols[..])
    }

    /// What a reader found doubtful but could go on from.
    pub fn warnings(&self) -> &[Error] {
        self.builder.warnings()
    }
}
