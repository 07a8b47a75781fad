//! Finding a few constraints that cannot hold together, by the deletion filter of Chinneck and
//! Dravnieks (1991): a constraint is dropped if the rest are still refuted.

use std::ops::Range;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use solver_symbolic::graph::{Node, NodeId};

use super::quantified::refuting_values;
use super::{Search, Status, WorstCase};
use crate::compile::loosen;
use crate::domain::Store;
use crate::number::constant::Constants;
use crate::problem::{Options, Problem, SetupError, Stop, Variable};

/// Each attempt to drop constraints may search this many nodes,
const LEAST_BUDGET: u64 = 2000;
/// or this many times as many as the first refutation took, since fewer constraints prune less.
const BUDGET_FACTOR: u64 = 4;
/// How long constraints are dropped for, if the options set no time limit.
const SHRINKING_TIME: Duration = Duration::from_secs(30);

/// Constraints that are kept or dropped together, by their positions.
pub type Group = Range<usize>;

/// Groups of constraints that are proved to have no solution.
#[derive(Clone, Debug, PartialEq)]
pub struct Core {
    /// The parts of them that are needed, in rising order.
    pub groups: Vec<Group>,
    /// Whether each was dropped in turn, and the rest were then not refuted.
    pub minimal: bool,
    /// Values of their universal quantifiers that are enough to refute them, if any were found.
    pub values: Vec<WorstCase>,
}

/// What an attempt to refute constraints may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Means {
    Propagation,
    /// A search too, where propagation fails.
    Search,
}

struct Refuter<'a> {
    problem: &'a Problem,
    options: &'a Options,
    stop: Stop,
    /// The nodes allowed to each search.
    budget: u64,
    /// The nodes that the last search took.
    nodes: u64,
}

/// Refutes `groups`, by propagation or else by search, and drops all that it can.
///
/// # Errors
/// If the search cannot start.
pub fn find(
    problem: &Problem,
    groups: &[Group],
    options: &Options,
) -> Result<Option<Core>, SetupError> {
    let stop = Stop::new(&options.cancel, Instant::now(), options.timeout);
    let mut refuter = Refuter { problem, options, stop, budget: u64::MAX, nodes: 0 };
    let Some(mut groups) = refuter.refute(groups, Means::Search)? else { return Ok(None) };
    if options.timeout.is_none() {
        refuter.stop = Stop::new(&options.cancel, Instant::now(), Some(SHRINKING_TIME));
    }
    refuter.budget = LEAST_BUDGET.max(refuter.nodes.saturating_mul(BUDGET_FACTOR));
    let means = if refuter.nodes > 0 { Means::Search } else { Means::Propagation };
    refuter.shrink(&mut groups, means)?;
    // The turns of a Rust loop share one origin and so one group, of which a part may be enough.
    if groups.iter().any(|group| group.len() > 1) {
        groups = groups.into_iter().flatten().map(|position| position..position + 1).collect();
        refuter.shrink(&mut groups, means)?;
    }
    let minimal = !refuter.stop.is_due();
    Ok(Some(Core { values: refuter.values(&groups)?, groups, minimal }))
}

