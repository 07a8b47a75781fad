//! Narrows a box under the cutoff, and raises its lower bound.

use super::Gap;
use super::points::Occasion;
use crate::bound::Patience;
use crate::compile::Order;
use crate::contract::Movement;
use crate::number::cut::share_lost;
use crate::number::interval::Interval;
use crate::problem::Refuted;
use crate::search::context::Context;
use crate::search::recipe::{Contractors, Id, Pass};
use crate::search::strategy::Approximation;
use crate::search::task::{Node, Task};
use crate::search::witness::Step;
use crate::search::worker::Worker;

/// A box that could be split is narrowed again after a slide at most this often.
const MOST_SLIDES: usize = 3;
/// One that is too narrow to split is narrowed again after each better point, up to this often.
const MOST_PASSES: usize = 100;
/// A slide that gains more than this is worth narrowing the box again.
const LARGE_SLIDE: f64 = 0.1;
/// A higher bound narrows no side, so it saves less than a contractor's gain does. The schedule is told
/// that the outer approximation takes this many times its work.
const OUTER_HANDICAP: u64 = 2;
/// A box that inherits nothing gets a root's care if it is this share of the search, unlike most of a
/// checkpoint's.
const LARGE_SHARE: f64 = 0.01;
/// Tightening is repeated while it gains this much, where halving one side gains 0.5,
const GAIN_TO_REPEAT: f64 = 1.0;
/// but no more often than this.
const MOST_TIGHTENINGS: usize = 5;
/// It stops after this much work, so that a large model still gets to split.
const TIGHTENING_WORK: u64 = 50_000_000;

/// What has been done in the visit to one box.
pub(super) struct Visit {
    /// The place of the objective's range in the box.
    pub(super) objective: usize,
    patience: Patience,
    /// Whether the local solver is still to run from the starting values.
    owes_start: bool,
    /// Whether the outer approximation is used, once that has been decided.
    approximates: Option<bool>,
    has_looked: bool,
    tightenings_left: usize,
}

impl Visit {
    pub(super) fn new(node: &Node, objective: usize, is_first: bool) -> Self {
        let is_root = node.inheritance.is_none() && node.share >= LARGE_SHARE;
        let patience = if is_root { Patience::Root } else { Patience::Routine };
        Self {
            objective,
            patience,
            owes_start: is_first,
            approximates: None,
            has_looked: false,
            tightenings_left: MOST_TIGHTENINGS,
        }
    }
}

impl Worker {
    /// Narrows and bounds a box, looks in it for a better point, and slides it downhill. It starts
    /// again when any of those gains.
    pub(super) fn narrow(
        &mut self,
        context: &Context,
        node: &mut Node,
        visit: &mut Visit,
        task: Task<'_>,
    ) -> Result<(), Refuted> {
        let mut slides = 0;
        for _ in 0..MOST_PASSES {
            self.apply_cutoff(context, node, visit.objective, task)?;
            self.leave_basin(context, node, task)?;
            self.contractors.contract(context, &mut node.cell, Pass::First)?;
            node.lower_bound = node.cell.bounds[visit.objective].lo;
            let starts = std::mem::take(&mut visit.owes_start) && context.strategy.solves_locally;
            if starts && self.descends_from_start(context, node, task) {
                continue;
            }
            self.approximate(context, node, visit, task)?;
            if context.is_interrupted() {
                break;
            }
            let restarts = if context.compiled().is_narrow(&node.cell.bounds) {
                self.finds_better_point(context, node, Occasion::LastChance, task)
            } else {
                !std::mem::replace(&mut visit.has_looked, true)
                    && self.looks_for_points(context, node, visit.objective, task)
            };
            if restarts || self.tightens(context, node, visit)? {
                continue;
            }
            slides += 1;
            if self.slide(context, node)? == Movement::Little || slides > MOST_SLIDES {
                break;
            }
        }
        Ok(())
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
        let cutoff = Gap::of(&context.options).cutoff(self.upper_bound(task));
        let range = node.cell.bounds[objective];
        let least = range.lo.max(node.lower_bound);
        node.cell.bounds[objective] = range.intersect(Interval::new(node.lower_bound, cutoff));
        if range.hi > cutoff || least > cutoff {
            self.note_dropped(least.max(cutoff));
        }
        held.check_bound(Step::Cutoff, Some(&node.cell.bounds), self.result.dropped_bound);
        Refuted::unless(!node.cell.bounds[objective].is_empty())
    }

