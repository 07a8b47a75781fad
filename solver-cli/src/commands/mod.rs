//! The subcommands, one to a file.

mod explain;
mod merge;
mod narrow;
mod repl;
mod rules;
mod solve;
mod split;
mod verify;

use crate::Exit;
use crate::failure::Failure;
use crate::output::Style;

#[derive(clap::Subcommand)]
#[allow(clippy::large_enum_variant, reason = "there is only ever one")]
pub enum Command {
    /// Find every solution, or the optimum if the model has an objective
    Solve(solve::Solve),
    /// Propagate to a fixed point without search, and print the domains
    Narrow(narrow::Narrow),
    /// Print each constraint simplified, with its primitives and its derivatives
    Explain(explain::Explain),
    /// Declare, add, retract, narrow and solve at a prompt
    Repl(repl::Repl),
    /// Cut a search into checkpoints of similar work, for any scheduler to run
    Split(split::Split),
    /// Join the parts of a split search into one answer
    Merge(merge::Merge),
    /// Prove the boxes of a saved result again, in independent arithmetic
    Verify(verify::Verify),
    /// Print the propagation rules that a relation generates
    Rules(rules::Rules),
}

impl Command {
    pub fn run(self, style: Style) -> Result<Exit, Failure> {
        match self {
            Self::Solve(command) => command.run(style),
            Self::Narrow(command) => command.run(style),
            Self::Explain(command) => command.run(style),
            Self::Repl(command) => command.run(style),
            Self::Split(command) => command.run(style),
            Self::Merge(command) => command.run(style),
            Self::Verify(command) => command.run(style),
            Self::Rules(command) => command.run(style),
        }
    }
}
