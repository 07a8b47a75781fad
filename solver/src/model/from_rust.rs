//! Building a model from Rust.

use std::ops::{
    Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive,
};

use solver_symbolic::graph::NodeId;

use super::builder::{Builder, Checked, Domain, Formula, Goal, Values};
use super::expression::Lowering;
use super::{Constraint, Expr, Operand, Var};
use crate::{Error, Interval, Location, Model, Origin};

/// The declared range of a variable: a Rust range of numbers or of constant expressions, a pair of
/// [`Bound`]s, or an [`Interval`]. An end that the range leaves out is left out exactly.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a range for a variable",
    label = "write a range, such as `-1.0..=1.0`, `0.0..` or `..`"
)]
pub trait Bounds {
    /// The lower end and the upper end.
    fn ends(&self) -> (Bound<Expr>, Bound<Expr>);
}

macro_rules! ranges {
    ($($range:ty),*) => {$(
        impl<T: Operand> Bounds for $range {
            fn ends(&self) -> (Bound<Expr>, Bound<Expr>) {
                (self.start_bound().map(T::operand), self.end_bound().map(T::operand))
            }
        }
    )*};
}

ranges!(
    Range<T>,
    RangeInclusive<T>,
    RangeFrom<T>,
    RangeTo<T>,
    RangeToInclusive<T>,
    (Bound<T>, Bound<T>)
);

impl Bounds for RangeFull {
    fn ends(&self) -> (Bound<Expr>, Bound<Expr>) {
        (Bound::Unbounded, Bound::Unbounded)
    }
}

impl Bounds for Interval {
    fn ends(&self) -> (Bound<Expr>, Bound<Expr>) {
        (self.lo()..=self.hi()).ends()
    }
}

impl Model {
    /// A model with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a real variable.
    ///
    /// A mistake here or in the other methods that build a model, such as bounds in the wrong
    /// order, is kept with its place in the source. [`check`](Self::check) and solving report it.
    #[track_caller]
    pub fn var(&mut self, name: impl Into<String>, range: impl Bounds) -> Var {
        let name = name.into();
        let domain = self.domain(&name, &range, Values::Real);
        self.declare(name, &domain)
    }

    /// Adds a variable that takes whole values. A range beyond ±2^53 is cut there, with a warning.
    #[track_caller]
    pub fn int(&mut self, name: impl Into<String>, range: impl Bounds) -> Var {
        let name = name.into();
        let domain = self.domain(&name, &range, Values::Whole);
        self.declare(name, &domain)
    }

    /// Adds `count` real variables, called `name[0]`, `name[1]` and so on.
    #[track_caller]
    pub fn vars(&mut self, name: impl AsRef<str>, count: usize, range: impl Bounds) -> Vec<Var> {
        self.array(name.as_ref(), count, &range, Values::Real)
    }

    /// Adds `count` whole variables, called `name[0]`, `name[1]` and so on.
    #[track_caller]
    pub fn ints(&mut self, name: impl AsRef<str>, count: usize, range: impl Bounds) -> Vec<Var> {
        self.array(name.as_ref(), count, &range, Values::Whole)
    }

    /// Requires `constraint` of every solution.
    #[track_caller]
    pub fn add(&mut self, constraint: Constraint) {
        if let Err(error) = self.try_add(&constraint) {
            self.fail(error);
        }
    }

    /// Asks for the least value of `objective`. A model has at most one objective.
    #[track_caller]
    pub fn minimize(&mut self, objective: impl Operand) {
        self.optimise(Goal::Minimize, &objective.operand());
    }

    /// Asks for the greatest value of `objective`. A model has at most one objective.
    #[track_caller]
    pub fn maximize(&mut self, objective: impl Operand) {
        self.optimise(Goal::Maximize, &objective.operand());
    }

    /// Gives one real variable a precision of its own: the width below which it is not split, in
    /// place of [that of the search](crate::Options::precision). `None` takes it away.
    ///
    /// A precision that is negative or not finite is a mistake, and so is one for a whole variable.
    #[track_caller]
    pub fn set_precision_of(&mut self, variable: Var, precision: impl Into<Option<f64>>) {
        if !self.builder.owns(variable) {
            let cause = "a precision was given for a variable of another model";
            return self.fail(caller_error(cause.into()));
        }
        if let Err(cause) = self.builder.set_precision(variable.index(), precision.into()) {
            let name = &self.builder.names()[variable.index()];
            self.fail(caller_error(format!("{cause}, for `{name}`")));
        }
    }

    /// Suggests a value of one variable, from which the local solver starts. That steers which
    /// solution is found first, and may speed up an optimisation. It never changes what is proved.
    ///
    /// A value that is not finite is a mistake. One outside the variable's range is moved into it.
    #[track_caller]
    pub fn set_start(&mut self, variable: Var, value: f64) {
        if !self.builder.owns(variable) {
            let cause = "a starting value was given for a variable of another model";
            return self.fail(caller_error(cause.into()));
        }
        if !value.is_finite() {
            let name = &self.builder.names()[variable.index()];
            let cause = format!("the starting value of `{name}` is {value}, but must be finite");
            return self.fail(caller_error(cause));
        }
        self.builder.set_start(variable.index(), value);
    }

