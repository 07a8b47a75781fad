//! `relation!`, and what it expands to.

use solver_symbolic::relation::{Column, RuleMasks, Table};

use super::value::column;
use crate::{Finite, Relation};

/// Builds a [`Relation`] from its rows, and generates its propagation rules at compile time.
///
/// A value is a whole number, `true`, `false`, a constant, or a variant of an enum that derives
/// [`Finite`](trait@Finite). The names of the relation and of its columns may be left out.
///
/// ```
/// use solver::relation;
///
/// let nand = relation!(nand(a, b, out) { (0, 0, 1), (0, 1, 1), (1, 0, 1), (1, 1, 0) });
/// assert!(nand.contains([1, 1, 0]));
/// assert_eq!(relation!((1, true), (2, false)).arity(), 2);
/// ```
///
/// # Panics
/// If a named constant is beyond 2^53 in size. Every other mistake is a compile error at its row.
#[macro_export]
macro_rules! relation {
    ($($rows:tt)*) => {
        $crate::__private::relation!($crate $($rows)*)
    };
}

#[doc(hidden)]
impl Relation {
    /// A column, with the value of each distinct way in which its cells are written.
    pub fn expanded_column<T: Finite>(name: Option<&str>, spellings: &[T]) -> (Column, Vec<i64>) {
        let column = name.into_iter().fold(column(T::SYMBOLS), Column::named);
        (column, spellings.iter().map(|value| value.to_whole()).collect())
    }

    /// `cells` gives each row as positions among the spellings. The plain and the inclusion rules
    /// were made for that table of positions, where they were few enough.
    #[track_caller]
    pub fn expanded(
        name: &str,
        columns: Vec<(Column, Vec<i64>)>,
        cells: &[u32],
        rules: [Option<&[u64]>; 2],
    ) -> Self {
        let (columns, values): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
        let rows = cells.chunks_exact(columns.len()).map(|row| {
            row.iter().zip(&values).map(|(&cell, values)| values[cell as usize]).collect::<Vec<_>>()
        });
        let mut table = match Table::new(name, columns, rows) {
            Ok(table) => table,
            Err(fault) => panic!("a constant in the relation `{name}` is out of range: {fault}"),
        };
        let items =
            values.iter().zip(table.columns()).enumerate().flat_map(|(place, (values, column))| {
                let first = table.items().of_column(place).start;
                values.iter().filter_map(move |&value| Some(first + column.code(value)?))
            });
        let items: Vec<usize> = items.collect();
        // If two spellings turn out to be one value, those rules were made for another table.
        if items.len() == table.items().count() {
            for (inclusion, words) in [false, true].into_iter().zip(rules) {
                if let Some(words) = words {
                    table.remember(RuleMasks::renumber(inclusion, words, &items));
                }
            }
        }
        Self { table: table.into() }
    }
}
