//! What the command writes.

mod boxes;
pub mod destination;
pub mod domains;
#[cfg(feature = "inari")]
pub mod findings;
pub mod progress;
pub mod reasons;
pub mod side;
pub mod sinks;
pub mod summary;
pub mod text;

use std::io::{self, BufWriter, ErrorKind, StdoutLock, Write};
use std::time::Duration;

use serde::Serialize;
use solver::saved::json;

use crate::failure::Failure;
pub use boxes::LARGEST_WHOLE;

/// Large enough that a million boxes take few system calls.
const BUFFER: usize = 1 << 16;

/// Whether standard output is for people, or one JSON object.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Text,
    Json,
}

/// Buffered standard output.
pub type Out = BufWriter<StdoutLock<'static>>;

/// Writes to standard output. A reader that has gone away, as `head` does, is no failure.
pub fn print(write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(BUFFER, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

pub fn print_json(object: &impl Serialize) -> Result<(), Failure> {
    print(|out| json::write(out, object))
}

/// The field `seconds`, to a microsecond.
pub fn seconds(elapsed: Duration) -> f64 {
    elapsed.as_micros() as f64 / 1e6
}
