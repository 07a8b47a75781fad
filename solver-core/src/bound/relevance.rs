//! Finds the terms whose errors at a vertex matter: those that let it pass for feasible, or for
//! cheaper than it is. Planes of the others would slow the program and leave its inputs where they are.

use super::lift::Lifted;
use super::program::Program;
use super::row::middle;
use crate::number::interval::Interval;
use crate::number::matrix::fill;
use crate::tape::{Slot, Step, Tape};

#[derive(Clone, Debug, Default)]
pub(super) struct Relevance {
    /// By slot, its true value at the inputs of the vertex.
    exact: Vec<f64>,
    /// By slot.
    pub(super) matters: Vec<bool>,
}

/// A step's value at a point of its operands, in floats.
pub(super) fn value_of(tape: &Tape, point: &mut [f64], slot: Slot) -> f64 {
    let (slot, own) = (slot as usize, point[slot as usize]);
    tape.evaluate_floats(point, slot..slot + 1);
    std::mem::replace(&mut point[slot], own)
}

impl Relevance {
    pub(super) fn assess(&mut self, lifted: &Lifted, ranges: &[Interval], program: &mut Program) {
        /// The work for each slot.
        const SLOT_WORK: usize = 15;
        let (tape, point) = (&lifted.tape, &mut program.point);
        program.work += (SLOT_WORK * point.len()) as u64;
        self.exact.clear();
        self.exact.extend(
            point.iter().zip(ranges).map(|(value, range)| value.max(range.lo).min(range.hi)),
        );
        for &slot in &lifted.used {
            tape.evaluate_floats(&mut self.exact, slot as usize..slot as usize + 1);
        }
        fill(&mut self.matters, point.len(), false);
        for row in &lifted.requirements {
            let slot = row.slot as usize;
            if let Step::Sum(_) = tape.steps[slot] {
                point[slot] = value_of(&lifted.tape, point, row.slot);
            }
            let is_underrated = row.slot == lifted.objective && self.exact[slot] > point[slot];
            self.matters[slot] |= is_underrated || !row.target.contains(self.exact[slot]);
        }
        for &slot in lifted.used.iter().rev() {
            if self.matters[slot as usize] {
                self.pass_on(lifted, point, slot);
            }
        }
        // The squares of a form hold its products in place.
        for link in &lifted.links {
            let Some((terms, _)) = tape.as_sum(link.slot) else { continue };
            if terms.clone().any(|term| self.matters[term.1 as usize]) {
                terms.for_each(|term| self.matters[term.1 as usize] = true);
            }
        }
    }

    /// A step at an end of its range owes that end to its operands. So each of those that matters gets
    /// the step's weight too, times the slope between its own two values.
    pub(super) fn pass_weights_down(
        &self,
        lifted: &Lifted,
        point: &mut [f64],
        weights: &mut [f64],
    ) {
        for &slot in lifted.used.iter().rev().filter(|&&slot| self.matters[slot as usize]) {
            let weight = weights[slot as usize];
            if weight == 0.0 {
                continue;
            } else if let Some((terms, _)) = lifted.tape.as_sum(slot) {
                terms.for_each(|(by, operand)| {
                    weights[operand as usize] += weight * middle(by).abs()
                });
                continue;
            }
            let relaxed = value_of(&lifted.tape, point, slot);
            lifted.tape.for_each_operand(slot as usize, |operand| {
                let own = std::mem::replace(&mut point[operand], self.exact[operand]);
                let slope =
                    (value_of(&lifted.tape, point, slot) - relaxed) / (point[operand] - own);
                point[operand] = own;
                weights[operand] += if slope.is_finite() { weight * slope.abs() } else { 0.0 };
            });
        }
    }

    /// Marks the operands whose errors move a step the way that it is wrong. Where anything is
    /// undefined, that is all of them.
    fn pass_on(&mut self, lifted: &Lifted, point: &mut [f64], slot: Slot) {
        let error = self.exact[slot as usize] - point[slot as usize];
        let adds = |change: f64| change * error > 0.0 || (change * error).is_nan();
        if let Some((terms, _)) = lifted.tape.as_sum(slot) {
            for (coefficient, operand) in terms.map(|term| (middle(term.0), term.1 as usize)) {
                self.matters[operand] |= adds(coefficient * (self.exact[operand] - point[operand]));
            }
            return;
        }
        let term = lifted.terms.get(lifted.terms.partition_point(|term| term.slot < slot));
        let joint = term.filter(|term| term.slot == slot).and_then(|term| term.joint.as_ref());
        joint
            .iter()
            .flat_map(|joint| joint.operands())
            .for_each(|at| self.matters[at as usize] = true);
        lifted.tape.for_each_operand(slot as usize, |operand| {
            if operand >= lifted.tape.inputs {
                let own = std::mem::replace(&mut self.exact[operand], point[operand]);
                let without = value_of(&lifted.tape, &mut self.exact, slot);
                self.exact[operand] = own;
                self.matters[operand] |= adds(self.exact[slot as usize] - without);
            }
        });
    }
}
