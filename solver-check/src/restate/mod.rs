//! Restates a model so that it has just the same solutions, but more of them are regular roots.
//!
//! A claim about solutions that is proved of the restated model is then true of the written one.

mod compared;
mod dependent;
mod guards;
mod multiple;
mod opposite;
mod premises;
mod signs;

use std::collections::BTreeSet;

use solver_core::problem::Problem;
use solver_symbolic::graph::{Graph, Node, NodeId};

/// A decided guard may free an equation that decides the next. Longer chains are left undecided.
const MOST_PASSES: usize = 16;

/// Changes a list of conditions, but not the points at which all of them are defined and true.
type Step = fn(&mut Graph, &mut [NodeId]);

const STEPS: [Step; 4] = [opposite::join, multiple::simplify, dependent::drop, guards::decide];

/// `None` if there is nothing to restate.
pub fn restated(problem: &Problem) -> Option<Problem> {
    let mut problem = problem.clone();
    let written = conjuncts(&problem.graph, &problem.constraints);
    let mut conditions = written.clone();
    for _ in 0..MOST_PASSES {
        let before = conditions.clone();
        for step in STEPS {
            step(&mut problem.graph, &mut conditions);
            conditions = conjuncts(&problem.graph, &conditions);
        }
        if conditions == before {
            break;
        }
    }
    (conditions != written).then_some(Problem { constraints: conditions, ..problem })
}

/// The conditions in their order and each once, with every `and` at the top opened.
fn conjuncts(graph: &Graph, conditions: &[NodeId]) -> Vec<NodeId> {
    let (mut found, mut seen) = (Vec::new(), BTreeSet::new());
    let mut waiting: Vec<_> = conditions.iter().rev().copied().collect();
    while let Some(id) = waiting.pop() {
        match graph.node(id) {
            _ if !seen.insert(id) => {}
            Node::And(operands) => waiting.extend(operands.iter().rev()),
            _ => found.push(id),
        }
    }
    found
}
