//! One revision of one unit: evaluate it from the leaves up, and project from the root down.
//!
//! Each step is defined at every solution, and its value there lies in the slot's range. So a
//! projection, which keeps every operand that maps into that range, loses no solution.

use solver_symbolic::graph::Binary;

use super::plan::{HullPlan, Instruction, Unit};
use super::{polynomial, sum};
use crate::number::batch::{Batch, LANES, Lanes};
use crate::number::interval::Interval;
use crate::number::primitive;
use crate::tape::{
    Polynomial, Slot, Step, Tape, select_project, select_value, test_project, test_value,
};

/// The ranges that a revision works on.
#[derive(Clone, Debug)]
pub(in crate::contract) struct Ranges<S> {
    /// `-lo` and `hi` of each slot.
    pub(in crate::contract) slots: Vec<[S; 2]>,
    /// What the upward pass gave for each instruction of the unit.
    natural: Vec<[S; 2]>,
    partial_sums: Vec<[S; 3]>,
}

impl<S: Copy + Default> Ranges<S> {
    pub(super) fn new(tape: &Tape, plan: &HullPlan) -> Self {
        let longest_unit = plan.units.iter().map(|unit| unit.instructions.range().len()).max();
        let longest_sum = tape.sums.iter().map(|sum| sum.terms.range().len()).max();
        Self {
            slots: vec![[S::default(); 2]; tape.steps.len()],
            natural: vec![[S::default(); 2]; longest_unit.unwrap_or(0)],
            partial_sums: vec![[S::default(); 3]; longest_sum.unwrap_or(0)],
        }
    }

    /// Ranges that are only [evaluated](Self::evaluate), and never revised.
    pub(in crate::contract) fn for_evaluation(tape: &Tape) -> Self {
        Self::new(tape, &HullPlan::default())
    }

    /// Evaluates these steps in order, in all lanes. `None` if one is undefined in a whole lane.
    #[inline(always)]
    pub(in crate::contract) fn evaluate<L: Lanes<Stored = S>>(
        &mut self,
        tape: &Tape,
        steps: &[Slot],
    ) -> Option<()> {
        const ALL: u32 = (1 << LANES) - 1;
        for &slot in steps {
            let mut alive = ALL;
            let value =
                self.forward::<L>(tape, tape.steps[slot as usize], &Interval::ENTIRE, &mut alive);
            (alive == ALL).then(|| self.set(slot, value))?;
        }
        Some(())
    }

    #[inline(always)]
    pub(in crate::contract) fn get<L: Lanes<Stored = S>>(&self, slot: Slot) -> Batch<L> {
        Batch::load(&self.slots[slot as usize])
    }

    #[inline(always)]
    pub(in crate::contract) fn set<L: Lanes<Stored = S>>(&mut self, slot: Slot, value: Batch<L>) {
        self.slots[slot as usize] = value.store();
    }

    /// Returns the lanes that are still alive, but for those in which a watched slot is now empty.
    #[inline(always)]
    pub(super) fn revise<L: Lanes<Stored = S>>(
        &mut self,
        tape: &Tape,
        plan: &HullPlan,
        unit: &Unit,
        mut alive: u32,
    ) -> u32 {
        let instructions = &plan.instructions[unit.instructions.range()];
        let root = instructions[instructions.len() - 1].slot;
        let known = match unit.target {
            Some(target) => Batch::<L>::splat(target),
            None => self.get(root),
        };
        for (index, &Instruction { step, slot }) in instructions.iter().enumerate() {
            let domain = &plan.domains[unit.instructions.range().start + index];
            let value = self.forward::<L>(tape, step, domain, &mut alive).store();
            self.natural[index] = value;
            self.slots[slot as usize] = value;
        }
        self.set(root, self.get::<L>(root).intersect(known));
        for (index, &Instruction { step, slot }) in instructions.iter().enumerate().rev() {
            let (result, natural) = (self.get::<L>(slot), Batch::<L>::load(&self.natural[index]));
            // A range that the upward pass gave says nothing new of the operands.
            if result.lanes_inside(natural) & alive != 0 {
                alive &= !result.empty_lanes();
                if alive == 0 {
                    break;
                }
                self.backward(tape, step, [result, natural], &mut alive);
            }
        }
        alive
    }

