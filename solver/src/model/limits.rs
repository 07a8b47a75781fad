//! The stated limits on what a reader builds. Each is far above real use, and low enough that
//! input beyond it is refused in seconds.

use crate::Error;

/// The size of a file.
pub(crate) const FILE_BYTES: usize = 256 << 20;
/// The depth of brackets, blocks and calls.
pub(crate) const NESTING: usize = 10_000;
/// The count of variables.
pub(crate) const VARIABLES: usize = 4_000_000;
/// The count of constraints, once loops are written out.
pub(crate) const CONSTRAINTS: usize = 5_000_000;
/// The count of distinct subterms.
pub(crate) const NODES: usize = 14_000_000;
/// The work of writing out loops and functions, in units of about one operand.
pub(crate) const STEPS: usize = 150_000_000;
/// The further steps for each of the first million variables.
pub(crate) const STEPS_PER_VARIABLE: usize = 300;
/// The further steps for each byte of the text, so that one with no loop is never short of them.
pub(crate) const STEPS_PER_BYTE: usize = 4;
/// The dimensions of an array.
pub(crate) const DIMENSIONS: usize = 16;

/// Only the pages that are touched take memory.
const STACK_BYTES: usize = 256 << 20;

/// Runs `read` on a thread whose stack holds [`NESTING`] levels of a recursive reader.
pub(crate) fn with_deep_stack<T: Send>(read: impl FnOnce() -> T + Send) -> Result<T, Error> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, read);
        let thread =
            thread.map_err(|cause| Error::io("cannot start a thread to read the model", cause))?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
