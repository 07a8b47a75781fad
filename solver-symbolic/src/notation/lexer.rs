//! Text to tokens. It takes the characters that come with formulas pasted from a paper.

use super::{Fault, Kind, Names, Span, Token, Tokens, Word};
use crate::graph::Comparison;

/// The tokens of a text of less than 4 GB.
#[derive(Clone, Debug)]
pub struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    line: u32,
    column: u32,
}

impl<'a> Lexer<'a> {
    /// Starts at the beginning of `text`.
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, line: 1, column: 1 }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn here(&self) -> Span {
        let offset = self.offset as u32;
        Span { start: offset, end: offset, line: self.line, column: self.column }
    }

    /// Moves on by `length` bytes, and returns them.
    fn take(&mut self, length: usize) -> &'a str {
        let taken = &self.rest()[..length];
        for character in taken.chars() {
            self.offset += character.len_utf8();
            match character {
                '\r' if self.rest().starts_with('\n') => {}
                '\n' | '\r' => (self.line, self.column) = (self.line + 1, 1),
                '\u{feff}' => {}
                _ => self.column += 1,
            }
        }
        taken
    }

    fn take_while(&mut self, accept: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        self.take(rest.find(|character| !accept(character)).unwrap_or(rest.len()))
    }

    fn skip_blanks(&mut self) -> Result<(), Fault> {
        loop {
            self.take_while(is_blank);
            if self.rest().starts_with("//") {
                self.take_while(|character| !matches!(character, '\n' | '\r' | '\u{2028}'));
            } else if let Some(comment) = self.rest().strip_prefix("/*") {
                let unclosed = || Fault::new(self.here(), "this comment has no closing `*/`");
                self.take(comment.find("*/").ok_or_else(unclosed)? + 4);
            } else {
                return Ok(());
            }
        }
    }

    fn number(&mut self, names: &mut Names) -> Result<Kind, String> {
        let digits = self.take(number_length(self.rest().as_bytes()));
        // The sign of the exponent may be a typeset one, as in `1e−3`.
        let mut after = self.rest().chars();
        if let (Some('e' | 'E'), Some(sign), Some('0'..='9')) =
            (after.next(), after.next(), after.next())
            && pasted(sign) == Some(Kind::Mark('-'))
        {
            self.take(1 + sign.len_utf8());
            let exponent = self.take_while(|character| character.is_ascii_digit());
            return number(&format!("{digits}e-{exponent}"), names);
        }
        number(digits, names)
    }

    fn kind(&mut self, names: &mut Names) -> Result<Kind, String> {
        let rest = self.rest();
        let Some(first) = rest.chars().next() else { return Ok(Kind::End) };
        if let [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] = rest.as_bytes() {
            return self.number(names);
        }
        if let Some((kind, length)) = Kind::punctuation(rest.as_bytes()) {
            self.take(length);
            return Ok(kind);
        }
        if lowered(first).is_some() {
            let raised = self.take_while(|character| lowered(character).is_some());
            let exponent = raised.chars().filter_map(lowered).collect::<String>().parse::<i32>();
            let unreadable = |_| format!("cannot read the exponent `{raised}`: write it with `^`");
            return exponent.map(|value| Kind::Superscript(value.into())).map_err(unreadable);
        }
        if first == '_' || (first.is_alphabetic() && continues_name(first)) {
            return Ok(Kind::word(self.take_while(continues_name), names));
        }
        self.take(first.len_utf8());
        pasted(first).ok_or_else(|| stray(first))
    }
}

impl Tokens for Lexer<'_> {
    fn next(&mut self, names: &mut Names) -> Result<Token, Fault> {
        self.skip_blanks()?;
        let start = self.here();
        match self.kind(names) {
            Ok(kind) => Ok(Token { kind, span: start.to(self.here()) }),
            Err(message) => Err(Fault::new(start.to(self.here()), message)),
        }
    }

    fn text(&self, span: Span) -> String {
        self.text[span.range()].to_owned()
    }

    fn is_between_digits(&self, span: Span) -> bool {
        let (before, after) = (&self.text[..span.start as usize], &self.text[span.end as usize..]);
        // The digits before it must be a whole number: not the end of a name, nor a fraction.
        let lead = before.trim_end_matches(|character: char| character.is_ascii_digit());
        lead.len() < before.len()
            && !lead.ends_with(|character| character == '.' || continues_name(character))
            && after.starts_with(|character: char| character.is_ascii_digit())
    }
}

