//! Exact algebra, for what intervals cannot decide because it is exactly zero.
//!
//! [`expand`] multiplies a formula out into a [`polynomial`] whose coefficients are [`fraction`]s.
//! [`univariate`] removes repeated factors, [`quadratic`] completes squares, and [`series`] expands
//! a formula about a point.

mod expand;
pub(crate) mod fraction;
mod monomial;
mod polynomial;
pub(crate) mod quadratic;
mod series;
#[cfg(test)]
mod tests;
pub(crate) mod univariate;

pub(crate) use expand::Expander;
pub(crate) use fraction::Fraction;
pub(crate) use monomial::Monomial;
pub(crate) use polynomial::{Basis, Polynomial};
pub(crate) use series::{Coefficient, Expansion, Series};
