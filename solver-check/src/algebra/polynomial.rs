//! Polynomials with fractions for coefficients, in numbered atoms whose exponents may be negative.

use std::collections::BTreeMap;

use rug::Rational;
use solver_symbolic::graph::{Binary, Node, NodeId};

use super::Budget;
use crate::ball::Ball;
use crate::operation::ZERO;

/// A longer product is not multiplied out, so that one formula does not take the whole budget.
const MOST_TERMS: usize = 20_000;
/// Nor is one with a longer fraction, for which the work is no longer near its length in words.
const MOST_BITS: u32 = 1 << 16;

/// Each atom with its exponent, which is not zero. The number 1 is empty, and so sorts first.
pub type Monomial = BTreeMap<usize, i32>;

/// No coefficient is zero, so equal polynomials are stored alike.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(BTreeMap<Monomial, Rational>);

fn bits(value: &Rational) -> u32 {
    value.numer().significant_bits().saturating_add(value.denom().significant_bits())
}

/// About how many machine words a fraction takes.
pub fn words(value: &Rational) -> usize {
    1 + (bits(value) / u64::BITS) as usize
}

impl Polynomial {
    pub fn term(coefficient: Rational, monomial: Monomial) -> Self {
        Self((!coefficient.is_zero()).then_some((monomial, coefficient)).into_iter().collect())
    }

    pub fn number(value: impl Into<Rational>) -> Self {
        Self::term(value.into(), Monomial::new())
    }

    pub fn atom(atom: usize) -> Self {
        Self::term(1.into(), [(atom, 1)].into())
    }

    pub fn terms(&self) -> &BTreeMap<Monomial, Rational> {
        &self.0
    }

    pub fn as_number(&self) -> Option<Rational> {
        match self.0.last_key_value() {
            Some((monomial, value)) => monomial.is_empty().then(|| value.clone()),
            None => Some(Rational::new()),
        }
    }

    /// The last coefficient, and the polynomial divided by it, which all its multiples share.
    /// `None` for zero.
    pub fn monic(&self) -> Option<(Rational, Self)> {
        let leading = self.0.last_key_value()?.1;
        let terms = self.0.iter().map(|(key, value)| (key.clone(), (value / leading).into()));
        Some((leading.clone(), Self(terms.collect())))
    }

    /// The reciprocal of a single term.
    pub fn inverse(&self) -> Option<Self> {
        let (monomial, value) = self.0.first_key_value().filter(|_| self.0.len() == 1)?;
        let inverted = monomial.iter().map(|(&atom, power)| Some((atom, power.checked_neg()?)));
        Some(Self::term(value.clone().recip(), inverted.collect::<Option<_>>()?))
    }

    fn words(&self) -> usize {
        self.0.iter().map(|(monomial, value)| monomial.len() + words(value)).sum()
    }

    /// `self + a*b`, unless that is too large.
    pub fn plus_product(mut self, a: &Self, b: &Self, budget: &mut Budget) -> Option<Self> {
        if a.0.len().saturating_mul(b.0.len()) > MOST_TERMS {
            return None;
        }
        budget.spend(a.0.len() * b.words() + b.0.len() * a.words())?;
        for (first, x) in &a.0 {
            for (second, y) in &b.0 {
                let mut monomial = first.clone();
                for (&atom, &power) in second {
                    let total = monomial.entry(atom).or_default();
                    *total = total.checked_add(power)?;
                }
                monomial.retain(|_, power| *power != 0);
                let value = self.0.remove(&monomial).unwrap_or_default() + Rational::from(x * y);
                if bits(&value) > MOST_BITS {
                    return None;
                }
                self.0.extend((!value.is_zero()).then_some((monomial, value)));
            }
        }
        Some(self)
    }

    pub fn times(&self, other: &Self, budget: &mut Budget) -> Option<Self> {
        Self::default().plus_product(self, other, budget)
    }

    /// By squaring, from the highest bit of the exponent down.
    pub fn power(&self, exponent: u64, budget: &mut Budget) -> Option<Self> {
        (0..u64::BITS - exponent.leading_zeros()).rev().try_fold(Self::number(1), |power, bit| {
            let square = power.times(&power, budget)?;
            if exponent >> bit & 1 == 1 { square.times(self, budget) } else { Some(square) }
        })
    }

    /// The value of a node from those of its operands, if it is a fraction, a sum, a product, or a
    /// quotient by a number that is not zero. Each of those is defined wherever its operands are.
    pub fn of_arithmetic<'a>(
        node: &Node,
        of: impl Fn(NodeId) -> Option<&'a Self>,
        budget: &mut Budget,
    ) -> Option<Self> {
        let reciprocal = |id| Self::number(of(id)?.as_number()?).inverse();
        let one = Self::number(1);
        match *node {
            Node::Constant(ref constant) => {
                let ball = Ball::of_constant(constant);
                (ball.error() == ZERO).then(|| Self::number(ball.centre))
            }
            Node::Sum { ref terms, offset } => {
                terms.iter().try_fold(of(offset)?.times(&one, budget)?, |sum, term| {
                    sum.plus_product(of(term.coefficient)?, of(term.node)?, budget)
                })
            }
            Node::Product(ref factors) => {
                factors.iter().try_fold(one, |product, &next| product.times(of(next)?, budget))
            }
            Node::Power(base, exponent @ 0..) => of(base)?.power(exponent.unsigned_abs(), budget),
            Node::Power(base, exponent) => reciprocal(base)?.power(exponent.unsigned_abs(), budget),
            Node::Binary(Binary::Add, a, b) => {
                of(a)?.times(&one, budget)?.plus_product(of(b)?, &one, budget)
            }
            Node::Binary(Binary::Multiply, a, b) => of(a)?.times(of(b)?, budget),
            Node::Binary(Binary::Divide, a, b) => of(a)?.times(&reciprocal(b)?, budget),
            _ => None,
        }
    }
}
