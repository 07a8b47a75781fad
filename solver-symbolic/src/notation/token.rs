//! Tokens, and where they stand.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Fault;
use crate::graph::Comparison;

/// A stretch of the input. Its ends count bytes in text, and tokens in a macro.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// Where it starts.
    pub start: u32,
    /// Just past its end.
    pub end: u32,
    /// The line of its start, from 1.
    pub line: u32,
    /// The column of its start in characters, from 1.
    pub column: u32,
}

impl Span {
    /// From the start of this one to the end of `last`.
    #[must_use]
    pub const fn to(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }

    /// Its ends, to index the input with.
    pub const fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A word or a long number, as its place in [`Names`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name(u32);

impl Name {
    /// Its place, counted from 0.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// Every distinct name met so far.
#[derive(Clone, Debug, Default)]
pub struct Names {
    texts: Vec<Arc<str>>,
    index: FxHashMap<Arc<str>, Name>,
}

impl Names {
    /// The name with this text, which is added if it is new.
    pub fn intern(&mut self, text: &str) -> Name {
        self.find(text).unwrap_or_else(|| {
            let (name, text) = (Name(self.texts.len() as u32), Arc::<str>::from(text));
            self.texts.push(text.clone());
            self.index.insert(text, name);
            name
        })
    }

    /// The name with this text, if it has been met.
    pub fn find(&self, text: &str) -> Option<Name> {
        self.index.get(text).copied()
    }

    /// How a name is written.
    #[inline]
    pub fn text(&self, name: Name) -> &Arc<str> {
        &self.texts[name.index()]
    }

    /// Every name, oldest first.
    pub fn all(&self) -> impl Iterator<Item = Name> {
        (0..self.texts.len() as u32).map(Name)
    }
}

/// A word that is never a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is the word itself")]
pub enum Word {
    And,
    Else,
    For,
    If,
    In,
    Inf,
    Let,
    Not,
    Or,
    Pi,
}

/// What a token is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A name.
    Name(Name),
    /// A reserved word.
    Word(Word),
    /// A whole number up to 2^53.
    Whole(i64),
    /// Any other number, in the form that `Graph::decimal` takes.
    Decimal(Name),
    /// An exponent in raised digits, such as `²`.
    Superscript(i64),
    /// A comparison.
    Compare(Comparison),
    /// One of `+ - * / % ^ | , ; . ( ) [ ] { }`.
    Mark(char),
    /// `..`, or `..=` if it is closed.
    Range {
        /// Whether the end belongs to it.
        closed: bool,
    },
    /// `=>`.
    Implies,
    /// `::`.
    Scope,
    /// An operator of some other language, with the advice to give.
    Foreign(&'static &'static str),
    /// Something that only Rust code may hold.
    Rust,
    /// The end of the input.
    End,
}

impl Kind {
    /// The token for a word.
    pub fn word(text: &str, names: &mut Names) -> Self {
        Self::Word(match text {
            "and" => Word::And,
            "else" => Word::Else,
            "for" => Word::For,
            "if" => Word::If,
            "in" => Word::In,
            "inf" => Word::Inf,
            "let" => Word::Let,
            "not" => Word::Not,
            "or" => Word::Or,
            "pi" | "π" => Word::Pi,
            _ => return Self::Name(names.intern(text)),
        })
    }

    /// The longest operator or mark that `text` starts with, and its length.
    pub fn punctuation(text: &[u8]) -> Option<(Self, usize)> {
        use Comparison::*;
        Some(match text {
            [b'.', b'.', b'=', ..] => (Self::Range { closed: true }, 3),
            [b'.', b'.', b'.', ..] => (Self::Foreign(&"write a range as `a..b` or `a..=b`"), 3),
            [b'.', b'.', ..] => (Self::Range { closed: false }, 2),
            [b':', b':', ..] => (Self::Scope, 2),
            [b'=', b'>', ..] => (Self::Implies, 2),
            [b'=', b'=', ..] => (Self::Compare(Equal), 2),
            [b'!', b'=', ..] => (Self::Compare(NotEqual), 2),
            [b'<', b'=', ..] => (Self::Compare(LessEqual), 2),
            [b'>', b'=', ..] => (Self::Compare(GreaterEqual), 2),
            [b'=', b'<', ..] => (Self::Foreign(&"write `<=` for \"at most\""), 2),
            [b'<', b'>', ..] | [b'=', b'!', ..] | [b'~' | b'/', b'=', ..] => {
                (Self::Foreign(&"write `!=` for \"differs from\""), 2)
            }
            [b'*', b'*', ..] => (Self::Foreign(&"write a power with `^`, as in `x^2`"), 2),
            [b'&', b'&', ..] => (Self::Foreign(&"join conditions with `and`"), 2),
            [b'|', b'|', ..] => (Self::Foreign(&"join alternatives with `or`"), 2),
            [b'-', b'>', ..] => (Self::Foreign(&"write an implication with `=>`"), 2),
            [b':', b'=', ..] => (Self::Foreign(&"write `=`"), 2),
            [b'&', ..] => (Self::Foreign(&"join conditions with `and`; a name needs no `&`"), 1),
            [b'!', ..] => (Self::Foreign(&"deny a condition with `not`"), 1),
            [b'=', ..] => (Self::Compare(Equal), 1),
            [b'<', ..] => (Self::Compare(Less), 1),
            [b'>', ..] => (Self::Compare(Greater), 1),
            [mark @ (b'+' | b'-' | b'*' | b'/' | b'%' | b'^' | b'|' | b',' | b';' | b'.'), ..]
            | [mark @ (b'(' | b')' | b'[' | b']' | b'{' | b'}'), ..] => {
                (Self::Mark(char::from(*mark)), 1)
            }
            _ => return None,
        })
    }
}

/// A token and its place.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    /// What it is.
    pub kind: Kind,
    /// Where it is.
    pub span: Span,
}

/// A source of tokens.
pub trait Tokens {
    /// The next token; [`Kind::End`] for ever once there are none.
    fn next(&mut self, names: &mut Names) -> Result<Token, Fault>;

    /// How a stretch of the input is written.
    fn text(&self, span: Span) -> String;

    /// Whether the comma at `span` has a digit right on each side, as a decimal comma would.
    fn is_between_digits(&self, span: Span) -> bool;
}
