//! A disjunction or an `if` tries each case in turn, and each variable keeps the union of what the
//! cases leave it.

use smallvec::SmallVec;

use super::{Revision, decided};
use crate::domain::Domain;
use crate::domain::formula::Slot;
use crate::domain::set::Pieces;

/// How often the parts of one case may narrow each other.
const ROUNDS: usize = 6;

/// One case: a condition with its truth value, and for an `if` the branch and what it must give.
type Case<'a> = (Slot, bool, Option<(Slot, &'a Domain)>);

impl Revision<'_> {
    /// Runs `work` as a case of its own, and then undoes all that it narrowed. It is told where
    /// its entries start in the undo list.
    fn within_case<T>(&mut self, work: impl FnOnce(&mut Self, usize) -> T) -> T {
        let mark = self.scratch.undo.len();
        self.nesting += 1;
        let outcome = work(self, mark);
        self.nesting -= 1;
        for (slot, before) in self.scratch.undo.drain(mark..).rev() {
            self.scratch.values[slot] = before;
        }
        outcome
    }

    /// Evaluates a step again, from variables that a case has narrowed.
    fn refresh(&mut self, slot: Slot) {
        for slot in self.formula.below(slot).into_iter().rev() {
            self.fuel = self.fuel.saturating_sub(1);
            let value = self.evaluate(slot);
            self.restrict(slot, &value);
        }
    }

    /// The values of a branch of an `if`, at the points where it is taken.
    pub(super) fn branch_value(&mut self, test: Slot, holds: bool, branch: Slot) -> Domain {
        self.within_case(|this, mark| {
            if !this.assume(test, &decided(holds)) {
                return Domain::empty();
            }
            if this.scratch.undo.len() > mark {
                this.refresh(branch);
            }
            this.value(branch).clone()
        })
    }

    /// Narrows as if the case were true. Returns whether it can be.
    fn enter(&mut self, (condition, holds, branch): Case<'_>) -> bool {
        let outer = self.repeating;
        let mut possible = self.assume(condition, &decided(holds));
        self.repeating = true;
        for _ in 0..if self.formula.is_compound(condition) { ROUNDS } else { 0 } {
            let changes = self.scratch.undo.len();
            if possible && self.can_branch() {
                self.refresh(condition);
                possible = self.assume(condition, &decided(holds));
            }
            if self.scratch.undo.len() == changes {
                break;
            }
        }
        if let Some((branch, result)) = branch.filter(|_| possible) {
            self.refresh(branch);
            possible = self.assume(branch, result);
        }
        self.repeating = outer;
        possible
    }

    /// Every solution is in some case, so a variable keeps only what some case leaves it.
    pub(super) fn one_of<'c>(&mut self, cases: impl Iterator<Item = Case<'c>>) -> bool {
        let open: SmallVec<[_; 4]> = cases.filter(|case| self.can_be(case.0, case.1)).collect();
        if let [(condition, holds, branch)] = open[..] {
            return self.require(condition, &decided(holds))
                && branch.is_none_or(|(branch, result)| self.require(branch, result));
        }
        if !self.can_branch() {
            return !open.is_empty();
        }
        // The variables that every possible case so far has narrowed, with what those left them.
        let mut kept: Option<SmallVec<[(Slot, Pieces); 4]>> = None;
        for case in open {
            self.within_case(|this, mark| {
                if !this.enter(case) {
                    return;
                }
                let changed = this.scratch.undo[mark..].iter().map(|entry| entry.0);
                let mut narrowed: SmallVec<[Slot; 8]> =
                    changed.filter(|&slot| slot < this.formula.variables.len()).collect();
                narrowed.sort_unstable();
                narrowed.dedup();
                let kept = kept.get_or_insert_with(|| {
                    narrowed.iter().map(|&slot| (slot, Pieces::new())).collect()
                });
                kept.retain(|(slot, pieces)| {
                    pieces.extend_from_slice(this.value(*slot).pieces());
                    narrowed.binary_search(slot).is_ok()
                });
            });
            if kept.as_ref().is_some_and(|kept| kept.is_empty()) {
                break;
            }
        }
        kept.is_some_and(|kept| {
            kept.into_iter().all(|(slot, pieces)| self.require(slot, &Domain::joined(pieces, 0.0)))
        })
    }
}
