//! The public form of a table.

use std::sync::Arc;

use solver_symbolic::relation::Table;

/// A finite relation: a set of allowed rows. Clones share one table.
#[derive(Clone, Debug)]
pub struct Relation {
    pub(crate) table: Arc<Table>,
}

impl Relation {
    /// What it is called.
    pub fn name(&self) -> &str {
        self.table.name()
    }
}
