//! Runs a search in rounds of small tasks.
//!
//! Which boxes make up a round, and what each task knows, do not depend on the number of threads.
//! Results are merged in the order of the tasks. So any number of threads gives the same answer.

use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::worker::{Briefing, Harvest, Node, Worker};
use super::{Context, Proof, Solution};
use crate::number::interval::Interval;
use crate::problem::layer::{Cell, Enumerator};

/// The work of one node of an enumeration.
const ENUMERATION_WORK: u64 = 500;

/// What visits boxes.
pub(super) enum Engine {
    Intervals(Arc<Context>),
    /// For a model that is wholly finite.
    Finite(Box<dyn Enumerator>),
}

enum Visitor {
    Intervals(Box<Worker>),
    Finite(Box<dyn Enumerator>),
}

/// The threads, and their scratch space.
pub(super) struct Crew {
    pub(super) engine: Engine,
    idle: Mutex<Vec<Visitor>>,
    threads: Option<usize>,
    /// Started when first needed, as most searches end within their first few tasks.
    pool: Option<Option<rayon::ThreadPool>>,
}

impl Crew {
    pub(super) fn new(engine: Engine, threads: Option<usize>) -> Self {
        Self { engine, idle: Mutex::default(), threads, pool: None }
    }

    /// Runs one task for each node. Returns what each found, and the local solver's part of its work.
    pub(super) fn run(&mut self, nodes: Vec<Node>, briefing: Briefing<'_>) -> Vec<(Harvest, u64)> {
        if nodes.len() > 1 && self.threads != Some(1) && self.pool.is_none() {
            // If the system refuses more threads, this one does it all.
            self.pool = Some(
                rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0)).build().ok(),
            );
        }
        let task = |(place, node): (usize, Node)| {
            self.run_one(
                node,
                Briefing {
                    serial: briefing.serial + place as u64,
                    local_turn: briefing.local_turn && place == 0,
                    ..briefing
                },
            )
        };
        match self.pool.as_ref().and_then(Option::as_ref).filter(|_| nodes.len() > 1) {
            Some(pool) => pool
                .install(|| nodes.into_par_iter().enumerate().with_max_len(1).map(task).collect()),
            None => nodes.into_iter().enumerate().map(task).collect(),
        }
    }

    fn run_one(&self, node: Node, briefing: Briefing<'_>) -> (Harvest, u64) {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let waiting = idle().pop();
        let mut visitor = waiting.unwrap_or_else(|| match &self.engine {
            Engine::Intervals(context) => {
                Visitor::Intervals(Box::new(Worker::new(Arc::clone(context))))
            }
            Engine::Finite(enumerator) => Visitor::Finite(enumerator.fork()),
        });
        let outcome = match &mut visitor {
            Visitor::Intervals(worker) => {
                (worker.run(node, briefing), std::mem::take(&mut worker.local_work))
            }
            Visitor::Finite(enumerator) => (enumerate(enumerator.as_mut(), &node, briefing), 0),
        };
        idle().push(visitor);
        outcome
    }
}

fn enumerate(enumerator: &mut dyn Enumerator, node: &Node, briefing: Briefing<'_>) -> Harvest {
    let (mut solutions, mut rest, mut point) = (Vec::new(), Vec::<Cell>::new(), Vec::new());
    let mut found = |values: &[i64]| {
        point.clear();
        point.extend(values.iter().map(|&value| Interval::point(value as f64)));
        solutions.push(Solution::claim(&point, Proof::Unique, None));
        solutions.len() < briefing.wanted
    };
    let nodes = enumerator.explore(
        &node.cell,
        (briefing.budget / ENUMERATION_WORK).max(2),
        &mut found,
        &mut rest,
    );
    let halves = (1..).map(|depth| node.share * 0.5_f64.powi(depth));
    let rest = rest
        .into_iter()
        .zip(halves)
        .map(|(cell, share)| Node { cell, share, ..Node::default() })
        .collect();
    Harvest { solutions, rest, nodes, work: nodes * ENUMERATION_WORK, ..Harvest::default() }
}
