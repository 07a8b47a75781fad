//! Lowers conditions into the graph.

use std::collections::BTreeSet;
use std::sync::Arc;

use solver_symbolic::graph::{Binary, Comparison, Node, NodeId, Unary};
use solver_symbolic::relation::{Column, Table};

use super::lower::Lowering;
use super::matrix::mismatch;
use super::range::Bounds;
use super::syntax::{Condition, Expression};
use super::{Outcome, fault};

impl Lowering<'_> {
    fn condition(&mut self, condition: &Condition) -> Outcome<NodeId> {
        let parts = self.conditions(condition)?;
        Ok(self.graph().and(parts))
    }

    /// The body of a piece, made false wherever it would be undefined. Pieces share their ends, and
    /// one that is undefined there must not rule out a point where its neighbour holds.
    fn piece(&mut self, body: &Condition) -> Outcome<NodeId> {
        let mut node = match body {
            Condition::Guarded(parts) => {
                let (guard, inner) = (self.condition(&parts[0])?, self.piece(&parts[1])?);
                self.graph().select(guard, inner, NodeId::TRUE)
            }
            _ => self.condition(body)?,
        };
        // From the top down, so that the tests of the innermost operations end up outermost.
        let mut waiting = BTreeSet::from([node]);
        while let Some(id) = waiting.pop_last() {
            self.parser.spend(body.at(), 4)?;
            let takes_any_base = self.may_be_whole_power(id);
            let graph = self.graph();
            match graph.node(id) {
                _ if graph.is_total(id) => continue,
                Node::Select(test, ..) => waiting.extend([*test]),
                other => other.for_each_operand(|operand| waiting.extend([operand])),
            }
            let defined = match *graph.node(id) {
                Node::Unary(Unary::Sqrt, x) => {
                    graph.compare(Comparison::GreaterEqual, x, NodeId::ZERO)
                }
                Node::Unary(Unary::Ln, x) => graph.compare(Comparison::Greater, x, NodeId::ZERO),
                Node::Binary(Binary::Divide, _, x) | Node::Power(x, ..0) => {
                    graph.compare(Comparison::NotEqual, x, NodeId::ZERO)
                }
                Node::Binary(Binary::Pow, base, exponent) if takes_any_base => {
                    let tests =
                        [(Comparison::NotEqual, base), (Comparison::GreaterEqual, exponent)];
                    let tests =
                        tests.map(|(comparison, x)| graph.compare(comparison, x, NodeId::ZERO));
                    graph.or(tests)
                }
                Node::Binary(Binary::Pow, base, exponent) => {
                    let larger = graph.binary(Binary::Max, base, exponent);
                    let tests = [(Comparison::GreaterEqual, base), (Comparison::Greater, larger)];
                    let tests =
                        tests.map(|(comparison, x)| graph.compare(comparison, x, NodeId::ZERO));
                    graph.and(tests)
                }
                _ => NodeId::TRUE,
            };
            node = graph.select(defined, node, NodeId::FALSE);
        }
        Ok(node)
    }

    /// Whether `id` is a power whose constant exponent may be whole, though that is not plain.
    fn may_be_whole_power(&mut self, id: NodeId) -> bool {
        let Node::Binary(Binary::Pow, _, exponent) = *self.graph().node(id) else { return false };
        self.algebra().value(exponent).is_some_and(|range| range.lo().ceil() <= range.hi())
    }

    /// One condition for each component.
    pub fn conditions(&mut self, condition: &Condition) -> Outcome<Vec<NodeId>> {
        match condition {
            Condition::Compare(comparison, left, right) => self.compare(*comparison, left, right),
            Condition::Member(value, pieces) => self.member(value, pieces),
            Condition::Whole(operand) => {
                let value = self.value(operand)?;
                let nodes = self.nodes(operand.at, &value)?;
                Ok(nodes.into_iter().map(|node| self.make_whole(operand.at, node)).collect())
            }
            Condition::Guarded(parts) => {
                let guard = self.condition(&parts[0])?;
                let body = self.branch(guard, true, |file| file.condition(&parts[1]))?;
                Ok(vec![self.graph().select(guard, body, NodeId::TRUE)])
            }
            Condition::Table(columns, cells) => Ok(vec![self.table(columns, cells)?]),
            Condition::Piecewise(value, pieces) => {
                let value = self.number(value)?;
                let mut cases = Vec::new();
                for (range, body) in pieces {
                    let bounds = self.bounds_of(range)?;
                    let inside = self.within(value, bounds);
                    let body = self.in_branch(|file| file.piece(body))?;
                    cases.push(self.graph().select(inside, body, NodeId::FALSE));
                }
                Ok(vec![self.graph().or(cases)])
            }
        }
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        left: &Expression,
        right: &Expression,
    ) -> Outcome<Vec<NodeId>> {
        let (first, second) = (self.value(left)?, self.value(right)?);
        let (a, b) = (self.nodes(left.at, &first)?, self.nodes(right.at, &second)?);
        let graph = self.graph();
        // A constant number stands for each component.
        let fills = |nodes: &[NodeId]| nodes.len() == 1 && graph.is_constant(nodes[0]);
        if first.shape() != second.shape() && !fills(&a) && !fills(&b) {
            return Err(mismatch(right.at, first.shape(), second.shape()));
        }
        let component =
            |place: usize| graph.compare(comparison, a[place % a.len()], b[place % b.len()]);
        Ok((0..a.len().max(b.len())).map(component).collect())
    }

    fn member(&mut self, operand: &Expression, pieces: &[Expression]) -> Outcome<Vec<NodeId>> {
        let value = self.value(operand)?;
        let nodes = self.nodes(operand.at, &value)?;
        let mut choices = vec![Vec::new(); nodes.len()];
        for piece in pieces {
            let ranges = self.value(piece)?;
            let ranges = self.fit(piece.at, ranges, value.shape())?;
            for ((&node, &range), choices) in nodes.iter().zip(ranges.cells()).zip(&mut choices) {
                let bounds = self.bounds(piece.at, range)?;
                choices.push(self.within(node, bounds));
            }
        }
        Ok(choices.into_iter().map(|choices| self.graph().or(choices)).collect())
    }

    fn table(&mut self, columns: &[Expression], cells: &[Expression]) -> Outcome<NodeId> {
        let width = columns.len();
        if !cells.len().is_multiple_of(width) {
            let message = format!("{} cells do not make whole rows of {width}", cells.len());
            return Err(fault(cells[0].at, message));
        }
        let operands: Vec<_> =
            columns.iter().map(|column| self.number(column)).collect::<Outcome<_>>()?;
        let cells: Vec<_> =
            cells.iter().map(|cell| self.bounds_of(cell)).collect::<Outcome<_>>()?;
        let problem = &mut self.parser.model.problem;
        let is_whole = |&node: &NodeId| matches!(*problem.graph.node(node), Node::Variable(index) if problem.variables[index as usize].whole);
        let entry = |cell: &Bounds| problem.graph.as_integer(cell.point()?);
        if operands.iter().all(is_whole)
            && let Some(entries) = cells.iter().map(entry).collect::<Option<Vec<_>>>()
            && let Ok(table) =
                Table::new("table", vec![Column::numbers(); width], entries.chunks(width))
        {
            problem.tables.push(Arc::new(table));
            return Ok(problem.graph.row(problem.tables.len() as u32 - 1, operands));
        }
        let row = |row: &[Bounds]| {
            let matches: Vec<_> =
                operands.iter().zip(row).map(|(&node, &cell)| self.within(node, cell)).collect();
            self.graph().and(matches)
        };
        let rows: Vec<_> = cells.chunks(width).map(row).collect();
        Ok(self.graph().or(rows))
    }
}
