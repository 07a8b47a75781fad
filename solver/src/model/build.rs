//! Building a model from Rust.

use std::ops::{
    Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive,
};
use std::sync::Arc;

use solver_core::problem::{Objective, Variable};
use solver_symbolic::graph::{Comparison, NodeId, Printer};

use super::expression::Lowering;
use super::range::NO_BOUND;
use super::{Constraint, Expr, Operand, Var, bounded, needs_stating};
use crate::{Error, Interval, Location, Model, Origin};

/// About how much of a constraint that no macro wrote is kept as its text.
const EXCERPT_BYTES: usize = 100;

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

/// A declared range, and the comparisons with its ends that its bounds do not state.
type Declared = (Variable, Vec<(Comparison, NodeId)>);

impl Model {
    /// Adds a real variable.
    ///
    /// A mistake here or in the other methods that build a model, such as bounds in the wrong
    /// order, is kept with its place in the source. [`check`](Self::check) and solving report it.
    #[track_caller]
    pub fn var(&mut self, name: impl Into<String>, range: impl Bounds) -> Var {
        let name = name.into();
        let declared = self.declared(&name, range.ends(), false);
        self.declare_in(name, &declared)
    }

    /// Adds a variable that takes whole values, which must lie within ±2^53.
    #[track_caller]
    pub fn int(&mut self, name: impl Into<String>, range: impl Bounds) -> Var {
        let name = name.into();
        let declared = self.declared(&name, range.ends(), true);
        self.declare_in(name, &declared)
    }

    /// Adds `count` real variables, called `name[0]`, `name[1]` and so on.
    #[track_caller]
    pub fn vars(&mut self, name: impl AsRef<str>, count: usize, range: impl Bounds) -> Vec<Var> {
        self.array(name.as_ref(), count, range.ends(), false)
    }

    /// Adds `count` whole variables, called `name[0]`, `name[1]` and so on.
    #[track_caller]
    pub fn ints(&mut self, name: impl AsRef<str>, count: usize, range: impl Bounds) -> Vec<Var> {
        self.array(name.as_ref(), count, range.ends(), true)
    }

    /// Adds a number that is known only to lie in a finite range. Each proof holds for every value
    /// in the range, and every formula that uses the result sees the same value.
    #[track_caller]
    pub fn param(&mut self, name: impl AsRef<str>, range: impl Bounds) -> Expr {
        let name = name.as_ref();
        let range = self.declared(name, range.ends(), false).0.outer;
        if !range.is_bounded() {
            self.fail(caller_error(format!("the range of the parameter `{name}` must be finite")));
        }
        let (parameter, identity) = Expr::uncertain(range);
        self.lowered.name_parameter(identity, self.problem.parameters.len());
        self.declare_parameter(Some(&Arc::from(name)), range);
        parameter
    }

    /// The first variable with this name, such as `"x"` or `"v[2]"`.
    pub fn variable(&self, name: &str) -> Option<Var> {
        let by_name = self.by_name.get_or_init(|| {
            let mut indices: Vec<u32> = (0..self.names.len() as u32).collect();
            indices.sort_by_key(|&index| &self.names[index as usize]);
            indices
        });
        let place = by_name.partition_point(|&index| self.names[index as usize].as_str() < name);
        let index = *by_name.get(place)? as usize;
        (self.names.get(index)? == name).then(|| self.handle(index))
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
        self.optimise(&objective.operand(), false);
    }

    /// Asks for the greatest value of `objective`. A model has at most one objective.
    #[track_caller]
    pub fn maximize(&mut self, objective: impl Operand) {
        self.optimise(&objective.operand(), true);
    }

    /// Says whether the model was built without a mistake, as solving it would.
    ///
    /// # Errors
    /// The first mistake, with its file and line, and the text of its constraint.
    pub fn check(&self) -> Result<(), Error> {
        self.fault.clone().map_or(Ok(()), Err)
    }

    /// Adds a constraint, or changes nothing.
    #[track_caller]
    pub(crate) fn try_add(&mut self, constraint: &Constraint) -> Result<(), Error> {
        let before = self.extent();
        let conjuncts = Lowering::new(self).conjuncts(&constraint.0);
        for (condition, origin) in conjuncts.inspect_err(|_| self.truncate(&before))? {
            match origin {
                Some(origin) => self.require(condition, origin.clone()),
                None => self.require_unwritten(condition),
            }
        }
        Ok(())
    }

