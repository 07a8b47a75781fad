//! The `solver` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(solver_cli::run(&std::env::args_os().skip(1).collect::<Vec<_>>()))
}
