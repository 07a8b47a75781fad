//! Branch and bound. Everything is minimised; a maximum is the negated minimum of the negation.
//!
//! The ceiling is the objective at the best proved point. Only points below the cutoff, a gap
//! under the ceiling, are searched for. So the optimum is at least the least of the cutoff, the
//! floors of the waiting boxes, and the floors of those too small to split.

use super::frontier::Frontier;
use super::recipe::Contracted;
use super::worker::{Briefing, Fate, Node, Worker};
use super::{Context, Options, Proof, Solution, Status, Technique};
use crate::interval::Interval;
use crate::local::starting_value;
use crate::prove::Survey;

/// A feasible point this low shows that the objective is unbounded, as far as floats can.
const BOTTOM: f64 = -1e300;
/// The search gives up after this many tasks in a row that dropped undecided boxes and found no better point.
const MOST_FRUITLESS_TASKS: usize = 2_000;

fn cutoff(ceiling: f64, options: &Options) -> f64 {
    let gap = options.absolute_gap.max(options.gap * ceiling.abs() / (1.0 + options.gap));
    if ceiling.is_finite() { (ceiling - 0.999 * gap).next_up().min(ceiling) } else { ceiling }
}

/// The best point so far, and what is known of the boxes that were dropped.
#[derive(Clone, Debug)]
pub(super) struct Incumbent {
    maximize: bool,
    best: Option<(f64, Solution)>,
    /// No dropped point has a smaller objective.
    pub(super) settled: Option<f64>,
    pub(super) improvements: usize,
    is_news: bool,
    fruitless: usize,
}

impl Incumbent {
    pub(super) fn new(maximize: bool) -> Self {
        Self { maximize, best: None, settled: None, improvements: 0, is_news: false, fruitless: 0 }
    }

    /// Turns a bound on the user's objective into one on what is minimised, or back.
    pub(super) fn floor_of(&self, bound: f64) -> f64 {
        if self.maximize { -bound } else { bound }
    }

    pub(super) fn ceiling(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.0)
    }

    pub(super) fn best(&self) -> Option<&Solution> {
        self.best.as_ref().map(|best| &best.1)
    }

    /// The best point, if it has not been taken since it was found.
    pub(super) fn take_news(&mut self) -> Option<Solution> {
        std::mem::take(&mut self.is_news).then(|| self.best().cloned()).flatten()
    }

    pub(super) fn update(&mut self, best: Option<(f64, Solution)>, settled: Option<f64>) {
        self.fruitless += usize::from(
            settled.is_some_and(|floor| self.settled.is_some() && floor < self.ceiling()),
        );
        self.settle(settled);
        if let Some(best) = best.filter(|best| self.best.is_none() || best.0 < self.ceiling()) {
            (self.best, self.is_news, self.fruitless) = (Some(best), true, 0);
            self.improvements += 1;
        }
    }

    fn settle(&mut self, floor: Option<f64>) {
        self.settled = [self.settled, floor].into_iter().flatten().reduce(f64::min);
    }

    pub(super) fn restore(&mut self, context: &Context, points: Vec<Solution>, settled: &[f64]) {
        let mut prover = crate::prove::Prover::new(&context.compiled);
        for point in points.into_iter().filter(|point| point.proof() >= Proof::Exists) {
            self.update(
                Some((prover.objective_over(&context.compiled, point.bounds()), point)),
                None,
            );
        }
        settled.iter().for_each(|&bound| self.settle(Some(self.floor_of(bound))));
    }

    fn floor(&self, frontier: &Frontier) -> Option<f64> {
        [self.settled, frontier.lowest_floor(), self.best.as_ref().map(|best| best.0)]
            .into_iter()
            .flatten()
            .reduce(f64::min)
    }

    /// Encloses the user's optimum. It is empty if no point is feasible.
    pub(super) fn enclosure(&self, frontier: &Frontier) -> Interval {
        let least = self
            .floor(frontier)
            .map_or(Interval::EMPTY, |floor| Interval::new(floor.min(f64::MAX), self.ceiling()));
        if self.maximize { -least } else { least }
    }

    /// Drops the boxes that cannot matter any more, and says why the search ends, if it does.
    pub(super) fn verdict(&mut self, frontier: &mut Frontier, options: &Options) -> Option<Status> {
        let cutoff = cutoff(self.ceiling(), options);
        if cutoff < f64::INFINITY {
            self.settle(frontier.drop_from(cutoff));
        }
        let closed =
            self.floor(frontier).is_none_or(|floor| floor >= cutoff && cutoff < f64::INFINITY);
        if closed {
            Some(Status::Complete)
        } else if self.ceiling() <= BOTTOM {
            Some(Status::Unbounded)
        } else {
            let hopeless = self.settled.is_some_and(|floor| floor < cutoff)
                && self.fruitless > MOST_FRUITLESS_TASKS;
            (frontier.len() == 0 || hopeless).then_some(Status::Stalled)
        }
    }
}

