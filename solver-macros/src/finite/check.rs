//! Finds each mistake in a `#[derive(Finite)]`, so that the expansion cannot fail.

use proc_macro2::Ident;
use syn::parse::ParseStream;
use syn::{Attribute, Data, DeriveInput, Error, Fields, Path, Result, Token, Variant};

/// The path in `#[finite(crate = path)]`, if there is one.
pub(super) fn crate_path(attributes: &[Attribute]) -> Result<Option<Path>> {
    let mut ours = attributes.iter().filter(|attribute| is_ours(attribute));
    let Some(attribute) = ours.next() else { return Ok(None) };
    if let Some(second) = ours.next() {
        return Err(Error::new_spanned(second, "the path of the crate is given twice"));
    }
    let path = attribute.parse_args_with(|input: ParseStream| {
        input.parse::<Token![crate]>()?;
        input.parse::<Token![=]>()?;
        let path = Path::parse_mod_style(input)?;
        input.parse::<Option<Token![,]>>()?;
        Ok(path)
    });
    let advice =
        "write `#[finite(crate = path)]`, with the path of the crate `solver` and no quotes";
    path.map(Some).map_err(|_| Error::new_spanned(attribute, advice))
}

/// The names of the variants, in order. The compiler has already dropped those that `#[cfg]` omits.
pub(super) fn variants(item: &DeriveInput) -> Result<Vec<&Ident>> {
    let Data::Enum(data) = &item.data else {
        let message = "only an enum can derive `Finite`, since its variants are the values";
        return Err(Error::new(item.ident.span(), message));
    };
    if !item.generics.params.is_empty() {
        return Err(Error::new_spanned(&item.generics, "a `Finite` enum has no generics"));
    }
    if data.variants.is_empty() {
        return Err(Error::new(item.ident.span(), "`Finite` needs at least one variant"));
    }
    data.variants.iter().map(variant).collect()
}

fn variant(variant: &Variant) -> Result<&Ident> {
    if let Some(attribute) = variant.attrs.iter().find(|attribute| is_ours(attribute)) {
        return Err(Error::new_spanned(
            attribute,
            "`#[finite]` goes on the enum, not on a variant",
        ));
    }
    match &variant.fields {
        Fields::Unit => Ok(&variant.ident),
        fields => Err(Error::new_spanned(fields, "a `Finite` variant has no fields")),
    }
}

fn is_ours(attribute: &Attribute) -> bool {
    attribute.path().is_ident("finite")
}
