//! Revises any constraint on any box, one slice at a time. It takes a Newton step only on a slice
//! where the constraint is smooth, and otherwise halves the slice.

use super::THINNEST;
use super::lanes::newton_step;
use super::plan::{Constraint, Section, Steps};
use crate::compile::Order;
use crate::number::cut::{can_cut, cut_point, share_lost};
use crate::number::interval::Interval;
use crate::problem::Refuted;
use crate::tape::{Tape, Values};

/// A Newton step that takes less than this share off a slice has stalled.
const STALLED: f64 = 0.25;
/// The search for one bound gives up after this many slices.
const MOST_SLICES: usize = 200;

/// `values` holds the steps of the constraint on the box.
pub(super) fn revise(
    tape: &Tape,
    values: &mut Values,
    constraint: &Constraint,
    bounds: &mut [Interval],
    work: &mut u64,
) -> Result<(), Refuted> {
    for section in &constraint.sections {
        let side = &mut bounds[section.variable as usize];
        *side = Revision { tape, values, constraint, section, work }.narrow(*side)?;
    }
    Ok(())
}

/// One bound of a side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum End {
    Lower,
    Upper,
}

/// The narrowing of one variable by one constraint.
struct Revision<'a> {
    tape: &'a Tape,
    values: &'a mut Values,
    constraint: &'a Constraint,
    section: &'a Section,
    work: &'a mut u64,
}

impl Revision<'_> {
    fn narrow(&mut self, side: Interval) -> Result<Interval, Refuted> {
        let lo = self.outermost(side, End::Lower).lo;
        let hi = self.outermost(Interval::new(lo, side.hi), End::Upper).hi;
        let narrowed = Interval::new(lo, hi);
        Refuted::unless(!narrowed.is_empty())?;
        self.values.set_input(self.section.variable as usize, narrowed);
        self.evaluate(&self.section.all_steps);
        Ok(narrowed)
    }

    fn evaluate(&mut self, steps: &Steps) {
        *self.work += steps.evaluate(self.tape, self.values);
    }

    fn value_on(&mut self, slice: Interval, order: Order) -> Interval {
        self.values.set_input(self.section.variable as usize, slice);
        self.evaluate(match order {
            Order::Values => &self.section.value_steps,
            Order::Derivatives => &self.section.derivative_steps,
        });
        self.values.ranges[self.constraint.slot as usize]
    }

    /// The slice of `side` nearest to `end` that cannot be refuted; empty if there is none.
    /// Everything beyond it has been refuted, so its outer bound is a valid bound of the variable.
    fn outermost(&mut self, side: Interval, end: End) -> Interval {
        let target = self.constraint.target;
        let mut slices = vec![side];
        let thinnest = if side.is_bounded() { THINNEST * side.width() } else { 0.0 };
        let mut tried = 0;
        while let Some(slice) = slices.pop() {
            tried += 1;
            if slice.is_empty() || self.value_on(slice, Order::Derivatives).is_disjoint(target) {
                continue;
            }
            let (outer, inner) = match end {
                End::Lower => (slice.lo, slice.hi),
                End::Upper => (slice.hi, slice.lo),
            };
            // The mean value theorem needs a member of the slice, and an infinite end is none.
            let finite = [outer, inner].into_iter().find(|bound| bound.is_finite());
            let edge = Interval::point(finite.unwrap_or(0.0));
            let is_smooth = self.values.is_lipschitz(self.constraint.slot as usize)
                && self.values.is_defined(self.section.derivative as usize);
            let slope = self.values.ranges[self.section.derivative as usize];
            let at_edge = self.value_on(edge, Order::Values);
            if tried > MOST_SLICES || (outer.is_finite() && !at_edge.is_disjoint(target)) {
                return slice;
            }
            let stepped = if is_smooth && !at_edge.is_empty() {
                newton_step(slice, edge, target - at_edge, slope)
            } else {
                slice
            };
            if stepped.is_empty() {
                continue;
            }
            if stepped.width() <= thinnest || !can_cut(stepped) {
                return stepped;
            }
            if share_lost(slice, stepped) > STALLED {
                slices.push(stepped);
            } else {
                // The halves are tried, the outer one first.
                let point = cut_point(stepped);
                let (low, high) =
                    (Interval::new(stepped.lo, point), Interval::new(point, stepped.hi));
                slices.extend(if end == End::Upper { [low, high] } else { [high, low] });
            }
        }
        Interval::EMPTY
    }
}
