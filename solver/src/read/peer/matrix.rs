//! The values of expressions, and Minibex's algebra of vectors and matrices.

use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use super::lower::Lowering;
use super::syntax::{Expression, Form, Layout};
use super::{Outcome, fault};
use crate::model::builder::{Formula, Sign};

/// One number. An interval becomes a parameter only when it is computed with.
#[derive(Clone, Copy, Debug)]
pub(in crate::read) enum Scalar {
    Formula(Formula),
    /// The position of an interval in the lowering's list.
    Interval(u32),
    Infinity(Sign),
}

/// Rows, and then columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) struct Shape(pub usize, pub usize);

impl Shape {
    pub const SCALAR: Self = Self(1, 1);

    pub fn count(self) -> usize {
        self.0.saturating_mul(self.1)
    }

    fn transposed(self) -> Self {
        Self(self.1, self.0)
    }

    pub fn is_vector(self) -> bool {
        self.0 == 1 || self.1 == 1
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::SCALAR => out.write_str("a number"),
            Self(1, columns) => write!(out, "a row of {columns}"),
            Self(rows, 1) => write!(out, "a column of {rows}"),
            Self(rows, columns) => write!(out, "a {rows} by {columns} matrix"),
        }
    }
}

#[derive(Clone, Debug)]
pub(in crate::read) enum Value {
    Scalar(Scalar),
    /// Two or more cells, row by row.
    Matrix(Rc<(Shape, Vec<Scalar>)>),
}

impl From<Formula> for Value {
    fn from(formula: Formula) -> Self {
        Self::Scalar(Scalar::Formula(formula))
    }
}

impl Value {
    pub fn new(shape: Shape, cells: Vec<Scalar>) -> Self {
        match cells[..] {
            [only] => Self::Scalar(only),
            _ => Self::Matrix(Rc::new((shape, cells))),
        }
    }

    pub fn of_formulas(shape: Shape, formulas: impl IntoIterator<Item = Formula>) -> Self {
        Self::new(shape, formulas.into_iter().map(Scalar::Formula).collect())
    }

    pub fn shape(&self) -> Shape {
        match self {
            Self::Scalar(_) => Shape::SCALAR,
            Self::Matrix(matrix) => matrix.0,
        }
    }

    pub fn cells(&self) -> &[Scalar] {
        match self {
            Self::Scalar(only) => std::slice::from_ref(only),
            Self::Matrix(matrix) => &matrix.1,
        }
    }

    pub fn transposed(&self) -> Self {
        let (Shape(rows, columns), cells) = (self.shape(), self.cells());
        let turned = (0..cells.len()).map(|place| cells[place % rows * columns + place / rows]);
        Self::new(Shape(columns, rows), turned.collect())
    }
}

