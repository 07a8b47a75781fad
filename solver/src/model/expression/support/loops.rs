//! What an expansion calls to run a loop, and to join its turns.

use solver_symbolic::notation::Reduction;

use super::{Build, opened};
use crate::model::Turn;
use crate::model::expression::{Expr, Form, Operation, vector};

/// Most inner loops have no more turns than this, so their lists never grow.
const FIRST_ROOM: usize = 8;

/// The values of a loop's index. `values` gives each with the turn that it makes.
pub(super) struct Turns<'a, I> {
    build: &'a Build,
    name: &'static str,
    outer: usize,
    values: I,
}

impl<T, I: Iterator<Item = (T, Turn)>> Iterator for Turns<'_, I> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let mut state = self.build.0.borrow_mut();
        state.turns.truncate(self.outer);
        let (value, turn) = self.values.next().filter(|_| state.fault.is_none())?;
        state.turns.push((self.name, turn));
        Some(value)
    }
}

impl Build {
    /// `name in from..to`.
    pub fn turns<'a>(
        &'a self,
        name: &'static str,
        from: &Expr,
        to: &Expr,
        closed: bool,
    ) -> impl Iterator<Item = i64> + use<'a> {
        let [from, to] = [from, to].map(|end| self.whole(end, "the end of a range"));
        self.run(name, (from..to + i64::from(closed)).map(|index| (index, Turn::Index(index))))
    }

    pub(super) fn run<I>(&self, name: &'static str, values: I) -> Turns<'_, I> {
        Turns { build: self, name, outer: self.0.borrow().turns.len(), values }
    }

    /// An empty list for what the turns of a loop give.
    pub fn parts(&self) -> Vec<Expr> {
        Vec::with_capacity(FIRST_ROOM)
    }

    /// A turn of a loop, which counts only where `filter` holds.
    #[inline]
    pub fn filtered(&self, reduction: Reduction, filter: Expr, part: Expr) -> Expr {
        if matches!(filter.0, Form::Truth(true)) {
            return part;
        }
        let neutral = match reduction {
            Reduction::Sum => Form::Whole(0),
            Reduction::Product => Form::Whole(1),
            Reduction::All => Form::Truth(true),
        };
        self.select(filter, part, Expr(neutral))
    }

    /// Joins the turns of a loop.
    pub fn reduce(&self, reduction: Reduction, parts: Vec<Expr>) -> Expr {
        match reduction {
            Reduction::Sum => self.check(vector::sum(parts)),
            Reduction::Product => Expr::new(Operation::Product, parts),
            Reduction::All => Expr::new(Operation::And, parts),
        }
    }

    /// `sum(array)` or `product(array)`.
    pub fn reduce_array(&self, reduction: Reduction, array: &Expr) -> Expr {
        self.reduce(reduction, self.check(vector::components(array).map(opened)))
    }
}
