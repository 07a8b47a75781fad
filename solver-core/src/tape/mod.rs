//! Formulas as a flat list of primitive steps, with their constants enclosed.
//!
//! Each step writes the slot with its own number, and reads only earlier ones. The variables come
//! first, and then the parameters. A condition has the value 1 where it holds, and 0 elsewhere.

mod accurate;
mod cost;
mod evaluate;
mod lower;
mod ownership;
mod project;

use std::sync::Arc;

use solver_symbolic::graph::{Binary, Binder, Comparison, Unary};
use solver_symbolic::relation::Table;

pub(crate) use cost::Cost;
pub(crate) use evaluate::{Values, select_value, test_project, test_value};
pub(crate) use lower::Lowering;
pub(crate) use ownership::{Granularity, Ownership, Requirement};
pub(crate) use project::select_project;

pub(crate) use crate::number::Run;
use crate::number::interval::Interval;

/// The number of a step, and of its result.
pub(crate) type Slot = u32;

/// A sum of powers of one slot is kept as a polynomial too, up to this degree.
pub(crate) const HIGHEST_DEGREE: usize = 16;

/// One primitive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    /// A variable or a parameter.
    Input,
    /// The index of a constant.
    Constant(u32),
    /// The index of a [`Sum`].
    Sum(u32),
    Multiply(Slot, Slot),
    Divide(Slot, Slot),
    Power(Slot, i64),
    Unary(Unary, Slot),
    /// On conditions, `Min` is "and" and `Max` is "or".
    Binary(Binary, Slot, Slot),
    Select(Slot, Slot, Slot),
    /// Compares a slot with zero.
    Test(Comparison, Slot),
    AllDifferent(Run),
    Row(u32, Run),
    /// The index of a binder, and its arguments. The tape alone leaves it undecided.
    Quantified(u32, Run),
}

impl Step {
    pub(crate) fn is_piecewise(self) -> bool {
        match self {
            Self::Select(..) => true,
            Self::Unary(function, _) => function.is_piecewise(),
            Self::Binary(function, ..) => function.is_piecewise(),
            Self::Input
            | Self::Constant(_)
            | Self::Sum(_)
            | Self::Multiply(..)
            | Self::Divide(..)
            | Self::Power(..)
            | Self::Test(..)
            | Self::AllDifferent(_)
            | Self::Row(..)
            | Self::Quantified(..) => false,
        }
    }
}

/// A weighted sum, kept whole. Its coefficients are narrow, and neither huge nor tiny.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sum {
    pub(crate) terms: Run,
    pub(crate) offset: Interval,
    /// Times the sum of the terms' sizes, this bounds the error of adding them up in floats with
    /// `Term::size` for each coefficient, with four roundings to spare.
    pub(crate) error: f64,
    /// The largest `Term::size`, or 1 if that is more.
    pub(crate) scale: f64,
    /// Its index among the polynomials, if it is one of degree 3 or more in a single slot.
    pub(crate) polynomial: Option<u32>,
}

/// A sum of powers of one slot.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Polynomial {
    pub(crate) base: Slot,
    /// Its coefficients and those of its derivative, from the constant ones up, in `Tape::dense`.
    pub(crate) coefficients: [Run; 2],
}

/// One term of a [`Sum`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    /// Twice the slot, plus 1 for a positive coefficient. Among bounds stored as `-lo, hi`, it
    /// picks the one at which the term is largest.
    pub(crate) side: u32,
    /// The size of the coefficient's midpoint.
    pub(crate) size: f64,
    pub(crate) inverse: f64,
}

impl Term {
    #[inline(always)]
    pub(crate) fn slot(self) -> usize {
        (self.side / 2) as usize
    }

    /// The midpoint of the coefficient.
    #[inline(always)]
    pub(crate) fn coefficient(self) -> f64 {
        f64::from_bits(self.size.to_bits() | u64::from(!self.side & 1) << 63)
    }
}

/// The steps of some formulas.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tape {
    pub(crate) steps: Vec<Step>,
    /// How many steps are `Step::Input`.
    pub(crate) inputs: usize,
    /// Each with whether it is surely defined.
    pub(crate) constants: Vec<(Interval, bool)>,
    pub(crate) sums: Vec<Sum>,
    pub(crate) terms: Vec<Term>,
    /// The true coefficient of each term lies in this.
    pub(crate) coefficients: Vec<Interval>,
    pub(crate) polynomials: Vec<Polynomial>,
    pub(crate) dense: Vec<Interval>,
    lists: Vec<Slot>,
    tables: Vec<Arc<Table>>,
    pub(crate) binders: Vec<Arc<Binder>>,
}

