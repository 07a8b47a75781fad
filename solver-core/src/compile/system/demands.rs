//! Reads off the evaluated logic of a model which comparisons a box must satisfy.

use rustc_hash::FxHashSet;
use solver_symbolic::graph::Binary;

use super::System;
use crate::problem::Refuted;
use crate::tape::{Slot, Step, Values};

/// What the constraints ask of a box, beyond what holds on all of it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Demands {
    /// Every solution in the box satisfies these atoms.
    pub(crate) equations: Vec<u32>,
    pub(crate) inequalities: Vec<u32>,
    /// Something else is undecided, such as which side of an `or` holds.
    pub(crate) choices: bool,
    /// Every solution in the box gives these quantifiers these truth values.
    pub(crate) quantifiers: Vec<(Slot, bool)>,
    /// Something may be undefined on part of the box.
    pub(crate) partial: bool,
    waiting: Vec<Slot>,
    /// The logic that has been opened. A shared condition may be reached along very many paths.
    opened: FxHashSet<Slot>,
}

impl Demands {
    /// Whether a point of the box that satisfies the equations is a solution.
    pub(crate) fn only_equations(&self) -> bool {
        self.inequalities.is_empty()
            && !self.choices
            && self.quantifiers.is_empty()
            && !self.partial
    }
}

impl System {
    /// Reads the demands off evaluated values.
    /// With `choose`, an `or` is taken to mean the side that `choose` picks, which is then
    /// sufficient for a solution and no longer necessary.
    pub(crate) fn demands(
        &self,
        values: &Values,
        choose: Option<&dyn Fn(Slot, Slot) -> Slot>,
        demands: &mut Demands,
    ) -> Result<(), Refuted> {
        let is_partial = |slot: Slot| !values.is_defined(slot as usize);
        let range = |slot: Slot| values.ranges[slot as usize];
        demands.equations.clear();
        demands.inequalities.clear();
        demands.quantifiers.clear();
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
            Refuted::unless(range(slot).contains(1.0))?;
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
                (Step::Quantified(..), _) => demands.quantifiers.push((slot, true)),
                (Step::Test(_, denied), _)
                    if matches!(self.tape.steps[denied as usize], Step::Quantified(..)) =>
                {
                    demands.quantifiers.push((denied, false))
                }
                _ => demands.choices = true,
            }
        }
        for atoms in [&mut demands.equations, &mut demands.inequalities] {
            atoms.sort_unstable();
            atoms.dedup();
        }
        Refuted::unless(self.objective.is_none_or(|atom| !range(atom.slot).is_empty()))
    }
}
