//! The syntax tree. Sums, products and chains are flat, so that only brackets make it deep.

use super::{Name, Span};
use crate::graph::{Comparison, Quantifier};

/// The place of a piece of syntax in its [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Id(u32);

impl Id {
    /// Its place, counted from 0.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// The syntax of one statement, in a list so that dropping it needs no recursion.
#[derive(Clone, Debug, Default)]
pub struct Tree(Vec<(Syntax, Span)>);

impl Tree {
    /// What stands at `id`.
    #[inline]
    pub fn syntax(&self, id: Id) -> &Syntax {
        &self.0[id.index()].0
    }

    /// Where `id` was written.
    #[inline]
    pub fn span(&self, id: Id) -> Span {
        self.0[id.index()].1
    }

    /// Every piece, parts before wholes.
    pub fn all(&self) -> impl ExactSizeIterator<Item = (&Syntax, Span)> {
        self.0.iter().map(|(syntax, span)| (syntax, *span))
    }

    /// The pieces that were read after `earlier`, up to and with `last`.
    pub fn between(&self, earlier: Id, last: Id) -> impl ExactSizeIterator<Item = &Syntax> {
        self.0[earlier.index() + 1..=last.index()].iter().map(|(syntax, _)| syntax)
    }

    /// Whether `id` can only be a condition, whatever its names stand for.
    pub fn is_condition(&self, mut id: Id) -> bool {
        use Syntax::*;
        loop {
            match self.syntax(id) {
                If { otherwise: None, .. } => return true,
                If { then: inner, .. } | Group(inner) => id = *inner,
                Compare(..) | Member(..) | Not(_) | And(_) | Or(_) | Implies(..) => return true,
                Block(_) | Quantified(_) => return true,
                Loop(self::Loop { reduction: Reduction::All, .. }) => return true,
                _ => return false,
            }
        }
    }

    pub(super) fn push(&mut self, syntax: Syntax, span: Span) -> Id {
        self.0.push((syntax, span));
        Id(self.0.len() as u32 - 1)
    }
}

/// An expression or a condition. Which of them it is may depend on what its names stand for.
#[derive(Clone, Debug)]
pub enum Syntax {
    /// A whole number up to 2^53.
    Whole(i64),
    /// Any other number.
    Decimal(Name),
    /// `pi`.
    Pi,
    /// A name.
    Name(Name),
    /// `{ rust }`, in a macro.
    Escape,
    /// Something followed by indices, fields and method calls.
    Path(Id, Vec<Segment>),
    /// `(inner)`.
    Group(Id),
    /// `[a, b, c]`.
    Vector(Vec<Id>),
    /// `-operand`.
    Negate(Id),
    /// A first term, and the others, each with whether it is subtracted.
    Sum(Id, Vec<(bool, Id)>),
    /// A first factor, and what is done to it from left to right.
    Product(Id, Vec<(Operator, Id)>),
    /// `base^exponent`.
    Power(Id, Id),
    /// A function or a relation, where its name stands, and its arguments.
    Call(Name, Span, Vec<Id>),
    /// `sum`, `product` or `for`.
    Loop(Loop),
    /// `forall` or `exists`.
    Quantified(Quantified),
    /// `if test { then } else { otherwise }`.
    If {
        /// The condition.
        test: Id,
        /// What it gives where that holds.
        then: Id,
        /// What it gives elsewhere. Only a condition may lack it.
        otherwise: Option<Id>,
    },
    /// A chain of comparisons.
    Compare(Id, Vec<(Comparison, Id)>),
    /// `element in a | b`.
    Member(Id, Vec<Piece>),
    /// `not operand`.
    Not(Id),
    /// `a and b`.
    And(Vec<Id>),
    /// `a or b`.
    Or(Vec<Id>),
    /// `premise => conclusion`.
    Implies(Id, Id),
    /// Constraints that all hold, and the `let`s between them.
    Block(Vec<Id>),
    /// `let name = value` in a block, with where the name stands.
    Let(Name, Span, Id),
}

/// What follows the head of a path.
#[derive(Clone, Copy, Debug)]
pub enum Segment {
    /// `[index]`.
    Index(Id),
    /// `.len()`, in text.
    Length,
    /// A field, a further name after `::`, or a call of either, in a macro.
    Rust(Span),
}

/// An operator that binds as tightly as `*`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// `*`.
    Times,
    /// `/`.
    Over,
    /// `%`, the remainder that is never negative.
    Remainder,
}

