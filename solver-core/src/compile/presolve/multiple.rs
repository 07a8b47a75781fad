//! Equations with the same solutions as those written, but with simple roots in place of multiple ones.

use std::collections::{BTreeMap, BTreeSet};

use solver_symbolic::graph::{Binary, Comparison, Graph, Node, NodeId, Term, Unary};

use super::{Replacements, Required};
use crate::algebra::univariate;

/// Formulas are followed no deeper than this, which keeps the stack and the work small.
const DEEPEST: usize = 4;

pub(super) fn simplify(graph: &mut Graph, required: &[Required]) -> Replacements {
    let mut replacements = Replacements::default();
    for &Required { node, comparison, sides } in required {
        let function = match (comparison, sides) {
            (Comparison::Equal, [function, NodeId::ZERO] | [NodeId::ZERO, function]) => function,
            (Comparison::Equal, [left, right]) => graph.subtract(left, right),
            // What is never negative is at most zero only if it is zero.
            (Comparison::LessEqual, [function, NodeId::ZERO])
            | (Comparison::GreaterEqual, [NodeId::ZERO, function])
                if is_never_negative(graph, function, 0) =>
            {
                function
            }
            _ => continue,
        };
        let mut functions = Vec::new();
        vanishing_parts(graph, function, 0, &mut functions);
        if functions != [function] {
            let equate = |part| graph.compare(Comparison::Equal, part, NodeId::ZERO);
            let equations: Vec<NodeId> = functions.into_iter().map(equate).collect();
            replacements.insert(node, graph.and(equations));
        }
    }
    replacements
}

fn is_never_negative(graph: &Graph, id: NodeId, depth: usize) -> bool {
    let adds = |term: &Term| {
        graph.as_rational(term.coefficient).is_some_and(|weight| weight.numerator() > 0)
            && is_never_negative(graph, term.node, depth + 1)
    };
    match *graph.node(id) {
        Node::Power(_, exponent) => exponent % 2 == 0,
        Node::Unary(Unary::Abs | Unary::Sqrt, _) | Node::Binary(Binary::Hypot, ..) => true,
        Node::Sum { ref terms, offset: NodeId::ZERO } => depth < DEEPEST && terms.iter().all(adds),
        _ => false,
    }
}

/// Adds functions that are all defined and zero exactly where `id` is.
fn vanishing_parts(graph: &mut Graph, id: NodeId, depth: usize, parts: &mut Vec<NodeId>) {
    let operands = match *graph.node(id) {
        _ if depth > DEEPEST => Vec::new(),
        Node::Power(base, 2..) | Node::Unary(Unary::Sqrt | Unary::Abs, base) => vec![base],
        Node::Binary(Binary::Hypot, a, b) => vec![a, b],
        // A sum of terms that are never negative is zero only if each is.
        Node::Sum { ref terms, .. } if is_never_negative(graph, id, 0) => {
            terms.iter().map(|term| term.node).collect()
        }
        _ => Vec::new(),
    };
    if operands.is_empty() {
        parts.push(with_simple_roots(graph, id, 0));
    }
    operands.into_iter().for_each(|operand| vanishing_parts(graph, operand, depth + 1, parts));
}

/// A function with the zeros and the domain of `id`.
fn with_simple_roots(graph: &mut Graph, id: NodeId, depth: usize) -> NodeId {
    let factors = match *graph.node(id) {
        _ if depth > DEEPEST => return id,
        Node::Power(base, 2..) | Node::Unary(Unary::Abs, base) => vec![base],
        Node::Product(ref factors) => factors.to_vec(),
        Node::Sum { ref terms, offset: NodeId::ZERO } if terms.len() == 1 => {
            vec![terms[0].coefficient, terms[0].node]
        }
        _ => return univariate::square_free(graph, id).unwrap_or(id),
    };
    // A product is zero where a factor is. Those in one subterm may share a root.
    let mut by_base = BTreeMap::<NodeId, BTreeSet<NodeId>>::new();
    for &factor in &factors {
        let simple = with_simple_roots(graph, factor, depth + 1);
        by_base.entry(univariate::base(graph, simple)).or_default().insert(simple);
    }
    let mut simple = Vec::new();
    for group in by_base.into_values() {
        let product = (group.len() > 1).then(|| graph.product(group.iter().copied()));
        match product.and_then(|product| univariate::square_free(graph, product)) {
            Some(square_free) => simple.push(square_free),
            None => simple.extend(group),
        }
    }
    graph.product(simple)
}
