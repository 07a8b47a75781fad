//! Restates the constraints in exact algebra, so that more can be proved of the same solutions.
//!
//! | File | It mends |
//! |---|---|
//! | [`opposite`] | `f <= c` beside `f >= c`, which is an equation |
//! | [`multiple`] | An equation whose roots are all multiple, or some of them |
//! | [`dependent`] | An equation that follows from others |
//! | [`linear`] | An equation that is linear once others are subtracted, in a model without bounds |
//! | [`guards`] | A comparison under logic that the other constraints decide |
//! | [`implied`] | An inequality that the equations decide, when a proof has asked |
//! | [`strict`] | A strict inequality that is tight along a line or a surface |
//!
//! Each step leaves the set of solutions as it was, and each constraint in its place in the list.

mod dependent;
mod guards;
mod implied;
mod linear;
mod multiple;
mod opposite;
mod screen;
mod signs;
mod strict;

use rustc_hash::{FxHashMap, FxHashSet};
use solver_symbolic::graph::{Comparison, Graph, Node, NodeId, Term};

use super::Compiled;
use crate::problem::Problem;
use screen::Suspicion;

/// Larger models are left as they are, since exact arithmetic would take longer than solving them.
const MOST_NODES: usize = 50_000;
/// The terms that one step may handle, which take some tens of milliseconds.
const BUDGET: usize = 200_000;
/// A decided guard may bring an equation out of its logic, which may decide another guard.
const MOST_PASSES: usize = 8;

/// A comparison that stands outside all logic.
#[derive(Clone, Copy, Debug)]
struct Required {
    node: NodeId,
    comparison: Comparison,
    sides: [NodeId; 2],
}

/// For some required comparisons, the conditions that take their places.
type Replacements = FxHashMap<NodeId, NodeId>;

/// Restates the constraints of `compiled.problem`, which must then be compiled again. Returns
/// comparisons that they imply, which only narrowing needs, or `None` if nothing is new.
pub(super) fn presolve(compiled: &mut Compiled) -> Option<Vec<NodeId>> {
    if compiled.nodes.len() > MOST_NODES || compiled.real_count == 0 {
        return None;
    }
    let mut suspicion = Suspicion::of(compiled);
    let has_guards = compiled.has_logic || compiled.system.has_kinks;
    let problem = &mut compiled.problem;
    let (written, mut implied) = (problem.constraints.clone(), Vec::new());
    for _ in 0..MOST_PASSES {
        let before = problem.constraints.clone();
        if suspicion.opposite_inequalities {
            restate(problem, opposite::join);
        }
        restate(problem, multiple::simplify);
        if suspicion.dependent_equations || problem.constraints != before {
            restate(problem, |graph, required| dependent::drop(graph, required, &mut implied));
        }
        if has_guards {
            guards::decide(problem);
        }
        if problem.constraints == before {
            break;
        }
        suspicion = Suspicion::ALL;
    }
    if problem.variables.iter().any(|variable| !variable.outer.is_bounded()) {
        let variables = problem.variables.clone();
        restate(problem, |graph, required| {
            linear::subtract(graph, &variables, required, &mut implied)
        });
    }
    restate(problem, |graph, required| strict::refute(graph, required, &mut implied));
    // A decided guard may leave a constant exponent that intervals cannot tell from a whole number.
    if problem.constraints != written && super::parts::check_exponents(problem).is_err() {
        problem.constraints = written;
        return None;
    }
    (problem.constraints != written || !implied.is_empty()).then_some(implied)
}

/// Decides the inequalities that the equations make constant. Returns whether there were any.
pub(crate) fn settle_inequalities(problem: &mut Problem) -> bool {
    let before = problem.constraints.clone();
    restate(problem, implied::settle);
    problem.constraints != before
}

/// The `and`s at the top of the constraints and the conditions that they join, in the order written.
fn top_level(problem: &Problem) -> Vec<NodeId> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let mut waiting: Vec<NodeId> = problem.constraints.iter().rev().copied().collect();
    while let Some(id) = waiting.pop() {
        if seen.insert(id) {
            found.push(id);
            if let Node::And(all) = problem.graph.node(id) {
                waiting.extend(all.iter().rev());
            }
        }
    }
    found
}

fn required(graph: &Graph, top_level: &[NodeId]) -> Vec<Required> {
    let compared = |&node: &NodeId| match *graph.node(node) {
        Node::Compare(comparison, left, right) => {
            Some(Required { node, comparison, sides: [left, right] })
        }
        _ => None,
    };
    top_level.iter().filter_map(compared).collect()
}

/// Runs a step on the required comparisons, and puts its replacements in their places.
fn restate(problem: &mut Problem, step: impl FnOnce(&mut Graph, &[Required]) -> Replacements) {
    let top_level = top_level(problem);
    let required = required(&problem.graph, &top_level);
    let replacements = step(&mut problem.graph, &required);
    replace(problem, top_level, replacements);
}

/// Replaces conditions only where they are required. Under logic they stay as they are.
fn replace(problem: &mut Problem, mut top_level: Vec<NodeId>, mut replacements: Replacements) {
    if replacements.is_empty() {
        return;
    }
    top_level.sort_unstable();
    for id in top_level {
        if matches!(problem.graph.node(id), Node::And(_)) {
            let of = |operand| replacements.get(&operand).copied().unwrap_or(operand);
            let joined = problem.graph.rewrite(id, of);
            replacements.insert(id, joined);
        }
    }
    for constraint in &mut problem.constraints {
        *constraint = replacements.get(constraint).copied().unwrap_or(*constraint);
    }
}

/// A condition that is `truth` wherever both sides are defined, and undefined elsewhere.
fn settled(graph: &mut Graph, sides: [NodeId; 2], truth: NodeId) -> NodeId {
    // The builder keeps a term with a coefficient of zero only if it may be undefined.
    let zero = graph.weighted_sum(sides.map(|side| Term::new(NodeId::ZERO, side)));
    let comparison = if truth == NodeId::TRUE { Comparison::Less } else { Comparison::Greater };
    graph.compare(comparison, zero, NodeId::ONE)
}
