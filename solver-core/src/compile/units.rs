//! How small is small, for each variable.
//!
//! The search and the proofs measure a side against its own size. Near zero that says nothing, so
//! each variable has a *unit*: the size below which its values count as near zero.

use super::Compiled;
use crate::number::cut::extent;
use crate::number::interval::Interval;
use crate::problem::Variable;

/// A variable's unit is this many times its largest value, if that is under 1. So a range such as
/// [0, 0.1] is still of ordinary size.
const UNITS_PER_RANGE: f64 = 100.0;
/// With smaller units, the products of a few widths would underflow.
pub(crate) const LEAST_UNIT: f64 = 1e-60;

/// The width below which a side is not split.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Precision<'a> {
    /// The same for every variable.
    Absolute(f64),
    /// This share of each variable's unit. A unit is no more than its entry in the list, if there is one.
    Relative(f64, &'a [f64]),
}

impl Precision<'_> {
    pub(super) fn units(self, variables: &[Variable]) -> Vec<f64> {
        let unit = |(index, variable): (usize, &Variable)| {
            let most = match self {
                Self::Relative(_, units) => units.get(index).copied().unwrap_or(1.0),
                Self::Absolute(_) => 1.0,
            };
            let is_fixed = variable.whole || variable.outer.is_point();
            let own = (UNITS_PER_RANGE * variable.outer.magnitude()).min(most);
            if is_fixed { 1.0 } else { own.max(LEAST_UNIT) }
        };
        variables.iter().enumerate().map(unit).collect()
    }

    /// The precision of a variable with this unit.
    pub(super) fn of(self, unit: f64) -> f64 {
        match self {
            Self::Absolute(width) => width,
            Self::Relative(share, _) => share * unit,
        }
    }
}

impl Compiled {
    /// What the width of a variable's side is measured against.
    pub(crate) fn size_of(&self, index: usize, side: Interval) -> f64 {
        self.units[index] + side.magnitude()
    }

    /// The same, or the width of the variable's whole range if that is less.
    pub(crate) fn size_within_range(&self, index: usize, side: Interval) -> f64 {
        self.size_of(index, side).min(extent(self.root[index]))
    }

    /// The variables of a point, each real one widened by a share of its size.
    pub(crate) fn around(&self, point: &[f64], share: f64) -> Vec<Interval> {
        let side = |(index, &value): (usize, &f64)| {
            let at = Interval::point(value);
            let radius = if self.real[index] { share * self.size_of(index, at) } else { 0.0 };
            at + Interval::new(-radius, radius)
        };
        point[..self.variables()].iter().enumerate().map(side).collect()
    }
}
