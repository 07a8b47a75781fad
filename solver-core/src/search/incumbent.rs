//! The bounds on the optimum so far, and whether they have met.

use super::frontier::Frontier;
use super::{Context, Options, Proof, Solution, Status};
use crate::number::interval::Interval;

/// With a feasible point this low, and a box on which floats give no lower bound however it is
/// split, the objective is unbounded as far as floats can show.
const BOTTOM: f64 = -1e300;
/// The search gives up after this many tasks in a row that dropped undecided boxes and found no better point.
const MOST_FRUITLESS_TASKS: usize = 2_000;

/// Only points below this are searched for.
pub(super) fn cutoff(ceiling: f64, options: &Options) -> f64 {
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
        let is_feasible = |point: &Solution| {
            point.proof() >= Proof::Exists && context.compiled.is_within_domain(point.bounds())
        };
        for point in points.into_iter().filter(is_feasible) {
            self.update(
                Some((prover.objective_over(&context.compiled, point.bounds()), point)),
                None,
            );
        }
        settled.iter().for_each(|&bound| self.settle(Some(self.floor_of(bound))));
    }

    /// No point has a smaller objective. `None` if no point is feasible.
    pub(super) fn floor(&self, frontier: &Frontier) -> Option<f64> {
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
        } else if self.ceiling() <= BOTTOM && self.settled == Some(f64::NEG_INFINITY) {
            Some(Status::Unbounded)
        } else {
            let hopeless = self.settled.is_some_and(|floor| floor < cutoff)
                && self.fruitless > MOST_FRUITLESS_TASKS;
            (frontier.len() == 0 || hopeless).then_some(Status::Stalled)
        }
    }
}