    /// Keeps the first mistake, for solving to report.
    pub(crate) fn fail(&mut self, error: Error) {
        self.fault.get_or_insert(error);
    }

    #[track_caller]
    fn require_unwritten(&mut self, condition: NodeId) {
        let text = Printer::excerpt(&self.problem.graph, &self.naming(), condition, EXCERPT_BYTES);
        self.require(condition, Origin::new(Location::of(std::panic::Location::caller()), text));
    }

    #[track_caller]
    fn optimise(&mut self, objective: &Expr, maximize: bool) {
        match Lowering::new(self).lower(objective, None) {
            Ok(_) if self.problem.objective.is_some() => {
                self.fail(caller_error("a model has at most one objective".into()));
            }
            Ok(node) => self.problem.objective = Some(Objective { node, maximize }),
            Err(error) => self.fail(error),
        }
    }

    #[track_caller]
    fn array(
        &mut self,
        name: &str,
        count: usize,
        ends: (Bound<Expr>, Bound<Expr>),
        whole: bool,
    ) -> Vec<Var> {
        let declared = self.declared(name, ends, whole);
        let mut variables = Vec::with_capacity(count);
        for index in 0..count {
            variables.push(self.declare_in(format!("{name}[{index}]"), &declared));
        }
        variables
    }

    #[track_caller]
    fn declare_in(&mut self, name: String, (variable, comparisons): &Declared) -> Var {
        let node = self.declare(name, *variable);
        for &(comparison, end) in comparisons {
            let condition = self.problem.graph.compare(comparison, node, end);
            self.require_unwritten(condition);
        }
        self.handle(self.names.len() - 1)
    }

    /// After a mistake, any range serves, since the model will not be solved.
    #[track_caller]
    fn declared(&mut self, name: &str, ends: (Bound<Expr>, Bound<Expr>), whole: bool) -> Declared {
        match self.try_declared(ends, whole) {
            Ok(declared) => declared,
            Err(cause) => {
                self.fail(caller_error(format!("{cause}, in the range of `{name}`")));
                (Variable { whole, ..Variable::real(Interval::point(0.0)) }, Vec::new())
            }
        }
    }

    #[track_caller]
    fn try_declared(
        &mut self,
        (lo, hi): (Bound<Expr>, Bound<Expr>),
        whole: bool,
    ) -> Result<Declared, String> {
        use Comparison::{Greater, GreaterEqual, Less, LessEqual};
        let (mut nodes, mut comparisons) = ([None; 2], Vec::new());
        let sides = [(lo, -1, Greater, GreaterEqual), (hi, 1, Less, LessEqual)];
        for ((end, sign, strict, weak), node) in sides.into_iter().zip(&mut nodes) {
            let open = matches!(end, Bound::Excluded(_));
            let (Bound::Included(end) | Bound::Excluded(end)) = end else { continue };
            let Some(end) = end.into_bound(f64::from(sign)) else { continue };
            let mut end = Lowering::new(self)
                .lower(&end, None)
                .map_err(|error| error.message().to_owned())?;
            match self.problem.graph.as_integer(end) {
                Some(value) if whole && open => {
                    end = self.problem.graph.integer(value - i64::from(sign))
                }
                _ => comparisons.push((if open { strict } else { weak }, end)),
            }
            *node = Some(end);
        }
        let mut variable =
            bounded(&mut self.constants, &self.problem.graph, nodes[0], nodes[1], whole)?;
        if whole && nodes.contains(&None) {
            self.warnings.push(caller_error(NO_BOUND.into()));
        }
        if needs_stating(&variable) {
            variable.inner = variable.outer;
            if let [(GreaterEqual, lo), (LessEqual, hi)] = comparisons[..]
                && lo == hi
            {
                comparisons = vec![(Comparison::Equal, lo)];
            }
        } else {
            comparisons.retain(|&(comparison, _)| matches!(comparison, Greater | Less));
        }
        Ok((variable, comparisons))
    }
}

#[track_caller]
fn caller_error(message: String) -> Error {
    Error::new(message, Some(Location::of(std::panic::Location::caller())))
}
