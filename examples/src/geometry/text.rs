//! What the readers of scenes and meshes share.

use std::fmt;

/// Products of eight coordinates of this size are still floats.
pub(super) const LARGEST: f64 = 1e30;

/// What is wrong with a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BadFile {
    /// Counted from 1. A binary file has no lines, so its message names the place.
    pub line: Option<usize>,
    /// The cause.
    pub message: String,
}

impl BadFile {
    pub(super) fn at(line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), message: message.into() }
    }

    pub(super) fn whole(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into() }
    }

    /// The message, after the name of the file and the line.
    pub fn in_file(&self, name: impl fmt::Display) -> String {
        match self.line {
            Some(line) => format!("{name}:{line}: {}", self.message),
            None => format!("{name}: {}", self.message),
        }
    }
}

/// A line without its comment.
pub(super) fn content(line: &str) -> &str {
    line.split('#').next().unwrap_or_default()
}

/// A word of a file, made safe and short enough for a message.
pub(super) fn quoted(word: &str) -> String {
    format!("`{}`", word.chars().take(40).flat_map(char::escape_debug).collect::<String>())
}

/// Word processors put a minus sign of their own in numbers.
pub(super) fn plain(word: &str) -> String {
    word.replace('−', "-")
}

/// The float nearest to a decimal number.
pub(super) fn coordinate(word: &str) -> Result<f64, String> {
    let is_decimal = word.contains(|letter: char| letter.is_ascii_digit());
    match plain(word).parse::<f64>().ok().filter(|_| is_decimal) {
        Some(number) if number.abs() <= LARGEST => Ok(number),
        Some(_) => Err(format!("{} is beyond {LARGEST:e} in size", quoted(word))),
        None if word.contains(',') => {
            Err(format!("{} has a comma; write decimals with a point", quoted(word)))
        }
        None => Err(format!("{} is not a number", quoted(word))),
    }
}