/// The token for an unsigned decimal, which may hold underscores.
pub fn number(written: &str, names: &mut Names) -> Result<Kind, String> {
    if let Ok(value @ ..=0x20_0000_0000_0000) = written.parse::<i64>() {
        return Ok(Kind::Whole(value));
    }
    let digits = written.replace('_', "");
    match digits.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(Kind::Decimal(names.intern(&digits))),
        Ok(_) => Err("this number is out of range: the largest is about 1.8e308".into()),
        Err(_) => Err("this is not a decimal number, such as `12`, `0.5` or `1e-3`".into()),
    }
}

/// The length of the decimal that `text` starts with.
pub fn number_length(text: &[u8]) -> usize {
    let digits = |from: usize| {
        from + text[from..].iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'_')).count()
    };
    let mut end = digits(0);
    if text[end..].starts_with(b".") && !text[end..].starts_with(b"..") {
        end = digits(end + 1);
    }
    match text[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(end + 2),
        _ => end,
    }
}

fn is_blank(character: char) -> bool {
    // The others have no width: joiners, direction marks, the soft hyphen, a byte-order mark.
    character.is_whitespace()
        || matches!(character, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' | '\u{feff}')
}

fn continues_name(character: char) -> bool {
    match character {
        'a'..='z' | 'A'..='Z' | '0'..='9' | '_' => true,
        // Accents that combine, and lowered digits.
        '\u{300}'..='\u{36f}' | '₀'..='₉' => true,
        // Raised letters are exponents.
        'ʰ'..='˿' | 'ᴬ'..='ᵡ' | 'ⁱ' | 'ⁿ' | 'º' => false,
        _ => character.is_alphabetic(),
    }
}

/// The plain form of a raised digit or sign.
fn lowered(character: char) -> Option<char> {
    Some(match character {
        '¹' => '1',
        '²' => '2',
        '³' => '3',
        '⁰' | '⁴'..='⁹' => char::from_digit(u32::from(character) - u32::from('⁰'), 10)?,
        '⁺' => '+',
        '⁻' => '-',
        _ => return None,
    })
}

/// The token for a typeset sign.
fn pasted(character: char) -> Option<Kind> {
    Some(match character {
        '−' | '–' | '‐' | '‑' | '‒' => Kind::Mark('-'),
        '×' | '·' | '⋅' | '∙' | '∗' => Kind::Mark('*'),
        '÷' | '∕' | '⁄' => Kind::Mark('/'),
        '∪' => Kind::Mark('|'),
        '≤' | '⩽' | '≦' => Kind::Compare(Comparison::LessEqual),
        '≥' | '⩾' | '≧' => Kind::Compare(Comparison::GreaterEqual),
        '≠' => Kind::Compare(Comparison::NotEqual),
        '⇒' | '⟹' => Kind::Implies,
        '∞' => Kind::Word(Word::Inf),
        '∈' => Kind::Word(Word::In),
        '∧' => Kind::Word(Word::And),
        '∨' => Kind::Word(Word::Or),
        '¬' => Kind::Word(Word::Not),
        _ => return None,
    })
}

fn stray(character: char) -> String {
    let advice = match character {
        '#' => ": a comment starts with `//`",
        '√' => ": write `sqrt(…)`",
        '∑' => ": write `sum(i in 0..n, …)`",
        '∏' => ": write `product(i in 0..n, …)`",
        '°' | 'º' => ": angles are in radians, so write `*pi/180`",
        '±' => ": write `param p in [a, b];` for an uncertain number, or `or` for two cases",
        '≈' => ": write `=`, or bound the difference",
        '—' => ": write `-` to subtract",
        '\0' => ": this does not look like a text file",
        _ => "",
    };
    let code = u32::from(character);
    format!("unexpected character `{}` (U+{code:04X}){advice}", character.escape_debug())
}
