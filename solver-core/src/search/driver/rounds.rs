//! Moves a search on by one round of tasks, and says when it ends.

use super::{Phase, Search};
use crate::number::interval::Interval;
use crate::problem::Variable;
use crate::search::frontier::Frontier;
use crate::search::horizon::{Horizon, is_unbounded};
use crate::search::optimum::{Incumbent, Turns};
use crate::search::task::{Heuristic, Node, Sets, Task, TaskResult};
use crate::search::witness::Step;
use crate::search::{Status, apart, infinity, symmetry};

/// The work of one task, in roughly nanoseconds.
const TASK_WORK: u64 = 500_000;
/// A round gets one more task for each this much work done, so that what an early stop wastes stays
/// a small share.
const WORK_TO_WIDEN: u64 = 8 * TASK_WORK;
/// The tasks of one round do not see each other's better points, or what their splits gained. So with
/// an objective, a round gets one more only for each this many that have run.
const TASKS_TO_WIDEN: u64 = 64;
/// A round has at most this many tasks, which keep many threads busy.
const MOST_TASKS: usize = 256;
/// It has fewer if its boxes have more than this many sides in all, to save memory,
const ROUND_SIDES: usize = 1 << 15;
/// but that never brings it below this many.
const TASKS_FOR_LARGE_BOXES: usize = 8;
/// A search for a few solutions is a dive, which would get only its share of a wide round. So it has
/// at most this many tasks for each solution, or one if the user's rule steers the dive.
const TASKS_PER_SOLUTION: usize = 4;
/// What a task does not get to goes back to the frontier, so it takes no more boxes than this.
const MOST_BOXES_PER_TASK: usize = 256;
/// In a search for a few solutions, the local solver gets one part in this many of the work.
const LOCAL_PARTS: u64 = 4;
/// After this much work, a search is long enough to pay for bounding its unbounded variables.
const WORK_BEFORE_BOUNDING: u64 = 40 * TASK_WORK;
/// The bytes that a waiting box and a found one take, apart from their sides.
const NODE_BYTES: usize = 160;
const SOLUTION_BYTES: usize = 64;

impl Search {
    /// Does a few milliseconds of work. Returns why the search has ended, once it has.
    pub fn advance(&mut self) -> Option<Status> {
        if self.exchanges() {
            self.status = self.reason_to_stop();
            self.check_witnesses(Step::Cutoff);
            return self.status;
        }
        if std::mem::take(&mut self.untouched) {
            self.solve_parts_apart();
        }
        if self.tasks == 0 && self.status.is_none() {
            self.look_ahead();
        }
        self.round(self.tasks_per_round(), TASK_WORK)
    }

    /// Searches breadth first until `count` boxes are waiting, or the search ends.
    #[doc(hidden)]
    pub fn widen(&mut self, count: usize) -> Option<Status> {
        (self.untouched, self.exchange) = (false, Phase::Over);
        self.frontier.bring_back();
        let sets = std::mem::replace(&mut self.sets, Sets::DepthFirst);
        let horizon = std::mem::replace(&mut self.horizon, Horizon::NONE);
        while self.status.is_none() && self.frontier.len() < count.max(1) {
            let missing = count.saturating_sub(self.frontier.len());
            self.round(self.frontier.len().min(missing).max(1), 0);
        }
        (self.sets, self.horizon) = (sets, horizon);
        self.status
    }

    /// Sees to what the last round met, and to boxes for the next.
    fn look_ahead(&mut self) {
        if let Some(context) = self.context().cloned() {
            self.inspect(&context);
            self.refill(&context);
            self.minimizers.refill(&mut self.frontier);
        }
    }

    /// The boxes of a set are each visited once, so a task takes as many as should fill it.
    fn boxes_per_task(&self, tasks: usize) -> usize {
        if !matches!(self.sets, Sets::PutAside(_) | Sets::Concluded) {
            return 1;
        }
        let filling = (TASK_WORK * self.nodes / (self.work + 1)) as usize;
        filling.min(self.frontier.ready() / tasks).clamp(1, MOST_BOXES_PER_TASK)
    }

    /// Replaces the whole space by the combinations of the solutions of its independent parts.
    fn solve_parts_apart(&mut self) {
        let Some((boxes, nodes)) = self.context().and_then(|context| apart::combine_parts(context))
        else {
            return;
        };
        (self.frontier, self.nodes) = (Frontier::default(), nodes);
        boxes.iter().rev().for_each(|sides| self.queue(sides, 1.0 / boxes.len() as f64, 0.0));
        self.check_witnesses(Step::Decomposition);
    }

