//! Runs tasks: visits one box after another, depth first.

use std::sync::Arc;

use super::branch::Split;
use super::context::Context;
use super::horizon::Unbounded;
use super::optimum::{Descent, Relaxed};
use super::recipe::Contractors;
use super::strategy::Method;
use super::task::{Heuristic, Node, SetBox, Sets, Task, TaskResult};
use super::witness::Step;
use crate::local::Local;
use crate::number::interval::Interval;
use crate::problem::Solution;
use crate::prove::Prover;

/// The work of taking up a box and splitting it.
const NODE_WORK: u64 = 50;
/// Where floats overflow, splitting may never refute anything. It gets this many tries.
const MOST_OVERFLOWS: u8 = 8;
/// This many boxes that are done with are kept between tasks, for their memory.
const MOST_SPARE_NODES: usize = 64;

/// What became of a box.
pub(super) enum Fate {
    Done,
    Split(Split),
    /// The same for a box whose solutions are not isolated.
    SplitSet(Split),
    /// It is left as it is, and the task ends.
    Postponed,
}

/// A box before its visit, and how far the task's result had come.
struct Mark {
    node: Node,
    lengths: [usize; 3],
    dropped_bound: Option<f64>,
}

/// One thread's scratch space.
pub(super) struct Worker {
    context: Arc<Context>,
    pub(super) contractors: Contractors,
    pub(super) local: Local,
    /// These two are made when a search for an optimum first needs them.
    pub(super) descent: Option<Box<Descent>>,
    pub(super) relaxed: Option<Box<Relaxed>>,
    /// What is left of the task's turn at the local solver.
    pub(super) heuristic: Heuristic,
    /// Of the task at hand.
    pub(super) result: TaskResult,
    /// The point that the local solver moves.
    pub(super) point: Vec<f64>,
    pub(super) second_start: Vec<f64>,
    /// The bounds within which the local solver works.
    pub(super) limits: Vec<Interval>,
    /// For each variable, the width below which the box at hand is not split.
    pub(super) widths: Vec<f64>,
    /// The part of the box at hand that may break an inequality.
    pub(super) doubtful: Vec<Interval>,
    spare: Vec<Node>,
}

impl Worker {
    pub(super) fn new(context: Arc<Context>) -> Self {
        Self {
            widths: context.compiled().precision.clone(),
            contractors: Contractors::new(&context),
            local: Local::default(),
            descent: None,
            relaxed: None,
            heuristic: Heuristic::Skip,
            result: TaskResult::default(),
            point: Vec::new(),
            second_start: Vec::new(),
            limits: Vec::new(),
            doubtful: Vec::new(),
            spare: Vec::new(),
            context,
        }
    }

