//! The exchange method (Blankenship and Falk, 1976), with proved points after Mitsos (2011).
//!
//! The model is solved with its universal quantifiers stated at a few values. That loses no solution,
//! so it bounds the optimum, or refutes the model. The values at which its answer is worst are added.
//! It is then solved with a margin in those constraints, for a point that satisfies them at all values.

use super::instances::{Instances, RESOLUTION};
use super::judge::Judge;
use super::unfold::{self, Unfolded};
use crate::number::interval::Interval;
use crate::problem::{Options, Problem, Proof, Solution, Stop, Variable};
use crate::quantify::Limit;
use crate::search::optimum::Gap;
use crate::search::{Search, Status};

/// A search is looked at after this much work, and each time that it has done as much again.
const FIRST_LOOK: u64 = 200_000_000;
/// The work of unfolding and compiling a model, for each node.
const NODE_WORK: u64 = 1_000;
/// The two searches and the margin each take this share of the gap.
const GAP_SHARE: f64 = 0.25;
/// While the bounds are far apart, a search is done once its own are this share as far,
const SHARE_OF_OPEN_GAP: f64 = 0.01;
/// or within this relative gap if there are not two bounds yet.
const FIRST_GAP: f64 = 1e-3;
/// A margin that leaves no solution is divided by this, and one too small for a proof is multiplied.
const MARGIN_STEP: f64 = 16.0;
/// A margin that costs the objective too much is cut by a factor within these limits.
const MARGIN_CUTS: (f64, f64) = (1e-3, 0.5);
/// A turn gains if it leaves less than this share of the gap.
const GAINING: f64 = 0.9;
/// It gives up after this many turns in a row that neither gain nor find a new value,
const MOST_IDLE_TURNS: usize = 12;
/// or after this many that do not gain.
const MOST_TURNS_WITHOUT_GAIN: usize = 300;

/// A verifier must find values for the existential names anew, and those give a solution a few floats
/// away. So a side that was solved for is widened by this many times its width.
const ROOM_FOR_PROOF: f64 = 64.0;
/// A side that is wider than this share of its size owes that to more than rounding, and has room already.
const ROUNDING: f64 = 1e-12;

/// What is known of the minimum. Without an objective, both are infinite.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct Bounds {
    pub(in crate::search) lower: f64,
    pub(in crate::search) upper: f64,
}

impl Bounds {
    pub(in crate::search) const NONE: Self =
        Self { lower: f64::NEG_INFINITY, upper: f64::INFINITY };

    fn gap(self) -> f64 {
        self.upper - self.lower
    }
}

/// Why an exchange has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::search) enum End {
    /// The model has no solution.
    Refuted,
    /// The best point of a model that has all the solutions is one, so no search would do better.
    Settled,
    GivenUp,
}

/// What one step found.
#[derive(Debug, Default)]
pub(in crate::search) struct News {
    /// No solution has a smaller value of what is minimised.
    pub(in crate::search) lower_bound: Option<f64>,
    /// A box that holds a solution.
    pub(in crate::search) point: Option<Solution>,
    pub(in crate::search) end: Option<End>,
    pub(in crate::search) nodes: u64,
}

/// What a search is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Aim {
    Bound,
    Point,
}

/// One search of an unfolded model.
struct Turn {
    aim: Aim,
    unfolded: Unfolded,
    search: Search,
    /// The work after which it is next looked at, and how many points it had found when it last was.
    next_look: u64,
    points_seen: usize,
}

pub(in crate::search) struct Exchange {
    /// How many variables the user's model has.
    variables: usize,
    /// That model with its existential quantifiers written out.
    pub(super) problem: Problem,
    pub(super) instances: Instances,
    judge: Judge,
    options: Options,
    stop: Stop,
    turn: Option<Turn>,
    next_aim: Aim,
    /// By how much the answer of the last search for a bound broke a quantifier.
    violation: f64,
    /// The margin is this many times that, or the gap's share if that is more.
    caution: f64,
    /// The gap after the last turn that gained.
    least_gap: f64,
    idle_turns: usize,
    turns_without_gain: usize,
    first_look: u64,
    work: u64,
}

