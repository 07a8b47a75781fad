//! Writes the implementations. Every name in them is a full path, which the user's cannot shadow.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::{DeriveInput, Error, Path};

/// Each variant stands for its position, which is its index in `SYMBOLS`.
pub(super) fn implementations(solver: &Path, name: &Ident, variants: &[&Ident]) -> TokenStream {
    let symbols = variants.iter().map(|variant| variant.unraw().to_string());
    let positions: Vec<i64> = (0..).take(variants.len()).collect();
    let variants: Vec<Ident> = variants.iter().copied().map(unlinted).collect();
    let name = unlinted(name);
    quote! {
        #[automatically_derived]
        impl #solver::Finite for #name {
            const SYMBOLS: &'static [&'static ::core::primitive::str] = &[#(#symbols),*];

            fn to_whole(self) -> ::core::primitive::i64 {
                match self {
                    #(Self::#variants => #positions,)*
                }
            }

            fn from_whole(__whole: ::core::primitive::i64) -> ::core::option::Option<Self> {
                match __whole {
                    #(#positions => ::core::option::Option::Some(Self::#variants),)*
                    _ => ::core::option::Option::None,
                }
            }
        }

        #[automatically_derived]
        impl #solver::__private::Operand for #name {
            fn operand(&self) -> #solver::Expr {
                #solver::__private::Operand::operand(&#solver::Finite::to_whole(*self))
            }
        }
    }
}

/// The user's name, marked as made by a macro so that `#[deprecated]` on it gives no warning here.
/// It is raw, since that mark brings the keywords of this crate's edition.
fn unlinted(name: &Ident) -> Ident {
    Ident::new_raw(&name.unraw().to_string(), Span::call_site().located_at(name.span()))
}

/// The error, with implementations that never run. Without them, each use of the type would be
/// reported too.
pub(super) fn refusal(solver: &Path, item: &DeriveInput, mistake: Error) -> TokenStream {
    let (name, mistake) = (&item.ident, mistake.into_compile_error());
    let (parameters, arguments, bounds) = item.generics.split_for_impl();
    // The compiler checks a bound with `for` only where it is used, so `Copy` may be missing.
    let is_copy = quote!(for<'__any> Self: ::core::marker::Copy);
    let predicates = bounds.map(|bounds| &bounds.predicates);
    quote! {
        #mistake

        impl #parameters #solver::Finite for #name #arguments where #is_copy, #predicates {
            const SYMBOLS: &'static [&'static ::core::primitive::str] = &[];

            fn to_whole(self) -> ::core::primitive::i64 {
                ::core::unreachable!()
            }

            fn from_whole(_: ::core::primitive::i64) -> ::core::option::Option<Self> {
                ::core::unreachable!()
            }
        }

        impl #parameters #solver::__private::Operand for #name #arguments #bounds {
            fn operand(&self) -> #solver::Expr {
                ::core::unreachable!()
            }
        }
    }
}
