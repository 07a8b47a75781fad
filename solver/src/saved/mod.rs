//! What outlives a run: results, tables of boxes, and checkpoints.
//!
//! | To | See | Cargo feature |
//! |---|---|---|
//! | Write an answer as JSON | `Report` | `json` |
//! | Read it back | `Record` | `json` |
//! | Write boxes as CSV | `CsvWriter` | `csv` |
//! | Save a search, and go on from there | `Run`, `Checkpoint`, `Autosave` | `checkpoint` |
//! | Run one search as many jobs | `Run::split`, `Merge` | `checkpoint` |
//!
//! The files are those that the `solver` command reads and writes. Each carries the version of its
//! format, and later releases go on reading it.

#[cfg(feature = "json")]
mod atomic;
#[cfg(feature = "checkpoint")]
mod checkpoint;
#[cfg(feature = "csv")]
mod csv;
#[cfg(feature = "json")]
mod error;
#[cfg(feature = "json")]
mod fingerprint;
#[cfg(feature = "json")]
pub mod json;
#[cfg(feature = "json")]
mod label;
#[cfg(feature = "json")]
mod result;

use std::io::{self, Write};

#[cfg(feature = "checkpoint")]
pub use checkpoint::{Autosave, Checkpoint, Merge, Run, Split};
#[cfg(feature = "csv")]
pub use csv::CsvWriter;
#[cfg(feature = "json")]
pub use {
    atomic::check_writable,
    error::{Error, ErrorKind},
    result::{Claim, Lacking, Outcome, Record, Report, Section, Tally},
};

/// Large enough that a million boxes take few system calls.
const BUFFER: usize = 1 << 16;

/// Writes the shortest decimal that reads back as exactly `value`, or `inf` or `-inf`.
fn write_float(out: &mut (impl Write + ?Sized), value: f64) -> io::Result<()> {
    let mut buffer = zmij::Buffer::new();
    // Adding zero turns -0 into 0.
    let text = buffer.format(value + 0.0);
    out.write_all(text.strip_suffix(".0").unwrap_or(text).as_bytes())
}
