//! Runs a tape forward, on one box in tight intervals or on one point in floats.

use std::cmp::Ordering;

use solver_symbolic::graph::Comparison;

use super::{Slot, Step, Tape};
use crate::number::interval::Interval;
use crate::number::primitive::{self, Regularity};

const UNDECIDED: Interval = Interval::new(0.0, 1.0);

fn truth(may_fail: bool, may_hold: bool) -> Interval {
    Interval::new(if may_fail { 0.0 } else { 1.0 }, if may_hold { 1.0 } else { 0.0 })
}

/// Whether `x` compares so with zero.
pub(crate) fn test_value(comparison: Comparison, x: Interval) -> Interval {
    let orders = [
        (Ordering::Less, x.lo < 0.0),
        (Ordering::Equal, x.contains(0.0)),
        (Ordering::Greater, x.hi > 0.0),
    ];
    let may = |outcome: bool| {
        orders.iter().any(|&(order, possible)| possible && comparison.accepts(order) == outcome)
    };
    truth(may(false), may(true))
}

/// The closed hull of the part of `x` whose test gives a value in `result`.
pub(crate) fn test_project(comparison: Comparison, result: Interval, x: Interval) -> Interval {
    let required = match (result.contains(0.0), result.contains(1.0)) {
        (true, true) => return x,
        (false, false) => return Interval::EMPTY,
        (false, true) => comparison,
        (true, false) => comparison.negated(),
    };
    let lo = if required.accepts(Ordering::Less) { f64::NEG_INFINITY } else { 0.0 };
    let hi = if required.accepts(Ordering::Greater) { f64::INFINITY } else { 0.0 };
    x.intersect(Interval::new(lo, hi))
}

/// The range of each slot over a box, and how well its formula behaves there.
#[derive(Clone, Debug, Default)]
pub(crate) struct Values {
    pub(crate) ranges: Vec<Interval>,
    pub(crate) regularity: Vec<Regularity>,
    /// For each quantifier that was decided, the ranges of its operands within which it may be false,
    /// and those within which it may be true. `None` if it cannot be so.
    pub(crate) quantifiers: Vec<[Option<Vec<Interval>>; 2]>,
}

impl Values {
    pub(crate) fn new(tape: &Tape) -> Self {
        let slots = tape.steps.len();
        Self {
            ranges: vec![Interval::ENTIRE; slots],
            regularity: vec![Regularity::Lipschitz; slots],
            quantifiers: vec![[None, None]; tape.binders.len()],
        }
    }

    /// Gives an input its range, which must have a member. The branch of an `if` that is not taken
    /// would hide an empty one, and the result would pass for a value at some point.
    #[inline]
    pub(crate) fn set_input(&mut self, slot: usize, range: Interval) {
        debug_assert!(!range.is_empty(), "input {slot} is evaluated over no value");
        self.ranges[slot] = range;
    }

    /// Gives a condition that is defined all over the box a truth that was worked out elsewhere.
    pub(crate) fn set_truth(&mut self, slot: usize, truth: Interval) {
        self.ranges[slot] = truth;
        self.regularity[slot] =
            if truth.is_point() { Regularity::Lipschitz } else { Regularity::Defined };
    }

    /// Whether a slot's formula has a value at every point of the box.
    #[inline]
    pub(crate) fn is_defined(&self, slot: usize) -> bool {
        self.regularity[slot] > Regularity::Partial
    }

    /// Whether it is also Lipschitz there, as the mean value theorem needs.
    #[inline]
    pub(crate) fn is_lipschitz(&self, slot: usize) -> bool {
        self.regularity[slot] == Regularity::Lipschitz
    }

    /// Evaluates these slots, whose operands are up to date.
    pub(crate) fn evaluate(&mut self, tape: &Tape, slots: impl IntoIterator<Item = usize>) {
        for slot in slots {
            let range = tape.range_of(slot, &self.ranges);
            self.regularity[slot] = if range.is_empty() {
                Regularity::Partial
            } else {
                self.regularity_of(tape, slot, range)
            };
            self.ranges[slot] = range;
        }
    }

    fn regularity_of(&self, tape: &Tape, slot: usize, range: Interval) -> Regularity {
        let (at, of) =
            (|slot: Slot| self.ranges[slot as usize], |slot: Slot| self.regularity[slot as usize]);
        let mut operands = Regularity::Lipschitz;
        tape.for_each_operand(slot, |operand| operands = operands.min(self.regularity[operand]));
        let own = match tape.steps[slot] {
            Step::Input | Step::Sum(_) | Step::Multiply(..) => Regularity::Lipschitz,
            Step::Constant(index) if tape.constants[index as usize].1 => Regularity::Lipschitz,
            Step::Constant(_) => Regularity::Partial,
            Step::Divide(_, below) => primitive::power_regularity(-1, at(below)),
            Step::Power(base, exponent) => primitive::power_regularity(exponent, at(base)),
            Step::Unary(function, x) => primitive::unary_regularity(function, at(x)),
            Step::Binary(function, a, b) => primitive::binary_regularity(function, at(a), at(b)),
            // Only the branch that is taken matters.
            Step::Select(test, then, otherwise) if at(test).is_point() => {
                let taken = of(if at(test).lo > 0.0 { then } else { otherwise });
                return if of(test) >= Regularity::Defined { taken } else { Regularity::Partial };
            }
            Step::Select(..) => Regularity::Defined,
            // A condition that is decided is constant, whatever its operands do.
            _ if range.is_point() && operands >= Regularity::Defined => {
                return Regularity::Lipschitz;
            }
            Step::Test(..) | Step::AllDifferent(_) | Step::Row(..) | Step::Quantified(..) => {
                Regularity::Defined
            }
        };
        if own != Regularity::Defined {
            return own.min(operands);
        }
        // What has one value on the whole box has no slope there to be unbounded.
        let mut constant = true;
        tape.for_each_operand(slot, |operand| constant &= self.ranges[operand].is_point());
        if constant { operands } else { own.min(operands) }
    }
}

