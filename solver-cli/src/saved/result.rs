//! The file of `--output`: the JSON of an answer, with what is needed to check it.

use std::path::Path;

use solver::saved::fingerprint;

use super::{atomic, run::WRITER};
use crate::failure::Failure;
use crate::output::json::Object;
use crate::output::report::Report;

pub const FORMAT: &str = "solver result";
pub const VERSION: u32 = 1;

pub fn save(path: &Path, report: &Report<'_>) -> Result<(), Failure> {
    atomic::write(path, |out| {
        let mut object = Object::open(out)?;
        object.text("format", FORMAT)?;
        object.plain("version", VERSION)?;
        object.text("writer", WRITER)?;
        object.text("fingerprint", &fingerprint(report.model))?;
        report.write_fields(&mut object, true)?;
        object.finish()
    })
}
