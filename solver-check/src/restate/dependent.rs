//! Equations that follow exactly from the others, or contradict them.

use solver_symbolic::graph::{Graph, NodeId};

use super::compared::Compared;
use super::premises::Premises;

/// The equations that settle one stay as they are, and it keeps its domain.
pub fn drop(graph: &mut Graph, conditions: &mut [NodeId]) {
    let premises = Premises::new(graph, &Compared::among(graph, conditions));
    for (position, equation, order) in premises.settled {
        conditions[position] = equation.settled(graph, order);
    }
}
