//! Moves a point to where the constraints nearly hold, by the method of Levenberg (1944) and
//! Marquardt (1963). The damping shrinks with the norm of the residuals, which keeps convergence
//! fast where the Jacobian is singular (Fan and Yuan, 2005).

use super::goals::Violation;
use super::{Local, moved};
use crate::compile::{Compiled, Order, System};
use crate::number::interval::Interval;
use crate::number::matrix::{Matrix, fill};

/// A search gives up after this many steps,
const MOST_STEPS: usize = 100;
/// or after more than this many slow ones, which suggest a local minimum that is not feasible.
const MOST_SLOW_STEPS: u32 = 6;
/// A step is slow if it leaves more than this share of the sum of squares.
const SLOW: f64 = 0.5;
/// A search that gives up below this sum of squares still offers its point for a proof.
const NEARLY_FEASIBLE: f64 = 1e-22;
/// Below this sum of squares a failed step is put down to rounding, and is not tried again.
const ROUNDING_LEVEL: f64 = 1e-24;

/// The damping is a factor times the norm of the residuals. The factor starts small, so that the
/// first step is nearly Gauss-Newton's, and it is at least this again after any failure.
const FIRST_DAMPING: f64 = 1e-3;
/// The factor is multiplied by this after a step that lowers the sum of squares,
const DAMPING_DECREASE: f64 = 0.2;
/// and by this after one that does not. It rises fast, as each try costs a factorisation.
const DAMPING_INCREASE: f64 = 30.0;
/// A step is tried with this many dampings, which span about six orders of magnitude.
const MOST_TRIES: usize = 5;
/// Keeps the normal equations positive definite in floats, when the Jacobian lacks full rank.
const LEAST_DAMPING: f64 = 1e-13;

/// A damping so heavy that it holds a variable still, without changing the pattern of the matrix.
const HELD: f64 = 1e20;
/// Holding variables on their bounds may drive others into theirs. A step is solved for at most
/// this often, and whatever still crosses a bound is cut short.
const MOST_SOLVES: usize = 4;

/// What is known of the sparsity pattern of the normal equations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Pattern {
    #[default]
    NotAnalyzed,
    Analyzed,
    TooLarge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Progress {
    Moved,
    Stuck,
}

/// The normal equations are not positive definite in floats, or the search was interrupted.
struct NotFactorized;

impl Local {
    /// Moves `point` within `bounds`, and returns whether the constraints nearly hold there.
    /// Whole numbers and parameters stay as they are.
    pub(crate) fn find_feasible(
        &mut self,
        compiled: &Compiled,
        bounds: &[Interval],
        point: &mut [f64],
        interrupted: &dyn Fn() -> bool,
    ) -> bool {
        let system = &compiled.system;
        self.evaluate(system, point, Order::Derivatives);
        self.choose_goals(compiled);
        self.set_scales(compiled, bounds, point);
        let (mut factor, mut slow_steps, mut last) = (FIRST_DAMPING, 0, f64::INFINITY);
        for _ in 0..MOST_STEPS {
            let Violation { squares, is_within_tolerance } = self.linearize(system, point);
            if is_within_tolerance {
                return true;
            }
            slow_steps += u32::from(squares > SLOW * last);
            last = squares;
            if slow_steps > MOST_SLOW_STEPS
                || !squares.is_finite()
                || interrupted()
                || self.analyze_pattern(system) == Pattern::TooLarge
                || self.take_step(system, bounds, point, squares, &mut factor, interrupted)
                    == Progress::Stuck
            {
                return squares < NEARLY_FEASIBLE;
            }
        }
        false
    }

    /// Only the first call does anything.
    fn analyze_pattern(&mut self, system: &System) -> Pattern {
        if self.pattern == Pattern::NotAnalyzed {
            let fits = self.normal.analyze(&zero_jacobian(system));
            self.pattern = if fits { Pattern::Analyzed } else { Pattern::TooLarge };
        }
        self.pattern
    }

    /// Raises the damping `factor` until a step brings the sum of squares below `squares`, and
    /// takes that step.
    fn take_step(
        &mut self,
        system: &System,
        bounds: &[Interval],
        point: &mut [f64],
        squares: f64,
        factor: &mut f64,
        interrupted: &dyn Fn() -> bool,
    ) -> Progress {
        for _ in 0..MOST_TRIES {
            let damping = (*factor * squares.sqrt().min(1.0)).max(LEAST_DAMPING);
            if self.solve_for_step(bounds, point, damping, interrupted).is_ok()
                && self.try_step(system, bounds, point) < squares
            {
                point.copy_from_slice(&self.trial);
                *factor *= DAMPING_DECREASE;
                return Progress::Moved;
            }
            if squares < ROUNDING_LEVEL {
                break;
            }
            *factor = (*factor * DAMPING_INCREASE).max(FIRST_DAMPING);
        }
        Progress::Stuck
    }

    /// Sets `step` to a damped Gauss-Newton step, to be subtracted. A variable that is on a bound,
    /// and that the step would take across it, is held there: an active set.
    fn solve_for_step(
        &mut self,
        bounds: &[Interval],
        point: &[f64],
        damping: f64,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(), NotFactorized> {
        fill(&mut self.diagonal, point.len(), damping);
        for _ in 0..MOST_SOLVES {
            if !self.normal.factorize(&self.jacobian, &self.diagonal, interrupted) {
                return Err(NotFactorized);
            }
            self.step.clone_from(&self.gradient);
            self.normal.solve(&mut self.step);
            let mut holds_more = false;
            for (((step, diagonal), side), &value) in
                self.step.iter_mut().zip(&mut self.diagonal).zip(bounds).zip(point)
            {
                let crosses =
                    (*step > 0.0 && value <= side.lo) || (*step < 0.0 && value >= side.hi);
                holds_more |= crosses && *diagonal < HELD;
                if crosses || *diagonal >= HELD {
                    (*step, *diagonal) = (0.0, HELD);
                }
            }
            if !holds_more {
                break;
            }
        }
        Ok(())
    }

    /// Sets `trial` to where `step` leads, evaluates it, and returns its sum of squares.
    fn try_step(&mut self, system: &System, bounds: &[Interval], point: &[f64]) -> f64 {
        let mut trial = std::mem::take(&mut self.trial);
        let moves = point.iter().zip(&self.step).zip(&self.scales).zip(bounds);
        trial.clear();
        trial
            .extend(moves.map(|(((&value, step), scale), &side)| moved(value, step * scale, side)));
        self.evaluate(system, &trial, Order::Derivatives);
        self.trial = trial;
        self.squares()
    }
}

/// A zero wherever the Jacobian of any constraint may have an entry.
fn zero_jacobian(system: &System) -> Matrix {
    let mut matrix = Matrix::default();
    matrix.clear(system.tape.inputs);
    for atom in &system.atoms {
        matrix.entries.extend(system.entries_of(atom).iter().map(|&(input, _)| (input, 0.0)));
        matrix.end_row();
    }
    matrix
}
