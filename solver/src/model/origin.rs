//! Where a constraint was written.

use std::fmt::{self, Write};
use std::sync::Arc;

use crate::{Error, Location};

/// Where a constraint was written, and how. It prints as the text, with the values of the indices
/// if it came from a loop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    source: Arc<Source>,
    indices: Option<Arc<str>>,
}

/// What all the turns of a loop share.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Source {
    location: Location,
    text: Arc<str>,
}

impl Origin {
    pub(crate) fn new(location: Location, text: impl Into<Arc<str>>) -> Self {
        Self { source: Arc::new(Source { location, text: text.into() }), indices: None }
    }

    pub(crate) fn move_to(&mut self, location: &Location) {
        Arc::make_mut(&mut self.source).location = location.clone();
    }

    /// The same text, in one turn of the loops around it.
    pub(crate) fn in_turn<'a>(&self, indices: impl Iterator<Item = (&'a str, Turn)>) -> Self {
        let indices = describe_turn(indices);
        Self { indices: (!indices.is_empty()).then(|| indices.into()), source: self.source.clone() }
    }

    /// The place of its first token.
    pub fn location(&self) -> &Location {
        &self.source.location
    }

    /// The constraint as it was written.
    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// An error in this constraint.
    pub(crate) fn error(&self, cause: &str) -> Error {
        let turn = self.indices.as_deref().unwrap_or_default();
        Error::new(format!("{cause}, in `{}`{turn}", self.text()), Some(self.location().clone()))
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.text(), self.indices.as_deref().unwrap_or_default())
    }
}

/// How far one loop has come.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Turn {
    /// The value of the index, in a loop over a range.
    Index(i64),
    /// The position of the element, in a loop over an array.
    Element(usize),
}

/// Such as `, with i = 1, j = 2`, or nothing outside a loop.
pub(crate) fn describe_turn<'a>(indices: impl Iterator<Item = (&'a str, Turn)>) -> String {
    const MOST_SHOWN: usize = 8;
    const LONGEST_NAME: usize = 40;
    let mut text = String::new();
    for (name, turn) in indices.take(MOST_SHOWN) {
        text.reserve(32);
        let lead = if text.is_empty() { ", with " } else { ", " };
        text.extend([lead, &name[..name.floor_char_boundary(LONGEST_NAME)]]);
        // Writing to a string cannot fail.
        let _ = match turn {
            Turn::Index(value) => write!(text, " = {value}"),
            Turn::Element(position) => write!(text, " at index {position}"),
        };
    }
    text
}