impl Worker {
    fn ceiling(&self, briefing: Briefing<'_>) -> f64 {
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
        let compiled = &context.compiled;
        let mut looked = false;
        for round in 0..100 {
            let (cutoff, range) =
                (cutoff(self.ceiling(briefing), &context.options), &mut node.cell.bounds[position]);
            let (before, clipped) = (range.lo.max(node.floor), range.hi > cutoff);
            *range = range.intersect(Interval::new(node.floor, cutoff));
            let is_empty = range.is_empty();
            if clipped || before > cutoff {
                self.settle(before.max(cutoff));
            }
            if is_empty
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
        // Narrowing does not look into a branch that may be undefined, but evaluation does.
        if compiled.has_logic || compiled.system.has_kinks {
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
            contractors.prover.slide_downhill(&context.compiled, bounds)
        };
        self.contractors
            .book(context, contractor, &mut node.cell.bounds, run)
            .map(|gain| gain > 0.1)
    }

    /// Returns whether it found a better point.
    fn look_for_point(
        &mut self,
        context: &Context,
        node: &Node,
        urgent: bool,
        briefing: Briefing<'_>,
    ) -> bool {
        let (compiled, interrupted) = (&context.compiled, &|| context.is_interrupted());
        let (inputs, ceiling) = (compiled.tape.inputs, self.ceiling(briefing));
        // Once there is a point, the local solver gets an eighth of the work, and before that half.
        let share = if ceiling.is_finite() { 8 } else { 2 };
        if !urgent && share * self.local_work > self.harvest.work + self.contractors.work {
            return false;
        }
        let vertex = &self.contractors.vertex;
        self.point.clear();
        self.limits.clear();
        for (input, &side) in node.cell.bounds[..inputs].iter().enumerate() {
            let variable = compiled.problem.variables.get(input);
            let limits = variable
                .map(|variable| variable.inner.intersect(compiled.root[input]))
                .filter(|inner| !inner.is_empty())
                .unwrap_or(side);
            let value = vertex
                .get(input)
                .copied()
                .filter(|&value| side.contains(value) && !urgent)
                .unwrap_or_else(|| starting_value(side));
            let value = value.clamp(limits.lo, limits.hi);
            self.point.push(if variable.is_some_and(|variable| variable.whole) {
                value.round()
            } else {
                value
            });
            self.limits.push(limits);
        }
        let local = context.options.uses(Technique::LocalSolver);
        let mut improved = false;
        // The local solver keeps clear of each inequality's bound, where a point may be feasible all the same.
        let solves = local && compiled.real_count > 0;
        if !solves
            || self.local.find_feasible(compiled, &self.limits, &mut self.point, interrupted)
            || urgent
        {
            let cutoff = 0.5 * ceiling + 0.5 * cutoff(ceiling, &context.options);
            let value = self.local.objective(&compiled.system, &self.point);
            if value < if urgent { ceiling } else { cutoff } || ceiling == f64::INFINITY {
                improved = self.accept_point(context, briefing);
                if solves && improved {
                    self.local.descend(compiled, &self.limits, &mut self.point, interrupted);
                    self.accept_point(context, briefing);
                }
            }
        }
        self.local_work += self.local.take_work() + self.contractors.prover.newton.take_work();
        improved
    }

    /// Takes `point` as the best one if a feasible point with a lower objective is proved beside it.
    fn accept_point(&mut self, context: &Context, briefing: Briefing<'_>) -> bool {
        let (compiled, prover) = (&context.compiled, &mut self.contractors.prover);
        let exact: Vec<Interval> = self.point.iter().map(|&value| Interval::point(value)).collect();
        let is_inside = |input: usize| exact[input].is_interior(self.limits[input]);
        let proved = match prover.survey(compiled, &exact) {
            Survey::Satisfied if compiled.is_within_domain(&exact) => {
                Some(Solution::claim(&exact[..compiled.variables()], Proof::Exists, None))
            }
            _ if compiled.real_count == 0 => prover.decide_point(compiled, &exact),
            _ => prover
                .prove_near(compiled, &mut self.point, is_inside, &|| context.is_interrupted()),
        };
        let near = |(side, &real): (&Interval, &bool)| {
            *side + Interval::new(-1e-9, 1e-9) * if real { side.magnitude() + 1.0 } else { 0.0 }
        };
        let around = || exact.iter().zip(&compiled.real).map(near).collect::<Vec<_>>();
        let proved = proved.filter(|solution| solution.proof() >= Proof::Exists);
        let Some(solution) = proved.or_else(|| prover.prove_exactly_near(compiled, &around()))
        else {
            return false;
        };
        let value = prover.objective_over(compiled, solution.bounds());
        let better = value < self.ceiling(briefing);
        if better {
            self.harvest.best = Some((value, solution));
        }
        better
    }
}
