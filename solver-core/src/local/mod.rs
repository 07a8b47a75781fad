//! A local solver in plain floats. It only suggests points; proofs decide what they are worth.

use crate::compile::{Atom, Compiled, Order, System};
use crate::number::cut::cut_point;
use crate::number::interval::Interval;
use crate::number::matrix::{Matrix, NormalEquations, fill};
use crate::tape::Slot;

/// An inequality is aimed this far inside its bound, relative to its terms, so that it can be proved.
const MARGIN: f64 = 2e-13;

/// A value of moderate size in `side`.
pub(crate) fn starting_value(side: Interval) -> f64 {
    if side.hi - side.lo < 1e4 {
        side.midpoint()
    } else {
        cut_point(side.intersect(Interval::new(-1.0, 1.3) + side.lo.max(0.0).min(side.hi)))
    }
}

/// `value - step`, kept finite and within `side`. A held variable has a step of zero, or of NaN if
/// the others' overflowed, and stays where it is: `side` may end at a value that it cannot take.
fn moved(value: f64, step: f64, side: Interval) -> f64 {
    if step == 0.0 || step.is_nan() {
        return value;
    }
    (value - step).max(side.lo.max(f64::MIN)).min(side.hi.min(f64::MAX))
}

/// A comparison that the point should satisfy.
#[derive(Clone, Copy, Debug)]
struct Goal {
    atom: Atom,
    /// What is aimed at, a little inside the atom's target.
    aim: [f64; 2],
    /// Makes its gradient about 1 long; zero until it has been broken.
    weight: f64,
}

impl Goal {
    fn residual(&self, floats: &[f64]) -> f64 {
        let value = floats[self.atom.slot as usize];
        value - value.max(self.aim[0]).min(self.aim[1])
    }
}

/// A worker's scratch space for the local solver.
#[derive(Clone, Debug, Default)]
pub(crate) struct Local {
    floats: Vec<f64>,
    goals: Vec<Goal>,
    jacobian: Matrix,
    normal: NormalEquations,
    /// `None` until the pattern has been analysed, and then whether it is small enough.
    usable: Option<bool>,
    /// By input: the size of a typical step, or zero for one that is held.
    scales: Vec<f64>,
    gradient: Vec<f64>,
    diagonal: Vec<f64>,
    step: Vec<f64>,
    trial: Vec<f64>,
    work: u64,
}

