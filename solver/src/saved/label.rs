//! How a file says which release wrote it, and for which model.

use super::ErrorKind;
use super::fingerprint::{check_version, fingerprint, is_of};
use crate::Model;

/// The release that is writing.
pub const WRITER: &str = env!("CARGO_PKG_VERSION");

/// The fingerprint to write into a file of this model.
pub fn fingerprint_of(model: &Model) -> String {
    fingerprint(model)
}

/// Whether a file in which the release `writer` put the fingerprint `found` is of this model.
pub fn check_model(found: &str, writer: &str, model: &Model) -> Result<(), ErrorKind> {
    check_version(found)?;
    if is_of(found, model) {
        return Ok(());
    }
    Err(ErrorKind::OtherModel { writer: (writer != WRITER).then(|| writer.to_owned()) })
}