impl Exchange {
    /// `options` are those of an inner search. `None` if no quantifier can be written out.
    pub(in crate::search) fn new(model: &Problem, options: &Options, stop: &Stop) -> Option<Self> {
        let (problem, mut instances) = (unfold::existentials(model), Instances::default());
        let has_universals = !unfold::all(&problem, &mut instances, 0.0).universals.is_empty();
        (has_universals || problem.variables.len() > model.variables.len()).then_some(())?;
        let max_solutions = problem.objective.is_none().then_some(1);
        let mut options = Options { max_solutions, ..options.clone() };
        // The unfolded models have other variables.
        options.witnesses.clear();
        options.units.clear();
        Some(Self {
            variables: model.variables.len(),
            judge: Judge::new(&problem, stop)?,
            problem,
            instances,
            options,
            stop: stop.clone(),
            turn: None,
            next_aim: Aim::Bound,
            violation: 0.0,
            caution: 1.0,
            least_gap: f64::INFINITY,
            idle_turns: 0,
            turns_without_gain: 0,
            first_look: FIRST_LOOK,
            work: 0,
        })
    }

    pub(in crate::search) fn work(&self) -> u64 {
        self.work + self.judge.work
    }

    /// For a model without an objective, steps on until there is a point or an end, within `work`.
    pub(in crate::search) fn run(&mut self, work: u64) -> News {
        loop {
            let news = self.step(Bounds::NONE);
            if news.point.is_some()
                || news.end.is_some()
                || self.work() > work
                || self.stop.is_due()
            {
                return news;
            }
        }
    }

    /// Does a few milliseconds of work.
    pub(in crate::search) fn step(&mut self, known: Bounds) -> News {
        let Some(mut turn) = self.turn.take().or_else(|| self.begin_turn(known)) else {
            return News { end: Some(End::GivenUp), ..News::default() };
        };
        let (work, nodes) = (turn.search.work(), turn.search.progress().nodes);
        let (status, progress) = (turn.search.advance(), turn.search.progress());
        self.work += turn.search.work() - work;
        let mut news = News { nodes: progress.nodes - nodes, ..News::default() };
        let is_exact = turn.unfolded.universals.is_empty();
        let is_due = status.is_some()
            || turn.search.work() > turn.next_look
            || self.stop.is_due()
            || (is_exact && progress.solutions > turn.points_seen);
        if is_due {
            (turn.next_look, turn.points_seen) = (2 * turn.search.work(), progress.solutions);
            self.look_at(turn, status, known, &mut news);
        } else {
            self.turn = Some(turn);
        }
        news
    }

    /// The gap that may be left, near the objective's present size.
    fn allowed_gap(&self, known: Bounds) -> f64 {
        let size =
            [known.upper, known.lower].into_iter().find(|bound| bound.is_finite()).unwrap_or(0.0);
        size - Gap::of(&self.options).closed_above(size)
    }

    fn begin_turn(&mut self, known: Bounds) -> Option<Turn> {
        let aim = self.next_aim;
        if aim == Aim::Bound {
            let has_gained = known.gap() < GAINING * self.least_gap;
            if has_gained {
                (self.least_gap, self.idle_turns, self.turns_without_gain) = (known.gap(), 0, 0);
            }
            (self.idle_turns, self.turns_without_gain) =
                (self.idle_turns + 1, self.turns_without_gain + 1);
            (self.idle_turns <= MOST_IDLE_TURNS
                && self.turns_without_gain <= MOST_TURNS_WITHOUT_GAIN)
                .then_some(())?;
        }
        let margin = match aim {
            Aim::Bound => 0.0,
            Aim::Point => self.caution * self.violation.max(GAP_SHARE * self.allowed_gap(known)),
        };
        margin.is_finite().then_some(())?;
        let unfolded = unfold::all(&self.problem, &mut self.instances, margin);
        self.work += NODE_WORK * unfolded.problem.graph.node_count() as u64;
        let mut options = Options { timeout: self.stop.time_left(), ..self.options.clone() };
        (options.gap, options.absolute_gap) =
            (GAP_SHARE * options.gap, GAP_SHARE * options.absolute_gap);
        match known.gap() {
            _ if unfolded.universals.is_empty() => {}
            gap if gap.is_finite() => {
                options.absolute_gap = options.absolute_gap.max(SHARE_OF_OPEN_GAP * gap)
            }
            _ => options.gap = options.gap.max(FIRST_GAP),
        }
        let search = Search::start(&unfolded.problem, &options, None).ok()?.without_exchange();
        Some(Turn { aim, unfolded, search, next_look: self.first_look, points_seen: 0 })
    }

