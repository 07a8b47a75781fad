//! Improves the objective from a feasible point, by steepest descent. After each step feasibility
//! is restored, and the step is kept if the objective is then lower.

use super::{Local, moved};
use crate::compile::{Atom, Compiled, Order};
use crate::number::interval::Interval;

/// Each step costs a search for feasibility, so a descent tries no more than this many,
const MOST_STEPS: usize = 60;
/// and it ends once more than this many fail in a row,
const MOST_FAILURES: u32 = 5;
/// or one gains less than this share of the objective.
const LEAST_GAIN: f64 = 1e-10;
/// The first step moves no variable by more than this share of its scale. A longer one may gain
/// more, but is harder to bring back to feasibility.
const FIRST_LENGTH: f64 = 0.1;
/// The length is multiplied by this after a step that is kept,
const LENGTHEN: f64 = 2.5;
/// and by this after one that is not. Together they halve it, so it settles near an optimum.
const SHORTEN: f64 = 0.2;

impl Local {
    /// Moves `point`, which should be feasible, to a better one within `bounds`, if it finds any.
    pub(crate) fn descend(
        &mut self,
        compiled: &Compiled,
        bounds: &[Interval],
        point: &mut [f64],
        interrupted: &dyn Fn() -> bool,
    ) {
        let system = &compiled.system;
        let Some(objective) = system.objective else {
            return;
        };
        let (mut value, mut length, mut failures) =
            (self.objective(system, point), FIRST_LENGTH, 0);
        let (mut uphill, mut trial) = (vec![0.0; point.len()], point.to_vec());
        for _ in 0..MOST_STEPS {
            if failures == 0 {
                self.find_uphill(compiled, &objective, bounds, point, &mut uphill);
            }
            let has_direction = uphill.iter().all(|entry| entry.is_finite());
            if failures > MOST_FAILURES || !has_direction || interrupted() {
                return;
            }
            for (((trial, value), entry), side) in
                trial.iter_mut().zip(&*point).zip(&uphill).zip(bounds)
            {
                *trial = moved(*value, length * entry, *side);
            }
            let reached = if self.find_feasible(compiled, bounds, &mut trial, interrupted) {
                self.objective(system, &trial)
            } else {
                f64::INFINITY
            };
            if reached < value {
                point.copy_from_slice(&trial);
                if value - reached < LEAST_GAIN * value.abs() {
                    return;
                }
                (value, length, failures) = (reached, LENGTHEN * length, 0);
            } else {
                (length, failures) = (SHORTEN * length, failures + 1);
            }
        }
    }

    /// Sets `uphill` to the scaled gradient of the objective, without the variables that a bound
    /// keeps from going down it. No entry exceeds its variable's scale. If none is left, all are NaN.
    fn find_uphill(
        &mut self,
        compiled: &Compiled,
        objective: &Atom,
        bounds: &[Interval],
        point: &[f64],
        uphill: &mut [f64],
    ) {
        self.evaluate(&compiled.system, point, Order::Derivatives);
        self.set_scales(compiled, bounds, point);
        for &(input, slot) in compiled.system.entries_of(objective) {
            let (input, slope) = (input as usize, self.floats[slot as usize]);
            let downhill_bound = if slope > 0.0 { bounds[input].lo } else { bounds[input].hi };
            let can_move = point[input] != downhill_bound && slope.is_finite();
            uphill[input] = if can_move { slope * self.scales[input] } else { 0.0 };
        }
        let norm = uphill.iter().fold(0.0, |norm: f64, entry| norm.max(entry.abs()));
        for (entry, scale) in uphill.iter_mut().zip(&self.scales) {
            *entry = *entry / norm * scale;
        }
    }
}
