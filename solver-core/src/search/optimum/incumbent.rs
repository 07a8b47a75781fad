//! The bounds on the optimum so far, and whether they have met.

use std::sync::Arc;

use super::{Gap, Obstacle};
use crate::bound::Basin;
use crate::compile::Compiled;
use crate::number::interval::Interval;
use crate::problem::{Objective, Options, Proof, Solution};
use crate::prove::{Prover, hull_of};
use crate::search::Status;
use crate::search::context::Context;
use crate::search::frontier::Frontier;
use crate::search::task::{Node, TaskResult};

/// With a feasible point this low, and a box on which floats give no lower bound however it is
/// split, the objective is unbounded as far as floats can show.
const BOTTOM: f64 = -1e300;
/// The search gives up after this many tasks in a row that dropped undecided boxes and found no better point.
const MOST_FRUITLESS_TASKS: usize = 2_000;
/// Rounding may keep a gap open if the objective's enclosure at the best point takes up this share of it.
const NOISY_SHARE: f64 = 0.25;
/// The search then ends once the bounds have been within this many times that enclosure's width
const NOISE_MARGIN: f64 = 8.0;
/// for this many tasks.
const MOST_NOISY_TASKS: usize = 40;

/// A box that is proved to hold a feasible point.
#[derive(Clone, Debug)]
pub(in crate::search) struct FeasibleBox {
    pub(super) solution: Solution,
    /// What is minimised is at most this on the box,
    pub(in crate::search) objective: f64,
    /// and its enclosure there is this wide.
    noise: f64,
    /// A box round it that holds no point below the cutoff.
    pub(super) basin: Option<Arc<Basin>>,
}

impl FeasibleBox {
    pub(in crate::search) fn new(
        compiled: &Compiled,
        prover: &mut Prover,
        solution: Solution,
    ) -> Self {
        let objective = prover.objective_over(compiled, solution.bounds());
        Self { solution, objective, noise: prover.objective_range(compiled).width(), basin: None }
    }
}

/// The best point so far, and what is known of the boxes that were dropped.
#[derive(Clone, Debug)]
pub(in crate::search) struct Incumbent {
    goal: Objective,
    gap: Gap,
    best: Option<FeasibleBox>,
    /// No dropped point has a smaller objective.
    dropped_bound: Option<f64>,
    /// The hull of the boxes that were dropped as too small to split, since the best point was found.
    undecided: Vec<Interval>,
    improvements: usize,
    /// Whether the iterator has yet to give the best point.
    is_new: bool,
    fruitless_tasks: usize,
    /// Those since the bounds came within the rounding of the objective.
    noisy_tasks: Option<usize>,
    /// Whether the boxes with no lower bound have had their time, so that only the others are searched.
    /// The gap cannot close, so every task that then finds no better point is fruitless.
    has_given_up_unbounded: bool,
}

