//! Reads and checks `name(columns) { (a, b), (c, d) }`.

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use solver_symbolic::relation::wrong_length;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::token::{Brace, Paren};
use syn::{Error, ExprPath, Lit, LitInt, Result, Token, braced, parenthesized};

/// Up to this size, every whole number is a float.
const LARGEST: u64 = 1 << 53;

const NOT_A_VALUE: &str = "a value is a whole number, `true`, `false`, an enum variant or a \
                           constant; use `Relation::new` for rows that are computed";
const NOT_WHOLE: &str = "a relation holds whole numbers; scale this column to whole units";

/// A relation with at least one row. Each row has a cell for each column.
pub(super) struct Written {
    pub name: String,
    pub columns: Vec<Option<String>>,
    pub rows: Vec<Vec<Cell>>,
}

/// One value of a row.
pub(super) struct Cell {
    /// Cells with the same spelling have the same value.
    pub spelling: String,
    pub tokens: TokenStream,
}

impl Parse for Written {
    fn parse(input: ParseStream) -> Result<Self> {
        // A keyword is a good name for a relation or a column, since it becomes only text.
        if !input.peek(Ident::peek_any) {
            return Self::from_rows("relation".to_owned(), None, input);
        }
        let name = Ident::parse_any(input)?;
        let columns = input.peek(Paren).then(|| column_names(input)).transpose()?;
        if !input.peek(Brace) {
            let span = if input.is_empty() { name.span() } else { input.span() };
            return Err(Error::new(span, "write the rows in braces: `name { (a, b), (c, d) }`"));
        }
        let rows;
        braced!(rows in input);
        let written = Self::from_rows(name.to_string(), columns, &rows)?;
        if !input.is_empty() {
            return Err(input.error("nothing may follow the braces that hold the rows"));
        }
        Ok(written)
    }
}

impl Written {
    /// Without names, the first row decides how many columns there are.
    fn from_rows(
        name: String,
        mut columns: Option<Vec<Option<String>>>,
        input: ParseStream,
    ) -> Result<Self> {
        let mut rows = Vec::new();
        while !input.is_empty() {
            let (row, span) = row(input)?;
            let arity = columns.get_or_insert_with(|| vec![None; row.len()]).len();
            if row.len() != arity {
                return Err(Error::new(span, wrong_length(row.len(), arity)));
            }
            rows.push(row);
            if !ends_item(input)? {
                let next: TokenTree = input.parse()?;
                return Err(Error::new(next.span(), "a comma is missing before this"));
            }
        }
        match columns {
            Some(columns) if !rows.is_empty() => Ok(Self { name, columns, rows }),
            _ => Err(Error::new(Span::call_site(), "a relation needs at least one row")),
        }
    }
}

/// Whether an item of a list ends here. Takes its comma, if it has one.
fn ends_item(input: ParseStream) -> Result<bool> {
    Ok(input.is_empty() || input.parse::<Option<Token![,]>>()?.is_some())
}

fn column_names(input: ParseStream) -> Result<Vec<Option<String>>> {
    let list;
    parenthesized!(list in input);
    let names = list.parse_terminated(Ident::parse_any, Token![,]).map_err(|mistake| {
        Error::new(mistake.span(), "name the columns in parentheses, as in `(x, y)`")
    })?;
    Ok(names.iter().map(|name| Some(name.to_string())).collect())
}

/// The cells of one row, and its place.
fn row(input: ParseStream) -> Result<(Vec<Cell>, Span)> {
    if !input.peek(Paren) {
        return Err(input.error("write each row in parentheses, as in `(0, 1)`"));
    }
    let list;
    let span = parenthesized!(list in input).span.join();
    if list.is_empty() {
        return Err(Error::new(span, "a row needs at least one value"));
    }
    let mut cells = Vec::new();
    while !list.is_empty() {
        let start = list.span();
        if list.peek(Token![,]) {
            return Err(Error::new(span, "a value is missing from this row"));
        }
        cells.push(list.parse()?);
        if !ends_item(&list)? {
            return Err(Error::new(start, NOT_A_VALUE));
        }
    }
    Ok((cells, span))
}

impl Parse for Cell {
    fn parse(input: ParseStream) -> Result<Self> {
        let start = input.span();
        if !input.peek(Lit) {
            let path: ExprPath = input.parse().map_err(|_| Error::new(start, NOT_A_VALUE))?;
            return Ok(Self::as_written(&path));
        }
        match input.parse()? {
            Lit::Int(number) => Self::number(&number),
            Lit::Bool(truth) => Ok(Self::as_written(&truth)),
            Lit::Float(number) => Err(Error::new(number.span(), NOT_WHOLE)),
            text => Err(Error::new(
                text.span(),
                "a relation holds no text; use an enum with `#[derive(Finite)]`",
            )),
        }
    }
}

impl Cell {
    fn as_written(value: &impl ToTokens) -> Self {
        let tokens = value.to_token_stream();
        Self { spelling: tokens.to_string(), tokens }
    }

    /// A number drops its suffix, and takes the type of its column.
    fn number(literal: &LitInt) -> Result<Self> {
        let span = literal.span();
        if !literal.suffix().is_empty() && !literal.suffix().starts_with(['i', 'u']) {
            return Err(Error::new(span, NOT_WHOLE));
        }
        let value = (literal.base10_parse::<i64>().ok())
            .filter(|value| value.unsigned_abs() <= LARGEST)
            .ok_or_else(|| Error::new(span, "a value is at most 2^53 in size"))?;
        // A column of plain numbers is over `i32`, unless one of them asks for more.
        let mut size = match i32::try_from(value.abs()) {
            Ok(size) => Literal::i32_unsuffixed(size),
            Err(_) => Literal::i64_suffixed(value.abs()),
        };
        size.set_span(span);
        let minus = (value < 0).then(|| quote_spanned!(span=> -));
        Ok(Self { spelling: value.to_string(), tokens: quote!(#minus #size) })
    }
}
