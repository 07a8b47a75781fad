//! `solver.Interval`.

use std::hash::{DefaultHasher, Hash, Hasher};

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyTuple, PyType};

/// The real numbers from `lo` to `hi`, both included. It is empty if `lo` is `inf` and `hi` is `-inf`.
///
/// It unpacks as `lo, hi`, and `value in interval` tests a number. An end that is no float is
/// rounded outward, and so is its text.
#[pyclass(module = "solver", frozen, eq)]
#[derive(Clone, Copy, PartialEq)]
pub struct Interval(pub solver::Interval);

/// Copies of the sides of a box, for Python.
pub fn sides(bounds: &[solver::Interval]) -> Vec<Interval> {
    bounds.iter().copied().map(Interval).collect()
}

/// The nearest float on each side of a number, such as a `Fraction`.
fn floats_around(number: Bound<'_, PyAny>) -> PyResult<[f64; 2]> {
    // Python compares its own numbers with floats exactly. NumPy's become those by `item`.
    let number = if number.hasattr("item")? { number.call_method0("item")? } else { number };
    let near: f64 = number.extract()?;
    Ok([
        if number.lt(near)? { near.next_down() } else { near },
        if number.gt(near)? { near.next_up() } else { near },
    ])
}

#[pymethods]
impl Interval {
    #[new]
    fn new(lo: Bound<'_, PyAny>, hi: Bound<'_, PyAny>) -> PyResult<Self> {
        let ([lo, _], [_, hi]) = (floats_around(lo)?, floats_around(hi)?);
        let range = solver::Interval::new(lo, hi);
        if (range.lo(), range.hi()) != (lo, hi) {
            return Err(PyValueError::new_err(format!("no number lies from {lo} to {hi}")));
        }
        Ok(Self(range))
    }

    /// The lower bound.
    #[getter]
    fn lo(&self) -> f64 {
        self.0.lo()
    }

    /// The upper bound.
    #[getter]
    fn hi(&self) -> f64 {
        self.0.hi()
    }

    /// A float in the middle. It is NaN for the empty interval.
    #[getter]
    fn mid(&self) -> f64 {
        self.0.midpoint()
    }

    /// `hi - lo`, rounded up.
    #[getter]
    fn width(&self) -> f64 {
        self.0.width()
    }

    /// Whether it has no member.
    #[getter]
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn __contains__(&self, value: Bound<'_, PyAny>) -> PyResult<bool> {
        Ok(floats_around(value)?.into_iter().all(|near| self.0.contains(near)))
    }

    fn __float__(&self) -> PyResult<f64> {
        Err(PyTypeError::new_err("an interval is not one float: take its `mid`, `lo` or `hi`"))
    }

    fn __iter__<'py>(&self, python: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        PyTuple::new(python, [self.lo(), self.hi()])?.try_iter()
    }

    fn __hash__(&self) -> u64 {
        // Adding zero turns -0 into 0, which it equals.
        let mut hasher = DefaultHasher::new();
        [self.lo(), self.hi()].map(|bound| (bound + 0.0).to_bits()).hash(&mut hasher);
        hasher.finish()
    }

    fn __reduce__<'py>(&self, python: Python<'py>) -> (Bound<'py, PyType>, (f64, f64)) {
        (python.get_type::<Self>(), (self.lo(), self.hi()))
    }

    fn __repr__(&self) -> String {
        format!("Interval({:?}, {:?})", self.lo(), self.hi())
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __format__(&self, specification: &str, python: Python<'_>) -> PyResult<String> {
        let places = |kind| specification.strip_prefix('.')?.strip_suffix(kind)?.parse::<u8>().ok();
        match (places('f').map(usize::from), places('e').map(usize::from)) {
            (Some(places), _) => Ok(format!("{:.places$}", self.0)),
            (_, Some(places)) => Ok(format!("{:.places$e}", self.0)),
            _ if specification.contains('.') => Err(PyValueError::new_err(
                "an interval takes a format such as `.3f` or `.3e`; for any other, format its `mid`",
            )),
            _ => {
                let text = self.__str__().into_pyobject(python)?;
                text.call_method1("__format__", (specification,))?.extract()
            }
        }
    }
}
