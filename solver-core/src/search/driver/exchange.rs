//! Lets the exchange method work on a quantified model, before any box of it is split.

use super::Search;
use crate::number::interval::Interval;
use crate::problem::{Doubt, Optima, Proof, Solution};
use crate::prove::{Prover, hull_of, is_subset, meet};
use crate::search::context::Context;
use crate::search::frontier::Frontier;
use crate::search::optimum::{FeasibleBox, Gap};
use crate::search::quantified::{Bounds, End, Exchange};
use crate::search::sets::touching::groups;

/// Without an objective, the exchange can only refute the model or find one point. It gets this much
/// work if one is wanted, or if there are too many variables to pave,
const WORK_FOR_A_POINT: u64 = 5_000_000_000;
const MOST_VARIABLES_TO_PAVE: usize = 3;
/// and otherwise this much.
const WORK_BEFORE_PAVING: u64 = 50_000_000;
/// More undecided boxes than this are of a curve, and no single solutions.
const MOST_SINGLE_BOXES: usize = 200;
/// A single solution is sought within this share of each side's size, with this much work.
const SINGLE_REACH: f64 = 1e-7;
const WORK_FOR_SINGLE: u64 = 20_000_000;

/// How far the exchange method has come.
pub(super) enum Phase {
    Due,
    Running(Box<Exchange>),
    Over,
}

impl Search {
    /// For a search that the exchange itself starts.
    pub(in crate::search) fn without_exchange(self) -> Self {
        Self { exchange: Phase::Over, ..self }
    }

    /// What is known of the minimum.
    pub(in crate::search) fn bounds(&self) -> Bounds {
        self.incumbent.as_ref().map_or(Bounds::NONE, |incumbent| Bounds {
            lower: incumbent.lower_bound(&self.frontier).unwrap_or(f64::INFINITY),
            upper: incumbent.upper_bound(),
        })
    }

    /// Whether no box is left that may hold a solution.
    pub(in crate::search) fn has_refuted(&self) -> bool {
        let has_bound = |own: &super::Incumbent| own.lower_bound(&self.frontier).is_some();
        self.frontier.len() + self.found.total() == 0
            && !self.incumbent.as_ref().is_some_and(has_bound)
    }

    /// A small box that holds the best solution, or any, if one is proved.
    pub(in crate::search) fn some_point(&self) -> Option<Solution> {
        let best = self.incumbent.as_ref().and_then(|incumbent| incumbent.best());
        let found = best.or_else(|| self.found.iter().find(|one| one.proof() >= Proof::Exists))?;
        let middle = |side: &Interval| Interval::point(crate::local::starting_value(*side));
        Some(match found.proof() {
            Proof::Inner => {
                let point: Vec<Interval> = found.bounds().iter().map(middle).collect();
                Solution::claim(&point, Proof::Exists, None)
            }
            _ => found.clone(),
        })
    }

    /// Takes one step of the exchange, and says whether there was one to take.
    pub(super) fn exchanges(&mut self) -> bool {
        if matches!(self.exchange, Phase::Over) {
            return false;
        }
        let context = self.context().filter(|_| self.status.is_none()).cloned();
        let running = match (std::mem::replace(&mut self.exchange, Phase::Over), &context) {
            (Phase::Running(exchange), _) => Some(exchange),
            (_, Some(context)) => self.begin_exchange(context).map(Box::new),
            (_, None) => None,
        };
        let (Some(mut exchange), Some(context)) = (running, context) else { return false };
        let news = exchange.step(self.bounds());
        self.nodes += news.nodes;
        let has_point = news.point.is_some();
        news.point.into_iter().for_each(|point| self.take_point(&context, point));
        if let Some(bound) = news.lower_bound.filter(|_| self.incumbent.is_some()) {
            self.frontier.raise_lower_bounds(bound);
        }
        let is_done = match (news.end, &mut self.incumbent) {
            (Some(End::Refuted), _) => {
                self.frontier = Frontier::default();
                true
            }
            (Some(End::Settled), Some(incumbent)) if self.options.optima == Optima::One => {
                incumbent.note_dropped(self.frontier.drop_from(f64::NEG_INFINITY));
                true
            }
            (Some(_), _) => true,
            (None, Some(_)) => {
                self.bounds().lower >= Gap::of(&self.options).closed_above(self.bounds().upper)
            }
            (None, None) => has_point || exchange.work() > self.work_for_exchange(&context),
        };
        if !is_done {
            self.exchange = Phase::Running(exchange);
        }
        true
    }

