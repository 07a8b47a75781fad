//! `solver repl`

mod prompt;

use std::io::IsTerminal;
use std::path::PathBuf;

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use solver::{Model, Store};

use crate::Exit;
use crate::failure::{Failure, note};
use crate::output::Style;
use prompt::Prompt;

#[derive(clap::Args)]
pub struct Repl {
    /// A model to start from
    file: Option<PathBuf>,
}

/// Whether the text has opened more brackets than it has closed.
fn is_unfinished(text: &str) -> bool {
    let code = || text.lines().flat_map(|line| line.split("//").next().unwrap_or_default().chars());
    code().filter(|c| "([{".contains(*c)).count() > code().filter(|c| ")]}".contains(*c)).count()
}

impl Repl {
    /// When its input is a script, the exit status says whether any line was at fault.
    pub fn run(self, style: Style) -> Result<Exit, Failure> {
        if style == Style::Json {
            return Err(Failure::new(
                "the prompt has no JSON output; use `solver narrow` or `solver solve`",
            ));
        }
        let model = self.file.map_or_else(|| Ok(Model::new()), Model::read)?;
        model.warnings().iter().for_each(|warning| note(format_args!("warning: {warning}")));
        let mut prompt = Prompt::new(Store::from_model(model)?)?;
        let unreadable = |cause| Failure::new(format!("cannot read a line: {cause}"));
        let mut editor = DefaultEditor::new().map_err(unreadable)?;
        let at_terminal = std::io::stdin().is_terminal();
        if at_terminal {
            note("Type declarations and constraints as in a .model file, or `help`.");
        }
        let (mut text, mut exit) = (String::new(), Exit::Finished);
        loop {
            let sign = if !at_terminal {
                ""
            } else if text.is_empty() {
                "> "
            } else {
                ". "
            };
            let (line, last) = match editor.readline(sign) {
                Ok(line) => (line, false),
                Err(ReadlineError::Eof) => (String::new(), true),
                Err(ReadlineError::Interrupted) => {
                    text.clear();
                    continue;
                }
                Err(cause) => return Err(unreadable(cause)),
            };
            text += &line;
            // An empty line ends any entry, so that a missing bracket is reported.
            if !line.trim().is_empty() && is_unfinished(&text) {
                text.push('\n');
                continue;
            }
            let entry = std::mem::take(&mut text);
            if matches!(entry.trim().trim_end_matches(';'), "quit" | "exit") {
                return Ok(exit);
            }
            editor.add_history_entry(&entry).map_err(unreadable)?;
            if let Err(failure) = prompt.enter(&entry) {
                let fault = failure.report(Style::Text);
                exit = if at_terminal { exit } else { fault };
            }
            if last {
                return Ok(exit);
            }
        }
    }
}
