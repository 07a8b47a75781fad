//! The grammar of expressions.

use solver_symbolic::graph::Comparison;

use super::lexer::{Kind, lowered};
use super::parser::{EQUALS, Parser, spells};
use super::syntax::{Condition, Counter, Expression, Factor, Form, Layout};
use super::{Dialect, Outcome, fault};
use crate::model::builder::Sign;

/// Where an operand stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Loose,
    /// After `/` or `^`, where it matters how much a sign takes.
    Tight,
}

impl Parser<'_> {
    /// `a <= b` and its like, or `a in b`.
    pub fn comparison(&mut self) -> Outcome<Condition> {
        let left = self.expression()?;
        if let Kind::Relation(comparison) = self.token.kind {
            self.advance()?;
            Ok(Condition::Compare(comparison, left, self.expression()?))
        } else if self.take_word("in")? {
            Ok(Condition::Member(left, self.pieces()?))
        } else {
            Err(self.unexpected("an operator, a comparison or `in`"))
        }
    }

    /// What follows `in`: one range or, in RealPaver, several in braces.
    pub fn pieces(&mut self) -> Outcome<Vec<Expression>> {
        if self.dialect == Dialect::RealPaver && self.take(b'{')? {
            self.list(b'}', Self::expression)
        } else {
            Ok(vec![self.expression()?])
        }
    }

    pub fn counter(&mut self) -> Outcome<Counter> {
        let name = self.name()?;
        self.expect(EQUALS, "`=`")?;
        Ok(Counter { name, ends: self.pair(b':')? })
    }

    pub fn expression(&mut self) -> Outcome<Expression> {
        let first = self.product()?;
        if !self.sees(b'+') && !self.sees(b'-') {
            return Ok(first);
        }
        let at = first.at;
        let mut terms = Vec::with_capacity(4);
        terms.push((Sign::Plus, first));
        while let Kind::Mark(sign @ (b'+' | b'-')) = self.token.kind {
            self.advance()?;
            terms.push((if sign == b'-' { Sign::Minus } else { Sign::Plus }, self.product()?));
        }
        Ok(Expression { at, form: Form::Sum(terms.into()) })
    }

    fn product(&mut self) -> Outcome<Expression> {
        let first = self.power(Place::Loose)?;
        self.product_from(first)
    }

    fn product_from(&mut self, first: Expression) -> Outcome<Expression> {
        if !self.sees(b'*') && !self.sees(b'/') {
            return Ok(first);
        }
        let at = first.at;
        let mut factors = Vec::with_capacity(2);
        factors.push((Factor::Multiplies, first));
        while let Kind::Mark(operator @ (b'*' | b'/')) = self.token.kind {
            self.advance()?;
            factors.push(match operator {
                b'/' => (Factor::Divides, self.power(Place::Tight)?),
                _ => (Factor::Multiplies, self.power(Place::Loose)?),
            });
        }
        Ok(Expression { at, form: Form::Product(factors.into()) })
    }

    fn power(&mut self, place: Place) -> Outcome<Expression> {
        let base = self.signed(place)?;
        if !self.sees(b'^') {
            return Ok(base);
        }
        let at = base.at;
        let mut chain = Vec::with_capacity(2);
        chain.push(base);
        while self.sees(b'^') {
            let caret = self.advance()?.start;
            if chain.len() == 2 {
                self.warn(caret, "Minibex reads `a^b^c` as `(a^b)^c`; add parentheses to be plain");
            }
            chain.push(match self.dialect {
                Dialect::Minibex => self.signed(Place::Tight)?,
                Dialect::RealPaver => self.nested(|parser| parser.power(Place::Tight))?,
            });
        }
        Ok(Expression { at, form: Form::Power(chain.into()) })
    }

    fn signed(&mut self, place: Place) -> Outcome<Expression> {
        let Kind::Mark(sign @ (b'+' | b'-')) = self.token.kind else {
            return self.postfixed();
        };
        let at = self.advance()?.start;
        self.enter(at)?;
        let mut operand = self.power(place)?;
        if self.dialect == Dialect::Minibex {
            if place == Place::Tight && (self.sees(b'*') || self.sees(b'/')) {
                let message = "in Minibex a sign takes the whole product after it, so `a/-b*c` is \
                               `a/-(b*c)` and `a^-b*c` is `a^-(b*c)`; add parentheses to be plain";
                self.warn(at, message);
            }
            operand = self.product_from(operand)?;
        }
        self.leave();
        Ok(if sign == b'-' {
            Expression { at, form: Form::Negate(operand.into()) }
        } else {
            operand
        })
    }

    fn postfixed(&mut self) -> Outcome<Expression> {
        let levels = self.levels_left;
        self.enter(self.token.start)?;
        let mut operand = self.primary()?;
        loop {
            let at = operand.at;
            let indexable =
                self.dialect == Dialect::Minibex && !matches!(operand.form, Form::Number(_));
            let form = match self.token.kind {
                Kind::Superscript => Form::Power([operand, self.superscript()?].into()),
                Kind::Mark(b'\'') if indexable => {
                    self.advance().map(|_| Form::Transpose(operand.into()))?
                }
                Kind::Mark(b'(' | b'[') if indexable => self.indexed(operand)?,
                _ => break,
            };
            operand = Expression { at, form };
            self.enter(at)?;
        }
        self.levels_left = levels;
        Ok(operand)
    }

    fn indexed(&mut self, operand: Expression) -> Outcome<Form> {
        let round = self.advance()?.kind == Kind::Mark(b'(');
        let mut parts = self.list(if round { b')' } else { b']' }, Self::argument)?;
        // Taken as a pair, `A[0][j]` also works on a matrix of one row.
        let single = matches!(&parts[..], [only] if !matches!(only.form, Form::Span(_)));
        if !round && single && self.take(b'[')? {
            parts.extend(self.list(b']', Self::argument)?);
        }
        parts.insert(0, operand);
        Ok(Form::Index { first: round.into(), parts: parts.into() })
    }

    fn argument(&mut self) -> Outcome<Expression> {
        let at = self.token.start;
        if self.take(b':')? {
            return Ok(Expression { at, form: Form::Span(None) });
        }
        let first = self.expression()?;
        if !self.take(b':')? {
            return Ok(first);
        }
        Ok(Expression { at, form: Form::Span(Some([first, self.expression()?].into())) })
    }

    fn pair(&mut self, separator: u8) -> Outcome<[Expression; 2]> {
        let first = self.expression()?;
        self.expect_mark(separator)?;
        Ok([first, self.expression()?])
    }

    fn primary(&mut self) -> Outcome<Expression> {
        let at = self.token.start;
        self.operands += 1;
        self.spend(at, 1)?;
        let form = match (self.token.kind, self.dialect) {
            (Kind::Name, _) => self.named()?,
            (Kind::Number | Kind::Bits, _) => self.number()?,
            (Kind::Mark(b'('), _) => return self.parenthesised(),
            (Kind::Mark(b'['), _) => Form::Interval(self.enclosed_pair(Kind::Mark(b']'), "`]`")?),
            (Kind::Relation(Comparison::Less), Dialect::Minibex) => {
                Form::Ball(self.enclosed_pair(Kind::Relation(Comparison::Greater), "`>`")?)
            }
            (Kind::Mark(b'|'), Dialect::RealPaver) => {
                self.advance()?;
                let operand = self.expression()?;
                self.expect_mark(b'|')?;
                Form::Absolute(operand.into())
            }
            _ => return Err(self.unexpected("an expression")),
        };
        Ok(Expression { at, form })
    }

    fn enclosed_pair(&mut self, close: Kind, wanted: &str) -> Outcome<Box<[Expression; 2]>> {
        self.advance()?;
        let pair = self.pair(b',')?;
        self.expect(close, wanted)?;
        Ok(pair.into())
    }

    fn parenthesised(&mut self) -> Outcome<Expression> {
        let at = self.advance()?.start;
        let mut inside = self.expression()?;
        if let (Kind::Mark(separator @ (b',' | b';')), Dialect::Minibex) =
            (self.token.kind, self.dialect)
        {
            let mut parts = vec![inside];
            while self.take(separator)? {
                parts.push(self.expression()?);
            }
            let layout = if separator == b';' { Layout::Stacked } else { Layout::SideBySide };
            inside = Expression { at, form: Form::Join(layout, parts.into()) };
        }
        if self.take(b')')? {
            return Ok(inside);
        }
        // The fault is most likely at the parenthesis, since `;` may have led on to other lines.
        let mut fault = self.unexpected("`)`");
        if matches!(inside.form, Form::Join(Layout::Stacked, _)) {
            (fault.at, fault.message) =
                (Some(at), format!("this `(` is not closed: {}", fault.message));
        }
        Err(fault)
    }

    fn named(&mut self) -> Outcome<Form> {
        let text = self.spelling(self.token);
        let name = self.name().map_err(|_| self.unexpected("an expression"))?;
        self.mentions.push(name.symbol);
        if !self.take(b'(')? {
            return Ok(Form::Name(name.symbol));
        }
        if spells(text, "sum") && self.lexer.clone().next()?.kind == EQUALS {
            let counter = self.counter()?;
            self.expect_mark(b',')?;
            let term = self.expression()?;
            self.expect_mark(b')')?;
            return Ok(Form::Series((counter, term).into()));
        }
        Ok(Form::Apply(name.symbol, self.list(b')', Self::argument)?.into()))
    }

    fn number(&mut self) -> Outcome<Form> {
        let token = self.advance()?;
        let text = self.spelling(token);
        let builder = &mut self.builder;
        Ok(Form::Number(match text.strip_prefix('#') {
            Some(digits) => {
                let bits = u64::from_str_radix(digits, 16).ok();
                let value = bits.and_then(|bits| builder.float(f64::from_bits(bits)).ok());
                value.ok_or_else(|| {
                    fault(token.start, "these are not the bits of a finite double")
                })?
            }
            None if let Ok(whole) = text.parse::<u32>() => builder.integer(whole.into()),
            None if text.is_ascii() => builder.decimal(text),
            None => builder.decimal(&text.replace('−', "-")),
        }))
    }

    fn superscript(&mut self) -> Outcome<Expression> {
        let token = self.advance()?;
        let digits: String = self.spelling(token).chars().filter_map(lowered).collect();
        let exponent =
            digits.parse().map_err(|_| fault(token.start, "this exponent is no whole number"))?;
        Ok(Expression { at: token.start, form: Form::Number(self.builder.integer(exponent)) })
    }
}
