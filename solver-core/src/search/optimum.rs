//! Branch and bound. Everything is minimised; a maximum is the negated minimum of the negation.
//!
//! The ceiling is the objective at the best proved point. Only points below the cutoff, a gap
//! under the ceiling, are searched for. So the optimum is at least the least of the cutoff, the
//! floors of the waiting boxes, and the floors of those too small to split.

use super::Context;
use super::incumbent::cutoff;
use super::recipe::Contracted;
use super::witness::Step;
use super::worker::{Briefing, Fate, Node, Worker};
use crate::number::interval::Interval;
use crate::prove::Survey;

impl Worker {
    pub(super) fn ceiling(&self, briefing: Briefing<'_>) -> f64 {
        self.harvest.best.as_ref().map_or(briefing.ceiling, |best| best.0)
    }

    fn settle(&mut self, floor: f64) {
        self.harvest.settled =
            Some(self.harvest.settled.map_or(floor, |settled| settled.min(floor)));
    }

    /// `position` is the place of the objective's range in the box.
    pub(super) fn visit_for_optimum(
        &mut self,
        context: &Context,
        node: &mut Node,
        position: usize,
        briefing: Briefing<'_>,
    ) -> Fate {
        let mut looked = false;
        for round in 0..100 {
            if !self.apply_cutoff(context, node, position, briefing)
                || self.contractors.contract(context, &mut node.cell, false) == Contracted::Refuted
            {
                return Fate::Done;
            }
            node.floor = node.cell.bounds[position].lo;
            if context.is_interrupted() {
                return Fate::Postponed;
            }
            let narrow = context.is_narrow(&node.cell.bounds);
            if (narrow || !looked)
                && self.look_for_point(context, node, narrow, briefing)
                && (narrow || round < 3)
            {
                continue;
            }
            looked = true;
            match self.slide(context, node) {
                None => return Fate::Done,
                Some(true) if round < 3 => {}
                Some(_) => break,
            }
        }
        let held = context.witnesses.inside(&node.cell.bounds);
        let fate = self.branch_or_settle(context, node, briefing);
        let floor =
            if matches!(fate, Fate::Done) { self.harvest.settled } else { Some(node.floor) };
        held.check_floor(Step::Judgement, None, floor);
        fate
    }

    /// Keeps the points whose objective is below the cutoff. Returns `false` if there are none.
    fn apply_cutoff(
        &mut self,
        context: &Context,
        node: &mut Node,
        position: usize,
        briefing: Briefing<'_>,
    ) -> bool {
        let held = context.witnesses.inside(&node.cell.bounds);
        let (cutoff, range) =
            (cutoff(self.ceiling(briefing), &context.options), &mut node.cell.bounds[position]);
        let (before, clipped) = (range.lo.max(node.floor), range.hi > cutoff);
        *range = range.intersect(Interval::new(node.floor, cutoff));
        if clipped || before > cutoff {
            self.settle(before.max(cutoff));
        }
        held.check_floor(Step::Cutoff, Some(&node.cell.bounds), self.harvest.settled);
        !node.cell.bounds[position].is_empty()
    }

    /// Splits a box that narrowing is done with, or lets its floor stand for it.
    fn branch_or_settle(
        &mut self,
        context: &Context,
        node: &mut Node,
        briefing: Briefing<'_>,
    ) -> Fate {
        let compiled = &context.compiled;
        // Narrowing does not look into a branch that may be undefined, and a user's list of
        // contractors may not bound the objective at all. Evaluation does both.
        if compiled.has_logic || compiled.system.has_kinks || context.options.contractors.is_some()
        {
            let prover = &mut self.contractors.prover;
            if prover.survey(compiled, &node.cell.bounds) == Survey::Refuted {
                return Fate::Done;
            }
            node.floor = node.floor.max(prover.objective_range(compiled).lo);
        }
        let sides = &node.cell.bounds[..compiled.variables()];
        if !briefing.looked_far && sides.iter().any(|side| side.mignitude() > 1e30) {
            self.harvest.went_far = true;
            return Fate::Postponed;
        }
        if self.is_within_uncertainty(context, node, briefing)
            || node.is_lost_in_overflow(&self.contractors)
        {
            self.settle(node.floor);
            return Fate::Done;
        }
        self.contractors.assign_blame(context);
        let Some(mut split) =
            self.contractors.choose_split(context, &node.cell, &self.widths, true)
        else {
            if !self.is_refuted_point(context, node) {
                self.settle(node.floor);
            }
            return Fate::Done;
        };
        // The dive follows the relaxation's best point.
        if self
            .contractors
            .vertex
            .get(split.position)
            .is_some_and(|&value| !split.parts[0].contains(value))
        {
            split.parts.reverse();
        }
        Fate::Split(split)
    }

    /// Whether the parameters alone account for the gap in this box. It also sets the widths below
    /// which sides are not split.
    fn is_within_uncertainty(
        &mut self,
        context: &Context,
        node: &Node,
        briefing: Briefing<'_>,
    ) -> bool {
        let (compiled, ceiling) = (&context.compiled, self.ceiling(briefing));
        if compiled.problem.parameters.is_empty() {
            // A variable whose whole range is tiny needs splits finer than the precision to close a gap.
            let finest = compiled
                .precision
                .iter()
                .zip(&compiled.root)
                .map(|(&precision, range)| precision * (range.hi - range.lo).clamp(1e-12, 1.0));
            self.widths.clear();
            self.widths.extend(finest);
            return false;
        }
        let prover = &mut self.contractors.prover;
        prover.useful_widths(compiled, &node.cell.bounds, 16.0, &mut self.widths);
        let middle: Vec<Interval> =
            node.cell.bounds.iter().map(|side| Interval::point(side.midpoint())).collect();
        prover.objective_over(compiled, &middle);
        let blur = prover.objective_range(compiled);
        !blur.is_empty() && blur.is_bounded() && ceiling - node.floor <= 1.05 * blur.width()
    }

    fn is_refuted_point(&mut self, context: &Context, node: &Node) -> bool {
        let (compiled, prover) = (&context.compiled, &mut self.contractors.prover);
        match node.cell.bounds[..compiled.variables()].iter().all(|side| side.is_point()) {
            true => prover.decide_point(compiled, &node.cell.bounds).is_none(),
            false => prover.survey(compiled, &node.cell.bounds) == Survey::Refuted,
        }
    }

    /// Uses monotonicity, where the schedule finds that it pays. Returns whether the box shrank, or
    /// `None` if it holds no optimum.
    fn slide(&mut self, context: &Context, node: &mut Node) -> Option<bool> {
        let contractor = super::Contractor::Newton;
        if context.options.contractors.is_some()
            || !self.contractors.schedule.wants(
                contractor,
                context.compiled.system.costs[1],
                self.contractors.work,
            )
        {
            return Some(false);
        }
        let run = |contractors: &mut super::contract::Contractors,
                   context: &Context,
                   bounds: &mut [Interval]| {
            context.witnesses.watch_sliding(&context.compiled, bounds, |bounds| {
                contractors.prover.slide_downhill(&context.compiled, bounds)
            })
        };
        self.contractors
            .book(context, contractor, &mut node.cell.bounds, run)
            .map(|gain| gain > 0.1)
    }
}
