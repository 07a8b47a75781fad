//! Lowers conditions into formulas.

use std::sync::Arc;

use solver_symbolic::graph::Comparison;
use solver_symbolic::relation::{Column, Table};

use super::lower::Lowering;
use super::matrix::mismatch;
use super::syntax::{Condition, Expression};
use super::{Outcome, STEPS_PER_VISIT, fault};
use crate::model::builder::{Branch, Formula, Range, Reach};

impl Lowering<'_> {
    fn condition(&mut self, condition: &Condition) -> Outcome<Formula> {
        let parts = self.conditions(condition)?;
        Ok(self.builder().and(&parts))
    }

    /// The body of a piece, made false wherever it would be undefined. Pieces share their ends, and
    /// one that is undefined there must not rule out a point where its neighbour holds.
    fn piece(&mut self, body: &Condition) -> Outcome<Formula> {
        let condition = match body {
            Condition::Guarded(parts) => {
                let (guard, inner) = (self.condition(&parts[0])?, self.piece(&parts[1])?);
                self.builder().select(guard, inner, Formula::TRUE)
            }
            _ => self.condition(body)?,
        };
        let (condition, visited) = self.builder().false_where_undefined(condition);
        self.parser.spend(body.at(), STEPS_PER_VISIT * visited)?;
        Ok(condition)
    }

    /// One condition for each component.
    pub fn conditions(&mut self, condition: &Condition) -> Outcome<Vec<Formula>> {
        match condition {
            Condition::Compare(comparison, left, right) => self.compare(*comparison, left, right),
            Condition::Member(value, pieces) => self.member(value, pieces),
            Condition::Whole(operand) => {
                let value = self.value(operand)?;
                let formulas = self.formulas(operand.at, &value)?;
                Ok(formulas
                    .into_iter()
                    .map(|formula| self.make_whole(operand.at, formula))
                    .collect())
            }
            Condition::Guarded(parts) => {
                let guard = self.condition(&parts[0])?;
                let body = self.branch(Branch::Then, guard, |file| file.condition(&parts[1]))?;
                Ok(vec![self.builder().select(guard, body, Formula::TRUE)])
            }
            Condition::Table(columns, cells) => Ok(vec![self.table(columns, cells)?]),
            Condition::Piecewise(value, pieces) => {
                let value = self.number(value)?;
                let mut cases = Vec::new();
                for (range, body) in pieces {
                    let bounds = self.bounds_of(range)?;
                    let inside = self.within(value, bounds);
                    let body = self.with_reach(Reach::Perhaps, |file| file.piece(body))?;
                    cases.push(self.builder().select(inside, body, Formula::FALSE));
                }
                Ok(vec![self.builder().or(&cases)])
            }
        }
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        left: &Expression,
        right: &Expression,
    ) -> Outcome<Vec<Formula>> {
        let (first, second) = (self.value(left)?, self.value(right)?);
        let (a, b) = (self.formulas(left.at, &first)?, self.formulas(right.at, &second)?);
        let builder = self.builder();
        // A constant number stands for each component.
        let fills = |formulas: &[Formula]| formulas.len() == 1 && builder.is_constant(formulas[0]);
        if first.shape() != second.shape() && !fills(&a) && !fills(&b) {
            return Err(mismatch(right.at, first.shape(), second.shape()));
        }
        let component =
            |place: usize| builder.compare(comparison, a[place % a.len()], b[place % b.len()]);
        Ok((0..a.len().max(b.len())).map(component).collect())
    }

    fn member(&mut self, operand: &Expression, pieces: &[Expression]) -> Outcome<Vec<Formula>> {
        let value = self.value(operand)?;
        let formulas = self.formulas(operand.at, &value)?;
        let mut choices = vec![Vec::new(); formulas.len()];
        for piece in pieces {
            let ranges = self.value(piece)?;
            let ranges = self.fit(piece.at, ranges, value.shape())?;
            for ((&formula, &range), choices) in
                formulas.iter().zip(ranges.cells()).zip(&mut choices)
            {
                let bounds = self.bounds(piece.at, range)?;
                choices.push(self.within(formula, bounds));
            }
        }
        Ok(choices.into_iter().map(|choices| self.builder().or(&choices)).collect())
    }

    fn table(&mut self, columns: &[Expression], cells: &[Expression]) -> Outcome<Formula> {
        let width = columns.len();
        if !cells.len().is_multiple_of(width) {
            let message = format!("{} cells do not make whole rows of {width}", cells.len());
            return Err(fault(cells[0].at, message));
        }
        let operands: Vec<_> =
            columns.iter().map(|column| self.number(column)).collect::<Outcome<_>>()?;
        let cells: Vec<_> =
            cells.iter().map(|cell| self.bounds_of(cell)).collect::<Outcome<_>>()?;
        let builder = self.builder();
        let is_whole = |&operand: &Formula| {
            builder
                .as_variable(operand)
                .is_some_and(|index| builder.problem().variables[index].whole)
        };
        let entry = |cell: &Range| builder.as_integer(cell.point()?);
        if operands.iter().all(is_whole)
            && let Some(entries) = cells.iter().map(entry).collect::<Option<Vec<_>>>()
            && let Ok(table) =
                Table::new("table", vec![Column::numbers(); width], entries.chunks(width))
        {
            let index = builder.add_table(Arc::new(table));
            return self.checked(columns[0].at, |builder, _| builder.row(index, &operands));
        }
        let row = |row: &[Range]| {
            let matches: Vec<_> = operands
                .iter()
                .zip(row)
                .map(|(&formula, &cell)| self.within(formula, cell))
                .collect();
            self.builder().and(&matches)
        };
        let rows: Vec<_> = cells.chunks(width).map(row).collect();
        Ok(self.builder().or(&rows))
    }
}
