//! Turns Taylor forms into rows of the linear program, for the constraints that they enclose better
//! than affine forms do.

use super::affine::{Forms, LARGEST_REACH};
use super::layout::Layout;
use super::monomials::Monomials;
use super::program::{Program, Slack};
use super::rows::{Sizes, UNDERFLOW};
use super::taylor::{Expand, Summary, Taylor};
use crate::number::batch::{Block, LANES, Path};
use crate::number::interval::Interval;
use crate::number::matrix::fill;
use crate::problem::Refuted;
use crate::tape::{Slot, Tape};

/// Against the error of an affine form, a monomial that has a column counts with this share of its
/// size, since most of it cancels between the rows.
const COLUMN_SHARE: f64 = 0.15;
/// Less cancels where each row has to offset more columns than this. With one more, nothing does.
const COLUMNS_THAT_CANCEL: f64 = 1.9;

/// A worker's scratch space for those rows.
#[derive(Clone, Debug)]
pub(super) struct TaylorRows {
    taylor: Taylor,
    /// The polynomials that are to be rows, and then those that became rows, each with its slack.
    chosen: Vec<usize>,
    placed: Vec<(usize, Slack)>,
    /// The atoms of one row, with their weights.
    terms: Vec<(Slot, f64)>,
    weights: Vec<Block>,
}

impl TaylorRows {
    /// `None` if no row is a polynomial of degree 2 or more.
    pub(super) fn new(tape: &Tape, layout: &Layout) -> Option<Self> {
        let (chosen, placed, terms, weights) = Default::default();
        let taylor = Taylor::new(Monomials::new(tape, layout)?);
        Some(Self { taylor, chosen, placed, terms, weights })
    }

    /// Starts `program` again, with the rows of affine forms first.
    pub(super) fn fill_program(
        &mut self,
        path: Path,
        tape: &Tape,
        layout: &Layout,
        forms: &mut Forms,
        bounds: &[Interval],
        program: &mut Program,
    ) -> Result<(), Refuted> {
        let inputs = layout.inputs.len();
        path.run(Expand { taylor: &mut self.taylor, ranges: &forms.ranges, others: inputs });
        program.dictionary.work += self.taylor.work();
        self.choose(layout, forms);
        let Self { taylor, chosen, .. } = self;
        // The errors of shared steps need no columns if no step's affine form is used.
        let uses_steps = chosen.len() < layout.rows.len()
            || taylor.monomials.atoms.last().is_some_and(|&atom| atom as usize >= tape.inputs);
        let first_column = if uses_steps { layout.column_count } else { inputs };
        program.reset(first_column + if chosen.is_empty() { 0 } else { taylor.columns.len() });
        let mut taken = chosen.iter().map(|&own| taylor.monomials.rows[own]).peekable();
        for row in (0..layout.rows.len()).filter(|&row| taken.next_if_eq(&row).is_none()) {
            forms.add_constraint(tape, layout, row, bounds, program)?;
        }
        self.placed.clear();
        for index in 0..self.chosen.len() {
            let polynomial = self.chosen[index];
            let row = layout.rows[self.taylor.monomials.rows[polynomial]];
            let Some(allowed) = row.allowed(bounds) else { continue };
            let mut sizes = self.collect_linear_part(tape, layout, forms, polynomial);
            sizes.size += self.collect_monomials(polynomial, first_column, &mut forms.entries);
            if sizes.error < LARGEST_REACH && sizes.centre.is_finite() {
                let placed = forms.place(sizes, allowed, program)?;
                self.placed.extend(placed.map(|placed| (polynomial, placed.slack)));
            }
        }
        Ok(())
    }

