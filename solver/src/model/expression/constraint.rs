//! Conditions that Rust code builds.

use std::ops::{BitAnd, BitOr, Not};

use super::{Expr, Operand, Operation};
use crate::Relation;

/// A condition on variables, from [`constraint!`](crate::constraint) or from methods such as
/// [`Expr::equals`]. `&`, `|` and `!` are `and`, `or` and `not`. Clones are cheap.
///
/// It prints as mathematics, as an [`Expr`] does. [`Model::describe`](crate::Model::describe)
/// shows its primitives and derivatives too.
///
/// ```
/// use solver::prelude::*;
///
/// let mut model = Model::new();
/// let n = model.int("n", 1..=9);
/// let small = constraint!(n^2 < 10);
/// model.add((small | n.equals(9)) & !n.equals(2));
/// let answer = model.solve()?;
/// assert!(answer.solutions().iter().filter_map(|one| one.whole(n)).eq([1, 3, 9]));
/// # Ok::<(), solver::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "a constraint does nothing until it is added to a model"]
pub struct Constraint(pub(in crate::model) Expr);

impl Constraint {
    /// Every one of them holds.
    pub fn all(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self(Expr::new(Operation::And, conditions.into_iter().map(|one| one.0).collect::<Vec<_>>()))
    }

    /// At least one of them holds.
    pub fn any(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self(Expr::new(Operation::Or, conditions.into_iter().map(|one| one.0).collect::<Vec<_>>()))
    }

    /// No two of the whole numbers are equal.
    pub fn all_different(operands: impl IntoIterator<Item: Operand>) -> Self {
        Self::on(Operation::AllDifferent, operands)
    }

    /// The values form a row of `relation`.
    pub fn row(relation: &Relation, operands: impl IntoIterator<Item: Operand>) -> Self {
        Self::on(Operation::Row(relation.table.clone()), operands)
    }

    /// `self => conclusion`.
    pub fn implies(self, conclusion: Self) -> Self {
        !self | conclusion
    }

    /// The expression `if self { then } else { otherwise }`.
    pub fn select(self, then: impl Operand, otherwise: impl Operand) -> Expr {
        Expr::new(Operation::Select, vec![self.0, then.operand(), otherwise.operand()])
    }

    fn on(operation: Operation, operands: impl IntoIterator<Item: Operand>) -> Self {
        Self(Expr::new(
            operation,
            operands.into_iter().map(|one| one.operand()).collect::<Vec<_>>(),
        ))
    }
}

impl BitAnd for Constraint {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0.join(Operation::And, other.0))
    }
}

impl BitOr for Constraint {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0.join(Operation::Or, other.0))
    }
}

impl Not for Constraint {
    type Output = Self;

    fn not(self) -> Self {
        Self(Expr::new(Operation::Not, vec![self.0]))
    }
}
