//! A table of allowed rows.

use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{Items, RuleMasks, RuleOptions};

/// Up to here every whole number is a float.
const LARGEST_VALUE: i64 = 1 << 53;

/// A rule over one word is tested this many times faster than the bitset table visits an item.
const RULES_FOR_EACH_ITEM: usize = 4;

/// The names of the values 0, 1, 2, … of an enumeration.
pub type Symbols = Arc<[String]>;

/// How a relation narrows the domains of its arguments. Every choice finds the same solutions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Propagation {
    /// Arc consistency, by whichever of inclusion rules and the bitset table does less work.
    #[default]
    Automatic,
    /// Rule consistency, by rules such as `x = a, y = b -> z != c`. It is weaker than the others.
    Rules,
    /// Arc consistency, by rules such as `x in {a, b} -> z != c`.
    InclusionRules,
    /// Arc consistency, by bitsets over the rows (compact-table).
    Table,
}

/// Why a table, or something derived from one, cannot be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct TableError {
    /// The position of the row at fault, if one is.
    pub row: Option<usize>,
    /// The cause.
    pub message: String,
}

impl TableError {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { row: None, message: message.into() }
    }
}

/// One place of a relation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Column {
    name: Option<String>,
    symbols: Option<Symbols>,
    values: Vec<i64>,
}

impl Column {
    /// A column of whole numbers. Its domain is the numbers that occur in it.
    pub fn numbers() -> Self {
        Self::default()
    }

    /// A column over an enumeration. Its domain is every symbol, whether or not it occurs.
    pub fn symbolic(symbols: Symbols) -> Self {
        Self { symbols: Some(symbols), ..Self::default() }
    }

    /// Gives it a name, for printed rules.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Its name, if it was given one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The names of its values, if it is over an enumeration.
    pub fn symbols(&self) -> Option<&Symbols> {
        self.symbols.as_ref()
    }

    /// The values that occur in it, in ascending order. The position of one is its *code*.
    pub fn values(&self) -> &[i64] {
        &self.values
    }

    /// The code of `value`, if it occurs.
    pub fn code(&self, value: i64) -> Option<usize> {
        self.values.binary_search(&value).ok()
    }

    /// The values that it could hold, in ascending order.
    pub fn domain(&self) -> Vec<i64> {
        match &self.symbols {
            Some(symbols) => (0..symbols.len() as i64).collect(),
            None => self.values.clone(),
        }
    }

    /// The symbol for `value`, or else its digits.
    pub fn show(&self, value: i64) -> String {
        self.symbol(value).map_or_else(|| value.to_string(), str::to_owned)
    }

    fn symbol(&self, value: i64) -> Option<&str> {
        self.symbols.as_ref()?.get(usize::try_from(value).ok()?).map(String::as_str)
    }

    fn check(&self, value: i64) -> Result<(), String> {
        if self.symbols.is_some() && self.symbol(value).is_none() {
            Err(format!("{value} stands for no symbol of its column"))
        } else if !(-LARGEST_VALUE..=LARGEST_VALUE).contains(&value) {
            Err("a value is beyond 2^53 in size".into())
        } else {
            Ok(())
        }
    }
}

/// A set of allowed rows.
#[derive(Clone, Debug)]
pub struct Table {
    name: String,
    columns: Vec<Column>,
    /// The distinct rows, in ascending order, one after another.
    cells: Vec<i64>,
    index: HashTable<usize>,
    items: OnceLock<Items>,
    /// The complete plain rules and inclusion rules, once they have been made.
    pub(super) known_rules: [OnceLock<Arc<RuleMasks>>; 2],
    propagation: Propagation,
    chosen_rules: OnceLock<Option<Arc<RuleMasks>>>,
}

impl Table {
    /// A table with these rows, in any order. A repeated row counts once.
    ///
    /// # Errors
    /// If there is no column, or a row has the wrong length or a value outside its column.
    pub fn new<R: AsRef<[i64]>>(
        name: impl Into<String>,
        mut columns: Vec<Column>,
        rows: impl IntoIterator<Item = R>,
    ) -> Result<Self, TableError> {
        let arity = columns.len();
        if arity == 0 {
            return Err(TableError::new("a relation needs at least one column"));
        }
        let mut given = Vec::new();
        for (position, row) in rows.into_iter().enumerate() {
            let row = row.as_ref();
            let fault = |message| TableError { row: Some(position), message };
            if row.len() != arity {
                return Err(fault(wrong_length(row.len(), arity)));
            }
            columns.iter().zip(row).try_for_each(|(c, &value)| c.check(value)).map_err(fault)?;
            given.extend_from_slice(row);
        }
        let mut sorted: Vec<&[i64]> = given.chunks_exact(arity).collect();
        sorted.sort_unstable();
        sorted.dedup();

        let hash = |&position: &usize| FxBuildHasher.hash_one(sorted[position]);
        let mut index = HashTable::with_capacity(sorted.len());
        for position in 0..sorted.len() {
            index.insert_unique(hash(&position), position, hash);
        }
        for (place, column) in columns.iter_mut().enumerate() {
            column.values = sorted.iter().map(|row| row[place]).collect();
            column.values.sort_unstable();
            column.values.dedup();
            column.values.shrink_to_fit();
        }
        let cells = sorted.concat();
        Ok(Self { cells, index, ..Self::empty(name.into(), columns) })
    }

