//! `forall` and `exists`. They are not reserved, so what follows them says whether they are names.

use super::{Parsed, Parser};
use crate::graph::Quantifier;
use crate::notation::{Bound, Fault, Id, Kind, Piece, Quantified, Syntax, Word};

impl Parser<'_> {
    /// The quantifier that starts here. In a formula, a name is never followed by another.
    pub(super) fn sees_quantifier(&self) -> Option<Quantifier> {
        let (Kind::Name(word), Kind::Name(_)) = (self.next.kind, self.after.kind) else {
            return None;
        };
        let ends = self.ending_words.iter().any(|ending| self.is_named(self.after, ending));
        Quantifier::from_name(self.names.text(word)).filter(|_| !ends)
    }

    /// Whether a statement that starts so is a constraint. An `enum` may have either word for its
    /// name, but a declaration of its variables has no range and no block.
    pub(super) fn starts_quantified_statement(&mut self) -> bool {
        if self.sees_quantifier().is_none() {
            return false;
        }
        let (mut open, mut last) = (0, self.after.kind);
        for distance in 0.. {
            let kind = self.peek(distance).kind;
            let starts_set = matches!(last, Kind::Word(Word::In) | Kind::Mark('|'));
            match kind {
                Kind::End | Kind::Mark(';') => break,
                Kind::Mark('[') if open == 0 && starts_set => return true,
                Kind::Mark('{') if open == 0 && !starts_set => return true,
                Kind::Mark('(' | '[' | '{') => open += 1,
                Kind::Mark(')' | ']' | '}') => open -= 1,
                _ => {}
            }
            last = kind;
        }
        false
    }

    /// From the word to the end of the block.
    pub(super) fn quantified(&mut self, quantifier: Quantifier) -> Parsed {
        let (start, mut names) = (self.advance().span, Vec::<Bound>::new());
        let mut waiting = Vec::new();
        loop {
            waiting.push(self.name("a name")?);
            if self.eat(Kind::Word(Word::In)) {
                let ends = self.bounded_range(quantifier)?;
                for (name, span) in waiting.drain(..) {
                    if names.iter().any(|earlier| earlier.name == name) {
                        return Err(Fault::new(span, "this name is bound twice"));
                    }
                    names.push(Bound { name, span, ends });
                }
            }
            if names.len() + waiting.len() > Quantified::MOST_NAMES {
                let most = Quantified::MOST_NAMES;
                return Err(self.here(format!("`{quantifier}` binds at most {most} names")));
            }
            if !self.eat_comma() {
                break;
            }
        }
        if !waiting.is_empty() {
            return Err(self.expected("`in` and a range, such as `in [0, 1]`"));
        }
        let body = self.braced(true)?;
        self.quantifier_end = Some(self.previous.span);
        Ok(self.push(Syntax::Quantified(Quantified { quantifier, names, body }), start))
    }

    /// Whether the last token closed a quantifier. Only logic can go on from there, so anything else
    /// starts the next statement.
    pub(super) fn has_ended_quantifier(&self) -> bool {
        self.quantifier_end == Some(self.previous.span)
    }

    fn bounded_range(&mut self, quantifier: Quantifier) -> Parsed<[Id; 2]> {
        let start = self.next.span;
        if self.next.kind != Kind::Mark('[') {
            return Err(self.here(format!(
                "`{quantifier}` takes a closed range of reals, such as `[0, 1]`: \
                 for a list of values, write `for` or `or`"
            )));
        }
        match self.range()? {
            Piece::Range(Some(lo), Some(hi)) => Ok([lo, hi]),
            _ => Err(Fault::new(start.to(self.previous.span), unbounded_range(quantifier))),
        }
    }
}

/// The message for a quantifier over a range that has no end.
pub fn unbounded_range(quantifier: Quantifier) -> String {
    format!("the range of `{quantifier}` must be bounded")
}

/// The message for one whose range is not constant.
pub fn varying_range(quantifier: Quantifier) -> String {
    format!(
        "the range of `{quantifier}` must be constant: give a fixed range, and state the rest \
         inside the block, with `{}`",
        if quantifier == Quantifier::Forall { "=>" } else { "and" }
    )
}
