//! One Newton step on the barrier problem, and the search along it.

use super::{Interior, TO_BOUNDARY, ln};
use crate::compile::{Atom, Compiled, Order};
use crate::number::matrix::fill;

/// No variable moves by more than this many times its scale in one step.
const LONGEST_STEP: f64 = 50.0;
/// A step must gain this share of what it promises (Armijo's rule).
const SUFFICIENT_GAIN: f64 = 1e-6;
/// The merit is known only to this share of its size.
const MERIT_NOISE: f64 = 1e-14;
/// A step is halved at most this often.
const MOST_HALVINGS: usize = 25;
/// A step that the constraints' curvature spoils is corrected at most this often,
const MOST_CORRECTIONS: usize = 2;
/// and only before this many halvings.
const CORRECTED_HALVINGS: usize = 4;
/// A bound's multiplier stays within this factor of the barrier's own slope.
const MULTIPLIER_SPREAD: f64 = 1e8;
/// The work for each row and each variable, in a step and in a value of the merit function.
const STEP_WORK: usize = 60;
const MERIT_WORK: usize = 20;

impl Interior {
    /// Returns what the step promised to gain, or `None` if the run cannot go on.
    pub(super) fn take_step(
        &mut self,
        compiled: &Compiled,
        point: &mut [f64],
        interrupted: &dyn Fn() -> bool,
    ) -> Option<f64> {
        self.differentiate(compiled, point);
        self.work += (STEP_WORK * (self.rows.len() + self.free.len())) as u64;
        let is_in_reach = self.rows.iter_mut().all(|row| row.linearize(&self.floats, self.barrier));
        let merit = self.merit(compiled, point);
        if !is_in_reach || !merit.is_finite() || interrupted() {
            return None;
        }
        self.assemble(compiled, point);
        self.find_step(compiled, point, interrupted)?;
        let promise: f64 = self.step.iter().zip(&self.downhill).map(|(a, b)| a * b).sum();
        if !promise.is_finite() {
            return None;
        }
        let has_gained = self.search_line(compiled, point, merit, promise);
        self.move_multipliers(point);
        if !has_gained {
            // Rounding hides any gain, so this barrier's problem is as solved as it can be.
            self.evaluate(compiled, point, Order::Derivatives);
            return Some(0.0);
        }
        point.copy_from_slice(&self.trial);
        Some(promise)
    }

    /// The objective, the prices of the broken constraints and the barrier, at the point that was
    /// last evaluated.
    fn merit(&mut self, compiled: &Compiled, point: &[f64]) -> f64 {
        self.work += (MERIT_WORK * (self.rows.len() + self.free.len())) as u64;
        let value = compiled.system.objective.map_or(0.0, |atom| self.floats[atom.slot as usize]);
        let rows =
            self.rows.iter().map(|row| row.cost(row.residual_at(&self.floats), self.barrier));
        let bounds = self.free.iter().map(|free| {
            let finite = free.distances(point[free.input]).into_iter().filter(|d| d.is_finite());
            free.pull * point[free.input] - ln(finite.product())
        });
        self.objective_weight * value + rows.sum::<f64>() + self.barrier * bounds.sum::<f64>()
    }

    /// Sets the parts of Newton's equations, from which the multipliers have been eliminated.
    fn assemble(&mut self, compiled: &Compiled, point: &[f64]) {
        let Self { floats, second_floats, scales, jacobian, hessian, downhill, .. } = self;
        hessian.clear();
        let finite = |value: f64| if value.is_finite() { value } else { 0.0 };
        let slopes = |atom: &Atom| {
            let entries = compiled.system.entries_of(atom).iter();
            let moving = entries.filter(|entry| scales[entry.0 as usize] > 0.0);
            moving.map(|&(input, at)| (input, finite(floats[at as usize]) * scales[input as usize]))
        };
        let mut add_curvature = |atom: &Atom, factor: f64| {
            for entry in compiled.hessians().map_or(&[][..], |hessians| hessians.of(atom)) {
                let [a, b] = entry.inputs.map(|input| scales[input as usize]);
                let value = finite(second_floats[entry.slot as usize]);
                hessian.push((entry.inputs, factor * value * a * b));
            }
        };
        fill(downhill, point.len(), 0.0);
        jacobian.clear(point.len());
        if let Some(objective) = &compiled.system.objective {
            add_curvature(objective, self.objective_weight);
            for (input, slope) in slopes(objective) {
                downhill[input as usize] -= self.objective_weight * slope;
            }
        }
        for row in &self.rows {
            add_curvature(&row.atom, row.multiplier * row.weight);
            let stiffness = row.weight / row.compliance.sqrt();
            for (input, slope) in slopes(&row.atom) {
                downhill[input as usize] -= row.estimate * row.weight * slope;
                jacobian.entries.push((input, stiffness * slope));
            }
            jacobian.end_row();
        }
        for free in &self.free {
            let ([below, above], scale) = (free.distances(point[free.input]), scales[free.input]);
            downhill[free.input] += self.barrier * (1.0 / below - 1.0 / above - free.pull) * scale;
            let curvature = free.multipliers[0] / below + free.multipliers[1] / above;
            hessian.push(([free.input as u32; 2], curvature * scale * scale));
        }
    }

