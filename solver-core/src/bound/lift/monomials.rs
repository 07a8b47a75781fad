//! Rewrites formulas so that like terms meet, and convex ones show.
//!
//! Each rewrite keeps a formula's value at every solution, where it is defined and the variables
//! are within their ranges. It may widen where the formula is defined, which only relaxes it.

use rustc_hash::FxHashMap;
use solver_symbolic::graph::{Binary, Graph, Node, NodeId, Term, Unary};

use crate::number::constant::Constants;
use crate::number::interval::Interval;

/// A product of this many positive variables is weak as a chain, even if all its powers are whole.
const LONG_PRODUCT: usize = 6;
/// A shifted square is multiplied out only if the shift is below this, as its terms then cancel.
const LARGEST_SHIFT: f64 = 1e3;

pub(super) struct Rewriting<'a> {
    pub(super) graph: &'a mut Graph,
    /// By variable.
    pub(super) ranges: &'a [Interval],
    pub(super) whole: &'a [bool],
    pub(super) constants: Constants,
}

impl Rewriting<'_> {
    pub(super) fn apply(&mut self, roots: &[NodeId]) -> Vec<NodeId> {
        let uses = self.graph.count_uses(roots);
        let mut done: Vec<NodeId> = (0..uses.len()).map(NodeId::from_index).collect();
        for id in (0..uses.len()).filter(|&index| uses[index] > 0).map(NodeId::from_index) {
            if !self.graph.is_constant(id) {
                // A shared sum keeps its own range, which may be far narrower than its terms give.
                let mut has_shared_sum = false;
                self.graph.node(id).for_each_operand(|operand| {
                    has_shared_sum |= uses[operand.index()] > 1
                        && matches!(self.graph.node(operand), Node::Sum { terms, .. } if terms.len() > 1);
                });
                let same = self.graph.rewrite(id, |operand| done[operand.index()]);
                done[id.index()] = match self.graph.node(same).clone() {
                    Node::Product(factors) if !has_shared_sum => self.distributed(&factors),
                    _ => None,
                }
                .unwrap_or_else(|| self.monomial(same));
            }
        }
        let roots: Vec<NodeId> = roots.iter().map(|root| done[root.index()]).collect();
        let roots = self.flattened(&roots);
        let roots = self.with_shared_squares(&roots);
        self.flattened(&roots)
    }

    fn flattened(&mut self, roots: &[NodeId]) -> Vec<NodeId> {
        let flat = self.graph.simplify(roots);
        roots.iter().map(|&root| flat.of(root)).collect()
    }

    fn range(&self, id: NodeId) -> Option<Interval> {
        let Node::Variable(index) = *self.graph.node(id) else { return None };
        Some(self.ranges[index as usize])
    }

    fn is_binary(&self, id: NodeId) -> bool {
        matches!(*self.graph.node(id), Node::Variable(index) if self.whole[index as usize])
            && self.range(id).is_some_and(|range| range.is_subset(Interval::new(0.0, 1.0)))
    }

    /// `x (a + b)` as `x a + x b`, for a variable `x`.
    fn distributed(&mut self, factors: &[NodeId]) -> Option<NodeId> {
        let &[first, second] = factors else { return None };
        let (x, sum) = if self.range(first).is_some() { (first, second) } else { (second, first) };
        let (Some(_), Node::Sum { terms, offset }) = (self.range(x), self.graph.node(sum).clone())
        else {
            return None;
        };
        let times_x = |term: &Term| {
            let product = match self.graph.node(term.node).clone() {
                Node::Product(inner) => self.graph.product(inner.iter().copied().chain([x])),
                _ => self.graph.multiply(x, term.node),
            };
            Term::new(term.coefficient, self.monomial(product))
        };
        let terms: Vec<Term> = terms.iter().map(times_x).collect();
        Some(self.graph.weighted_sum(terms.into_iter().chain([Term::new(offset, x)])))
    }

    fn monomial(&mut self, id: NodeId) -> NodeId {
        match self.graph.node(id).clone() {
            Node::Power(base, 1..) if self.is_binary(base) => base,
            Node::Product(factors) => self.by_logarithms(&factors).unwrap_or(id),
            Node::Binary(Binary::Pow, base, exponent) if self.is_positive_constant(base) => {
                let logarithm = self.graph.unary(Unary::Ln, base);
                let product = self.graph.multiply(logarithm, exponent);
                self.graph.unary(Unary::Exp, product)
            }
            _ => id,
        }
    }

    fn is_positive_constant(&mut self, id: NodeId) -> bool {
        self.graph.is_constant(id) && self.constants.enclose(self.graph, id).value.lo > 0.0
    }

    /// A product of powers of positive variables is `exp(sum of exponent * ln(variable))`. That
    /// relaxes exactly if no exponent is positive, and passes a bound on to the sum if none is negative.
    fn by_logarithms(&mut self, factors: &[NodeId]) -> Option<NodeId> {
        let (mut terms, mut is_whole) = (Vec::new(), true);
        for &factor in factors {
            let (base, exponent) = match *self.graph.node(factor) {
                Node::Power(base, exponent) => (base, self.graph.integer(exponent)),
                Node::Binary(Binary::Pow, base, exponent) if self.graph.is_constant(exponent) => {
                    is_whole = false;
                    (base, exponent)
                }
                _ => (factor, NodeId::ONE),
            };
            self.range(base).filter(|range| range.lo > 0.0)?;
            terms.push(Term::new(exponent, self.graph.unary(Unary::Ln, base)));
        }
        (terms.len() >= if is_whole { LONG_PRODUCT } else { 3 }).then(|| {
            let sum = self.graph.weighted_sum(terms);
            self.graph.unary(Unary::Exp, sum)
        })
    }

    /// The variable, and the coefficient and offset of it, in a node `(a x + c)^2` or `x^2`.
    fn as_square(&mut self, id: NodeId) -> Option<[NodeId; 3]> {
        let Node::Power(base, 2) = *self.graph.node(id) else { return None };
        let parts = match self.graph.node(base) {
            Node::Sum { terms, offset } if terms.len() == 1 => {
                [terms[0].node, terms[0].coefficient, *offset]
            }
            _ => [base, NodeId::ONE, NodeId::ZERO],
        };
        let [a, c] = [parts[1], parts[2]].map(|id| self.constants.enclose(self.graph, id).value);
        let is_near = c.magnitude() < LARGEST_SHIFT * a.mignitude();
        (self.range(parts[0]).is_some() && is_near).then_some(parts)
    }

    /// Where the rows square one variable about several centres, they get one square to share.
    fn with_shared_squares(&mut self, roots: &[NodeId]) -> Vec<NodeId> {
        let terms_of = |graph: &Graph, root: NodeId| match graph.node(root) {
            Node::Sum { terms, offset } => {
                [&terms[..], &[Term::new(NodeId::ONE, *offset)]].concat()
            }
            _ => vec![Term::new(NodeId::ONE, root)],
        };
        let rows: Vec<Vec<Term>> = roots.iter().map(|&root| terms_of(self.graph, root)).collect();
        // For each variable its one square, or `None` if it has several.
        let mut squares: FxHashMap<NodeId, Option<NodeId>> = FxHashMap::default();
        for term in rows.iter().flatten() {
            if let Some([x, ..]) = self.as_square(term.node) {
                let only = squares.entry(x).or_insert(Some(term.node));
                *only = only.filter(|&only| only == term.node);
            }
        }
        let mut rewritten = Vec::new();
        for row in rows {
            let mut terms = Vec::new();
            for term in row {
                let Some([x, a, c]) =
                    self.as_square(term.node).filter(|parts| squares[&parts[0]].is_none())
                else {
                    terms.push(term);
                    continue;
                };
                let (two, square) = (self.graph.integer(2), self.graph.power(x, 2));
                let parts = [
                    ([a, a, NodeId::ONE], self.monomial(square)),
                    ([two, a, c], x),
                    ([c, c, NodeId::ONE], NodeId::ONE),
                ];
                for (factors, node) in parts {
                    let coefficient =
                        self.graph.product(factors.into_iter().chain([term.coefficient]));
                    terms.push(Term::new(coefficient, node));
                }
            }
            rewritten.push(self.graph.weighted_sum(terms));
        }
        rewritten
    }
}
