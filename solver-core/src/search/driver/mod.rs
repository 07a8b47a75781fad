//! A search from its start to its answer.

mod results;
mod snapshot;

use std::fmt;
use std::sync::Arc;
use std::time::Instant;

use super::found::{Found, Reach};
use super::frontier::Frontier;
use super::incumbent::Incumbent;
use super::rounds::{Crew, Engine};
use super::schedule::Ledger;
use super::witness::{Step, Witnesses};
use super::worker::{Briefing, Harvest, Node};
use super::{Context, Options, Progress, SetupError, Snapshot, Solution, Status, Technique};
use crate::compile::loosen;
use crate::finite;
use crate::number::interval::Interval;
use crate::problem::Problem;
use crate::problem::layer::Cell;

/// The work of one task, in roughly nanoseconds.
const TASK_WORK: u64 = 500_000;
/// A round has at most this many tasks, and fewer if its boxes have more than `ROUND_SIDES` sides.
const MOST_TASKS: usize = 256;
const ROUND_SIDES: usize = 1 << 15;

/// A search under way. As an iterator it gives each solution when it is found, unsorted, and
/// keeps none that it has given; with an objective, it gives each better point.
pub struct Search {
    crew: Crew,
    options: Options,
    variables: usize,
    /// The whole space, with the ranges that the engine keeps beside the variables.
    root: Vec<Interval>,
    frontier: Frontier,
    found: Found,
    incumbent: Option<Incumbent>,
    ledger: Ledger,
    /// The known solutions that the iterator has not given.
    witnesses: Witnesses,
    /// The indices of the whole variables.
    wholes: Vec<usize>,
    status: Option<Status>,
    /// What is left for the iterator once the search has ended.
    last: Option<Vec<Solution>>,
    given: usize,
    /// Whether the whole space is still the one waiting box.
    untouched: bool,
    looked_far: bool,
    nodes: u64,
    tasks: u64,
    work: u64,
    local_work: u64,
    started: Instant,
}

impl fmt::Debug for Search {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Search").field("progress", &self.progress()).finish_non_exhaustive()
    }
}

impl Search {
    #[doc(hidden)]
    pub fn start(
        problem: &Problem,
        options: &Options,
        from: Option<Snapshot>,
    ) -> Result<Self, SetupError> {
        let started = Instant::now();
        let fault = |message: String| SetupError { constraint: None, message };
        options.check().map_err(fault)?;
        let plain = options.tolerance == 0.0
            && options.contractors.is_none()
            && problem.extensions.propagators.is_empty()
            && problem.extensions.branching.is_none();
        let (engine, root, found) = match plain.then(|| finite::enumerator(problem)).flatten() {
            Some(enumerator) => (
                Engine::Finite(enumerator),
                problem.variables.iter().map(|variable| variable.outer).collect(),
                Found::new(None, false),
            ),
            None => {
                let mut problem = problem.clone();
                if options.tolerance > 0.0 {
                    loosen(&mut problem, options.tolerance)?;
                }
                let context = Context::new(
                    problem,
                    options,
                    options.timeout.and_then(|timeout| started.checked_add(timeout)),
                )?;
                let compiled = &context.compiled;
                let merges = options.merge && (compiled.determined || compiled.has_logic);
                let found = Found::new(
                    merges.then_some(Reach {
                        least: 100.0 * options.precision,
                        by_width: compiled.problem.parameters.is_empty(),
                    }),
                    compiled.real_count > 0,
                );
                let root = compiled.root.clone();
                (Engine::Intervals(Arc::new(context)), root, found)
            }
        };
        let witnesses = match &engine {
            Engine::Intervals(context) => context.witnesses.clone(),
            Engine::Finite(_) => Witnesses::new(&options.witnesses),
        };
        let mut search = Self {
            crew: Crew::new(engine, options.threads),
            options: options.clone(),
            variables: problem.variables.len(),
            root,
            frontier: Frontier::default(),
            found,
            incumbent: problem.objective.map(|goal| Incumbent::new(goal.maximize)),
            ledger: Ledger::default(),
            witnesses,
            wholes: problem.wholes(),
            status: None,
            last: None,
            given: 0,
            untouched: from.is_none(),
            looked_far: false,
            nodes: 0,
            tasks: 0,
            work: 0,
            local_work: 0,
            started,
        };
        match from {
            Some(snapshot) => search.restore(snapshot).map_err(fault)?,
            None => search.queue(
                &[],
                1.0,
                if search.incumbent.is_some() { f64::NEG_INFINITY } else { 0.0 },
            ),
        }
        Ok(search)
    }

