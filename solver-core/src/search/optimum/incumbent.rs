//! The bounds on the optimum so far, and whether they have met.

use crate::number::interval::Interval;
use crate::problem::{Objective, Options, Proof, Solution};
use crate::prove::Prover;
use crate::search::Status;
use crate::search::context::Context;
use crate::search::frontier::Frontier;

/// With a feasible point this low, and a box on which floats give no lower bound however it is
/// split, the objective is unbounded as far as floats can show.
const BOTTOM: f64 = -1e300;
/// The search gives up after this many tasks in a row that dropped undecided boxes and found no better point.
const MOST_FRUITLESS_TASKS: usize = 2_000;
/// The cutoff uses this share of the gap, so that rounding cannot leave the bounds further apart than was asked.
const GAP_USED: f64 = 0.999;

/// Only points below this are searched for.
pub(super) fn cutoff(upper_bound: f64, options: &Options) -> f64 {
    if !upper_bound.is_finite() {
        return upper_bound;
    }
    let gap = options.absolute_gap.max(options.gap * upper_bound.abs() / (1.0 + options.gap));
    (upper_bound - GAP_USED * gap).next_up().min(upper_bound)
}

/// A box that is proved to hold a feasible point.
#[derive(Clone, Debug)]
pub(in crate::search) struct FeasibleBox {
    pub(super) solution: Solution,
    /// What is minimised is at most this on the box.
    pub(super) objective: f64,
}

/// The best point so far, and what is known of the boxes that were dropped.
#[derive(Clone, Debug)]
pub(in crate::search) struct Incumbent {
    goal: Objective,
    best: Option<FeasibleBox>,
    /// No dropped point has a smaller objective.
    dropped_bound: Option<f64>,
    improvements: usize,
    /// Whether the iterator has yet to give the best point.
    is_new: bool,
    fruitless_tasks: usize,
}

impl Incumbent {
    pub(in crate::search) fn new(goal: Objective) -> Self {
        Self {
            goal,
            best: None,
            dropped_bound: None,
            improvements: 0,
            is_new: false,
            fruitless_tasks: 0,
        }
    }

    /// Turns a bound on the user's objective into one on what is minimised, or back.
    pub(in crate::search) fn signed(&self, bound: f64) -> f64 {
        if self.goal.maximize { -bound } else { bound }
    }

    pub(in crate::search) fn upper_bound(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.objective)
    }

    /// No point has a smaller objective. `None` if no point is feasible.
    pub(in crate::search) fn lower_bound(&self, frontier: &Frontier) -> Option<f64> {
        let at_best = self.best.as_ref().map(|best| best.objective);
        [self.dropped_bound, frontier.lower_bound(), at_best].into_iter().flatten().reduce(f64::min)
    }

    pub(in crate::search) fn dropped_bound(&self) -> Option<f64> {
        self.dropped_bound
    }

    pub(in crate::search) fn best(&self) -> Option<&Solution> {
        self.best.as_ref().map(|best| &best.solution)
    }

    /// How many points have been the best.
    pub(in crate::search) fn improvements(&self) -> usize {
        self.improvements
    }

    /// The best point, if it has not been taken since it was found.
    pub(in crate::search) fn take_if_new(&mut self) -> Option<Solution> {
        std::mem::take(&mut self.is_new).then(|| self.best().cloned()).flatten()
    }

    /// Takes in what one task found and dropped.
    pub(in crate::search) fn update(&mut self, best: Option<FeasibleBox>, dropped: Option<f64>) {
        let has_dropped_again =
            self.dropped_bound.is_some() && dropped.is_some_and(|bound| bound < self.upper_bound());
        self.fruitless_tasks += usize::from(has_dropped_again);
        self.note_dropped(dropped);
        let is_better =
            |new: &FeasibleBox| self.best.is_none() || new.objective < self.upper_bound();
        if let Some(best) = best.filter(is_better) {
            (self.best, self.is_new, self.fruitless_tasks) = (Some(best), true, 0);
            self.improvements += 1;
        }
    }

    fn note_dropped(&mut self, bound: Option<f64>) {
        self.dropped_bound = [self.dropped_bound, bound].into_iter().flatten().reduce(f64::min);
    }

    /// Takes in saved points, and saved bounds on the user's objective in the boxes that were dropped.
    pub(in crate::search) fn restore(
        &mut self,
        context: &Context,
        points: Vec<Solution>,
        dropped: &[f64],
    ) {
        let compiled = context.compiled();
        let mut prover = Prover::new(compiled);
        let is_feasible = |point: &Solution| {
            point.proof() >= Proof::Exists && compiled.is_within_domain(point.bounds())
        };
        for solution in points.into_iter().filter(is_feasible) {
            let objective = prover.objective_over(compiled, solution.bounds());
            self.update(Some(FeasibleBox { solution, objective }), None);
        }
        dropped.iter().for_each(|&bound| self.note_dropped(Some(self.signed(bound))));
    }

    /// Encloses the user's optimum. It is empty if no point is feasible.
    pub(in crate::search) fn enclosure(&self, frontier: &Frontier) -> Interval {
        let least = match self.lower_bound(frontier) {
            Some(bound) => Interval::new(bound.min(f64::MAX), self.upper_bound()),
            None => Interval::EMPTY,
        };
        if self.goal.maximize { -least } else { least }
    }

    /// Drops the boxes that cannot matter any more, and says why the search ends, if it does.
    pub(in crate::search) fn verdict(
        &mut self,
        frontier: &mut Frontier,
        options: &Options,
    ) -> Option<Status> {
        let cutoff = cutoff(self.upper_bound(), options);
        let has_cutoff = cutoff < f64::INFINITY;
        if has_cutoff {
            self.note_dropped(frontier.drop_from(cutoff));
        }
        if self.lower_bound(frontier).is_none_or(|bound| has_cutoff && bound >= cutoff) {
            Some(Status::Complete)
        } else if self.upper_bound() <= BOTTOM && self.dropped_bound == Some(f64::NEG_INFINITY) {
            Some(Status::Unbounded)
        } else {
            let cannot_close = self.dropped_bound.is_some_and(|bound| bound < cutoff)
                && self.fruitless_tasks > MOST_FRUITLESS_TASKS;
            (frontier.len() == 0 || cannot_close).then_some(Status::Stalled)
        }
    }
}
