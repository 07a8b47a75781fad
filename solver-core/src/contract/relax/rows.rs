//! Turns the affine forms of constraints and cuts into rows of the linear program, as Ninin,
//! Messine and Hansen (2015) do. Every rounding error widens the range of the row's slack.

use super::affine::{Forms, LARGEST_REACH, Slopes};
use super::layout::{Cone, Layout};
use super::linearize::centre_and_radius;
use super::program::{Program, Slack};
use crate::number::interval::Interval;
use crate::problem::Refuted;
use crate::tape::{Slot, Tape};

/// Covers the underflows in a row's weights, even times `LARGEST_REACH`. It also keeps every row
/// large enough for the program to scale.
pub(super) const UNDERFLOW: f64 = 1e-155;
/// Bounds the relative error of adding up the centres of a cut's three terms.
const CENTRE_ROUNDING: f64 = 4.0 * f64::EPSILON;

/// A row as it went into the program: `value = offset - slack / scale`, to within `error`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placed {
    pub(super) slack: Slack,
    offset: f64,
    error: f64,
}

/// A sum is its `centre`, plus its entries times their unknowns, to within `error`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sizes {
    pub(super) centre: f64,
    pub(super) error: f64,
    /// The sum of the sizes of the entries.
    pub(super) size: f64,
    /// Covers the rounding of `size` and `error`, and of a few more operations.
    pub(super) grow: f64,
}

impl Placed {
    /// A lower bound on the row's value, from the upper limit of its slack.
    pub(super) fn least_value(self, program: &Program) -> f64 {
        let [_, most] = program.dictionary.limits()[self.slack.column];
        (Interval::point(self.offset) - Interval::point(most) / self.slack.scale - self.error).lo
    }
}

impl Forms {
    /// Adds the row of a constraint or of the objective, if it can narrow the box.
    pub(super) fn add_constraint(
        &mut self,
        tape: &Tape,
        layout: &Layout,
        index: usize,
        bounds: &[Interval],
        program: &mut Program,
    ) -> Result<(), Refuted> {
        let row = layout.rows[index];
        if let Some(allowed) = row.allowed(bounds) {
            let terms = [(row.requirement.slot, 1.0)];
            let placed = self.add_row(tape, layout, &terms, row.cone, allowed, program)?;
            self.placed.extend(placed.map(|placed| (index, placed)));
        }
        Ok(())
    }

    /// Requires a weighted sum of slots of `cone` to lie in `allowed`. Returns `None` if the row
    /// would say nothing or is too large for floats: leaving a row out is always safe.
    pub(super) fn add_row(
        &mut self,
        tape: &Tape,
        layout: &Layout,
        terms: &[(Slot, f64)],
        cone: Cone,
        allowed: Interval,
        program: &mut Program,
    ) -> Result<Option<Placed>, Refuted> {
        let (centre, error) = self.centre_and_error(layout, terms, cone);
        if !(error < LARGEST_REACH && centre.is_finite()) {
            return Ok(None);
        }
        let size = self.collect_entries(tape, layout, terms, cone);
        self.place(Sizes { centre, error, size, grow: 1.0 + cone.roundings }, allowed, program)
    }

    /// Requires the sum whose `entries` were just collected to lie in `allowed`.
    #[inline]
    pub(super) fn place(
        &self,
        Sizes { centre, error, size, grow }: Sizes,
        allowed: Interval,
        program: &mut Program,
    ) -> Result<Option<Placed>, Refuted> {
        let spread = (size + error) * grow;
        if spread.is_nan() || spread >= LARGEST_REACH {
            return Ok(None);
        }
        // Each unknown lies in [-1, 1], so the sum is within `spread` of its centre. This also makes
        // the slack of an inequality finite, as the simplex needs.
        let allowed = allowed.intersect(Interval::new(-spread, spread) + centre);
        Refuted::unless(!allowed.is_empty())?;
        let (offset, radius) = centre_and_radius(allowed);
        let constant = offset - centre;
        let error = (error + f64::EPSILON * constant.abs()) * grow;
        let reach = (radius + error) * grow;
        Ok((size > 0.0 && reach < LARGEST_REACH).then(|| {
            let slack = program.add_row(&self.entries, constant, reach, (size + reach) * grow);
            Placed { slack, offset, error }
        }))
    }

    /// The centre of a weighted sum of slots, and the part of its error that no column stands for.
    #[inline]
    fn centre_and_error(&self, layout: &Layout, terms: &[(Slot, f64)], cone: Cone) -> (f64, f64) {
        let (mut centre, mut error) = (0.0, UNDERFLOW);
        for &(slot, weight) in terms.iter().filter(|term| term.1 != 0.0) {
            let form = &self.forms[slot as usize];
            let private = if layout.has_column(slot as usize) { 0.0 } else { form.error };
            // The errors of the weights, times what they multiply, add up to a small share of the reach.
            error += weight.abs() * (private + cone.roundings * form.reach);
            // A lone term is a constraint's, whose weight of 1 rounds nothing.
            error +=
                if terms.len() > 1 { CENTRE_ROUNDING * (weight * form.centre).abs() } else { 0.0 };
            centre += weight * form.centre;
        }
        (centre, error)
    }

    /// Sets `entries` to the coefficient of each unknown in a weighted sum of slots. Returns the sum
    /// of their sizes.
    #[inline]
    pub(super) fn collect_entries(
        &mut self,
        tape: &Tape,
        layout: &Layout,
        terms: &[(Slot, f64)],
        cone: Cone,
    ) -> f64 {
        let (mut entries, mut size) = (std::mem::take(&mut self.entries), 0.0);
        entries.clear();
        terms.iter().for_each(|&(slot, weight)| self.weights[slot as usize] += weight);
        self.sweep_backward(tape, layout.slots_of(cone), Slopes::Signed, |slot, weight, form| {
            if layout.has_column(slot) {
                entries.push((layout.columns[slot], weight * form.error));
                size += (weight * form.error).abs();
            }
        });
        self.entries = entries;
        size
    }

    /// The same for a sum of distinct inputs, which needs no sweep.
    #[inline]
    pub(super) fn collect_inputs(&mut self, layout: &Layout, terms: &[(Slot, f64)]) -> f64 {
        let entry = |&(input, weight): &(Slot, f64)| {
            (layout.columns[input as usize], weight * self.forms[input as usize].error)
        };
        self.entries.clear();
        self.entries.extend(terms.iter().map(entry));
        self.entries.iter().map(|entry| entry.1.abs()).sum()
    }
}
