//! `relation!` and `#[derive(Finite)]`.

mod derive;
mod expand;
mod parse;

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote_spanned;

/// One mistake, and where it is.
struct Mistake(Span, String);

impl Mistake {
    fn new(span: Span, message: impl Into<String>) -> Self {
        Self(span, message.into())
    }

    fn report(self) -> TokenStream {
        let Self(span, message) = self;
        quote_spanned!(span=> compile_error! { #message })
    }
}

pub fn relation(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let root: TokenStream = tokens.next().into_iter().collect();
    parse::parse(tokens.collect()).map_or_else(Mistake::report, |rows| expand::expand(&root, rows))
}

pub fn derive_finite(input: TokenStream) -> TokenStream {
    derive::derive(input).unwrap_or_else(Mistake::report)
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}

/// The parts between commas, of which the last may be followed by one.
fn comma_separated(stream: TokenStream) -> Vec<Vec<TokenTree>> {
    let tokens: Vec<TokenTree> = stream.into_iter().flat_map(visible).collect();
    let mut parts: Vec<_> = tokens.split(|token| is_mark(token, ',')).map(<[_]>::to_vec).collect();
    parts.pop_if(|last| last.is_empty());
    parts
}

/// Opens the invisible brackets that `macro_rules!` puts around what it passes on.
fn visible(token: TokenTree) -> Vec<TokenTree> {
    match token {
        TokenTree::Group(group) if group.delimiter() == proc_macro2::Delimiter::None => {
            group.stream().into_iter().flat_map(visible).collect()
        }
        token => vec![token],
    }
}
