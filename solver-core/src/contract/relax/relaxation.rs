//! Builds the linear program of one box, solves it, and reads bounds off it.

use super::affine::Forms;
use super::layout::Layout;
use super::program::{Program, Vertex};
use super::rows::Placed;
use super::taylor_rows::TaylorRows;
use super::tighten::{Maximize, TightenAll};
use crate::contract::hull::Hull;
use crate::local::starting_value;
use crate::number::batch::Path;
use crate::number::interval::Interval;
use crate::problem::Refuted;
use crate::tape::Tape;

/// The objective is minimised at most this often on one box, with cuts added in between.
const MOST_ROUNDS: usize = 8;
/// Cuts go on while a round closes this share of the gap to the objective's upper bound. A box
/// that gains less is unlikely to be refuted in the rounds that are left.
const LEAST_GAP_CLOSED: f64 = 0.1;
/// Each row slows every pivot, so cuts end once they outnumber the nonlinear steps by this many.
const SPARE_CUTS: usize = 100;

/// A worker's scratch space for the relaxation.
#[derive(Clone, Debug)]
pub(super) struct Relaxation {
    path: Path,
    pub(super) forms: Forms,
    /// It belongs to one layout, and must be given no other.
    pub(super) taylor: Option<TaylorRows>,
    pub(super) program: Program,
    /// Slots, each with its smear.
    pub(super) smears: Vec<(usize, f64)>,
}

impl Relaxation {
    pub(super) fn new(path: Path) -> Self {
        Self {
            path,
            taylor: None,
            forms: Forms::default(),
            program: Program::default(),
            smears: Vec::new(),
        }
    }

    /// The work done since this was last asked.
    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.program.dictionary.work)
    }

    /// Relaxes the box that `hull` has just narrowed.
    pub(super) fn build(
        &mut self,
        tape: &Tape,
        layout: &Layout,
        hull: &Hull,
        bounds: &[Interval],
    ) -> Result<(), Refuted> {
        self.forms.compute(tape, layout, hull, bounds)?;
        let Self { path, forms, taylor, program, .. } = self;
        forms.placed.clear();
        program.dictionary.work += layout.build_work;
        if let Some(taylor) = taylor {
            return taylor.fill_program(*path, tape, layout, forms, bounds, program);
        }
        program.reset(layout.column_count);
        (0..layout.rows.len())
            .try_for_each(|row| forms.add_constraint(tape, layout, row, bounds, program))
    }

    /// Tightens the bounds of the variables.
    pub(super) fn narrow(
        &mut self,
        layout: &Layout,
        bounds: &mut [Interval],
    ) -> Result<(), Refuted> {
        if self.program.row_count() > 0 {
            self.path.run(TightenAll { program: &mut self.program, count: layout.inputs.len() })?;
        }
        self.read_bounds(layout, bounds)
    }

    /// Returns a lower bound on the objective over the solutions in the box, where it is known to
    /// lie in `range`. `minimizer` gets the optimum of the relaxation, or is left empty.
    pub(super) fn minimize_objective(
        &mut self,
        tape: &Tape,
        layout: &Layout,
        range: Interval,
        bounds: &mut [Interval],
        minimizer: &mut Vec<f64>,
    ) -> Result<f64, Refuted> {
        minimizer.clear();
        let Some(objective) = self.objective_row(layout) else {
            return Ok(range.lo);
        };
        let most_rows = self.program.row_count() + SPARE_CUTS + layout.cuttable.len();
        let mut least = range.lo;
        for round in 0..MOST_ROUNDS {
            // A row's value falls as its slack rises.
            let column = objective.slack.column;
            let vertex = self.path.run(Maximize { program: &mut self.program, column })?;
            let before = least;
            least = least.max(objective.least_value(&self.program));
            if vertex != Vertex::Optimal {
                break;
            }
            self.forms.read_vertex(tape, layout, &self.program.dictionary);
            self.read_minimizer(layout, &bounds[..tape.inputs], minimizer);
            let has_gained = round == 0 || least - before > LEAST_GAP_CLOSED * (range.hi - before);
            let has_room = round + 1 < MOST_ROUNDS && self.program.row_count() <= most_rows;
            let added = if has_gained && has_room {
                self.forms.add_cuts(tape, layout, &mut self.program)?
            } else {
                0
            };
            if added == 0 {
                self.forms.weigh_errors_by_vertex(tape, layout);
                break;
            }
        }
        self.read_bounds(layout, bounds)?;
        Ok(least)
    }

    /// The last row of the layout, if it went into the program.
    fn objective_row(&self, layout: &Layout) -> Option<Placed> {
        let &(row, placed) = self.forms.placed.last()?;
        (row + 1 == layout.rows.len()).then_some(placed)
    }

    /// The inputs at the last vertex. One that the program leaves open gets its starting value.
    fn read_minimizer(&self, layout: &Layout, inputs: &[Interval], minimizer: &mut Vec<f64>) {
        minimizer.clear();
        minimizer.extend(inputs.iter().map(|&side| starting_value(side)));
        for slot in layout.inputs.iter().map(|&slot| slot as usize) {
            let value = self.forms.vertex[slot];
            if value.is_finite() {
                minimizer[slot] = value.clamp(inputs[slot].lo, inputs[slot].hi);
            }
        }
    }

    /// Each input is its centre plus its radius times its unknown, so the unknown's limits bound it.
    fn read_bounds(&self, layout: &Layout, bounds: &mut [Interval]) -> Result<(), Refuted> {
        for (&slot, &[lo, hi]) in layout.inputs.iter().zip(self.program.dictionary.limits()) {
            let (form, side) = (&self.forms.forms[slot as usize], &mut bounds[slot as usize]);
            // The limits began as [-1, 1].
            if hi - lo < 2.0 && form.error.is_finite() {
                *side = side.intersect(Interval::new(lo, hi) * form.error + form.centre);
            }
            Refuted::unless(!side.is_empty())?;
        }
        Ok(())
    }
}
