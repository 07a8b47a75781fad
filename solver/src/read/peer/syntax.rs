//! The syntax tree. Sums, products and chains of powers are lists, so only nesting makes it deep.

use solver_symbolic::graph::Comparison;

use crate::Origin;
use crate::model::builder::{Formula, Sign};

/// A name, numbered in the order of first sight, and where it stands.
#[derive(Clone, Copy, Debug)]
pub(in crate::read) struct Name {
    pub symbol: u32,
    pub at: u32,
}

#[derive(Debug)]
pub(in crate::read) struct Expression {
    pub at: u32,
    pub form: Form,
}

#[derive(Debug)]
pub(in crate::read) enum Form {
    Number(Formula),
    Name(u32),
    Sum(Box<[(Sign, Expression)]>),
    Product(Box<[(Factor, Expression)]>),
    /// A base and its exponents, grouped to the left.
    Power(Box<[Expression]>),
    Negate(Box<Expression>),
    Absolute(Box<Expression>),
    Transpose(Box<Expression>),
    /// `[lo, hi]`
    Interval(Box<[Expression; 2]>),
    /// `<centre, radius>`
    Ball(Box<[Expression; 2]>),
    /// `(a, b)` or, stacked, `(a; b)`.
    Join(Layout, Box<[Expression]>),
    /// `name(…)`: a call, or indices that count from 1.
    Apply(u32, Box<[Expression]>),
    /// What is indexed, and then its indices, which count from `first`.
    Index {
        first: u8,
        parts: Box<[Expression]>,
    },
    /// `a:b` or `:`, as an index.
    Span(Option<Box<[Expression; 2]>>),
    /// `sum(i = a:b, term)`
    Series(Box<(Counter, Expression)>),
}

/// What a factor does to the product before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) enum Factor {
    Multiplies,
    Divides,
}

/// How the parts of a matrix are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) enum Layout {
    SideBySide,
    Stacked,
}

/// `i = first:last`
#[derive(Debug)]
pub(in crate::read) struct Counter {
    pub name: Name,
    pub ends: [Expression; 2],
}

/// A name with its sizes, of which it has up to two.
#[derive(Debug)]
pub(in crate::read) struct Declared {
    pub name: Name,
    pub sizes: Vec<Expression>,
}

#[derive(Debug)]
pub(in crate::read) struct Function {
    pub parameters: Vec<Declared>,
    pub steps: Vec<(Name, Expression)>,
    pub result: Expression,
}

#[derive(Debug)]
pub(in crate::read) enum Condition {
    Compare(Comparison, Expression, Expression),
    /// The value lies in one of the pieces.
    Member(Expression, Vec<Expression>),
    Whole(Expression),
    /// A guard, and what must hold where it does.
    Guarded(Box<[Condition; 2]>),
    /// The columns, and the cells row by row.
    Table(Vec<Expression>, Vec<Expression>),
    /// A value, and for each range of it a condition.
    Piecewise(Expression, Vec<(Expression, Condition)>),
}

impl Condition {
    /// Where its first expression stands.
    pub fn at(&self) -> u32 {
        match self {
            Self::Compare(_, first, _)
            | Self::Member(first, _)
            | Self::Whole(first)
            | Self::Piecewise(first, _) => first.at,
            Self::Guarded(parts) => parts[0].at(),
            Self::Table(columns, _) => columns[0].at,
        }
    }
}

#[derive(Debug)]
pub(in crate::read) enum Statement {
    Require(Condition, Origin),
    Loop(Counter, Vec<Statement>),
}
