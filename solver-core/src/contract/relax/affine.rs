//! Affine forms of the steps over a box (affine arithmetic: Comba and Stolfi, 1993).
//!
//! Each variable is its centre plus its radius times an unknown in [-1, 1], its noise symbol. The
//! error of a subterm that several constraints share is one more such unknown, so it cancels
//! between them as the subterm itself would.
//!
//! A form keeps only its slopes toward its own operands. The coefficients of the unknowns come from
//! a backward sweep, as a gradient does in reverse-mode differentiation.

use super::layout::Layout;
use super::linearize::{Strip, TINY, centre_and_radius};
use super::rows::Placed;
use super::simplex::Dictionary;
use crate::contract::hull::Hull;
use crate::number::interval::Interval;
use crate::problem::Refuted;
use crate::tape::{Slot, Step, Tape};

/// A form that reaches further is not used, which keeps underflow in its weights harmless.
pub(super) const LARGEST_REACH: f64 = 1e140;
/// Bounds the relative error of applying a strip to the forms of its operands.
const STRIP_ROUNDING: f64 = 4.0 * f64::EPSILON;
/// A relative error times this bounds the number of roundings in it, each of which may underflow.
const ROUNDINGS_PER_ERROR: f64 = 1e16;

/// At every solution, a slot's value is `centre`, plus its operands' deviations from their centres
/// times their slopes, plus its own error.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Form {
    pub(super) centre: f64,
    /// Only for a step with one or two operands. A sum's slopes are its coefficients.
    pub(super) slopes: [f64; 2],
    /// Its own error, with that of the operands that have no column of their own. For an input, its radius.
    pub(super) error: f64,
    /// The part of its own error that comes from its curvature. It only steers the smear.
    pub(super) curvature: f64,
    /// Its curvature, with all that its operands pass on. It only steers the choice of a row's form.
    pub(super) looseness: f64,
    /// Bounds its deviation from `centre`.
    pub(super) reach: f64,
    /// It is only known to lie in its range, whatever its operands do.
    pub(super) is_range_only: bool,
}

impl Form {
    #[inline]
    fn of_range(range: Interval) -> Self {
        let (centre, radius) = centre_and_radius(range);
        let (centre, radius) =
            if radius < LARGEST_REACH { (centre, radius) } else { (0.0, f64::INFINITY) };
        Self {
            centre,
            slopes: [0.0; 2],
            error: radius,
            curvature: radius,
            looseness: radius,
            reach: radius,
            is_range_only: true,
        }
    }
}

/// The sum of a step's operands times their slopes, rounded to nearest.
#[derive(Clone, Copy, Default)]
struct LinearPart {
    centre: f64,
    /// The sum of the sizes of the terms of `centre`.
    size: f64,
    reach: f64,
    /// The error of the operands that have no column.
    inherited: f64,
    looseness: f64,
}

impl LinearPart {
    /// The form of a step that lies within `strip`. `relative` covers the rounding of the centre,
    /// and the width of a sum's coefficients.
    #[inline(always)]
    fn within(self, strip: Strip, relative: f64) -> Form {
        let grow = 1.0 + relative;
        let rounding = relative * (self.size + self.reach + strip.constant.abs());
        let underflow = TINY * (1.0 + relative * ROUNDINGS_PER_ERROR);
        let own_error = (strip.error + rounding) * grow + underflow;
        Form {
            centre: self.centre + strip.constant,
            slopes: strip.slopes,
            error: (own_error + self.inherited) * grow,
            curvature: strip.error,
            looseness: self.looseness + strip.error,
            reach: (self.reach + own_error) * grow,
            is_range_only: false,
        }
    }
}

/// How a backward sweep counts the slopes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Slopes {
    Signed,
    /// By size alone, so that nothing cancels.
    Absolute,
}

/// A worker's scratch space for affine forms. Each list but the last two is by slot.
#[derive(Clone, Debug, Default)]
pub(super) struct Forms {
    pub(super) forms: Vec<Form>,
    pub(super) ranges: Vec<Interval>,
    /// All zero between sweeps.
    pub(super) weights: Vec<f64>,
    /// The values at the last vertex.
    pub(super) vertex: Vec<f64>,
    /// The columns and coefficients of the row that is being made.
    pub(super) entries: Vec<(u32, f64)>,
    /// The rows of the layout that went into the program, in order.
    pub(super) placed: Vec<(usize, Placed)>,
}

/// The operands to which a step's slopes belong.
#[inline]
pub(super) fn sloped_operands(step: Step) -> [Slot; 2] {
    match step {
        Step::Multiply(a, b)
        | Step::Divide(a, b)
        | Step::Binary(_, a, b)
        | Step::Select(_, a, b) => [a, b],
        Step::Power(a, _) | Step::Unary(_, a) => [a, a],
        _ => [0, 0],
    }
}

/// The strip of the nonlinear step in `slot`, or `None` if its kind has none.
#[inline(always)]
pub(super) fn strip_of(step: Step, slot: usize, ranges: &[Interval]) -> Option<Strip> {
    let range = |slot: Slot| ranges[slot as usize];
    Some(match step {
        Step::Multiply(a, b) => Strip::product(range(a), range(b)),
        Step::Power(base, 2) => Strip::square(range(base)),
        Step::Power(base, exponent) => Strip::power(range(base), exponent),
        Step::Divide(a, b) => Strip::quotient(range(a), range(b), ranges[slot]),
        Step::Unary(function, x) => Strip::unary(function, range(x)),
        Step::Binary(function, a, b) => Strip::binary(function, range(a), range(b)),
        Step::Select(test, ..) if range(test).is_point() => {
            Strip::copy_of(usize::from(range(test).lo == 0.0))
        }
        _ => return None,
    })
}

