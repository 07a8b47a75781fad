//! Formulas that Rust code builds, before a model takes them in.

mod constraint;
mod display;
mod inputs;
mod lower;
mod operand;
mod operators;
mod quantifier;
pub mod support;
mod vector;

use std::sync::Arc;

use smallvec::SmallVec;
use solver_symbolic::graph::{Binary, Comparison, Quantifier, Unary};
use solver_symbolic::relation::Table;
use solver_symbolic::template::Template;

pub use constraint::Constraint;
pub(super) use inputs::Input;
pub(super) use lower::{Lowered, Lowering};
pub use operand::Operand;

use crate::{Error, Interval, Origin, Var};

/// An expression, from [`expr!`](crate::expr) or from operators on variables. Clones are cheap, and
/// share one copy.
///
/// Building one never fails. A mistake in it, such as a NaN, is reported by the model that it goes
/// into. On its own it prints as it was written in the macro, or else with `v0`, `v1` and so on
/// for the variables.
///
/// ```
/// use solver::prelude::*;
///
/// let mut model = Model::new();
/// let sides = model.vars("side", 3, 0.0..=1.0);
/// let total: Expr = sides.iter().sum();
/// let volume = expr!(sides[0]*sides[1]*sides[2]);
/// model.add(total.at_most(1.5));
/// model.maximize(&volume);
///
/// let answer = model.solve()?;
/// assert!((answer.solutions()[0].value(&volume) - 0.125).abs() < 1e-6);
/// # Ok::<(), solver::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Expr(Form);

/// A number or a condition.
#[derive(Clone)]
// With a tag of one byte, each move of a form is several overlapping loads, which stall.
#[repr(u32)]
enum Form {
    Variable(Var),
    /// At most 2^53 in size.
    Whole(i64),
    Float(f64),
    Truth(bool),
    /// A template of one variable. Long sums are mostly of these, and they take no allocation.
    Applied(Var, &'static Template),
    Compound(Arc<Compound>),
}

/// Most operations have one or two.
type Operands = SmallVec<[Expr; 2]>;

struct Compound {
    operation: Operation,
    operands: Operands,
    /// Whether it depends on no variable, no uncertain parameter and no bound name.
    constant: bool,
}

enum Operation {
    /// A decimal without a sign, such as a whole number beyond 2^53.
    Digits(String),
    /// A number that has no other of its identity, known only to lie in a range. It may have a name.
    Uncertain(u64, Option<Arc<str>>, Interval),
    /// A quantifier's name, which has no other of its identity.
    Bound(u64, Arc<str>),
    /// Each name and the two ends of its range, and last the body.
    Quantified(Quantifier),
    /// A mistake that a macro found while it ran.
    Fault(Box<Error>),
    /// Its one operand, with where that was written.
    Written(Origin),
    Template(&'static Template),
    Vector,
    Sum,
    Product,
    Negate,
    Unary(Unary),
    Binary(Binary),
    Select,
    Compare(Comparison),
    Not,
    And,
    Or,
    AllDifferent,
    Row(Arc<Table>),
}

impl Drop for Compound {
    /// A formula that grew in a loop may be very deep, so its parts are freed from a list.
    fn drop(&mut self) {
        if self.operands.iter().all(|operand| operand.compound().is_none()) {
            return;
        }
        let mut waiting = SmallVec::<[Expr; 8]>::new();
        let mut operands = std::mem::take(&mut self.operands);
        while let Some(Expr(form)) = waiting.pop().or_else(|| operands.pop()) {
            if let Form::Compound(mut shared) = form
                && let Some(last) = Arc::get_mut(&mut shared)
            {
                let parts = last.operands.iter_mut().filter(|part| part.compound().is_some());
                waiting.extend(parts.map(std::mem::take));
            }
        }
    }
}

impl Default for Expr {
    /// Zero.
    fn default() -> Self {
        Self(Form::Whole(0))
    }
}

impl Expr {
    /// Exactly the number that a decimal such as `-0.1` or `6.02e23` stands for, as a literal in a
    /// macro is. It is `None` if the text is no decimal.
    pub fn decimal(text: &str) -> Option<Self> {
        Interval::from_decimal(text)?;
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        let size = Self::new(Operation::Digits(digits.into()), Vec::new());
        Some(if text.starts_with('-') { -size } else { size })
    }

    fn new(operation: Operation, operands: impl Into<Operands>) -> Self {
        let operands = operands.into();
        let constant = !matches!(operation, Operation::Uncertain(..) | Operation::Bound(..))
            && operands.iter().all(Self::is_constant);
        Self(Form::Compound(Arc::new(Compound { operation, operands, constant })))
    }

    fn is_constant(&self) -> bool {
        match &self.0 {
            Form::Variable(_) | Form::Applied(..) => false,
            Form::Compound(compound) => compound.constant,
            _ => true,
        }
    }

    #[inline]
    fn compound(&self) -> Option<&Compound> {
        if let Form::Compound(compound) = &self.0 { Some(compound) } else { None }
    }

    #[inline]
    fn as_whole(&self) -> Option<i64> {
        if let Form::Whole(value) = self.0 { Some(value) } else { None }
    }

    /// Where it was written, if a macro made it.
    pub(super) fn origin(&self) -> Option<&Origin> {
        match &self.compound()?.operation {
            Operation::Written(origin) => Some(origin),
            _ => None,
        }
    }

    /// A number known only to lie in `range`, and its identity.
    pub(super) fn uncertain(name: Option<Arc<str>>, range: Interval) -> (Self, u64) {
        let identity = super::variable::unique();
        (Self::new(Operation::Uncertain(identity, name, range), Vec::new()), identity)
    }

    /// Whether it is this very float, such as an infinity that stands for no bound.
    pub(super) fn is_float(&self, value: f64) -> bool {
        matches!(self.0, Form::Float(own) if own == value)
    }

    /// Joins `other` on with an operation that takes any count of operands. If nothing shares
    /// `self` it grows in place, so that a sum built in a loop stays flat.
    fn join(mut self, operation: Operation, other: Self) -> Self {
        if let Form::Compound(shared) = &mut self.0
            && std::mem::discriminant(&shared.operation) == std::mem::discriminant(&operation)
            && let Some(compound) = Arc::get_mut(shared)
        {
            compound.constant &= other.is_constant();
            compound.operands.push(other);
            return self;
        }
        Self::new(operation, [self, other])
    }

    fn compare(self, comparison: Comparison, other: Self) -> Self {
        self.compare_wholes(comparison, &other)
            .unwrap_or_else(|| Self::new(Operation::Compare(comparison), [self, other]))
    }

    #[inline]
    fn compare_wholes(&self, comparison: Comparison, other: &Self) -> Option<Self> {
        Some(Self(Form::Truth(comparison.accepts(self.as_whole()?.cmp(&other.as_whole()?)))))
    }
}
