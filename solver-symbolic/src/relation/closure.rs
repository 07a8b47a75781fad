//! Projections, cylindrical closures and cylindrance.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use super::{Table, TableError};

/// The most values, over all its rows, that a closure may have.
const MAX_CELLS: usize = 1 << 24;
/// The most values that may be read in working one out.
const MAX_STEPS: usize = 1 << 27;

impl Table {
    /// The rows cut down to these columns, in this order.
    ///
    /// # Errors
    /// If there is no column in the list, or one that the table does not have.
    pub fn project(&self, columns: &[usize]) -> Result<Self, TableError> {
        if let Some(column) = columns.iter().find(|&&column| column >= self.arity()) {
            let (name, last) = (self.name(), self.arity() - 1);
            let message = format!("`{name}` has no column {column}; its columns are 0 to {last}");
            return Err(TableError::new(message));
        }
        let rows = self.rows().map(|row| columns.iter().map(|&c| row[c]).collect::<Vec<_>>());
        Self::new(self.name(), columns.iter().map(|&c| self.columns()[c].clone()).collect(), rows)
    }

    /// The rows that agree with some row of this table on each of these sets of columns.
    ///
    /// # Errors
    /// If a column does not exist, or the closure is too large.
    pub fn closure<S: AsRef<[usize]>>(
        &self,
        sets: impl IntoIterator<Item = S>,
    ) -> Result<Self, TableError> {
        let mut cells = Vec::new();
        let outcome = Join::new(self, sets, MAX_STEPS)?.for_each(|row| {
            cells.extend_from_slice(row);
            cells.len() <= MAX_CELLS
        })?;
        if outcome.is_break() {
            let (name, limit) = (self.name(), MAX_CELLS / self.arity());
            return Err(TableError::new(format!("the closure of `{name}` has over {limit} rows")));
        }
        Self::new(self.name(), self.columns().to_vec(), cells.chunks_exact(self.arity()))
    }

    /// The [`closure`](Self::closure) over all sets of `order` columns.
    ///
    /// # Errors
    /// If the closure is too large.
    pub fn cylindrical_closure(&self, order: usize) -> Result<Self, TableError> {
        self.closure(subsets(self.arity(), order.min(self.arity())))
    }

    /// The least order whose cylindrical closure is the table itself.
    ///
    /// # Errors
    /// If that takes too much work.
    pub fn cylindrance(&self) -> Result<usize, TableError> {
        let mut steps = MAX_STEPS;
        for order in 0..self.arity() {
            let mut join = Join::new(self, subsets(self.arity(), order), steps)?;
            // A closure holds the table, so it is equal unless it has some other row.
            if join.for_each(|row| self.contains(row))?.is_continue() {
                return Ok(order);
            }
            steps = join.steps;
        }
        Ok(self.arity())
    }
}

/// Every set of `size` numbers below `count`.
fn subsets(count: usize, size: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors(Some((0..size).collect::<Vec<_>>()), move |set| {
        let place = (0..size).rfind(|&place| set[place] < count - size + place)?;
        Some(set[..place].iter().copied().chain(set[place] + 1..).take(size).collect())
    })
}

/// The natural join of some projections of a table, built one column at a time.
struct Join<'a> {
    table: &'a Table,
    /// For each column, the projections that end in it, each with its earlier columns.
    ending_at: Vec<Vec<(Vec<usize>, Table)>>,
    steps: usize,
}

impl<'a> Join<'a> {
    fn new<S: AsRef<[usize]>>(
        table: &'a Table,
        sets: impl IntoIterator<Item = S>,
        steps: usize,
    ) -> Result<Self, TableError> {
        let mut join = Self { table, ending_at: vec![Vec::new(); table.arity()], steps };
        let mut known = BTreeSet::new();
        for set in sets {
            let set = Vec::from_iter(BTreeSet::from_iter(set.as_ref().iter().copied()));
            // The projections on its first columns follow from it, and cut the search short.
            for (place, &last) in set.iter().enumerate() {
                if known.insert(set[..=place].to_vec()) {
                    join.spend(16 * (table.rows().len() + 64) * (place + 1))?;
                    let projection = table.project(&set[..=place])?;
                    join.ending_at[last].push((set[..place].to_vec(), projection));
                }
            }
        }
        Ok(join)
    }

    fn spend(&mut self, steps: usize) -> Result<(), TableError> {
        self.steps = self.steps.checked_sub(steps).ok_or_else(|| {
            let name = self.table.name();
            TableError::new(format!("the closure of `{name}` takes too much work to find"))
        })?;
        Ok(())
    }

    /// Visits each row of the join until `visit` answers `false`.
    fn for_each(
        &mut self,
        mut visit: impl FnMut(&[i64]) -> bool,
    ) -> Result<ControlFlow<()>, TableError> {
        let mut row = Vec::new();
        let mut waiting = vec![self.extensions(&row)?];
        while let Some(values) = waiting.last_mut() {
            let Some(value) = values.pop() else {
                waiting.pop();
                continue;
            };
            row.truncate(waiting.len() - 1);
            row.push(value);
            if row.len() < self.table.arity() {
                waiting.push(self.extensions(&row)?);
            } else if !visit(&row) {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// The values of the next column that every projection allows after `start`.
    fn extensions(&mut self, start: &[i64]) -> Result<Vec<i64>, TableError> {
        let projections = &self.ending_at[start.len()];
        let keys = projections.iter().map(|(earlier, projection)| {
            (earlier.iter().map(|&column| start[column]).collect::<Vec<_>>(), projection)
        });
        let mut keys: Vec<_> = keys.collect();
        let matches = keys.iter().map(|(key, projection)| projection.rows_starting_with(key));
        let mut values = match matches.min_by_key(ExactSizeIterator::len) {
            Some(rows) => rows.map(|row| row[row.len() - 1]).collect(),
            None => self.table.columns()[start.len()].domain(),
        };
        let steps = 4 * (values.len() + 8) * (keys.len() + 1);
        for (key, projection) in &mut keys {
            let last = key.len();
            key.push(0);
            values.retain(|&value| {
                key[last] = value;
                projection.contains(key)
            });
        }
        self.spend(steps)?;
        Ok(values)
    }
}
