//! A sum of terms, each a function of one variable, compared with a constant.

use std::collections::BTreeMap;

use solver_symbolic::graph::{Comparison, Graph, Node, NodeId, Rational};

use super::set::Set;

/// No sum of weights reaches this size, so nothing below overflows.
const UNBOUNDED: i64 = 1 << 61;

/// Writes `left - right` as whole multiples of nodes that are not sums, up to a positive factor.
/// The constant part is the multiple of [`NodeId::ONE`].
pub(super) fn flatten(graph: &Graph, left: NodeId, right: NodeId) -> Option<Vec<(NodeId, i64)>> {
    let parts = |x: Rational| (i128::from(x.numerator()), i128::from(x.denominator()));
    let times = |x, y| {
        let ((a, b), (c, d)) = (parts(x), parts(y));
        Rational::new(a * c, b * d)
    };
    let add = |sum: &mut BTreeMap<NodeId, Rational>, mut node, mut factor| {
        if let Some(value) = graph.as_rational(node) {
            (node, factor) = (NodeId::ONE, times(factor, value)?);
        }
        let ((a, b), (c, d)) = (parts(factor), sum.get(&node).copied().map_or((0, 1), parts));
        sum.insert(node, Rational::new(a * d + c * b, b * d)?);
        Some(())
    };
    let mut waiting = BTreeMap::new();
    add(&mut waiting, left, Rational::new(1, 1)?)?;
    add(&mut waiting, right, Rational::new(-1, 1)?)?;
    // A node comes after its operands, so each is opened once, when its whole factor is known.
    let mut leaves = Vec::new();
    while let Some((node, factor)) = waiting.pop_last() {
        let Node::Sum { terms, offset } = graph.node(node) else {
            leaves.push((node, factor));
            continue;
        };
        add(&mut waiting, *offset, factor)?;
        for term in terms {
            add(&mut waiting, term.node, times(factor, graph.as_rational(term.coefficient)?)?)?;
        }
    }
    let scale = leaves.iter().try_fold(Rational::new(1, 1)?, |scale, leaf| {
        times(scale, Rational::new(times(scale, leaf.1)?.denominator().into(), 1)?)
    })?;
    leaves
        .into_iter()
        .map(|(node, factor)| Some((node, times(scale, factor)?.numerator())))
        .collect()
}

#[derive(Clone, Debug)]
struct Term {
    variable: usize,
    /// What it adds to the sum, for each code.
    weights: Vec<i64>,
    /// Whether the least and greatest weights of a domain are always at its ends.
    monotone: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Linear {
    terms: Vec<Term>,
    /// The range of the sum, or `None` if it must only differ from zero.
    range: Option<(i64, i64)>,
}

impl Linear {
    /// Compares the sum of these weights, listed for each variable, with zero. `None` if it might
    /// overflow.
    pub fn new(comparison: Comparison, weights: BTreeMap<usize, Vec<i128>>) -> Option<Self> {
        let largest = |list: &Vec<i128>| list.iter().map(|w| w.saturating_abs()).max().unwrap_or(0);
        if weights.values().map(largest).fold(0, i128::saturating_add) >= i128::from(UNBOUNDED) {
            return None;
        }
        let terms = weights.into_iter().map(|(variable, weights)| Term {
            variable,
            monotone: weights.is_sorted() || weights.iter().rev().is_sorted(),
            weights: weights.into_iter().map(|weight| weight as i64).collect(),
        });
        let range = match comparison {
            Comparison::Equal => Some((0, 0)),
            Comparison::NotEqual => None,
            Comparison::Less => Some((-UNBOUNDED, -1)),
            Comparison::LessEqual => Some((-UNBOUNDED, 0)),
            Comparison::Greater => Some((1, UNBOUNDED)),
            Comparison::GreaterEqual => Some((0, UNBOUNDED)),
        };
        Some(Self { terms: terms.collect(), range })
    }

    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().map(|term| term.variable)
    }

    /// Appends the narrower domains that follow to `narrowed`. Returns `false` if the sum cannot
    /// be reached. A weight goes if the sum fails even with every other term at its extreme.
    pub fn narrow<const WORDS: usize>(
        &self,
        domains: &[Set<WORDS>],
        extremes: &mut Vec<(i64, i64)>,
        narrowed: &mut Vec<(usize, Set<WORDS>)>,
    ) -> bool {
        extremes.clear();
        extremes.extend(self.terms.iter().map(|term| term.extremes(domains[term.variable])));
        let (least, most) =
            extremes.iter().fold((0, 0), |sum, term| (sum.0 + term.0, sum.1 + term.1));
        for (term, &(low, high)) in self.terms.iter().zip(&*extremes) {
            let (others_least, others_most) = (least - low, most - high);
            let fits = |weight: i64| match self.range {
                Some((lo, hi)) => weight + others_most >= lo && weight + others_least <= hi,
                None => others_least != others_most || weight + others_least != 0,
            };
            if !fits(low) || !fits(high) || (self.range.is_none() && others_least == others_most) {
                let kept = domains[term.variable].filter(|code| fits(term.weights[code]));
                if kept == Set::EMPTY {
                    return false;
                }
                narrowed.push((term.variable, kept));
            }
        }
        true
    }
}

impl Term {
    #[inline]
    fn extremes<const WORDS: usize>(&self, domain: Set<WORDS>) -> (i64, i64) {
        let (first, last) = (self.weights[domain.first()], self.weights[domain.last()]);
        let (mut low, mut high) = (first.min(last), first.max(last));
        if !self.monotone {
            domain.for_each(|code| {
                (low, high) = (low.min(self.weights[code]), high.max(self.weights[code]));
            });
        }
        (low, high)
    }
}
