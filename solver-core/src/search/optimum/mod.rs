//! Branch and bound. Everything is minimised; a maximum is the negated minimum of the negation.
//!
//! The incumbent is the best proved point, and its objective is the upper bound. Only points below
//! the cutoff, a gap under the upper bound, are searched for. So the optimum is at least the least of
//! the cutoff, the lower bounds of the waiting boxes, and those of the boxes too small to split.

mod incumbent;
mod points;

use incumbent::cutoff;
pub(super) use incumbent::{FeasibleBox, Incumbent};
use points::Occasion;

use super::branch;
use super::context::Context;
use super::recipe::{Id, Pass};
use super::task::{Node, Task};
use super::witness::Step;
use super::worker::{Fate, Worker};
use crate::compile::Order;
use crate::contract::Movement;
use crate::number::cut::extent;
use crate::number::interval::Interval;
use crate::problem::Refuted;
use crate::prove::Survey;

/// A box that could be split is narrowed again at most this often, after a better point or a slide.
const MOST_RESTARTS: usize = 3;
/// One that is too narrow to split is narrowed again after each better point, up to this often.
const MOST_PASSES: usize = 100;
/// A slide that gains more than this is worth narrowing the box again.
const LARGE_SLIDE: f64 = 0.1;
/// A box with a side beyond this size waits until bounding the unbounded variables has been tried.
const FAR_OUT: f64 = 1e30;
/// A variable whose whole range is tiny is split finer than the precision, by this factor at most.
const FINEST_SCALE: f64 = 1e-12;
/// A side is not split once parameters move the constraints this many times as much as it does.
const RESOLUTION: f64 = 16.0;
/// A gap within this many times the spread that parameters give the objective cannot be closed.
const SPREAD_MARGIN: f64 = 1.05;

impl Worker {
    /// `objective` is the place of the objective's range in the box.
    pub(super) fn visit_for_optimum(
        &mut self,
        context: &Context,
        node: &mut Node,
        objective: usize,
        task: Task<'_>,
    ) -> Fate {
        match self.bound(context, node, objective, task) {
            Ok(None) => {}
            Ok(Some(fate)) => return fate,
            Err(Refuted) => return Fate::Done,
        }
        let held = context.witnesses.inside(&node.cell.bounds);
        let fate = self.branch_or_drop(context, node, task);
        let bound = match fate {
            Fate::Done => self.result.dropped_bound,
            Fate::Split(_) | Fate::SplitSet(_) | Fate::Postponed => Some(node.lower_bound),
        };
        held.check_bound(Step::Judgement, None, bound);
        fate
    }

    /// Narrows a box under the cutoff, looks in it for a better point, and slides it downhill. It
    /// starts again when either of those gains. Returns the box's fate if the search is being stopped.
    fn bound(
        &mut self,
        context: &Context,
        node: &mut Node,
        objective: usize,
        task: Task<'_>,
    ) -> Result<Option<Fate>, Refuted> {
        let mut has_looked = false;
        for pass in 0..MOST_PASSES {
            self.apply_cutoff(context, node, objective, task)?;
            self.contractors.contract(context, &mut node.cell, Pass::First)?;
            node.lower_bound = node.cell.bounds[objective].lo;
            if context.is_interrupted() {
                return Ok(Some(Fate::Postponed));
            }
            let may_restart = pass < MOST_RESTARTS;
            let restarts = if context.compiled().is_narrow(&node.cell.bounds) {
                self.finds_better_point(context, node, Occasion::LastChance, task)
            } else {
                !has_looked
                    && self.finds_better_point(context, node, Occasion::Routine, task)
                    && may_restart
            };
            if restarts {
                continue;
            }
            has_looked = true;
            if self.slide(context, node)? == Movement::Little || !may_restart {
                break;
            }
        }
        Ok(None)
    }

    fn upper_bound(&self, task: Task<'_>) -> f64 {
        self.result.best.as_ref().map_or(task.upper_bound, |best| best.objective)
    }

    /// Lets a lower bound stand for points that are dropped.
    fn note_dropped(&mut self, lower_bound: f64) {
        let least = self.result.dropped_bound.map_or(lower_bound, |least| least.min(lower_bound));
        self.result.dropped_bound = Some(least);
    }

