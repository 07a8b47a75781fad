//! The items of a `.nl` file, which are the same in its text and its binary form.

use std::sync::Arc;

use crate::{Error, Location};

/// A word that is quoted in a message is cut to this many characters.
const LONGEST_QUOTE: usize = 40;

/// How the items after the header are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

/// Where an item starts.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    line: u32,
    line_start: usize,
    offset: usize,
}

/// A file, and how far it has been read.
pub(super) struct Source<'a> {
    bytes: &'a [u8],
    name: Arc<str>,
    pub(super) encoding: Encoding,
    next: Place,
    /// The item that was read last.
    pub(super) last: Place,
}

impl<'a> Source<'a> {
    /// Starts in the header, which is always text.
    pub(super) fn new(bytes: &'a [u8], name: &str) -> Self {
        let start = Place { line: 1, ..Place::default() };
        Self { bytes, name: name.into(), encoding: Encoding::Text, next: start, last: start }
    }

    pub(super) fn len(&self) -> usize {
        self.bytes.len()
    }

    /// All of a binary file after its header counts as one line, with a column for each byte.
    pub(super) fn location(&self, place: Place) -> Location {
        let before = &self.bytes[place.line_start..place.offset];
        let width = match self.encoding {
            Encoding::Text => String::from_utf8_lossy(before).chars().count(),
            _ => before.len(),
        };
        Location { file: Some(self.name.clone()), line: place.line, column: width as u32 + 1 }
    }

    pub(super) fn error_at(&self, place: Place, cause: impl std::fmt::Display) -> Error {
        let message = match self.encoding {
            Encoding::Text => cause.to_string(),
            _ => format!("{cause}, at byte {}", place.offset),
        };
        Error::new(message, Some(self.location(place)))
    }

    /// A fault in the item that was read last.
    pub(super) fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.error_at(self.last, cause)
    }

    fn peek(&self) -> Option<u8> {
        self.bytes.get(self.next.offset).copied()
    }

    fn skip_while(&mut self, is_skipped: impl Fn(u8) -> bool) {
        while self.peek().is_some_and(&is_skipped) {
            self.next.offset += 1;
        }
    }

    fn skip_spaces(&mut self) {
        self.skip_while(|byte| matches!(byte, b' ' | b'\t' | b'\r'));
    }

    /// Whether a line of text has no more items. A comment starts with `#`.
    pub(super) fn is_at_line_end(&mut self) -> bool {
        self.skip_spaces();
        matches!(self.peek(), None | Some(b'\n' | b'#'))
    }

    /// Goes past the end of this line of text, whatever is left on it.
    pub(super) fn skip_line(&mut self) {
        self.skip_while(|byte| byte != b'\n');
        if self.peek().is_some() {
            let offset = self.next.offset + 1;
            self.next = Place { line: self.next.line + 1, line_start: offset, offset };
        }
    }

    /// Ends a record, which in text is a line. Blank lines after it are passed over.
    pub(super) fn end_record(&mut self) -> Result<(), Error> {
        if self.encoding != Encoding::Text {
            return Ok(());
        }
        if !self.is_at_line_end() {
            let word = self.word("the end of the line")?;
            return Err(self.unexpected("the end of the line", word));
        }
        self.skip_blank_lines();
        Ok(())
    }

    pub(super) fn skip_blank_lines(&mut self) {
        while self.encoding == Encoding::Text && self.is_at_line_end() && !self.is_at_end() {
            self.skip_line();
        }
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.peek().is_none()
    }

    /// Whether the last line is unfinished, so that its last number may have lost digits.
    pub(super) fn may_be_cut_short(&self) -> bool {
        self.encoding == Encoding::Text && self.bytes.last().is_some_and(u8::is_ascii_digit)
    }

    fn take(&mut self, count: usize, what: &str) -> Result<&'a [u8], Error> {
        self.last = self.next;
        let taken = self.bytes[self.next.offset..].get(..count).ok_or_else(|| self.ends(what))?;
        self.next.offset += count;
        Ok(taken)
    }

    fn ends(&self, what: &str) -> Error {
        self.error(format!("the file ends where {what} should be, so it was cut short"))
    }

    /// The bytes of a binary number, the least first.
    fn little_endian<const N: usize>(&mut self, what: &str) -> Result<[u8; N], Error> {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.take(N, what)?);
        if self.encoding == Encoding::BigEndian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn word(&mut self, what: &str) -> Result<&'a [u8], Error> {
        let is_missing = self.is_at_line_end();
        self.last = self.next;
        if self.is_at_end() {
            return Err(self.ends(what));
        } else if is_missing {
            return Err(self.error(format!("expected {what}, but the line ends")));
        }
        self.skip_while(|byte| !byte.is_ascii_whitespace() && byte != b'#');
        Ok(&self.bytes[self.last.offset..self.next.offset])
    }

    pub(super) fn unexpected(&self, what: &str, found: &[u8]) -> Error {
        let found = found[..found.len().min(LONGEST_QUOTE)].escape_ascii();
        self.error(format!("expected {what}, but found `{found}`"))
    }

    fn parse<T: std::str::FromStr>(&mut self, what: &str) -> Result<T, Error> {
        let word = self.word(what)?;
        let value = str::from_utf8(word).ok().and_then(|word| word.parse().ok());
        value.ok_or_else(|| self.unexpected(what, word))
    }

    /// The letter or digit that says what a record holds.
    pub(super) fn letter(&mut self, what: &str) -> Result<u8, Error> {
        Ok(self.take(1, what)?[0])
    }

    pub(super) fn integer(&mut self, what: &str) -> Result<i32, Error> {
        match self.encoding {
            Encoding::Text => self.parse(what),
            _ => self.little_endian(what).map(i32::from_le_bytes),
        }
    }

    /// A whole number from 0 up to, but not including, `limit`.
    pub(super) fn index(&mut self, what: &str, limit: usize) -> Result<usize, Error> {
        let value = self.integer(what)?;
        usize::try_from(value).ok().filter(|&index| index < limit).ok_or_else(|| {
            self.error(format!("{what} is {value}, but the file has room for only {limit}"))
        })
    }

    /// A count of items. Each takes a byte at least, so a false count cannot use up the memory.
    pub(super) fn count(&mut self, what: &str) -> Result<usize, Error> {
        self.index(what, self.len())
    }

    /// A double, which may be infinite.
    pub(super) fn double(&mut self, what: &str) -> Result<f64, Error> {
        let value = match self.encoding {
            Encoding::Text => self.parse(what)?,
            _ => f64::from_le_bytes(self.little_endian(what)?),
        };
        if value.is_nan() { Err(self.error(format!("{what} is not a number"))) } else { Ok(value) }
    }

    /// The constant that follows the letter `n`, `s` or `l`: a double, a short or a long.
    pub(super) fn constant(&mut self, letter: u8) -> Result<f64, Error> {
        const WHAT: &str = "a number";
        match (self.encoding, letter) {
            (Encoding::Text, _) | (_, b'n') => self.double(WHAT),
            (_, b's') => Ok(i16::from_le_bytes(self.little_endian(WHAT)?).into()),
            _ => Ok(self.integer(WHAT)?.into()),
        }
    }

    pub(super) fn name(&mut self, what: &str) -> Result<String, Error> {
        let bytes = match self.encoding {
            Encoding::Text => self.word(what)?,
            _ => self.count(what).and_then(|length| self.take(length, what))?,
        };
        Ok(bytes[..bytes.len().min(LONGEST_QUOTE)].escape_ascii().to_string())
    }
}