    /// The result depends on the arguments alone, and not on what this worker did before.
    pub(super) fn run(&mut self, batch: Vec<Node>, task: Task<'_>) -> TaskResult {
        let context = Arc::clone(&self.context);
        self.contractors.schedule.begin_task(task.ledger, task.serial);
        self.result.rest.extend(batch.into_iter().rev());
        self.heuristic = task.heuristic;
        if self.relaxed.is_none() {
            self.relaxed = context.lifted().map(|lifted| Box::new(Relaxed::new(&context, lifted)));
        }
        self.relaxed.iter_mut().for_each(|relaxed| relaxed.begin_task(task.history));
        let puts_aside = matches!(task.sets, Sets::PutAside(_));
        while let Some(mut node) = self.result.rest.pop() {
            self.contractors.workspace.work = NODE_WORK;
            let is_far = context.strategy.unbounded.is_far(&node.cell.bounds);
            let reported = self.result.solutions.len();
            let has_open_wholes =
                puts_aside && !context.compiled().has_fixed_wholes(&node.cell.bounds);
            let is_beside_set = !has_open_wholes && node.splits_until_probe == 0;
            // Each value of a whole variable may start another set, so those far out have a limit.
            let is_new_set = is_far && has_open_wholes;
            let before = context.compiled().system.has_quantifiers().then(|| self.mark(&node));
            let mut fate = match context.strategy.method {
                _ if task.sets == Sets::Concluded => {
                    self.watch(&context, &mut node, |worker, node| {
                        worker.report_set_box(&context, node)
                    })
                }
                Method::BranchAndPrune => self.watch(&context, &mut node, |worker, node| {
                    let heuristic = std::mem::replace(&mut worker.heuristic, Heuristic::Skip);
                    worker.visit_for_solutions(&context, node, heuristic)
                }),
                Method::QuickPaving => self.watch(&context, &mut node, |worker, node| {
                    worker.visit_for_quick_paving(&context, node)
                }),
                Method::BranchAndBound { objective } => {
                    self.visit_for_optimum(&context, &mut node, objective, task)
                }
            };
            // A quantifier that was cut short is undecided, which must not pass for the last word on a box.
            if let Some(before) = before.filter(|_| context.is_interrupted()) {
                (node, fate) = (self.take_back(before), Fate::Postponed);
            }
            let fate = self.look_for_set(&context, &mut node, fate, task.sets);
            let work = self.count_node();
            let is_of_set = matches!(fate, Fate::SplitSet(_));
            if puts_aside && (is_of_set || is_beside_set) && !is_new_set {
                self.result.set_work += work;
            } else if is_far && task.sets != Sets::Concluded {
                let boxes = self.result.solutions.len() - reported + usize::from(is_new_set);
                self.result.far_work += Unbounded::charge(work, boxes);
            }
            match fate {
                Fate::Done => self.spare.push(node),
                Fate::SplitSet(split) if puts_aside => {
                    self.result.sets.push(SetBox { node, split })
                }
                Fate::Split(_) | Fate::SplitSet(_)
                    if context.strategy.unbounded.distance(&node.cell.bounds) > task.horizon =>
                {
                    self.result.far.push(node);
                }
                Fate::Split(split) if self.is_finalist(&context, &node, task) => {
                    self.split(node, split);
                    break;
                }
                Fate::Split(split) | Fate::SplitSet(split) => self.split(node, split),
                Fate::Postponed => {
                    self.result.rest.push(node);
                    break;
                }
            }
            if self.result.work >= task.budget || self.result.solutions.len() >= task.wanted {
                break;
            }
        }
        self.spare.truncate(MOST_SPARE_NODES);
        self.result
            .observations
            .extend(self.relaxed.iter_mut().flat_map(|own| own.take_observations()));
        self.result.ledger = Some(Box::new(self.contractors.schedule.added.clone()));
        std::mem::take(&mut self.result)
    }

    fn mark(&self, node: &Node) -> Mark {
        let TaskResult { solutions, rest, minimizers, dropped_bound, .. } = &self.result;
        let lengths = [solutions.len(), rest.len(), minimizers.len()];
        Mark { node: node.clone(), lengths, dropped_bound: *dropped_bound }
    }

    /// Undoes what a visit reported, but for a better point, and returns its box as it was.
    fn take_back(&mut self, Mark { node, lengths, dropped_bound }: Mark) -> Node {
        self.result.solutions.truncate(lengths[0]);
        self.result.rest.truncate(lengths[1]);
        self.result.minimizers.truncate(lengths[2]);
        self.result.dropped_bound = dropped_bound;
        node
    }

    pub(super) fn prover(&mut self) -> &mut Prover {
        &mut self.contractors.workspace.prover
    }

    /// Counts an overflow in the box that was just narrowed, and says whether to give up on it.
    pub(super) fn is_lost_in_overflow(&self, node: &mut Node) -> bool {
        let overflows = self.contractors.workspace.hull.overflows();
        node.overflows = node.overflows.saturating_add(u8::from(overflows));
        node.overflows > MOST_OVERFLOWS
    }

    /// Returns the work of the box that was just visited.
    fn count_node(&mut self) -> u64 {
        let Contractors { workspace, schedule, .. } = &mut self.contractors;
        workspace.collect_work();
        schedule.record_box(workspace.work);
        self.result.work += workspace.work;
        self.result.nodes += 1;
        workspace.work
    }

    /// Visits a box. In the witness mode, it then checks each claim, and that no solution is lost.
    fn watch(
        &mut self,
        context: &Context,
        node: &mut Node,
        visit: impl FnOnce(&mut Self, &mut Node) -> Fate,
    ) -> Fate {
        let held = context.witnesses.inside(&node.cell.bounds);
        let (reported, queued) = (self.result.solutions.len(), self.result.rest.len());
        let fate = visit(self, node);
        let solutions = &self.result.solutions[reported..];
        solutions.iter().for_each(|solution| context.witnesses.check_claim(solution));
        held.check(Step::Judgement, || {
            let left = (!matches!(fate, Fate::Done)).then_some(&*node);
            let waiting = self.result.rest[queued..].iter().chain(left);
            let excluded = node.excluded.iter().map(|region| &region[..]);
            let waiting = waiting.map(|part| &part.cell.bounds[..]);
            solutions.iter().map(Solution::bounds).chain(waiting).chain(excluded)
        });
        fate
    }

