//! `solver verify`

use std::path::PathBuf;

use crate::Exit;
use crate::failure::Failure;
use crate::input::Input;
use crate::output::Style;

#[derive(clap::Args)]
pub struct Verify {
    #[command(flatten)]
    input: Input,
    /// A file written by `solver solve --output`
    result: PathBuf,
}

impl Verify {
    #[cfg(feature = "inari")]
    pub fn run(self, style: Style) -> Result<Exit, Failure> {
        let model = self.input.load()?;
        let record = solver::saved::Record::load(&self.result)
            .map_err(|error| crate::persistence::refusal("read the result", &error))?;
        let findings = solver_check::verify(&model, &record);
        crate::output::findings::print(&findings, &model, style)?;
        Ok(if findings.is_verified() { Exit::Finished } else { Exit::Rejected })
    }

    #[cfg(not(feature = "inari"))]
    pub fn run(self, _: Style) -> Result<Exit, Failure> {
        Err(Failure::new(
            "this build cannot verify; install it again with `--features inari`, which needs a C \
             compiler and m4, and on x86-64 RUSTFLAGS=-Ctarget-cpu=haswell",
        ))
    }
}
