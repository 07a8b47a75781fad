//! Equations with multiple roots, restated with simple ones.

use solver_symbolic::graph::{Binary, Comparison, Graph, Node, NodeId, Term, Unary};

use super::compared::Compared;
use crate::algebra::{Budget, square_free};

/// Formulas are followed no deeper than this, which bounds the stack.
const DEEPEST: usize = 12;

pub fn simplify(graph: &mut Graph, conditions: &mut [NodeId]) {
    let mut budget = Budget::default();
    for (position, Compared { comparison, sides: [left, right] }) in
        Compared::among(graph, conditions)
    {
        let function = match comparison {
            Comparison::Equal if left == NodeId::ZERO => right,
            Comparison::Equal | Comparison::LessEqual => graph.subtract(left, right),
            Comparison::GreaterEqual => graph.subtract(right, left),
            _ => continue,
        };
        let mut walk = Walk { graph, budget: &mut budget };
        // What is never negative is at most zero just where it is zero.
        if comparison != Comparison::Equal && !walk.is_never_negative(function, 0) {
            continue;
        }
        let parts = walk.vanishing_parts(function, 0);
        if parts != [function] {
            let equate = |part| graph.compare(Comparison::Equal, part, NodeId::ZERO);
            let equations: Vec<_> = parts.into_iter().map(equate).collect();
            conditions[position] = graph.and(equations);
        }
    }
}

struct Walk<'a> {
    graph: &'a mut Graph,
    budget: &'a mut Budget,
}

impl Walk<'_> {
    /// The node, unless the walk has gone too far to look into it.
    fn enter(&mut self, id: NodeId, depth: usize) -> Option<Node> {
        let mut operands = 0;
        self.graph.node(id).for_each_operand(|_| operands += 1);
        (depth <= DEEPEST).then(|| self.budget.spend(operands))??;
        Some(self.graph.node(id).clone())
    }

    fn is_never_negative(&mut self, id: NodeId, depth: usize) -> bool {
        match self.enter(id, depth) {
            Some(Node::Power(_, exponent)) => exponent % 2 == 0,
            Some(Node::Unary(Unary::Abs | Unary::Sqrt, _) | Node::Binary(Binary::Hypot, ..)) => {
                true
            }
            Some(Node::Sum { terms, offset: NodeId::ZERO }) => terms.iter().all(|term| {
                let weight = self.graph.as_rational(term.coefficient);
                weight.is_some_and(|weight| weight.numerator() > 0)
                    && self.is_never_negative(term.node, depth + 1)
            }),
            _ => false,
        }
    }

    /// Functions that are all defined and zero just where `id` is.
    fn vanishing_parts(&mut self, id: NodeId, depth: usize) -> Vec<NodeId> {
        let operands = match self.enter(id, depth) {
            // Each of these is defined and zero where its operands are zero, and nowhere else.
            Some(Node::Power(base, 1..) | Node::Unary(Unary::Abs | Unary::Sqrt, base)) => {
                vec![base]
            }
            Some(Node::Binary(Binary::Hypot, a, b)) => vec![a, b],
            // Terms that are never negative cannot cancel, and no weight is zero.
            Some(Node::Sum { terms, .. }) if self.is_never_negative(id, depth) => {
                terms.iter().map(|term| term.node).collect()
            }
            _ => return vec![self.with_simple_roots(id, depth)],
        };
        operands.into_iter().flat_map(|operand| self.vanishing_parts(operand, depth + 1)).collect()
    }

    /// A function with the zeros and the whole domain of `id`. So a square root stays: it must be
    /// defined where another factor is zero.
    fn with_simple_roots(&mut self, id: NodeId, depth: usize) -> NodeId {
        let factors = match self.enter(id, depth) {
            Some(Node::Power(base, 1..) | Node::Unary(Unary::Abs, base)) => vec![base],
            Some(Node::Product(factors)) => factors.to_vec(),
            Some(Node::Sum { terms, offset: NodeId::ZERO })
                if let [Term { coefficient, node }] = terms[..] =>
            {
                vec![coefficient, node]
            }
            Some(_) => return square_free(self.graph, id, self.budget).unwrap_or(id),
            None => return id,
        };
        // A product is zero where any factor is, so each factor is needed only once.
        let mut factors: Vec<_> =
            factors.into_iter().map(|factor| self.with_simple_roots(factor, depth + 1)).collect();
        factors.sort_unstable();
        factors.dedup();
        // Different factors may still share a root.
        let product = self.graph.product(factors);
        square_free(self.graph, product, self.budget).unwrap_or(product)
    }
}
