//! Where the local solver starts: at the user's point, at a relaxation's minimum, at the end of a
//! dive, or at random.

use super::branching::is_fraction;
use super::dive::{dive, neighbourhood};
use super::draws::Draws;
use super::points::Occasion;
use crate::local::{Start, given_or_starting_value};
use crate::number::interval::Interval;
use crate::prove::Survey;
use crate::search::context::Context;
use crate::search::strategy::Approximation;
use crate::search::task::{Heuristic, Node, Task};
use crate::search::worker::Worker;

/// A vertex is all but feasible if its errors are below this share of the box's gap.
const NEARLY_EXACT: f64 = 0.01;
/// The share of the starts that are random. With whole variables, dives do better.
const RANDOM_SHARE: f64 = 0.6;
const RANDOM_SHARE_WITH_WHOLES: f64 = 0.25;
/// Once there is a best point, this share of the dives are near it.
const NEIGHBOURHOOD_SHARE: f64 = 0.6;

impl Worker {
    /// Uses the task's turn at the local solver, if it has one. Returns whether the box must be
    /// bounded again.
    pub(super) fn looks_for_points(
        &mut self,
        context: &Context,
        node: &mut Node,
        objective: usize,
        task: Task<'_>,
    ) -> bool {
        let (compiled, vertex) = (context.compiled(), &self.contractors.workspace.hints.minimizer);
        let is_whole =
            vertex.is_empty() || !compiled.wholes.iter().any(|&at| is_fraction(vertex[at]));
        if self.heuristic == Heuristic::Skip
            || (self.heuristic == Heuristic::IfPromising && !is_whole)
        {
            let is_cheap = compiled.real_count == 0 || !context.strategy.solves_locally;
            return is_whole
                && is_cheap
                && self.finds_better_point(context, node, Occasion::Routine, task);
        }
        let gap =
            (node.cell.bounds[objective].hi - node.lower_bound).min(1.0 + node.lower_bound.abs());
        let is_exact = is_whole
            && self.relaxed.as_mut().is_some_and(|relaxed| relaxed.error() < NEARLY_EXACT * gap);
        let is_promising = is_exact || (is_whole && !compiled.wholes.is_empty());
        if self.heuristic == Heuristic::IfPromising && !is_promising {
            // On a small model a mere search for feasibility is cheap, and may get where no barrier does.
            let is_small = context.strategy.approximation != Approximation::Always;
            self.heuristic = if is_small { Heuristic::Skip } else { self.heuristic };
            return is_small && self.finds_better_point(context, node, Occasion::Routine, task);
        }
        self.heuristic = Heuristic::Skip;
        self.result.local_runs += 1;
        let draws = &mut Draws(task.serial);
        let random_share =
            if compiled.wholes.is_empty() { RANDOM_SHARE } else { RANDOM_SHARE_WITH_WHOLES };
        if task.serial > 0
            && !is_promising
            && compiled.real_count > 0
            && draws.share() < random_share
        {
            self.descends_at_random(context, node, draws, task)
        } else if is_whole {
            self.finds_better_point(context, node, Occasion::Routine, task)
                || self.descends_from_vertex(context, node, task)
        } else if let Some(relaxed) = self.relaxed.as_ref().filter(|own| own.vertex().is_some()) {
            relaxed.bequeath(node, None);
            self.descends_from_dive(context, node, objective, draws, task);
            self.relaxed.iter_mut().for_each(|relaxed| relaxed.leave_box());
            true
        } else {
            self.descends_from_vertex(context, node, task)
        }
    }

    /// Before anything is known: the user's starting values, and moderate ones for the rest.
    pub(super) fn descends_from_start(
        &mut self,
        context: &Context,
        node: &Node,
        task: Task<'_>,
    ) -> bool {
        let (variables, bounds) = (&context.compiled().problem.variables, &node.cell.bounds);
        self.set_limits(context, bounds);
        let start = |(input, &side): (usize, &Interval)| {
            given_or_starting_value(context.compiled(), input, side)
        };
        self.point = bounds[..self.limits.len()].iter().enumerate().map(start).collect();
        let is_given = variables.iter().any(|variable| variable.start.is_some());
        let start = self.point.clone();
        // A user's point may be feasible as it stands, and the barrier would move it.
        let is_feasible = self.prover().survey(
            context.compiled(),
            &start.iter().map(|&value| Interval::point(value)).collect::<Vec<_>>(),
        ) == Survey::Satisfied;
        let is_better = is_feasible && self.accept_point(context, task);
        self.point = start;
        self.descends(context, if is_given { Start::Near } else { Start::Rough }, task) || is_better
    }

    /// From the minimum of a relaxation, if there is one.
    pub(super) fn descends_from_vertex(
        &mut self,
        context: &Context,
        node: &Node,
        task: Task<'_>,
    ) -> bool {
        let hint = &self.contractors.workspace.hints.minimizer;
        if hint.is_empty() {
            return false;
        }
        self.point.clone_from(hint);
        self.set_limits(context, &node.cell.bounds);
        self.descends(context, Start::Rough, task)
    }

    /// From a random point of the box, or from the best point with some of its values drawn afresh.
    pub(super) fn descends_at_random(
        &mut self,
        context: &Context,
        node: &Node,
        draws: &mut Draws,
        task: Task<'_>,
    ) -> bool {
        let (compiled, bounds) = (context.compiled(), &node.cell.bounds);
        self.set_limits(context, bounds);
        let best = self
            .best(task)
            .map(|best| best.solution.bounds().to_vec())
            .filter(|_| draws.share() < 0.5);
        let redrawn = 0.5 * draws.share() + 1.0 / compiled.variables().max(1) as f64;
        let vertex = &self.contractors.workspace.hints.minimizer;
        let start = |input: usize| match best.as_ref().and_then(|best| best.get(input)) {
            Some(side) if !compiled.real[input] || draws.share() > redrawn => side.midpoint(),
            _ if !compiled.real[input] && !vertex.is_empty() => {
                vertex[input]
                    + (0.98 * draws.share() - 0.49) * f64::from(is_fraction(vertex[input]))
            }
            _ if compiled.root[input].is_bounded() => draws.value_in(compiled.root[input]),
            _ => draws.value_in(bounds[input]),
        };
        self.point = (0..self.limits.len()).map(start).collect();
        self.descends(context, Start::Rough, task)
    }

    /// From the end of a dive in the box, or in a neighbourhood of the best point. That leaves the
    /// outer approximation at some other box.
    fn descends_from_dive(
        &mut self,
        context: &Context,
        node: &Node,
        objective: usize,
        draws: &mut Draws,
        task: Task<'_>,
    ) -> bool {
        let vertex = &self.contractors.workspace.hints.minimizer;
        let mut bounds = match self.best(task).filter(|_| draws.share() < NEIGHBOURHOOD_SHARE) {
            Some(best) => neighbourhood(context, best.solution.bounds(), vertex, draws),
            None => node.cell.bounds.clone(),
        };
        bounds[objective] = Interval::new(f64::NEG_INFINITY, node.cell.bounds[objective].hi);
        let Some(relaxed) = &mut self.relaxed else { return false };
        let end = dive(context, &mut relaxed.outer, bounds, objective, draws);
        let work = relaxed.outer.take_work();
        self.charge_local_work(work);
        let Some(end) = end else { return false };
        self.point = end;
        self.set_limits(context, &node.cell.bounds);
        self.descends(context, Start::Rough, task)
    }
}
