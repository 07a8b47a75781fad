//! Reads and checks `name(columns) { (a, b), (c, d) }`.

use proc_macro2::{Delimiter, Group, Literal, Span, TokenStream, TokenTree};
use solver_symbolic::relation::wrong_length;

use super::{Mistake, comma_separated, is_mark};

/// One value of a row.
pub(super) struct Cell {
    /// Cells with the same spelling have the same value.
    pub spelling: String,
    pub tokens: TokenStream,
}

pub(super) struct Written {
    pub name: String,
    pub columns: Vec<Option<String>>,
    pub rows: Vec<Vec<Cell>>,
}

pub(super) fn parse(input: TokenStream) -> Result<Written, Mistake> {
    let tokens: Vec<TokenTree> = input.clone().into_iter().collect();
    let (name, names, body) = match &tokens[..] {
        [TokenTree::Ident(name), rest @ ..] => match rest {
            [body] => (name.to_string(), None, braces(body)?),
            [names, body] => (name.to_string(), Some(column_names(names)?), braces(body)?),
            _ => return Err(Mistake::new(name.span(), "write `name { (a, b), (c, d) }`")),
        },
        _ => ("relation".to_owned(), None, input),
    };
    let mut columns = names;
    let mut rows = Vec::new();
    for part in comma_separated(body) {
        let group = match &part[..] {
            [only] => parentheses(only, "write each row in parentheses, as in `(0, 1)`")?,
            [TokenTree::Group(_), next, ..] => {
                return Err(Mistake::new(next.span(), "a comma is missing before this"));
            }
            _ => {
                let span = part.first().map_or(Span::call_site(), TokenTree::span);
                return Err(Mistake::new(span, "expected a row in parentheses, such as `(0, 1)`"));
            }
        };
        let cells =
            comma_separated(group.stream()).into_iter().map(|tokens| cell(tokens, group.span()));
        let row = cells.collect::<Result<Vec<_>, _>>()?;
        let arity = columns.get_or_insert_with(|| vec![None; row.len()]).len();
        if row.is_empty() {
            return Err(Mistake::new(group.span(), "a row needs at least one value"));
        } else if row.len() != arity {
            return Err(Mistake::new(group.span(), wrong_length(row.len(), arity)));
        }
        rows.push(row);
    }
    match columns {
        Some(columns) if !rows.is_empty() => Ok(Written { name, columns, rows }),
        _ => Err(Mistake::new(Span::call_site(), "a relation needs at least one row")),
    }
}

fn braces(token: &TokenTree) -> Result<TokenStream, Mistake> {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => Ok(group.stream()),
        _ => Err(Mistake::new(token.span(), "expected the rows, in braces")),
    }
}

fn parentheses<'a>(token: &'a TokenTree, advice: &str) -> Result<&'a Group, Mistake> {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis => Ok(group),
        _ => Err(Mistake::new(token.span(), advice)),
    }
}

fn column_names(token: &TokenTree) -> Result<Vec<Option<String>>, Mistake> {
    let advice = "name the columns in parentheses, as in `(x, y)`";
    let names = comma_separated(parentheses(token, advice)?.stream());
    let names = names.iter().map(|part| match &part[..] {
        [TokenTree::Ident(name)] => Ok(Some(name.to_string())),
        _ => Err(Mistake::new(part.last().unwrap_or(token).span(), advice)),
    });
    names.collect()
}

fn cell(tokens: Vec<TokenTree>, row: Span) -> Result<Cell, Mistake> {
    let in_path = |token: &TokenTree| matches!(token, TokenTree::Ident(_)) || is_mark(token, ':');
    let touching =
        |pair: &[TokenTree]| pair.iter().all(|token| matches!(token, TokenTree::Ident(_)));
    match &tokens[..] {
        [] => Err(Mistake::new(row, "a value is missing from this row")),
        [TokenTree::Literal(literal)] => number("", literal),
        [sign, TokenTree::Literal(literal)] if is_mark(sign, '-') => number("-", literal),
        path if path.iter().all(in_path) && !path.windows(2).any(touching) => Ok(Cell {
            spelling: path.iter().map(TokenTree::to_string).collect(),
            tokens: tokens.into_iter().collect(),
        }),
        [first, ..] => Err(Mistake::new(
            first.span(),
            "a value is a whole number, `true`, `false`, an enum variant or a constant; \
             use `Relation::new` for rows that are computed",
        )),
    }
}

/// A number drops its suffix, and takes the type of its column.
fn number(sign: &str, literal: &Literal) -> Result<Cell, Mistake> {
    let text = literal.to_string().replace('_', "");
    let (sign, text) = text.strip_prefix('-').map_or((sign, &*text), |rest| ("-", rest));
    let digits = text.split(['i', 'u']).next().unwrap_or(text);
    let prefixed = [("0x", 16), ("0o", 8), ("0b", 2), ("", 10)].into_iter();
    let mut readings =
        prefixed.filter_map(|(prefix, radix)| Some((digits.strip_prefix(prefix)?, radix)));
    let size = readings.next().and_then(|(digits, radix)| u128::from_str_radix(digits, radix).ok());
    let message = match size {
        Some(size) if size <= 1 << 53 => {
            let mut value = Literal::u128_unsuffixed(size);
            if size > i32::MAX as u128 {
                value = Literal::i64_suffixed(size as i64);
            }
            value.set_span(literal.span());
            let minus = (sign == "-").then(|| quote::quote_spanned!(literal.span()=> -));
            return Ok(Cell {
                spelling: format!("{sign}{size}"),
                tokens: quote::quote!(#minus #value),
            });
        }
        Some(_) => "a value is at most 2^53 in size",
        None if text.starts_with(|first: char| first.is_ascii_digit()) => {
            "a relation holds whole numbers; scale this column to whole units"
        }
        None => "a relation holds no text; use an enum with `#[derive(Finite)]`",
    };
    Err(Mistake::new(literal.span(), message))
}
