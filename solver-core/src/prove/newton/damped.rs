//! Newton's method in floats from far away. It only suggests a point, so nothing here need be rigorous.
//!
//! A step is shortened until the next one, with the same factors, would be shorter still. That is
//! Deuflhard's natural monotonicity test (2004), which does not mind how the equations are scaled.

use super::{EXACT_RANK, Newton};
use crate::compile::{Order, System};
use crate::number::interval::Interval;
use crate::problem::Doubt;

/// An exponential that starts far too high comes down by one unit of its argument in each step.
const MOST_STEPS: usize = 200;
/// A step is given up once it is cut to this share.
const LEAST_SHARE: f64 = 1e-9;
/// The share of a step is at first this many times that of the step before.
const RECOVERY: f64 = 4.0;
/// The factors are kept while each step is at most this share of the one before.
const QUICK_RATIO: f64 = 0.3;
/// A step of this size beside the point is near enough to a root for the undamped method.
const NEAR: f64 = 1e-7;

fn length(vector: &[f64]) -> f64 {
    vector.iter().map(|entry| entry * entry).sum::<f64>().sqrt()
}

impl Newton {
    /// Moves `point` near to a root, and keeps it `within` a box.
    pub(crate) fn approach(
        &mut self,
        system: &System,
        point: &mut [f64],
        within: &[Interval],
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(), Doubt> {
        let (mut step, mut trial, mut share) = (Vec::new(), point.to_vec(), 1.0_f64);
        for _ in 0..MOST_STEPS {
            let is_fresh = step.is_empty();
            if is_fresh {
                self.linearise_at(system, point, EXACT_RANK, interrupted)?;
                step.extend_from_slice(self.operator.newton_step());
            }
            let size = length(&step);
            if size <= NEAR * length(point) {
                return Ok(());
            }
            share = (RECOVERY * share).min(1.0);
            let ratio = loop {
                for (((trial, value), step), side) in
                    trial.iter_mut().zip(&*point).zip(&step).zip(within)
                {
                    *trial = (value - share * step).clamp(side.lo, side.hi);
                }
                self.work += system.evaluate_floats(&mut self.floats, &trial, Order::Values);
                self.load_float_residuals(system);
                self.work += self.operator.lu.size();
                let ratio = length(self.operator.newton_step()) / size;
                if ratio <= 1.0 - share / 4.0 {
                    point.copy_from_slice(&trial);
                    break ratio;
                } else if !is_fresh {
                    break 1.0;
                } else if share < LEAST_SHARE || interrupted() {
                    return Err(Doubt::Singular);
                }
                share /= 2.0;
            };
            step.clear();
            if ratio <= QUICK_RATIO {
                step.extend_from_slice(self.operator.last_step());
            }
        }
        Err(Doubt::Singular)
    }
}
