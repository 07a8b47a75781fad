//! A model: variables, constraints and perhaps an objective.

pub(crate) mod builder;
mod expression;
mod from_rust;
pub(crate) mod limits;
mod origin;
mod parameter;
pub(crate) mod scope;
mod values;
mod variable;

pub use builder::Goal;
pub(crate) use expression::support;
pub use expression::{Constraint, Expr, Operand};
pub use from_rust::Bounds;
pub(crate) use from_rust::caller_error;
pub use origin::Origin;
pub(crate) use origin::{Turn, describe_turn};
pub use parameter::Parameter;
pub use variable::Var;

use crate::Error;
use builder::Builder;

/// Variables, and the constraints on them.
///
/// ```
/// use solver::prelude::*;
///
/// let mut model = Model::new();
/// let x = model.var("x", -10.0..=10.0);
/// let y = model.var("y", 0.0..);
/// model.add(constraint!(x^2 + y^2 = 25));
/// model.add(constraint!(y = x + 1));
///
/// let answer = model.solve()?;
/// assert_eq!(answer.count(), 1);
/// assert!(answer.solutions()[0][x].contains(3.0));
/// # Ok::<(), solver::Error>(())
/// ```
///
/// | To | Call |
/// |---|---|
/// | Start | [`new`](Self::new), [`read`](Self::read) |
/// | Declare | [`var`](Self::var), [`int`](Self::int), [`vars`](Self::vars), [`ints`](Self::ints), [`param`](Self::param), [`symbol`](Self::symbol) |
/// | State | [`add`](Self::add), [`parse`](Self::parse), [`minimize`](Self::minimize), [`maximize`](Self::maximize) |
/// | Solve | [`solve`](Self::solve), [`solve_with`](Self::solve_with), [`search`](Self::search), [`sweep`](Self::sweep), [`count`](Self::count) |
/// | Understand | [`why`](Self::why), [`explain`](Self::explain), [`warnings`](Self::warnings) |
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) builder: Builder,
    pub(crate) declarations: scope::Declarations,
    /// The first fault in building the model, which solving reports.
    fault: Option<Error>,
    lowered: expression::Lowered,
    declared_names: variable::DeclaredNames,
}

impl Model {
    /// The model that a reader has built.
    pub(crate) fn built(builder: Builder) -> Self {
        Self { builder, ..Self::default() }
    }

    /// Its variables and parameters, and nothing that it states.
    pub(crate) fn declarations_only(&self) -> Self {
        let lowered = self.lowered.parameters_only();
        Self { lowered, ..Self::built(self.builder.declarations_only()) }
    }
}
