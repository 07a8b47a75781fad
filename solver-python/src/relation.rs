//! A table of allowed rows.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyType;
use solver::RuleOptions;

use crate::failure::guard;

/// The name of each column, and its symbols or, for numbers, none.
type Columns = Vec<(String, Vec<String>)>;
/// The name, the columns and the rows.
type Contents = (String, Columns, Vec<Vec<i64>>);

#[pyclass(module = "solver._native", frozen)]
pub struct Relation(pub solver::Relation);

#[pymethods]
impl Relation {
    #[new]
    fn new(name: &str, columns: Columns, rows: Vec<Vec<i64>>) -> PyResult<Self> {
        guard(|| Ok(Self(solver::Relation::with_columns(name, &columns, rows)?)))
    }

    #[staticmethod]
    fn read_csv(path: PathBuf) -> PyResult<Self> {
        guard(|| Ok(Self(solver::Relation::read_csv(path, &[])?)))
    }

    fn contents(&self) -> Contents {
        let symbols = |column| self.0.symbols(column).unwrap_or_default().to_vec();
        let columns = self.0.column_names().zip((0..).map(symbols)).collect();
        (self.0.name().to_owned(), columns, self.0.rows().map(<[i64]>::to_vec).collect())
    }

    fn rules(&self, inclusion: bool, max_premise: Option<usize>) -> PyResult<Vec<String>> {
        let options = if inclusion { RuleOptions::inclusion() } else { RuleOptions::equality() };
        let options = max_premise.into_iter().fold(options, RuleOptions::max_premise);
        guard(|| Ok(self.0.rules(options)?.iter().map(ToString::to_string).collect()))
    }

    fn __reduce__<'py>(&self, python: Python<'py>) -> (Bound<'py, PyType>, Contents) {
        (python.get_type::<Self>(), self.contents())
    }
}
