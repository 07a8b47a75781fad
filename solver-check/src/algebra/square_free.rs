//! Divides the repeated roots out of a polynomial in one subterm.
//!
//! A root of p of multiplicity m is one of p' of multiplicity m - 1. So p / gcd(p, p') has just the
//! roots of p, and each is simple.

use std::collections::{BTreeMap, BTreeSet};

use rug::{Integer, Rational};
use solver_symbolic::graph::{Graph, Node, NodeId, Term};

use super::polynomial::words;
use super::{Budget, Polynomial};

/// The fractions of Euclid's algorithm grow too long for the budget well before this degree.
const HIGHEST_DEGREE: usize = 256;

/// The coefficients from the constant one up. The last is not zero.
type Dense = Vec<Rational>;

/// If `function` is a polynomial with a repeated root in some subterm, one with simple roots that
/// has the same zeros. It has the same domain too, since both have that of the subterm.
pub fn square_free(graph: &mut Graph, function: NodeId, budget: &mut Budget) -> Option<NodeId> {
    let subterms = subterms(graph, function, budget)?;
    // The deepest subterm shows the most, but what lies above it may have an irrational coefficient.
    let (subterm, polynomial) = subterms
        .into_iter()
        .rev()
        .find_map(|subterm| Some((subterm, coefficients(graph, function, subterm, budget)?)))?;
    let derivative = polynomial.iter().zip(0u32..).skip(1).map(|(value, k)| value.clone() * k);
    let (mut common, mut rest) = (polynomial.clone(), derivative.collect::<Dense>());
    while let Some(leading) = rest.last() {
        // A monic divisor keeps the fractions short.
        let divisor: Dense = rest.iter().map(|value| (value / leading).into()).collect();
        rest = divide(common, &divisor, budget)?.1;
        common = divisor;
    }
    if common.len() < 2 {
        return None;
    }
    let simple = divide(polynomial, &common, budget)?.0;
    let term = |(value, power): (&Rational, i64)| {
        Term::new(number(graph, value), graph.power(subterm, power))
    };
    let terms: Vec<_> = simple.iter().zip(0..).map(term).collect();
    Some(graph.weighted_sum(terms))
}

/// The nodes through which all the variables of `function` reach it, from the top down, as far as
/// sums, products and powers lead.
fn subterms(graph: &Graph, function: NodeId, budget: &mut Budget) -> Option<Vec<NodeId>> {
    let (mut open, mut found) = (BTreeSet::from([function]), Vec::new());
    while let Some(id) = open.pop_last() {
        budget.spend(1)?;
        found.extend(open.is_empty().then_some(id));
        let node = graph.node(id);
        if !matches!(node, Node::Sum { .. } | Node::Product(_) | Node::Power(_, 0..)) {
            break;
        }
        node.for_each_operand(|next| open.extend((!graph.is_constant(next)).then_some(next)));
    }
    Some(found)
}

/// `function` as a polynomial in `subterm`, if nothing else in it can vary or be undefined.
fn coefficients(
    graph: &Graph,
    function: NodeId,
    subterm: NodeId,
    budget: &mut Budget,
) -> Option<Dense> {
    budget.spend(1)?;
    let mut known = BTreeMap::new();
    for id in graph.reachable(&[function]) {
        budget.spend(1)?;
        let value = match id == subterm {
            true => Some(Polynomial::atom(0)),
            false => Polynomial::of_arithmetic(graph.node(id), |id| known.get(&id), budget),
        };
        known.extend(value.map(|value| (id, value)));
    }
    let mut dense = Dense::new();
    for (monomial, value) in known.get(&function)?.terms() {
        let power = usize::try_from(monomial.values().sum::<i32>()).ok();
        let power = power.filter(|&power| power <= HIGHEST_DEGREE)?;
        dense.resize(dense.len().max(power + 1), Rational::new());
        dense[power] = value.clone();
    }
    (dense.len() > 1).then_some(dense)
}

/// The quotient and the remainder by a monic divisor.
fn divide(mut rest: Dense, divisor: &[Rational], budget: &mut Budget) -> Option<(Dense, Dense)> {
    let mut quotient = Dense::new();
    while let Some(shift) = rest.len().checked_sub(divisor.len()) {
        let factor = rest.pop()?;
        for (entry, value) in rest[shift..].iter_mut().zip(divisor) {
            budget.spend(words(&factor) + words(value) + words(entry))?;
            *entry -= Rational::from(&factor * value);
        }
        quotient.push(factor);
    }
    quotient.reverse();
    while rest.pop_if(|value| value.is_zero()).is_some() {}
    Some((quotient, rest))
}

/// A node with exactly this value.
fn number(graph: &mut Graph, value: &Rational) -> NodeId {
    let mut whole = |value: &Integer| graph.decimal(&value.as_abs().to_string());
    let (above, below) = (whole(value.numer()), whole(value.denom()));
    let size = graph.divide(above, below);
    if value.is_negative() { graph.negate(size) } else { size }
}
