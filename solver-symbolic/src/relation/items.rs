//! The numbering of a table's values that rules and propagators share.

use std::ops::Range;

use super::{Table, bits};

/// An *item* is one value that occurs in one column. Items are numbered column by column, so one
/// bitset over them holds the domains of all the arguments.
#[derive(Clone, Debug)]
pub struct Items {
    /// The first item of each column, and then the count.
    starts: Vec<usize>,
    columns: Vec<u32>,
    rows: Vec<u32>,
    supports: Vec<Vec<(u32, u64)>>,
}

impl Items {
    pub(super) fn new(table: &Table) -> Self {
        let mut starts = vec![0];
        let mut columns = Vec::new();
        for (place, column) in table.columns().iter().enumerate() {
            columns.extend(column.values().iter().map(|_| place as u32));
            starts.push(columns.len());
        }
        let mut supports = vec![Vec::new(); columns.len()];
        let mut rows = Vec::with_capacity(table.rows().len() * table.arity());
        for (position, row) in table.rows().enumerate() {
            let (word, bit) = ((position / 64) as u32, 1 << (position % 64));
            for ((column, start), &value) in table.columns().iter().zip(&starts).zip(row) {
                let item = start + column.values().partition_point(|&other| other < value);
                rows.push(item as u32);
                match supports[item].last_mut() {
                    Some((last, mask)) if *last == word => *mask |= bit,
                    _ => supports[item].push((word, bit)),
                }
            }
        }
        Self { starts, columns, rows, supports }
    }

    /// How many items there are.
    #[inline]
    pub fn count(&self) -> usize {
        self.columns.len()
    }

    /// How many words a set of items takes.
    #[inline]
    pub fn words(&self) -> usize {
        bits::words_for(self.count()).max(1)
    }

    /// How many columns there are.
    #[inline]
    pub fn arity(&self) -> usize {
        self.starts.len() - 1
    }

    /// How many rows there are.
    #[inline]
    pub fn row_count(&self) -> usize {
        self.rows.len() / self.arity()
    }

    /// The items of one column, in the order of its values.
    #[inline]
    pub fn of_column(&self, column: usize) -> Range<usize> {
        self.starts[column]..self.starts[column + 1]
    }

    /// The column of an item.
    #[inline]
    pub fn column(&self, item: usize) -> usize {
        self.columns[item] as usize
    }

    /// The items of one row.
    #[inline]
    pub fn of_row(&self, row: usize) -> &[u32] {
        &self.rows[row * self.arity()..][..self.arity()]
    }

    /// The rows that hold an item, as the non-zero words of a bitset, each with its place.
    #[inline]
    pub fn support(&self, item: usize) -> &[(u32, u64)] {
        &self.supports[item]
    }

    /// The rows that hold an item.
    pub(super) fn rows_with(&self, item: usize) -> impl Iterator<Item = usize> {
        let words = self.support(item).iter();
        words.flat_map(|&(place, word)| bits::word_members(place as usize, word))
    }
}
