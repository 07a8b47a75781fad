//! What the fuzz targets of the model readers share.

use solver::{Format, Reader};

/// Any bytes must give a model, or an error that says something and points into the text.
pub fn read(format: Format, bytes: &[u8]) {
    if let Err(error) = Reader::new().format(format).read("fuzzed", bytes) {
        assert!(!error.message().is_empty());
        if let Some(place) = error.location() {
            assert!((1..=bytes.len() + 1).contains(&(place.line() as usize)));
            assert!((1..=bytes.len() + 1).contains(&(place.column() as usize)));
        }
    }
}
