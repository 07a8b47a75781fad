//! Narrowing by one constraint: values go up its formula, and demands come down.
//!
//! The value of a step holds whatever the step can be at a solution where it is defined. Only a
//! step that must be defined is ever projected.

mod cases;
mod quantified;

use std::collections::BinaryHeap;

use solver_symbolic::graph::{Binary, Comparison};

use super::arithmetic::{
    can_hold, compared, contender, extreme, factor, mirrored, product, quotient, sum,
};
use super::formula::{Formula, Operation, Slot};
use super::function::{image_of_pair, is_defined_on_pair, preimage_of_pair};
use super::{Domain, Effort, relation};
use crate::number::interval::Interval;
use crate::quantify::{Separation, Sides};

/// Cases nested deeper than this are only evaluated, which bounds the recursion.
const DEEPEST: usize = 32;
/// So few whole numbers are taken one by one.
const FEW: usize = 32;

/// The value of a condition that can hold, can fail, or both.
#[inline]
fn truth(can_hold: bool, can_fail: bool) -> Domain {
    Interval::ordered(f64::from(!can_fail), f64::from(can_hold)).into()
}

#[inline]
fn decided(holds: bool) -> Domain {
    Domain::point(holds.into())
}

/// Scratch space for revisions.
#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    values: Vec<Domain>,
    /// The values to put back when the present case is left.
    undo: Vec<(Slot, Domain)>,
    spare_heaps: Vec<BinaryHeap<Slot>>,
    /// What each quantifier of the present revision gave, on the box that it was last given.
    separations: Vec<(Slot, Sides, Separation)>,
}

pub(super) struct Revision<'a> {
    formula: &'a Formula,
    effort: Effort,
    scratch: &'a mut Scratch,
    /// The steps to project, the last first.
    waiting: BinaryHeap<Slot>,
    nesting: usize,
    /// Whether to project even steps that have not changed, because their operands have.
    repeating: bool,
    /// The steps left for cases, which shared subterms could otherwise make exponential.
    fuel: usize,
}

impl<'a> Revision<'a> {
    /// Evaluates `formula` over the domains of all variables.
    pub(super) fn new(
        formula: &'a Formula,
        domains: &[Domain],
        effort: Effort,
        scratch: &'a mut Scratch,
    ) -> Self {
        scratch.separations.clear();
        scratch.values.clear();
        scratch
            .values
            .extend(formula.variables.iter().map(|&index| domains[index as usize].clone()));
        let fuel = 20_000 + 100 * formula.steps.len();
        let waiting = BinaryHeap::new();
        let mut revision =
            Self { formula, effort, scratch, waiting, nesting: 0, repeating: false, fuel };
        let count = formula.variables.len();
        if effort.thorough
            && formula.steps[..count].iter().any(|step| step.whole)
            && formula.spreads_whole_numbers()
        {
            for slot in (0..count).filter(|&slot| formula.steps[slot].whole) {
                revision.scratch.values[slot] = revision.one_by_one(revision.value(slot).clone());
            }
        }
        for slot in count..formula.steps.len() {
            let value = match formula.steps[slot].operation {
                Operation::Select(test, then, otherwise) if revision.can_branch() => revision
                    .branch_value(test, true, then)
                    .union(&revision.branch_value(test, false, otherwise)),
                _ => revision.evaluate(slot),
            };
            revision.scratch.values.push(value.capped(effort.cap));
        }
        revision
    }

