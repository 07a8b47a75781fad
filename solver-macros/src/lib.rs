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

/// The work of `solver::relation!`, which puts its crate's path before the rows.
#[doc(hidden)]
#[proc_macro]
pub fn relation(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    relation::relation(input.into()).into()
}

/// Lets an enum whose variants have no fields stand in relations and constraints.
///
/// The code that it writes calls the crate `solver`, so that name must not be changed.
#[proc_macro_derive(Finite)]
pub fn derive_finite(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    relation::derive_finite(input.into()).into()
}
