//! Forms of a formula in which variables occur less often, so that intervals overestimate it less.
//!
//! Each rewrite is an identity of polynomials, and drops no part that may be undefined.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Graph, Node, NodeId, Term, Unary};

/// Powers of one node are collected up to the first degree, and products multiplied out up to the second.
const HIGHEST_DEGREE: usize = 16;
const HIGHEST_PRODUCT: usize = 4;
/// Longer sums are not searched for common factors.
const LONGEST_SUM: usize = 2_000;

/// A polynomial in one node, from the constant coefficient up.
#[derive(Clone, Debug)]
struct Polynomial {
    base: NodeId,
    coefficients: Vec<NodeId>,
}

/// Rewrites formulas, and remembers the results so that what was shared stays shared.
pub struct Factoring<F> {
    /// Whether a square may be completed about this constant's negation. Where the base stays far
    /// from there it would gain nothing, and lose digits.
    accepts_shift: F,
    /// For a product on its own, what `collect` gave.
    lone: FxHashMap<NodeId, (Term, NodeId)>,
    /// The powers and products that are polynomials in one base.
    expanded: FxHashMap<NodeId, Polynomial>,
    done: FxHashMap<NodeId, NodeId>,
    /// By node.
    seen: Vec<bool>,
}

impl<F: FnMut(&Graph, NodeId, NodeId) -> bool> Factoring<F> {
    /// `accepts_shift` is asked about `base` and `shift` before `(base + shift)^2` is formed.
    pub fn new(accepts_shift: F) -> Self {
        let (lone, expanded, done, seen) = Default::default();
        Self { accepts_shift, lone, expanded, done, seen }
    }

    /// Rewrites one formula.
    pub fn apply(&mut self, graph: &mut Graph, root: NodeId) -> NodeId {
        for id in self.unseen(graph, root) {
            let rewritten = match *graph.node(id) {
                Node::Sum { ref terms, offset }
                    if terms.len() > 1 || self.expanded.contains_key(&terms[0].node) =>
                {
                    let terms = terms.to_vec();
                    self.rewrite_sum(graph, terms, offset)
                }
                ref node => {
                    let mut changed = false;
                    node.for_each_operand(|operand| changed |= self.done.contains_key(&operand));
                    if !changed && !matches!(node, Node::Power(..) | Node::Product(_)) {
                        continue;
                    }
                    let node = node.clone();
                    self.expanded.extend(expand(graph, &node).map(|polynomial| (id, polynomial)));
                    if changed { graph.rewrite(id, |operand| self.of(operand)) } else { id }
                }
            };
            if rewritten != id {
                self.done.insert(id, rewritten);
            }
        }
        self.of(root)
    }

    /// The nodes of a formula that are not constant, and that no earlier one had. Operands come first.
    fn unseen(&mut self, graph: &Graph, root: NodeId) -> Vec<NodeId> {
        self.seen.resize(graph.node_count(), false);
        let (mut found, mut waiting) = (Vec::new(), vec![root]);
        while let Some(id) = waiting.pop() {
            if !graph.is_constant(id) && !std::mem::replace(&mut self.seen[id.index()], true) {
                found.push(id);
                graph.node(id).for_each_operand(|operand| waiting.push(operand));
            }
        }
        found.sort_unstable();
        found
    }

    fn of(&self, id: NodeId) -> NodeId {
        self.done.get(&id).copied().unwrap_or(id)
    }