    /// Requires the constraint to hold. Gives what is left of each of its variables, or `None` if
    /// it cannot hold.
    pub(super) fn narrow(mut self) -> Option<&'a [Domain]> {
        let possible = self.assume(self.formula.steps.len() - 1, &decided(true));
        possible.then(|| &self.scratch.values[..self.formula.variables.len()])
    }

    /// Whether the constraint is defined and holds at every point.
    pub(super) fn is_entailed(&self) -> bool {
        let mut defined: Vec<bool> = Vec::with_capacity(self.formula.steps.len());
        for step in &self.formula.steps {
            let operands = step.operation.operands().all(|slot| defined[slot]);
            defined.push(match step.operation {
                Operation::Known(_, certain) => certain,
                Operation::Apply(function, x) => operands && function.is_defined_on(self.value(x)),
                Operation::Binary(function, a, b) => {
                    operands && is_defined_on_pair(function, self.value(a), self.value(b))
                }
                Operation::Select(test, then, otherwise) => {
                    let is_safe =
                        |holds, branch: Slot| defined[branch] || !self.can_be(test, holds);
                    defined[test] && is_safe(true, then) && is_safe(false, otherwise)
                }
                _ => operands,
            });
        }
        let root = defined.len() - 1;
        defined[root] && *self.value(root) == decided(true)
    }

    #[inline]
    fn value(&self, slot: Slot) -> &Domain {
        &self.scratch.values[slot]
    }

    fn values(&self, slots: &[Slot]) -> Vec<&Domain> {
        slots.iter().map(|&slot| self.value(slot)).collect()
    }

    #[inline]
    fn can_be(&self, condition: Slot, holds: bool) -> bool {
        self.value(condition).contains(holds.into())
    }

    fn can_branch(&self) -> bool {
        self.nesting < DEEPEST && self.fuel > 0
    }

    fn one_by_one(&self, trimmed: Domain) -> Domain {
        let points = trimmed.list(FEW.min(self.effort.cap)).map(Domain::points);
        points.unwrap_or(trimmed)
    }

    fn evaluate(&mut self, slot: Slot) -> Domain {
        let operation = &self.formula.steps[slot].operation;
        if let Operation::Select(test, then, otherwise) = *operation {
            let taken = [(true, then), (false, otherwise)]
                .into_iter()
                .filter(|case| self.can_be(test, case.0));
            return Domain::gather(taken.flat_map(|case| self.value(case.1).iter()));
        }
        if operation.operands().any(|operand| self.value(operand).is_empty()) {
            return Domain::empty();
        }
        match *operation {
            Operation::Variable | Operation::Select(..) => self.value(slot).clone(),
            Operation::Known(value, _) => value.into(),
            Operation::Negate(x) => -self.value(x),
            Operation::Apply(function, x) => match function.image(self.value(x), self.effort) {
                steps if function.is_step() => self.one_by_one(steps.trimmed()),
                image => image,
            },
            Operation::Binary(function, a, b) => {
                let (a, b) = (self.value(a), self.value(b));
                match function {
                    Binary::Add => sum(a, b),
                    Binary::Multiply => product(a, b),
                    Binary::Divide => quotient(a, b),
                    Binary::Min => extreme(Comparison::LessEqual, a, b),
                    Binary::Max => extreme(Comparison::GreaterEqual, a, b),
                    // Those above keep more holes. This serves any function.
                    _ => image_of_pair(function, a, b, self.effort),
                }
            }
            Operation::Compare(comparison, a, b) => {
                let (a, b) = (self.value(a), self.value(b));
                truth(can_hold(comparison, a, b), can_hold(comparison.negated(), a, b))
            }
            Operation::Not(x) => truth(self.can_be(x, false), self.can_be(x, true)),
            Operation::Connective(settling, ref parts) => {
                let some = parts.iter().any(|&part| self.can_be(part, settling));
                let none = parts.iter().all(|&part| self.can_be(part, !settling));
                if settling { truth(some, none) } else { truth(none, some) }
            }
            Operation::AllDifferent(ref operands) => {
                let (can_hold, can_fail) = relation::different_outcomes(&self.values(operands));
                truth(can_hold, can_fail)
            }
            Operation::Quantified(ref decider, ref operands) => {
                self.separate(slot, decider, operands).truth().into()
            }
            Operation::Row(ref table, ref operands) => {
                let (can_hold, can_fail) = relation::row_outcomes(table, &self.values(operands));
                truth(can_hold, can_fail)
            }
        }
    }

    /// Intersects the value of a step with `allowed`. Returns whether that changed it.
    #[inline]
    fn restrict(&mut self, slot: Slot, allowed: &Domain) -> bool {
        let mut value = self.value(slot).intersect(allowed);
        if value == *self.value(slot) {
            return false;
        }
        if self.formula.steps[slot].whole {
            value = value.trimmed();
        }
        if slot >= self.formula.variables.len() {
            value = value.capped(self.effort.cap);
        }
        let before = std::mem::replace(&mut self.scratch.values[slot], value);
        if self.nesting > 0 {
            self.scratch.undo.push((slot, before));
        }
        true
    }

    /// Demands that a step is defined, with a value in `allowed`. Returns whether it can be.
    #[inline]
    fn require(&mut self, slot: Slot, allowed: &Domain) -> bool {
        let (changed, step) = (self.restrict(slot, allowed), &self.formula.steps[slot]);
        // A total step that keeps all its values excludes none of its operands'.
        if (changed || self.repeating || !step.total) && !step.operation.is_leaf() {
            self.waiting.push(slot);
        }
        !self.value(slot).is_empty()
    }

    fn require_defined(&mut self, slots: impl IntoIterator<Item = Slot>) -> bool {
        slots.into_iter().all(|slot| {
            (self.formula.steps[slot].total && !self.repeating)
                || self.require(slot, &Domain::range(..))
        })
    }

    fn require_each(&mut self, slots: &[Slot], allowed: Option<Vec<Domain>>) -> bool {
        allowed.is_some_and(|each| slots.iter().zip(each).all(|(&slot, x)| self.require(slot, &x)))
    }

    /// As `require`, and passes the demand all the way down.
    fn assume(&mut self, slot: Slot, allowed: &Domain) -> bool {
        let spare = self.scratch.spare_heaps.pop().unwrap_or_default();
        let outer = std::mem::replace(&mut self.waiting, spare);
        let (mut possible, mut last) = (self.require(slot, allowed), None);
        while let Some(next) = self.waiting.pop() {
            if possible && last.replace(next) != Some(next) {
                self.fuel = self.fuel.saturating_sub(1);
                possible = self.project(next);
            }
        }
        self.scratch.spare_heaps.push(std::mem::replace(&mut self.waiting, outer));
        possible
    }

    fn project(&mut self, slot: Slot) -> bool {
        let (result, operation) = (self.value(slot).clone(), &self.formula.steps[slot].operation);
        let verdict = result.as_point().map(|value| value == 1.0);
        match (operation, verdict) {
            (&Operation::Negate(x), _) => self.require(x, &-&result),
            (&Operation::Apply(function, x), _) => {
                self.require(x, &function.preimage(&result, self.value(x), self.effort))
            }
            (&Operation::Binary(function, a, b), _) => self.project_pair(function, &result, a, b),
            (&Operation::Select(test, then, otherwise), _) => {
                let cases = [
                    (test, true, Some((then, &result))),
                    (test, false, Some((otherwise, &result))),
                ];
                self.require_defined([test]) && self.one_of(cases.into_iter())
            }
            (&Operation::Compare(comparison, a, b), Some(holds)) => {
                let comparison = if holds { comparison } else { comparison.negated() };
                self.require(a, &compared(comparison, self.value(b)))
                    && self.require(b, &compared(mirrored(comparison), self.value(a)))
            }
            (&Operation::Not(x), Some(holds)) => self.require(x, &decided(!holds)),
            (Operation::Connective(settling, parts), Some(holds)) if holds == *settling => {
                let cases = parts.iter().map(|&part| (part, holds, None));
                self.require_defined(parts.iter().copied()) && self.one_of(cases)
            }
            (Operation::Connective(_, parts), Some(_)) => {
                parts.iter().all(|&part| self.require(part, &result))
            }
            (Operation::AllDifferent(slots), Some(true)) => {
                let operand = |&slot: &Slot| (self.value(slot), self.formula.steps[slot].whole);
                let kept = relation::keep_different(&slots.iter().map(operand).collect::<Vec<_>>());
                self.require_each(slots, kept)
            }
            (Operation::Row(table, slots), Some(true)) => {
                self.require_each(slots, relation::keep_in_row(table, &self.values(slots)))
            }
            (Operation::Row(table, slots), Some(false)) => self
                .require_each(slots, Some(relation::keep_out_of_row(table, &self.values(slots)))),
            (Operation::Quantified(decider, slots), Some(holds)) => {
                let separation = self.separate(slot, decider, slots);
                let kept = if holds { &separation.may_hold } else { &separation.may_fail };
                let kept =
                    kept.as_ref().map(|sides| sides.iter().map(|&side| side.into()).collect());
                self.require_each(slots, kept)
            }
            _ => self.require_defined(operation.operands()),
        }
    }

    fn project_pair(&mut self, function: Binary, result: &Domain, a: Slot, b: Slot) -> bool {
        // What each operand may be, from the result and the other operand.
        type Inverse = fn(&Domain, &Domain) -> Domain;
        let inverses: [Inverse; 2] = match function {
            Binary::Add => [|result, other| sum(result, &-other); 2],
            Binary::Multiply => [factor; 2],
            Binary::Divide => [
                |result, below| product(result, &below.without(0.0)),
                |result, above| factor(above, result).without(0.0),
            ],
            Binary::Min => [|result, other| contender(Comparison::LessEqual, result, other); 2],
            Binary::Max => [|result, other| contender(Comparison::GreaterEqual, result, other); 2],
            // Those above keep more holes. This serves any function.
            _ => {
                let [x, y] =
                    preimage_of_pair(function, result, [self.value(a), self.value(b)], self.effort);
                return self.require(a, &x) && self.require(b, &y);
            }
        };
        [(a, b), (b, a)].into_iter().zip(inverses).all(|((target, other), inverse)| {
            matches!(self.formula.steps[target].operation, Operation::Known(x, _) if x.is_point())
                || self.require(target, &inverse(result, self.value(other)))
        })
    }
}
