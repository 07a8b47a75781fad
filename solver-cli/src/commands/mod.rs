//! The subcommands, one to a file.

mod solve;

use crate::Exit;
use crate::failure::Failure;

#[derive(clap::Subcommand)]
#[allow(clippy::large_enum_variant, reason = "there is only ever one")]
pub enum Command {
    /// Find every solution, or the optimum if the model has an objective
    Solve(solve::Solve),
}

impl Command {
    pub fn run(self, json: bool) -> Result<Exit, Failure> {
        match self {
            Self::Solve(command) => command.run(json),
        }
    }
}