    /// Drops the part of a box that lies in the basin of the best point, if the rest is one box.
    fn leave_basin(
        &mut self,
        context: &Context,
        node: &mut Node,
        task: Task<'_>,
    ) -> Result<(), Refuted> {
        let Some(basin) = self.best(task).and_then(|best| best.basin.clone()) else {
            return Ok(());
        };
        let (held, bounds) = (context.witnesses.inside(&node.cell.bounds), &mut node.cell.bounds);
        let mut outside =
            (0..basin.region.len()).filter(|&at| !bounds[at].is_subset(basin.region[at]));
        let outcome = match (outside.next(), outside.next()) {
            (None, _) => Err(Refuted),
            (Some(at), None) if context.compiled().real[at] => {
                let (side, region) = (bounds[at], basin.region[at]);
                bounds[at] = match (
                    region.contains(side.lo) || region.lo == side.lo,
                    region.contains(side.hi) || region.hi == side.hi,
                ) {
                    (true, false) => Interval::new(region.hi, side.hi),
                    (false, true) => Interval::new(side.lo, region.lo),
                    _ => return Ok(()),
                };
                Ok(())
            }
            _ => return Ok(()),
        };
        self.note_dropped(basin.lower_bound.max(node.lower_bound));
        held.check_bound(
            Step::Basin,
            outcome.ok().map(|()| &node.cell.bounds[..]),
            self.result.dropped_bound,
        );
        outcome
    }

    /// Bounds the box by its outer approximation.
    fn approximate(
        &mut self,
        context: &Context,
        node: &mut Node,
        visit: &mut Visit,
        task: Task<'_>,
    ) -> Result<(), Refuted> {
        let Some(relaxed) = &mut self.relaxed else { return Ok(()) };
        let is_scheduled = context.strategy.approximation == Approximation::Scheduled;
        let Contractors { schedule, workspace, .. } = &mut self.contractors;
        if !*visit.approximates.get_or_insert_with(|| {
            !is_scheduled
                || visit.patience == Patience::Root
                || schedule.wants_outer(workspace.work)
        }) {
            return Ok(());
        }
        relaxed.take_up(node);
        let (best, before) =
            (self.result.best.as_ref().or(task.best), node.cell.bounds[visit.objective]);
        let outcome =
            relaxed.bound(context, &mut node.cell.bounds, visit.objective, best, visit.patience);
        let work = relaxed.outer.take_work();
        workspace.work += work;
        let gain = outcome.map(|()| share_lost(before, node.cell.bounds[visit.objective]));
        schedule.record_outer(gain, OUTER_HANDICAP * work);
        outcome?;
        node.lower_bound = node.cell.bounds[visit.objective].lo;
        if let Some(vertex) = relaxed.outer.minimizer() {
            self.contractors.workspace.hints.minimizer = vertex.to_vec();
        }
        Ok(())
    }

    /// Tightens the variables of the first box over the outer approximation. Below it, that costs what it saves.
    /// Returns whether the box must be bounded again.
    fn tightens(
        &mut self,
        context: &Context,
        node: &mut Node,
        visit: &mut Visit,
    ) -> Result<bool, Refuted> {
        let Some(relaxed) =
            self.relaxed.as_mut().filter(|own| own.vertex().is_some() && own.outer.can_tighten())
        else {
            return Ok(false);
        };
        if visit.tightenings_left == 0
            || visit.patience != Patience::Root
            || context.strategy.approximation != Approximation::Always
        {
            return Ok(false);
        }
        let gain = self.contractors.narrow_by(
            context,
            Id::LINEAR,
            &mut node.cell.bounds,
            |this, bounds| {
                let (outcome, work) =
                    relaxed.outer.tighten(&context.setup, bounds, TIGHTENING_WORK);
                this.workspace.work += work;
                outcome
            },
        )?;
        visit.tightenings_left = if gain > GAIN_TO_REPEAT { visit.tightenings_left - 1 } else { 0 };
        Ok(true)
    }

    /// The monotonicity test, where the schedule finds that it pays. It works from the Jacobian, so
    /// it is on the account of Newton's method.
    fn slide(&mut self, context: &Context, node: &mut Node) -> Result<Movement, Refuted> {
        let (compiled, contractors) = (context.compiled(), &mut self.contractors);
        let expected_work = compiled.system.work(Order::Derivatives);
        if !context.strategy.tests_monotonicity
            || !contractors.is_worthwhile(Id::NEWTON, 1.0, expected_work)
        {
            return Ok(Movement::Little);
        }
        let gain =
            contractors.account(context, Id::NEWTON, &mut node.cell.bounds, |this, bounds| {
                context.witnesses.watch_sliding(compiled, bounds, |bounds| {
                    this.workspace.prover.slide_downhill(compiled, bounds, context.options.optima)
                })
            })?;
        Ok(if gain > LARGE_SLIDE { Movement::Much } else { Movement::Little })
    }
}
