//! Equations whose nonlinear terms cancel against those of others, as when two circles are subtracted.
//!
//! Far out, such equations are nearly the same, so no box there can be refuted. Their difference
//! is a plane, which can.

use solver_symbolic::graph::{Comparison, Graph, Node, NodeId};

use super::{BUDGET, Replacements, Required, settled};
use crate::algebra::{Expander, Monomial, Polynomial, fraction};
use crate::problem::Variable;

/// Each equation is compared with all those before it, so no more than this many are looked at.
const MOST_EQUATIONS: usize = 50;

/// Replaces each such equation by the linear one. It goes to `implied`, as it may still narrow.
pub(super) fn subtract(
    graph: &mut Graph,
    variables: &[Variable],
    required: &[Required],
    implied: &mut Vec<NodeId>,
) -> Replacements {
    let (mut expander, mut replacements) = (Expander::new(BUDGET), Replacements::default());
    // Combinations of the equations that stay, each with a nonlinear term that no later one has.
    let mut pivots = Vec::<(Monomial, Polynomial)>::new();
    let equations = required.iter().filter(|one| one.comparison == Comparison::Equal);
    for equation in equations.take(MOST_EQUATIONS) {
        let mut rest = expander.difference(graph, equation.sides);
        if nonlinear_term(graph, variables, &rest).is_none() {
            continue;
        }
        let written = rest.clone();
        for (monomial, pivot) in &pivots {
            rest.add_multiple(&(-rest.coefficient(monomial) / pivot.coefficient(monomial)), pivot);
        }
        if !rest.terms().all(|term| fraction::is_modest(term.1)) {
            break;
        }
        match nonlinear_term(graph, variables, &rest) {
            Some(monomial) => pivots.push((monomial, rest)),
            // Where the equations that stay hold, `rest` has the value of the one as written.
            None if rest != written && rest.as_constant().is_none() => {
                let linear = rest.to_node(graph);
                let both = [
                    graph.compare(Comparison::Equal, linear, NodeId::ZERO),
                    settled(graph, equation.sides, NodeId::TRUE),
                ];
                replacements.insert(equation.node, graph.and(both));
                implied.push(equation.node);
            }
            None => {}
        }
    }
    replacements
}

/// A term that is not linear in the real variables, once the whole ones are fixed.
fn nonlinear_term(graph: &Graph, variables: &[Variable], sum: &Polynomial) -> Option<Monomial> {
    let is_fixed = |atom: NodeId| match *graph.node(atom) {
        Node::Variable(index) => variables[index as usize].whole,
        Node::Parameter(_) => true,
        _ => graph.is_constant(atom),
    };
    let is_linear = |monomial: &Monomial| {
        let mut moving = monomial.factors().iter().filter(|factor| !is_fixed(factor.0));
        match (moving.next(), moving.next()) {
            (None, _) => true,
            (Some(&(atom, 1)), None) => matches!(graph.node(atom), Node::Variable(_)),
            _ => false,
        }
    };
    sum.terms().map(|term| term.0).find(|monomial| !is_linear(monomial)).cloned()
}
