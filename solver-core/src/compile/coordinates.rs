//! Which slots of a tape a box keeps a range for.

use crate::number::interval::Interval;
use crate::tape::{Ownership, Slot, Tape};

const NOT_KEPT: u32 = u32::MAX;

/// The inputs come first. Then come the subterms that several constraints share, so that what one
/// learns of a subterm reaches the others, and the formulas of inequalities and of the objective.
#[derive(Clone, Debug, Default)]
pub(crate) struct Coordinates {
    /// The slot of each side of a box.
    pub(crate) slots: Vec<Slot>,
    /// What the requirements say of each side before any search.
    pub(crate) initial: Vec<Interval>,
    /// For each slot, its place in a box.
    positions: Vec<u32>,
}

impl Coordinates {
    pub(crate) fn new(tape: &Tape, ownership: &Ownership) -> Self {
        let mut kept = Self { positions: vec![NOT_KEPT; tape.steps.len()], ..Self::default() };
        for (slot, target) in ownership.targets.iter().enumerate() {
            let has_room = target.is_some_and(|target| !target.is_point());
            if slot < tape.inputs || ownership.shared[slot] || has_room {
                kept.positions[slot] = kept.slots.len() as u32;
                kept.slots.push(slot as Slot);
                kept.initial.push(target.unwrap_or(Interval::ENTIRE));
            }
        }
        kept
    }

    /// The place of a slot in a box, if it has one.
    pub(crate) fn position(&self, slot: Slot) -> Option<usize> {
        let position = self.positions[slot as usize];
        (position != NOT_KEPT).then_some(position as usize)
    }

    /// The place in a box of a slot that is known to have one.
    #[inline(always)]
    pub(crate) fn position_of_kept(&self, slot: Slot) -> usize {
        self.positions[slot as usize] as usize
    }
}
