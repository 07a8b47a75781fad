//! `solver verify`

use std::path::PathBuf;

use crate::Exit;
use crate::failure::Failure;
use crate::input::Input;

#[derive(clap::Args)]
pub struct Verify {
    #[command(flatten)]
    input: Input,
    /// A file written by `solver solve --output`
    result: PathBuf,
}

impl Verify {
    #[cfg(feature = "inari")]
    pub fn run(self, json: bool) -> Result<Exit, Failure> {
        let model = self.input.load()?;
        let findings = crate::verify::check(&model, &crate::verify::Saved::read(&self.result)?);
        crate::output::print(|out| {
            if json { findings.write_json(out) } else { findings.write_text(out) }
        })?;
        Ok(findings.exit())
    }

    #[cfg(not(feature = "inari"))]
    pub fn run(self, _: bool) -> Result<Exit, Failure> {
        Err(Failure::new(
            "this build cannot verify; install it again with `--features inari`, which needs a C \
             compiler and m4, and on x86-64 RUSTFLAGS=-Ctarget-cpu=haswell",
        ))
    }
}
