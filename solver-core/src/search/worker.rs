//! Searches one part of the space depth first, for a bounded amount of work.

use std::sync::Arc;

use super::branch::Split;
use super::contract::Contractors;
use super::schedule::Ledger;
use super::witness::Step;
use super::{Context, Solution};
use crate::local::Local;
use crate::number::interval::Interval;
use crate::problem::layer::Cell;

/// A box that waits to be searched.
#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    pub(super) cell: Cell,
    /// Regions that hold no solution but one that is already reported.
    pub(super) excluded: Vec<Arc<[Interval]>>,
    /// Its share of the whole search, if every split were even.
    pub(super) share: f64,
    /// No solution in it has a smaller objective.
    pub(super) floor: f64,
    /// How many of its ancestors had a step that overflowed.
    pub(super) overflows: u8,
}

impl Node {
    /// Where floats overflow, splitting may never refute anything. It gets a few tries.
    pub(super) fn is_lost_in_overflow(&mut self, contractors: &Contractors) -> bool {
        self.overflows = self.overflows.saturating_add(u8::from(contractors.hull.overflows()));
        self.overflows > 8
    }
}

/// What a task found, and what it left.
#[derive(Debug, Default)]
pub(super) struct Harvest {
    pub(super) solutions: Vec<Solution>,
    /// The part to search next is last.
    pub(super) rest: Vec<Node>,
    pub(super) nodes: u64,
    pub(super) work: u64,
    /// Whether it put off a box of huge values.
    pub(super) went_far: bool,
    pub(super) ledger: Option<Box<Ledger>>,
    /// The least floor of the boxes that were dropped although they may hold feasible points.
    pub(super) settled: Option<f64>,
    /// A feasible box, and an upper bound of the objective on it.
    pub(super) best: Option<(f64, Solution)>,
}

/// What a task is told of the search so far.
#[derive(Clone, Copy, Debug)]
pub(super) struct Briefing<'a> {
    pub(super) ledger: &'a Ledger,
    /// The number of the task.
    pub(super) serial: u64,
    pub(super) budget: u64,
    /// It may stop at this many solutions.
    pub(super) wanted: usize,
    /// The objective at the best point so far.
    pub(super) ceiling: f64,
    /// Whether the local solver has had no more than its share of the work.
    pub(super) local_turn: bool,
    /// Whether bounding the unbounded variables has been tried.
    pub(super) looked_far: bool,
}

pub(super) struct Worker {
    context: Arc<Context>,
    pub(super) contractors: Contractors,
    pub(super) local: Local,
    pub(super) harvest: Harvest,
    pub(super) point: Vec<f64>,
    pub(super) second_start: Vec<f64>,
    /// The bounds within which the local solver works.
    pub(super) limits: Vec<Interval>,
    pub(super) widths: Vec<f64>,
    pub(super) doubtful: Vec<Interval>,
    /// Boxes that are done with, kept for their memory.
    spare: Vec<Node>,
    /// The work that the local solver has had since this was last taken.
    pub(super) local_work: u64,
}

/// What became of a box.
pub(super) enum Fate {
    Done,
    Split(Split),
    /// It is left as it is, since the search is being stopped.
    Postponed,
}

impl Worker {
    pub(super) fn new(context: Arc<Context>) -> Self {
        Self {
            widths: context.compiled.precision.clone(),
            contractors: Contractors::new(&context),
            local: Local::default(),
            harvest: Harvest::default(),
            point: Vec::new(),
            second_start: Vec::new(),
            limits: Vec::new(),
            doubtful: Vec::new(),
            spare: Vec::new(),
            local_work: 0,
            context,
        }
    }

    /// The result depends on the arguments alone, and not on what this worker did before.
    pub(super) fn run(&mut self, node: Node, briefing: Briefing<'_>) -> Harvest {
        let context = Arc::clone(&self.context);
        self.contractors
            .schedule
            .begin(briefing.ledger, briefing.serial.wrapping_mul(0xD6E8_FEB8_6659_FD93));
        self.harvest.rest.push(node);
        while let Some(mut node) = self.harvest.rest.pop() {
            self.contractors.work = 50;
            let first = self.harvest.nodes == 0;
            let fate = match context.compiled.objective {
                Some(position) => self.visit_for_optimum(&context, &mut node, position, briefing),
                None => self.visit_for_solutions(&context, &mut node, first && briefing.local_turn),
            };
            self.contractors.work += self.contractors.prover.newton.take_work();
            self.contractors.schedule.record_box(self.contractors.work);
            self.harvest.work += self.contractors.work;
            self.harvest.nodes += 1;
            match fate {
                Fate::Done => self.spare.push(node),
                Fate::Split(split) => self.split(node, split),
                Fate::Postponed => {
                    self.harvest.rest.push(node);
                    break;
                }
            }
            if self.harvest.work >= briefing.budget
                || self.harvest.solutions.len() >= briefing.wanted
            {
                break;
            }
        }
        self.spare.truncate(64);
        self.harvest.ledger = Some(Box::new(self.contractors.schedule.added.clone()));
        std::mem::take(&mut self.harvest)
    }

    fn visit_for_solutions(
        &mut self,
        context: &Context,
        node: &mut Node,
        local_turn: bool,
    ) -> Fate {
        let held = context.witnesses.inside(&node.cell.bounds);
        let (reported, queued) = (self.harvest.solutions.len(), self.harvest.rest.len());
        let fate = self.visit(context, node, local_turn);
        let solutions = &self.harvest.solutions[reported..];
        solutions.iter().for_each(|solution| context.witnesses.check_claim(solution));
        held.check(Step::Judgement, || {
            let left = (!matches!(fate, Fate::Done)).then_some(&*node);
            let waiting = self.harvest.rest[queued..].iter().chain(left);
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
        (copy.share, copy.floor, copy.overflows) = (node.share, node.floor, node.overflows);
        copy
    }

    fn split(&mut self, mut node: Node, Split { position, parts }: Split) {
        let held = self.context.witnesses.inside(&node.cell.bounds);
        node.share /= 2.0;
        let mut second = self.copy_of(&node);
        (node.cell.bounds[position], second.cell.bounds[position]) = (parts[0], parts[1]);
        held.check(Step::Split, || [&node.cell.bounds[..], &second.cell.bounds[..]]);
        self.harvest.rest.extend(
            [second, node].into_iter().filter(|part| !part.cell.bounds[position].is_empty()),
        );
    }
}