    fn begin_exchange(&self, context: &Context) -> Option<Exchange> {
        let compiled = context.compiled();
        // Equations that fix the variables leave the quantifiers only a few points to decide.
        let is_of_use = self.incumbent.is_some() || (self.nodes == 0 && !compiled.determined);
        (compiled.system.has_quantifiers() && is_of_use && self.frontier.len() > 0).then_some(())?;
        // What it proves is needed only of the boxes that wait, which may be a part of a split search.
        let waiting = self.frontier.iter().map(|node| compiled.variables_of(&node.cell.bounds));
        exchange_within(context, &hull_of(waiting))
    }

    fn work_for_exchange(&self, context: &Context) -> u64 {
        let is_paved = self.options.max_solutions.is_none()
            && context.compiled().real_count <= MOST_VARIABLES_TO_PAVE;
        if is_paved { WORK_BEFORE_PAVING } else { WORK_FOR_A_POINT }
    }

    fn take_point(&mut self, context: &Context, point: Solution) {
        let compiled = context.compiled();
        match &mut self.incumbent {
            Some(incumbent) => {
                incumbent.offer(FeasibleBox::new(compiled, &mut Prover::new(compiled), point))
            }
            // The search would find it again, so it is kept only if it ends the search.
            None if self.options.max_solutions == Some(1) => self.found.add(point),
            None => {}
        }
    }
}

/// For the part of a model within `sides`, which lie in its declared ranges.
fn exchange_within(context: &Context, sides: &[Interval]) -> Option<Exchange> {
    let mut problem = context.compiled().problem.clone();
    for (variable, &side) in problem.variables.iter_mut().zip(sides) {
        (variable.outer, variable.inner) = (side, variable.inner.intersect(side));
    }
    Exchange::new(&problem, &context.options_for_inner_search(), &context.setup.stop)
}

/// Equations under `exists` may leave single solutions, which no box of the search is proved to hold.
/// If the undecided boxes are few, this seeks a point in each small group of them, with the bound names as variables.
pub(super) fn prove_single_solutions(context: &Context, solutions: &mut Vec<Solution>) {
    let compiled = context.compiled();
    let is_open = |one: &Solution| one.doubt() == Some(Doubt::Edge);
    if !compiled.system.has_quantifiers()
        || solutions.iter().any(|one| one.proof() == Proof::Inner)
        || solutions.iter().filter(|one| is_open(one)).count() > MOST_SINGLE_BOXES
    {
        return;
    }
    let open: Vec<Solution> = solutions.extract_if(.., |one| is_open(one)).collect();
    let boxes: Vec<&[Interval]> = open.iter().map(Solution::bounds).collect();
    for group in groups(&boxes) {
        let hull = hull_of(group.iter().map(|&index| boxes[index]));
        match prove_point_near(context, &hull) {
            Some(point) => solutions.push(Solution::claim(
                &hull_of([&hull, point.bounds()]),
                Proof::Exists,
                None,
            )),
            None => solutions.extend(group.iter().map(|&index| open[index].clone())),
        }
    }
}

fn prove_point_near(context: &Context, sides: &[Interval]) -> Option<Solution> {
    let compiled = context.compiled();
    let middle: Vec<f64> = sides.iter().map(|side| side.midpoint()).collect();
    let mut near = compiled.around(&middle, SINGLE_REACH);
    near.iter_mut()
        .zip(&compiled.root)
        .for_each(|(side, &declared)| *side = side.intersect(declared));
    is_subset(sides, &near).then_some(())?;
    let point = exchange_within(context, &near)?.run(WORK_FOR_SINGLE).point?;
    // A point that is elsewhere belongs to another group.
    meet(point.bounds(), sides).then_some(point)
}
