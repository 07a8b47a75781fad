//! Looks for feasible points that are better than the incumbent.

use super::{FeasibleBox, cutoff};
use crate::local::starting_value;
use crate::number::cut::can_cut;
use crate::number::interval::Interval;
use crate::problem::{Proof, Solution};
use crate::prove::Survey;
use crate::search::context::Context;
use crate::search::task::{Node, Task};
use crate::search::worker::Worker;

/// The local solver gets one part in this many of the work until there is an incumbent,
const PARTS_WITHOUT_INCUMBENT: u64 = 2;
/// and one in this many after that, when closing the gap matters more.
const PARTS_WITH_INCUMBENT: u64 = 8;
/// A starting value this many times larger than it need be is far out.
const FAR: f64 = 1e4;
/// A point of simple fractions is sought within this share of each value's size.
const FRACTION_REACH: f64 = 1e-9;

/// Why a box is looked in for a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Occasion {
    /// It can still be split, so only a likely point is worth a proof.
    Routine,
    /// It is too narrow to split, and without a point in it the gap may stay open.
    LastChance,
}

impl Worker {
    pub(super) fn finds_better_point(
        &mut self,
        context: &Context,
        node: &Node,
        occasion: Occasion,
        task: Task<'_>,
    ) -> bool {
        let has_incumbent = self.upper_bound(task).is_finite();
        let parts = if has_incumbent { PARTS_WITH_INCUMBENT } else { PARTS_WITHOUT_INCUMBENT };
        let all_work = self.result.work + self.contractors.workspace.work;
        if occasion == Occasion::Routine && parts * self.result.local_work > all_work {
            return false;
        }
        self.choose_starts(context, &node.cell.bounds, occasion);
        let has_second_start = self.second_start != self.point;
        let mut is_better = self.improves_from_point(context, occasion, task);
        if !is_better && has_second_start {
            self.point.clone_from(&self.second_start);
            is_better = self.improves_from_point(context, occasion, task);
        }
        self.result.local_work += self.local.take_work() + self.prover().take_work();
        is_better
    }

    /// Sets `point` to a start in the box, `second_start` to a moderate one, and `limits` to the
    /// declared ranges: a feasible point counts wherever it lies.
    fn choose_starts(&mut self, context: &Context, bounds: &[Interval], occasion: Occasion) {
        let (compiled, minimizer) =
            (context.compiled(), &self.contractors.workspace.hints.minimizer);
        self.point.clear();
        self.limits.clear();
        for (input, &side) in bounds[..compiled.tape.inputs].iter().enumerate() {
            let variable = compiled.problem.variables.get(input);
            let limits = variable
                .map(|variable| variable.inner.intersect(compiled.root[input]))
                .filter(|inner| !inner.is_empty())
                .unwrap_or(side);
            let value = minimizer
                .get(input)
                .copied()
                .filter(|&value| side.contains(value) && occasion == Occasion::Routine)
                .unwrap_or_else(|| starting_value(side))
                .clamp(limits.lo, limits.hi);
            let is_whole = variable.is_some_and(|variable| variable.whole);
            self.point.push(if is_whole { value.round() } else { value });
            self.limits.push(limits);
        }
        // A relaxation puts the variables that the objective ignores on their bounds, however far
        // those are. There, rounding alone can break a constraint.
        let moderate = |(&value, &limits): (&f64, &Interval)| {
            let near = starting_value(limits).round().clamp(limits.lo, limits.hi);
            if value.abs() > FAR * (1.0 + near.abs()) { near } else { value }
        };
        self.second_start.clear();
        self.second_start.extend(self.point.iter().zip(&self.limits).map(moderate));
    }

    /// Runs the local solver from `point`. Returns whether that led to a better point.
    fn improves_from_point(
        &mut self,
        context: &Context,
        occasion: Occasion,
        task: Task<'_>,
    ) -> bool {
        let (compiled, interrupted) = (context.compiled(), &|| context.is_interrupted());
        let solves = context.strategy.solves_locally && compiled.real_count > 0;
        let is_feasible = !solves
            || self.local.find_feasible(compiled, &self.limits, &mut self.point, interrupted);
        // The local solver keeps clear of each inequality's bound, where a point may be feasible all the same.
        if !is_feasible && occasion == Occasion::Routine {
            return false;
        }
        let upper_bound = self.upper_bound(task);
        let to_beat = match occasion {
            // Less than half the gap is not worth a proof.
            Occasion::Routine => 0.5 * upper_bound + 0.5 * cutoff(upper_bound, &context.options),
            Occasion::LastChance => upper_bound,
        };
        let value = self.local.objective(&compiled.system, &self.point);
        let is_promising = value < to_beat || upper_bound == f64::INFINITY;
        let is_better = is_promising && self.accept_point(context, task);
        if solves && is_better {
            self.local.descend(compiled, &self.limits, &mut self.point, interrupted);
            self.accept_point(context, task);
        }
        is_better
    }

    /// Makes a box beside `point` the best one, if it is proved feasible and has a lower objective.
    fn accept_point(&mut self, context: &Context, task: Task<'_>) -> bool {
        let Some(solution) = self.prove_feasible(context) else { return false };
        let objective = self.prover().objective_over(context.compiled(), solution.bounds());
        let is_better = objective < self.upper_bound(task);
        if is_better {
            self.result.best = Some(FeasibleBox { solution, objective });
        }
        is_better
    }

    /// Proves `point` itself feasible, or a root beside it, or a point of simple fractions beside it.
    fn prove_feasible(&mut self, context: &Context) -> Option<Solution> {
        let (compiled, prover) = (context.compiled(), &mut self.contractors.workspace.prover);
        let exact: Vec<Interval> = self.point.iter().map(|&value| Interval::point(value)).collect();
        // A variable on a bound is held there, unless its range has no inside, as when it is fixed at 0.1.
        let is_inside = |input: usize| {
            exact[input].is_interior(self.limits[input]) || !can_cut(self.limits[input])
        };
        let proved = match prover.survey(compiled, &exact) {
            Survey::Satisfied if compiled.is_within_domain(&exact) => {
                Some(Solution::claim(compiled.variables_of(&exact), Proof::Exists, None))
            }
            _ if compiled.real_count == 0 => prover.decide_point(compiled, &exact),
            _ => prover
                .prove_near(compiled, &mut self.point, is_inside, &|| context.is_interrupted()),
        };
        proved.filter(|solution| solution.proof() >= Proof::Exists).or_else(|| {
            let widened = |(&side, &real): (&Interval, &bool)| {
                let size = if real { side.magnitude() + 1.0 } else { 0.0 };
                side + Interval::new(-FRACTION_REACH, FRACTION_REACH) * size
            };
            let around: Vec<Interval> = exact.iter().zip(&compiled.real).map(widened).collect();
            prover.prove_exactly_near(compiled, &around)
        })
    }
}