    /// Either form of a constraint is valid, so plain floats may choose.
    fn choose(&mut self, layout: &Layout, forms: &Forms) {
        let rows = &self.taylor.monomials.rows;
        let excess = self.taylor.columns_that_matter() / rows.len() as f64 - COLUMNS_THAT_CANCEL;
        let share = (COLUMN_SHARE + excess.max(0.0)).min(1.0);
        let is_better = |&polynomial: &usize| {
            let Summary { error, curved, private, .. } = self.taylor.summary(polynomial);
            let affine = &forms.forms[layout.rows[rows[polynomial]].requirement.slot as usize];
            error + private + share * (curved - private) < affine.looseness
        };
        self.chosen.clear();
        self.chosen.extend((0..rows.len()).filter(is_better));
    }

    /// Sets the entries of `forms` to those of a polynomial's linear part, which is a weighted sum
    /// of the atoms' affine forms. The error includes every monomial that has no column.
    fn collect_linear_part(
        &mut self,
        tape: &Tape,
        layout: &Layout,
        forms: &mut Forms,
        polynomial: usize,
    ) -> Sizes {
        let (monomials, own) = (&*self.taylor.monomials, self.taylor.summary(polynomial));
        let cone = layout.rows[monomials.rows[polynomial]].cone;
        // No sum, here or in the summary, has more terms than there are monomials.
        let rounding = cone.roundings + 2.0 * monomials.products.len() as f64 * f64::EPSILON;
        let (mut centre, mut error) = (own.centre, own.error + own.private + UNDERFLOW);
        let mut rounded = own.curved + own.centre.abs();
        self.terms.clear();
        for (&atom, monomial) in monomials.atoms.iter().zip(1..) {
            let weight = self.taylor.coefficient(polynomial, monomial);
            if weight != 0.0 {
                // An affine form need not have the centre of its range, about which this was expanded.
                let form = &forms.forms[atom as usize];
                let shift = weight * (form.centre - self.taylor.centres[monomial]);
                centre += shift;
                rounded += shift.abs() + weight.abs() * form.reach;
                error +=
                    if layout.has_column(atom as usize) { 0.0 } else { weight.abs() * form.error };
                self.terms.push((atom, weight));
            }
        }
        let size = if self.terms.last().is_some_and(|term| term.0 as usize >= tape.inputs) {
            forms.collect_entries(tape, layout, &self.terms, cone)
        } else {
            forms.collect_inputs(layout, &self.terms)
        };
        Sizes { centre, error: error + rounding * rounded, size, grow: 1.0 + 2.0 * rounding }
    }

    /// Adds an entry for each monomial that has a column. Returns the sum of their sizes.
    fn collect_monomials(
        &self,
        polynomial: usize,
        first_column: usize,
        entries: &mut Vec<(u32, f64)>,
    ) -> f64 {
        let mut size = 0.0;
        for (&(_, monomial), column) in self.taylor.columns.iter().zip(first_column as u32..) {
            let entry = self.taylor.coefficient(polynomial, monomial as usize);
            entries.extend((entry != 0.0).then_some((column, entry)));
            size += entry.abs();
        }
        size
    }

    /// Adds the smear of each atom, given a weight for each of these rows. The weights of the atoms
    /// themselves go to `forms`.
    pub(super) fn add_smear(
        &mut self,
        row_weights: impl Iterator<Item = f64>,
        forms: &mut Forms,
        smears: &mut Vec<(usize, f64)>,
    ) {
        let own = &self.taylor.monomials;
        fill(&mut self.weights, own.rows.len().div_ceil(LANES), Block::default());
        for (&(polynomial, slack), weight) in self.placed.iter().zip(row_weights) {
            let weight = weight * slack.scale;
            self.weights[polynomial / LANES].0[polynomial % LANES] = weight;
            for (&atom, monomial) in own.atoms.iter().zip(1..) {
                let slope = self.taylor.coefficient(polynomial, monomial);
                forms.weights[atom as usize] += weight * slope.abs();
            }
        }
        if !self.placed.is_empty() {
            self.taylor.add_smear(&self.weights, smears);
        }
    }
}
