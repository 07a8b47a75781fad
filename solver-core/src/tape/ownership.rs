//! Which formula computes each step of a tape, and which steps several formulas share.

use super::{Slot, Tape};
use crate::number::interval::Interval;

/// A slot, and the range that it has in every solution.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Requirement {
    pub(crate) slot: Slot,
    pub(crate) target: Interval,
}

/// How finely a tape is cut into formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Granularity {
    /// A formula reaches down to the inputs and the shared subterms, as HC4 wants.
    Constraints,
    /// Every step is a formula of its own, as HC3 wants.
    Primitives,
}

/// The steps that some requirements depend on, cut into formulas that do not overlap.
#[derive(Clone, Debug)]
pub(crate) struct Ownership {
    /// For each slot, what all the requirements on it leave.
    pub(crate) targets: Vec<Option<Interval>>,
    /// For each slot, the root of the formula that computes it, if any does.
    pub(crate) owners: Vec<Option<Slot>>,
    /// For each slot, whether a formula other than its owner reads it.
    pub(crate) shared: Vec<bool>,
}

impl Ownership {
    pub(crate) fn new(tape: &Tape, requirements: &[Requirement], granularity: Granularity) -> Self {
        let slots = tape.steps.len();
        let mut targets = vec![None::<Interval>; slots];
        for requirement in requirements {
            let target = &mut targets[requirement.slot as usize];
            *target = Some(target.unwrap_or(Interval::ENTIRE).intersect(requirement.target));
        }
        let (mut owners, mut shared) = (vec![None; slots], vec![false; slots]);
        for slot in (tape.inputs..slots).rev() {
            if targets[slot].is_some() || granularity == Granularity::Primitives {
                shared[slot] = owners[slot].is_some();
            }
            if targets[slot].is_some() || shared[slot] {
                owners[slot] = Some(slot as Slot);
            }
            if let Some(owner) = owners[slot] {
                tape.for_each_narrowed(slot, |operand| {
                    shared[operand] |= owners[operand].is_some_and(|other| other != owner);
                    owners[operand] = Some(owner);
                });
            }
        }
        Self { targets, owners, shared }
    }
}
