//! Polynomials in one subterm, and their square-free parts.
//!
//! A root of multiplicity `m` of `p` is one of multiplicity `m - 1` of `p'`. So `p / gcd(p, p')` has
//! the roots of `p`, and each is simple (the first step of Yun, 1976).

use rustc_hash::FxHashMap;
use solver_symbolic::graph::{Graph, Node, NodeId, Term};

use super::{Expander, Fraction, Monomial, Polynomial, fraction};
use crate::number::constant::Constants;

/// The terms that an expansion may handle: enough for any product of the highest degree.
const BUDGET: usize = 20_000;
/// Euclid's algorithm in fractions takes too long beyond this degree.
const HIGHEST_DEGREE: usize = 64;
/// It is given up at a denominator of more machine words than this.
const MOST_WORDS: usize = 64;
/// Horner's form of that degree is nested twice as deep. Going no further keeps the stack small.
const DEEPEST: usize = 2 * HIGHEST_DEGREE + 8;
/// With irrational coefficients, only a single repeated root is found, and only up to this degree.
const HIGHEST_POWER: i32 = 4;
/// The prime 2^61 - 1, modulo which most polynomials are quickly seen to have no repeated root.
const PRIME: u64 = (1 << 61) - 1;

/// The subterm in which a formula is a polynomial.
#[derive(Clone, Copy)]
struct Base {
    node: NodeId,
    is_nonlinear: bool,
}

/// It stops at the first operands that differ, so most formulas are hardly looked into.
fn base_of(graph: &Graph, id: NodeId, depth: usize, known: &mut FxHashMap<NodeId, Base>) -> Base {
    let itself = Base { node: id, is_nonlinear: false };
    let node = graph.node(id);
    let is_raised = matches!(node, Node::Product(_) | Node::Power(_, 0..));
    if depth > DEEPEST || !(is_raised || matches!(node, Node::Sum { .. })) {
        return itself;
    }
    if let Some(&base) = known.get(&id) {
        return base;
    }
    let (mut shared, mut differ) = (None::<Base>, false);
    node.for_each_operand(|operand| {
        if !differ && !graph.is_constant(operand) {
            let own = base_of(graph, operand, depth + 1, known);
            let shared = shared.get_or_insert(own);
            shared.is_nonlinear |= is_raised || own.is_nonlinear;
            differ = shared.node != own.node;
        }
    });
    let base = shared.filter(|_| !differ).unwrap_or(itself);
    known.insert(id, base);
    base
}

/// The subterm in which a formula is a polynomial. It may be the formula itself.
pub(crate) fn base(graph: &Graph, id: NodeId) -> NodeId {
    base_of(graph, id, 0, &mut FxHashMap::default()).node
}

/// If `function` is a polynomial in one subterm with a repeated root, one with the same zeros and
/// the same domain, whose roots in that subterm are simple.
pub(crate) fn square_free(graph: &mut Graph, function: NodeId) -> Option<NodeId> {
    let base = base_of(graph, function, 0, &mut FxHashMap::default());
    let base = base.is_nonlinear.then_some(base.node)?;
    let mut expander = Expander::new(BUDGET);
    expander.substitute(base, Polynomial::atom(base));
    let expansion = expander.expand(graph, function);
    if expansion.atoms() != [base] {
        return root_of_power(graph, &expansion, base)
            .filter(|_| has_defined_constants(graph, function));
    }
    let degree = expansion.terms().map(|(monomial, _)| monomial.degree()).max()?;
    let dense: Vec<Fraction> =
        (0..=degree).map(|power| expansion.coefficient(&Monomial::of(base, power))).collect();
    // A root at zero shows without Euclid's algorithm.
    let zeros = dense.iter().take_while(|value| value.is_zero()).count();
    let rest = Some(&dense[zeros..]).filter(|rest| rest.len() <= HIGHEST_DEGREE + 1)?;
    let common = may_have_repeated_root(rest).then(|| gcd(rest.to_vec(), derivative(rest)));
    let common = common.flatten().unwrap_or_else(|| vec![Fraction::ONE]);
    if zeros < 2 && common.len() < 2 {
        return None;
    }
    let mut simple = Polynomial::default();
    for (coefficient, power) in
        divide(rest.to_vec(), &common).0.into_iter().zip(i32::from(zeros > 0)..)
    {
        simple.add_term(coefficient, Monomial::of(base, power));
    }
    let is_usable = simple.terms().all(|term| fraction::is_modest(term.1))
        && has_defined_constants(graph, function);
    // The quotient has a root, so the base is still in it, and with it the domain.
    is_usable.then(|| simple.to_node(graph))
}

