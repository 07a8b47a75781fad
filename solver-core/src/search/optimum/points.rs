//! Turns a point that floats suggest into a proved one, and keeps it if it beats the incumbent.

use super::face::prove_on_face;
use super::{FeasibleBox, Gap};
use crate::compile::Compiled;
use crate::local::{Start, starting_value};
use crate::number::cut::can_cut;
use crate::number::interval::Interval;
use crate::problem::{Proof, Solution};
use crate::prove::{Prover, Survey};
use crate::search::context::Context;
use crate::search::task::{Node, Task};
use crate::search::worker::Worker;

/// A starting value this many times larger than it need be is far out.
const FAR: f64 = 1e4;
/// A point of simple fractions is sought within this share of each value's size.
const FRACTION_REACH: f64 = 1e-9;
/// A point that gains less than this share of the gap is not worth a proof.
const SLIVER: f64 = 0.01;

/// Why a box is looked in for a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Occasion {
    /// It can still be split, so only a likely point is worth a proof.
    Routine,
    /// It is too narrow to split, and without a point in it the gap may stay open.
    LastChance,
}

/// Proves `point` itself feasible, or a root beside it, or a point of simple fractions beside it.
/// A variable that is on one of its `limits` is held there.
pub(in crate::search) fn prove_point(
    compiled: &Compiled,
    prover: &mut Prover,
    limits: &[Interval],
    point: &mut [f64],
    interrupted: &dyn Fn() -> bool,
) -> Option<Solution> {
    let exact: Vec<Interval> = point.iter().map(|&value| Interval::point(value)).collect();
    exact.iter().all(|value| !value.is_empty()).then_some(())?;
    // A range with no inside, as when a variable is fixed at 0.1, holds nothing back.
    let is_inside =
        |input: usize| exact[input].is_interior(limits[input]) || !can_cut(limits[input]);
    let proved = match prover.survey(compiled, &exact) {
        Survey::Satisfied if compiled.is_within_domain(&exact) => {
            Some(Solution::claim(compiled.variables_of(&exact), Proof::Exists, None))
        }
        _ if compiled.real_count == 0 => prover.decide_point(compiled, &exact),
        _ => prover.prove_near(compiled, point, is_inside, interrupted),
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

impl Worker {
    /// Looks for a feasible point near the minimum of the box's relaxation, or near its middle.
    pub(super) fn finds_better_point(
        &mut self,
        context: &Context,
        node: &Node,
        occasion: Occasion,
        task: Task<'_>,
    ) -> bool {
        self.choose_starts(context, &node.cell.bounds, occasion);
        let has_second_start = self.second_start != self.point;
        let mut is_better = self.improves_from_point(context, occasion, task);
        if !is_better && has_second_start {
            self.point.clone_from(&self.second_start);
            is_better = self.improves_from_point(context, occasion, task);
        }
        if !is_better && occasion == Occasion::LastChance {
            // A jump or the edge of a domain is often at a whole number, and the only feasible point too.
            let plain = |side: &Interval| {
                Some(side.midpoint().round()).filter(|&whole| side.contains(whole))
            };
            let sides = node.cell.bounds[..self.limits.len()].iter();
            self.point = sides.map(|side| plain(side).unwrap_or(side.midpoint())).collect();
            let value = self.local.objective(&context.compiled().system, &self.point);
            is_better = value < self.upper_bound(task) && self.accept_point(context, task);
        }
        self.charge_local_work(0);
        is_better
    }

    /// Counts `work`, and what the search for feasibility and the proofs have done, as the local solver's.
    pub(super) fn charge_local_work(&mut self, work: u64) {
        let work = work + self.local.take_work() + self.prover().take_work();
        self.result.local_work += work;
        self.result.work += work;
    }

    /// Sets `limits` to the declared ranges: a feasible point counts wherever it lies.
    pub(super) fn set_limits(&mut self, context: &Context, bounds: &[Interval]) {
        let compiled = context.compiled();
        let limits = |(input, &side): (usize, &Interval)| {
            let variable = compiled.problem.variables.get(input);
            let inner = variable.map(|variable| variable.inner.intersect(compiled.root[input]));
            inner.filter(|inner| !inner.is_empty()).unwrap_or(side)
        };
        self.limits.clear();
        self.limits.extend(bounds[..compiled.tape.inputs].iter().enumerate().map(limits));
    }

    /// Whether a point with this objective would beat the incumbent by enough.
    pub(super) fn is_worth_a_proof(&self, context: &Context, value: f64, task: Task<'_>) -> bool {
        let upper_bound = self.upper_bound(task);
        let enough = Gap::of(&context.options).closed_above(upper_bound);
        value < (1.0 - SLIVER) * upper_bound + SLIVER * enough || upper_bound == f64::INFINITY
    }

    /// Sets `point` to a start in the box, and `second_start` to a moderate one.
    fn choose_starts(&mut self, context: &Context, bounds: &[Interval], occasion: Occasion) {
        self.set_limits(context, bounds);
        let (compiled, minimizer) =
            (context.compiled(), &self.contractors.workspace.hints.minimizer);
        self.point.clear();
        for (input, (&side, limits)) in bounds.iter().zip(&self.limits).enumerate() {
            let variable = compiled.problem.variables.get(input);
            let value = minimizer
                .get(input)
                .copied()
                .filter(|&value| side.contains(value) && occasion == Occasion::Routine)
                .unwrap_or_else(|| starting_value(side))
                .clamp(limits.lo, limits.hi);
            let is_whole = variable.is_some_and(|variable| variable.whole);
            self.point.push(if is_whole { value.round() } else { value });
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

    /// Makes `point` feasible, and if it is then better, minimises from there.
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
        let value = self.local.objective(&compiled.system, &self.point);
        let is_promising = self.is_worth_a_proof(context, value, task)
            || (occasion == Occasion::LastChance && value < self.upper_bound(task));
        let is_better = is_promising && self.accept_point(context, task);
        // A last chance that fails may need a face. That is costly, so a task tries it once.
        let tries_harder =
            is_promising && occasion == Occasion::LastChance && self.result.local_runs == 0;
        if solves && (is_better || tries_harder) {
            self.result.local_runs += u64::from(!is_better);
            return self.descends(context, Start::Near, task) || is_better;
        }
        is_better
    }

    /// Makes a box beside `point` the best one, if it is proved feasible and has a lower objective.
    pub(super) fn accept_point(&mut self, context: &Context, task: Task<'_>) -> bool {
        let (compiled, prover) = (context.compiled(), &mut self.contractors.workspace.prover);
        let proved = prove_point(compiled, prover, &self.limits, &mut self.point, &|| {
            context.is_interrupted()
        });
        proved.is_some_and(|solution| self.accept(context, solution, task))
    }

    /// The same, by exact algebra on the face where the sides of `held` that are points are fixed.
    pub(super) fn accept_on_face(
        &mut self,
        context: &Context,
        held: &[Interval],
        task: Task<'_>,
    ) -> bool {
        let interrupted = &|| context.is_interrupted();
        let (proved, work) = prove_on_face(context.compiled(), held, &self.point, interrupted);
        self.charge_local_work(work);
        // The evidence is of the face, and means nothing for the model.
        proved.is_some_and(|proved| {
            self.accept(context, Solution::claim(proved.bounds(), Proof::Exists, None), task)
        })
    }

    fn accept(&mut self, context: &Context, solution: Solution, task: Task<'_>) -> bool {
        let found = FeasibleBox::new(context.compiled(), self.prover(), solution);
        let is_better = found.objective < self.upper_bound(task);
        if is_better {
            self.result.best = Some(found);
        }
        is_better
    }
}
