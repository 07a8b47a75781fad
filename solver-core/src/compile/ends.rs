//! Finds the real variables that some optimum has at an end of their range, and makes them whole.
//!
//! Let a variable be in only one formula, the objective or a one-sided inequality, and let that be
//! linear in it once the others are fixed. Moving it to one of its ends then makes nothing worse
//! (Hansen, Jaumard, Ruiz and Xiong, 1993). This keeps the optimum, but not every point that reaches it.

use solver_symbolic::graph::{Comparison, Graph, Node, NodeId};

use crate::problem::{Problem, Variable};

/// Each candidate costs a pass over the graph. This bounds those passes together.
const MOST_VISITS: usize = 20_000_000;

/// How a node depends on one variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Dependence {
    None,
    Linear,
    /// An inequality between two sides that are linear in it.
    Inequality,
    Other,
}

/// Only a range between two neighbouring whole numbers has its ends for its whole values.
fn is_candidate(variable: &Variable) -> bool {
    let range = variable.outer;
    !variable.whole
        && variable.inner == range
        && range.lo.fract() == 0.0
        && range.hi.fract() == 0.0
        && range.hi - range.lo == 1.0
        && (variable.depth, variable.precision) == (None, None)
}

pub(crate) fn fix_to_ends(problem: &mut Problem) {
    let Some(objective) = problem.objective.filter(|_| problem.extensions.propagators.is_empty())
    else {
        return;
    };
    let candidates: Vec<usize> =
        (0..problem.variables.len()).filter(|&at| is_candidate(&problem.variables[at])).collect();
    // The better end could depend on the parameters.
    if candidates.is_empty()
        || !problem.parameters.is_empty()
        || candidates.len() * problem.graph.node_count() > MOST_VISITS
    {
        return;
    }
    let roots: Vec<NodeId> = problem.constraints.iter().copied().chain([objective.node]).collect();
    let (nodes, mut found) =
        (problem.graph.reachable(&roots), vec![Dependence::None; problem.graph.node_count()]);
    // Splitting it would only put off the splits of a real variable that multiplies it.
    let mut has_real = vec![false; found.len()];
    for &id in &nodes {
        let node = problem.graph.node(id);
        let own = |index: u32| problem.variables[index as usize];
        has_real[id.index()] =
            matches!(*node, Node::Variable(at) if !own(at).whole && !is_candidate(&own(at)));
        node.for_each_operand(|operand| has_real[id.index()] |= has_real[operand.index()]);
    }
    for index in candidates {
        nodes.iter().for_each(|&id| {
            found[id.index()] = dependence(&problem.graph, id, index, &found, has_real[id.index()])
        });
        let mut dependent =
            roots.iter().map(|root| found[root.index()]).filter(|&own| own != Dependence::None);
        if matches!(
            (dependent.next(), dependent.next()),
            (Some(Dependence::Linear | Dependence::Inequality), None)
        ) {
            problem.variables[index].whole = true;
        }
    }
}

/// `found` has the answers for the node's operands.
fn dependence(
    graph: &Graph,
    id: NodeId,
    variable: usize,
    found: &[Dependence],
    has_real: bool,
) -> Dependence {
    let (mut worst, mut count) = (Dependence::None, 0);
    graph.node(id).for_each_operand(|operand| {
        worst = worst.max(found[operand.index()]);
        count += usize::from(found[operand.index()] != Dependence::None);
    });
    match (graph.node(id), worst) {
        (&Node::Variable(index), _) if index as usize == variable => Dependence::Linear,
        (_, Dependence::None) => Dependence::None,
        (Node::Sum { .. }, Dependence::Linear) => Dependence::Linear,
        (Node::Product(_), Dependence::Linear) if count == 1 && !has_real => Dependence::Linear,
        (
            Node::Compare(Comparison::LessEqual | Comparison::GreaterEqual, ..),
            Dependence::Linear,
        ) => Dependence::Inequality,
        _ => Dependence::Other,
    }
}
