//! Solves one system for value after value of its parameters.
//!
//! One search, with the parameters over a range of the values to come, gives a *cover*: boxes that
//! hold every solution for each of those values. A value in that range then takes only a Newton
//! proof in each box. Wherever that leaves any doubt, the caller searches as usual.

use std::time::Instant;

use super::{Answer, Search, Status, found, strategy};
use crate::compile::{Compiled, Forms};
use crate::number::interval::Interval;
use crate::problem::{Options, Problem, Proof, Refuted, Solution};
use crate::prove::{Prover, meet};

/// The first cover reaches this many steps ahead, each as long as the last one taken.
const FIRST_REACH: f64 = 24.0;
/// A cover costs about as much as two plain searches, so a shorter one would not pay.
const LEAST_REACH: f64 = 4.0;
/// Each cover that serves to its end makes the next one reach this many times as far. A failure
/// costs a search, so the growth is gentle.
const GROWTH: f64 = 1.25;
/// Steps that shrink, as they do in a bisection, must not make the reach grow without end.
const MOST_REACH: f64 = 4096.0;
/// A cover reaches this share as far in the other direction, for a path that turns.
const SHARE_BEHIND: f64 = 0.25;
/// After each failure at the least reach, the wait for the next try doubles, up to this many values.
const LONGEST_PAUSE: u32 = 64;
/// The search for a cover may visit this many times the nodes of a plain one, and
const COVER_COST: u64 = 4;
/// this many more. Near a fold it would go on for long.
const COVER_NODES: u64 = 32;
/// Each box of a cover gets this many Newton steps, since the first may only narrow it.
const NEWTON_STEPS: usize = 3;

/// Boxes that hold every solution, for all values of the parameters in `ranges`.
#[derive(Debug)]
struct Cover {
    ranges: Vec<Interval>,
    boxes: Vec<Solution>,
    /// Compiled over `ranges`, so it serves for any values in them.
    compiled: Compiled,
    prover: Prover,
}

/// What a sweep keeps from one value to the next. It must be given the same problem and options
/// each time, but for the values of the parameters.
#[derive(Debug)]
pub struct Follower {
    cover: Option<Cover>,
    /// The last value of each parameter, and the step to expect of it next.
    path: Vec<(f64, f64)>,
    reach: f64,
    pause: u32,
    /// How many more values are to go by before the next try for a cover.
    waiting: u32,
    /// The nodes of the last plain search.
    nodes: u64,
}

impl Default for Follower {
    fn default() -> Self {
        Self { cover: None, path: Vec::new(), reach: FIRST_REACH, pause: 0, waiting: 0, nodes: 0 }
    }
}

impl Follower {
    /// The complete answer for the present values, if a cover gives it.
    pub fn follow(&mut self, problem: &Problem, options: &Options) -> Option<Answer> {
        let started = Instant::now();
        strategy::may_follow_roots(problem, options).then_some(())?;
        let values = &problem.parameters;
        let is_first = self.path.is_empty();
        self.step_to(values);
        let holds = |cover: &Cover| crate::prove::is_subset(values, &cover.ranges);
        if !self.cover.as_ref().is_some_and(holds) {
            if self.cover.take().is_some() {
                (self.reach, self.pause) = (MOST_REACH.min(GROWTH * self.reach), 0);
            }
            if is_first || self.waiting > 0 {
                self.waiting = self.waiting.saturating_sub(1);
                return None;
            }
            let most_nodes = COVER_NODES + COVER_COST * self.nodes;
            self.cover = Cover::search(problem, options, self.ranges_ahead(), most_nodes);
        }
        let Some(roots) = self.cover.as_mut().and_then(|cover| cover.roots(values)) else {
            self.back_off();
            return None;
        };
        let nodes = self.cover.as_ref().map_or(0, |cover| cover.boxes.len() as u64);
        Some(Answer::complete(roots, nodes, started.elapsed()))
    }

    /// Learns from the answer of a plain search.
    pub fn learn(&mut self, answer: &Answer) {
        self.nodes = answer.nodes;
        let is_regular = |one: &Solution| one.proof() == Proof::Unique;
        if answer.status != Status::Complete || !answer.solutions.iter().all(is_regular) {
            self.waiting = self.waiting.max(1);
        }
    }

    fn step_to(&mut self, values: &[Interval]) {
        self.path.extend(values.iter().skip(self.path.len()).map(|value| (value.lo, 0.0)));
        for ((last, step), value) in self.path.iter_mut().zip(values) {
            // A parameter that pauses, as at the top of a circle, will soon move again.
            let (taken, fading) = (value.lo - *last, 0.5 * *step);
            (*last, *step) = (value.lo, if taken.abs() > fading.abs() { taken } else { fading });
        }
    }

    fn ranges_ahead(&self) -> Vec<Interval> {
        let range = |&(value, step): &(f64, f64)| {
            let ahead = self.reach * step;
            let ends = [value, value + ahead, value - SHARE_BEHIND * ahead].map(Interval::point);
            ends.into_iter().fold(Interval::EMPTY, Interval::hull)
        };
        self.path.iter().map(range).collect()
    }

    fn back_off(&mut self) {
        if self.reach == LEAST_REACH {
            self.pause = (2 * self.pause).clamp(1, LONGEST_PAUSE);
        }
        self.reach = LEAST_REACH.max(self.reach / 2.0);
        (self.cover, self.waiting) = (None, self.pause);
    }
}

impl Cover {
    fn search(
        problem: &Problem,
        options: &Options,
        ranges: Vec<Interval>,
        most_nodes: u64,
    ) -> Option<Self> {
        let problem = Problem { parameters: ranges.clone(), ..problem.clone() };
        let mut search = Search::start(&problem, options, None).ok()?;
        while search.advance().is_none() {
            (search.progress().nodes <= most_nodes).then_some(())?;
        }
        // A complete search loses no solution for any value in the ranges, whatever it proves.
        let answer = search.finish();
        (answer.status == Status::Complete && answer.pending.is_empty()).then_some(())?;
        let precision = strategy::precision(&problem, options);
        let compiled = Compiled::new(problem, precision, Forms::AsWritten).ok()?;
        let is_fixed = |one: &Solution| compiled.has_fixed_wholes(one.bounds());
        let is_square = compiled.real_count > 0 && !compiled.system.has_quantifiers();
        (is_square && answer.solutions.iter().all(is_fixed)).then_some(())?;
        Some(Self { ranges, boxes: answer.solutions, prover: Prover::new(&compiled), compiled })
    }

    /// Every solution for these values, if each box is proved to hold exactly one or none.
    fn roots(&mut self, values: &[Interval]) -> Option<Vec<Solution>> {
        self.compiled.problem.parameters.copy_from_slice(values);
        let (mut roots, mut bounds) = (Vec::<Solution>::new(), Vec::new());
        for wide in &self.boxes {
            bounds.clear();
            bounds.extend_from_slice(wide.bounds());
            let step = |_| self.prover.prove_only_root(&self.compiled, &mut bounds, &|| false);
            // Each step keeps every solution in the box, and a proof's region covers what is left.
            let solution = match (0..NEWTON_STEPS).map(step).find_map(Result::transpose)? {
                Ok(isolated) => isolated.solution,
                Err(Refuted) => None,
            };
            let Some(root) = solution else { continue };
            // Two regions may overlap, and so prove one root twice.
            let is_new = !roots.iter().any(|known| meet(known.bounds(), root.bounds()));
            (is_new && root.proof() == Proof::Unique).then_some(())?;
            roots.push(root);
        }
        found::sort(&mut roots);
        Some(roots)
    }
}
