//! Operators, by precedence climbing.

use super::{Parsed, Parser};
use crate::notation::{Fault, Id, Kind, Operator, Piece, Syntax, Word};

/// How tightly an operator binds, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Implies,
    Or,
    And,
    Compare,
    Sum,
    Product,
    Power,
}

impl Parser<'_> {
    /// An expression or a condition.
    pub(super) fn formula(&mut self) -> Parsed {
        self.nested(|parser| parser.at_level(Level::Implies))
    }

    /// An expression with no comparison outside brackets.
    pub(super) fn arithmetic(&mut self) -> Parsed {
        self.nested(|parser| parser.at_level(Level::Sum))
    }

    /// The rest of a formula whose first operand has been read.
    pub(super) fn continue_formula(&mut self, first: Id) -> Parsed {
        self.climb(first, Level::Implies)
    }

    /// A formula whose operators bind at least as tightly as `level`.
    fn at_level(&mut self, level: Level) -> Parsed {
        self.check_size()?;
        let start = self.next.span;
        let first = match self.next.kind {
            Kind::Word(Word::Not) if level <= Level::Compare => {
                self.advance();
                let operand = self.nested(|parser| parser.at_level(Level::Compare))?;
                self.push(Syntax::Not(operand), start)
            }
            Kind::Mark(sign @ ('-' | '+')) => {
                self.advance();
                let operand = self.nested(|parser| parser.at_level(Level::Power))?;
                let signed = if sign == '-' { Syntax::Negate } else { Syntax::Group };
                self.push(signed(operand), start)
            }
            _ => self.operand()?,
        };
        self.climb(first, level)
    }

    fn climb(&mut self, mut left: Id, lowest: Level) -> Parsed {
        let start = self.tree.span(left);
        while let Some(level) = self.level().filter(|&level| level >= lowest) {
            let syntax = match level {
                Level::Implies => self.implication(left),
                Level::Or => self.joined(left, Word::Or, Level::And).map(Syntax::Or),
                Level::And => self.joined(left, Word::And, Level::Compare).map(Syntax::And),
                Level::Compare => self.comparison(left),
                Level::Sum => self.terms(left),
                Level::Product => self.factors(left),
                Level::Power => self.power(left),
            }?;
            left = self.push(syntax, start);
        }
        Ok(left)
    }

    /// The level of the next token, if it is an operator.
    fn level(&self) -> Option<Level> {
        Some(match self.next.kind {
            Kind::Implies => Level::Implies,
            Kind::Word(Word::Or) => Level::Or,
            Kind::Word(Word::And) => Level::And,
            _ if self.has_ended_quantifier() => return None,
            Kind::Compare(_) | Kind::Word(Word::In) => Level::Compare,
            Kind::Word(Word::Not) if self.after.kind == Kind::Word(Word::In) => Level::Compare,
            Kind::Mark('+' | '-') => Level::Sum,
            Kind::Mark('*' | '/' | '%') => Level::Product,
            Kind::Mark('^') | Kind::Superscript(_) => Level::Power,
            _ => return None,
        })
    }

    fn implication(&mut self, premise: Id) -> Parsed<Syntax> {
        let arrow = self.advance().span;
        let conclusion = self.formula()?;
        let is_number = |id| {
            use Syntax::*;
            let syntax = self.tree.syntax(id);
            matches!(
                syntax,
                Whole(_) | Decimal(_) | Pi | Negate(_) | Sum(..) | Product(..) | Power(..)
            )
        };
        if (is_number(premise) || is_number(conclusion))
            && !self.tree.is_condition(premise)
            && !self.tree.is_condition(conclusion)
        {
            return Err(Fault::new(arrow, "`=>` means \"implies\": write `>=` for \"at least\""));
        }
        Ok(Syntax::Implies(premise, conclusion))
    }

    fn joined(&mut self, first: Id, word: Word, tighter: Level) -> Parsed<Vec<Id>> {
        let mut operands = vec![first];
        while self.eat(Kind::Word(word)) {
            operands.push(self.at_level(tighter)?);
        }
        Ok(operands)
    }

    fn comparison(&mut self, first: Id) -> Parsed<Syntax> {
        let mut links = Vec::new();
        while let Kind::Compare(comparison) = self.next.kind {
            self.advance();
            links.push((comparison, self.at_level(Level::Sum)?));
        }
        let syntax = if links.is_empty() {
            let denied = self.eat(Kind::Word(Word::Not));
            self.advance();
            let member = Syntax::Member(first, self.set()?);
            if denied { Syntax::Not(self.push(member, self.tree.span(first))) } else { member }
        } else {
            Syntax::Compare(first, links)
        };
        if self.level() >= Some(Level::Compare) {
            return Err(
                self.here("`in` does not chain with other operators: join the parts with `and`")
            );
        }
        Ok(syntax)
    }

    fn terms(&mut self, first: Id) -> Parsed<Syntax> {
        let mut terms = Vec::new();
        while let Kind::Mark(sign @ ('+' | '-')) = self.next.kind {
            self.advance();
            terms.push((sign == '-', self.at_level(Level::Product)?));
        }
        Ok(Syntax::Sum(first, terms))
    }

    fn factors(&mut self, first: Id) -> Parsed<Syntax> {
        let mut factors = Vec::new();
        loop {
            let operator = match self.next.kind {
                Kind::Mark('*') => Operator::Times,
                Kind::Mark('/') => Operator::Over,
                Kind::Mark('%') => Operator::Remainder,
                _ => return Ok(Syntax::Product(first, factors)),
            };
            self.advance();
            factors.push((operator, self.at_level(Level::Power)?));
        }
    }

    fn power(&mut self, base: Id) -> Parsed<Syntax> {
        let operator = self.advance();
        let Kind::Superscript(value) = operator.kind else {
            return Ok(Syntax::Power(base, self.nested(|parser| parser.at_level(Level::Power))?));
        };
        if self.level() == Some(Level::Power) {
            return Err(self.here("a power of a raised exponent is ambiguous: add brackets"));
        }
        self.refuse_juxtaposition(self.tree.span(base))?;
        Ok(Syntax::Power(base, self.push(Syntax::Whole(value), operator.span)))
    }

    /// Ranges and lists of numbers, with `|` between them.
    pub(super) fn set(&mut self) -> Parsed<Vec<Piece>> {
        let mut pieces = Vec::new();
        loop {
            let start = self.next.span;
            if self.eat(Kind::Mark('{')) {
                let points = self.formulas('}')?;
                if points.is_empty() {
                    return Err(Fault::new(start.to(self.previous.span), "this set is empty"));
                }
                pieces.extend(points.into_iter().map(Piece::Point));
            } else if self.next.kind == Kind::Mark('(') {
                return Err(self.here(OPEN_END));
            } else {
                pieces.push(self.range()?);
            }
            if !self.eat(Kind::Mark('|')) {
                return Ok(pieces);
            }
        }
    }

    /// `[lo, hi]`.
    pub(super) fn range(&mut self) -> Parsed<Piece> {
        let start = self.next.span;
        if !self.eat(Kind::Mark('[')) {
            return Err(self.expected("a range such as `[0, 1]`, or a set such as `{1, 2}`"));
        }
        let lo = self.bound(true)?;
        self.expect(',')?;
        let hi = self.bound(false)?;
        if matches!(self.next.kind, Kind::Mark(')' | '[')) {
            return Err(self.here(OPEN_END));
        }
        self.expect(']')?;
        // Rounding keeps the order of two numbers, or makes them equal.
        let ends = lo.and_then(|lo| self.literal(lo)).zip(hi.and_then(|hi| self.literal(hi)));
        if ends.is_some_and(|(lo, hi)| lo > hi) {
            let message = "the lower bound is above the upper one: swap them";
            return Err(Fault::new(start.to(self.previous.span), message));
        }
        Ok(Piece::Range(lo, hi))
    }

    fn bound(&mut self, lower: bool) -> Parsed<Option<Id>> {
        const INF: Kind = Kind::Word(Word::Inf);
        let start = self.next.span;
        let negative = match (self.next.kind, self.after.kind) {
            (INF, _) => false,
            (Kind::Mark('+' | '-'), INF) => self.advance().kind == Kind::Mark('-'),
            _ => return self.arithmetic().map(Some),
        };
        let span = start.to(self.advance().span);
        if negative == lower {
            return Ok(None);
        }
        Err(Fault::new(span, "`-inf` can only be a lower bound, and `inf` an upper one"))
    }

    /// The nearest float, if `id` is a plain number.
    fn literal(&self, id: Id) -> Option<f64> {
        match *self.tree.syntax(id) {
            Syntax::Whole(value) => Some(value as f64),
            Syntax::Decimal(digits) => self.names.text(digits).parse().ok(),
            Syntax::Negate(operand) => self.literal(operand).map(|value| -value),
            _ => None,
        }
    }
}

const OPEN_END: &str =
    "a range is closed, as in `[3, 4]`: write an open end as a comparison, such as `3 < x <= 4`";