    fn copy_of(&mut self, node: &Node) -> Node {
        let mut copy = self.spare.pop().unwrap_or_default();
        copy.cell.bounds.clone_from(&node.cell.bounds);
        copy.cell.holes.clone_from(&node.cell.holes);
        copy.excluded.clone_from(&node.excluded);
        copy.inheritance.clone_from(&node.inheritance);
        copy.share = node.share;
        copy.lower_bound = node.lower_bound;
        copy.overflows = node.overflows;
        copy.splits_until_probe = node.splits_until_probe;
        copy
    }

    fn split(&mut self, mut node: Node, Split { position, parts }: Split) {
        let held = self.context.witnesses.inside(&node.cell.bounds);
        node.share /= 2.0;
        let mut second = self.copy_of(&node);
        [node.cell.bounds[position], second.cell.bounds[position]] = parts;
        held.check(Step::Split, || [&node.cell.bounds[..], &second.cell.bounds[..]]);
        let has_points = |part: &Node| !part.cell.bounds[position].is_empty();
        self.result.rest.extend([second, node].into_iter().filter(has_points));
    }
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use rand::prelude::*;

    use super::*;
    use crate::problem::layer::Cell;
    use crate::problem::{Objective, Options, Proof, Stop};
    use crate::search::optimum::{FeasibleBox, History};
    use crate::search::schedule::Ledger;
    use crate::search::task::Sign;
    use crate::search::testing::planted;

    /// Otherwise the answer would depend on the number of threads.
    #[test]
    fn a_task_comes_out_the_same_on_a_new_worker_and_on_a_used_one() {
        for seed in 0..100 {
            let random = &mut SmallRng::seed_from_u64(seed);
            let (mut problem, point) = planted(random);
            if random.random_bool(0.7) {
                problem.constraints.pop();
                let node = problem.graph.variable(0);
                problem.objective = Some(Objective { node, maximize: false });
            }
            let options = Options::new();
            let stop = Stop::new(&options.cancel, Instant::now(), None);
            let context = Arc::new(Context::new(problem, &options, stop).unwrap());
            let cell = Cell { bounds: context.compiled().root.clone(), holes: Vec::new() };
            let root = Node { cell, share: 1.0, lower_bound: f64::NEG_INFINITY, ..Node::default() };
            let (mut used, mut ledger) = (Worker::new(Arc::clone(&context)), Ledger::default());
            let mut waiting = vec![root.clone()];
            for serial in 0..6 {
                let node = waiting.pop().unwrap_or_else(|| root.clone());
                // A low cutoff refutes the box before any contractor sees it.
                let upper_bound =
                    *[None, Some(point[0]), Some(point[0] - 9.0)].choose(random).unwrap();
                let best = upper_bound.map(|value| {
                    let sides =
                        [value].into_iter().chain(point[1..].iter().copied()).map(Interval::point);
                    let solution = Solution::claim(&sides.collect::<Vec<_>>(), Proof::Exists, None);
                    FeasibleBox::new(
                        context.compiled(),
                        &mut Prover::new(context.compiled()),
                        solution,
                    )
                });
                let task = Task {
                    ledger: &ledger,
                    serial,
                    budget: 20_000,
                    wanted: usize::MAX,
                    best: best.as_ref().filter(|_| context.compiled().objective.is_some()),
                    history: &History::default(),
                    heuristic: *[Heuristic::Run, Heuristic::Skip].choose(random).unwrap(),
                    has_tried_bounding: true,
                    sets: *[Sets::NotSeen, Sets::PutAside(Sign::Clouds)].choose(random).unwrap(),
                    horizon: f64::INFINITY,
                };
                let on_new = Worker::new(Arc::clone(&context)).run(vec![node.clone()], task);
                let on_used = used.run(vec![node], task);
                assert!(
                    format!("{on_new:?}") == format!("{on_used:?}"),
                    "seed {seed}, task {serial}"
                );
                on_used.ledger.iter().for_each(|added| ledger.absorb(added));
                waiting.extend(on_used.rest);
            }
        }
    }
}
