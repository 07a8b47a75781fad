//! The public form of a table.

use std::sync::Arc;

use solver_symbolic::relation::{Table, TableError, chr_program};

use super::value::column;
use crate::{Error, Propagation, Row, Rule, RuleOptions};

/// A finite relation: a set of allowed rows. Clones share one table.
///
/// Write one with [`relation!`](crate::relation!), or build it at run time, and call it in a
/// constraint by the name of its binding. Columns are counted from 0.
///
/// ```
/// use solver::prelude::*;
///
/// let divides = Relation::new("divides", (1..=6).flat_map(|a| (1..=6 / a).map(move |k| [a, k * a])))?;
/// let mut model = Model::new();
/// let a = model.int("a", 1..=100);
/// model.add(constraint!(divides(a, 6)));
/// assert_eq!(model.solve()?.solutions().len(), 4);
/// # Ok::<(), solver::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Relation {
    pub(crate) table: Arc<Table>,
}

pub(super) fn explain(fault: TableError) -> Error {
    match fault.row {
        Some(row) => Error::new(format!("at the row with index {row}: {fault}"), None),
        None => Error::new(fault.message, None),
    }
}

impl Relation {
    /// The relation with these rows, in any order. A repeated row counts once.
    ///
    /// # Errors
    /// There is no row, one is not as long as the first, or a number is beyond 2^53 in size.
    pub fn new(name: &str, rows: impl IntoIterator<Item: Row>) -> Result<Self, Error> {
        let mut rows = rows.into_iter().peekable();
        let Some(first) = rows.peek() else {
            return Err(Error::new(format!("`{name}` has no row to tell its columns by"), None));
        };
        let columns = first.cells().map(|(_, symbols)| column(symbols)).collect();
        let rows = rows.map(|row| row.cells().map(|(value, _)| value).collect::<Vec<_>>());
        Self::wrap(Table::new(name, columns, rows))
    }

    /// As [`new`](Self::new), for columns that are not known until the program runs. Each is a name,
    /// and its symbols or, for numbers, none. In a row, a symbol is given as its position.
    ///
    /// # Errors
    /// There is no column, a row does not have one value for each, or a value is out of range.
    pub fn with_columns(
        name: &str,
        columns: &[(impl AsRef<str>, Vec<String>)],
        rows: impl IntoIterator<Item: AsRef<[i64]>>,
    ) -> Result<Self, Error> {
        let columns = columns.iter().map(|(name, symbols)| column(symbols).named(name.as_ref()));
        Self::wrap(Table::new(name, columns.collect(), rows))
    }

    pub(super) fn wrap(table: Result<Table, TableError>) -> Result<Self, Error> {
        table.map(|table| Self { table: Arc::new(table) }).map_err(explain)
    }

    /// What it is called.
    pub fn name(&self) -> &str {
        self.table.name()
    }

    /// How many columns it has.
    pub fn arity(&self) -> usize {
        self.table.arity()
    }

    /// The name of each column: its own, or else `x`, `y`, `z`, or `x1`, `x2`, … if there are more.
    pub fn column_names(&self) -> impl ExactSizeIterator<Item = String> {
        (0..self.arity()).map(|column| self.table.column_name(column))
    }

    /// The distinct rows, in ascending order. A symbol is given as its position in its enum.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[i64]> {
        self.table.rows()
    }

    /// The names of the values 0, 1, 2, … of a column that is over symbols.
    pub fn symbols(&self, column: usize) -> Option<&[String]> {
        self.table.columns().get(column)?.symbols().map(|symbols| &symbols[..])
    }

    /// Whether `row` is allowed.
    pub fn contains(&self, row: impl Row) -> bool {
        self.table.contains(&row.cells().map(|(value, _)| value).collect::<Vec<_>>())
    }

    /// Its minimal valid rules, merged by premise, those with the shortest premise first.
    ///
    /// # Errors
    /// They pass the limit of `options`. The message names a bound on the premise that fits.
    pub fn rules(&self, options: RuleOptions) -> Result<Vec<Rule>, Error> {
        let masks = self.table.rules(options).map_err(explain)?;
        Ok(self.table.spell(&masks))
    }

    /// One Constraint Handling Rules program for SWI-Prolog, with the rules of all these relations.
    ///
    /// # Errors
    /// As for [`rules`](Self::rules).
    pub fn chr_program(relations: &[Self], options: RuleOptions) -> Result<String, Error> {
        let masks = relations.iter().map(|relation| relation.table.rules(options));
        let masks = masks.collect::<Result<Vec<_>, _>>().map_err(explain)?;
        Ok(chr_program(
            relations.iter().zip(&masks).map(|(relation, masks)| (&*relation.table, &**masks)),
        ))
    }

    /// The same relation, propagated in another way.
    ///
    /// # Errors
    /// Rules are asked for, and there are too many.
    pub fn with_propagation(&self, propagation: Propagation) -> Result<Self, Error> {
        let mut table = Table::clone(&self.table);
        Self::wrap(table.set_propagation(propagation).map(|()| table))
    }

    /// The same relation, propagated by exactly these rules. With a bound on the premise they may
    /// narrow less, but the solutions stay the same.
    ///
    /// # Errors
    /// As for [`rules`](Self::rules).
    pub fn with_rules(&self, options: RuleOptions) -> Result<Self, Error> {
        let mut table = Table::clone(&self.table);
        table.set_rules(self.table.rules(options).map_err(explain)?);
        Self::wrap(Ok(table))
    }

    /// Its rows, cut down to these columns, in this order.
    ///
    /// # Errors
    /// The list is empty, or a column does not exist.
    pub fn project(&self, columns: &[usize]) -> Result<Self, Error> {
        Self::wrap(self.table.project(columns))
    }

    /// Its generalised cylindrical closure: the rows that agree with some row of this relation on
    /// each of these sets of columns.
    ///
    /// # Errors
    /// A column does not exist, or the closure is too large.
    pub fn closure(&self, sets: &[&[usize]]) -> Result<Self, Error> {
        Self::wrap(self.table.closure(sets))
    }

    /// Its [`closure`](Self::closure) over all sets of `order` columns.
    ///
    /// # Errors
    /// The closure is too large.
    pub fn cylindrical_closure(&self, order: usize) -> Result<Self, Error> {
        Self::wrap(self.table.cylindrical_closure(order))
    }

    /// The least order whose cylindrical closure is the relation itself. Relations on that many
    /// columns are enough to state it.
    ///
    /// # Errors
    /// It takes too much work to find.
    pub fn cylindrance(&self) -> Result<usize, Error> {
        self.table.cylindrance().map_err(explain)
    }
}
