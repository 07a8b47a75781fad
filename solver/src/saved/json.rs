//! JSON in the layout of the `solver` command, for any `serde` type.
//!
//! With the `json` feature, [`Error`], [`Origin`], [`Conflict`], [`WorstCase`], [`Conditions`] and [`SolvedForm`]
//! are such types.
//!
//! ```
//! use solver::saved::json::{self, Float};
//!
//! let mut text = Vec::new();
//! json::write(&mut text, &[Float(2.0), Float(0.1), Float(f64::INFINITY)])?;
//! assert_eq!(text, b"[2, 0.1, \"inf\"]\n");
//! # Ok::<(), std::io::Error>(())
//! ```

use std::io::{self, Write};

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::{Conditions, Conflict, Error, Interval, Location, Origin, SolvedForm, WorstCase};

/// Writes `value` on one line, as it goes. It makes many small writes, so give it a buffer.
///
/// # Errors
/// Those of `out`, and those of the value's `Serialize`.
pub fn write(mut out: impl Write, value: &impl Serialize) -> io::Result<()> {
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut out, Layout))?;
    out.write_all(b"\n")
}

/// A space after each comma and colon, and floats without a needless `.0`.
struct Layout;

impl serde_json::ser::Formatter for Layout {
    fn write_f64<W: ?Sized + Write>(&mut self, out: &mut W, value: f64) -> io::Result<()> {
        super::write_float(out, value)
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        if first { Ok(()) } else { out.write_all(b", ") }
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.begin_array_value(out, first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }
}

/// A number that may be infinite. JSON has no such numbers, so they are `"inf"` and `"-inf"`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Float(pub f64);

impl Serialize for Float {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            f64::INFINITY => out.serialize_str("inf"),
            f64::NEG_INFINITY => out.serialize_str("-inf"),
            value => out.serialize_f64(value),
        }
    }
}

/// `[lo, hi]`, or `null` if it is empty.
pub(super) fn interval(range: Interval) -> Option<[Float; 2]> {
    (!range.is_empty()).then(|| [Float(range.lo()), Float(range.hi())])
}

/// A list whose items are made as they are written, so that a million boxes need no copy.
pub(super) struct List<F>(pub F);

impl<F: Fn() -> I, I: IntoIterator<Item: Serialize>> Serialize for List<F> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(self.0())
    }
}

/// The fields of a place. `line` and `column` are `null` if there is none.
pub(super) fn place<M: SerializeMap>(
    object: &mut M,
    location: Option<&Location>,
) -> Result<(), M::Error> {
    if let Some(file) = location.and_then(Location::file) {
        object.serialize_entry("file", file)?;
    }
    object.serialize_entry("line", &location.map(Location::line))?;
    object.serialize_entry("column", &location.map(Location::column))
}

/// `file` if there is one, `line`, `column` and `message`.
impl Serialize for Error {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut object = out.serialize_map(None)?;
        place(&mut object, self.location())?;
        object.serialize_entry("message", self.message())?;
        object.end()
    }
}

/// `file` if there is one, `line`, `column` and `text`.
impl Serialize for Origin {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut object = out.serialize_map(None)?;
        place(&mut object, Some(self.location()))?;
        object.serialize_entry("text", &self.to_string())?;
        object.end()
    }
}

/// `minimal`, the origins of its `constraints`, and its `values` if it has any.
impl Serialize for Conflict {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut object = out.serialize_map(None)?;
        object.serialize_entry("minimal", &self.is_minimal())?;
        object.serialize_entry("constraints", self.origins())?;
        if !self.values().is_empty() {
            object.serialize_entry("values", self.values())?;
        }
        object.end()
    }
}

/// `file` if there is one, `line`, `column`, `names`, their `values`, and `slack` if there is one.
impl Serialize for WorstCase {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut object = out.serialize_map(None)?;
        place(&mut object, Some(self.origin().location()))?;
        object.serialize_entry("names", &List(|| self.values().map(|(name, _)| name)))?;
        object.serialize_entry("values", &List(|| self.values().map(|(_, value)| value)))?;
        self.slack().iter().try_for_each(|slack| object.serialize_entry("slack", slack))?;
        object.end()
    }
}

/// `undecided` and `solved`.
impl Serialize for Conditions {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut object = out.serialize_map(None)?;
        object.serialize_entry("undecided", self.undecided())?;
        object.serialize_entry("solved", self.solved())?;
        object.end()
    }
}

/// `variable`, `terms` and `constant`. Each variable is given by its index.
impl Serialize for SolvedForm {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Term {
            variable: usize,
            coefficient: Option<[Float; 2]>,
        }
        let terms = || {
            self.terms().iter().map(|&(variable, coefficient)| Term {
                variable: variable.index(),
                coefficient: interval(coefficient),
            })
        };
        let mut object = out.serialize_map(None)?;
        object.serialize_entry("variable", &self.variable().index())?;
        object.serialize_entry("terms", &List(terms))?;
        object.serialize_entry("constant", &interval(self.constant()))?;
        object.end()
    }
}
