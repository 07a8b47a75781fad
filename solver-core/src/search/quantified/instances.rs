//! The values at which each universal quantifier is written out.

use std::sync::Arc;

use solver_symbolic::graph::Binder;

use crate::number::interval::Interval;
use crate::problem::Problem;
use crate::quantify::{Decider, Range};

/// A quantifier starts with its corners and this many other values, or two more than there are
/// variables, so that a model that is linear in them is likely to be bounded.
const FIRST_VALUES: std::ops::RangeInclusive<usize> = 6..=64;
/// Values are rounded to about this share of their ranges, so that they print short. The first ones
/// need be nowhere in particular.
const FIRST_RESOLUTION: f64 = 1e-2;
pub(super) const RESOLUTION: f64 = 1e-9;

/// One quantifier, wherever it stands in the model.
pub(super) struct Universal {
    pub(super) binder: Arc<Binder>,
    /// The position of a constraint that holds it.
    pub(super) constraint: usize,
    pub(super) decider: Decider,
    /// A value that may lie outside a range stands for that range's end.
    pub(super) values: Vec<Vec<f64>>,
}

impl Universal {
    /// Returns whether the value is new.
    pub(super) fn add(&mut self, value: &[f64], resolution: f64) -> bool {
        let value = rounded(value, self.decider.ranges(), resolution);
        let is_new = !self.values.contains(&value);
        self.values.extend(is_new.then_some(value));
        is_new
    }
}

/// Gives each name the fewest decimal digits that place it to this share of its range.
pub(super) fn rounded(value: &[f64], ranges: &[Range], resolution: f64) -> Vec<f64> {
    let round = |(&value, range): (&f64, &Range)| {
        let outer = range.outer();
        let target = range.end_at(value).map_or(Interval::point(value), |end| range.end(end));
        let reach = if range.end_at(value).is_some() { 0.0 } else { resolution * outer.radius() };
        let near = (target + Interval::new(-reach, reach)).intersect(outer);
        let digits =
            (0..f64::DIGITS as usize).filter_map(|count| format!("{value:.count$e}").parse().ok());
        [0.0].into_iter().chain(digits).find(|&short| near.contains(short)).unwrap_or(value)
    };
    value.iter().zip(ranges).map(round).collect()
}

#[derive(Default)]
pub(super) struct Instances(pub(super) Vec<Universal>);

impl Instances {
    /// The place of `binder`, which is added if it is new.
    pub(super) fn place_of(
        &mut self,
        binder: &Arc<Binder>,
        constraint: usize,
        problem: &Problem,
    ) -> usize {
        self.0.iter().position(|known| Arc::ptr_eq(&known.binder, binder)).unwrap_or_else(|| {
            let decider = Decider::new(binder, &problem.tables);
            let count = (binder.arguments + 2).clamp(*FIRST_VALUES.start(), *FIRST_VALUES.end());
            let first = decider.spread_values(count);
            let mut new =
                Universal { binder: binder.clone(), constraint, decider, values: Vec::new() };
            for value in first {
                new.add(&value, FIRST_RESOLUTION);
            }
            self.0.push(new);
            self.0.len() - 1
        })
    }
}
