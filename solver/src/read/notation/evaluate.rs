//! Formulas to values: the arithmetic.

use smallvec::SmallVec;
use solver_symbolic::graph::Binary;
use solver_symbolic::notation::{Fault, Id, Operator, Segment, Span, Syntax, Tree};

use super::budget::STORED;
use super::reader::{Read, Reader};
use crate::model::builder::{Formula, LARGEST_WHOLE, Sign, position, remainder};
use crate::model::limits::DIMENSIONS;
use crate::model::scope::Value;

/// The steps that one operation on the graph counts for, if it finds its node already there.
pub(super) const OPERATION: usize = 4;

impl Reader<'_> {
    pub fn evaluate(&mut self, tree: &Tree, id: Id) -> Read {
        let span = tree.span(id);
        match *tree.syntax(id) {
            Syntax::Whole(value) => {
                self.state.budget.steps += 1;
                Ok(Value::Whole(value))
            }
            Syntax::Name(name) => {
                self.state.budget.steps += 1;
                self.lookup(name, span).cloned()
            }
            ref syntax => self.nested(span, |reader| reader.compound(tree, syntax, span)),
        }
    }

    pub fn evaluate_number(&mut self, tree: &Tree, id: Id) -> Read<Formula> {
        let value = self.evaluate(tree, id)?;
        self.number(&value, tree.span(id))
    }

    pub fn evaluate_whole(&mut self, tree: &Tree, id: Id, what: &str) -> Read<i64> {
        if let Some(value) = self.plain_whole(tree, id, 0) {
            self.state.budget.steps += 2;
            return Ok(value);
        }
        let value = self.evaluate(tree, id)?;
        self.whole(&value, tree.span(id), what)
    }

    pub fn evaluate_condition(&mut self, tree: &Tree, id: Id) -> Read<Formula> {
        match self.evaluate(tree, id)? {
            Value::Condition(formula) => Ok(formula),
            _ => Err(Fault::no_relation(tree.span(id))),
        }
    }

    fn compound(&mut self, tree: &Tree, syntax: &Syntax, span: Span) -> Read {
        match syntax {
            Syntax::Decimal(digits) => {
                let digits = self.names.text(*digits);
                self.spend(OPERATION + digits.len(), span)?;
                Ok(Value::Number(self.builder.decimal(digits)))
            }
            Syntax::Pi => Ok(Value::Number(self.builder.pi())),
            Syntax::Path(head, segments) => self.path(tree, *head, segments),
            Syntax::Group(inner) => self.evaluate(tree, *inner),
            Syntax::Vector(items) => self.vector(tree, items, span),
            Syntax::Negate(operand) => {
                self.terms(tree, std::iter::once((Sign::Minus, *operand)), span)
            }
            Syntax::Sum(first, rest) => {
                let sign = |subtracted| if subtracted { Sign::Minus } else { Sign::Plus };
                let rest = rest.iter().map(|&(subtracted, id)| (sign(subtracted), id));
                self.terms(tree, std::iter::once((Sign::Plus, *first)).chain(rest), span)
            }
            Syntax::Product(first, rest) => self.factors(tree, *first, rest),
            Syntax::Power(base, exponent) => self.power(tree, *base, *exponent, span),
            Syntax::Call(name, at, arguments) => self.call(tree, *name, *at, arguments, span),
            Syntax::Loop(repeated) => self.reduce(tree, repeated, span),
            Syntax::If { test, then, otherwise } => {
                self.choose(tree, *test, *then, *otherwise, span)
            }
            _ => self.logic(tree, syntax, span).map(Value::Condition),
        }
    }

    fn path(&mut self, tree: &Tree, head: Id, segments: &[Segment]) -> Read {
        let span = tree.span(head);
        // The commonest case, without the cost of sharing the array.
        if let (&Syntax::Name(name), &[Segment::Index(index)]) = (tree.syntax(head), segments) {
            let index = self.evaluate_whole(tree, index, "an index")?;
            return self.element(self.lookup(name, span)?, index, span);
        }
        let mut value = self.evaluate(tree, head)?;
        for segment in segments {
            value = match (*segment, &value) {
                (Segment::Index(index), _) => {
                    let index = self.evaluate_whole(tree, index, "an index")?;
                    self.element(&value, index, span)?
                }
                (_, Value::Vector(items)) => Value::Whole(items.len() as i64),
                _ => return Err(Fault::new(span, "this is not an array, so it has no length")),
            };
        }
        Ok(value)
    }

    fn element(&self, array: &Value, index: i64, span: Span) -> Read {
        let Value::Vector(items) = array else {
            return Err(Fault::new(span, "this has more indices than it has dimensions"));
        };
        Ok(items[self.at(span, position(index, items.len()))?].clone())
    }

    fn vector(&mut self, tree: &Tree, items: &[Id], span: Span) -> Read {
        self.spend(STORED * (1 + items.len()), span)?;
        let items = items.iter().map(|&id| self.evaluate(tree, id)).collect::<Read<Vec<_>>>()?;
        let inner = items.first().map_or(0, Value::dimensions);
        if inner >= DIMENSIONS {
            return Err(Fault::new(span, format!("the limit is {DIMENSIONS} dimensions")));
        }
        if items.iter().any(|item| item.dimensions() != inner) {
            return Err(Fault::new(
                span,
                "the items of a vector must have equally many dimensions",
            ));
        }
        Ok(Value::vector(items))
    }

    fn terms(&mut self, tree: &Tree, terms: impl Iterator<Item = (Sign, Id)>, span: Span) -> Read {
        let mut total = Total::default();
        for (sign, id) in terms {
            let value = self.evaluate(tree, id)?;
            self.include(&mut total, sign, value, tree.span(id))?;
        }
        self.total(total, span)
    }

    /// Adds one term to a sum.
    pub fn include(&mut self, total: &mut Total, sign: Sign, term: Value, span: Span) -> Read<()> {
        match (&term, total.started, &mut total.parts) {
            (Value::Vector(items), false, parts) => {
                self.spend(4 * STORED * items.len(), span)?;
                *parts = Some(items.iter().map(|_| Total::default()).collect());
            }
            (Value::Vector(items), true, Some(parts)) if parts.len() == items.len() => {}
            (Value::Vector(_), true, Some(_)) => return Err(unequal_lengths(span)),
            (Value::Vector(_), true, None) | (_, _, Some(_)) => {
                return Err(Fault::new(
                    span,
                    "a number and an array cannot be added: is an index missing?",
                ));
            }
            _ => {}
        }
        total.started = true;
        if let (Value::Vector(items), Some(parts)) = (&term, &mut total.parts) {
            let mut pairs = parts.iter_mut().zip(items.iter());
            return pairs.try_for_each(|(part, item)| self.include(part, sign, item.clone(), span));
        }
        if let Value::Whole(value) = term {
            let sum = if sign == Sign::Minus { total.whole - value } else { total.whole + value };
            if sum.abs() <= LARGEST_WHOLE {
                total.whole = sum;
                return self.spend(1, span);
            }
        }
        total.terms.push((sign, self.number(&term, span)?));
        self.spend(OPERATION, span)
    }

    pub fn total(&mut self, mut total: Total, span: Span) -> Read {
        if let Some(parts) = total.parts {
            let parts = parts.into_iter().map(|part| self.total(part, span));
            return parts.collect::<Read<_>>().map(Value::vector);
        }
        if total.terms.is_empty() {
            return Ok(Value::Whole(total.whole));
        }
        if total.whole != 0 {
            total.terms.push((Sign::Plus, self.number(&Value::Whole(total.whole), span)?));
        }
        Ok(Value::Number(self.builder.signed_sum(total.terms.iter().copied())))
    }

    /// Factors gather into one product until a division closes it.
    fn factors(&mut self, tree: &Tree, first: Id, rest: &[(Operator, Id)]) -> Read {
        let (mut value, mut span) = (self.evaluate(tree, first)?, tree.span(first));
        let mut gathered = Factors::new();
        for &(operator, id) in rest {
            let (right, at) = (self.evaluate(tree, id)?, tree.span(id));
            let vectors = matches!(value, Value::Vector(_)) || matches!(right, Value::Vector(_));
            match (operator, &value, &right) {
                (Operator::Times, &Value::Whole(a), &Value::Whole(b))
                    if a.checked_mul(b).is_some_and(|n| n.unsigned_abs() <= 1 << 53) =>
                {
                    value = Value::Whole(a * b);
                }
                (Operator::Times, ..) if !vectors => gathered.push(self.number(&right, at)?),
                _ => {
                    let left = self.gather(value, &mut gathered, span)?;
                    value = self.scale(operator, (&left, span), (&right, at))?;
                }
            }
            span = span.to(at);
        }
        self.gather(value, &mut gathered, span)
    }

    fn gather(&mut self, first: Value, others: &mut Factors, span: Span) -> Read {
        if others.is_empty() {
            return Ok(first);
        }
        others.push(self.number(&first, span)?);
        self.spend(OPERATION * others.len(), span)?;
        Ok(Value::Number(self.builder.product(others.drain(..))))
    }

    /// One operator, on numbers or on a vector and a number.
    pub fn scale(
        &mut self,
        operator: Operator,
        left: (&Value, Span),
        right: (&Value, Span),
    ) -> Read {
        let span = left.1.to(right.1);
        self.spend(STORED, span)?;
        match (operator, left.0, right.0) {
            (Operator::Times, Value::Vector(_), Value::Vector(_)) => {
                Err(Fault::new(span, "`*` does not join two vectors: write `dot` or `cross`"))
            }
            (Operator::Times, _, Value::Vector(_)) => self.scale(operator, right, left),
            (Operator::Times | Operator::Over, Value::Vector(items), _) => {
                let scaled = items.iter().map(|item| self.scale(operator, (item, left.1), right));
                scaled.collect::<Read<_>>().map(Value::vector)
            }
            (Operator::Remainder, ..) => {
                let what = "an operand of `%`";
                let (a, b) =
                    (self.whole(left.0, left.1, what)?, self.whole(right.0, right.1, what)?);
                self.at(span, remainder(a, b)).map(Value::Whole)
            }
            _ => {
                let (a, b) = (self.number(left.0, left.1)?, self.number(right.0, right.1)?);
                let function =
                    if operator == Operator::Times { Binary::Multiply } else { Binary::Divide };
                let formula = self.builder.binary(function, a, b, self.state.reach);
                self.at(span, formula).map(Value::Number)
            }
        }
    }

    fn power(&mut self, tree: &Tree, base: Id, exponent: Id, span: Span) -> Read {
        self.spend(OPERATION, span)?;
        let base = self.evaluate_number(tree, base)?;
        let formula = match self.evaluate(tree, exponent)? {
            Value::Whole(exponent) => self.builder.power(base, exponent, self.state.reach),
            other => {
                let exponent = self.number(&other, tree.span(exponent))?;
                self.builder.binary(Binary::Pow, base, exponent, self.state.reach)
            }
        };
        self.at(span, formula).map(Value::Number)
    }
}

type Factors = SmallVec<[Formula; 8]>;

/// A sum under way.
#[derive(Default)]
pub(super) struct Total {
    started: bool,
    whole: i64,
    terms: SmallVec<[(Sign, Formula); 8]>,
    /// For a sum of vectors, the sum of each component.
    parts: Option<Vec<Total>>,
}

pub(super) fn unequal_lengths(span: Span) -> Fault {
    Fault::new(span, "these vectors differ in length")
}
