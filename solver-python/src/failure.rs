//! Turns errors and panics into the package's exceptions.

use std::error::Error as _;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use pyo3::exceptions::PyOSError;
use pyo3::import_exception;
use pyo3::prelude::*;
use solver::{ErrorKind, Location, plot, saved};

import_exception!(solver._errors, FileError);
import_exception!(solver._errors, InternalError);
import_exception!(solver._errors, ModelError);
import_exception!(solver._errors, OptionError);
import_exception!(solver._errors, UndecidedError);

/// An exception, which `?` makes of any of the library's errors.
pub struct Failure(PyErr);

pub type Outcome<T> = Result<T, Failure>;

/// A file, a line and a column.
pub type Place = (Option<String>, u32, u32);

pub fn place(location: &Location) -> Place {
    (location.file().map(str::to_owned), location.line(), location.column())
}

/// Runs `work`. A panic in it is a fault of ours, and becomes an ordinary exception.
pub fn guard<T>(work: impl FnOnce() -> Outcome<T>) -> PyResult<T> {
    let outcome = catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause was given");
        InternalError::new_err(format!("the solver failed, through no fault of the model: {cause}"))
    })?;
    outcome.map_err(|Failure(error)| error)
}

/// Python picks the subclass, such as `FileNotFoundError`, by the error's number.
pub fn os_error(cause: &io::Error, path: Option<&Path>) -> Failure {
    let path = path.map(|path| path.as_os_str().to_owned());
    Failure(PyOSError::new_err((cause.raw_os_error(), cause.to_string(), path)))
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<solver::Error> for Failure {
    fn from(error: solver::Error) -> Self {
        if let Some(cause) = error.source().and_then(|source| source.downcast_ref::<io::Error>()) {
            return Self(PyOSError::new_err((cause.raw_os_error(), error.to_string())));
        }
        let arguments = (error.message().to_owned(), error.location().map(place));
        Self(match error.kind() {
            ErrorKind::Options => OptionError::new_err(arguments),
            ErrorKind::Format => FileError::new_err(arguments),
            ErrorKind::Undecided => UndecidedError::new_err(arguments),
            _ => ModelError::new_err(arguments),
        })
    }
}

impl From<saved::Error> for Failure {
    fn from(error: saved::Error) -> Self {
        match error.kind() {
            saved::ErrorKind::Io(cause) => os_error(cause, error.path()),
            saved::ErrorKind::Model(cause) => cause.clone().into(),
            saved::ErrorKind::PartCount(_) => Self(OptionError::new_err(error.to_string())),
            _ => Self(FileError::new_err(error.to_string())),
        }
    }
}

impl From<plot::Error> for Failure {
    fn from(error: plot::Error) -> Self {
        Self(OptionError::new_err(error.to_string()))
    }
}

impl From<io::Error> for Failure {
    fn from(cause: io::Error) -> Self {
        os_error(&cause, None)
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self(FileError::new_err(format!("cannot restore what was pickled: {error}")))
    }
}
