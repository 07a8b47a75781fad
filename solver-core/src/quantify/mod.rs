//! Decides `forall` and `exists` on a box of their arguments.
//!
//! One value of the bound names can settle either: a counterexample for `forall`, and an example for
//! `exists`. So both come down to seeking a *deciding value*. [`sought`] says what such a value
//! satisfies, [`case`] evaluates that, and [`pieces`] searches the ranges, with [`newton`] for
//! equations. [`peaks`] finds in plain floats the values that come nearest to deciding.
//!
//! Nothing is kept from one box to the next, so a result depends on the box alone.

mod case;
mod evaluation;
mod newton;
mod peaks;
mod pieces;
pub(crate) mod sought;

use std::sync::Arc;

use solver_symbolic::graph::{Binder, Quantifier};
use solver_symbolic::relation::Table;

pub(crate) use peaks::Peak;

use crate::number::constant::Constants;
use crate::number::cut::extent;
use crate::number::interval::Interval;
use crate::problem::{Problem, Stop, Variable};
use crate::tape::{Slot, Step, Tape, Values};
use case::Case;

/// The work allowed for each case on a wide box. Splitting the box is then the cheaper way on.
const WORK_ON_WIDE_BOX: f64 = 2e6;
/// The work allowed on a point, which cannot be split.
const WORK_ON_POINT: f64 = 1e9;
/// A box gets more than a wide one from this relative width down. The pieces that a smooth body
/// needs grow as the inverse square root of that width.
const WIDE: f64 = 1e-2;
/// Each inner quantifier multiplies the work allowed by this, up to that for a point.
const WORK_PER_LEVEL: f64 = 8.0;

/// A side for each argument.
pub(crate) type Sides = Vec<Interval>;

/// Where in a box a quantifier may hold, and where it may fail. `None` is nowhere.
#[derive(Clone, Debug)]
pub(crate) struct Separation {
    pub(crate) may_hold: Option<Sides>,
    pub(crate) may_fail: Option<Sides>,
    /// A value of the bound names that decides the quantifier for part of the box, or may.
    pub(crate) suspect: Option<Vec<f64>>,
    pub(crate) work: u64,
}

impl Separation {
    /// 1 if it holds at every point, 0 if at none, and otherwise both.
    pub(crate) fn truth(&self) -> Interval {
        Interval::new(f64::from(self.may_fail.is_none()), f64::from(self.may_hold.is_some()))
    }
}

/// When to give up, and leave a quantifier undecided.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit<'a> {
    /// For each case.
    work: u64,
    stop: Option<&'a Stop>,
}

impl<'a> Limit<'a> {
    /// The work that the box itself allows, unless the search stops first.
    pub(crate) fn until(stop: Option<&'a Stop>) -> Self {
        Self { work: u64::MAX, stop }
    }

    fn is_reached(self, work: u64) -> bool {
        work > self.work || self.stop.is_some_and(Stop::is_due)
    }

    /// What is left after this much work.
    fn after(self, work: u64) -> Self {
        Self { work: self.work.saturating_sub(work), ..self }
    }
}

/// The range of one bound name, whose ends need not be floats.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    ends: [Interval; 2],
}

impl Range {
    /// The ranges of the names of `binder`.
    pub(crate) fn all_of(binder: &Binder) -> Vec<Self> {
        let mut constants = Constants::new();
        let mut enclose = |end| constants.enclose(&binder.graph, end).value;
        binder.bindings.iter().map(|own| Self { ends: own.ends.map(&mut enclose) }).collect()
    }

    /// Holds every value.
    pub(crate) fn outer(self) -> Interval {
        self.ends[0].hull(self.ends[1])
    }

    /// Holds only values. It may be empty.
    pub(crate) fn inner(self) -> Interval {
        Interval::new(self.ends[0].hi, self.ends[1].lo)
    }

    /// Encloses the lower end, which is number 0, or the upper one.
    pub(crate) fn end(self, number: usize) -> Interval {
        self.ends[number]
    }

