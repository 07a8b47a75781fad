//! What goes wrong with a model, and where.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::{fmt, io};

/// A place in a model file or in Rust source.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Location {
    pub(crate) file: Option<Arc<str>>,
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl Location {
    /// A place in any source, for [`Model::placed_at`](crate::Model::placed_at).
    pub fn new(file: &str, line: u32, column: u32) -> Self {
        Self { file: Some(file.into()), line, column }
    }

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
        Self::new(caller.file(), caller.line(), caller.column())
    }
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file().unwrap_or("<text>"), self.line, self.column)
    }
}

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A mistake in a model or a relation, whether Rust code or a text wrote it.
    Model,
    /// A setting makes no sense, or does not go with the model.
    Options,
    /// A file could not be read. The [`source`](std::error::Error::source) is the [`io::Error`].
    Io,
    /// A file is not text, is too large, or is in no known format.
    Format,
    /// An exact count or list was asked for, and the search could not decide it.
    Undecided,
}

/// A fault in a model or in its options. Warnings have this type too.
///
/// It prints as its place and its cause, with `{:?}` too, so that `?` in `main` is readable.
///
/// ```
/// use solver::{ErrorKind, Model};
///
/// let error = Model::new().parse("var x;\nx^2 = y;").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Model);
/// assert!(error.to_string().starts_with("<text>:2:7: "));
/// ```
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    location: Option<Location>,
    /// It is only ever read, so a panic cannot leave it broken.
    source: Option<Arc<AssertUnwindSafe<io::Error>>>,
}

impl Error {
    /// A mistake in a model.
    pub(crate) fn new(message: impl Into<String>, location: Option<Location>) -> Self {
        Self { kind: ErrorKind::Model, message: message.into(), location, source: None }
    }

    pub(crate) fn of_kind(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, ..Self::new(message, None) }
    }

    /// `failure` is such as "cannot read a.model".
    pub(crate) fn io(failure: &str, cause: io::Error) -> Self {
        let error = Self::of_kind(ErrorKind::Io, format!("{failure}: {cause}"));
        Self { source: Some(Arc::new(AssertUnwindSafe(cause))), ..error }
    }

    pub(crate) fn move_to(&mut self, location: &Location) {
        self.location = Some(location.clone());
    }

    /// What sort of fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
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

/// The message holds all that the source says.
impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        (self.kind, &self.message, &self.location) == (other.kind, &other.message, &other.location)
    }
}

impl Eq for Error {}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.location {
            Some(location) => write!(out, "{location}: {}", self.message),
            None => out.write_str(&self.message),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.source.as_ref().map(|source| &source.0 as _)
    }
}
