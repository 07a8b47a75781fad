//! Solves Newton's equations for the barrier problem.

use super::Interior;
use crate::compile::{Compiled, Order};
use crate::local::feasibility::Pattern;
use crate::number::matrix::{Unformed, fill};

/// The diagonal always gets this much, which keeps a variable that nothing depends on in place.
const LEAST_SHIFT: f64 = 1e-14;
/// If the matrix is not positive definite, the shift starts here or at a share of the last one,
const FIRST_SHIFT: f64 = 1e-7;
const SHIFT_KEPT: f64 = 0.25;
/// and is multiplied by this, up to a limit.
const SHIFT_RISE: f64 = 10.0;
const LARGEST_SHIFT: f64 = 1e20;
/// A difference of gradients is taken over this share of a variable's scale, which balances the
/// errors of rounding and of the third derivatives.
const DIFFERENCE: f64 = 1e-7;
/// In the factor, this stands in for the curvature that only differences give. The scaled objective
/// has a slope of about 1.
const GUESSED_CURVATURE: f64 = 1e-3;

impl Interior {
    /// Shifts the diagonal until the matrix is positive definite, so that the step goes downhill.
    pub(super) fn find_step(
        &mut self,
        compiled: &Compiled,
        point: &[f64],
        interrupted: &dyn Fn() -> bool,
    ) -> Option<()> {
        let kept = SHIFT_KEPT * self.shift;
        self.shift = if kept < FIRST_SHIFT { LEAST_SHIFT } else { kept };
        let guess = if compiled.hessians().is_some() { 0.0 } else { GUESSED_CURVATURE };
        while self.shift <= LARGEST_SHIFT && !interrupted() {
            fill(&mut self.diagonal, self.downhill.len(), self.shift + guess);
            let (jacobian, hessian, mut step) =
                (&self.jacobian, &self.hessian, self.downhill.clone());
            let is_solved = (self.pattern == Pattern::TooLarge
                || self.normal.factorize_with(jacobian, hessian, &self.diagonal, interrupted))
                && match compiled.hessians() {
                    Some(_) => self.solve(&mut step),
                    None => self.solve_by_differences(compiled, point, &mut step, interrupted),
                };
            if is_solved {
                self.step = step;
                return Some(());
            }
            self.shift = (SHIFT_RISE * self.shift).max(FIRST_SHIFT);
        }
        None
    }

    /// Replaces a right side by its solution, unless the matrix turns out not to be positive definite.
    pub(super) fn solve(&mut self, right: &mut [f64]) -> bool {
        if self.pattern == Pattern::TooLarge {
            let matrix =
                Unformed { matrix: &self.jacobian, symmetric: &self.hessian, shift: self.shift };
            return matrix.solve(right, |_, _| {}, None, &mut self.work);
        }
        self.normal.solve(right);
        true
    }

    /// As [`solve`](Self::solve), for a model too large to have second derivatives. Their product with
    /// a direction is the change of the Lagrangian's gradient along it.
    fn solve_by_differences(
        &mut self,
        compiled: &Compiled,
        point: &[f64],
        right: &mut [f64],
        interrupted: &dyn Fn() -> bool,
    ) -> bool {
        let Self { floats, rows, scales, objective_weight, .. } = self;
        let (system, mut moved, mut work) = (&compiled.system, floats.clone(), 0);
        let add_product = |direction: &[f64], product: &mut [f64]| {
            if interrupted() {
                return product.fill(f64::NAN);
            }
            let length = DIFFERENCE / direction.iter().fold(0.0, |most, own| own.abs().max(most));
            let beside: Vec<f64> = (0..point.len())
                .map(|at| point[at] + length * direction[at] * scales[at])
                .collect();
            work += system.evaluate_floats(&mut moved, &beside, Order::Derivatives);
            let objective = system.objective.iter().map(|atom| (atom, *objective_weight));
            let constraints = rows.iter().map(|row| (&row.atom, row.multiplier * row.weight));
            for (atom, weight) in objective.chain(constraints) {
                for &(input, slot) in system.entries_of(atom) {
                    let change = (moved[slot as usize] - floats[slot as usize]) / length;
                    if change.is_finite() {
                        product[input as usize] += weight * change * scales[input as usize];
                    }
                }
            }
        };
        let matrix =
            Unformed { matrix: &self.jacobian, symmetric: &self.hessian, shift: self.shift };
        let factor = (self.pattern == Pattern::Analyzed).then_some(&mut self.normal);
        let is_solved = matrix.solve(right, add_product, factor, &mut self.work);
        self.work += work;
        is_solved
    }
}
