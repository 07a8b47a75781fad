//! Cuts: tighter planes for the steps at which the relaxation's best point is wrong.
//!
//! A strip has one slope. A convex function needs a tangent near the optimum instead, and a
//! product needs the planes through the corners of its box (McCormick).

use solver_symbolic::graph::{Binary, Unary};

use super::affine::{Forms, Layout, NO_COLUMN, sloped_operands};
use super::program::Program;
use crate::number::interval::Interval;
use crate::number::interval::power::enclose_whole;
use crate::number::primitive::{self, Curvature, Regularity};
use crate::tape::{Slot, Step, Tape};

/// A cut is added if the point breaks it by this share of the strip's error.
const WORTHWHILE: f64 = 1e-3;

/// At every solution, the weighted sum of the slots lies in `allowed`.
#[derive(Debug)]
pub(super) struct Cut {
    pub(super) terms: [(Slot, f64); 3],
    pub(super) allowed: Interval,
}

impl Forms {
    /// Adds a cut for each step that the last vertex gets wrong. Returns how many, or `None` if
    /// one refutes the box.
    pub(super) fn add_cuts(
        &mut self,
        tape: &Tape,
        layout: &Layout,
        program: &mut Program,
    ) -> Option<usize> {
        let before = program.row_count();
        for &(slot, cone) in &layout.curved {
            let Some(Cut { terms, allowed }) = self.cut(tape, slot) else { continue };
            let value: f64 =
                terms.iter().map(|&(slot, weight)| weight * self.vertex[slot as usize]).sum();
            let [(first, weight), ..] = terms;
            let scale = match tape.steps[slot as usize] {
                Step::Divide(_, below) => self.ranges[below as usize].magnitude(),
                _ => weight.abs(),
            };
            let least = WORTHWHILE * scale * self.forms[slot as usize].error
                + 1e-11 * self.vertex[first as usize].abs();
            if (allowed.lo - value).max(value - allowed.hi) > least {
                self.add_row(tape, layout, &terms, cone, allowed, program)?;
            }
        }
        program.dictionary.work += 60 * layout.curved.len() as u64;
        Some(program.row_count() - before)
    }

    /// The value of each slot at the program's last vertex.
    pub(super) fn read_vertex(&mut self, tape: &Tape, layout: &Layout, program: &Program) {
        self.vertex.resize(tape.steps.len(), 0.0);
        for slot in layout.every_slot().map(|slot| slot as usize) {
            let (form, column) = (&self.forms[slot], layout.columns[slot]);
            let moved = |slope: f64, operand: usize| {
                if slope == 0.0 {
                    0.0
                } else {
                    slope * (self.vertex[operand] - self.forms[operand].centre)
                }
            };
            let along: f64 = match tape.steps[slot] {
                _ if form.detached => 0.0,
                Step::Sum(index) => tape
                    .terms_of(index)
                    .iter()
                    .map(|term| moved(term.coefficient(), term.slot()))
                    .sum(),
                step => form
                    .slopes
                    .into_iter()
                    .zip(sloped_operands(step))
                    .map(|(slope, operand)| moved(slope, operand as usize))
                    .sum(),
            };
            let off = if column == NO_COLUMN {
                0.0
            } else {
                form.error * program.dictionary.value(column as usize)
            };
            self.vertex[slot] = form.centre + along + off;
        }
    }

    /// Weighs each step's curvature by how wrong the last vertex is there, which is what a split must mend.
    pub(super) fn weigh_by_vertex(&mut self, tape: &Tape, layout: &Layout) {
        for slot in layout.curved.iter().map(|&(slot, _)| slot as usize) {
            let relaxed = self.vertex[slot];
            tape.evaluate_floats(&mut self.vertex, slot..slot + 1);
            let wrong = (std::mem::replace(&mut self.vertex[slot], relaxed) - relaxed).abs();
            let form = &mut self.forms[slot];
            form.curvature = wrong.min(form.curvature) + 0.1 * form.curvature;
        }
    }