/// How a loop joins its turns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    /// `sum`.
    Sum,
    /// `product`.
    Product,
    /// `for`.
    All,
}

/// What a loop runs over.
#[derive(Clone, Copy, Debug)]
pub enum Over {
    /// `from..to`.
    Range {
        /// The first value.
        from: Id,
        /// The end of the range.
        to: Id,
        /// Whether the end belongs to the range.
        closed: bool,
    },
    /// The elements of an array, which are rows if it has several dimensions.
    Elements(Id),
}

/// `index in over if filter`, and a body.
#[derive(Clone, Debug)]
pub struct Loop {
    /// How the turns are joined.
    pub reduction: Reduction,
    /// The index.
    pub index: Name,
    /// Where the index is named.
    pub index_span: Span,
    /// The values of the index.
    pub over: Over,
    /// Which turns count.
    pub filter: Option<Id>,
    /// What each turn gives.
    pub body: Id,
}

impl Loop {
    /// The last piece of syntax before the body.
    pub fn end_of_head(&self) -> Id {
        let (Over::Range { to: last, .. } | Over::Elements(last)) = self.over;
        self.filter.unwrap_or(last)
    }
}

/// `forall a in [0, 1], b in [2, 3] { body }`, or the same with `exists`.
#[derive(Clone, Debug)]
pub struct Quantified {
    /// Which of the two.
    pub quantifier: Quantifier,
    /// There is at least one.
    pub names: Vec<Bound>,
    /// A block.
    pub body: Id,
}

impl Quantified {
    /// Far more than can be searched, and few enough that passes over their pairs take no time.
    pub const MOST_NAMES: usize = 100;
}

/// A name that a quantifier binds.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    /// The name.
    pub name: Name,
    /// Where it stands.
    pub span: Span,
    /// The ends of its range.
    pub ends: [Id; 2],
}

/// Part of a set of numbers.
#[derive(Clone, Copy, Debug)]
pub enum Piece {
    /// `[lo, hi]`, with `None` for an infinite bound.
    Range(Option<Id>, Option<Id>),
    /// One member of `{a, b}`.
    Point(Id),
}

/// One name in a declaration of variables.
#[derive(Clone, Debug)]
pub struct Declared {
    /// The name.
    pub name: Name,
    /// Where it stands.
    pub span: Span,
    /// The size of each dimension, for an array.
    pub sizes: Vec<Id>,
}

/// What kind of values some variables take.
#[derive(Clone, Copy, Debug)]
pub enum Domain {
    /// `var`.
    Real,
    /// `int`.
    Whole,
    /// The symbols of the `enum` that is named here.
    Symbols(Name, Span),
}

/// The values that a declaration allows.
#[derive(Clone, Debug)]
pub enum Within {
    /// The set after `in`.
    Set(Vec<Piece>),
    /// Those on one side of a bound, as in `var x >= 0`.
    Side(Comparison, Id),
}

/// What may follow the domain in a declaration of variables.
#[derive(Clone, Copy, Debug, Default)]
pub struct Fineness {
    /// The number after `depth`.
    pub depth: Option<Id>,
    /// The number after `precision`.
    pub precision: Option<Id>,
}

/// One statement of a `.model` file.
#[derive(Clone, Debug)]
pub enum Statement {
    /// `var`, `int` or the name of an `enum`, and variables.
    Variables {
        /// What kind of values they take.
        domain: Domain,
        /// Their names.
        declared: Vec<Declared>,
        /// The values that they may take, and where that is said.
        set: Option<(Within, Span)>,
        /// How finely they are kept and split.
        fineness: Fineness,
    },
    /// `param name = value`.
    Parameter(Name, Span, Id),
    /// `param name in [lo, hi]`.
    Uncertain(Name, Span, Id, Id),
    /// `let name = value`.
    Let(Name, Span, Id),
    /// `fn name(arguments) = body`.
    Function(Name, Span, Vec<Name>, Id),
    /// `enum name { symbols }`.
    Enum(Name, Span, Vec<(Name, Span)>),
    /// `relation name { rows }`.
    Relation(Name, Span, Vec<(Vec<Id>, Span)>),
    /// `minimize` or `maximize`.
    Objective {
        /// What to optimise.
        value: Id,
        /// Whether larger is better.
        maximize: bool,
    },
    /// A constraint, or a loop of them.
    Constraint(Id),
}
