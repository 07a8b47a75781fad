//! Sums of monomials with exact coefficients, and elimination among them.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use solver_symbolic::graph::{Graph, NodeId, Term};

use super::{Fraction, Monomial, fraction};

/// No coefficient is zero, so two are equal exactly if they are the same polynomial. An exponent
/// may be negative, and the polynomial then means something only where that atom is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Polynomial(BTreeMap<Monomial, Fraction>);

impl Polynomial {
    pub(crate) fn term(coefficient: Fraction, monomial: Monomial) -> Self {
        let mut term = Self::default();
        term.add_term(coefficient, monomial);
        term
    }

    pub(crate) fn constant(value: Fraction) -> Self {
        Self::term(value, Monomial::default())
    }

    pub(crate) fn atom(atom: NodeId) -> Self {
        Self::term(Fraction::ONE, Monomial::of(atom, 1))
    }

    pub(crate) fn terms(&self) -> impl DoubleEndedIterator<Item = (&Monomial, &Fraction)> + Clone {
        self.0.iter()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn coefficient(&self, monomial: &Monomial) -> Fraction {
        self.0.get(monomial).cloned().unwrap_or_default()
    }

    pub(crate) fn as_constant(&self) -> Option<Fraction> {
        self.0.keys().all(Monomial::is_one).then(|| self.coefficient(&Monomial::default()))
    }

    /// Its atoms, in order.
    pub(crate) fn atoms(&self) -> Vec<NodeId> {
        let factors = self.0.keys().flat_map(Monomial::factors);
        let mut atoms: Vec<NodeId> = factors.map(|factor| factor.0).collect();
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    }

    pub(crate) fn add_term(&mut self, coefficient: Fraction, monomial: Monomial) {
        match self.0.entry(monomial) {
            _ if coefficient.is_zero() => {}
            Entry::Vacant(place) => drop(place.insert(coefficient)),
            Entry::Occupied(mut place) => {
                *place.get_mut() += coefficient;
                if place.get().is_zero() {
                    place.remove();
                }
            }
        }
    }

    pub(crate) fn add_multiple(&mut self, multiple: &Fraction, other: &Self) {
        for (monomial, coefficient) in other.terms() {
            self.add_term(multiple * coefficient, monomial.clone());
        }
    }

    pub(crate) fn times_term(&self, multiple: &Fraction, factor: &Monomial) -> Self {
        self.times(&Self::term(multiple.clone(), factor.clone()))
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for (a, first) in self.terms() {
            other.terms().for_each(|(b, second)| product.add_term(first * second, a.times(b)));
        }
        product
    }

    /// A factor, and what is left without it. The constant multiples of a polynomial all leave the same.
    pub(crate) fn monic(&self) -> (Fraction, Self) {
        let lead = self.0.last_key_value().map_or(Fraction::ONE, |(_, lead)| lead.clone());
        let rest = self.times_term(&(Fraction::ONE / &lead), &Monomial::default());
        (lead, rest)
    }

    /// A node with its value, wherever its atoms are defined and none that it divides by is zero.
    pub(crate) fn to_node(&self, graph: &mut Graph) -> NodeId {
        let mut terms = Vec::new();
        for (monomial, coefficient) in self.terms() {
            let raise = |&(atom, exponent): &(NodeId, i32)| graph.power(atom, exponent.into());
            let factors: Vec<NodeId> = monomial.factors().iter().map(raise).collect();
            terms.push(Term::new(fraction::to_node(coefficient, graph), graph.product(factors)));
        }
        graph.weighted_sum(terms)
    }
}

/// Polynomials in echelon form: each is filed under its last monomial, whose coefficient is 1.
#[derive(Clone, Debug, Default)]
pub(crate) struct Basis(BTreeMap<Monomial, Polynomial>);

impl Basis {
    /// Subtracts multiples of the members until none of their last monomials is left, or `budget`
    /// terms have been handled. What is returned differs from `rest` only by such multiples.
    pub(crate) fn reduce(&self, mut rest: Polynomial, budget: &mut usize) -> Polynomial {
        loop {
            let next = rest
                .terms()
                .rev()
                .find_map(|(monomial, multiple)| Some((self.0.get(monomial)?, -multiple.clone())));
            match next {
                Some((member, multiple)) if *budget > 0 && fraction::is_modest(&multiple) => {
                    *budget = budget.saturating_sub(member.len());
                    rest.add_multiple(&multiple, member);
                }
                _ => return rest,
            }
        }
    }

    /// The same, or `None` if some of those monomials are left.
    pub(crate) fn reduce_fully(&self, rest: Polynomial, budget: &mut usize) -> Option<Polynomial> {
        let rest = self.reduce(rest, budget);
        let is_reduced = rest.terms().all(|(monomial, _)| !self.0.contains_key(monomial));
        is_reduced.then_some(rest)
    }

    /// Adds what [`reduce`](Self::reduce) returned.
    pub(crate) fn insert(&mut self, reduced: &Polynomial) {
        if let Some((last, _)) = reduced.terms().next_back() {
            self.0.entry(last.clone()).or_insert_with(|| reduced.monic().1);
        }
    }

    /// Each member's last monomial, and the member.
    pub(crate) fn members(&self) -> impl Iterator<Item = (&Monomial, &Polynomial)> {
        self.0.iter()
    }
}
