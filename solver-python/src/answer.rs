//! Answers and solutions.

use std::fs::File;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyType};
use solver::plot::Plot;
use solver::saved::{CsvWriter, Outcome, Report, json};
use solver::{Proof, WorstCase};

use crate::failure::{ModelError, guard, os_error};
use crate::interval::{Interval, sides};
use crate::lowering::Lowering;
use crate::model::Model;
use crate::program::Program;

/// Each name of a quantifier, with its value.
pub type Values = Vec<(String, f64)>;

pub fn values(case: &WorstCase) -> Values {
    case.values().map(|(name, value)| (name.to_owned(), value)).collect()
}

/// What `pickle` needs: the class, and the argument to make it from.
type Pickled<'py> = (Bound<'py, PyType>, (String,));

fn pickled<'py>(
    class: Bound<'py, PyType>,
    value: &impl serde::Serialize,
) -> PyResult<Pickled<'py>> {
    guard(|| Ok((class, (serde_json::to_string(value)?,))))
}

/// The floats in the machine's own order of bytes, for NumPy.
fn packed(python: Python<'_>, floats: impl Iterator<Item = f64>) -> Bound<'_, PyBytes> {
    PyBytes::new(python, &floats.flat_map(f64::to_ne_bytes).collect::<Vec<_>>())
}

fn ends(bounds: &[solver::Interval]) -> impl Iterator<Item = f64> {
    bounds.iter().flat_map(|side| [side.lo(), side.hi()])
}

#[pyclass(module = "solver._native", frozen)]
pub struct Solution(pub solver::Solution);

#[pymethods]
impl Solution {
    #[new]
    fn new(stored: &str) -> PyResult<Self> {
        guard(|| Ok(Self(serde_json::from_str(stored)?)))
    }

    fn __reduce__<'py>(&self, python: Python<'py>) -> PyResult<Pickled<'py>> {
        pickled(python.get_type::<Self>(), &self.0)
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn proof(&self) -> &'static str {
        self.0.proof().name()
    }

    /// The reason, and what may help.
    fn doubt(&self) -> Option<(&'static str, &'static str)> {
        self.0.doubt().map(|doubt| (doubt.name(), doubt.advice()))
    }

    fn bounds(&self) -> Vec<Interval> {
        sides(self.0.bounds())
    }

    fn residuals(&self) -> Vec<Interval> {
        self.0.residuals().iter().map(|residual| Interval(residual.value)).collect()
    }

    fn enclose(&self, model: &Model, formulas: Bound<'_, Program>) -> PyResult<Vec<Interval>> {
        let formulas = Lowering::new(&model.contents).numbers(&formulas)?;
        let enclose = |formula: solver::Expr| {
            // A formula with a mistake in it prints as that mistake.
            let mistake =
                || ModelError::new_err(formula.to_string().trim_matches(['<', '>']).to_owned());
            Ok(Interval(self.0.get(&formula).ok_or_else(mistake)?))
        };
        guard(|| formulas.into_iter().map(enclose).collect())
    }

    fn tightest(&self, model: &Model) -> PyResult<Vec<Values>> {
        guard(|| Ok(model.contents.model.tightest(&self.0).iter().map(values).collect()))
    }
}

/// The hull, the count of boxes, whether a point of it is proved, and its degrees of freedom.
type Component = (Vec<Interval>, usize, bool, Option<usize>);

#[pyclass(module = "solver._native", frozen)]
pub struct Answer(pub solver::Answer);

#[pymethods]
impl Answer {
    #[new]
    fn new(stored: &str) -> PyResult<Self> {
        guard(|| Ok(Self(serde_json::from_str(stored)?)))
    }

    fn __reduce__<'py>(&self, python: Python<'py>) -> PyResult<Pickled<'py>> {
        pickled(python.get_type::<Self>(), &self.0)
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    /// The status and the reason, as the command's JSON has them.
    fn status(&self) -> (&'static str, Option<&'static str>) {
        let status = match Outcome::of(self.0.status()) {
            Outcome::Complete => "complete",
            Outcome::Interrupted => "interrupted",
            _ => "limit",
        };
        (status, Outcome::reason(self.0.status()))
    }

    /// The nodes, the seconds, the tolerance and the name of the part.
    fn search(&self) -> (u64, f64, f64, Option<&str>) {
        (self.0.nodes(), self.0.elapsed().as_secs_f64(), self.0.tolerance(), self.0.part())
    }

    fn optimum(&self) -> (Option<Interval>, Option<Solution>) {
        let optimum = self.0.optimum();
        (optimum.bounds().map(Interval), optimum.best().cloned().map(Solution))
    }

    fn solutions(&self, most: Option<usize>) -> Vec<Solution> {
        self.0.solutions().iter().take(most.unwrap_or(usize::MAX)).cloned().map(Solution).collect()
    }

    fn counts(&self) -> Vec<(&'static str, usize)> {
        Proof::ALL.iter().rev().map(|&proof| (proof.name(), self.0.count_of(proof))).collect()
    }

    /// How many boxes are listed, how many are pending, and how many sides each has.
    fn sizes(&self) -> (usize, usize, usize) {
        (self.0.solutions().len(), self.0.pending().len(), self.0.names().len())
    }

    fn midpoints<'py>(&self, python: Python<'py>) -> Bound<'py, PyBytes> {
        packed(python, self.0.solutions().iter().flat_map(solver::Solution::midpoints))
    }

    fn boxes<'py>(&self, python: Python<'py>) -> Bound<'py, PyBytes> {
        packed(python, self.0.solutions().iter().flat_map(|solution| ends(solution.bounds())))
    }

    fn pending<'py>(&self, python: Python<'py>) -> Bound<'py, PyBytes> {
        packed(python, self.0.pending().flat_map(ends))
    }

    fn is_set(&self) -> bool {
        self.0.is_set()
    }

    fn volume(&self) -> Interval {
        Interval(self.0.volume())
    }

    fn components(&self, model: &Model) -> PyResult<Vec<Component>> {
        let describe =
            |part: solver::Component| (sides(&part.hull), part.boxes, part.is_proved, part.freedom);
        guard(|| Ok(model.contents.model.components(&self.0).into_iter().map(describe).collect()))
    }

    fn json(&self, model: &Model) -> PyResult<String> {
        guard(|| {
            let mut text = Vec::new();
            json::write(&mut text, &Report::new(&model.contents.model, &self.0))?;
            Ok(String::from_utf8_lossy(&text).into_owned())
        })
    }

    fn save(&self, model: &Model, path: PathBuf) -> PyResult<()> {
        guard(|| Ok(Report::new(&model.contents.model, &self.0).save(path)?))
    }

    fn save_csv(&self, model: &Model, path: PathBuf) -> PyResult<()> {
        let write = || CsvWriter::new(File::create(&path)?, &model.contents.model)?.finish(&self.0);
        guard(|| write().map_err(|cause| os_error(&cause, Some(&path))))
    }

    fn svg(&self, model: &Model, axes: Option<Vec<String>>) -> PyResult<String> {
        guard(|| {
            let model = &model.contents.model;
            let plot = match axes {
                Some(axes) => {
                    Plot::with_axes(model, &axes.iter().map(String::as_str).collect::<Vec<_>>())
                }
                None => Plot::new(model),
            };
            Ok(plot?.svg(&self.0)?)
        })
    }
}