    /// Says whether the model was built without a mistake, as solving it would.
    ///
    /// # Errors
    /// The first mistake, with its file and line, and the text of its constraint.
    pub fn check(&self) -> Result<(), Error> {
        self.fault.clone().map_or(Ok(()), Err)
    }

    /// Runs `build`, and places the constraints, the warnings and any mistake that it adds at
    /// `location`. It is for a program that builds a model from a source of its own, so that errors
    /// and [conflicts](Self::why) point there and not into that program.
    pub fn placed_at<T>(&mut self, location: &Location, build: impl FnOnce(&mut Self) -> T) -> T {
        let (before, was_sound) = (self.builder.extent(), self.fault.is_none());
        let built = build(self);
        self.builder.move_additions(&before, location);
        self.fault.iter_mut().filter(|_| was_sound).for_each(|fault| fault.move_to(location));
        built
    }

    /// Adds a constraint, or changes nothing.
    #[track_caller]
    pub(crate) fn try_add(&mut self, constraint: &Constraint) -> Result<(), Error> {
        let (before, parameters) = (self.builder.extent(), self.problem().parameters.len());
        let conjuncts = Lowering::new(self).conjuncts(&constraint.0).inspect_err(|_| {
            self.builder.truncate(&before);
            self.lowered.truncate(parameters);
        })?;
        for (condition, origin) in conjuncts {
            let origin = match origin {
                Some(origin) => origin,
                None => unwritten(&self.builder, condition.node(), std::panic::Location::caller()),
            };
            self.builder.require(condition, origin);
        }
        Ok(())
    }

    /// Keeps the first mistake, for solving to report.
    pub(crate) fn fail(&mut self, error: Error) {
        self.fault.get_or_insert(error);
    }

    #[track_caller]
    pub(crate) fn declare(&mut self, name: String, domain: &Domain) -> Var {
        let variable = self.declare_unchecked(name, domain);
        if let Some(name) = self.declared_names.first_repeat(self.builder.names()) {
            let cause =
                format!("two variables are called `{name}`, and that name finds only the first");
            self.builder.warn(caller_error(cause));
        }
        variable
    }

    /// It does not look for another variable of that name.
    #[track_caller]
    fn declare_unchecked(&mut self, name: String, domain: &Domain) -> Var {
        let (index, caller) = (self.names().len(), std::panic::Location::caller());
        self.builder.declare(name, domain, |builder, node| unwritten(builder, node, caller));
        self.builder.handle(index)
    }

    #[track_caller]
    fn optimise(&mut self, goal: Goal, objective: &Expr) {
        match Lowering::new(self).lower(objective, None) {
            Ok(objective) => {
                if let Err(cause) = self.builder.optimise(goal, objective) {
                    self.fail(caller_error(cause));
                }
            }
            Err(error) => self.fail(error),
        }
    }

    #[track_caller]
    fn array(&mut self, name: &str, count: usize, range: &impl Bounds, values: Values) -> Vec<Var> {
        let domain = self.domain(name, range, values);
        let mut variables = Vec::with_capacity(count);
        let is_new = self.declared_names.is_new_array(name, self.builder.names());
        for index in 0..count {
            let name = format!("{name}[{index}]");
            variables.push(if is_new {
                self.declare_unchecked(name, &domain)
            } else {
                self.declare(name, &domain)
            });
        }
        variables
    }

    /// After a mistake, any domain serves, since the model will not be solved.
    #[track_caller]
    pub(super) fn domain(&mut self, name: &str, range: &impl Bounds, values: Values) -> Domain {
        match self.try_domain(range.ends(), values) {
            Ok(domain) => {
                if let Some(warning) = domain.warning() {
                    self.builder.warn(caller_error(warning.into()));
                }
                domain
            }
            Err(cause) => {
                self.fail(caller_error(format!("{cause}, in the range of `{name}`")));
                match values {
                    Values::Real => Domain::of(Interval::ZERO),
                    Values::Whole => Domain::wholes(0, 0),
                }
            }
        }
    }

    fn try_domain(
        &mut self,
        (lo, hi): (Bound<Expr>, Bound<Expr>),
        values: Values,
    ) -> Checked<Domain> {
        let ends = [self.end(lo, f64::NEG_INFINITY)?, self.end(hi, f64::INFINITY)?];
        self.builder.domain_between(ends, values)
    }

    /// One end of a range. `endless` is the infinity that means no bound on its side.
    fn end(&mut self, end: Bound<Expr>, endless: f64) -> Checked<Bound<Formula>> {
        match &end {
            Bound::Included(value) | Bound::Excluded(value) if !value.is_float(endless) => {
                let lowered = Lowering::new(self).lower(value, None);
                let formula = lowered.map_err(|error| error.message().to_owned())?;
                Ok(end.map(|_| formula))
            }
            _ => Ok(Bound::Unbounded),
        }
    }
}

/// The origin of a constraint that no macro wrote, and that therefore has no text.
fn unwritten(builder: &Builder, condition: NodeId, caller: &std::panic::Location<'_>) -> Origin {
    Origin::new(Location::of(caller), builder.excerpt(condition))
}

#[track_caller]
pub(crate) fn caller_error(message: String) -> Error {
    Error::new(message, Some(Location::of(std::panic::Location::caller())))
}
