//! Writes a sum of negative powers of one subterm as a polynomial in one of them.
//!
//! At its pole, `r^-12 - r^-6` is ∞ - ∞ to intervals. As `(r^-6 - 1/2)^2 - 1/4` it has its true
//! range. Both forms are defined wherever `r` is and is not zero.

use std::collections::BTreeMap;

use solver_symbolic::graph::{Graph, Node, NodeId, Term};

use crate::number::constant::Constants;

/// The same functions, with each such sum rewritten.
pub(crate) fn bound_at_poles(graph: &mut Graph, functions: &[NodeId]) -> Vec<NodeId> {
    let uses = graph.count_uses(functions);
    let mut done: Vec<NodeId> = (0..uses.len()).map(NodeId::from_index).collect();
    for id in (0..uses.len()).filter(|&index| uses[index] > 0).map(NodeId::from_index) {
        let mut is_changed = false;
        graph.node(id).for_each_operand(|operand| is_changed |= done[operand.index()] != operand);
        let same = if is_changed { graph.rewrite(id, |operand| done[operand.index()]) } else { id };
        done[id.index()] = regrouped(graph, same).unwrap_or(same);
    }
    functions.iter().map(|function| done[function.index()]).collect()
}

fn regrouped(graph: &mut Graph, sum: NodeId) -> Option<NodeId> {
    let Node::Sum { terms, offset } = graph.node(sum).clone() else { return None };
    let mut by_base: BTreeMap<NodeId, Vec<(i64, Term)>> = BTreeMap::new();
    let mut kept = vec![Term::new(NodeId::ONE, offset)];
    for &term in &terms {
        match *graph.node(term.node) {
            Node::Power(base, exponent) if exponent.abs() > 1 || exponent == -1 => {
                by_base.entry(base).or_default().push((exponent, term))
            }
            _ => kept.push(term),
        }
    }
    let mut is_changed = false;
    for (base, mut powers) in by_base {
        powers.sort_by_key(|power| power.0.abs());
        let whole = as_square(graph, &powers).or_else(|| as_polynomial(graph, base, &powers));
        is_changed |= whole.is_some();
        kept.extend(whole.unwrap_or_else(|| powers.iter().map(|power| power.1).collect()));
    }
    is_changed.then(|| graph.weighted_sum(kept))
}

/// `a u^2 + b u` is `a (u + s)^2 - a s^2`, with `s = b / 2a`. This serves positive powers too, as
/// those of `sigma / r` are.
fn as_square(graph: &mut Graph, powers: &[(i64, Term)]) -> Option<Vec<Term>> {
    /// With a larger shift the two terms would cancel badly, where `u` is small.
    const LARGEST_SHIFT: f64 = 1e3;
    let &[(low, linear), (high, square)] = powers else { return None };
    (high == 2 * low).then_some(())?;
    let twice = graph.add(square.coefficient, square.coefficient);
    let shift = graph.divide(linear.coefficient, twice);
    let enclosed = Constants::new().enclose(graph, shift);
    (enclosed.certain && enclosed.value.magnitude() < LARGEST_SHIFT).then(|| {
        let shifted = graph.add(linear.node, shift);
        let constant = graph.product([NodeId::MINUS_ONE, square.coefficient, shift, shift]);
        vec![
            Term::new(square.coefficient, graph.power(shifted, 2)),
            Term::new(NodeId::ONE, constant),
        ]
    })
}

/// Negative powers that are all powers of the first.
fn as_polynomial(graph: &mut Graph, base: NodeId, powers: &[(i64, Term)]) -> Option<Vec<Term>> {
    let divides_all = |unit: &i64| powers.iter().all(|power| power.0 < 0 && power.0 % unit == 0);
    let unit = [powers[0].0, -1].into_iter().find(divides_all).filter(|_| powers.len() > 1)?;
    let inner = graph.power(base, unit);
    let raised = |&(exponent, term): &(i64, Term)| {
        Term::new(term.coefficient, graph.power(inner, exponent / unit))
    };
    Some(powers.iter().map(raised).collect())
}