    fn tasks_per_round(&self) -> usize {
        let by_work = 1 + (self.work / WORK_TO_WIDEN) as usize;
        let by_memory = (ROUND_SIDES / (self.root.len() + 1)).max(TASKS_FOR_LARGE_BOXES);
        let is_steered = self
            .context()
            .is_some_and(|context| context.compiled().problem.extensions.branching.is_some());
        let per_solution = if is_steered { 1 } else { TASKS_PER_SOLUTION };
        let by_solutions =
            self.options.max_solutions.unwrap_or(usize::MAX).saturating_mul(per_solution);
        let by_learning = self
            .incumbent
            .as_ref()
            .map_or(MOST_TASKS, |_| 1 + (self.tasks / TASKS_TO_WIDEN) as usize);
        by_work.min(by_learning).min(by_memory).min(by_solutions).clamp(1, MOST_TASKS)
    }

    /// Runs `tasks` tasks of `budget` work each.
    fn round(&mut self, tasks: usize, budget: u64) -> Option<Status> {
        self.status = self.status.or_else(|| self.reason_to_stop());
        if self.status.is_some() {
            return self.status;
        }
        let size = self.boxes_per_task(tasks);
        let is_bottomless = self.incumbent.as_ref().is_some_and(Incumbent::is_bottomless);
        // Every other round still goes depth first, which follows an objective that falls without end.
        let pop = if is_bottomless && self.rounds % 2 == 1 {
            Frontier::pop_away_from_poles
        } else {
            Frontier::pop
        };
        self.rounds += 1;
        let batch = |_| std::iter::from_fn(|| pop(&mut self.frontier)).take(size).collect();
        let batches =
            (0..tasks).map(batch).take_while(|batch: &Vec<Node>| !batch.is_empty()).collect();
        let (first, turns) = (self.next_task(budget), self.local_turns());
        let results = self.pool.run(batches, |place| {
            let heuristic = match place {
                _ if place < turns.free => Heuristic::Run,
                _ if place < turns.promising => Heuristic::IfPromising,
                _ => Heuristic::Skip,
            };
            Task { serial: first.serial + place as u64, heuristic, ..first }
        });
        let asks_for_bounding = results.iter().any(|result| result.asks_for_bounding);
        let far_work = results.iter().map(|result| result.far_work).sum();
        results.into_iter().rev().for_each(|result| self.gather(result));
        // The workers of an interval search have checked their own steps.
        self.check_witnesses(if self.context().is_some() {
            Step::Merge
        } else {
            Step::Enumeration
        });
        let is_due =
            asks_for_bounding || self.found.reaches_infinity() || self.work > WORK_BEFORE_BOUNDING;
        if is_due && !self.has_tried_bounding {
            self.rule_out_infinity();
            self.check_witnesses(Step::Infinity);
        }
        if let Some(context) = self.context().cloned() {
            self.charge_far_work(&context, far_work);
        }
        self.look_ahead();
        self.status = self.reason_to_stop();
        self.check_witnesses(Step::Cutoff);
        self.status
    }

    /// How many tasks of the next round may run the local solver.
    fn local_turns(&self) -> Turns {
        if !self.context().is_some_and(|context| context.strategy.solves_locally) {
            return Turns::default();
        }
        if self.incumbent.is_some() {
            return self.local.turns(self.work);
        }
        let is_due =
            self.options.max_solutions.is_some() && LOCAL_PARTS * self.local.work <= self.work;
        Turns { free: usize::from(is_due), promising: 0 }
    }

