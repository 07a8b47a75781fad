//! What operators stand between: numbers, names, calls, brackets, loops and `if`.

use super::{Dialect, Parsed, Parser};
use crate::notation::{
    Builtin, Fault, Kind, Loop, Name, Over, Reduction, Segment, Span, Syntax, Word,
};

impl Parser<'_> {
    /// An atom, with the indices and fields after it.
    pub(super) fn operand(&mut self) -> Parsed {
        let start = self.next.span;
        let mut operand = self.atom()?;
        if self.has_ended_quantifier() {
            return Ok(operand);
        }
        if !matches!(self.tree.syntax(operand), Syntax::Whole(_) | Syntax::Decimal(_) | Syntax::Pi)
        {
            let segments = self.segments()?;
            if !segments.is_empty() {
                operand = self.push(Syntax::Path(operand, segments), start);
            }
        }
        self.refuse_juxtaposition(start)?;
        Ok(operand)
    }

    /// Explains `2x` and `2(x + 1)`. The operand just read began at `start`.
    pub(super) fn refuse_juxtaposition(&self, start: Span) -> Parsed<()> {
        let follows = match self.next.kind {
            Kind::Name(_) => !self.is_named(self.next, "as") && !self.sees_ending_word(),
            Kind::Whole(_) | Kind::Decimal(_) | Kind::Word(Word::Pi) | Kind::Mark('(') => true,
            _ => false,
        };
        if !follows || self.next.span.line != self.previous.span.line {
            return Ok(());
        }
        let span = start.to(self.previous.span);
        let (left, right) = (self.quote(span), self.quote(self.next.span));
        let message = match self.next.kind {
            _ if Builtin::from_name(&left).is_some_and(|builtin| !builtin.is_recent()) => {
                format!("a function's argument goes in brackets: write `{left}({right})`")
            }
            Kind::Whole(_) | Kind::Decimal(_) => {
                format!("an operator is missing between `{left}` and `{right}`")
            }
            Kind::Mark(_) => format!("a product needs `*`: write `{left}*(…)`"),
            _ => format!("a product needs `*`: write `{left}*{right}`"),
        };
        Err(Fault::new(span.to(self.next.span), message))
    }

    pub(super) fn atom(&mut self) -> Parsed {
        let start = self.next.span;
        let called = self.after.kind == Kind::Mark('(');
        let simple = match self.next.kind {
            Kind::Whole(value) => Syntax::Whole(value),
            Kind::Decimal(digits) => Syntax::Decimal(digits),
            Kind::Word(Word::Pi) => Syntax::Pi,
            Kind::Name(name) if called => return self.call(name),
            Kind::Name(name) => match self.sees_quantifier() {
                Some(quantifier) => return self.nested(|parser| parser.quantified(quantifier)),
                None => Syntax::Name(name),
            },
            // The gates of logic are the best known relations.
            Kind::Word(word @ (Word::And | Word::Or)) if called => {
                let name = self.names.intern(if word == Word::And { "and" } else { "or" });
                return self.call(name);
            }
            Kind::Word(Word::If) => return self.choice(),
            Kind::Word(Word::For) => {
                self.advance();
                return self.nested(|parser| parser.repetition(Reduction::All, start));
            }
            Kind::Mark('(' | '[' | '{') => return self.bracketed(),
            _ => return Err(self.no_operand()),
        };
        self.advance();
        Ok(self.push(simple, start))
    }

    #[cold]
    fn no_operand(&self) -> Fault {
        let after_operator = matches!(
            self.previous.kind,
            Kind::Mark('+' | '-' | '*' | '/' | '%' | '^')
                | Kind::Compare(_)
                | Kind::Implies
                | Kind::Word(Word::And | Word::Or | Word::Not)
        );
        let closes =
            self.at_end() || matches!(self.next.kind, Kind::Mark(';' | ',' | ')' | ']' | '}'));
        match self.next.kind {
            _ if after_operator && closes => {
                let operator = self.quote(self.previous.span);
                let message =
                    format!("`{operator}` has nothing after it: add an operand, or remove it");
                Fault::new(self.previous.span, message)
            }
            Kind::Word(Word::Inf) => self.here("`inf` can only be a bound, as in `x in [0, inf]`"),
            Kind::Mark('|') => self.here("write an absolute value as `abs(x)`"),
            Kind::Mark('.') if matches!(self.after.kind, Kind::Whole(_) | Kind::Decimal(_)) => {
                self.here("in Rust a number starts with a digit: write `0.5`, not `.5`")
            }
            Kind::Mark('*') if self.dialect == Dialect::Rust => {
                self.here("expected an expression, found `*`: a reference needs no `*` here")
            }
            _ => self.expected("an expression"),
        }
    }

    fn bracketed(&mut self) -> Parsed {
        let start = self.next.span;
        if self.dialect == Dialect::Rust && self.next.kind == Kind::Mark('{') {
            self.skip_rust()?;
            return Ok(self.push(Syntax::Escape, start));
        }
        let syntax = match self.advance().kind {
            Kind::Mark('[') => Syntax::Vector(self.formulas(']')?),
            open => {
                let inner = self.formula()?;
                self.expect(if open == Kind::Mark('(') { ')' } else { '}' })?;
                Syntax::Group(inner)
            }
        };
        Ok(self.push(syntax, start))
    }

    /// Passes over Rust code in brackets, which the compiler has already matched.
    fn skip_rust(&mut self) -> Parsed<()> {
        let mut open = 0;
        loop {
            match self.next.kind {
                Kind::Mark('(' | '[' | '{') => open += 1,
                Kind::Mark(')' | ']' | '}') => open -= 1,
                Kind::End => return Err(self.expected("a closing bracket")),
                _ => {}
            }
            self.advance();
            if open == 0 {
                return Ok(());
            }
        }
    }

    fn segments(&mut self) -> Parsed<Vec<Segment>> {
        let mut segments = Vec::new();
        loop {
            let start = self.next.span;
            segments.push(match self.next.kind {
                Kind::Mark('[') => {
                    self.advance();
                    let index = self.formula()?;
                    if self.next.kind == Kind::Mark(',') {
                        return Err(self.here("each index has its own brackets, as in `m[i][j]`"));
                    }
                    self.expect(']')?;
                    Segment::Index(index)
                }
                Kind::Mark('.') | Kind::Scope if self.dialect == Dialect::Rust => {
                    self.advance();
                    use Kind::{Decimal, Name, Whole, Word};
                    if !matches!(self.next.kind, Name(_) | Word(_) | Whole(_) | Decimal(_)) {
                        return Err(self.expected("a name (put other Rust code in `{ braces }`)"));
                    }
                    self.advance();
                    if self.next.kind == Kind::Mark('(') {
                        self.skip_rust()?;
                    }
                    Segment::Rust(start.to(self.previous.span))
                }
                Kind::Mark('.') if self.is_named(self.after, "len") => {
                    self.advance();
                    self.advance();
                    self.expect('(')?;
                    self.expect(')')?;
                    Segment::Length
                }
                _ => return Ok(segments),
            });
        }
    }

    fn call(&mut self, name: Name) -> Parsed {
        let start = self.advance().span;
        self.advance();
        if self.after.kind == Kind::Word(Word::In)
            && let Some(Builtin::Reduce(reduction)) = Builtin::from_name(self.names.text(name))
        {
            return self.repetition(reduction, start);
        }
        let arguments = self.formulas(')')?;
        // `sqrt(2,5)` has one argument too many, but that is not the cause.
        let inside = self.digit_comma.filter(|comma| comma.start > start.start);
        if let Some(comma) = inside.filter(|_| arguments.len() == 2)
            && let Some(builtin @ (Builtin::Unary(_) | Builtin::Square)) =
                Builtin::from_name(self.names.text(name))
            && !builtin.is_recent()
        {
            return Err(super::decimal_comma(comma));
        }
        Ok(self.push(Syntax::Call(name, start, arguments), start))
    }

    /// A loop, from its index to its closing bracket.
    fn repetition(&mut self, reduction: Reduction, start: Span) -> Parsed {
        let (index, index_span) = self.name("the name of an index")?;
        if !self.eat(Kind::Word(Word::In)) {
            return Err(self.expected("`in`"));
        }
        let first = self.arithmetic()?;
        let over = match self.next.kind {
            Kind::Range { closed } => {
                self.advance();
                Over::Range { from: first, to: self.arithmetic()?, closed }
            }
            Kind::Mark('{' | ',') | Kind::Word(Word::If) => Over::Elements(first),
            Kind::Foreign(_) | Kind::End => return Err(self.expected("`..`")),
            Kind::Mark(')') if reduction != Reduction::All => return Err(self.expected("`,`")),
            _ => return Err(Fault::nothing_to_run_over(self.tree.span(first))),
        };
        let filter = if self.eat(Kind::Word(Word::If)) { Some(self.formula()?) } else { None };
        let body = if reduction == Reduction::All && self.eat(Kind::Mark(',')) {
            let start = self.next.span;
            let inner = self.nested(|parser| parser.repetition(reduction, start))?;
            self.push(Syntax::Block(vec![inner]), start)
        } else if reduction == Reduction::All {
            self.braced(true)?
        } else {
            self.expect(',')?;
            if self.after.kind == Kind::Word(Word::In) {
                self.nested(|parser| parser.repetition(reduction, parser.next.span))?
            } else {
                let body = self.formula()?;
                self.eat_comma();
                self.expect(')').map_err(|fault| match self.digit_comma {
                    Some(comma) if comma == self.previous.span => super::decimal_comma(comma),
                    _ => fault,
                })?;
                body
            }
        };
        let repeated = Loop { reduction, index, index_span, over, filter, body };
        Ok(self.push(Syntax::Loop(repeated), start))
    }

    fn choice(&mut self) -> Parsed {
        let start = self.advance().span;
        let test = self.formula()?;
        let then = self.nested(|parser| parser.braced(false))?;
        let otherwise = match self.eat(Kind::Word(Word::Else)) {
            true if self.next.kind == Kind::Word(Word::If) => Some(self.nested(Self::choice)?),
            true => Some(self.nested(|parser| parser.braced(false))?),
            false => None,
        };
        Ok(self.push(Syntax::If { test, then, otherwise }, start))
    }

    /// A block of constraints or, unless `always_block`, one formula in braces.
    pub(super) fn braced(&mut self, always_block: bool) -> Parsed {
        let start = self.next.span;
        self.expect('{')?;
        let (items, separated) = self.items(Kind::Mark('}'))?;
        self.advance();
        Ok(match items[..] {
            [only] if !separated && !always_block => only,
            _ => self.push(Syntax::Block(items), start),
        })
    }
}
