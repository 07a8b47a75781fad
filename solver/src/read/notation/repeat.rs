//! Loops, blocks and `if`, both as formulas and as statements.

use std::sync::Arc;

use solver_symbolic::notation::{Fault, Id, Loop, Over, Reduction, Span, Syntax, Tree};

use super::budget::STORED;
use super::evaluate::{Total, unequal_lengths};
use super::reader::{Read, Reader};
use crate::Origin;
use crate::model::Turn;
use crate::model::builder::{Formula, Reach, Sign, Split, Verdict};
use crate::model::scope::Value;

/// The steps that one turn of a loop counts for.
const TURN: usize = 3;

/// The values that the index of a loop takes.
enum Course {
    Range { from: i64, count: usize },
    Elements(Arc<Vec<Value>>),
}

impl Course {
    fn count(&self) -> usize {
        match self {
            Self::Range { count, .. } => *count,
            Self::Elements(items) => items.len(),
        }
    }

    #[inline]
    fn turn(&self, position: usize) -> (Value, Turn) {
        match self {
            Self::Range { from, .. } => {
                let index = from + position as i64;
                (Value::Whole(index), Turn::Index(index))
            }
            Self::Elements(items) => (items[position].clone(), Turn::Element(position)),
        }
    }
}

impl Reader<'_> {
    /// Adds the constraints at `id` to the model, each with the text that it came from.
    pub fn require(&mut self, tree: &Tree, id: Id) -> Read<()> {
        let span = tree.span(id);
        self.nested(span, |reader| match *tree.syntax(id) {
            Syntax::Block(ref items) => {
                reader.block(tree, items, |reader, id| reader.require(tree, id))
            }
            Syntax::Loop(ref repeated) if repeated.reduction == Reduction::All => {
                reader.repeat(tree, repeated, |reader, filter| match filter {
                    None => reader.require(tree, repeated.body),
                    Some(test) => {
                        let condition = reader.guarded_condition(tree, test, repeated.body)?;
                        reader.state_condition(condition, span)
                    }
                })
            }
            Syntax::If { test, then, otherwise } if tree.is_condition(id) => {
                let test = reader.evaluate_condition(tree, test)?;
                match reader.builder.decide(test) {
                    Verdict::Holds => reader.require(tree, then),
                    Verdict::Fails => otherwise.map_or(Ok(()), |id| reader.require(tree, id)),
                    Verdict::Open => {
                        match reader.both_branches(tree, test, then, otherwise, span)? {
                            Value::Condition(condition) => reader.state_condition(condition, span),
                            _ => Err(Fault::no_relation(span)),
                        }
                    }
                }
            }
            _ => {
                let condition = reader.evaluate_condition(tree, id)?;
                reader.state_condition(condition, span)
            }
        })
    }

    fn state_condition(&mut self, condition: Formula, span: Span) -> Read<()> {
        let source = self.source;
        let written = self.state.origins.entry(span.start);
        let written = written
            .or_insert_with(|| Origin::new(source.location(span), &source.text[span.range()]));
        let indices =
            self.state.turns.iter().map(|&(name, value)| (&**self.names.text(name), value));
        let origin = written.in_turn(indices);
        let before = self.builder.origins().len();
        let stated = self.builder.require_parts(condition, &origin, Split::Throughout);
        self.spend(2 * STORED * (self.builder.origins().len() - before), span)?;
        stated.map_err(|cause| Fault::new(span, cause))
    }

    /// Visits the items of a block, with its `let`s in force.
    pub fn block(
        &mut self,
        tree: &Tree,
        items: &[Id],
        mut visit: impl FnMut(&mut Self, Id) -> Read<()>,
    ) -> Read<()> {
        let mark = self.state.bound();
        for &item in items {
            match *tree.syntax(item) {
                Syntax::Let(name, _, value) => {
                    let value = self.evaluate(tree, value)?;
                    self.state.bind(name, value);
                }
                _ => visit(self, item)?,
            }
        }
        self.state.unbind(mark);
        Ok(())
    }

    /// What a loop runs over, and where that is written.
    fn course(&mut self, tree: &Tree, over: Over) -> Read<(Course, Span)> {
        match over {
            Over::Range { from, to, closed } => {
                let (what, span) = ("the end of a range", tree.span(from).to(tree.span(to)));
                let from = self.evaluate_whole(tree, from, what)?;
                let to = self.evaluate_whole(tree, to, what)? + i64::from(closed);
                let count = usize::try_from((to - from).max(0)).unwrap_or(usize::MAX);
                Ok((Course::Range { from, count }, span))
            }
            Over::Elements(array) => match self.evaluate(tree, array)? {
                Value::Vector(items) => Ok((Course::Elements(items), tree.span(array))),
                _ => Err(Fault::nothing_to_run_over(tree.span(array))),
            },
        }
    }

    /// Visits each turn that the filter may accept, with the filter if it depends on unknowns.
    fn repeat(
        &mut self,
        tree: &Tree,
        repeated: &Loop,
        mut visit: impl FnMut(&mut Self, Option<Formula>) -> Read<()>,
    ) -> Read<()> {
        let (course, span) = self.course(tree, repeated.over)?;
        let count = course.count();
        self.spend(count.saturating_mul(TURN), span)?;
        let (mark, mut pace) = (self.state.bound(), self.pace(count));
        self.state.bind(repeated.index, Value::Whole(0));
        for position in 0..count {
            self.check_pace(&mut pace, count - position, span)?;
            let (value, turn) = course.turn(position);
            self.state.advance(repeated.index, value);
            self.state.turns.push((repeated.index, turn));
            match repeated.filter.map(|id| (id, self.plain_truth(tree, id))) {
                None | Some((_, Verdict::Holds)) => visit(self, None)?,
                Some((_, Verdict::Fails)) => self.state.budget.steps += TURN,
                Some((filter, Verdict::Open)) => {
                    let test = self.evaluate_condition(tree, filter)?;
                    match self.builder.decide(test) {
                        Verdict::Holds => visit(self, None)?,
                        Verdict::Fails => {}
                        Verdict::Open => visit(self, Some(test))?,
                    }
                }
            }
            self.state.turns.pop();
        }
        self.state.unbind(mark);
        Ok(())
    }

    /// A `sum`, a `product`, or a `for` inside a formula.
    pub fn reduce(&mut self, tree: &Tree, repeated: &Loop, span: Span) -> Read {
        let (body, at) = (repeated.body, tree.span(repeated.body));
        let (mut total, mut operands) = (Total::default(), Vec::new());
        let kept = self.keeping(tree, repeated);
        self.repeat(tree, repeated, |reader, filter| {
            let formula = match (repeated.reduction, filter) {
                (Reduction::Sum, None) => {
                    let term = reader.term(tree, body, kept)?;
                    return reader.include(&mut total, Sign::Plus, term, at);
                }
                (Reduction::Sum, Some(test)) => {
                    let term = reader.guarded_number(tree, test, body, Formula::ZERO)?;
                    return reader.include(&mut total, Sign::Plus, Value::Number(term), at);
                }
                (Reduction::Product, None) => {
                    let factor = reader.term(tree, body, kept)?;
                    reader.number(&factor, at)?
                }
                (Reduction::Product, Some(test)) => {
                    reader.guarded_number(tree, test, body, Formula::ONE)?
                }
                (Reduction::All, None) => reader.evaluate_condition(tree, body)?,
                (Reduction::All, Some(test)) => reader.guarded_condition(tree, test, body)?,
            };
            operands.push(formula);
            reader.spend(STORED, at)
        })?;
        match repeated.reduction {
            Reduction::Sum => self.total(total, span),
            Reduction::Product => Ok(Value::Number(self.builder.product(operands))),
            Reduction::All => Ok(Value::Condition(self.builder.and(&operands))),
        }
    }

    fn guarded_number(
        &mut self,
        tree: &Tree,
        test: Formula,
        id: Id,
        neutral: Formula,
    ) -> Read<Formula> {
        let then = self.in_branch(|reader| reader.evaluate_number(tree, id))?;
        Ok(self.builder.select(test, then, neutral))
    }

    fn guarded_condition(&mut self, tree: &Tree, test: Formula, id: Id) -> Read<Formula> {
        let then = self.in_branch(|reader| reader.evaluate_condition(tree, id))?;
        Ok(self.builder.select(test, then, Formula::TRUE))
    }

    fn in_branch<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.state.reach, Reach::Perhaps);
        let read = read(self);
        self.state.reach = before;
        read
    }

    /// An `if`. A branch that is plainly not taken is not read, so it may hold any index.
    pub fn choose(
        &mut self,
        tree: &Tree,
        test: Id,
        then: Id,
        otherwise: Option<Id>,
        span: Span,
    ) -> Read {
        let test = self.evaluate_condition(tree, test)?;
        match (self.builder.decide(test), otherwise) {
            (Verdict::Holds, Some(_)) => self.evaluate(tree, then),
            (Verdict::Holds, None) => self.lone_branch(tree, then, span).map(Value::Condition),
            (Verdict::Fails, Some(otherwise)) => self.evaluate(tree, otherwise),
            (Verdict::Fails, None) => Ok(Value::Condition(Formula::TRUE)),
            (Verdict::Open, _) => self.both_branches(tree, test, then, otherwise, span),
        }
    }

    fn lone_branch(&mut self, tree: &Tree, then: Id, span: Span) -> Read<Formula> {
        match self.evaluate(tree, then)? {
            Value::Condition(formula) => Ok(formula),
            _ => Err(Fault::no_else(span)),
        }
    }

    fn both_branches(
        &mut self,
        tree: &Tree,
        test: Formula,
        then: Id,
        otherwise: Option<Id>,
        span: Span,
    ) -> Read {
        let (then, otherwise) = self.in_branch(|reader| match otherwise {
            Some(otherwise) => {
                Ok((reader.evaluate(tree, then)?, reader.evaluate(tree, otherwise)?))
            }
            None => {
                let then = reader.lone_branch(tree, then, span)?;
                Ok((Value::Condition(then), Value::Condition(Formula::TRUE)))
            }
        })?;
        self.select(test, &then, &otherwise, span)
    }

    fn select(&mut self, test: Formula, then: &Value, otherwise: &Value, span: Span) -> Read {
        use Value::{Condition, Number, Symbol, Vector, Whole};
        self.spend(STORED, span)?;
        Ok(match (then, otherwise) {
            (&Condition(a), &Condition(b)) => Condition(self.builder.select(test, a, b)),
            (&Symbol(kind, a), &Symbol(other, b)) if kind == other => {
                Symbol(kind, self.builder.select(test, a, b))
            }
            (Vector(a), Vector(b)) if a.len() != b.len() => return Err(unequal_lengths(span)),
            (Vector(a), Vector(b)) => {
                let each = a.iter().zip(b.iter()).map(|(a, b)| self.select(test, a, b, span));
                Value::vector(each.collect::<Read<_>>()?)
            }
            (Whole(_) | Number(_), Whole(_) | Number(_)) => {
                let (a, b) = (self.number(then, span)?, self.number(otherwise, span)?);
                Number(self.builder.select(test, a, b))
            }
            _ => {
                return Err(Fault::new(
                    span,
                    "the branches of this `if` give different kinds of value",
                ));
            }
        })
    }
}
