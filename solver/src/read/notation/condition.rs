//! Formulas to values: comparisons, membership and logic.

use solver_symbolic::graph::Comparison;
use solver_symbolic::notation::{Fault, Id, Piece, Span, Syntax, Tree};

use super::evaluate::{OPERATION, unequal_lengths};
use super::reader::{Read, Reader};
use crate::model::builder::{Formula, Range};
use crate::model::scope::Value;

impl Reader<'_> {
    pub fn logic(&mut self, tree: &Tree, syntax: &Syntax, span: Span) -> Read<Formula> {
        let mut all = |ids: &[Id]| -> Read<Vec<Formula>> {
            ids.iter().map(|&id| self.evaluate_condition(tree, id)).collect()
        };
        Ok(match syntax {
            Syntax::Compare(first, links) => return self.chain(tree, *first, links),
            Syntax::Member(element, pieces) => return self.member(tree, *element, pieces),
            Syntax::Quantified(quantified) => return self.quantified(tree, quantified, span),
            Syntax::Not(operand) => {
                let operand = all(&[*operand])?[0];
                self.builder.not(operand)
            }
            Syntax::And(operands) => {
                let operands = all(operands)?;
                self.builder.and(&operands)
            }
            Syntax::Or(operands) => {
                let operands = all(operands)?;
                self.builder.or(&operands)
            }
            Syntax::Implies(premise, conclusion) => {
                let both = all(&[*premise, *conclusion])?;
                self.builder.implies(both[0], both[1])
            }
            Syntax::Block(items) => {
                let mut conditions = Vec::new();
                self.block(tree, items, |reader, item| {
                    conditions.push(reader.evaluate_condition(tree, item)?);
                    Ok(())
                })?;
                self.builder.and(&conditions)
            }
            _ => return Err(Fault::new(span, "only a macro can hold this")),
        })
    }

    fn chain(&mut self, tree: &Tree, first: Id, links: &[(Comparison, Id)]) -> Read<Formula> {
        let mut left = (self.evaluate(tree, first)?, tree.span(first));
        let mut conditions = Vec::new();
        for &(comparison, id) in links {
            let right = (self.evaluate(tree, id)?, tree.span(id));
            let condition = self.compare(comparison, (&left.0, left.1), (&right.0, right.1))?;
            if links.len() == 1 {
                return Ok(condition);
            }
            conditions.push(condition);
            left = right;
        }
        Ok(self.builder.and(&conditions))
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        left: (&Value, Span),
        right: (&Value, Span),
    ) -> Read<Formula> {
        let equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let span = left.1.to(right.1);
        let (a, b) = match (left.0, right.0) {
            (Value::Whole(a), Value::Whole(b)) => {
                return Ok(Formula::truth(comparison.accepts(a.cmp(b))));
            }
            (Value::Vector(a), Value::Vector(b)) if equality => {
                if a.len() != b.len() {
                    return Err(unequal_lengths(span));
                }
                self.spend(OPERATION * a.len(), span)?;
                let pairs = a.iter().zip(b.iter());
                let each = pairs.map(|(a, b)| self.compare(comparison, (a, left.1), (b, right.1)));
                let each = each.collect::<Read<Vec<_>>>()?;
                return Ok(if comparison == Comparison::Equal {
                    self.builder.and(&each)
                } else {
                    self.builder.or(&each)
                });
            }
            (&Value::Symbol(one, a), &Value::Symbol(other, b)) if equality => {
                if one != other {
                    return Err(Fault::new(span, "these symbols belong to different `enum`s"));
                }
                (a, b)
            }
            _ => (self.number(left.0, left.1)?, self.number(right.0, right.1)?),
        };
        self.spend(OPERATION, span)?;
        Ok(self.builder.compare(comparison, a, b))
    }

    fn member(&mut self, tree: &Tree, id: Id, pieces: &[Piece]) -> Read<Formula> {
        let (element, span) = (self.evaluate(tree, id)?, tree.span(id));
        let mut alternatives = Vec::with_capacity(pieces.len());
        for piece in pieces {
            alternatives.push(match *piece {
                Piece::Point(point) => {
                    let value = self.evaluate(tree, point)?;
                    self.compare(Comparison::Equal, (&element, span), (&value, tree.span(point)))?
                }
                Piece::Range(lo, hi) => {
                    self.spend(3 * OPERATION, span)?;
                    let (element, range) =
                        (self.number(&element, span)?, self.range(tree, lo, hi)?);
                    self.builder.within(element, range)
                }
            });
        }
        Ok(self.builder.or(&alternatives))
    }

    pub fn range(&mut self, tree: &Tree, lo: Option<Id>, hi: Option<Id>) -> Read<Range> {
        let mut bound = |id: Option<Id>| id.map(|id| self.evaluate_number(tree, id)).transpose();
        Ok(Range { lo: bound(lo)?, hi: bound(hi)? })
    }
}