    #[inline(always)]
    fn forward<L: Lanes<Stored = S>>(
        &mut self,
        tape: &Tape,
        step: Step,
        domain: &Interval,
        alive: &mut u32,
    ) -> Batch<L> {
        let value = match step {
            Step::Sum(index) => {
                return sum::value(
                    &tape.sums[index as usize],
                    tape.terms_of(index),
                    self.slots.as_flattened(),
                );
            }
            Step::Multiply(a, b) => return self.get::<L>(a).multiply(self.get(b)),
            Step::Power(base, 2) => return self.get::<L>(base).square(),
            Step::Power(base, exponent) => self.get::<L>(base).power(exponent, *alive),
            Step::Divide(a, b) => self.get::<L>(a).divide(self.get(b)),
            Step::Constant(index) => Batch::splat(tape.constants[index as usize].0),
            Step::Unary(function, x) => {
                self.confine::<L>(x, *domain, alive).unary(function, *alive)
            }
            Step::Binary(function, a, b) => {
                let operands = [self.confine::<L>(a, *domain, alive), self.get(b)];
                Batch::by_lane(operands, *alive, |[a, b]| [primitive::binary_value(function, a, b)])
                    [0]
            }
            Step::Test(comparison, x) => {
                Batch::by_lane([self.get::<L>(x)], *alive, |[x]| [test_value(comparison, x)])[0]
            }
            Step::Select(test, a, b) => Batch::by_lane(
                [self.get::<L>(test), self.get(a), self.get(b)],
                *alive,
                |operands| [select_value(operands)],
            )[0],
            // The finite layer narrows these, and the proof decides them.
            Step::AllDifferent(_) | Step::Row(..) | Step::Quantified(..) => {
                Batch::splat(Interval::new(0.0, 1.0))
            }
            Step::Input => unreachable!("an input is in no unit"),
        };
        *alive &= !value.empty_lanes();
        value
    }

    /// Cuts an operand down to its function's domain.
    #[inline(always)]
    fn confine<L: Lanes<Stored = S>>(
        &mut self,
        slot: Slot,
        domain: Interval,
        alive: &mut u32,
    ) -> Batch<L> {
        let operand = self.get::<L>(slot).intersect(Batch::splat(domain));
        self.narrow(slot, operand, alive)
    }

    #[inline(always)]
    fn narrow<L: Lanes<Stored = S>>(
        &mut self,
        slot: Slot,
        value: Batch<L>,
        alive: &mut u32,
    ) -> Batch<L> {
        *alive &= !value.empty_lanes();
        self.set(slot, value);
        value
    }

    /// An operand that another projection has emptied, so that scalar code must not see its lane.
    #[inline(always)]
    fn checked<L: Lanes<Stored = S>>(&self, slot: Slot, alive: &mut u32) -> Batch<L> {
        let value = self.get::<L>(slot);
        *alive &= !value.empty_lanes();
        value
    }

    #[inline(always)]
    fn backward<L: Lanes<Stored = S>>(
        &mut self,
        tape: &Tape,
        step: Step,
        [result, natural]: [Batch<L>; 2],
        alive: &mut u32,
    ) {
        match step {
            Step::Sum(index) => {
                let (sum, bounds) = (&tape.sums[index as usize], self.slots.as_flattened_mut());
                sum::project(
                    sum,
                    tape.terms_of(index),
                    [result, natural],
                    *alive,
                    bounds,
                    &mut self.partial_sums,
                );
                if let Some(index) = sum.polynomial {
                    let Polynomial { base, coefficients } = tape.polynomials[index as usize];
                    let (x, coefficients) = (
                        self.checked::<L>(base, alive),
                        coefficients.map(|run| &tape.dense[run.range()]),
                    );
                    self.set(base, polynomial::project(coefficients, result, x, *alive));
                }
            }
            Step::Multiply(a, b) => {
                // Both from the old ranges, so that their divisions overlap.
                let (first, second) = (self.get::<L>(a), self.get::<L>(b));
                self.set(a, first.multiply_project(result, second));
                self.set(b, second.multiply_project(result, first));
            }
            Step::Divide(a, b) => {
                let above = self.get::<L>(a).intersect(result.multiply(self.get(b)));
                self.set(a, above);
                self.set(b, self.get::<L>(b).multiply_project(above, result));
            }
            Step::Power(base, 2) => self.set(base, self.get::<L>(base).square_project(result)),
            Step::Power(base, exponent) => {
                let narrowed =
                    self.checked::<L>(base, alive).power_project(exponent, result, *alive);
                self.set(base, narrowed);
            }
            Step::Unary(function, x) => {
                let narrowed = self.checked::<L>(x, alive).unary_project(function, result, *alive);
                self.set(x, narrowed);
            }
            Step::Binary(function, a, b) => {
                let operands = [result, self.checked(a, alive), self.checked(b, alive)];
                let [first, second] =
                    Batch::by_lane(operands, *alive, |operands| binary_project(function, operands));
                self.set(a, first);
                self.set(b, self.get::<L>(b).intersect(second));
            }
            Step::Test(comparison, x) => {
                let operands = [result, self.checked(x, alive)];
                self.set(
                    x,
                    Batch::by_lane(operands, *alive, |[result, x]| {
                        [test_project(comparison, result, x)]
                    })[0],
                );
            }
            Step::Select(test, a, b) => {
                let operands = [
                    result,
                    self.checked(test, alive),
                    self.checked(a, alive),
                    self.checked(b, alive),
                ];
                let narrowed = Batch::by_lane(operands, *alive, select_project);
                for (slot, value) in [test, a, b].into_iter().zip(narrowed) {
                    self.set(slot, self.get::<L>(slot).intersect(value));
                }
            }
            Step::Input
            | Step::Constant(_)
            | Step::AllDifferent(_)
            | Step::Row(..)
            | Step::Quantified(..) => {}
        }
    }
}

fn binary_project(function: Binary, [result, a, b]: [Interval; 3]) -> [Interval; 2] {
    primitive::binary_project(function, result, a, b).into()
}