impl Incumbent {
    pub(in crate::search) fn new(goal: Objective, options: &Options) -> Self {
        Self {
            goal,
            gap: Gap::of(options),
            best: None,
            dropped_bound: None,
            undecided: Vec::new(),
            improvements: 0,
            is_new: false,
            fruitless_tasks: 0,
            noisy_tasks: None,
            has_given_up_unbounded: false,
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

    pub(in crate::search) fn feasible_box(&self) -> Option<&FeasibleBox> {
        self.best.as_ref()
    }

    /// How many points have been the best.
    pub(in crate::search) fn improvements(&self) -> usize {
        self.improvements
    }

    pub(in crate::search) fn has_new(&self) -> bool {
        self.is_new && self.best.is_some()
    }

    /// The best point, if it has not been taken since it was found.
    pub(in crate::search) fn take_if_new(&mut self) -> Option<Solution> {
        std::mem::take(&mut self.is_new).then(|| self.best().cloned()).flatten()
    }

    /// Whether no splitting will give a lower bound, so that only better points are left to find.
    pub(in crate::search) fn is_bottomless(&self) -> bool {
        self.dropped_bound == Some(f64::NEG_INFINITY)
    }

    /// Takes in what one task found and dropped.
    pub(in crate::search) fn update(&mut self, result: &mut TaskResult) {
        let is_open = |bound: f64| bound < self.gap.closed_above(self.upper_bound());
        let has_dropped_again =
            self.dropped_bound.is_some() && result.dropped_bound.is_some_and(is_open);
        self.fruitless_tasks += usize::from(has_dropped_again || self.has_given_up_unbounded);
        self.noisy_tasks.iter_mut().for_each(|count| *count += 1);
        self.note_dropped(result.dropped_bound);
        result.best.take().into_iter().for_each(|found| self.offer(found));
        let hulls = [&self.undecided[..], &result.undecided[..]];
        self.undecided = hull_of(hulls.into_iter().filter(|hull| !hull.is_empty()));
    }

    pub(in crate::search) fn offer(&mut self, found: FeasibleBox) {
        match &mut self.best {
            Some(best) if best.objective <= found.objective => {
                best.basin = best.basin.take().or(found.basin)
            }
            _ => {
                // A point that gains only a sliver does not show that the search is getting anywhere.
                if found.objective < self.gap.closed_above(self.upper_bound()) {
                    (self.fruitless_tasks, self.noisy_tasks) = (0, None);
                }
                let basin = found.basin.or(self.best.take().and_then(|best| best.basin));
                (self.best, self.is_new) = (Some(FeasibleBox { basin, ..found }), true);
                self.improvements += 1;
            }
        }
    }

    /// Whether a box is to wait among the finalists. If so, its lower bound now stands for it.
    pub(in crate::search) fn sets_aside(&mut self, node: &Node) -> bool {
        let is_finalist = self.gap.is_finalist(node.lower_bound, self.upper_bound());
        self.note_dropped(is_finalist.then_some(node.lower_bound));
        is_finalist
    }

    pub(in crate::search) fn note_dropped(&mut self, bound: Option<f64>) {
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
            self.offer(FeasibleBox::new(compiled, &mut prover, solution));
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

    /// Whether the bounds are as near as the rounding of the objective lets them come.
    fn is_within_noise(&self, lower_bound: f64) -> bool {
        self.best.as_ref().is_some_and(|best| {
            let allowed = best.objective - self.gap.closed_above(best.objective);
            best.noise > NOISY_SHARE * allowed
                && best.objective - lower_bound <= NOISE_MARGIN * best.noise
        })
    }

    /// Why a search that has stalled did so.
    pub(in crate::search) fn obstacle(&self, compiled: &Compiled, frontier: &Frontier) -> Obstacle {
        let lower_bound = self.lower_bound(frontier).unwrap_or(f64::INFINITY);
        if self.is_within_noise(lower_bound) && !compiled.has_parameters() {
            return Obstacle::Rounding;
        }
        Obstacle::of(compiled, lower_bound, &self.undecided)
    }

    /// Drops the boxes that cannot matter any more, and says why the search ends, if it does.
    pub(in crate::search) fn verdict(&mut self, frontier: &mut Frontier) -> Option<Status> {
        let (upper_bound, is_fruitless) =
            (self.upper_bound(), self.fruitless_tasks > MOST_FRUITLESS_TASKS);
        let closed_above = self.gap.closed_above(upper_bound);
        if upper_bound < f64::INFINITY {
            self.note_dropped(frontier.drop_from(self.gap.cutoff(upper_bound)));
        }
        let Some(lower_bound) = self.lower_bound(frontier) else { return Some(Status::Complete) };
        if upper_bound < f64::INFINITY && lower_bound >= closed_above {
            return (frontier.len() == 0).then_some(Status::Complete);
        } else if upper_bound <= BOTTOM && self.is_bottomless() {
            return Some(Status::Unbounded);
        }
        if self.is_within_noise(lower_bound) {
            self.noisy_tasks.get_or_insert(0);
        }
        let gives_up = is_fruitless && self.dropped_bound.is_some_and(|bound| bound < closed_above);
        if gives_up && self.is_bottomless() && !self.has_given_up_unbounded {
            (self.has_given_up_unbounded, self.fruitless_tasks) = (true, 0);
            frontier.shelve_unbounded();
        } else if gives_up || self.noisy_tasks > Some(MOST_NOISY_TASKS) {
            return Some(Status::Stalled);
        }
        (frontier.len() == frontier.shelved()).then_some(Status::Stalled)
    }
}
