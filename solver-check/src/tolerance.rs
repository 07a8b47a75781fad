//! The model that a result with a tolerance is about.

use std::borrow::Cow;

use solver_core::problem::Problem;
use solver_symbolic::graph::{Comparison, Graph, Node, NodeId, Unary};

/// Each equation that the constraints ask to be true may be off by the finite `tolerance`. One
/// under `not`, or in the test of an `if`, stays exact: to loosen it would make another model.
pub fn loosened(problem: &Problem, tolerance: f64) -> Cow<'_, Problem> {
    if tolerance == 0.0 {
        return Cow::Borrowed(problem);
    }
    let mut problem = problem.clone();
    problem.constraints = loosen(&mut problem.graph, &problem.constraints, tolerance);
    Cow::Owned(problem)
}

fn loosen(graph: &mut Graph, conditions: &[NodeId], tolerance: f64) -> Vec<NodeId> {
    let mut images: Vec<_> = (0..graph.node_count()).map(NodeId::from_index).collect();
    let allowed = graph.float(tolerance);
    for id in graph.reachable(conditions) {
        let image = |operand: &NodeId| images[operand.index()];
        images[id.index()] = match graph.node(id).clone() {
            Node::Compare(Comparison::Equal, left, right) => {
                let difference = graph.subtract(left, right);
                let distance = graph.unary(Unary::Abs, difference);
                graph.compare(Comparison::LessEqual, distance, allowed)
            }
            Node::And(operands) => graph.and(operands.iter().map(image)),
            Node::Or(operands) => graph.or(operands.iter().map(image)),
            Node::Select(test, then, otherwise) => {
                graph.select(test, image(&then), image(&otherwise))
            }
            Node::Quantified(own) => {
                graph.with_body(&own, |graph, body| loosen(graph, &[body], tolerance)[0])
            }
            _ => id,
        };
    }
    conditions.iter().map(|id| images[id.index()]).collect()
}