    fn rewrite_sum(&mut self, graph: &mut Graph, terms: Vec<Term>, offset: NodeId) -> NodeId {
        // For each base, the terms that are polynomials in it alone.
        let mut by_base: Vec<(NodeId, Term)> = terms
            .into_iter()
            .map(|term| {
                (
                    self.expanded.get(&term.node).map_or(term.node, |polynomial| polynomial.base),
                    term,
                )
            })
            .collect();
        by_base.sort_by_key(|&(base, _)| base);
        let mut result = Vec::new();
        let mut constants = vec![Term::new(NodeId::ONE, offset)];
        for group in by_base.chunk_by(|a, b| a.0 == b.0) {
            let base = group[0].0;
            let repeats = group.len() > 1
                || matches!(graph.node(group[0].1.node), Node::Product(_))
                    && base != group[0].1.node;
            if !repeats {
                result.push(Term::new(group[0].1.coefficient, self.of(group[0].1.node)));
                continue;
            }
            // One product, such as `x (1 + x)`, often recurs in many sums.
            let (term, constant) = match group {
                [(_, only)] => {
                    let known = self.lone.get(&only.node).copied();
                    let (term, constant) = known.unwrap_or_else(|| {
                        self.collect(graph, base, [Term::new(NodeId::ONE, only.node)])
                    });
                    self.lone.insert(only.node, (term, constant));
                    (
                        Term::new(graph.multiply(only.coefficient, term.coefficient), term.node),
                        Term::new(only.coefficient, constant),
                    )
                }
                _ => {
                    let (term, constant) =
                        self.collect(graph, base, group.iter().map(|member| member.1));
                    (term, Term::new(NodeId::ONE, constant))
                }
            };
            result.push(term);
            constants.push(constant);
        }
        if result.len() <= LONGEST_SUM {
            result = take_out_factors(graph, result, 0);
        }
        graph.weighted_sum(result.into_iter().chain(constants))
    }

    /// Adds up polynomials in one base. Returns them as one term, and a constant.
    fn collect(
        &mut self,
        graph: &mut Graph,
        base: NodeId,
        terms: impl IntoIterator<Item = Term>,
    ) -> (Term, NodeId) {
        let mut total = [NodeId::ZERO; HIGHEST_DEGREE + 1];
        for term in terms {
            let own = self
                .expanded
                .get(&term.node)
                .map_or(&[NodeId::ZERO, NodeId::ONE][..], |polynomial| &polynomial.coefficients);
            for (total, &coefficient) in
                total.iter_mut().zip(own).filter(|(_, own)| **own != NodeId::ZERO)
            {
                *total = graph.weighted_sum([
                    Term::new(NodeId::ONE, *total),
                    Term::new(term.coefficient, coefficient),
                ]);
            }
        }
        let base = self.of(base);
        // `a x^2 + b x` is `a (x + b/2a)^2 - b^2/4a`. It is accepted only if the shift is surely defined.
        let [_, b, a, higher @ ..] = total;
        if higher.iter().all(|&coefficient| coefficient == NodeId::ZERO)
            && a != NodeId::ZERO
            && b != NodeId::ZERO
        {
            let twice = graph.add(a, a);
            let shift = graph.divide(b, twice);
            if (self.accepts_shift)(graph, base, shift) {
                let shifted = graph.add(base, shift);
                return (
                    Term::new(a, graph.power(shifted, 2)),
                    graph.product([NodeId::MINUS_ONE, a, shift, shift]),
                );
            }
        }
        // The first power stays even with no coefficient, in case the base is not always defined.
        let used = total
            .iter()
            .enumerate()
            .skip(1)
            .filter(|&(degree, &coefficient)| degree == 1 || coefficient != NodeId::ZERO);
        let powers: Vec<Term> = used
            .map(|(degree, &coefficient)| Term::new(coefficient, graph.power(base, degree as i64)))
            .collect();
        (Term::new(NodeId::ONE, graph.weighted_sum(powers)), NodeId::ZERO)
    }
}

/// A small power, or a product in which one base occurs in every factor, as a polynomial.
fn expand(graph: &mut Graph, node: &Node) -> Option<Polynomial> {
    match *node {
        Node::Power(base, exponent) => monomial(base, exponent),
        Node::Product(ref factors) if factors.len() <= HIGHEST_PRODUCT => {
            let mut product = factor(graph, factors[0])?;
            for &next in &factors[1..] {
                let next = factor(graph, next).filter(|next| next.base == product.base)?;
                let length = product.coefficients.len() + next.coefficients.len() - 1;
                if length > HIGHEST_PRODUCT + 1 {
                    return None;
                }
                let mut coefficients = vec![NodeId::ZERO; length];
                for (i, &a) in product.coefficients.iter().enumerate() {
                    for (total, &b) in coefficients[i..].iter_mut().zip(&next.coefficients) {
                        *total =
                            graph.weighted_sum([Term::new(NodeId::ONE, *total), Term::new(a, b)]);
                    }
                }
                product.coefficients = coefficients;
            }
            // With the base itself as a factor there is no constant term, so nothing cancels near zero.
            (product.coefficients[0] == NodeId::ZERO).then_some(product)
        }
        _ => None,
    }
}