    /// Keeps the points whose objective is below the cutoff.
    fn apply_cutoff(
        &mut self,
        context: &Context,
        node: &mut Node,
        objective: usize,
        task: Task<'_>,
    ) -> Result<(), Refuted> {
        let held = context.witnesses.inside(&node.cell.bounds);
        let cutoff = cutoff(self.upper_bound(task), &context.options);
        let range = node.cell.bounds[objective];
        let least = range.lo.max(node.lower_bound);
        node.cell.bounds[objective] = range.intersect(Interval::new(node.lower_bound, cutoff));
        if range.hi > cutoff || least > cutoff {
            self.note_dropped(least.max(cutoff));
        }
        held.check_bound(Step::Cutoff, Some(&node.cell.bounds), self.result.dropped_bound);
        Refuted::unless(!node.cell.bounds[objective].is_empty())
    }

    /// The monotonicity test, where the schedule finds that it pays. It works from the Jacobian, so
    /// it is on the account of Newton's method.
    fn slide(&mut self, context: &Context, node: &mut Node) -> Result<Movement, Refuted> {
        let (compiled, contractors) = (context.compiled(), &mut self.contractors);
        let expected_work = compiled.system.work(Order::Derivatives);
        if !context.strategy.tests_monotonicity
            || !contractors.is_worthwhile(Id::NEWTON, expected_work)
        {
            return Ok(Movement::Little);
        }
        let gain =
            contractors.account(context, Id::NEWTON, &mut node.cell.bounds, |this, bounds| {
                context.witnesses.watch_sliding(compiled, bounds, |bounds| {
                    this.workspace.prover.slide_downhill(compiled, bounds)
                })
            })?;
        Ok(if gain > LARGE_SLIDE { Movement::Much } else { Movement::Little })
    }

    /// Splits a box that narrowing is done with, or drops it and lets its lower bound stand for it.
    fn branch_or_drop(&mut self, context: &Context, node: &mut Node, task: Task<'_>) -> Fate {
        let compiled = context.compiled();
        if context.strategy.evaluates_boxes {
            if self.prover().survey(compiled, &node.cell.bounds) == Survey::Refuted {
                return Fate::Done;
            }
            node.lower_bound = node.lower_bound.max(self.prover().objective_range(compiled).lo);
        }
        let sides = compiled.variables_of(&node.cell.bounds);
        if !task.has_tried_bounding && sides.iter().any(|side| side.mignitude() > FAR_OUT) {
            self.result.asks_for_bounding = true;
            return Fate::Postponed;
        }
        self.set_widths_for_gap(context, &node.cell.bounds);
        if self.is_gap_from_parameters(context, node, task) || self.is_lost_in_overflow(node) {
            self.note_dropped(node.lower_bound);
            return Fate::Done;
        }
        match branch::for_optimum(context, &mut self.contractors, &node.cell, &self.widths) {
            Some(split) => Fate::Split(split),
            None => {
                if !self.is_infeasible(context, &node.cell.bounds) {
                    self.note_dropped(node.lower_bound);
                }
                Fate::Done
            }
        }
    }

    /// Sets the widths below which splitting cannot close the gap.
    fn set_widths_for_gap(&mut self, context: &Context, bounds: &[Interval]) {
        let (compiled, prover) = (context.compiled(), &mut self.contractors.workspace.prover);
        if compiled.has_parameters() {
            return prover.useful_widths(compiled, bounds, RESOLUTION, &mut self.widths);
        }
        let scaled = |(&precision, &range): (&f64, &Interval)| {
            precision * extent(range).clamp(FINEST_SCALE, 1.0)
        };
        self.widths.clear();
        self.widths.extend(compiled.precision.iter().zip(&compiled.root).map(scaled));
    }

    /// Whether the parameters alone account for the gap in this box.
    fn is_gap_from_parameters(&mut self, context: &Context, node: &Node, task: Task<'_>) -> bool {
        let (compiled, gap) = (context.compiled(), self.upper_bound(task) - node.lower_bound);
        if !compiled.has_parameters() {
            return false;
        }
        let middle: Vec<Interval> =
            node.cell.bounds.iter().map(|side| Interval::point(side.midpoint())).collect();
        self.prover().objective_over(compiled, &middle);
        let spread = self.prover().objective_range(compiled);
        !spread.is_empty() && spread.is_bounded() && gap <= SPREAD_MARGIN * spread.width()
    }

    fn is_infeasible(&mut self, context: &Context, bounds: &[Interval]) -> bool {
        let compiled = context.compiled();
        if compiled.variables_of(bounds).iter().all(|side| side.is_point()) {
            self.prover().decide_point(compiled, bounds).is_none()
        } else {
            self.prover().survey(compiled, bounds) == Survey::Refuted
        }
    }
}
