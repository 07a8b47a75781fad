//! The keyword arguments of a search.

use std::time::Duration;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use solver::{Contractor, Options, Technique, nearest_name};

use crate::failure::OptionError;

type Setter = fn(Options, &Bound<'_, PyAny>) -> PyResult<Options>;

const SETTERS: [(&str, Setter); 15] = [
    ("precision", |options, value| Ok(options.precision(value.extract()?))),
    ("gap", |options, value| Ok(options.gap(value.extract()?))),
    ("absolute_gap", |options, value| Ok(options.absolute_gap(value.extract()?))),
    ("tolerance", |options, value| Ok(options.tolerance(value.extract()?))),
    ("timeout", |options, value| Ok(options.timeout(seconds(value.extract()?)?))),
    ("max_memory", |options, value| Ok(options.max_memory(value.extract()?))),
    ("max_solutions", |options, value| {
        Ok(options.max_solutions(value.extract::<std::num::NonZero<usize>>()?.get()))
    }),
    ("first", |options, value| Ok(if value.is_truthy()? { options.first() } else { options })),
    ("sample", |options, value| Ok(options.sample(value.extract()?))),
    ("all_optima", |options, value| {
        Ok(if value.is_truthy()? { options.all_optima() } else { options })
    }),
    ("threads", |options, value| Ok(options.threads(value.extract()?))),
    ("merge", |options, value| Ok(options.merge(value.is_truthy()?))),
    ("holes", |options, value| Ok(options.holes(value.is_truthy()?))),
    ("contractors", |options, value| {
        Ok(options.contractors(listed("contractor", value, Contractor::ALL, Contractor::name)?))
    }),
    ("without", |options, value| {
        let techniques = listed("technique", value, Technique::ALL, Technique::name)?;
        Ok(techniques.into_iter().fold(options, Options::without))
    }),
];

/// An option that is `None` keeps its default.
pub fn options(given: &Bound<'_, PyDict>) -> PyResult<Options> {
    given.iter().try_fold(Options::new(), |options, (name, value)| {
        let name: &str = name.extract()?;
        let Some((_, set)) = SETTERS.iter().find(|(own, _)| *own == name) else {
            let near = nearest_name(name, SETTERS.iter().map(|(own, _)| *own));
            let advice = match near {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("there are {}", SETTERS.map(|(own, _)| own).join(", ")),
            };
            return Err(PyTypeError::new_err(format!("`{name}` is no option here; {advice}")));
        };
        if value.is_none() {
            return Ok(options);
        }
        set(options, &value).map_err(|cause| {
            OptionError::new_err(format!(
                "`{name}` cannot be {value:?}: {}",
                cause.value(given.py())
            ))
        })
    })
}

/// A time too long to hold, such as infinity, never passes.
pub fn seconds(value: f64) -> PyResult<Duration> {
    if value.is_nan() || value < 0.0 {
        return Err(OptionError::new_err("a time is a number of seconds, and not negative"));
    }
    Ok(Duration::try_from_secs_f64(value).unwrap_or(Duration::MAX))
}

/// The choice with this name. `what` is such as "format".
pub fn named<T>(
    what: &str,
    name: &str,
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> PyResult<T> {
    let mut others = Vec::new();
    for (own, choice) in choices {
        if own == name {
            return Ok(choice);
        }
        others.push(own);
    }
    Err(OptionError::new_err(format!("`{name}` is no {what}; there are {}", others.join(", "))))
}

fn listed<T: Copy>(
    what: &str,
    names: &Bound<'_, PyAny>,
    all: &[T],
    name_of: fn(T) -> &'static str,
) -> PyResult<Vec<T>> {
    let names: Vec<String> = names.extract().map(|one| vec![one]).or_else(|_| names.extract())?;
    names.iter().map(|name| named(what, name, all.iter().map(|&one| (name_of(one), one)))).collect()
}
