//! How far a point in floats is from satisfying the constraints. It guides, and decides nothing.

use rustc_hash::FxHashSet;
use solver_symbolic::graph::Binary;

use super::{Atom, System};
use crate::tape::{Slot, Step};

/// A strict comparison that fails on its bound still ranks behind one that holds.
const LEAST_VIOLATION: f64 = 1e-300;
/// A failed condition that has no distance, such as a table, ranks behind every comparison.
const UNMEASURED_VIOLATION: f64 = 1e100;

impl Atom {
    /// How far a float value is from satisfying the comparison. NaN is infinitely far.
    pub(crate) fn violation(&self, value: f64) -> f64 {
        if value.is_nan() {
            f64::INFINITY
        } else {
            (self.target.lo - value).max(value - self.target.hi).max(0.0)
        }
    }
}

impl System {
    /// Picks the side of an `or` that evaluated floats are nearer to satisfying.
    pub(crate) fn nearer_side(&self, floats: &[f64]) -> impl Fn(Slot, Slot) -> Slot + use<> {
        let violations = self.violations(floats);
        move |a, b| if violations[b as usize] < violations[a as usize] { b } else { a }
    }

    /// The atoms that make the conditions true if each `or` takes its nearer side, and each `if` the
    /// branch that evaluated floats take.
    pub(crate) fn chosen_atoms(&self, floats: &[f64]) -> Vec<u32> {
        let choose = self.nearer_side(floats);
        let (mut waiting, mut atoms) = (self.conditions.clone(), Vec::new());
        let mut seen = FxHashSet::default();
        while let Some(slot) = waiting.pop() {
            match (self.tape.steps[slot as usize], self.atom_of.get(&slot)) {
                _ if !seen.insert(slot) => {}
                (_, Some(&atom)) => atoms.push(atom),
                (Step::Binary(Binary::Min, a, b), _) => waiting.extend([a, b]),
                (Step::Binary(Binary::Max, a, b), _) => waiting.push(choose(a, b)),
                (Step::Select(test, a, b), _) => {
                    waiting.push(if floats[test as usize] > 0.0 { a } else { b })
                }
                _ => {}
            }
        }
        atoms
    }

    /// For each slot that is a condition, how far evaluated floats are from satisfying it.
    fn violations(&self, floats: &[f64]) -> Vec<f64> {
        let mut violations = vec![0.0_f64; self.value_steps];
        for slot in self.tape.inputs..self.value_steps {
            let at = |slot: Slot| violations[slot as usize];
            violations[slot] = match (self.tape.steps[slot], self.atom_of.get(&(slot as Slot))) {
                _ if floats[slot] == 1.0 => 0.0,
                (_, Some(&atom)) => {
                    self.atoms[atom as usize]
                        .violation(floats[self.atoms[atom as usize].slot as usize])
                        + LEAST_VIOLATION
                }
                (Step::Binary(Binary::Min, a, b), _) => at(a) + at(b),
                (Step::Binary(Binary::Max, a, b), _) => at(a).min(at(b)),
                (Step::Select(test, a, b), _) => {
                    at(if floats[test as usize] > 0.0 { a } else { b })
                }
                _ => UNMEASURED_VIOLATION,
            };
        }
        violations
    }
}
