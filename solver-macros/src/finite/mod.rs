//! `#[derive(Finite)]`: check the enum, and then write its two implementations.

mod check;
mod expand;
mod manifest;

use proc_macro2::TokenStream;
use syn::{DeriveInput, Result};

/// The implementations for the item `tokens`, or the first mistake in it.
pub fn derive(tokens: TokenStream) -> TokenStream {
    try_derive(tokens).unwrap_or_else(syn::Error::into_compile_error)
}

fn try_derive(tokens: TokenStream) -> Result<TokenStream> {
    let item: DeriveInput = syn::parse2(tokens)?;
    let solver = check::crate_path(&item.attrs)?.unwrap_or_else(manifest::crate_path);
    Ok(match check::variants(&item) {
        Ok(variants) => expand::implementations(&solver, &item.ident, &variants),
        Err(mistake) => expand::refusal(&solver, &item, mistake),
    })
}
