//! Completes the squares of a quadratic form that multiplies unbounded variables.
//!
//! Far out, `x^2 - x y + y^4` is ∞ - ∞ to intervals. As `(x - y/2)^2 - y^2/4 + y^4` it grows, so a
//! cutoff on the objective bounds both variables. The rewriting is exact, and every part is total.

use solver_symbolic::graph::{Graph, Node, NodeId, Term};

use crate::algebra::quadratic::{Square, complete_squares_while};
use crate::algebra::{Expander, Polynomial, fraction};
use crate::number::interval::Interval;

/// The terms that one form may be multiplied out to.
const BUDGET: usize = 10_000;

/// A formula with the value and the domain of `function`. `declared` holds the range of each input.
pub(super) fn complete(
    graph: &mut Graph,
    function: NodeId,
    declared: &[Interval],
) -> Option<NodeId> {
    let Node::Sum { terms, offset } = graph.node(function).clone() else { return None };
    let range = |id: NodeId| match *graph.node(id) {
        Node::Variable(index) => Some(declared[index as usize]),
        _ => None,
    };
    let pair = |term: &Term| match graph.node(term.node) {
        Node::Product(factors) if factors.len() == 2 => range(factors[0]).zip(range(factors[1])),
        _ => None,
    };
    terms.iter().filter_map(pair).any(|(a, b)| !a.is_bounded() && !b.is_bounded()).then_some(())?;
    let is_quadratic = |term: &Term| {
        let base = if let Node::Power(base, 2) = *graph.node(term.node) { base } else { term.node };
        graph.is_total(term.coefficient) && (pair(term).is_some() || range(base).is_some())
    };
    let (quadratic, mut others): (Vec<Term>, Vec<Term>) =
        terms.iter().partition(|term| is_quadratic(term));
    let form = graph.weighted_sum(quadratic);
    let expanded = Expander::new(BUDGET).expand(graph, form);
    // A larger fraction takes long to work with, and its constant would have no useful enclosure.
    let (squares, mut left) = complete_squares_while(&expanded, fraction::is_modest)?;
    for Square { weight, atom, rest } in squares {
        let mut base = Polynomial::atom(atom);
        base.add_multiple(&fraction::Fraction::ONE, &rest);
        // The powers of one variable narrow best together, with any higher ones.
        if rest.as_constant().is_some() {
            left.add_multiple(&weight, &base.times(&base));
        } else {
            let (weight, base) = (fraction::to_node(&weight, graph), base.to_node(graph));
            others.push(Term::new(weight, graph.power(base, 2)));
        }
    }
    let left = left.to_node(graph);
    let whole = graph.weighted_sum(
        others.into_iter().chain([left, offset].map(|node| Term::new(NodeId::ONE, node))),
    );
    Some(graph.simplify(&[whole]).of(whole))
}