    /// The end that stands for `value`, if that may lie outside or is an end.
    pub(crate) fn end_at(self, value: f64) -> Option<usize> {
        let is_low = value <= self.ends[0].hi;
        (is_low || value >= self.ends[1].lo).then_some(usize::from(!is_low))
    }

    /// Encloses one true member of the range: `value` if that surely is one, or else the nearer end.
    fn member(self, value: f64) -> Interval {
        self.end_at(value).map_or(Interval::point(value), |end| self.ends[end])
    }
}

/// One quantifier, ready to be decided.
#[derive(Debug)]
pub(crate) struct Decider {
    quantifier: Quantifier,
    arguments: usize,
    ranges: Vec<Range>,
    /// A value is deciding if it is so for one of these.
    cases: Vec<Case>,
    depth: usize,
}

impl Decider {
    pub(crate) fn new(binder: &Binder, tables: &[Arc<Table>]) -> Self {
        let inputs = binder.arguments + binder.bindings.len();
        let mut problem = Problem {
            graph: binder.graph.clone(),
            variables: vec![Variable::real(Interval::ENTIRE); inputs],
            tables: tables.to_vec(),
            ..Problem::default()
        };
        let cases = sought::cases(&mut problem.graph, binder.quantifier, binder.body);
        Self {
            quantifier: binder.quantifier,
            arguments: binder.arguments,
            ranges: Range::all_of(binder),
            cases: cases.into_iter().map(|id| Case::new(&mut problem, binder, id)).collect(),
            depth: binder.depth,
        }
    }

    /// One for each bound name.
    pub(crate) fn ranges(&self) -> &[Range] {
        &self.ranges
    }

    /// Parts a box of the arguments, none of whose sides is empty.
    pub(crate) fn separate(&self, arguments: &[Interval], limit: Limit<'_>) -> Separation {
        let relative = |side: &Interval| (extent(*side) / side.magnitude().max(1.0)).min(WIDE);
        let width = arguments.iter().map(relative).fold(0.0, f64::max);
        let allowed =
            WORK_ON_WIDE_BOX * (WIDE / width).sqrt() * WORK_PER_LEVEL.powi(self.depth as i32 - 1);
        let work = limit.work.min(allowed.min(WORK_ON_POINT) as u64);
        let found = pieces::search(self, arguments, Limit { work, ..limit });
        let (may_hold, may_fail) = match self.quantifier {
            Quantifier::Forall => (found.undecided, found.decidable),
            Quantifier::Exists => (found.decidable, found.undecided),
        };
        Separation { may_hold, may_fail, suspect: found.suspect, work: found.work }
    }
}

/// The deciders of the quantifiers on one tape.
#[derive(Clone, Debug, Default)]
pub(crate) struct Deciders(Vec<Arc<Decider>>);

impl Deciders {
    pub(crate) fn of(tape: &Tape, tables: &[Arc<Table>]) -> Self {
        Self(tape.binders.iter().map(|binder| Arc::new(Decider::new(binder, tables))).collect())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Evaluates one slot as `Values::evaluate` does, but decides it if it is a quantifier, within
    /// `limit`. Returns the work of that.
    pub(crate) fn evaluate(
        &self,
        tape: &Tape,
        values: &mut Values,
        slot: usize,
        limit: Limit<'_>,
    ) -> u64 {
        values.evaluate(tape, [slot]);
        let Step::Quantified(index, operands) = tape.steps[slot] else { return 0 };
        let (decider, operands) = (&self.0[index as usize], tape.list(operands));
        // An argument is a leaf or a defined constant, so it has a value at every point.
        let arguments: Sides = operands.iter().map(|&own| values.ranges[own as usize]).collect();
        let separation = decider.separate(&arguments, limit);
        values.set_truth(slot, separation.truth());
        values.quantifiers[index as usize] = [separation.may_fail, separation.may_hold];
        separation.work
    }

    /// The decider of the step at `slot` and its operands, if that is a quantifier.
    fn at<'a>(&'a self, tape: &'a Tape, slot: usize) -> Option<(&'a Decider, &'a [Slot])> {
        let Step::Quantified(index, operands) = tape.steps[slot] else { return None };
        Some((&self.0[index as usize], tape.list(operands)))
    }
}