    /// The largest share of `step`, up to all of it, that keeps clear of the bounds.
    fn longest_length(&self, point: &[f64], step: &[f64]) -> f64 {
        self.free.iter().fold(1.0, |length: f64, free| {
            let (step, scale) = (step[free.input], self.scales[free.input]);
            let room = free.distances(point[free.input])[usize::from(step > 0.0)];
            length.min((TO_BOUNDARY * room / scale).min(LONGEST_STEP) / step.abs())
        })
    }

    /// Sets `trial` to a point along `step`, evaluates it, and returns its merit.
    fn try_step(&mut self, compiled: &Compiled, point: &[f64], step: &[f64], length: f64) -> f64 {
        let mut trial = std::mem::take(&mut self.trial);
        trial.clear();
        trial.extend_from_slice(point);
        for free in &self.free {
            trial[free.input] += length * step[free.input] * self.scales[free.input];
        }
        self.evaluate(compiled, &trial, Order::Values);
        let merit = self.merit(compiled, &trial);
        self.trial = trial;
        merit
    }

    /// Returns whether it found a point of less merit, which it leaves in `trial`.
    fn search_line(
        &mut self,
        compiled: &Compiled,
        point: &[f64],
        merit: f64,
        promise: f64,
    ) -> bool {
        let step = self.step.clone();
        let mut length = self.longest_length(point, &step);
        for halvings in 0..MOST_HALVINGS {
            let wanted = merit - SUFFICIENT_GAIN * length * promise + MERIT_NOISE * merit.abs();
            let mut reached = self.try_step(compiled, point, &step, length);
            let mut corrected: Vec<f64> = step.iter().map(|entry| length * entry).collect();
            for _ in 0..if halvings < CORRECTED_HALVINGS { MOST_CORRECTIONS } else { 0 } {
                if reached <= wanted || !reached.is_finite() {
                    break;
                }
                corrected = self.corrected(&step, length, &corrected);
                let (before, share) = (reached, self.longest_length(point, &corrected));
                reached = self.try_step(compiled, point, &corrected, share);
                if reached >= before {
                    break;
                }
            }
            if reached <= wanted {
                return true;
            }
            length *= 0.5;
        }
        false
    }

    /// A step like `length` times `step`, that also undoes what the constraints' curvature did to
    /// the step that was `tried` last: a second-order correction.
    fn corrected(&mut self, step: &[f64], length: f64, tried: &[f64]) -> Vec<f64> {
        let mut correction = vec![0.0; step.len()];
        for (index, row) in self.rows.iter().enumerate() {
            let foreseen = self.jacobian.row_times(index, tried);
            let actual = (row.residual_at(&self.floats) - row.residual) / row.compliance.sqrt();
            for &(input, entry) in self.jacobian.row(index) {
                correction[input as usize] -= entry * (actual - foreseen);
            }
        }
        self.solve(&mut correction);
        correction.iter_mut().zip(step).for_each(|(total, entry)| *total += length * entry);
        correction
    }

    /// The multipliers take the whole of their step, as far as their own limits allow.
    fn move_multipliers(&mut self, point: &[f64]) {
        for (index, row) in self.rows.iter_mut().enumerate() {
            let change = self.jacobian.row_times(index, &self.step);
            row.follow(change * row.compliance.sqrt());
        }
        for free in &mut self.free {
            let step = self.step[free.input] * self.scales[free.input];
            let sides = free.distances(point[free.input]).into_iter().zip([step, -step]);
            for (multiplier, (room, change)) in free.multipliers.iter_mut().zip(sides) {
                let (newton, own) =
                    ((self.barrier - *multiplier * change) / room, self.barrier / room);
                let kept = (1.0 - TO_BOUNDARY) * *multiplier;
                *multiplier =
                    newton.max(kept).max(own / MULTIPLIER_SPREAD).min(own * MULTIPLIER_SPREAD);
            }
        }
    }
}
