//! Errors and warnings, for people and as JSON.

use std::fmt::Display;
use std::io::Write;
use std::path::Path;

use serde::Serialize;
use solver::Location;
use solver::saved::Outcome;

use crate::Exit;
use crate::output::{self, Style};

/// How many characters of a long line are quoted on each side of a fault.
const CONTEXT: usize = 60;

/// Why the command cannot do what was asked.
#[derive(Debug)]
pub struct Failure {
    message: String,
    location: Option<Location>,
}

#[derive(Serialize)]
struct FailureJson<'a> {
    status: Outcome,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    line: Option<u32>,
    column: Option<u32>,
    message: &'a str,
}

impl From<solver::Error> for Failure {
    fn from(error: solver::Error) -> Self {
        Self { message: error.message().to_owned(), location: error.location().cloned() }
    }
}

impl Display for Failure {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.location.iter().try_for_each(|place| write!(out, "{place}: "))?;
        out.write_str(&self.message)
    }
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), location: None }
    }

    /// "cannot `verb` `path`: `cause`"
    pub fn file(verb: &str, path: &Path, cause: impl Display) -> Self {
        Self::new(format!("cannot {verb} {}: {cause}", path.display()))
    }

    pub fn message(&self) -> &str {
        &self.message
    }

    fn json(&self) -> FailureJson<'_> {
        let location = self.location.as_ref();
        FailureJson {
            status: Outcome::Error,
            file: location.and_then(Location::file),
            line: location.map(Location::line),
            column: location.map(Location::column),
            message: &self.message,
        }
    }

    pub fn report(&self, style: Style) -> Exit {
        let printed = style == Style::Json && output::print_json(&self.json()).is_ok();
        if !printed {
            let quoted = self.location.as_ref().and_then(quote).unwrap_or_default();
            note(format_args!("error: {self}{quoted}"));
        }
        Exit::BadInput
    }
}

/// Prints a line on standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn note(line: impl Display) {
    let _ = std::io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// The line at `location`, with a mark under its column.
fn quote(location: &Location) -> Option<String> {
    // A pipe cannot be read twice.
    let path = Path::new(location.file()?);
    let bytes = path.is_file().then(|| std::fs::read(path))?.ok()?;
    let text = solver::decode_text(&bytes).ok()?;
    let line = text.lines().nth(location.line().checked_sub(1)? as usize)?;
    let column = location.column().saturating_sub(1) as usize;
    let skipped = column.saturating_sub(CONTEXT);
    let plain = |character: char| if character.is_control() { ' ' } else { character };
    let shown: String = line.chars().skip(skipped).take(2 * CONTEXT).map(plain).collect();
    Some(format!("\n    {shown}\n    {}^", " ".repeat(column - skipped)))
}
