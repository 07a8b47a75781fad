//! Loops, blocks and `if`, both as formulas and as statements.

use solver_symbolic::graph::{Node, NodeId};
use solver_symbolic::notation::{Fault, Id, Loop, Reduction, Span, Syntax, Tree};

use super::budget::STORED;
use super::evaluate::{Total, unequal_lengths};
use super::reader::{Read, Reader};
use crate::Origin;
use crate::model::scope::Value;

/// The steps that one turn of a loop counts for.
const TURN: usize = 3;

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
                match reader.algebra().decide(test) {
                    Some(true) => reader.require(tree, then),
                    Some(false) => otherwise.map_or(Ok(()), |id| reader.require(tree, id)),
                    None => match reader.both_branches(tree, test, then, otherwise, span)? {
                        Value::Condition(condition) => reader.state_condition(condition, span),
                        _ => Err(Fault::no_relation(span)),
                    },
                }
            }
            _ => {
                let condition = reader.evaluate_condition(tree, id)?;
                reader.state_condition(condition, span)
            }
        })
    }

    fn state_condition(&mut self, condition: NodeId, span: Span) -> Read<()> {
        let source = self.source;
        let written = self.state.origins.entry(span.start);
        let written = written
            .or_insert_with(|| Origin::new(source.location(span), &source.text[span.range()]));
        let indices =
            self.state.turns.iter().map(|&(name, value)| (&**self.names.text(name), value));
        let origin = written.in_turn(indices);
        self.state_parts(condition, &origin, span)
    }

    /// Adds each operand of an `and` as a constraint of its own.
    pub fn state_parts(&mut self, condition: NodeId, origin: &Origin, span: Span) -> Read<()> {
        let (mut next, mut waiting) = (Some(condition), Vec::new());
        while let Some(condition) = next {
            self.spend(2 * STORED, span)?;
            match self.model.problem.graph.node(condition) {
                Node::And(parts) => waiting.extend(parts.iter().rev()),
                _ => self.model.require(condition, origin.clone()),
            }
            next = waiting.pop();
        }
        Ok(())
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

    /// Visits each turn that the filter may accept, with the filter if it depends on unknowns.
    fn repeat(
        &mut self,
        tree: &Tree,
        repeated: &Loop,
        mut visit: impl FnMut(&mut Self, Option<NodeId>) -> Read<()>,
    ) -> Read<()> {
        let what = "the end of a range";
        let from = self.evaluate_whole(tree, repeated.from, what)?;
        let to = self.evaluate_whole(tree, repeated.to, what)? + i64::from(repeated.closed);
        let span = tree.span(repeated.from).to(tree.span(repeated.to));
        let count = usize::try_from((to - from).max(0)).unwrap_or(usize::MAX);
        self.spend(count.saturating_mul(TURN), span)?;
        let (mark, mut pace) = (self.state.bound(), self.pace(count));
        for index in from..to {
            self.check_pace(&mut pace, (to - index) as usize, span)?;
            self.state.bind(repeated.index, Value::Whole(index));
            self.state.turns.push((repeated.index, index));
            match repeated.filter.map(|id| (id, self.plain_truth(tree, id))) {
                None | Some((_, Some(true))) => visit(self, None)?,
                Some((_, Some(false))) => self.state.budget.steps += TURN,
                Some((filter, None)) => {
                    let test = self.evaluate_condition(tree, filter)?;
                    match self.algebra().decide(test) {
                        Some(true) => visit(self, None)?,
                        Some(false) => {}
                        None => visit(self, Some(test))?,
                    }
                }
            }
            self.state.turns.pop();
            self.state.unbind(mark);
        }
        Ok(())
    }

    /// A `sum`, a `product`, or a `for` inside a formula.
    pub fn reduce(&mut self, tree: &Tree, repeated: &Loop, span: Span) -> Read {
        let (body, at) = (repeated.body, tree.span(repeated.body));
        let (mut total, mut operands) = (Total::default(), Vec::new());
        let kept = self.keeping(tree, repeated);
        self.repeat(tree, repeated, |reader, filter| {
            let node = match (repeated.reduction, filter) {
                (Reduction::Sum, None) => {
                    let term = reader.term(tree, body, kept)?;
                    return reader.include(&mut total, false, term, at);
                }
                (Reduction::Sum, Some(test)) => {
                    let term = reader.guarded_number(tree, test, body, NodeId::ZERO)?;
                    return reader.include(&mut total, false, Value::Number(term), at);
                }
                (Reduction::Product, None) => {
                    let factor = reader.term(tree, body, kept)?;
                    reader.number(&factor, at)?
                }
                (Reduction::Product, Some(test)) => {
                    reader.guarded_number(tree, test, body, NodeId::ONE)?
                }
                (Reduction::All, None) => reader.evaluate_condition(tree, body)?,
                (Reduction::All, Some(test)) => reader.guarded_condition(tree, test, body)?,
            };
            operands.push(node);
            reader.spend(STORED, at)
        })?;
        match repeated.reduction {
            Reduction::Sum => self.total(total, span),
            Reduction::Product => Ok(Value::Number(self.graph().product(operands))),
            Reduction::All => Ok(Value::Condition(self.graph().and(operands))),
        }
    }

    fn guarded_number(
        &mut self,
        tree: &Tree,
        test: NodeId,
        id: Id,
        neutral: NodeId,
    ) -> Read<NodeId> {
        let then = self.in_branch(|reader| reader.evaluate_number(tree, id))?;
        Ok(self.graph().select(test, then, neutral))
    }

    fn guarded_condition(&mut self, tree: &Tree, test: NodeId, id: Id) -> Read<NodeId> {
        let then = self.in_branch(|reader| reader.evaluate_condition(tree, id))?;
        Ok(self.graph().select(test, then, NodeId::TRUE))
    }

    fn in_branch<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.state.in_branch, true);
        let read = read(self);
        self.state.in_branch = before;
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
        match (self.algebra().decide(test), otherwise) {
            (Some(true), Some(_)) => self.evaluate(tree, then),
            (Some(true), None) => self.lone_branch(tree, then, span).map(Value::Condition),
            (Some(false), Some(otherwise)) => self.evaluate(tree, otherwise),
            (Some(false), None) => Ok(Value::Condition(NodeId::TRUE)),
            (None, _) => self.both_branches(tree, test, then, otherwise, span),
        }
    }

    fn lone_branch(&mut self, tree: &Tree, then: Id, span: Span) -> Read<NodeId> {
        match self.evaluate(tree, then)? {
            Value::Condition(node) => Ok(node),
            _ => Err(Fault::no_else(span)),
        }
    }

    fn both_branches(
        &mut self,
        tree: &Tree,
        test: NodeId,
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
                Ok((Value::Condition(then), Value::Condition(NodeId::TRUE)))
            }
        })?;
        self.select(test, &then, &otherwise, span)
    }

    fn select(&mut self, test: NodeId, then: &Value, otherwise: &Value, span: Span) -> Read {
        use Value::{Condition, Number, Symbol, Vector, Whole};
        self.spend(STORED, span)?;
        Ok(match (then, otherwise) {
            (&Condition(a), &Condition(b)) => Condition(self.graph().select(test, a, b)),
            (&Symbol(kind, a), &Symbol(other, b)) if kind == other => {
                Symbol(kind, self.graph().select(test, a, b))
            }
            (Vector(a), Vector(b)) if a.len() != b.len() => return Err(unequal_lengths(span)),
            (Vector(a), Vector(b)) => {
                let each = a.iter().zip(b.iter()).map(|(a, b)| self.select(test, a, b, span));
                Value::vector(each.collect::<Read<_>>()?)
            }
            (Whole(_) | Number(_), Whole(_) | Number(_)) => {
                let (a, b) = (self.number(then, span)?, self.number(otherwise, span)?);
                Number(self.graph().select(test, a, b))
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