    fn queue(&mut self, sides: &[Interval], share: f64, floor: f64) {
        let mut bounds = self.root.clone();
        bounds.iter_mut().zip(sides).for_each(|(range, &side)| *range = range.intersect(side));
        self.wholes.iter().for_each(|&index| bounds[index] = bounds[index].whole_part());
        if !bounds.iter().any(|side| side.is_empty()) {
            self.frontier.push(Node {
                cell: Cell { bounds, holes: Vec::new() },
                share,
                floor,
                ..Node::default()
            });
        }
    }

    fn context(&self) -> Option<&Arc<Context>> {
        match &self.crew.engine {
            Engine::Intervals(context) => Some(context),
            Engine::Finite(_) => None,
        }
    }

    /// Does a few milliseconds of work. Returns why the search has ended, once it has.
    pub fn advance(&mut self) -> Option<Status> {
        if std::mem::take(&mut self.untouched)
            && let Some((boxes, nodes)) =
                self.context().and_then(|context| super::apart::combine_parts(context))
        {
            (self.frontier, self.nodes) = (Frontier::default(), nodes);
            boxes.iter().rev().for_each(|sides| self.queue(sides, 1.0 / boxes.len() as f64, 0.0));
            self.check_witnesses(Step::Decomposition);
        }
        // Rounds widen with the work done, so that what an early stop wastes stays a small share.
        let sides = ROUND_SIDES / (self.root.len() + 1);
        let tasks = (1 + (self.work / (8 * TASK_WORK)) as usize).min(MOST_TASKS).min(sides.max(8));
        // A search for a few solutions is a dive, which would get only its share of a wide round.
        let steered = self
            .context()
            .is_some_and(|context| context.compiled.problem.extensions.branching.is_some());
        let most = self
            .options
            .max_solutions
            .map_or(tasks, |wanted| wanted.saturating_mul(if steered { 1 } else { 4 }));
        self.round(tasks.min(most).max(1), TASK_WORK)
    }

    /// Searches breadth first until `count` boxes are waiting, or the search ends.
    #[doc(hidden)]
    pub fn widen(&mut self, count: usize) -> Option<Status> {
        self.untouched = false;
        while self.status.is_none() && self.frontier.len() < count.max(1) {
            self.round(self.frontier.len().min(count - self.frontier.len().min(count)).max(1), 0);
        }
        self.status
    }

    fn round(&mut self, tasks: usize, budget: u64) -> Option<Status> {
        self.status = self.status.or_else(|| self.reason_to_stop());
        if self.status.is_some() {
            return self.status;
        }
        let nodes: Vec<Node> = std::iter::from_fn(|| self.frontier.pop()).take(tasks).collect();
        let seeks_points = self.incumbent.is_some() || self.options.max_solutions.is_some();
        let briefing = Briefing {
            ledger: &self.ledger,
            serial: self.tasks,
            looked_far: self.looked_far,
            budget,
            wanted: self
                .options
                .max_solutions
                .map_or(usize::MAX, |wanted| wanted.saturating_sub(self.found.counted()).max(1)),
            ceiling: self.incumbent.as_ref().map_or(f64::INFINITY, Incumbent::ceiling),
            local_turn: seeks_points
                && self.options.uses(Technique::LocalSolver)
                && 4 * self.local_work <= self.work,
        };
        self.tasks += nodes.len() as u64;
        let mut went_far = false;
        for (harvest, local_work) in self.crew.run(nodes, briefing).into_iter().rev() {
            self.local_work += local_work;
            went_far |= harvest.went_far;
            self.gather(harvest);
        }
        // The workers of an interval search have checked their own steps.
        self.check_witnesses(if self.context().is_some() {
            Step::Merge
        } else {
            Step::Enumeration
        });
        if !self.looked_far
            && (went_far || self.found.reaches_infinity() || self.work > 40 * TASK_WORK)
        {
            self.rule_out_infinity();
            self.check_witnesses(Step::Infinity);
        }
        self.status = self.reason_to_stop();
        self.check_witnesses(Step::Cutoff);
        self.status
    }

