//! Runs a tape backward on one box, in tight intervals.

use super::{Slot, Step, Tape, test_project};
use crate::number::interval::Interval;
use crate::number::primitive;

impl Tape {
    /// Narrows the operands of each slot of `cone`, from the root down, to those that give a value
    /// in the slot's range. `natural` is what evaluation gave, and `ranges` starts as a copy with
    /// the root narrowed. Returns `false` if no point gives such a value.
    pub(crate) fn project(
        &self,
        cone: &[Slot],
        natural: &[Interval],
        ranges: &mut [Interval],
    ) -> bool {
        for slot in cone.iter().rev().map(|&slot| slot as usize) {
            let result = ranges[slot];
            // This also passes over a branch that is not surely taken, which may be undefined.
            if result == natural[slot] || natural[slot].is_empty() {
                continue;
            }
            if result.is_empty() {
                return false;
            }
            let at = |slot: Slot| ranges[slot as usize];
            match self.steps[slot] {
                Step::Sum(index) => self.project_sum(index, result, ranges),
                Step::Multiply(a, b) => {
                    let narrowed = [(a, b), (b, a)].map(|(x, other)| {
                        (x, primitive::multiply_project(result, at(other), at(x)))
                    });
                    narrow(ranges, narrowed);
                }
                Step::Divide(a, b) => narrow(
                    ranges,
                    [(a, result * at(b)), (b, primitive::multiply_project(at(a), result, at(b)))],
                ),
                Step::Power(x, exponent) => {
                    narrow(ranges, [(x, primitive::power_project(exponent, result, at(x)))])
                }
                Step::Unary(function, x) => {
                    narrow(ranges, [(x, primitive::unary_project(function, result, at(x)))])
                }
                Step::Binary(function, a, b) => {
                    let (first, second) = primitive::binary_project(function, result, at(a), at(b));
                    narrow(ranges, [(a, first), (b, second)]);
                }
                Step::Test(comparison, x) => {
                    narrow(ranges, [(x, test_project(comparison, result, at(x)))])
                }
                Step::Select(test, a, b) => {
                    let [first, second, third] = select_project([result, at(test), at(a), at(b)]);
                    narrow(ranges, [(test, first), (a, second), (b, third)]);
                }
                Step::Input
                | Step::Constant(_)
                | Step::AllDifferent(_)
                | Step::Row(..)
                | Step::Quantified(..) => {}
            }
        }
        true
    }

    /// Each term is the result minus the terms before it and those after it.
    fn project_sum(&self, index: u32, result: Interval, ranges: &mut [Interval]) {
        let sum = &self.sums[index as usize];
        let terms = self.terms[sum.terms.range()].iter().zip(&self.coefficients[sum.terms.range()]);
        let scale = |coefficient: Interval, range: Interval| {
            if coefficient == Interval::ONE { range } else { coefficient * range }
        };
        let mut rest = result - sum.offset;
        let mut rests = smallvec::SmallVec::<[Interval; 8]>::new();
        for (term, &coefficient) in terms.clone() {
            rests.push(rest);
            rest -= scale(coefficient, ranges[term.slot()]);
        }
        let mut after = Interval::ZERO;
        for ((term, &coefficient), rest) in terms.zip(rests).rev() {
            let (range, room) = (&mut ranges[term.slot()], rest - after);
            after += scale(coefficient, *range);
            *range = range.intersect(if coefficient == Interval::ONE {
                room
            } else {
                room / coefficient
            });
        }
    }
}

fn narrow<const COUNT: usize>(ranges: &mut [Interval], narrowed: [(Slot, Interval); COUNT]) {
    for (slot, range) in narrowed {
        ranges[slot as usize] = ranges[slot as usize].intersect(range);
    }
}

/// A branch that cannot give the result is not taken, and one that is surely taken gives it.
pub(crate) fn select_project([result, test, then, otherwise]: [Interval; 4]) -> [Interval; 3] {
    let takes_then = test.contains(1.0) && !then.is_disjoint(result);
    let takes_otherwise = test.contains(0.0) && !otherwise.is_disjoint(result);
    match (takes_then, takes_otherwise) {
        (true, true) => [test, then, otherwise],
        (true, false) => [Interval::ONE, then.intersect(result), otherwise],
        (false, true) => [Interval::ZERO, then, otherwise.intersect(result)],
        (false, false) => [Interval::EMPTY; 3],
    }
}
