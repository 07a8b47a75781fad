//! The macros of the `solver` crate. Use them through that crate.

mod formula;
mod relation;

/// The work of `solver::constraint!`, which puts its crate's path before the formula.
#[doc(hidden)]
#[proc_macro]
pub fn constraint(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    formula::expand(formula::Macro::Constraint, input.into()).into()
}

/// The work of `solver::expr!`, which puts its crate's path before the formula.
#[doc(hidden)]
#[proc_macro]
pub fn expr(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    formula::expand(formula::Macro::Expression, input.into()).into()
}

/// Builds a `Relation` from its rows, and generates its propagation rules at compile time.
///
/// A value is a whole number, `true`, `false`, a constant, or a variant of an enum that derives
/// `Finite`. The name and the names of the columns may be left out:
/// `relation!(and(x, y, z) { (0, 0, 0), (0, 1, 0), (1, 0, 0), (1, 1, 1) })`, or
/// `relation!((0, 1), (1, 0))`.
///
/// # Panics
/// If a named constant is beyond 2^53 in size. Every other mistake is a compile error at its row.
#[proc_macro]
pub fn relation(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    relation::relation(input.into()).into()
}

/// Lets an enum whose variants have no fields stand in relations and constraints.
#[proc_macro_derive(Finite)]
pub fn derive_finite(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    relation::derive_finite(input.into()).into()
}