    pub(super) fn cut(&self, tape: &Tape, slot: Slot) -> Option<Cut> {
        let range = |slot: Slot| self.ranges[slot as usize];
        let (x, curvature) = match tape.steps[slot as usize] {
            Step::Multiply(a, b) => match tape.entropy_base(slot as usize) {
                Some(x)
                    if self.vertex[slot as usize]
                        < self.vertex[x as usize] * self.vertex[x as usize].max(1e-300).ln() =>
                {
                    (x, Curvature::Convex)
                }
                _ => return self.corner_cut(slot, a, b),
            },
            Step::Divide(above, below) => return self.corner_cut(above, slot, below),
            Step::Power(x, exponent)
                if primitive::power_regularity(exponent, range(x)) == Regularity::Lipschitz =>
            {
                (x, bend(exponent % 2 == 0 || range(x).lo >= 0.0, range(x).hi <= 0.0))
            }
            Step::Unary(Unary::Sqrt | Unary::Ln, x) => (x, Curvature::Concave),
            Step::Unary(function, x)
                if primitive::unary_regularity(function, range(x)) == Regularity::Lipschitz =>
            {
                (x, primitive::unary_curvature(function, range(x)))
            }
            Step::Binary(Binary::Pow, x, exponent) if range(x).lo >= 0.0 => {
                let exponent = range(exponent);
                (
                    x,
                    bend(
                        exponent.lo >= 1.0 || exponent.hi <= 0.0,
                        exponent.is_subset(Interval::new(0.0, 1.0)),
                    ),
                )
            }
            _ => return None,
        };
        // Off the very ends, where a slope may be infinite.
        let margin = 1e-4 * (range(x).hi - range(x).lo);
        let touch = Interval::point(
            self.vertex[x as usize].max(range(x).lo + margin).min(range(x).hi - margin),
        );
        if curvature == Curvature::Mixed || touch.is_empty() || !touch.is_subset(range(x)) {
            return None;
        }
        let (value, slope) = match tape.steps[slot as usize] {
            Step::Multiply(..) => (touch * touch.ln(), touch.ln() + 1.0),
            Step::Power(_, exponent) => {
                let lowered = touch.powi(exponent.checked_sub(1)?);
                (touch.powi(exponent), lowered * enclose_whole(exponent))
            }
            Step::Unary(function, _) => {
                (primitive::unary_value(function, touch), primitive::unary_slope(function, touch))
            }
            Step::Binary(Binary::Pow, _, exponent) => {
                (touch.pow(range(exponent)), range(exponent) * touch.pow(range(exponent) - 1.0))
            }
            _ => return None,
        };
        // A convex function is nowhere below its tangent, and a concave one nowhere above.
        let chosen = slope.midpoint();
        let tangent = value - touch * chosen + (slope - chosen) * (range(x) - touch);
        let allowed = if curvature == Curvature::Convex {
            Interval::new(tangent.lo, f64::INFINITY)
        } else {
            Interval::new(f64::NEG_INFINITY, tangent.hi)
        };
        (!tangent.is_empty() && !allowed.is_empty())
            .then_some(Cut { terms: [(slot, 1.0), (x, -chosen), (x, 0.0)], allowed })
    }

    /// With `p` and `q` a corner of the ranges of `a` and `b`, `a b - q a - p b` is
    /// `(a - p)(b - q) - p q`, and that product has one sign.
    fn corner_cut(&self, product: Slot, a: Slot, b: Slot) -> Option<Cut> {
        let [first, second] = [a, b].map(|slot| self.ranges[slot as usize]);
        let [z, x, y] = [product, a, b].map(|slot| self.vertex[slot as usize]);
        let corners = if z < x * y {
            [(first.lo, second.lo), (first.hi, second.hi)]
        } else {
            [(first.lo, second.hi), (first.hi, second.lo)]
        };
        let gap = |(p, q): (f64, f64)| ((x - p) * (y - q)).abs();
        let (p, q) =
            corners[usize::from(gap(corners[1]) < gap(corners[0]) || gap(corners[0]).is_nan())];
        let allowed = (first - p) * (second - q) - Interval::point(p) * q;
        (!allowed.is_empty()).then_some(Cut { terms: [(product, 1.0), (a, -q), (b, -p)], allowed })
    }
}

fn bend(convex: bool, concave: bool) -> Curvature {
    match (convex, concave) {
        (true, _) => Curvature::Convex,
        (_, true) => Curvature::Concave,
        _ => Curvature::Mixed,
    }
}
