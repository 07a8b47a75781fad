//! The constraints exactly as they were written, with their symbolic derivatives.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};
use solver_symbolic::graph::{Binary, NodeId};

use crate::number::interval::Interval;
use crate::number::primitive::Regularity;
use crate::tape::{Run, Slot, Step, Tape, Values};

/// A comparison that some solution may have to satisfy, or the objective.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Atom {
    pub(crate) slot: Slot,
    /// Holds every value of `slot` for which the comparison is true.
    pub(crate) target: Interval,
    /// Whether it is true exactly where `slot` is zero.
    pub(crate) equation: bool,
    /// Whether it stands outside all logic, so that every solution satisfies it.
    pub(crate) required: bool,
    pub(crate) constraint: u32,
    /// The comparison as it was written.
    pub(crate) node: NodeId,
    pub(crate) entries: Run,
}

/// What proofs work on. It is shared by all workers.
#[derive(Clone, Debug, Default)]
pub(crate) struct System {
    /// First the values, and then the derivatives.
    pub(crate) tape: Tape,
    /// Whether some function is made of pieces, so that an equation may hold on part of the space only.
    pub(crate) has_kinks: bool,
    /// How many steps give the values.
    pub(crate) value_steps: usize,
    /// The slots that are 1 at every solution.
    pub(crate) conditions: Vec<Slot>,
    pub(crate) atoms: Vec<Atom>,
    /// The atom whose truth a slot holds.
    pub(crate) atom_of: FxHashMap<Slot, u32>,
    /// For each atom, inputs and the slots of the derivatives by them.
    pub(crate) entries: Vec<(u32, Slot)>,
    /// What is minimised. It must be defined at a solution.
    pub(crate) objective: Option<Atom>,
    /// The work of evaluating the values, and of evaluating everything.
    pub(crate) costs: [u64; 2],
    /// The steps of each condition, which only pavings need.
    cones: OnceLock<Vec<Vec<Slot>>>,
}

/// What the constraints ask of a box, beyond what holds on all of it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Demands {
    /// Every solution in the box satisfies these atoms.
    pub(crate) equations: Vec<u32>,
    pub(crate) inequalities: Vec<u32>,
    /// Something else is undecided, such as which side of an `or` holds.
    pub(crate) choices: bool,
    /// Something may be undefined on part of the box.
    pub(crate) partial: bool,
    waiting: Vec<Slot>,
    /// The logic that has been opened. A shared condition may be reached along very many paths.
    opened: FxHashSet<Slot>,
}

impl Demands {
    /// Whether a point of the box that satisfies the equations is a solution.
    pub(crate) fn only_equations(&self) -> bool {
        self.inequalities.is_empty() && !self.choices && !self.partial
    }
}

impl System {
    pub(crate) fn entries_of(&self, atom: &Atom) -> &[(u32, Slot)] {
        &self.entries[atom.entries.range()]
    }

    pub(super) fn condition_cones(&self) -> &[Vec<Slot>] {
        self.cones.get_or_init(|| {
            let mut seen = vec![false; self.value_steps];
            self.conditions
                .iter()
                .map(|&condition| self.tape.cone([condition], &mut seen))
                .collect()
        })
    }

    /// Evaluates the values over a box of the inputs, and the derivatives too if asked.
    pub(crate) fn evaluate(
        &self,
        values: &mut Values,
        inputs: &[Interval],
        derivatives: bool,
    ) -> u64 {
        let count = self.tape.inputs;
        inputs[..count].iter().enumerate().for_each(|(slot, &range)| values.set_input(slot, range));
        values.evaluate(
            &self.tape,
            count..if derivatives { self.tape.steps.len() } else { self.value_steps },
        );
        self.costs[usize::from(derivatives)]
    }

    /// Reads the demands off evaluated values. Returns `false` if no point of the box is a solution.
    /// With `choose`, an `or` is taken to mean the side that `choose` picks, which is then
    /// sufficient for a solution and no longer necessary.
    pub(crate) fn demands(
        &self,
        values: &Values,
        choose: Option<&dyn Fn(Slot, Slot) -> Slot>,
        demands: &mut Demands,
    ) -> bool {
        let is_partial = |slot: Slot| values.regularity[slot as usize] == Regularity::Partial;
        let range = |slot: Slot| values.ranges[slot as usize];
        demands.equations.clear();
        demands.inequalities.clear();
        demands.choices = false;
        demands.partial = self
            .conditions
            .iter()
            .copied()
            .chain(self.objective.map(|atom| atom.slot))
            .any(is_partial);
        demands.waiting.clone_from(&self.conditions);
        demands.opened.clear();
        while let Some(slot) = demands.waiting.pop() {
            if !range(slot).contains(1.0) {
                return false;
            }
            if range(slot).is_point() {
                continue;
            }
            if let Some(&atom) = self.atom_of.get(&slot) {
                let equation = self.atoms[atom as usize].equation;
                if equation { &mut demands.equations } else { &mut demands.inequalities }
                    .push(atom);
                continue;
            }
            match (self.tape.steps[slot as usize], choose) {
                _ if !demands.opened.insert(slot) => {}
                (Step::Binary(Binary::Min, a, b), _) => demands.waiting.extend([a, b]),
                (Step::Binary(Binary::Max, a, b), _) if !range(a).contains(1.0) => {
                    demands.waiting.push(b)
                }
                (Step::Binary(Binary::Max, a, b), _) if !range(b).contains(1.0) => {
                    demands.waiting.push(a)
                }
                (Step::Binary(Binary::Max, a, b), Some(choose)) => {
                    demands.waiting.push(choose(a, b))
                }
                (Step::Select(test, a, b), _) if range(test).is_point() => {
                    demands.waiting.push(if range(test).lo > 0.0 { a } else { b });
                }
                _ => demands.choices = true,
            }
        }
        for atoms in [&mut demands.equations, &mut demands.inequalities] {
            atoms.sort_unstable();
            atoms.dedup();
        }
        self.objective.is_none_or(|atom| !range(atom.slot).is_empty())
    }
}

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
    /// The atoms that make the conditions true if each `or` takes the side that `choose` picks, and
    /// each `if` the branch that evaluated floats take.
    pub(crate) fn chosen_atoms(
        &self,
        floats: &[f64],
        choose: &dyn Fn(Slot, Slot) -> Slot,
    ) -> Vec<u32> {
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
    pub(crate) fn violations(&self, floats: &[f64]) -> Vec<f64> {
        let mut violations = vec![0.0_f64; self.value_steps];
        for slot in self.tape.inputs..self.value_steps {
            let at = |slot: Slot| violations[slot as usize];
            violations[slot] = match (self.tape.steps[slot], self.atom_of.get(&(slot as Slot))) {
                _ if floats[slot] == 1.0 => 0.0,
                (_, Some(&atom)) => {
                    self.atoms[atom as usize]
                        .violation(floats[self.atoms[atom as usize].slot as usize])
                        + 1e-300
                }
                (Step::Binary(Binary::Min, a, b), _) => at(a) + at(b),
                (Step::Binary(Binary::Max, a, b), _) => at(a).min(at(b)),
                (Step::Select(test, a, b), _) => {
                    at(if floats[test as usize] > 0.0 { a } else { b })
                }
                _ => 1e100,
            };
        }
        violations
    }
}
