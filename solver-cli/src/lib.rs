//! The `solver` command. It is a library only so that the Python package can hold it too, and has
//! no stable interface.

mod ampl;
mod commands;
mod failure;
mod input;
mod output;
mod paths;
mod persistence;
mod settings;
mod watch;

use std::ffi::OsString;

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

/// Runs the command on the words that follow its name, and gives its exit status. It takes over the
/// signals of the process, and may end it.
pub fn run(arguments: &[OsString]) -> u8 {
    if let Some(outcome) = ampl::answer(arguments) {
        return outcome.unwrap_or_else(|fault| fault.report(Style::Text)) as u8;
    }
    let exit = match Arguments::try_parse_from([&"solver".into()].into_iter().chain(arguments)) {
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
    exit as u8
}
