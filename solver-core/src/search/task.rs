//! A task: the search of a box or a few, depth first, for a bounded amount of work.

use std::sync::Arc;

use super::branch::Split;
use super::optimum::{FeasibleBox, History, Inheritance, Observation};
use super::schedule::Ledger;
use crate::number::interval::Interval;
use crate::problem::Solution;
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
    pub(super) lower_bound: f64,
    /// How many of its ancestors had a step that overflowed.
    pub(super) overflows: u8,
    /// After how many more splits it is to be probed for a set again.
    pub(super) splits_until_probe: u8,
    /// What the outer approximation of the box that it is part of has left it.
    pub(super) inheritance: Option<Arc<Inheritance>>,
}

/// A narrowed box that seems to hold part of a set, and how a worker would split it.
#[derive(Clone, Debug)]
pub(super) struct SetBox {
    pub(super) node: Node,
    pub(super) split: Split,
}

impl SetBox {
    pub(super) fn halves(self) -> impl Iterator<Item = Node> {
        let Self { mut node, split: Split { position, parts } } = self;
        node.share /= 2.0;
        let mut second = node.clone();
        [node.cell.bounds[position], second.cell.bounds[position]] = parts;
        [node, second].into_iter().filter(move |half| !half.cell.bounds[position].is_empty())
    }
}

/// What marks a box as one of a set, beside having fewer equations than unknowns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sign {
    /// It has a solution in floats, from which others lead on.
    Solutions,
    /// It has one that is no simple root, or a formula is not smooth on it.
    Clouds,
}

/// What is done with the boxes of a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sets {
    /// None is known yet, so every box is searched to its end.
    NotSeen,
    PutAside(Sign),
    /// The budget is spent. Every waiting box is one of a set, and is reported as it is.
    Concluded,
    /// They are searched to their end, because only a few or all are wanted.
    DepthFirst,
}

/// Whether a task is to run the local solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Heuristic {
    Run,
    /// Only from a point that a relaxation makes likely.
    IfPromising,
    Skip,
}

/// What a task is told of the search so far.
#[derive(Clone, Copy, Debug)]
pub(super) struct Task<'a> {
    pub(super) ledger: &'a Ledger,
    /// The number of the task.
    pub(super) serial: u64,
    /// It stops once it has done this much work.
    pub(super) budget: u64,
    /// It may stop at this many solutions.
    pub(super) wanted: usize,
    /// The incumbent, which is the best point so far.
    pub(super) best: Option<&'a FeasibleBox>,
    pub(super) history: &'a History,
    /// It holds for one box.
    pub(super) heuristic: Heuristic,
    /// Whether bounding the unbounded variables has been tried.
    pub(super) has_tried_bounding: bool,
    pub(super) sets: Sets,
    /// A box that is further out than this is put aside.
    pub(super) horizon: f64,
}

/// What a task found, and what it left.
#[derive(Debug, Default)]
pub(super) struct TaskResult {
    pub(super) solutions: Vec<Solution>,
    /// The part to search next is last.
    pub(super) rest: Vec<Node>,
    /// The boxes that it put aside.
    pub(super) sets: Vec<SetBox>,
    pub(super) far: Vec<Node>,
    /// The work on those of a set or beside one, and on other boxes beyond the first horizon.
    pub(super) set_work: u64,
    pub(super) far_work: u64,
    pub(super) nodes: u64,
    pub(super) work: u64,
    /// The work of the local solver, and of the proofs at its points.
    pub(super) local_work: u64,
    /// How often a search for an optimum used its turn at the local solver.
    pub(super) local_runs: u64,
    /// If all optima are wanted: the boxes that may hold one, and are not split further.
    pub(super) minimizers: Vec<Node>,
    /// The hull of the boxes that it dropped although they keep the gap open, or nothing.
    pub(super) undecided: Vec<Interval>,
    pub(super) observations: Vec<Observation>,
    /// Whether it put off a box of huge values.
    pub(super) asks_for_bounding: bool,
    pub(super) ledger: Option<Box<Ledger>>,
    /// The least lower bound of the boxes that were dropped although they may hold feasible points.
    pub(super) dropped_bound: Option<f64>,
    /// A point that is better than the incumbent that the task was told of.
    pub(super) best: Option<FeasibleBox>,
}
