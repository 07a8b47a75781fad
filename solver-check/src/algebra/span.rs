//! The linear combinations of some polynomials, by Gaussian elimination over their monomials.

use std::collections::BTreeMap;

use super::polynomial::Monomial;
use super::{Budget, Polynomial};

/// Each row is monic, and is filed under its last monomial.
#[derive(Clone, Default)]
pub struct Span(BTreeMap<Monomial, Polynomial>);

impl Span {
    /// Subtracts multiples of the rows, so the value stays the same wherever they are all zero.
    /// Each subtraction removes one monomial and brings in only earlier ones.
    pub fn reduce(&self, mut rest: Polynomial, budget: &mut Budget) -> Option<Polynomial> {
        loop {
            budget.spend(rest.terms().len())?;
            let mut terms = rest.terms().iter().rev();
            let Some((row, value)) = terms.find_map(|(key, value)| Some((self.0.get(key)?, value)))
            else {
                return Some(rest);
            };
            let multiple = Polynomial::number(-value.clone());
            rest = rest.plus_product(&multiple, row, budget)?;
        }
    }

    /// Adds what [`reduce`](Self::reduce) left of a polynomial.
    pub fn insert(&mut self, rest: &Polynomial) {
        if let Some((_, row)) = rest.monic()
            && let Some((last, _)) = row.terms().last_key_value()
        {
            self.0.insert(last.clone(), row);
        }
    }
}
