//! What each step costs. The search counts this work in place of time, so that it repeats exactly.

use std::ops::AddAssign;

use solver_symbolic::graph::{Binary, Unary};

use super::{Step, Tape};

/// The work of an evaluation, apart from its steps.
const CALL_WORK: u64 = 20;
/// Arithmetic on all the lanes takes this many times as long as on one interval.
const WIDE_SLOWDOWN: u32 = 2;

/// Roughly the nanoseconds that some steps take on one interval.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost {
    /// The part that the lanes do for eight intervals at once.
    pub(crate) arithmetic: u32,
    /// The part that each lane pays for itself, such as a call to a library function.
    pub(crate) scalar: u32,
}

impl Cost {
    pub(crate) const fn arithmetic(arithmetic: u32) -> Self {
        Self { arithmetic, scalar: 0 }
    }

    pub(crate) const fn total(self) -> u32 {
        self.arithmetic + self.scalar
    }

    /// The work in the lanes, where this many of them are alive.
    pub(crate) const fn in_lanes(self, alive: u32) -> u32 {
        WIDE_SLOWDOWN * self.arithmetic + self.scalar * alive
    }

    /// The work of an evaluation with tight rounding, which doubles the cost of arithmetic.
    pub(crate) const fn when_tight(self) -> u32 {
        2 * self.arithmetic + self.scalar
    }
}

impl AddAssign for Cost {
    fn add_assign(&mut self, other: Self) {
        self.arithmetic += other.arithmetic;
        self.scalar += other.scalar;
    }
}

impl Tape {
    /// The work of evaluating the first `count` steps.
    pub(crate) fn work(&self, count: usize) -> u64 {
        CALL_WORK + (0..count).map(|slot| u64::from(self.cost(slot).when_tight())).sum::<u64>()
    }

    /// A table of measured times. They steer the schedule, and decide nothing.
    pub(crate) fn cost(&self, slot: usize) -> Cost {
        match self.steps[slot] {
            Step::Input | Step::Constant(_) => Cost::arithmetic(0),
            Step::Sum(sum) if self.sums[sum as usize].polynomial.is_some() => {
                Cost::arithmetic(60 + 6 * self.terms_of(sum).len().pow(2) as u32)
            }
            Step::Sum(sum) => Cost::arithmetic(6 + 2 * self.terms_of(sum).len() as u32),
            Step::Multiply(..)
            | Step::Divide(..)
            | Step::Power(_, 2)
            | Step::Unary(Unary::Abs | Unary::Sqrt, _) => Cost::arithmetic(10),
            Step::Power(_, 3..=16) => Cost::arithmetic(18),
            Step::Power(..)
            | Step::Select(..)
            | Step::Test(..)
            | Step::Binary(Binary::Min | Binary::Max, ..) => Cost { arithmetic: 5, scalar: 15 },
            Step::Unary(Unary::Erf | Unary::Erfc | Unary::Gamma | Unary::LnGamma, _)
            | Step::Binary(Binary::Polygamma, ..) => Cost { arithmetic: 5, scalar: 350 },
            // Any other function counts as the dearest of the elementary ones.
            Step::Unary(..)
            | Step::Binary(..)
            | Step::AllDifferent(_)
            | Step::Row(..)
            | Step::Quantified(..) => Cost { arithmetic: 5, scalar: 55 },
        }
    }
}
