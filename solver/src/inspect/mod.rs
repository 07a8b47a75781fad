//! What can be asked of a model, however it was made.

mod explain;

use solver_core::problem::Problem;

use crate::{Error, Goal, Interval, Model, Origin, Var};

impl Model {
    /// The names of the variables, in the order declared.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.builder.names().iter().map(String::as_str)
    }

    /// The first variable with this name, such as `"x"` or `"v[2]"`.
    pub fn variable(&self, name: &str) -> Option<Var> {
        self.builder.find(name).map(|index| self.builder.handle(index))
    }

    /// The variable at this place in the order declared.
    pub fn variable_at(&self, index: usize) -> Option<Var> {
        (index < self.names().len()).then(|| self.builder.handle(index))
    }

    /// The name of a variable, if it is one of this model's.
    pub fn name_of(&self, variable: Var) -> Option<&str> {
        self.builder.owns(variable).then(|| self.builder.names()[variable.index()].as_str())
    }

    /// The symbols that the variable at this index ranges over, if it is of an `enum`. Its value
    /// is a position among them.
    pub fn symbols(&self, index: usize) -> Option<&[String]> {
        self.builder.symbols(index).map(|symbols| &symbols[..])
    }

    /// What is doubtful in the model but is no mistake, such as two variables with one name.
    pub fn warnings(&self) -> &[Error] {
        self.builder.warnings()
    }

    /// The formulas, for the verifier and the engine's tests.
    #[doc(hidden)]
    pub fn problem(&self) -> &Problem {
        self.builder.problem()
    }

    /// Whether there is a variable at this index that takes only whole values, or symbols.
    pub fn is_whole(&self, index: usize) -> bool {
        self.problem().variables.get(index).is_some_and(|variable| variable.whole)
    }

    /// Encloses the declared domain of the variable at this index, if there is one.
    pub fn declared_range(&self, index: usize) -> Option<Interval> {
        self.problem().variables.get(index).map(|variable| variable.outer)
    }

    /// The names and the ranges of the uncertain parameters that have names, in the order declared.
    pub fn parameters(&self) -> impl ExactSizeIterator<Item = (&str, Interval)> {
        let (named, ranges) = (self.builder.parameter_names(), &self.problem().parameters);
        named.iter().map(|(index, name)| (&**name, ranges[*index as usize]))
    }

    /// Where and how each constraint was written, by its position in the model.
    pub fn origins(&self) -> &[Origin] {
        self.builder.origins()
    }

    /// Whether the objective is minimised or maximised, if there is one.
    pub fn goal(&self) -> Option<Goal> {
        let maximize = self.problem().objective?.maximize;
        Some(if maximize { Goal::Maximize } else { Goal::Minimize })
    }

    /// Keeps the domain of each real variable so far as whole cells of the `depth`-fold halving of
    /// its declared range.
    pub fn set_depth(&mut self, depth: u32) {
        for index in 0..self.builder.names().len() {
            if !self.problem().variables[index].whole {
                self.builder.set_depth(index, Some(depth));
            }
        }
    }
}
