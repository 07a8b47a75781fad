//! The `solver` command.

mod ampl;
mod commands;
mod failure;
mod input;
mod output;
mod paths;
mod persistence;
mod settings;
mod watch;

use std::process::ExitCode;

use clap::Parser;
use solver::Status;
use solver::saved::Outcome;

use commands::Command;
use failure::Failure;
use output::Style;

/// Finds every solution of a system of constraints, each in a tiny box with a proof.
#[derive(Parser)]
#[command(name = "solver", version, after_help = EXIT_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object on standard output, for errors too
    #[arg(long, global = true)]
    json: bool,
}

const EXIT_HELP: &str = "AMPL, Pyomo and JuMP call it as `solver STUB -AMPL name=value ...`.\n\n\
                         Exit status: 0 finished, with or without solutions; 1 a result was rejected; \
                         2 bad input or usage; 3 stopped by a limit; 130 interrupted.";

/// How the command ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Finished = 0,
    #[cfg(feature = "inari")]
    Rejected = 1,
    BadInput = 2,
    Limit = 3,
    Interrupted = 130,
}

impl Exit {
    /// How it ends after a search that ended with `status`.
    fn after(status: Status) -> Self {
        match Outcome::of(status) {
            Outcome::Complete => Self::Finished,
            Outcome::Interrupted => Self::Interrupted,
            _ => Self::Limit,
        }
    }
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    if let Some(outcome) = ampl::answer(&arguments) {
        return ExitCode::from(outcome.unwrap_or_else(|fault| fault.report(Style::Text)) as u8);
    }
    let exit = match Arguments::try_parse() {
        Ok(Arguments { command, json }) => {
            let style = if json { Style::Json } else { Style::Text };
            command.run(style).unwrap_or_else(|failure| failure.report(style))
        }
        Err(misuse) if misuse.use_stderr() && arguments.iter().any(|word| word == "--json") => {
            Failure::new(misuse.render().to_string().trim_start_matches("error: ").trim_end())
                .report(Style::Json)
        }
        Err(misuse) => misuse.exit(),
    };
    ExitCode::from(exit as u8)
}
