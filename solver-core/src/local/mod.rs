//! A local solver in plain floats. It only suggests points; proofs decide what they are worth.
//!
//! [`goals`] states the constraints as a least-squares problem, and [`feasibility`] solves that to
//! the last digits, as a proof needs. [`interior`] finds a local minimum of the objective.

mod feasibility;
mod goals;
mod interior;

use feasibility::Pattern;
use goals::Goal;
pub(crate) use interior::{Interior, Start};

use crate::compile::{Compiled, Order, System};
use crate::number::cut::{cut_point, nearest_to_zero, scale_of};
use crate::number::interval::Interval;
use crate::number::matrix::{Matrix, NormalEquations};

/// The midpoint of a side as wide as this says little about where solutions are.
const WIDE: f64 = 1e4;
/// Such a side starts within this of its value nearest to zero. The range is lopsided, which keeps
/// the start away from zero itself, where many gradients vanish.
const START_RANGE: Interval = Interval::new(-1.0, 1.3);

/// A value of moderate size in `side`.
pub(crate) fn starting_value(side: Interval) -> f64 {
    if side.hi - side.lo < WIDE {
        side.midpoint()
    } else {
        cut_point(side.intersect(START_RANGE + nearest_to_zero(side)))
    }
}

/// The user's starting value for an input, which may lie outside `side`, or else a moderate one.
pub(crate) fn given_or_starting_value(compiled: &Compiled, input: usize, side: Interval) -> f64 {
    let given = compiled.problem.variables.get(input).and_then(|variable| variable.start);
    given.unwrap_or_else(|| starting_value(side))
}

/// `value - step`, kept finite and within `side`. A fixed variable has a step of zero, or of NaN if
/// the others' overflowed, and stays where it is: `side` may end at a value that it cannot take.
fn moved(value: f64, step: f64, side: Interval) -> f64 {
    if step == 0.0 || step.is_nan() {
        return value;
    }
    (value - step).max(side.lo.max(f64::MIN)).min(side.hi.min(f64::MAX))
}

/// A worker's scratch space for the local solver.
#[derive(Clone, Debug, Default)]
pub(crate) struct Local {
    /// By slot, the values at the point that was last evaluated.
    floats: Vec<f64>,
    goals: Vec<Goal>,
    jacobian: Matrix,
    normal: NormalEquations,
    pattern: Pattern,
    /// By input: the size of a typical step, or zero for one that is fixed. The Jacobian, the
    /// gradient and the step are in these units.
    scales: Vec<f64>,
    /// By input: the size below which it counts as near zero.
    units: Vec<f64>,
    gradient: Vec<f64>,
    /// By input: the damping that is added to the normal equations.
    diagonal: Vec<f64>,
    step: Vec<f64>,
    trial: Vec<f64>,
    work: u64,
}

impl Local {
    pub(crate) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) + std::mem::take(&mut self.normal.work)
    }

    /// What is minimised, at `point`; infinite where it is undefined.
    pub(crate) fn objective(&mut self, system: &System, point: &[f64]) -> f64 {
        self.evaluate(system, point, Order::Values);
        // `min` turns NaN into infinity.
        system.objective.map_or(0.0, |atom| self.floats[atom.slot as usize]).min(f64::INFINITY)
    }

    fn evaluate(&mut self, system: &System, point: &[f64], order: Order) {
        self.floats.resize(system.tape.steps.len(), 0.0);
        self.work += system.evaluate_floats(&mut self.floats, point, order);
    }

    /// A real variable moves by about its own size, or its side's width if that is less.
    fn set_scales(&mut self, compiled: &Compiled, bounds: &[Interval], point: &[f64]) {
        self.units.clone_from(&compiled.units);
        self.units.resize(point.len(), 0.0);
        let sides = bounds.iter().zip(point).zip(&compiled.real);
        self.scales.clear();
        self.scales.extend(sides.map(
            |((&side, &value), &real)| {
                if real { scale_of(side, value) } else { 0.0 }
            },
        ));
    }
}

#[cfg(test)]
mod tests {
    use super::{Interval, moved};

    #[test]
    fn a_step_that_is_no_number_moves_nothing_and_none_reaches_infinity() {
        assert_eq!(moved(2.0, f64::NAN, Interval::new(-2.5, 2.5)), 2.0);
        assert_eq!(moved(2.0, f64::INFINITY, Interval::ENTIRE), f64::MIN);
        assert_eq!(moved(2.0, -1.0, Interval::new(-2.5, 2.5)), 2.5);
    }
}
