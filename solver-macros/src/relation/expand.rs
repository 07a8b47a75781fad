//! Generates a relation's rules, and the code that builds it.
//!
//! A macro cannot know what `Label::Plus` stands for, and need not: rules depend only on which
//! cells are equal. So they are made for a table of positions, and renumbered at run time.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::quote;
use solver_symbolic::relation::{Column, RuleOptions, Table};

use super::parse::Written;

/// Larger sets of rules would slow the build, so they are made at run time if they are wanted.
const MAX_RULES: usize = 1000;

pub(super) fn construction(root: &TokenStream, written: Written) -> TokenStream {
    let Written { name, columns, rows } = written;
    let mut spellings = vec![Vec::new(); columns.len()];
    let mut known = HashMap::new();
    let mut cells = Vec::new();
    for (column, cell) in rows.into_iter().flat_map(|row| row.into_iter().enumerate()) {
        cells.push(*known.entry((column, cell.spelling)).or_insert_with(|| {
            spellings[column].push(cell.tokens);
            spellings[column].len() as i64 - 1
        }));
    }
    let table = Table::new("", vec![Column::numbers(); columns.len()], cells.chunks(columns.len()));
    let rules = [RuleOptions::equality(), RuleOptions::inclusion()].map(|options| {
        match table.as_ref().ok().and_then(|table| table.try_rules(options.max_rules(MAX_RULES))) {
            Some(rules) => {
                let words = rules.words();
                quote!(::core::option::Option::Some(&[#(#words),*]))
            }
            None => quote!(::core::option::Option::None),
        }
    });
    // Each column is one array, so the compiler reports a value of the wrong type at its row.
    let columns = columns.iter().zip(&spellings).map(|(name, spellings)| {
        let name = name.as_ref().map_or(quote!(None), |name| quote!(Some(#name)));
        quote!(#root::Relation::expanded_column(::core::option::Option::#name, &[#(#spellings),*]))
    });
    let cells = cells.iter().map(|&cell| cell as u32);
    quote!(#root::Relation::expanded(#name, ::std::vec![#(#columns),*], &[#(#cells),*], [#(#rules),*]))
}
