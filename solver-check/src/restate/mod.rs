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

use solver_core::problem::Problem;
use solver_symbolic::graph::{Graph, NodeId};

/// A decided guard may free an equation that decides the next. Longer chains are left undecided.
const MOST_PASSES: usize = 16;

/// Changes a list of conditions, but not the points at which all of them are defined and true.
type Step = fn(&mut Graph, &mut [NodeId]);

const STEPS: [Step; 4] = [opposite::join, multiple::simplify, dependent::drop, guards::decide];

/// `None` if there is nothing to restate.
pub fn restated(problem: &Problem) -> Option<Problem> {
    let mut problem = problem.clone();
    let written = problem.graph.conjuncts(&problem.constraints);
    let mut conditions = written.clone();
    for _ in 0..MOST_PASSES {
        let before = conditions.clone();
        for step in STEPS {
            step(&mut problem.graph, &mut conditions);
            conditions = problem.graph.conjuncts(&conditions);
        }
        if conditions == before {
            break;
        }
    }
    (conditions != written).then_some(Problem { constraints: conditions, ..problem })
}
