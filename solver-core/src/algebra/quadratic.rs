//! Completes the squares of a quadratic exactly: an `L D Lᵀ` factorisation in fractions.

use std::cmp::Ordering;

use solver_symbolic::graph::NodeId;

use super::{Fraction, Monomial, Polynomial};

/// The fractions grow with each square, so no more atoms than this are taken on.
const MOST_ATOMS: usize = 30;

/// `weight * (atom + rest)^2`, where `rest` has no atom of this or an earlier square.
#[derive(Clone, Debug)]
pub(crate) struct Square {
    pub(crate) weight: Fraction,
    pub(crate) atom: NodeId,
    pub(crate) rest: Polynomial,
}

/// Squares, and what must be added to them to give `polynomial`. `None` if it is no quadratic.
pub(crate) fn complete_squares(polynomial: &Polynomial) -> Option<(Vec<Square>, Polynomial)> {
    complete_squares_while(polynomial, |_| true)
}

/// The same, but also `None` once a fraction is not `acceptable`.
pub(crate) fn complete_squares_while(
    polynomial: &Polynomial,
    acceptable: impl Fn(&Fraction) -> bool,
) -> Option<(Vec<Square>, Polynomial)> {
    let is_quadratic = |monomial: &Monomial| {
        monomial.degree() <= 2 && monomial.factors().iter().all(|factor| factor.1 > 0)
    };
    if polynomial.atoms().len() > MOST_ATOMS || !polynomial.terms().all(|term| is_quadratic(term.0))
    {
        return None;
    }
    let (mut squares, mut left) = (Vec::new(), polynomial.clone());
    let squared = |left: &Polynomial| {
        let has_square = |atom: &NodeId| !left.coefficient(&Monomial::of(*atom, 2)).is_zero();
        left.atoms().into_iter().find(has_square)
    };
    while let Some(atom) = squared(&left) {
        let (weight, mut rest) = (left.coefficient(&Monomial::of(atom, 2)), Polynomial::default());
        for (monomial, coefficient) in left.terms().filter(|term| term.0.exponent(atom) == 1) {
            let half = coefficient / (&weight * Fraction::from(2));
            rest.add_term(half, monomial.over(&Monomial::of(atom, 1)));
        }
        (acceptable(&weight) && rest.terms().all(|term| acceptable(term.1))).then_some(())?;
        let mut base = rest.clone();
        base.add_term(Fraction::ONE, Monomial::of(atom, 1));
        left.add_multiple(&-weight.clone(), &base.times(&base));
        squares.push(Square { weight, atom, rest });
    }
    Some((squares, left))
}

/// Whether `polynomial` plainly never has the sign `order`: it is a sum of squares with weights of
/// the other sign, as it stands or once its squares are completed.
pub(crate) fn never_is(order: Ordering, polynomial: &Polynomial) -> bool {
    let opposes = |weight: &Fraction| super::fraction::sign(weight) != order;
    let is_sum_of_squares = |polynomial: &Polynomial| {
        polynomial.terms().all(|(monomial, weight)| {
            opposes(weight) && monomial.factors().iter().all(|factor| factor.1 % 2 == 0)
        })
    };
    is_sum_of_squares(polynomial)
        || complete_squares(polynomial).is_some_and(|(squares, left)| {
            squares.iter().all(|square| opposes(&square.weight)) && is_sum_of_squares(&left)
        })
}