impl Tape {
    #[inline(always)]
    pub(crate) fn terms_of(&self, sum: u32) -> &[Term] {
        &self.terms[self.sums[sum as usize].terms.range()]
    }

    /// The operands of a step that takes any number.
    pub(crate) fn list(&self, list: Run) -> &[Slot] {
        &self.lists[list.range()]
    }

    /// The coefficients and slots of a sum, and its offset. `None` for any other step.
    pub(crate) fn as_sum(
        &self,
        slot: Slot,
    ) -> Option<(impl Iterator<Item = (Interval, Slot)> + Clone, Interval)> {
        let Step::Sum(index) = self.steps[slot as usize] else { return None };
        let Sum { terms, offset, .. } = self.sums[index as usize];
        let slots = self.terms[terms.range()].iter().map(|term| term.slot() as Slot);
        Some((self.coefficients[terms.range()].iter().copied().zip(slots), offset))
    }

    /// The two factors of a product or a square. `None` for any other step.
    pub(crate) fn as_product(&self, slot: Slot) -> Option<[Slot; 2]> {
        match self.steps[slot as usize] {
            Step::Multiply(a, b) => Some([a, b]),
            Step::Power(a, 2) => Some([a, a]),
            _ => None,
        }
    }

    /// Calls `visit` on each slot that the step at `slot` reads.
    #[inline]
    pub(crate) fn for_each_operand(&self, slot: usize, mut visit: impl FnMut(usize)) {
        let mut visit_all = |slots: &[Slot]| slots.iter().for_each(|&slot| visit(slot as usize));
        match self.steps[slot] {
            Step::Input | Step::Constant(_) => {}
            Step::Sum(sum) => {
                self.terms_of(sum).iter().for_each(|term| visit_all(&[term.side / 2]))
            }
            Step::Power(a, _) | Step::Unary(_, a) | Step::Test(_, a) => visit_all(&[a]),
            Step::Multiply(a, b) | Step::Divide(a, b) | Step::Binary(_, a, b) => visit_all(&[a, b]),
            Step::Select(test, a, b) => visit_all(&[test, a, b]),
            Step::AllDifferent(list) | Step::Row(_, list) | Step::Quantified(_, list) => {
                visit_all(self.list(list))
            }
        }
    }

    /// The `x` of a step that is `x ln x`. That is convex, though its factors do not show it.
    pub(crate) fn entropy_base(&self, slot: usize) -> Option<Slot> {
        match self.steps[slot] {
            Step::Multiply(x, other) if self.steps[other as usize] == Step::Unary(Unary::Ln, x) => {
                Some(x)
            }
            _ => None,
        }
    }

    /// The operands, and the base of a polynomial, which its projection narrows directly.
    pub(crate) fn for_each_narrowed(&self, slot: usize, mut visit: impl FnMut(usize)) {
        self.for_each_operand(slot, &mut visit);
        if let Step::Sum(sum) = self.steps[slot]
            && let Some(index) = self.sums[sum as usize].polynomial
        {
            visit(self.polynomials[index as usize].base as usize);
        }
    }

    /// The slots that `roots` depend on, themselves included, in order. `seen` is all `false`
    /// before and after.
    pub(crate) fn cone(
        &self,
        roots: impl IntoIterator<Item = Slot>,
        seen: &mut [bool],
    ) -> Vec<Slot> {
        let mut found: Vec<Slot> = Vec::new();
        let mut add = |found: &mut Vec<Slot>, slot: usize| {
            if !std::mem::replace(&mut seen[slot], true) {
                found.push(slot as Slot);
            }
        };
        roots.into_iter().for_each(|root| add(&mut found, root as usize));
        let mut next = 0;
        while let Some(&slot) = found.get(next) {
            self.for_each_operand(slot as usize, |operand| add(&mut found, operand));
            next += 1;
        }
        found.iter().for_each(|&slot| seen[slot as usize] = false);
        found.sort_unstable();
        found
    }
}
