//! Cutting planes for the steps at which the relaxation's optimum is wrong.
//!
//! A strip has one slope for the whole box. A convex function gains from a tangent near the optimum
//! (Kelley, 1960), and a product from the planes through the corners of its box (McCormick, 1976).
//! The vertex only chooses among valid planes, so it need not be trusted.

use super::affine::Forms;
use super::curve;
use super::layout::Layout;
use super::program::Program;
use crate::number::interval::Interval;
use crate::number::primitive::Curvature;
use crate::problem::Refuted;
use crate::tape::{Slot, Step, Tape};

/// A row slows every later pivot, so a cut is added only if the vertex violates it by this share
/// of the step's error,
const LEAST_VIOLATION: f64 = 1e-3;
/// and by this share of the value besides, since less may be the rounding of the simplex.
const VERTEX_NOISE: f64 = 1e-11;
/// A tangent keeps this share of the width away from the ends, where the slope may be infinite.
const END_MARGIN: f64 = 1e-4;
/// Stands in for a smaller argument of a logarithm, so that `x ln x` is a number at zero.
const NEAR_ZERO: f64 = 1e-300;
/// The work of looking for a cut at one step.
const CUT_WORK: u64 = 60;

/// At every solution, the weighted sum of the slots lies in `allowed`.
#[derive(Debug)]
pub(super) struct Cut {
    pub(super) terms: [(Slot, f64); 3],
    pub(super) allowed: Interval,
}

impl Forms {
    /// Adds a cut for each step that the last vertex gets wrong. Returns how many it added.
    pub(super) fn add_cuts(
        &mut self,
        tape: &Tape,
        layout: &Layout,
        program: &mut Program,
    ) -> Result<usize, Refuted> {
        let before = program.row_count();
        for &(slot, cone) in &layout.cuttable {
            if let Some(cut) = self.cut(tape, slot).filter(|cut| self.is_violated(tape, slot, cut))
            {
                self.add_row(tape, layout, &cut.terms, cone, cut.allowed, program)?;
            }
        }
        program.dictionary.work += CUT_WORK * layout.cuttable.len() as u64;
        Ok(program.row_count() - before)
    }

    /// Whether the vertex violates the cut of `slot` by enough to be worth a row.
    fn is_violated(&self, tape: &Tape, slot: Slot, &Cut { terms, allowed }: &Cut) -> bool {
        let value: f64 =
            terms.iter().map(|&(slot, weight)| weight * self.vertex[slot as usize]).sum();
        let [(first, weight), ..] = terms;
        // The cut of a quotient is in the units of its numerator.
        let scale = match tape.steps[slot as usize] {
            Step::Divide(_, below) => self.ranges[below as usize].magnitude(),
            _ => weight.abs(),
        };
        let least = LEAST_VIOLATION * scale * self.forms[slot as usize].error
            + VERTEX_NOISE * self.vertex[first as usize].abs();
        (allowed.lo - value).max(value - allowed.hi) > least
    }

    /// The plane of a step that is most likely to cut off the vertex.
    pub(super) fn cut(&self, tape: &Tape, slot: Slot) -> Option<Cut> {
        let step = tape.steps[slot as usize];
        match step {
            Step::Multiply(a, b) => match tape.entropy_base(slot as usize) {
                // The product `x ln x` is convex, so from below it has tangents.
                Some(x) if self.is_below_entropy(slot, x) => {
                    self.tangent_cut(step, slot, x, Curvature::Convex)
                }
                _ => self.mccormick_cut(slot, a, b),
            },
            // The numerator is the product of the quotient and the denominator.
            Step::Divide(above, below) => self.mccormick_cut(above, slot, below),
            _ => {
                let (x, curvature) = curve::operand_and_curvature(step, &self.ranges)?;
                self.tangent_cut(step, slot, x, curvature)
            }
        }
    }

    /// Whether the vertex puts `slot` below `x ln x`.
    fn is_below_entropy(&self, slot: Slot, x: Slot) -> bool {
        let x = self.vertex[x as usize];
        self.vertex[slot as usize] < x * x.max(NEAR_ZERO).ln()
    }

    /// A convex function is nowhere below its tangent, and a concave one nowhere above.
    fn tangent_cut(&self, step: Step, slot: Slot, x: Slot, curvature: Curvature) -> Option<Cut> {
        let range = self.ranges[x as usize];
        let margin = END_MARGIN * (range.hi - range.lo);
        let touch =
            Interval::point(self.vertex[x as usize].max(range.lo + margin).min(range.hi - margin));
        if curvature == Curvature::Mixed || touch.is_empty() || !touch.is_subset(range) {
            return None;
        }
        let (value, slope) = self.value_and_slope(step, touch)?;
        // The cut needs a float for its slope. The last term pays for the difference from the true one.
        let chosen = slope.midpoint();
        let intercept = value - touch * chosen + (slope - chosen) * (range - touch);
        let allowed = if curvature == Curvature::Convex {
            Interval::new(intercept.lo, f64::INFINITY)
        } else {
            Interval::new(f64::NEG_INFINITY, intercept.hi)
        };
        (!intercept.is_empty() && !allowed.is_empty())
            .then_some(Cut { terms: [(slot, 1.0), (x, -chosen), (x, 0.0)], allowed })
    }

    /// Encloses a step and its derivative at `x`. The only product that comes here is `x ln x`.
    fn value_and_slope(&self, step: Step, x: Interval) -> Option<(Interval, Interval)> {
        match step {
            Step::Multiply(..) => Some((x * x.ln(), x.ln() + 1.0)),
            _ => curve::value(step, x, &self.ranges).zip(curve::slope(step, x, &self.ranges)),
        }
    }

    /// With `p` and `q` a corner of the ranges of `a` and `b`, `a b - q a - p b` is
    /// `(a - p)(b - q) - p q`, and that product has one sign.
    fn mccormick_cut(&self, product: Slot, a: Slot, b: Slot) -> Option<Cut> {
        let [first, second] = [a, b].map(|slot| self.ranges[slot as usize]);
        let [z, x, y] = [product, a, b].map(|slot| self.vertex[slot as usize]);
        // Two corners give planes below the product, and two give planes above it.
        let corners = if z < x * y {
            [(first.lo, second.lo), (first.hi, second.hi)]
        } else {
            [(first.lo, second.hi), (first.hi, second.lo)]
        };
        // Of those, take the plane that is nearer to the product at the vertex.
        let gap = |(p, q): (f64, f64)| ((x - p) * (y - q)).abs();
        let (p, q) =
            corners[usize::from(gap(corners[1]) < gap(corners[0]) || gap(corners[0]).is_nan())];
        let allowed = (first - p) * (second - q) - Interval::point(p) * q;
        (!allowed.is_empty()).then_some(Cut { terms: [(product, 1.0), (a, -q), (b, -p)], allowed })
    }
}
