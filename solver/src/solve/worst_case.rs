//! The values of a quantifier's names that explain an answer.

use std::fmt;

use solver_core::search;

use crate::{Model, Origin, Solution};

/// A value for each name of a `forall`, or of an `exists` that must fail: one at which a solution is
/// [tightest](Model::tightest), or one that [refutes](crate::Conflict::values) a model.
///
/// It prints as `a = 1, b = 0.5`.
#[derive(Clone, Debug, PartialEq)]
pub struct WorstCase {
    origin: Origin,
    case: search::WorstCase,
}

/// No number in it is a NaN.
impl Eq for WorstCase {}

impl WorstCase {
    pub(crate) fn new(model: &Model, case: search::WorstCase) -> Self {
        Self { origin: model.origins()[case.constraint].clone(), case }
    }

    /// The constraint that holds the quantifier.
    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// Each name with its value, in the order written. At an end of a range that is no float, such as
    /// `pi`, the value is a float beside that end.
    pub fn values(&self) -> impl ExactSizeIterator<Item = (&str, f64)> {
        self.case.values.iter().map(|(name, value)| (&**name, *value))
    }

    /// For a solution, roughly how far apart the two sides of the tightest comparison are.
    pub fn slack(&self) -> Option<f64> {
        self.case.slack
    }
}

impl fmt::Display for WorstCase {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plain = |value: f64| value == 0.0 || (1e-5..1e16).contains(&value.abs());
        let each = self.values().map(|(name, value)| match plain(value) {
            true => format!("{name} = {value}"),
            false => format!("{name} = {value:e}"),
        });
        out.pad(&each.collect::<Vec<_>>().join(", "))
    }
}

impl Model {
    /// The values at which each `forall` comes nearest to failing, for one of this model's solutions.
    /// For a worst-case design, they are the cases that limit it.
    ///
    /// They are found in plain floats, in the middle of the box and of the parameters' ranges. So they
    /// explain the answer, and are no part of its proof. A `forall` inside another quantifier has none.
    ///
    /// ```
    /// use solver::prelude::*;
    ///
    /// let mut model = Model::new();
    /// model.parse("var top; forall t in [0, 1] { t*(1 - t) <= top; } minimize top;")?;
    /// let answer = model.solve()?;
    /// assert_eq!(model.tightest(&answer.solutions()[0])[0].to_string(), "t = 0.5");
    /// # Ok::<(), solver::Error>(())
    /// ```
    pub fn tightest(&self, solution: &Solution) -> Vec<WorstCase> {
        if solution.bounds().len() != self.names().len() {
            return Vec::new();
        }
        let cases = search::tightest(self.problem(), solution.bounds());
        cases.into_iter().map(|case| WorstCase::new(self, case)).collect()
    }
}
