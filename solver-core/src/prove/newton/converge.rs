//! Newton's method in floats. It only suggests a point, so nothing here need be rigorous.

use super::Newton;
use crate::compile::{Order, System};
use crate::number::interval::Interval;
use crate::problem::Doubt;

/// Bounds the work of one call. Convergence to a regular root takes far fewer steps.
const MOST_STEPS: usize = 30;
/// A step is measured against its variable's size plus this many of its units, so that a root at zero is reached too.
const SIZE_AT_ZERO: f64 = 1e-7;
/// Near a regular root each step squares the error, so one this small leaves only rounding.
const CONVERGED_STEP: f64 = 1e-9;
/// An ill-conditioned root never gets there. It counts as reached once a step is this small,
const STALLED_STEP: f64 = 1e-4;
/// and yet more than this share of the step before.
const STALLED_RATIO: f64 = 0.9;
/// This many steps may wander before they come near a root.
const WANDERING_STEPS: usize = 8;
/// Each later one must shrink to this share of the step before. Steps only halve at a double root,
/// which cannot be proved anyway.
const SLOWEST_RATIO: f64 = 0.4;

impl Newton {
    /// Moves `point` to a root nearby, and fails if it leaves `within`. Rows that cancel to
    /// `tolerance` count as redundant. It leaves the Jacobian of the last step factorised.
    pub(crate) fn converge(
        &mut self,
        system: &System,
        point: &mut [f64],
        within: &[Interval],
        tolerance: f64,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(), Doubt> {
        let mut last = f64::INFINITY;
        for steps in 0..MOST_STEPS {
            self.linearise_at(system, point, tolerance, interrupted)?;
            let size = self.take_step(point, within)?;
            if size < CONVERGED_STEP || (size < STALLED_STEP && size > STALLED_RATIO * last) {
                return Ok(());
            }
            if steps >= WANDERING_STEPS && size > SLOWEST_RATIO * last {
                break;
            }
            last = size;
        }
        Err(Doubt::Singular)
    }

    /// Factorises the Jacobian at `point`, and loads the residuals there.
    pub(super) fn linearise_at(
        &mut self,
        system: &System,
        point: &[f64],
        tolerance: f64,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(), Doubt> {
        self.work += system.evaluate_floats(&mut self.floats, point, Order::Derivatives);
        self.factorize(system, |newton, slot| newton.floats[slot], tolerance, interrupted)?;
        if interrupted() {
            return Err(Doubt::Singular);
        }
        self.load_float_residuals(system);
        Ok(())
    }

    /// Loads the residuals at the point that was last evaluated.
    pub(super) fn load_float_residuals(&mut self, system: &System) {
        let residual = |&atom: &u32| (self.floats[system.atoms[atom as usize].slot as usize], 0.0);
        self.operator.residuals.clear();
        self.operator.residuals.extend(self.equations.iter().map(residual));
    }

    /// Moves `point` by one step, and returns the largest relative move of a variable.
    fn take_step(&mut self, point: &mut [f64], within: &[Interval]) -> Result<f64, Doubt> {
        let mut size = 0.0_f64;
        let moves = point.iter_mut().zip(self.operator.newton_step());
        for ((value, step), (side, unit)) in moves.zip(within.iter().zip(&self.units)) {
            *value -= step;
            if !side.contains(*value) {
                return Err(Doubt::Singular);
            }
            size = size.max(step.abs() / (value.abs() + SIZE_AT_ZERO * unit));
        }
        Ok(size)
    }
}
