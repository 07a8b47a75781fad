//! Finds the steps whose linearisation error most weakened the relaxation, so that the search can
//! split where that helps. A step's smear is its error times its weight in the rows that the bounds
//! came from. Nothing here decides whether a box holds a solution.

use super::affine::{Forms, Slopes};
use super::layout::Layout;
use super::relaxation::Relaxation;
use crate::tape::Tape;

/// Every row gets this share of the mean dual weight on top of its own, since a row that no bound
/// came from may be idle just because its error is large.
const IDLE_ROW_SHARE: f64 = 0.3;
/// A step that the optimum gets right keeps this share of its error, since the optimum will move.
const KEPT_ERROR_SHARE: f64 = 0.1;
/// Keeps a weight and a divisor above zero.
const FLOOR: f64 = 1e-9;

impl Forms {
    /// Lowers each step's `curvature` to about how wrong the last vertex is at that step, which is
    /// the part of the error that holds the objective's bound down.
    pub(super) fn weigh_errors_by_vertex(&mut self, tape: &Tape, layout: &Layout) {
        for slot in layout.cuttable.iter().map(|&(slot, _)| slot as usize) {
            let relaxed = self.vertex[slot];
            tape.evaluate_floats(&mut self.vertex, slot..slot + 1);
            let actual = std::mem::replace(&mut self.vertex[slot], relaxed);
            let (wrong, form) = ((actual - relaxed).abs(), &mut self.forms[slot]);
            form.curvature = wrong.min(form.curvature) + KEPT_ERROR_SHARE * form.curvature;
        }
    }
}

impl Relaxation {
    /// Adds `total` to `shares`, divided among the steps in proportion to their smear.
    pub(super) fn add_smear(
        &mut self,
        tape: &Tape,
        layout: &Layout,
        total: f64,
        shares: &mut [f64],
    ) {
        let Self { forms, program, smears, taylor, .. } = self;
        let mean = program.dual_weights.iter().sum::<f64>() / program.row_count() as f64;
        let mut weights =
            program.dual_weights.iter().map(|own| own + IDLE_ROW_SHARE * mean + FLOOR);
        for ((row, placed), weight) in forms.placed.iter().zip(&mut weights) {
            forms.weights[layout.rows[*row].requirement.slot as usize] +=
                weight * placed.slack.scale;
        }
        smears.clear();
        if let Some(taylor) = taylor {
            taylor.add_smear(weights, forms, smears);
        }
        forms.sweep_backward(tape, layout.every_slot(), Slopes::Absolute, |slot, weight, form| {
            if slot >= tape.inputs && (weight * form.curvature).is_finite() {
                smears.push((slot, weight * form.curvature));
            }
        });
        let sum = smears.iter().map(|&(_, smear)| smear).sum::<f64>() + FLOOR;
        smears.iter().for_each(|&(slot, smear)| shares[slot] += total * (smear / sum));
    }
}
