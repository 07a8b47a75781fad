//! `relation!`: check the rows, and then write the code that builds their table.

mod expand;
mod parse;

use proc_macro2::TokenStream;

/// The tokens are the path of the `solver` crate, and then the user's rows.
pub fn expand(tokens: TokenStream) -> TokenStream {
    let mut tokens = tokens.into_iter();
    let root: TokenStream = tokens.next().into_iter().collect();
    match syn::parse2(tokens.collect()) {
        Ok(written) => expand::construction(&root, written),
        Err(mistake) => mistake.into_compile_error(),
    }
}