    fn next_task(&self, budget: u64) -> Task<'_> {
        let limit = self.options.max_solutions;
        Task {
            ledger: &self.ledger,
            serial: self.tasks,
            budget,
            wanted: limit
                .map_or(usize::MAX, |limit| limit.saturating_sub(self.found.counted()).max(1)),
            best: self.incumbent.as_ref().and_then(Incumbent::feasible_box),
            history: &self.history,
            heuristic: Heuristic::Skip,
            has_tried_bounding: self.has_tried_bounding,
            sets: self.sets,
            horizon: self.horizon.distance(),
        }
    }

    fn upper_bound(&self) -> f64 {
        self.incumbent.as_ref().map_or(f64::INFINITY, Incumbent::upper_bound)
    }

    fn gather(&mut self, mut result: TaskResult) {
        if result.best.as_ref().is_some_and(|best| best.objective < self.upper_bound()) {
            self.local.work_at_best = Some(self.work + result.work);
        }
        self.incumbent.iter_mut().for_each(|incumbent| incumbent.update(&mut result));
        self.tasks += 1;
        self.nodes += result.nodes;
        self.work += result.work;
        self.local.work += result.local_work;
        self.local.runs += result.local_runs;
        result.ledger.iter().for_each(|ledger| self.ledger.absorb(ledger));
        result.observations.into_iter().for_each(|observation| self.history.record(observation));
        self.refinement.work += result.set_work;
        result.solutions.into_iter().for_each(|solution| self.report(solution));
        self.frontier.sets.extend(result.sets);
        self.frontier.far.extend(result.far);
        for node in result.rest {
            match self.incumbent.as_mut().is_some_and(|incumbent| incumbent.sets_aside(&node)) {
                true => self.frontier.finalists.push(node),
                false => self.frontier.push(node),
            }
        }
        self.minimizers.0.extend(result.minimizers);
    }

    /// Once, tries to refute one period of the model or to bound its unbounded variables, and drops what lies beyond.
    fn rule_out_infinity(&mut self) {
        self.has_tried_bounding = true;
        let Some(context) = self.context().cloned() else { return };
        let problem = &context.compiled().problem;
        if context.strategy.proves_exactly
            && self.found.counted() == 0
            && symmetry::refutes_one_period(&context)
        {
            self.frontier = Frontier::default();
            return self.found.drop_unknown_within(&self.root[..self.variables]);
        }
        let Some(size) = infinity::bound_on_solutions(problem, self.upper_bound(), &self.options)
        else {
            return;
        };
        let limit = |&Variable { outer, .. }: &Variable| {
            if outer.is_bounded() { outer } else { outer.intersect(Interval::new(-size, size)) }
        };
        let limits: Vec<Interval> = problem.variables.iter().map(limit).collect();
        // The far boxes are now known to end, unless they are those of a whole variable.
        if !problem.variables.iter().any(|variable| variable.whole && is_unbounded(variable)) {
            self.horizon = Horizon::NONE;
        }
        self.frontier.bring_back();
        let waiting: Vec<Node> = std::iter::from_fn(|| self.frontier.pop()).collect();
        for mut node in waiting.into_iter().rev() {
            for (side, &limit) in node.cell.bounds.iter_mut().zip(&limits) {
                *side = side.intersect(limit);
            }
            if !node.cell.bounds.iter().any(|side| side.is_empty()) {
                self.frontier.push(node);
            }
        }
        self.found.keep_far_boxes_meeting(&limits);
    }

    fn reason_to_stop(&mut self) -> Option<Status> {
        if let Some(incumbent) = &mut self.incumbent
            && let Some(status) = incumbent.verdict(&mut self.frontier)
        {
            return Some(status);
        }
        let improvements = self.incumbent.as_ref().map(Incumbent::improvements);
        let has_enough = |wanted: usize| {
            self.found.has_enough(wanted) || improvements.is_some_and(|count| count >= wanted)
        };
        if self.frontier.len() == 0 {
            Some(Status::Complete)
        } else if self.options.max_solutions.is_some_and(has_enough) {
            Some(Status::Enough)
        } else if self.options.cancel.is_cancelled() {
            Some(Status::Cancelled)
        } else if self.options.timeout.is_some_and(|timeout| self.started.elapsed() >= timeout) {
            Some(Status::Timeout)
        } else if self.options.max_memory.is_some_and(|most| self.bytes_held() > most) {
            Some(Status::OutOfMemory)
        } else {
            None
        }
    }

    fn bytes_held(&self) -> usize {
        let side = size_of::<Interval>();
        // The two parts of a box share what they inherit, and one box's is much like another's.
        let inherited =
            self.frontier.ends().find_map(|node| node.inheritance.as_ref().map(|own| own.bytes()));
        (self.frontier.len() + self.minimizers.0.len())
            * (side * self.root.len() + NODE_BYTES + inherited.unwrap_or(0))
            + self.found.held() * (side * self.variables + SOLUTION_BYTES)
    }
}
