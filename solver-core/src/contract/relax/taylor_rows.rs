//! Turns Taylor forms into rows of the linear program, for the constraints that they enclose better
//! than affine forms do.

use super::affine::{Forms, LARGEST_REACH};
use super::layout::Layout;
use super::monomials::Monomials;
use super::program::{Program, Slack};
use super::rows::{Sizes, UNDERFLOW};
use super::taylor::{Expand, Taylor};
use crate::number::batch::{Block, LANES, Path};
use crate::number::interval::Interval;
use crate::number::matrix::fill;
use crate::problem::Refuted;
use crate::tape::{Slot, Tape};

#[derive(Clone, Debug)]
pub(super) struct TaylorRows {
    pub(super) taylor: Taylor,
    /// The polynomials that are to be rows, and then those that became rows, each with its slack.
    chosen: Vec<usize>,
    placed: Vec<(usize, Slack)>,
    /// The atoms of one row that are not inputs, with their weights.
    terms: Vec<(Slot, f64)>,
    weights: Vec<Block>,
}

impl TaylorRows {
    pub(super) fn new(monomials: Monomials) -> Self {
        let (chosen, placed, terms, weights) = Default::default();
        Self { taylor: Taylor::new(monomials), chosen, placed, terms, weights }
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
        let others = layout.inputs.len();
        path.run(Expand { taylor: &mut self.taylor, ranges: &forms.ranges, others });
        program.dictionary.work += self.taylor.work();
        let Self { taylor, chosen, .. } = self;
        let rows = &taylor.monomials.rows;
        let is_better = |&polynomial: &usize| {
            let own = taylor.summary(polynomial);
            let affine = forms.forms[layout.rows[rows[polynomial]].requirement.slot as usize].looseness;
            (own.error + own.private) * crate::tune!(PRIVATE, 0.5) + crate::tune!(SHARED, 0.05) * (own.curved - own.private) < affine
        };
        chosen.clear();
        chosen.extend((0..rows.len()).filter(is_better));
        let loose: smallvec::SmallVec<[f64; 16]> = rows.iter().map(|&row| forms.forms[layout.rows[row].requirement.slot as usize].looseness).collect();
        let replaces = |&polynomial: &usize| crate::tune!(BOTH, 0.0) * taylor.summary(polynomial).curved < loose[polynomial];
        // The errors of shared steps need no columns if no affine form is used.
        let is_pure = chosen.len() == layout.rows.len() && chosen.iter().all(replaces) && taylor.monomials.atoms.iter().all(|&atom| (atom as usize) < tape.inputs);
        let first_column = if is_pure { others } else { layout.column_count };
        program.reset(first_column + if chosen.is_empty() { 0 } else { taylor.columns.len() });
        let mut taken = chosen.iter().filter(|own| replaces(own)).map(|&polynomial| rows[polynomial]).peekable();
        for row in (0..layout.rows.len()).filter(|&row| taken.next_if_eq(&row).is_none()) {
            forms.add_constraint(tape, layout, row, bounds, program)?;
        }
        self.placed.clear();
        for index in 0..self.chosen.len() {
            let polynomial = self.chosen[index];
            let row = layout.rows[self.taylor.monomials.rows[polynomial]];
            let Some(allowed) = row.allowed(bounds) else { continue };
            let sizes = self.collect_entries(tape, layout, forms, polynomial, first_column);
            if sizes.error < LARGEST_REACH && sizes.centre.is_finite() {
                let placed = forms.place(sizes, allowed, program)?;
                self.placed.extend(placed.map(|placed| (polynomial, placed.slack)));
            }
        }
        Ok(())
    }

    /// Sets the entries of `forms` to those of a polynomial. Its linear part is a weighted sum of
    /// the atoms' affine forms.
    fn collect_entries(
        &mut self,
        tape: &Tape,
        layout: &Layout,
        forms: &mut Forms,
        polynomial: usize,
        first_column: usize,
    ) -> Sizes {
        let (taylor, own) = (&self.taylor, self.taylor.summary(polynomial));
        let (atoms, cone) = (&taylor.monomials.atoms, layout.rows[taylor.monomials.rows[polynomial]].cone);
        let inputs = atoms.partition_point(|&atom| (atom as usize) < tape.inputs);
        // No sum here has more terms than there are monomials.
        let rounding = cone.roundings + taylor.monomials.products.len() as f64 * f64::EPSILON;
        let (mut centre, mut error) = (own.centre, own.error + own.private + UNDERFLOW);
        let mut size = 0.0;
        self.terms.clear();
        for (&atom, monomial) in atoms.iter().zip(1..).skip(inputs) {
            let (form, weight) = (&forms.forms[atom as usize], taylor.coefficient(polynomial, monomial));
            if weight != 0.0 {
                let shift = weight * (form.centre - taylor.centres[monomial]);
                let private = if layout.has_column(atom as usize) { 0.0 } else { form.error };
                error += weight.abs() * (private + rounding * form.reach) + rounding * (shift.abs() + own.centre.abs());
                centre += shift;
                self.terms.push((atom, weight));
            }
        }
        let linear = atoms[..inputs].iter().zip(1..).map(|(&atom, monomial)| (atom, taylor.coefficient(polynomial, monomial)));
        let linear = linear.filter(|term| term.1 != 0.0);
        if self.terms.is_empty() {
            forms.entries.clear();
            for (atom, weight) in linear {
                let entry = weight * forms.forms[atom as usize].error;
                forms.entries.push((layout.columns[atom as usize], entry));
                size += entry.abs();
            }
        } else {
            self.terms.extend(linear);
            size = forms.collect_entries(tape, layout, &self.terms, cone);
        }
        for (&(_, monomial), column) in taylor.columns.iter().zip(first_column as u32..) {
            let entry = taylor.coefficient(polynomial, monomial as usize);
            forms.entries.extend((entry != 0.0).then_some((column, entry)));
        }
        Sizes { centre, error: error + rounding * own.curved, size: size + own.curved - own.private, grow: 1.0 + 2.0 * rounding }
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
            self.weights[polynomial / LANES].0[polynomial % LANES] = weight * slack.scale;
            for (&atom, monomial) in own.atoms.iter().zip(1..) {
                forms.weights[atom as usize] += weight * slack.scale * self.taylor.coefficient(polynomial, monomial).abs();
            }
        }
        if !self.placed.is_empty() {
            self.taylor.add_smear(&self.weights, smears);
        }
    }
}