impl Lowering<'_> {
    /// Gives `value` the shape that a declaration asks for. A number fills every component.
    pub fn fit(&mut self, at: u32, value: Value, shape: Shape) -> Outcome<Value> {
        let found = value.shape();
        if found == shape {
            return Ok(value);
        }
        self.parser.spend(at, shape.count())?;
        match value {
            Value::Scalar(only) => Ok(Value::new(shape, vec![only; shape.count()])),
            _ if shape.is_vector() && found == shape.transposed() => Ok(value.transposed()),
            _ => Err(mismatch(at, shape, found)),
        }
    }

    pub fn join(&mut self, layout: Layout, parts: &[Expression]) -> Outcome<Value> {
        // Joining side by side is stacking the transposes.
        let turn =
            |value: Value| if layout == Layout::Stacked { value } else { value.transposed() };
        let (mut rows, mut columns, mut cells) = (0, None, Vec::new());
        for part in parts {
            let value = self.value(part)?;
            let found = value.shape();
            self.parser.spend(part.at, found.count())?;
            let value = turn(value);
            if *columns.get_or_insert(value.shape().1) != value.shape().1 {
                return Err(fault(
                    part.at,
                    format!("{found} does not line up with the parts before it"),
                ));
            }
            rows += value.shape().0;
            cells.extend_from_slice(value.cells());
        }
        Ok(turn(Value::new(Shape(rows, columns.unwrap_or(1)), cells)))
    }

    /// The part of `value` at `indices`, which count from `first`.
    pub fn index(&mut self, value: &Value, first: u8, indices: &[Expression]) -> Outcome<Value> {
        let Shape(height, width) = value.shape();
        let (rows, columns) = match indices {
            [column] if height == 1 => (0..1, self.span(column, first, width)?),
            [row] => (self.span(row, first, height)?, 0..width),
            [row, column] => (self.span(row, first, height)?, self.span(column, first, width)?),
            _ => return Err(fault(indices[2].at, "there can be at most two indices")),
        };
        let shape = Shape(rows.len(), columns.len());
        if shape == Shape::SCALAR {
            return Ok(Value::Scalar(value.cells()[rows.start * width + columns.start]));
        }
        self.parser.spend(indices[0].at, shape.count())?;
        let cells = rows.flat_map(|row| &value.cells()[row * width..][columns.clone()]);
        Ok(Value::new(shape, cells.copied().collect()))
    }

    fn span(&mut self, index: &Expression, first: u8, length: usize) -> Outcome<Range<usize>> {
        let mut position = |index: &Expression| {
            let found = self.whole(index, "an index")?;
            let position = usize::try_from(found - i64::from(first)).ok();
            position.filter(|&position| position < length).ok_or_else(|| {
                let last = length - 1 + usize::from(first);
                let brackets = if first == 1 { "round" } else { "square" };
                let range = format!("in {brackets} brackets it runs from {first} to {last}");
                fault(index.at, format!("the index {found} is out of range: {range}"))
            })
        };
        match &index.form {
            Form::Span(None) => Ok(0..length),
            Form::Span(Some(ends)) => match (position(&ends[0])?, position(&ends[1])?) {
                (start, end) if start <= end => Ok(start..end + 1),
                _ => Err(fault(index.at, "this range of indices is empty")),
            },
            _ => position(index).map(|only| only..only + 1),
        }
    }

    /// The matrix product, in which a number scales every component.
    pub fn multiply(&mut self, at: u32, left: &Value, right: &Value) -> Outcome<Value> {
        let (shapes, a, b) =
            ((left.shape(), right.shape()), self.formulas(at, left)?, self.formulas(at, right)?);
        match shapes {
            (Shape::SCALAR, shape) | (shape, Shape::SCALAR) => {
                let (scale, cells) = if a.len() == 1 { (a[0], b) } else { (b[0], a) };
                self.build(at, shape, |file, place| {
                    Ok(file.builder().multiply(scale, cells[place]))
                })
            }
            (Shape(rows, inner), Shape(other, columns)) if inner == other => {
                self.parser.spend(at, rows.saturating_mul(columns).saturating_mul(inner))?;
                self.build(at, Shape(rows, columns), |file, place| {
                    let (row, column) = (place / columns, place % columns);
                    let pairs = (0..inner).map(|k| (a[row * inner + k], b[k * columns + column]));
                    Ok(file.builder().dot(pairs))
                })
            }
            (left, right) => {
                let hint =
                    if left == right && left.is_vector() { "; transpose one with `'`" } else { "" };
                Err(fault(at, format!("cannot multiply {left} by {right}{hint}")))
            }
        }
    }

    /// A value whose components come from `cell`, within the limits.
    pub fn build(
        &mut self,
        at: u32,
        shape: Shape,
        mut cell: impl FnMut(&mut Self, usize) -> Outcome<Formula>,
    ) -> Outcome<Value> {
        let cells = (0..shape.count()).map(|place| {
            self.parser.spend(at, 1)?;
            cell(self, place).map(Scalar::Formula)
        });
        Ok(Value::new(shape, cells.collect::<Outcome<_>>()?))
    }
}

pub(super) fn mismatch(at: u32, wanted: Shape, found: Shape) -> super::Fault {
    let hint = if wanted == Shape::SCALAR && found == Shape(1, 2) {
        "; if that is a decimal comma, write a point"
    } else {
        ""
    };
    fault(at, format!("expected {wanted}, but this is {found}{hint}"))
}