impl Local {
    pub(crate) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) + std::mem::take(&mut self.normal.work)
    }

    fn evaluate(&mut self, system: &System, point: &[f64], order: Order) {
        self.floats.resize(system.tape.steps.len(), 0.0);
        self.floats[..point.len()].copy_from_slice(point);
        system.tape.evaluate_floats(&mut self.floats, system.steps(order));
        self.work += system.float_work(order);
    }

    /// What is minimised, at `point`; infinite where it is undefined.
    pub(crate) fn objective(&mut self, system: &System, point: &[f64]) -> f64 {
        self.evaluate(system, point, Order::Values);
        system.objective.map_or(0.0, |atom| self.floats[atom.slot as usize]).min(f64::INFINITY)
    }

    /// Of each `or`, takes the side that is nearest to holding.
    fn choose_goals(&mut self, compiled: &Compiled) {
        let system = &compiled.system;
        let goal =
            |atom: &Atom| Goal { atom: *atom, aim: [atom.target.lo, atom.target.hi], weight: 0.0 };
        self.goals.clear();
        if compiled.has_logic {
            let violations = system.violations(&self.floats);
            let choose = |a: Slot, b: Slot| {
                if violations[b as usize] < violations[a as usize] { b } else { a }
            };
            self.goals.extend(
                system
                    .chosen_atoms(&self.floats, &choose)
                    .iter()
                    .map(|&atom| goal(&system.atoms[atom as usize])),
            );
        } else {
            self.goals.extend(system.atoms.iter().map(goal));
        }
    }

    fn prepare(&mut self, system: &System) -> bool {
        if self.usable.is_none() {
            self.jacobian.clear(system.tape.inputs);
            for atom in &system.atoms {
                self.jacobian
                    .entries
                    .extend(system.entries_of(atom).iter().map(|entry| (entry.0, 0.0)));
                self.jacobian.end_row();
            }
            self.usable = Some(self.normal.analyze(&self.jacobian));
        }
        self.usable == Some(true)
    }

    fn set_scales(&mut self, compiled: &Compiled, bounds: &[Interval], point: &[f64]) {
        let sides = bounds.iter().zip(point).zip(&compiled.real);
        self.scales.clear();
        self.scales.extend(sides.map(|((side, value), &real)| {
            if real { (side.hi - side.lo).min(1.0 + value.abs()) } else { 0.0 }
        }));
    }

    /// Fills the Jacobian and the gradient of the weighted squares from evaluated floats. Returns
    /// their sum, and whether every goal is met.
    fn linearize(&mut self, system: &System, point: &[f64]) -> (f64, bool) {
        let (mut squares, mut met) = (0.0, true);
        self.jacobian.clear(point.len());
        fill(&mut self.gradient, point.len(), 0.0);
        for goal in &mut self.goals {
            let slope = |slot: Slot| {
                Some(self.floats[slot as usize]).filter(|slope| slope.is_finite()).unwrap_or(0.0)
            };
            let entries = system
                .entries_of(&goal.atom)
                .iter()
                .map(|&(input, slot)| (input as usize, slope(slot)));
            let terms: f64 =
                entries.clone().map(|(input, slope)| (slope * point[input]).abs()).sum();
            let (target, value) = (goal.atom.target, self.floats[goal.atom.slot as usize]);
            let margin = (MARGIN * (terms + 1e-3)).min(0.25 * (target.hi - target.lo));
            goal.aim = [target.lo + margin, target.hi - margin];
            let residual = goal.residual(&self.floats);
            met &= residual.abs()
                <= if goal.atom.equation { 4e-15 * (terms + 1e-3) } else { 0.7 * margin }
                && !value.is_nan();
            // A goal that has been broken stays in, lightly, so that the next step does not undo it.
            let narrow = target.hi - target.lo <= 1e-5;
            if residual != 0.0 || narrow || goal.weight > 0.0 {
                let length = entries
                    .clone()
                    .map(|(input, slope)| (slope * self.scales[input]).powi(2))
                    .sum::<f64>()
                    .sqrt();
                goal.weight = 1.0 / length.max(1e-3 * residual.abs()).max(1e-150);
                let weight = goal.weight * if residual != 0.0 || narrow { 1.0 } else { 0.03 };
                for (input, slope) in entries {
                    let entry = weight * slope * self.scales[input];
                    self.jacobian.entries.push((input as u32, entry));
                    self.gradient[input] += entry * weight * residual;
                }
                self.jacobian.end_row();
                squares += (weight * residual).powi(2);
            }
        }
        self.work += 30 * self.goals.len() as u64 + 6 * self.jacobian.entries.len() as u64;
        (squares, met)
    }

    /// A damped Gauss-Newton step into `trial`. A variable on a bound that the step would cross is held.
    fn try_step(
        &mut self,
        bounds: &[Interval],
        point: &[f64],
        damping: f64,
        interrupted: &dyn Fn() -> bool,
    ) -> bool {
        fill(&mut self.diagonal, point.len(), damping);
        for _ in 0..4 {
            if !self.normal.factorize(&self.jacobian, &self.diagonal, interrupted) {
                return false;
            }
            self.step.clone_from(&self.gradient);
            self.normal.solve(&mut self.step);
            let mut blocked = false;
            for (((step, diagonal), side), &value) in
                self.step.iter_mut().zip(&mut self.diagonal).zip(bounds).zip(point)
            {
                let crosses =
                    (*step > 0.0 && value <= side.lo) || (*step < 0.0 && value >= side.hi);
                blocked |= crosses && *diagonal < 1e20;
                if crosses || *diagonal >= 1e20 {
                    (*step, *diagonal) = (0.0, 1e20);
                }
            }
            if !blocked {
                break;
            }
        }
        let moves = point.iter().zip(&self.step).zip(&self.scales).zip(bounds);
        self.trial.clear();
        self.trial
            .extend(moves.map(|(((&value, step), scale), &side)| moved(value, step * scale, side)));
        true
    }

    /// Moves `point`, within `bounds`, to where the constraints nearly hold (Levenberg-Marquardt).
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
        let (mut caution, mut slow, mut last) = (1e-3, 0, f64::INFINITY);
        for _ in 0..100 {
            let (squares, met) = self.linearize(system, point);
            slow += i32::from(squares > 0.5 * last);
            if met || slow > 6 || !squares.is_finite() || interrupted() || !self.prepare(system) {
                return met || squares < 1e-22;
            }
            last = squares;
            for retries_left in (0..5).rev() {
                if self.try_step(
                    bounds,
                    point,
                    (caution * squares.sqrt().min(1.0)).max(1e-13),
                    interrupted,
                ) {
                    let trial = std::mem::take(&mut self.trial);
                    self.evaluate(system, &trial, Order::Derivatives);
                    self.trial = trial;
                    let after: f64 = self
                        .goals
                        .iter()
                        .map(|goal| (goal.weight * goal.residual(&self.floats)).powi(2))
                        .sum();
                    if after < squares {
                        point.copy_from_slice(&self.trial);
                        caution *= 0.2;
                        break;
                    }
                }
                caution = (caution * 30.0).max(1e-3);
                if retries_left == 0 || squares < 1e-24 {
                    return squares < 1e-22;
                }
            }
        }
        false
    }

    /// Improves the objective from a feasible point: steps down the gradient, and back to feasibility.
    pub(crate) fn descend(
        &mut self,
        compiled: &Compiled,
        bounds: &[Interval],
        point: &mut [f64],
        interrupted: &dyn Fn() -> bool,
    ) {
        let system = &compiled.system;
        let Some(atom) = system.objective else {
            return;
        };
        let (mut value, mut length, mut failures) = (self.objective(system, point), 0.1, 0);
        let (mut direction, mut trial) = (vec![0.0; point.len()], point.to_vec());
        for _ in 0..60 {
            if failures == 0 {
                self.evaluate(system, point, Order::Derivatives);
                self.set_scales(compiled, bounds, point);
                for &(input, slot) in system.entries_of(&atom) {
                    let (input, slope) = (input as usize, self.floats[slot as usize]);
                    let blocked = point[input]
                        == if slope > 0.0 { bounds[input].lo } else { bounds[input].hi };
                    direction[input] = if blocked || !slope.is_finite() {
                        0.0
                    } else {
                        slope * self.scales[input]
                    };
                }
                let norm = direction.iter().fold(0.0, |norm: f64, entry| norm.max(entry.abs()));
                direction
                    .iter_mut()
                    .zip(&self.scales)
                    .for_each(|(entry, scale)| *entry = *entry / norm * scale);
            }
            if failures > 5 || direction.iter().any(|entry| !entry.is_finite()) || interrupted() {
                return;
            }
            for (((trial, value), entry), side) in
                trial.iter_mut().zip(&*point).zip(&direction).zip(bounds)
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
                if value - reached < 1e-10 * value.abs() {
                    return;
                }
                (value, length, failures) = (reached, 2.5 * length, 0);
            } else {
                (length, failures) = (0.2 * length, failures + 1);
            }
        }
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
