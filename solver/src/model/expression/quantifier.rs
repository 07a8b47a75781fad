//! `forall` and `exists`, as Rust code builds them.

use std::ops::Bound::{Excluded, Included, Unbounded};

use solver_symbolic::graph::Quantifier;
use solver_symbolic::notation::unbounded_range;

use super::{Constraint, Expr, Form, Operation};
use crate::model::variable::unique;
use crate::{Bounds, Error, Location};

impl Constraint {
    /// `forall name in [lo, hi] { body }`: the body is defined and true for every value in a closed,
    /// bounded and constant range. `body` is called once, with an expression for that value.
    ///
    /// To bind several names, put one call inside another.
    ///
    /// ```
    /// use solver::prelude::*;
    ///
    /// let mut model = Model::new();
    /// let top = model.var("top", ..);
    /// model.add(Constraint::forall("t", 0.0..=1.0, |t| (&t - t.sqr()).at_most(top)));
    /// model.minimize(top);
    /// assert!(model.solve()?.optimum().value().is_some_and(|least| least.contains(0.25)));
    /// # Ok::<(), solver::Error>(())
    /// ```
    #[track_caller]
    pub fn forall(name: &str, range: impl Bounds, body: impl FnOnce(Expr) -> Self) -> Self {
        Self::quantified(Quantifier::Forall, name, &range, body)
    }

    /// `exists name in [lo, hi] { body }`: the body is defined and true for at least one value.
    /// It is otherwise as [`forall`](Self::forall).
    #[track_caller]
    pub fn exists(name: &str, range: impl Bounds, body: impl FnOnce(Expr) -> Self) -> Self {
        Self::quantified(Quantifier::Exists, name, &range, body)
    }

    #[track_caller]
    fn quantified(
        quantifier: Quantifier,
        name: &str,
        range: &impl Bounds,
        body: impl FnOnce(Expr) -> Self,
    ) -> Self {
        let cause = match range.ends() {
            (Included(lo), Included(hi)) if !lo.is_infinite() && !hi.is_infinite() => {
                let name = Expr::bound_name(name);
                return Self(Expr::quantified(quantifier, [[name.clone(), lo, hi]], body(name).0));
            }
            (Excluded(_), _) | (Included(_), Excluded(_)) => {
                format!("the range of `{quantifier}` must be closed, as `0.0..=1.0` is")
            }
            (Unbounded | Included(_), _) => unbounded_range(quantifier),
        };
        let error = Error::new(cause, Some(Location::of(std::panic::Location::caller())));
        Self(Expr::new(Operation::Fault(Box::new(error)), Vec::new()))
    }
}

impl Expr {
    pub(super) fn bound_name(name: &str) -> Self {
        Self::new(Operation::Bound(unique(), name.into()), Vec::new())
    }

    /// Each of `names` is a bound name and the two ends of its range.
    pub(super) fn quantified(
        quantifier: Quantifier,
        names: impl IntoIterator<Item = [Self; 3]>,
        body: Self,
    ) -> Self {
        let operands = names.into_iter().flatten().chain([body]);
        Self::new(Operation::Quantified(quantifier), operands.collect::<Vec<_>>())
    }

    pub(super) fn is_infinite(&self) -> bool {
        matches!(self.0, Form::Float(value) if value.is_infinite())
    }
}
