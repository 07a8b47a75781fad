//! Finite relations and the propagation rules that they generate.

/// A table of allowed rows.
#[derive(Clone, Debug)]
pub struct Table {
    rows: Vec<Vec<i64>>,
}

impl Table {
    /// Whether `row` is allowed.
    pub fn contains(&self, row: &[i64]) -> bool {
        self.rows.iter().any(|allowed| allowed == row)
    }
}
