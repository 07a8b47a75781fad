//! What the command writes.

pub mod csv;
pub mod destination;
pub mod domains;
pub mod json;
pub mod progress;
pub mod reasons;
pub mod report;
pub mod text;

use std::io::{self, BufWriter, ErrorKind, StdoutLock, Write};

use crate::failure::Failure;

/// Large enough that a million boxes take few system calls.
pub const BUFFER: usize = 1 << 16;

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

/// Writes the shortest decimal that reads back as exactly `value`, or `inf` or `-inf`.
pub fn float(out: &mut impl Write, value: f64) -> io::Result<()> {
    // Adding zero turns -0 into 0.
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format(value + 0.0);
    out.write_all(text.strip_suffix(".0").unwrap_or(text).as_bytes())
}