impl Forms {
    /// Computes the form of every slot, for the box that `hull` has just narrowed.
    pub(super) fn compute(
        &mut self,
        tape: &Tape,
        layout: &Layout,
        hull: &Hull,
        bounds: &[Interval],
    ) -> Result<(), Refuted> {
        let count = tape.steps.len();
        self.forms.resize(count, Form::default());
        self.ranges.resize(count, Interval::ENTIRE);
        self.weights.resize(count, 0.0);
        for &slot in &layout.inputs {
            self.ranges[slot as usize] = bounds[slot as usize];
            let form = Form::of_range(bounds[slot as usize]);
            self.forms[slot as usize] = Form { looseness: 0.0, ..form };
        }
        for &slot in &layout.slots {
            let slot = slot as usize;
            self.ranges[slot] = hull.range(slot);
            Refuted::unless(!self.ranges[slot].is_empty())?;
            self.forms[slot] = self.form_of(tape, layout, slot);
        }
        Ok(())
    }

    /// Falls back on the slot's range where a strip is no thinner, or reaches too far.
    #[inline]
    fn form_of(&self, tape: &Tape, layout: &Layout, slot: usize) -> Form {
        let step = tape.steps[slot];
        let mut linear = LinearPart::default();
        let mut add = |slope: f64, operand: usize| {
            let form = &self.forms[operand];
            linear.centre += slope * form.centre;
            linear.size += slope.abs() * form.centre.abs();
            linear.reach += slope.abs() * form.reach;
            linear.looseness += slope.abs() * form.looseness;
            linear.inherited +=
                if layout.has_column(operand) { 0.0 } else { slope.abs() * form.error };
        };
        let (strip, relative) = if let Step::Sum(index) = step {
            tape.terms_of(index).iter().for_each(|term| add(term.coefficient(), term.slot()));
            let sum = &tape.sums[index as usize];
            let (constant, error) = centre_and_radius(sum.offset);
            (Strip { slopes: [0.0; 2], constant, error }, sum.error)
        } else if let Some(strip) = strip_of(step, slot, &self.ranges) {
            for (slope, operand) in strip.slopes.into_iter().zip(sloped_operands(step)) {
                if slope != 0.0 {
                    add(slope, operand as usize);
                }
            }
            (strip, STRIP_ROUNDING)
        } else {
            return Form::of_range(self.ranges[slot]);
        };
        let (form, plain) = (linear.within(strip, relative), Form::of_range(self.ranges[slot]));
        let beats_range =
            matches!(step, Step::Sum(_)) || strip.error < plain.error || strip.error == 0.0;
        if form.reach < LARGEST_REACH && beats_range { form } else { plain }
    }

    /// Passes the weight of each of `slots` on to its operands by the chain rule, last slot first,
    /// and calls `visit` with each weight that is not zero. It leaves all those weights at zero.
    #[inline(always)]
    pub(super) fn sweep_backward(
        &mut self,
        tape: &Tape,
        slots: impl DoubleEndedIterator<Item = Slot>,
        slopes: Slopes,
        mut visit: impl FnMut(usize, f64, &Form),
    ) {
        let counted = |slope: f64| if slopes == Slopes::Absolute { slope.abs() } else { slope };
        for slot in slots.rev().map(|slot| slot as usize) {
            let (weight, form) = (std::mem::take(&mut self.weights[slot]), &self.forms[slot]);
            if weight == 0.0 {
                continue;
            }
            visit(slot, weight, form);
            match tape.steps[slot] {
                _ if form.is_range_only => {}
                Step::Sum(index) => {
                    for term in tape.terms_of(index) {
                        self.weights[term.slot()] += weight * counted(term.coefficient());
                    }
                }
                step => {
                    let [a, b] = sloped_operands(step);
                    self.weights[a as usize] += weight * counted(form.slopes[0]);
                    self.weights[b as usize] += weight * counted(form.slopes[1]);
                }
            }
        }
    }

    /// Sets `vertex` to the value of each form at the last vertex of the simplex.
    pub(super) fn read_vertex(&mut self, tape: &Tape, layout: &Layout, dictionary: &Dictionary) {
        self.vertex.resize(tape.steps.len(), 0.0);
        for slot in layout.every_slot().map(|slot| slot as usize) {
            let form = &self.forms[slot];
            let from_error = if layout.has_column(slot) {
                form.error * dictionary.value(layout.columns[slot] as usize)
            } else {
                0.0
            };
            self.vertex[slot] = form.centre + self.shift_from_operands(tape, slot) + from_error;
        }
    }

    /// How far the operands' values in `vertex` move a slot from its centre.
    #[inline]
    fn shift_from_operands(&self, tape: &Tape, slot: usize) -> f64 {
        let form = &self.forms[slot];
        let shift = |slope: f64, operand: usize| {
            if slope == 0.0 {
                0.0
            } else {
                slope * (self.vertex[operand] - self.forms[operand].centre)
            }
        };
        match tape.steps[slot] {
            _ if form.is_range_only => 0.0,
            Step::Sum(index) => {
                tape.terms_of(index).iter().map(|term| shift(term.coefficient(), term.slot())).sum()
            }
            step => {
                let operands = form.slopes.into_iter().zip(sloped_operands(step));
                operands.map(|(slope, operand)| shift(slope, operand as usize)).sum()
            }
        }
    }
}
