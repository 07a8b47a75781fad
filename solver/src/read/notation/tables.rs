//! Declarations of `enum`s and relations.

use std::sync::Arc;

use solver_symbolic::notation::{Fault, Id, Name, Span, Tree};
use solver_symbolic::relation::{Column, Symbols, Table, wrong_length};

use super::reader::{Read, Reader};
use crate::model::scope::{Meaning, Value};

impl Reader<'_> {
    pub fn symbols(&mut self, name: Name, at: Span, symbols: &[(Name, Span)]) -> Read<()> {
        if symbols.is_empty() {
            return Err(Fault::new(at, "an `enum` needs at least one symbol"));
        }
        let kind = self.state.scope.enums.len() as u32;
        self.define(name, at, Meaning::Enum(kind))?;
        for (position, &(symbol, span)) in symbols.iter().enumerate() {
            let formula = self.builder.integer(position as i64);
            self.define(symbol, span, Meaning::Value(Value::Symbol(kind, formula)))?;
        }
        let texts: Symbols =
            symbols.iter().map(|&(symbol, _)| self.names.text(symbol).to_string()).collect();
        self.state.scope.enums.push(texts);
        Ok(())
    }

    /// The first row says what each column holds.
    pub fn relation(
        &mut self,
        name: Name,
        at: Span,
        tree: &Tree,
        rows: &[(Vec<Id>, Span)],
    ) -> Read<()> {
        let arity = rows.first().map_or(0, |row| row.0.len());
        if arity == 0 {
            return Err(Fault::new(
                at,
                "a relation needs at least one row, with at least one value",
            ));
        }
        let (mut kinds, mut cells) = (Vec::new(), Vec::new());
        for (row, span) in rows {
            if row.len() != arity {
                return Err(Fault::new(*span, wrong_length(row.len(), arity)));
            }
            for (column, &id) in row.iter().enumerate() {
                let (kind, value) = match self.evaluate(tree, id)? {
                    Value::Symbol(kind, formula) => (Some(kind), Value::Number(formula)),
                    other => (None, other),
                };
                if kinds.len() < arity {
                    kinds.push(kind);
                } else if kinds[column] != kind {
                    let message =
                        "this is not of the same kind as the first row's value in its column";
                    return Err(Fault::new(tree.span(id), message));
                }
                cells.push(self.whole(&value, tree.span(id), "a value in a relation")?);
            }
        }
        let enums = &self.state.scope.enums;
        let column = |kind: &Option<u32>| {
            kind.map_or_else(Column::numbers, |kind| Column::symbolic(enums[kind as usize].clone()))
        };
        let table = Table::new(
            &**self.names.text(name),
            kinds.iter().map(column).collect(),
            cells.chunks(arity),
        )
        .map_err(|fault| Fault::new(fault.row.map_or(at, |row| rows[row].1), fault.message))?;
        let index = self.builder.add_table(Arc::new(table));
        self.define(name, at, Meaning::Relation(index))
    }
}
