//! A comparison of two numbers, and what takes its place once its outcome is known.

use std::cmp::Ordering;

use solver_symbolic::graph::{Comparison, Graph, Node, NodeId, Term};

#[derive(Clone, Copy)]
pub struct Compared {
    pub comparison: Comparison,
    pub sides: [NodeId; 2],
}

impl Compared {
    /// `None` for any other condition, and for a comparison that is constant or already settled.
    pub fn of(graph: &Graph, id: NodeId) -> Option<Self> {
        let Node::Compare(comparison, left, right) = *graph.node(id) else { return None };
        let is_settled = graph.is_constant(right)
            && match graph.node(left) {
                Node::Sum { terms, .. } => {
                    terms.iter().all(|term| term.coefficient == NodeId::ZERO)
                }
                _ => graph.is_constant(left),
            };
        (!is_settled).then_some(Self { comparison, sides: [left, right] })
    }

    /// The comparisons among `conditions`, each with its position.
    pub fn among(graph: &Graph, conditions: &[NodeId]) -> Vec<(usize, Self)> {
        let compared = |(position, &id)| Some((position, Self::of(graph, id)?));
        conditions.iter().enumerate().filter_map(compared).collect()
    }

    pub fn is_equation(self) -> bool {
        self.comparison == Comparison::Equal
    }

    /// The same comparison of two numbers in this order. It is still undefined wherever a side is,
    /// since zero times that side is.
    pub fn settled(self, graph: &mut Graph, order: Ordering) -> NodeId {
        let zero = graph.weighted_sum(self.sides.map(|side| Term::new(NodeId::ZERO, side)));
        let right = graph.integer(-(order as i64));
        graph.compare(self.comparison, zero, right)
    }
}
