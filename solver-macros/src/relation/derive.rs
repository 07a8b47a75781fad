//! Implements `Finite` for an enum whose variants have no fields.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::quote;

use super::{Mistake, comma_separated, is_mark, visible};

pub(super) fn derive(input: TokenStream) -> Result<TokenStream, Mistake> {
    let tokens: Vec<TokenTree> = input.into_iter().flat_map(visible).collect();
    let keyword =
        tokens.iter().position(|token| matches!(token, TokenTree::Ident(word) if word == "enum"));
    let (name, body) = match keyword.map(|place| &tokens[place + 1..]) {
        Some([TokenTree::Ident(name), TokenTree::Group(body)])
            if body.delimiter() == Delimiter::Brace =>
        {
            (name, body)
        }
        _ => return Err(Mistake::new(Span::call_site(), "`Finite` is for enums with no generics")),
    };
    let parts = comma_separated(body.stream());
    let variants = parts.iter().map(|part| variant(part)).collect::<Result<Vec<_>, _>>()?;
    if variants.is_empty() {
        return Err(Mistake::new(name.span(), "`Finite` needs at least one variant"));
    }
    let symbols = variants.iter().map(|variant| variant.to_string().replace("r#", ""));
    let positions = 0..variants.len() as i64;
    Ok(quote! {
        impl ::solver::Finite for #name {
            const SYMBOLS: &'static [&'static str] = &[#(#symbols),*];

            fn to_whole(self) -> i64 {
                self as i64
            }

            fn from_whole(whole: i64) -> ::core::option::Option<Self> {
                match whole {
                    #(#positions => ::core::option::Option::Some(Self::#variants),)*
                    _ => ::core::option::Option::None,
                }
            }
        }

        impl ::solver::__private::Operand for #name {
            fn operand(&self) -> ::solver::Expr {
                ::solver::Expr::from(::solver::Finite::to_whole(*self))
            }
        }
    })
}

fn variant(tokens: &[TokenTree]) -> Result<&Ident, Mistake> {
    let mut rest = tokens;
    while let [hash, _attribute, after @ ..] = rest
        && is_mark(hash, '#')
    {
        rest = after;
    }
    match rest {
        [TokenTree::Ident(name)] => Ok(name),
        [_, next, ..] if is_mark(next, '=') => Err(Mistake::new(
            next.span(),
            "a `Finite` variant stands for its position, so it takes no number of its own",
        )),
        _ => Err(Mistake::new(
            rest.last().map_or(Span::call_site(), TokenTree::span),
            "a `Finite` variant has no fields",
        )),
    }
}