impl Tape {
    /// Encloses the values that the step takes where it is defined.
    #[inline]
    pub(crate) fn range_of(&self, slot: usize, ranges: &[Interval]) -> Interval {
        let at = |slot: Slot| ranges[slot as usize];
        match self.steps[slot] {
            Step::Input => ranges[slot],
            Step::Constant(index) => self.constants[index as usize].0,
            Step::Sum(index) => {
                let sum = &self.sums[index as usize];
                let terms =
                    self.terms[sum.terms.range()].iter().zip(&self.coefficients[sum.terms.range()]);
                terms.fold(sum.offset, |total, (term, &coefficient)| match coefficient {
                    Interval { lo: 1.0, hi: 1.0 } => total + ranges[term.slot()],
                    Interval { lo: -1.0, hi: -1.0 } => total - ranges[term.slot()],
                    _ => total + coefficient * ranges[term.slot()],
                })
            }
            Step::Multiply(a, b) => at(a) * at(b),
            Step::Divide(a, b) => at(a) / at(b),
            Step::Power(base, 2) => at(base).square(),
            Step::Power(base, exponent) => at(base).powi(exponent),
            Step::Unary(function, x) => primitive::unary_value(function, at(x)),
            Step::Binary(function, a, b) => primitive::binary_value(function, at(a), at(b)),
            Step::Select(test, then, otherwise) => {
                select_value([at(test), at(then), at(otherwise)])
            }
            Step::Test(comparison, x) => test_value(comparison, at(x)),
            Step::Quantified(..) => UNDECIDED,
            Step::AllDifferent(list) => {
                all_different(self.list(list).iter().map(|&slot| at(slot)).collect())
            }
            Step::Row(table, list) => self.row(table, self.list(list).iter().map(|&slot| at(slot))),
        }
    }

    fn row(&self, table: u32, cells: impl Iterator<Item = Interval> + Clone) -> Interval {
        if cells.clone().any(Interval::is_empty) {
            Interval::EMPTY
        } else if cells
            .clone()
            .any(|cell| cell.lo.ceil() > cell.hi || cell.mignitude() >= i64::MAX as f64)
        {
            Interval::ZERO
        } else if cells.clone().all(Interval::is_point) {
            let holds = self.tables[table as usize]
                .contains(&cells.map(|cell| cell.lo as i64).collect::<Vec<_>>());
            truth(!holds, holds)
        } else {
            UNDECIDED
        }
    }

    /// Evaluates these slots in plain floats, which only guide a search. Undefined is NaN.
    pub(crate) fn evaluate_floats(&self, values: &mut [f64], slots: std::ops::Range<usize>) {
        for slot in slots {
            let at = |slot: Slot| values[slot as usize];
            values[slot] = match self.steps[slot] {
                Step::Input => continue,
                // Floats cannot say, so a local solver takes the other side of an `or`.
                Step::Quantified(..) => 0.0,
                Step::Constant(index) => self.constants[index as usize].0.midpoint(),
                Step::Sum(index) => {
                    let offset = self.sums[index as usize].offset;
                    let add = |total: f64, term: &super::Term| {
                        total + term.coefficient() * values[term.slot()]
                    };
                    self.terms_of(index).iter().fold(0.5 * offset.lo + 0.5 * offset.hi, add)
                }
                Step::Multiply(a, b) => at(a) * at(b),
                Step::Divide(a, b) => at(a) / at(b),
                Step::Power(base, 2) => at(base) * at(base),
                Step::Power(base, exponent) => {
                    at(base).powi(exponent.clamp(-1 << 30, 1 << 30) as i32)
                }
                Step::Unary(function, x) => primitive::unary_float(function, at(x)),
                Step::Binary(function, a, b) => primitive::binary_float(function, at(a), at(b)),
                Step::Select(test, then, otherwise) => {
                    at(if at(test) > 0.0 { then } else { otherwise })
                }
                Step::Test(comparison, x) => f64::from(
                    at(x).partial_cmp(&0.0).is_some_and(|order| comparison.accepts(order)),
                ),
                Step::AllDifferent(list) => {
                    all_different(
                        self.list(list).iter().map(|&slot| Interval::point(at(slot))).collect(),
                    )
                    .hi
                }
                Step::Row(table, list) => {
                    self.row(table, self.list(list).iter().map(|&slot| Interval::point(at(slot))))
                        .hi
                }
            };
        }
    }
}

/// The values of the branches that the test allows.
pub(crate) fn select_value([test, then, otherwise]: [Interval; 3]) -> Interval {
    let branch = |taken: bool, value: Interval| if taken { value } else { Interval::EMPTY };
    branch(test.contains(1.0), then).hull(branch(test.contains(0.0), otherwise))
}

fn all_different(mut operands: Vec<Interval>) -> Interval {
    if operands.iter().any(|operand| operand.is_empty()) {
        return Interval::EMPTY;
    }
    operands
        .sort_unstable_by(|a, b| (a.lo + 0.0).total_cmp(&(b.lo + 0.0)).then(a.hi.total_cmp(&b.hi)));
    let apart = operands.windows(2).all(|pair| pair[0].hi < pair[1].lo);
    let clash = operands.windows(2).any(|pair| pair[0].is_point() && pair[0] == pair[1]);
    truth(!apart, !clash)
}