fn monomial(base: NodeId, exponent: i64) -> Option<Polynomial> {
    let degree =
        usize::try_from(exponent).ok().filter(|degree| (1..=HIGHEST_DEGREE).contains(degree))?;
    let mut coefficients = vec![NodeId::ZERO; degree + 1];
    coefficients[degree] = NodeId::ONE;
    Some(Polynomial { base, coefficients })
}

fn factor(graph: &Graph, id: NodeId) -> Option<Polynomial> {
    let power = |id: NodeId| match *graph.node(id) {
        Node::Power(base, exponent) => monomial(base, exponent),
        _ => monomial(id, 1),
    };
    let Node::Sum { terms, offset } = graph.node(id) else {
        return power(id);
    };
    let mut polynomial =
        Polynomial { base: power(terms[0].node)?.base, coefficients: vec![*offset] };
    for term in terms {
        let length =
            power(term.node).filter(|power| power.base == polynomial.base)?.coefficients.len();
        polynomial.coefficients.resize(length.max(polynomial.coefficients.len()), NodeId::ZERO);
        polynomial.coefficients[length - 1] = term.coefficient;
    }
    Some(polynomial)
}

/// Takes the commonest factor out of the terms that have it, again and again. Over intervals,
/// `x (y + z)` is never wider than `x y + x z`.
fn take_out_factors(graph: &mut Graph, terms: Vec<Term>, depth: usize) -> Vec<Term> {
    let factors_of = |graph: &Graph, node: NodeId| match graph.node(node) {
        // `x ln x` is kept whole, for the core to recognise.
        Node::Product(factors)
            if *graph.node(factors[factors.len() - 1]) == Node::Unary(Unary::Ln, factors[0])
                && factors.len() == 2 =>
        {
            vec![node]
        }
        Node::Product(factors) => factors.to_vec(),
        _ => vec![node],
    };
    if depth > 20 || !terms.iter().any(|term| matches!(graph.node(term.node), Node::Product(_))) {
        return terms;
    }
    let mut left: Vec<(Term, Vec<NodeId>)> =
        terms.into_iter().map(|term| (term, factors_of(graph, term.node))).collect();
    let mut counts = BTreeMap::<NodeId, usize>::new();
    left.iter()
        .flat_map(|(_, factors)| factors)
        .for_each(|&factor| *counts.entry(factor).or_default() += 1);
    let mut result = Vec::new();
    while let Some((&common, _)) = counts
        .iter()
        .filter(|&(&factor, &count)| count > 1 && factor != NodeId::ONE)
        .rev()
        .max_by_key(|&(_, &count)| count)
    {
        let mut inner = Vec::new();
        for (term, mut factors) in left.extract_if(.., |(_, factors)| factors.contains(&common)) {
            factors.iter().for_each(|factor| *counts.entry(*factor).or_default() -= 1);
            factors.remove(factors.iter().position(|&factor| factor == common).unwrap_or(0));
            inner.push(Term::new(term.coefficient, graph.product(factors)));
        }
        let inner = take_out_factors(graph, inner, depth + 1);
        // With a first coefficient of 1, sums that differ by a constant factor become one node.
        let lead = inner
            .iter()
            .filter(|term| !graph.is_constant(term.node))
            .min_by_key(|term| term.node)
            .map(|term| term.coefficient);
        let lead = lead
            .filter(|&lead| lead != NodeId::ZERO && graph.as_rational(lead).is_some())
            .unwrap_or(NodeId::ONE);
        let scaled: Vec<Term> = inner
            .into_iter()
            .map(|term| Term::new(graph.divide(term.coefficient, lead), term.node))
            .collect();
        let sum = graph.weighted_sum(scaled);
        result.push(Term::new(lead, graph.multiply(common, sum)));
    }
    result.extend(left.into_iter().map(|(term, _)| term));
    result
}
