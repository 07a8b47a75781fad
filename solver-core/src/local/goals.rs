//! States the constraints as weighted residuals, whose sum of squares is zero at a feasible point.

use super::Local;
use crate::compile::{Atom, Compiled, System};
use crate::number::matrix::fill;

/// An inequality is aimed this far inside its bound, relative to its terms, so that it can be proved.
const MARGIN: f64 = 2e-13;
/// The margin is at most this share of the target's width, so that the aim is never empty.
const LARGEST_MARGIN: f64 = 0.25;
/// An inequality is met once it misses its aim by no more than this share of the margin, which
/// leaves the rest for the proof.
const INEQUALITY_TOLERANCE: f64 = 0.7;
/// An equation is met to within this, relative to its terms. It is a few dozen roundings.
const EQUATION_TOLERANCE: f64 = 4e-15;
/// Added to the size of the terms, so that margins and tolerances do not vanish at the origin.
/// A constraint in small units gets less: at most what a step of one unit changes it by.
const TERMS_FLOOR: f64 = 1e-3;
/// A target no wider than this is kept in the system like an equation, since a step that ignored
/// it would be likely to leave it.
pub(super) const NARROW_TARGET: f64 = 1e-5;
/// A goal that was violated and now holds keeps this share of its weight. That discourages the next
/// step from undoing it, without pinning the point to its boundary.
const INACTIVE_WEIGHT: f64 = 0.03;
/// A gradient counts as at least this share of the residual, so that a goal that is flat here does
/// not swamp the others,
const FLATTEST: f64 = 1e-3;
/// and as at least this long, so that the square of its weight is finite.
const SHORTEST_GRADIENT: f64 = 1e-150;
/// The work of linearising, for each goal and for each entry of the Jacobian.
const GOAL_WORK: u64 = 30;
const ENTRY_WORK: u64 = 6;

/// A comparison that the point should satisfy.
#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    atom: Atom,
    /// What is aimed at, a little inside the atom's target.
    aim: [f64; 2],
    /// Makes its gradient about 1 long. It is zero until the goal first enters the Jacobian.
    weight: f64,
}

impl Goal {
    fn new(atom: &Atom) -> Self {
        Self { atom: *atom, aim: [atom.target.lo, atom.target.hi], weight: 0.0 }
    }

    /// How far the value is above the aim, or below it if negative.
    fn residual(&self, floats: &[f64]) -> f64 {
        let value = floats[self.atom.slot as usize];
        value - value.max(self.aim[0]).min(self.aim[1])
    }

    /// Aims inside the target by more than the rounding of terms of this total size. Returns the
    /// residual that is small enough.
    fn set_aim(&mut self, size: f64) -> f64 {
        let target = self.atom.target;
        let margin = (MARGIN * size).min(LARGEST_MARGIN * (target.hi - target.lo));
        self.aim = [target.lo + margin, target.hi - margin];
        if self.atom.equation { EQUATION_TOLERANCE * size } else { INEQUALITY_TOLERANCE * margin }
    }
}

/// How far a point is from feasible.
#[derive(Clone, Copy, Debug)]
pub(super) struct Violation {
    /// The sum of the squares of the weighted residuals.
    pub(super) squares: f64,
    pub(super) is_within_tolerance: bool,
}

impl Local {
    /// Makes a goal of each comparison. Of each `or`, it takes the side that is nearest to holding.
    pub(super) fn choose_goals(&mut self, compiled: &Compiled) {
        let system = &compiled.system;
        self.goals.clear();
        if compiled.has_logic {
            let chosen = system.chosen_atoms(&self.floats);
            self.goals.extend(chosen.iter().map(|&atom| Goal::new(&system.atoms[atom as usize])));
        } else {
            self.goals.extend(system.atoms.iter().map(Goal::new));
        }
    }

    /// Sets each goal's aim and weight at `point`, which was last evaluated, and fills the Jacobian
    /// of the weighted residuals and the gradient of half their sum of squares.
    pub(super) fn linearize(&mut self, system: &System, point: &[f64]) -> Violation {
        let Self { floats, goals, jacobian, scales, gradient, units, .. } = self;
        let mut violation = Violation { squares: 0.0, is_within_tolerance: true };
        jacobian.clear(point.len());
        fill(gradient, point.len(), 0.0);
        for goal in goals.iter_mut() {
            let slopes = system.entries_of(&goal.atom).iter().map(|&(input, slot)| {
                let slope = floats[slot as usize];
                (input as usize, if slope.is_finite() { slope } else { 0.0 })
            });
            // What no step can change is left to the proof, which may find it exactly on its bound.
            let is_fixed = slopes.clone().all(|(input, _)| scales[input] == 0.0);
            if is_fixed && goal.atom.violation(floats[goal.atom.slot as usize]) == 0.0 {
                goal.weight = 0.0;
                continue;
            }
            let terms =
                slopes.clone().map(|(input, slope)| (slope * point[input]).abs()).sum::<f64>();
            let reach = slopes
                .clone()
                .map(|(input, slope)| (slope * (units[input] + point[input].abs())).abs());
            let tolerance = goal.set_aim(terms + TERMS_FLOOR.min(reach.sum()));
            let residual = goal.residual(floats);
            // An undefined value has a residual of NaN, which is within no tolerance.
            violation.is_within_tolerance &= residual.abs() <= tolerance;
            let target = goal.atom.target;
            let is_active = residual != 0.0 || target.hi - target.lo <= NARROW_TARGET;
            if is_active || goal.weight > 0.0 {
                let squares = slopes.clone().map(|(input, slope)| (slope * scales[input]).powi(2));
                let length = squares.sum::<f64>().sqrt();
                goal.weight = 1.0 / length.max(FLATTEST * residual.abs()).max(SHORTEST_GRADIENT);
                let weight = goal.weight * if is_active { 1.0 } else { INACTIVE_WEIGHT };
                for (input, slope) in slopes {
                    let entry = weight * slope * scales[input];
                    jacobian.entries.push((input as u32, entry));
                    gradient[input] += entry * weight * residual;
                }
                jacobian.end_row();
                violation.squares += (weight * residual).powi(2);
            }
        }
        self.work += GOAL_WORK * goals.len() as u64 + ENTRY_WORK * jacobian.entries.len() as u64;
        violation
    }

    /// The sum of squares at the point that was last evaluated, with the aims and weights unchanged.
    pub(super) fn squares(&self) -> f64 {
        self.goals.iter().map(|goal| (goal.weight * goal.residual(&self.floats)).powi(2)).sum()
    }
}
