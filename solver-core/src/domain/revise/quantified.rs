//! A quantifier is decided on the hulls of its arguments. That takes a search, so each result is kept.

use super::Revision;
use crate::domain::formula::Slot;
use crate::quantify::{Decider, Limit, Separation, Sides};

impl Revision<'_> {
    /// None of the `operands` is empty.
    pub(super) fn separate(
        &mut self,
        slot: Slot,
        decider: &Decider,
        operands: &[Slot],
    ) -> &Separation {
        let sides: Sides = operands.iter().map(|&operand| self.value(operand).hull()).collect();
        let known = &mut self.scratch.separations;
        known.retain(|entry| entry.0 != slot || entry.1 == sides);
        let place = known.iter().position(|entry| entry.0 == slot).unwrap_or_else(|| {
            let separation = decider.separate(&sides, Limit::until(None));
            known.push((slot, sides, separation));
            known.len() - 1
        });
        &known[place].2
    }
}