impl Refuter<'_> {
    /// The values of bound names that refute `groups`.
    fn values(&self, groups: &[Group]) -> Result<Vec<WorstCase>, SetupError> {
        let positions: Vec<usize> = groups.iter().cloned().flatten().collect();
        let Problem { graph, constraints, .. } = self.problem;
        if !positions.iter().any(|&position| graph.has_quantifier(constraints[position])) {
            return Ok(Vec::new());
        }
        let mut part = extract(self.problem, &positions);
        if self.options.tolerance > 0.0 {
            loosen(&mut part, self.options.tolerance)?;
        }
        let options = self.options.for_inner_search(&self.stop);
        let mut values = refuting_values(&part, &options, &self.stop);
        values.iter_mut().for_each(|own| own.constraint = positions[own.constraint]);
        Ok(values)
    }

    /// Drops every group that the refutation can do without. `means` are those that it first took.
    fn shrink(&mut self, groups: &mut Vec<Group>, means: Means) -> Result<(), SetupError> {
        // Large runs go first, so that a few culprits among many take few attempts.
        let mut run = groups.len();
        while run > 1 {
            run = run.min(groups.len()).div_ceil(2);
            if run > 1 || means == Means::Propagation {
                self.drop_runs(groups, run, means)?;
            }
        }
        // A budget makes refutation depend on the rest, so every drop reopens the earlier attempts.
        while self.drop_runs(groups, 1, Means::Search)? {}
        Ok(())
    }

    /// Tries to do without each run of `length` groups. Returns whether any went.
    fn drop_runs(
        &mut self,
        groups: &mut Vec<Group>,
        length: usize,
        means: Means,
    ) -> Result<bool, SetupError> {
        let (count, mut start) = (groups.len(), 0);
        while start < groups.len() && !self.stop.is_due() {
            let rest = [&groups[..start], &groups[groups.len().min(start + length)..]].concat();
            match self.refute(&rest, means)? {
                Some(fewer) => {
                    start = fewer.partition_point(|group| group.start < groups[start].start);
                    *groups = fewer;
                }
                None => start += length,
            }
        }
        Ok(groups.len() < count)
    }

    /// The groups that a refutation rests on, if one is found.
    fn refute(&mut self, groups: &[Group], means: Means) -> Result<Option<Vec<Group>>, SetupError> {
        let positions: Vec<usize> = groups.iter().cloned().flatten().collect();
        if positions.is_empty() {
            return Ok(None);
        }
        let part = extract(self.problem, &positions);
        // The store knows only exact equations.
        if self.options.tolerance == 0.0 {
            let mut store = Store::default();
            store.catch_up(&part, &mut Constants::new());
            store.propagate();
            if let Some(conflict) = store.conflict() {
                let group_of =
                    |index| groups.partition_point(|group| group.end <= positions[index]);
                let mut involved: Vec<_> =
                    conflict.into_iter().map(|i| groups[group_of(i)].clone()).collect();
                involved.dedup();
                return Ok(Some(involved));
            }
        }
        let refuted = means == Means::Search
            && self.search(&part).map_err(|fault| SetupError {
                constraint: fault.constraint.and_then(|index| positions.get(index).copied()),
                ..fault
            })?;
        Ok(refuted.then(|| groups.to_vec()))
    }

    /// Whether a search within the budget shows that `part` has no solution.
    fn search(&mut self, part: &Problem) -> Result<bool, SetupError> {
        let mut options = self.options.clone().first();
        // A part numbers its variables anew.
        options.witnesses.clear();
        options.sample = None;
        options.timeout = self.stop.time_left();
        let mut search = Search::start(part, &options, None)?;
        while search.advance().is_none() {
            if search.progress().nodes > self.budget {
                return Ok(false);
            }
        }
        let answer = search.finish();
        self.nodes = answer.nodes().max(1);
        Ok(answer.status() == Status::Complete && answer.solutions().is_empty())
    }
}

/// The problem of these constraints alone, on the variables that they hold, at unlimited depth.
fn extract(problem: &Problem, positions: &[usize]) -> Problem {
    let roots: Vec<NodeId> =
        positions.iter().map(|&position| problem.constraints[position]).collect();
    let mut part = Problem { tables: problem.tables.clone(), ..Problem::default() };
    let mut copies = FxHashMap::default();
    for id in problem.graph.reachable(&roots) {
        let copy = match *problem.graph.node(id) {
            Node::Variable(index) => {
                part.variables.push(Variable {
                    depth: None,
                    precision: None,
                    ..problem.variables[index as usize]
                });
                part.graph.variable(part.variables.len() as u32 - 1)
            }
            Node::Parameter(index) => {
                part.parameters.push(problem.parameters[index as usize]);
                part.graph.parameter(part.parameters.len() as u32 - 1)
            }
            ref node => part.graph.rebuild(node, |operand| copies[&operand]),
        };
        copies.insert(id, copy);
    }
    part.constraints = roots.iter().map(|root| copies[root]).collect();
    part
}