    /// Requires each known solution to be in a box that is found or waiting or, with an objective,
    /// to be no better than the lower bound.
    fn check_witnesses(&self, step: Step) {
        match &self.incumbent {
            Some(incumbent) => {
                self.witnesses.check_floor(step, None, incumbent.floor(&self.frontier))
            }
            None => self.witnesses.check(step, || {
                let found = self.found.iter().chain(self.last.iter().flatten());
                let waiting = self.frontier.iter().map(|node| &node.cell.bounds[..]);
                found.map(Solution::bounds).chain(waiting)
            }),
        }
    }

    /// Once, tries to bound the unbounded variables, and drops what lies beyond.
    fn rule_out_infinity(&mut self) {
        self.looked_far = true;
        let ceiling = self.incumbent.as_ref().map_or(f64::INFINITY, Incumbent::ceiling);
        let problem = self.context().map(|context| &context.compiled.problem);
        let Some(size) = problem.and_then(|problem| {
            super::infinity::bound_on_solutions(problem, ceiling, &self.options)
        }) else {
            return;
        };
        let near = |side: &Interval| {
            if side.is_bounded() { *side } else { side.intersect(Interval::new(-size, size)) }
        };
        let limits: Vec<Interval> = problem
            .iter()
            .flat_map(|problem| &problem.variables)
            .map(|variable| near(&variable.outer))
            .collect();
        let waiting: Vec<Node> = std::iter::from_fn(|| self.frontier.pop()).collect();
        for mut node in waiting.into_iter().rev() {
            node.cell
                .bounds
                .iter_mut()
                .zip(&limits)
                .for_each(|(side, &limit)| *side = side.intersect(limit));
            if !node.cell.bounds.iter().any(|side| side.is_empty()) {
                self.frontier.push(node);
            }
        }
        self.found.keep_far_boxes_meeting(&limits);
    }

    fn gather(&mut self, harvest: Harvest) {
        self.nodes += harvest.nodes;
        self.work += harvest.work;
        harvest.ledger.iter().for_each(|ledger| self.ledger.absorb(ledger));
        harvest.solutions.into_iter().for_each(|solution| self.found.add(solution));
        harvest.rest.into_iter().for_each(|node| self.frontier.push(node));
        if let Some(incumbent) = &mut self.incumbent {
            incumbent.update(harvest.best, harvest.settled);
        }
    }

    fn reason_to_stop(&mut self) -> Option<Status> {
        if let Some(status) = self
            .incumbent
            .as_mut()
            .and_then(|incumbent| incumbent.verdict(&mut self.frontier, &self.options))
        {
            return Some(status);
        }
        let bytes = self.frontier.len() * (16 * self.root.len() + 160)
            + self.found.held() * (16 * self.variables + 56);
        if self.frontier.len() == 0 {
            Some(Status::Complete)
        } else if self.options.max_solutions.is_some_and(|wanted| {
            self.found.has_enough(wanted)
                || self.incumbent.as_ref().is_some_and(|incumbent| incumbent.improvements >= wanted)
        }) {
            Some(Status::Enough)
        } else if self.options.cancel.is_cancelled() {
            Some(Status::Cancelled)
        } else if self.options.timeout.is_some_and(|timeout| self.started.elapsed() >= timeout) {
            Some(Status::Timeout)
        } else {
            self.options.max_memory.filter(|&most| bytes > most).map(|_| Status::OutOfMemory)
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.work
    }

    /// How far it has come.
    pub fn progress(&self) -> Progress {
        let waiting: f64 = self.frontier.iter().take(100_000).map(|node| node.share).sum();
        Progress {
            nodes: self.nodes,
            solutions: self
                .incumbent
                .as_ref()
                .map_or(self.found.total(), |incumbent| incumbent.improvements),
            pending: self.frontier.len(),
            fraction: (1.0 - waiting).clamp(0.0, 1.0),
            objective: self.incumbent.as_ref().map(|incumbent| incumbent.enclosure(&self.frontier)),
        }
    }
}