    /// Takes what a search has found, and chooses whether it goes on, or which one comes next.
    fn look_at(&mut self, turn: Turn, status: Option<Status>, known: Bounds, news: &mut News) {
        let found = turn.search.some_point();
        let reached = turn.search.bounds();
        if turn.aim == Aim::Bound {
            if status == Some(Status::Complete) && turn.search.has_refuted() {
                return news.end = Some(End::Refuted);
            }
            news.lower_bound = Some(reached.lower);
        }
        let proved =
            found.as_ref().and_then(|found| self.judge.prove(found, &|| self.stop.is_due()));
        news.point = proved.map(|proved| self.in_users_variables(proved));
        let worst = found
            .filter(|_| news.point.is_none())
            .map(|found| self.add_worst_values(&turn.unfolded, &found));
        let has_new_values = worst.is_some_and(|worst| worst.has_new_values);
        if has_new_values {
            self.idle_turns = 0;
        }
        if self.stop.is_due() || (status.is_none() && turn.aim == Aim::Bound && !has_new_values) {
            return self.turn = Some(turn);
        }
        // A search that is cut short must get further next time.
        self.first_look = self.first_look.max(if status.is_none() { turn.next_look } else { 0 });
        self.next_aim = Aim::Bound;
        match (turn.aim, worst) {
            (Aim::Bound, _) if turn.unfolded.universals.is_empty() => news.end = Some(End::Settled),
            (Aim::Bound, Some(worst)) => {
                (self.violation, self.next_aim) = (worst.violation, Aim::Point)
            }
            (Aim::Bound, None) if news.point.is_none() => news.end = Some(End::GivenUp),
            (Aim::Bound, None) => {
                news.end = (status != Some(Status::Complete)).then_some(End::Settled)
            }
            (Aim::Point, Some(_)) => self.caution *= if has_new_values { 1.0 } else { MARGIN_STEP },
            (Aim::Point, None) if news.point.is_none() => self.caution /= MARGIN_STEP,
            (Aim::Point, None) => self.weigh_margin(known, reached.upper),
        }
    }

    /// Cuts the margin if it, and not the choice of values, is what keeps the gap open.
    fn weigh_margin(&mut self, known: Bounds, reached: f64) {
        let (allowed, gap) = (GAP_SHARE * self.allowed_gap(known), reached - known.lower);
        if gap.is_finite() && (self.violation <= allowed || gap > MARGIN_CUTS.1 * known.gap()) {
            self.caution *= (allowed / gap).max(MARGIN_CUTS.0).min(MARGIN_CUTS.1);
        }
    }

    /// A box that holds a solution still does so without the sides of the new variables.
    fn in_users_variables(&self, proved: Solution) -> Solution {
        if proved.bounds().len() == self.variables {
            return proved;
        }
        let widened = |(&side, variable): (&Interval, &Variable)| {
            let is_rounding = side.width() <= ROUNDING * side.magnitude().max(1.0);
            let room = if is_rounding { ROOM_FOR_PROOF * side.width() } else { 0.0 };
            (side + Interval::new(-room, room)).intersect(variable.inner)
        };
        let sides = proved.bounds()[..self.variables].iter().zip(&self.problem.variables);
        Solution::claim(&sides.map(widened).collect::<Vec<_>>(), Proof::Exists, None)
    }

    /// Adds the values at which a solution of `unfolded` breaks the quantifiers.
    fn add_worst_values(&mut self, unfolded: &Unfolded, found: &Solution) -> Worst {
        let Problem { graph, parameters, .. } = &unfolded.problem;
        let mut worst = Worst { violation: 0.0, has_new_values: false };
        for (place, arguments) in &unfolded.universals {
            let universal = &mut self.instances.0[*place];
            let side = |&own| unfold::range_of((graph, own), |at| found.bounds()[at], parameters);
            let sides: Vec<Interval> = arguments.iter().map(side).collect();
            // Sampling may miss a narrow spike, which the search in intervals cannot.
            let separation = universal.decider.separate(&sides, Limit::until(Some(&self.stop)));
            self.work += separation.work;
            let Some(suspect) = separation.suspect.filter(|_| !self.stop.is_due()) else {
                continue;
            };
            let middle: Vec<f64> = sides.iter().map(|side| side.midpoint()).collect();
            let mut peaks = universal.decider.peaks(&middle, Some(&suspect));
            peaks.retain(|peak| peak.margin > 0.0);
            let finite = peaks.iter().map(|peak| peak.margin).filter(|margin| margin.is_finite());
            worst.violation = finite.fold(worst.violation, f64::max);
            let values =
                peaks.iter().map(|peak| &peak.value).chain(peaks.is_empty().then_some(&suspect));
            values.for_each(|value| worst.has_new_values |= universal.add(value, RESOLUTION));
        }
        worst
    }
}

/// How badly a point breaks the quantifiers.
#[derive(Clone, Copy)]
struct Worst {
    violation: f64,
    has_new_values: bool,
}
