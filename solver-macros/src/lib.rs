//! The macros of the `solver` crate. Use them through that crate.

mod finite;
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
    relation::expand(input.into()).into()
}

/// Lets an enum whose variants have no fields stand in relations and constraints.
///
/// The variants stand for 0, 1, 2, … in the order in which they are written, whatever their
/// discriminants.
///
/// It finds the crate `solver` under the name that your `Cargo.toml` gives it. If you reach that
/// crate through a re-export or an `extern crate … as`, put `#[finite(crate = path)]` on the enum.
#[proc_macro_derive(Finite, attributes(finite))]
pub fn derive_finite(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    finite::derive(input.into()).into()
}
