//! Strict inequalities whose two sides meet along a whole line or surface, as `x^2 + y^2 < 2*x*y`
//! does. No box that touches that set can be refuted by evaluation, however small it is.

use std::cmp::Ordering;

use solver_symbolic::graph::{Comparison, Graph, NodeId};

use super::{BUDGET, Replacements, Required};
use crate::algebra::{Expander, Fraction, Monomial, quadratic};

/// Refutes those that are minus a sum of squares. Of those that have a square for a factor, the
/// other factor has the same strict sign, and that goes to `implied`.
pub(super) fn refute(
    graph: &mut Graph,
    required: &[Required],
    implied: &mut Vec<NodeId>,
) -> Replacements {
    let (mut expander, mut replacements) = (Expander::new(BUDGET), Replacements::default());
    for &Required { node, comparison, sides } in required {
        let wanted = match comparison {
            Comparison::Less => Ordering::Less,
            Comparison::Greater => Ordering::Greater,
            _ => continue,
        };
        let difference = expander.difference(graph, sides);
        let common = Monomial::common(difference.terms().map(|(monomial, _)| monomial));
        // At a solution the difference is not zero, so this square is positive there.
        let square = common.map(|exponent| exponent - exponent.rem_euclid(2));
        let rest = difference.times_term(&Fraction::ONE, &square.map(|exponent| -exponent));
        if quadratic::never_is(wanted, &rest) {
            replacements.insert(node, NodeId::FALSE);
        } else if square.factors().iter().any(|factor| factor.1 > 0) {
            let rest = rest.to_node(graph);
            implied.push(graph.compare(comparison, rest, NodeId::ZERO));
        }
    }
    replacements
}
