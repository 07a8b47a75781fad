//! Cuts text into tokens, one at a time.

use solver_symbolic::graph::Comparison;

use super::{Dialect, Outcome, fault};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) enum Kind {
    Name,
    Number,
    /// `#` and the bit pattern of a double.
    Bits,
    /// A run such as `⁻²`.
    Superscript,
    Relation(Comparison),
    Arrow,
    /// Punctuation or an operator, in its ASCII spelling.
    Mark(u8),
    End,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::read) struct Token {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
}

const SUPERSCRIPTS: [(char, char); 12] = [
    ('⁰', '0'),
    ('¹', '1'),
    ('²', '2'),
    ('³', '3'),
    ('⁴', '4'),
    ('⁵', '5'),
    ('⁶', '6'),
    ('⁷', '7'),
    ('⁸', '8'),
    ('⁹', '9'),
    ('⁻', '-'),
    ('⁺', '+'),
];

/// The ordinary digit or sign for a raised one.
pub(in crate::read) fn lowered(raised: char) -> Option<char> {
    SUPERSCRIPTS.iter().find(|pair| pair.0 == raised).map(|pair| pair.1)
}

#[derive(Clone)]
pub(in crate::read) struct Lexer<'a> {
    text: &'a str,
    position: usize,
    dialect: Dialect,
}

impl<'a> Lexer<'a> {
    pub fn new(dialect: Dialect, text: &'a str) -> Self {
        Self { text, position: 0, dialect }
    }

    pub fn next(&mut self) -> Outcome<Token> {
        loop {
            let start = self.position;
            if let Some(kind) = self.scan()? {
                return Ok(Token { kind, start: start as u32, end: self.position as u32 });
            }
        }
    }

    /// Passes one token, or some space or a comment, for which it gives `None`.
    fn scan(&mut self) -> Outcome<Option<Kind>> {
        let start = self.position;
        let minibex = self.dialect == Dialect::Minibex;
        let (kind, length) = match self.text.as_bytes()[start..] {
            [] => (Kind::End, 0),
            [b' ' | b'\t'..=b'\r' | 0x1A, ..] => {
                self.position += 1;
                self.skip(|byte| byte.is_ascii_whitespace());
                return Ok(None);
            }
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => return Ok(Some(self.name())),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => return Ok(Some(self.number())),
            [b'/', b'/', ..] if minibex => return Ok(self.line_comment()),
            [b'#', ..] if !minibex => return Ok(self.line_comment()),
            [b'/', b'*', ..] if minibex => {
                let length = self.text[start + 2..].find("*/");
                let unclosed = || fault(start as u32, "this comment is never closed by `*/`");
                self.position += length.ok_or_else(unclosed)? + 4;
                return Ok(None);
            }
            [b'#', digit, ..] if digit.is_ascii_hexdigit() => {
                self.position += 1;
                self.skip(|byte| byte.is_ascii_alphanumeric());
                (Kind::Bits, 0)
            }
            [b'-', b'>', ..] if !minibex => (Kind::Arrow, 2),
            [b'=', b'=', ..] => (Kind::Relation(Comparison::Equal), 2),
            [b'!', b'=', ..] => (Kind::Relation(Comparison::NotEqual), 2),
            [b'<', b'=', ..] => (Kind::Relation(Comparison::LessEqual), 2),
            [b'>', b'=', ..] => (Kind::Relation(Comparison::GreaterEqual), 2),
            [b'=', ..] => (Kind::Relation(Comparison::Equal), 1),
            [b'<', ..] => (Kind::Relation(Comparison::Less), 1),
            [b'>', ..] => (Kind::Relation(Comparison::Greater), 1),
            [mark, ..] if mark.is_ascii_punctuation() => (Kind::Mark(mark), 1),
            _ => return self.pasted(),
        };
        self.position += length;
        Ok(Some(kind))
    }

    /// What is not ASCII.
    fn pasted(&mut self) -> Outcome<Option<Kind>> {
        let rest = &self.text[self.position..];
        let first = rest.chars().next().unwrap_or_default();
        let kind = match first {
            '−' | '–' | '‐' | '‑' => Some(Kind::Mark(b'-')),
            '×' | '·' | '⋅' | '∗' | '∙' => Some(Kind::Mark(b'*')),
            '÷' | '∕' => Some(Kind::Mark(b'/')),
            '’' | '′' => Some(Kind::Mark(b'\'')),
            '≤' | '⩽' => Some(Kind::Relation(Comparison::LessEqual)),
            '≥' | '⩾' => Some(Kind::Relation(Comparison::GreaterEqual)),
            '≠' => Some(Kind::Relation(Comparison::NotEqual)),
            '→' => Some(Kind::Arrow),
            '∞' | '∈' => Some(Kind::Name),
            '\u{200B}' | '\u{FEFF}' => None,
            _ if first.is_whitespace() => None,
            _ if lowered(first).is_some() => {
                self.position += rest.find(|next| lowered(next).is_none()).unwrap_or(rest.len());
                return Ok(Some(Kind::Superscript));
            }
            _ if first.is_alphabetic() => return Ok(Some(self.name())),
            _ => {
                let (shown, code) = (first.escape_debug(), u32::from(first));
                let message = format!("the character `{shown}` (U+{code:04X}) has no meaning here");
                return Err(fault(self.position as u32, message));
            }
        };
        self.position += first.len_utf8();
        Ok(kind)
    }

    fn skip(&mut self, wanted: impl Fn(u8) -> bool) {
        let rest = &self.text.as_bytes()[self.position..];
        self.position += rest.iter().position(|&byte| !wanted(byte)).unwrap_or(rest.len());
    }

    fn line_comment(&mut self) -> Option<Kind> {
        self.skip(|byte| byte != b'\n');
        None
    }

    fn name(&mut self) -> Kind {
        self.skip(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let rest = &self.text[self.position..];
        if rest.as_bytes().first().is_some_and(|byte| !byte.is_ascii()) {
            let ends =
                |next: char| !(next.is_alphanumeric() || next == '_') || lowered(next).is_some();
            self.position += rest.find(ends).unwrap_or(rest.len());
        }
        Kind::Name
    }

    fn number(&mut self) -> Kind {
        self.skip(|byte| byte.is_ascii_digit());
        if self.text.as_bytes().get(self.position) == Some(&b'.') {
            self.position += 1;
            self.skip(|byte| byte.is_ascii_digit());
        }
        self.position += match self.text.as_bytes()[self.position..] {
            [b'e' | b'E', b'0'..=b'9', ..] => 1,
            [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => 2,
            [b'e' | b'E', 0xE2, 0x88, 0x92, b'0'..=b'9', ..] => 1 + '−'.len_utf8(),
            _ => 0,
        };
        self.skip(|byte| byte.is_ascii_digit());
        Kind::Number
    }
}
