//! `solver._native`, the compiled part of the Python package.
//!
//! It is thin. Operators, arrays, waiting and presentation are in `python/solver`, whose
//! `_native.pyi` describes what is here.

mod answer;
mod failure;
mod interval;
mod job;
mod lowering;
mod model;
mod options;
mod program;
mod relation;
mod search;
mod stream;

use std::ffi::OsString;
use std::io::Write;

use pyo3::prelude::*;

/// Runs the `solver` command.
#[pyfunction]
fn command(python: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
    let status = python.detach(|| failure::guard(|| Ok(solver_cli::run(&arguments))))?;
    // Python does not flush Rust's output when it exits. A failure has no one left to be told to.
    let _ = std::io::stdout().flush();
    Ok(status)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        answer::{Answer, Solution},
        command,
        interval::Interval,
        job::Job,
        model::Model,
        program::Program,
        relation::Relation,
        search::{count, merge, narrow, read, solve, split, sweep, why},
        stream::Stream,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