/// The linear function whose power a polynomial with irrational coefficients is, if it is one, as
/// `x^2 - 2*sqrt(2)*x + 2` is. With `a x^n + b x^(n-1)` for its first terms, that is `n a x + b`.
fn root_of_power(graph: &mut Graph, expansion: &Polynomial, base: NodeId) -> Option<NodeId> {
    let degree = expansion.terms().map(|(monomial, _)| monomial.exponent(base)).max()?;
    let is_polynomial =
        expansion.atoms().into_iter().all(|atom| atom == base || graph.is_constant(atom));
    if !is_polynomial || !(2..=HIGHEST_POWER).contains(&degree) {
        return None;
    }
    let [a, b] = [degree, degree - 1].map(|power| {
        let mut coefficient = Polynomial::default();
        for (monomial, value) in expansion.terms().filter(|term| term.0.exponent(base) == power) {
            coefficient.add_term(value.clone(), monomial.over(&Monomial::of(base, power)));
        }
        coefficient.to_node(graph)
    });
    let lead = Constants::new().enclose(graph, a);
    let count = graph.integer(degree.into());
    let slope = graph.multiply(count, a);
    let linear = graph.weighted_sum([Term::new(slope, base), Term::new(NodeId::ONE, b)]);
    // If `(n a)^n p = a (n a x + b)^n` and `a` is not zero, both have the same zeros.
    let (scale, power) = (graph.power(slope, degree.into()), graph.power(linear, degree.into()));
    let function = expansion.to_node(graph);
    let sides = [graph.multiply(scale, function), graph.multiply(a, power)];
    let mut expander = Expander::new(BUDGET);
    expander.substitute(base, Polynomial::atom(base));
    let is_power = expander.difference(graph, sides).is_zero();
    (is_power && lead.certain && !lead.value.contains(0.0)).then_some(linear)
}

/// A constant that cancels in the expansion may be undefined, and the formula with it.
fn has_defined_constants(graph: &Graph, function: NodeId) -> bool {
    let (mut constants, nodes) = (Constants::new(), graph.reachable(&[function]));
    nodes.into_iter().all(|id| !graph.is_constant(id) || constants.enclose(graph, id).certain)
}

/// Coefficients run from the constant one up, and the last is not zero.
fn derivative(dense: &[Fraction]) -> Vec<Fraction> {
    dense.iter().enumerate().skip(1).map(|(power, value)| value * Fraction::from(power)).collect()
}

/// The quotient and the remainder.
fn divide(mut rest: Vec<Fraction>, divisor: &[Fraction]) -> (Vec<Fraction>, Vec<Fraction>) {
    let mut quotient = vec![Fraction::ZERO; (rest.len() + 1).saturating_sub(divisor.len())];
    for shift in (0..quotient.len()).rev() {
        quotient[shift] = &rest[shift + divisor.len() - 1] / &divisor[divisor.len() - 1];
        for (value, term) in rest[shift..].iter_mut().zip(divisor) {
            *value -= &quotient[shift] * term;
        }
    }
    while rest.pop_if(|last| last.is_zero()).is_some() {}
    (quotient, rest)
}

/// Each divisor is made monic, which keeps the fractions from growing fast. `None` if they grow too long.
fn gcd(mut a: Vec<Fraction>, mut b: Vec<Fraction>) -> Option<Vec<Fraction>> {
    while let Some(lead) = b.last().cloned() {
        b.iter_mut().for_each(|value| *value /= &lead);
        b.iter().all(|value| value.denominator().as_words().len() <= MOST_WORDS).then_some(())?;
        let rest = divide(a, &b).1;
        (a, b) = (b, rest);
    }
    Some(a)
}

/// Euclid's algorithm modulo a prime. A wrong answer only costs a rewriting, or some time.
fn may_have_repeated_root(dense: &[Fraction]) -> bool {
    let times = |a: u64, b: u64| (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64;
    // With each denominator moved to the other terms, no inverse is needed.
    let mut a = vec![1; dense.len()];
    for (place, value) in dense.iter().enumerate() {
        let above = value.numerator() % PRIME as i64;
        let below = value.denominator() % PRIME;
        for (other, total) in a.iter_mut().enumerate() {
            let factor = if other == place { above.rem_euclid(PRIME as i64) as u64 } else { below };
            *total = times(*total, factor);
        }
    }
    let mut b: Vec<u64> = (1..a.len()).map(|power| times(a[power], power as u64)).collect();
    loop {
        while b.pop_if(|last| *last == 0).is_some() {}
        let Some(&lead) = b.last() else { return a.len() > 1 };
        while a.len() >= b.len() {
            let top = a.pop().unwrap_or(0);
            a.iter_mut().for_each(|value| *value = times(*value, lead));
            for (value, &term) in a.iter_mut().rev().zip(b.iter().rev().skip(1)) {
                *value = (*value + PRIME - times(top, term)) % PRIME;
            }
        }
        std::mem::swap(&mut a, &mut b);
    }
}
