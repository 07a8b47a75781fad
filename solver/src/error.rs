//! What goes wrong with a model, and where.

use std::fmt;
use std::sync::Arc;

/// A place in a model file or in Rust source.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Location {
    pub(crate) file: Option<Arc<str>>,
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl Location {
    /// The file, if the text came from one.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> u32 {
        self.column
    }

    /// A place in Rust source.
    pub(crate) fn of(caller: &std::panic::Location<'_>) -> Self {
        Self { file: Some(caller.file().into()), line: caller.line(), column: caller.column() }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file().unwrap_or("<text>"), self.line, self.column)
    }
}

/// A fault in a model or in its options. Warnings have this type too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    message: String,
    location: Option<Location>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>, location: Option<Location>) -> Self {
        Self { message: message.into(), location }
    }

    /// The cause, with any suggestion.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is, if it has a place.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.location {
            Some(location) => write!(out, "{location}: {}", self.message),
            None => out.write_str(&self.message),
        }
    }
}

impl std::error::Error for Error {}
