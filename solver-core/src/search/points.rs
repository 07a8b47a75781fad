//! Looks for feasible points that lower the ceiling of branch and bound.

use super::incumbent::cutoff;
use super::worker::{Briefing, Node, Worker};
use super::{Context, Proof, Solution, Technique};
use crate::contract::can_cut;
use crate::local::starting_value;
use crate::number::interval::Interval;
use crate::prove::Survey;

/// A starting value this many times larger than it need be is far out.
const FAR: f64 = 1e4;

impl Worker {
    /// Returns whether it found a better point.
    pub(super) fn look_for_point(
        &mut self,
        context: &Context,
        node: &Node,
        urgent: bool,
        briefing: Briefing<'_>,
    ) -> bool {
        let compiled = &context.compiled;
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
        // A vertex puts the variables that the objective ignores on their bounds, however far those
        // are. There, rounding alone can break a constraint, so a moderate start is tried as well.
        let moderate = |(&value, &limits): (&f64, &Interval)| {
            let near = starting_value(limits).round().clamp(limits.lo, limits.hi);
            if value.abs() > FAR * (1.0 + near.abs()) { near } else { value }
        };
        let mut second = std::mem::take(&mut self.second_start);
        second.clear();
        second.extend(self.point.iter().zip(&self.limits).map(moderate));
        let differs = second != self.point;
        let improved = self.improve_from_point(context, urgent, briefing) || {
            self.point.clone_from(&second);
            differs && self.improve_from_point(context, urgent, briefing)
        };
        self.second_start = second;
        self.local_work += self.local.take_work() + self.contractors.prover.newton.take_work();
        improved
    }

    /// Runs the local solver from `point`. Returns whether that led to a better point.
    fn improve_from_point(
        &mut self,
        context: &Context,
        urgent: bool,
        briefing: Briefing<'_>,
    ) -> bool {
        let (compiled, interrupted) = (&context.compiled, &|| context.is_interrupted());
        let solves = context.options.uses(Technique::LocalSolver) && compiled.real_count > 0;
        let feasible = !solves
            || self.local.find_feasible(compiled, &self.limits, &mut self.point, interrupted);
        // The local solver keeps clear of each inequality's bound, where a point may be feasible all the same.
        if !feasible && !urgent {
            return false;
        }
        let ceiling = self.ceiling(briefing);
        let cutoff = 0.5 * ceiling + 0.5 * cutoff(ceiling, &context.options);
        let value = self.local.objective(&compiled.system, &self.point);
        let promising = value < if urgent { ceiling } else { cutoff } || ceiling == f64::INFINITY;
        let improved = promising && self.accept_point(context, briefing);
        if solves && improved {
            self.local.descend(compiled, &self.limits, &mut self.point, interrupted);
            self.accept_point(context, briefing);
        }
        improved
    }

    /// Takes `point` as the best one if a feasible point with a lower objective is proved beside it.
    fn accept_point(&mut self, context: &Context, briefing: Briefing<'_>) -> bool {
        let (compiled, prover) = (&context.compiled, &mut self.contractors.prover);
        let exact: Vec<Interval> = self.point.iter().map(|&value| Interval::point(value)).collect();
        // A variable on a bound is held there, unless its range has no inside, as when it is fixed at 0.1.
        let is_inside = |input: usize| {
            exact[input].is_interior(self.limits[input]) || !can_cut(self.limits[input])
        };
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