    fn empty(name: String, columns: Vec<Column>) -> Self {
        Self {
            name,
            columns,
            cells: Vec::new(),
            index: HashTable::new(),
            items: OnceLock::new(),
            known_rules: Default::default(),
            propagation: Propagation::Automatic,
            chosen_rules: OnceLock::new(),
        }
    }

    /// Only the names of the table, its columns and its symbols.
    pub(super) fn without_rows(&self) -> Self {
        let bare = |column: &Column| Column { values: Vec::new(), ..column.clone() };
        Self::empty(self.name.clone(), self.columns.iter().map(bare).collect())
    }

    /// What it is called.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its columns.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The name of a column: its own, or else `x`, `y`, `z`, or `x1`, `x2`, … if there are more.
    pub fn column_name(&self, column: usize) -> String {
        match self.columns[column].name() {
            Some(name) => name.into(),
            None if self.arity() <= 3 => ["x", "y", "z"][column].into(),
            None => format!("x{}", column + 1),
        }
    }

    /// How many columns it has.
    pub fn arity(&self) -> usize {
        self.columns.len()
    }

    /// The distinct rows, in ascending order.
    pub fn rows(&self) -> std::slice::ChunksExact<'_, i64> {
        self.cells.chunks_exact(self.arity())
    }

    pub(super) fn rows_starting_with(&self, start: &[i64]) -> std::slice::ChunksExact<'_, i64> {
        let arity = self.arity();
        let boundary = |before: fn(&[i64], &[i64]) -> bool| {
            let (mut low, mut high) = (0, self.rows().len());
            while low < high {
                let middle = low.midpoint(high);
                if before(&self.cells[middle * arity..][..start.len()], start) {
                    low = middle + 1;
                } else {
                    high = middle;
                }
            }
            low * arity
        };
        self.cells[boundary(|a, b| a < b)..boundary(|a, b| a <= b)].chunks_exact(arity)
    }

    /// The numbering of its values.
    #[inline]
    pub fn items(&self) -> &Items {
        self.items.get_or_init(|| Items::new(self))
    }

    /// Whether `row` is allowed.
    pub fn contains(&self, row: &[i64]) -> bool {
        let arity = self.arity();
        let same = |&position: &usize| self.cells[position * arity..][..arity] == *row;
        self.index.find(FxBuildHasher.hash_one(row), same).is_some()
    }

    /// How it is to be propagated.
    pub fn propagation(&self) -> Propagation {
        self.propagation
    }

    /// Chooses how it is to be propagated.
    ///
    /// # Errors
    /// If rules are chosen, and there are too many.
    pub fn set_propagation(&mut self, propagation: Propagation) -> Result<(), TableError> {
        self.chosen_rules = match propagation {
            Propagation::Automatic => OnceLock::new(),
            Propagation::Table => None.into(),
            Propagation::Rules => Some(self.rules(RuleOptions::equality())?).into(),
            Propagation::InclusionRules => Some(self.rules(RuleOptions::inclusion())?).into(),
        };
        self.propagation = propagation;
        Ok(())
    }

    /// Has it propagated by exactly these rules, which were made for it.
    pub fn set_rules(&mut self, rules: Arc<RuleMasks>) {
        self.propagation =
            if rules.is_inclusion() { Propagation::InclusionRules } else { Propagation::Rules };
        self.chosen_rules = Some(rules).into();
    }

    /// Keeps a complete set of rules that was made for it earlier, to save generating them.
    pub fn remember(&mut self, rules: RuleMasks) {
        let kind = usize::from(rules.is_inclusion());
        self.known_rules[kind] = Arc::new(rules).into();
    }

    /// The rules to propagate it by, or `None` for the bitset table.
    #[inline]
    pub fn chosen_rules(&self) -> Option<&RuleMasks> {
        let choose = || {
            let items = self.items();
            let few = RuleOptions::inclusion().max_rules(RULES_FOR_EACH_ITEM * items.count());
            (items.words() == 1).then(|| self.try_rules(few)).flatten()
        };
        self.chosen_rules.get_or_init(choose).as_deref()
    }
}

/// The message for a row of `found` values in a relation of `arity` columns.
pub fn wrong_length(found: usize, arity: usize) -> String {
    let plural = |count| if count == 1 { "" } else { "s" };
    format!(
        "this row has {found} value{}, but the relation has {arity} column{}",
        plural(found),
        plural(arity)
    )
}
