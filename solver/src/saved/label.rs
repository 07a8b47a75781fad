//! How a file says which release wrote it, and for which model.

use super::ErrorKind;
use super::fingerprint::fingerprint;
use crate::Model;

/// The release that is writing.
pub const WRITER: &str = env!("CARGO_PKG_VERSION");

/// The fingerprint to write into a file of this model.
pub fn fingerprint_of(model: &Model) -> String {
    fingerprint(model)
}

/// Whether a file in which the release `writer` put the fingerprint `found` is of this model.
pub fn check_model(found: &str, writer: &str, model: &Model) -> Result<(), ErrorKind> {
    if found == fingerprint(model) {
        return Ok(());
    }
    Err(ErrorKind::OtherModel { writer: (writer != WRITER).then(|| writer.to_owned()) })
}
