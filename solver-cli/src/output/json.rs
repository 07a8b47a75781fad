//! Writes JSON as it goes, so that a million boxes need no tree.

use std::fmt::Display;
use std::io::{Result, Write};

use solver::{Interval, Location};

/// An object that is being written.
pub struct Object<'a, W> {
    out: &'a mut W,
    empty: bool,
}

impl<'a, W: Write> Object<'a, W> {
    pub fn open(out: &'a mut W) -> Result<Self> {
        out.write_all(b"{")?;
        Ok(Self { out, empty: true })
    }

    /// Starts a field. The caller writes its value.
    pub fn key(&mut self, name: &str) -> Result<&mut W> {
        if !std::mem::take(&mut self.empty) {
            self.out.write_all(b", ")?;
        }
        string(self.out, name)?;
        self.out.write_all(b": ")?;
        Ok(self.out)
    }

    pub fn text(&mut self, name: &str, value: &str) -> Result<()> {
        string(self.key(name)?, value)
    }

    pub fn float(&mut self, name: &str, value: f64) -> Result<()> {
        float(self.key(name)?, value)
    }

    /// A whole number, a truth value or `null`.
    pub fn plain(&mut self, name: &str, value: impl Display) -> Result<()> {
        write!(self.key(name)?, "{value}")
    }

    pub fn close(self) -> Result<()> {
        self.out.write_all(b"}")
    }

    /// Closes the outermost object, and ends the line.
    pub fn finish(self) -> Result<()> {
        self.out.write_all(b"}\n")
    }
}

pub fn string<W: Write>(out: &mut W, text: &str) -> Result<()> {
    Ok(serde_json::to_writer(out, text)?)
}

/// A number that reads back exactly, or `"inf"` or `"-inf"`.
pub fn float<W: Write>(out: &mut W, value: f64) -> Result<()> {
    match value {
        f64::INFINITY => out.write_all(b"\"inf\""),
        f64::NEG_INFINITY => out.write_all(b"\"-inf\""),
        _ if value.is_nan() => out.write_all(b"null"),
        _ => super::float(out, value),
    }
}

pub fn list<W: Write, T>(
    out: &mut W,
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut W, T) -> Result<()>,
) -> Result<()> {
    out.write_all(b"[")?;
    for (position, item) in items.into_iter().enumerate() {
        if position > 0 {
            out.write_all(b", ")?;
        }
        write(out, item)?;
    }
    out.write_all(b"]")
}

/// `[lo, hi]`, or `null` if it is empty.
pub fn interval<W: Write>(out: &mut W, range: Interval) -> Result<()> {
    if range.is_empty() {
        out.write_all(b"null")
    } else {
        list(out, [range.lo(), range.hi()], float)
    }
}

pub fn bounds<W: Write>(out: &mut W, sides: &[Interval]) -> Result<()> {
    list(out, sides.iter().copied(), interval)
}

/// The fields of an error or a warning. `line` and `column` are `null` if it has no place.
pub fn remark<W: Write>(
    object: &mut Object<'_, W>,
    message: &str,
    location: Option<&Location>,
) -> Result<()> {
    if let Some(file) = location.and_then(Location::file) {
        object.text("file", file)?;
    }
    for (name, number) in
        [("line", location.map(Location::line)), ("column", location.map(Location::column))]
    {
        serde_json::to_writer(object.key(name)?, &number)?;
    }
    object.text("message", message)
}
