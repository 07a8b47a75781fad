//! The worker pool, which runs one round of small tasks at a time.
//!
//! Which boxes make up a round, and what each task knows, do not depend on the number of threads.
//! Results are merged in the order of the tasks. So any number of threads gives the same answer.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::context::Context;
use super::task::{Node, Task, TaskResult};
use super::worker::Worker;
use crate::number::interval::Interval;
use crate::problem::layer::{Cell, Enumerator};
use crate::problem::{Proof, Solution};

/// The work of one node of an enumeration.
const ENUMERATION_WORK: u64 = 500;
/// An enumeration visits at least a box and one of its parts, so that every task gets somewhere.
const FEWEST_ENUMERATED: u64 = 2;

/// What visits boxes.
pub(super) enum Engine {
    Intervals(Arc<Context>),
    /// For a model that is wholly finite.
    Finite(Box<dyn Enumerator>),
}

/// One thread's copy of an [`Engine`].
enum Visitor {
    Intervals(Box<Worker>),
    Finite(Box<dyn Enumerator>),
}

/// The threads, and their scratch space.
pub(super) struct WorkerPool {
    pub(super) engine: Engine,
    idle: Mutex<Vec<Visitor>>,
    /// `None` for one on each core.
    thread_count: Option<usize>,
    /// Started when first needed, as most searches end within their first few tasks.
    threads: OnceLock<Option<ThreadPool>>,
}

impl WorkerPool {
    pub(super) fn new(engine: Engine, thread_count: Option<usize>) -> Self {
        Self { engine, idle: Mutex::default(), thread_count, threads: OnceLock::new() }
    }

    /// Runs one task for each batch of nodes. `task_at` describes the task at each place in the round.
    pub(super) fn run<'a>(
        &self,
        nodes: Vec<Vec<Node>>,
        task_at: impl Fn(usize) -> Task<'a> + Sync,
    ) -> Vec<TaskResult> {
        let run = |(place, batch): (usize, Vec<Node>)| self.run_one(batch, task_at(place));
        match self.threads_for(nodes.len()) {
            Some(threads) => threads
                .install(|| nodes.into_par_iter().enumerate().with_max_len(1).map(run).collect()),
            None => nodes.into_iter().enumerate().map(run).collect(),
        }
    }

    /// `None` if this thread is to do it all, as it also must if the system refuses more threads.
    fn threads_for(&self, tasks: usize) -> Option<&ThreadPool> {
        if tasks <= 1 || self.thread_count == Some(1) {
            return None;
        }
        let builder = || ThreadPoolBuilder::new().num_threads(self.thread_count.unwrap_or(0));
        self.threads.get_or_init(|| builder().build().ok()).as_ref()
    }

    fn run_one(&self, batch: Vec<Node>, task: Task<'_>) -> TaskResult {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let waiting = idle().pop();
        let mut visitor = waiting.unwrap_or_else(|| match &self.engine {
            Engine::Intervals(context) => {
                Visitor::Intervals(Box::new(Worker::new(Arc::clone(context))))
            }
            Engine::Finite(enumerator) => Visitor::Finite(enumerator.fork()),
        });
        let result = match &mut visitor {
            Visitor::Intervals(worker) => worker.run(batch, task),
            // Only the boxes of a set come several to a batch.
            Visitor::Finite(enumerator) => enumerate(enumerator.as_mut(), &batch[0], task),
        };
        idle().push(visitor);
        result
    }
}

fn enumerate(enumerator: &mut dyn Enumerator, node: &Node, task: Task<'_>) -> TaskResult {
    let (mut solutions, mut rest, mut point) = (Vec::new(), Vec::<Cell>::new(), Vec::new());
    let mut found = |values: &[i64]| {
        point.clear();
        point.extend(values.iter().map(|&value| Interval::point(value as f64)));
        solutions.push(Solution::claim(&point, Proof::Unique, None));
        solutions.len() < task.wanted
    };
    let budget = (task.budget / ENUMERATION_WORK).max(FEWEST_ENUMERATED);
    let nodes = enumerator.explore(&node.cell, budget, &mut found, &mut rest);
    let halves = (1..).map(|depth| node.share * 0.5_f64.powi(depth));
    let rest = rest
        .into_iter()
        .zip(halves)
        .map(|(cell, share)| Node { cell, share, ..Node::default() })
        .collect();
    TaskResult { solutions, rest, nodes, work: nodes * ENUMERATION_WORK, ..TaskResult::default() }
}
