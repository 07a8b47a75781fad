//! Builds the linear program of one box, solves it, and reads bounds off it.

use super::affine::{Forms, Layout};
use super::program::Program;
use crate::contract::hull::Hull;
use crate::number::batch::{Isa, Kernel, Path};
use crate::number::interval::Interval;
use crate::tape::Tape;

/// One call gives up after this much work, so that a search can be stopped in time.
const MOST_WORK: u64 = 150_000_000;
/// The objective is bounded at most this often on one box, with cuts added in between.
const MOST_ROUNDS: usize = 8;

/// A worker's scratch space for the relaxation.
#[derive(Clone, Debug)]
pub(super) struct Relaxation {
    path: Path,
    pub(super) forms: Forms,
    program: Program,
    errors: Vec<(usize, f64)>,
}

impl Relaxation {
    pub(super) fn new(path: Path) -> Self {
        Self { path, forms: Forms::default(), program: Program::default(), errors: Vec::new() }
    }

    /// The work done since this was last asked.
    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.program.dictionary.work)
    }

    /// Relaxes the box that `hull` has just narrowed. Returns `false` if that refutes it.
    pub(super) fn build(
        &mut self,
        tape: &Tape,
        layout: &Layout,
        hull: &Hull,
        bounds: &[Interval],
    ) -> bool {
        self.forms.build(tape, layout, hull, bounds, &mut self.program)
    }

    /// Pushes the bounds of the variables. Returns `false` if the box holds no solution.
    pub(super) fn narrow(&mut self, layout: &Layout, bounds: &mut [Interval]) -> bool {
        let task = Task::All(layout.inputs.len());
        (self.program.row_count() == 0 || self.path.run(Push(&mut self.program, task)).0)
            && self.read_bounds(layout, bounds)
    }

    /// Raises the lower bound of `range`, which holds the value of the last row, over the solutions in the box, or `None` if there
    /// are none. `vertex` gets the point that reaches it in the relaxation, if one was found.
    pub(super) fn minimize_last_row(
        &mut self,
        tape: &Tape,
        range: Interval,
        layout: &Layout,
        bounds: &mut [Interval],
        vertex: &mut Vec<f64>,
    ) -> Option<f64> {
        vertex.clear();
        let Some(&(_, placed)) =
            self.forms.placed.last().filter(|(row, _)| row + 1 == layout.rows.len())
        else {
            return Some(range.lo);
        };
        let (mut least, most_rows) =
            (range.lo, self.program.row_count() + 100 + layout.curved.len());
        for round in 0..MOST_ROUNDS {
            let (feasible, at_vertex) =
                self.path.run(Push(&mut self.program, Task::Highest(placed.slack)));
            feasible.then_some(())?;
            let slack = Interval::point(self.program.dictionary.limits()[placed.slack][1]);
            let before = least;
            least = least
                .max((Interval::point(placed.offset) - slack / placed.scale - placed.error).lo);
            if !at_vertex {
                break;
            }
            self.forms.read_vertex(tape, layout, &self.program);
            vertex.clear();
            vertex.extend(
                bounds[..tape.inputs].iter().map(|&side| crate::local::starting_value(side)),
            );
            for slot in layout
                .inputs
                .iter()
                .map(|&slot| slot as usize)
                .filter(|&slot| self.forms.vertex[slot].is_finite())
            {
                vertex[slot] = self.forms.vertex[slot].clamp(bounds[slot].lo, bounds[slot].hi);
            }
            // Cuts go on for as long as they close a good share of what is left of the gap.
            let pays = round == 0 || least - before > 0.1 * (range.hi - before);
            if !pays
                || round + 1 == MOST_ROUNDS
                || self.program.row_count() > most_rows
                || self.forms.add_cuts(tape, layout, &mut self.program)? == 0
            {
                self.forms.weigh_by_vertex(tape, layout);
                break;
            }
        }
        self.read_bounds(layout, bounds).then_some(least)
    }

    /// Shares `total` out among the steps whose curvature most weakened the last relaxation.
    pub(super) fn blame_errors(
        &mut self,
        tape: &Tape,
        layout: &Layout,
        total: f64,
        shares: &mut [f64],
    ) {
        let forms = &mut self.forms;
        let mean = self.program.importance.iter().sum::<f64>() / forms.placed.len() as f64;
        for ((row, placed), importance) in forms.placed.iter().zip(&self.program.importance) {
            let weight = importance + 0.3 * mean + 1e-9;
            forms.weights[layout.rows[*row].requirement.slot as usize] += weight * placed.scale;
        }
        self.errors.clear();
        forms.hand_down::<true>(tape, layout.every_slot().rev(), |slot, weight, form| {
            if slot >= tape.inputs && (weight * form.curvature).is_finite() {
                self.errors.push((slot, weight * form.curvature));
            }
        });
        let sum = self.errors.iter().map(|error| error.1).sum::<f64>() + 1e-9;
        self.errors.iter().for_each(|&(slot, error)| shares[slot] += total * (error / sum));
    }

    /// Narrows each input to what its unknown's bounds allow.
    fn read_bounds(&self, layout: &Layout, bounds: &mut [Interval]) -> bool {
        layout.inputs.iter().zip(self.program.dictionary.limits()).all(|(&slot, &[lo, hi])| {
            let (form, side) = (&self.forms.forms[slot as usize], &mut bounds[slot as usize]);
            if hi - lo < 2.0 && form.error.is_finite() {
                *side = side.intersect(Interval::new(lo, hi) * form.error + form.centre);
            }
            !side.is_empty()
        })
    }
}

pub(super) enum Task {
    /// Both bounds of this many first columns.
    All(usize),
    /// The upper bound of this column.
    Highest(usize),
}

pub(super) struct Push<'a>(pub(super) &'a mut Program, pub(super) Task);

impl Kernel for Push<'_> {
    type Output = (bool, bool);

    #[inline(always)]
    fn run<I: Isa>(self) -> (bool, bool) {
        match self.1 {
            Task::All(count) => (self.0.push_all::<I::Many>(count, MOST_WORK), false),
            Task::Highest(column) => self.0.push::<I::Many>(column, -1.0),
        }
    }
}
