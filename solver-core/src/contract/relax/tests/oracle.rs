//! Random steps and boxes, and the true value of each step at one point.

use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use solver_symbolic::graph::{Binary, Unary};

use crate::number::interval::Interval;
use crate::number::matrix::testing::{Data, Exact, about, abs, enclose, exact, sum};
use crate::number::primitive::Regularity;
use crate::problem::{Problem, Variable};
use crate::tape::{Lowering, Slot, Step, Tape, Values};

/// A fraction longer than this many words is only enclosed, which keeps the tests quick.
const LONGEST_FRACTION: usize = 200;

pub(super) fn empty_tape(inputs: usize) -> Lowering {
    let variables = vec![Variable::real(Interval::ENTIRE); inputs];
    Lowering::for_narrowing(&Problem { variables, ..Problem::default() })
}

/// The functions of two arguments that have no kind of step to themselves.
pub(super) fn binary_steps() -> impl Iterator<Item = Binary> {
    Binary::ALL.iter().copied().filter(|&function| function == Binary::Pow || function.is_call())
}

/// A nonlinear step that the relaxation knows, which may be one of these `functions`. Half are products, quotients and whole powers.
pub(super) fn random_step(random: &mut SmallRng, functions: &[Unary], a: Slot, b: Slot) -> Step {
    let binary: Vec<_> = [Binary::Pow].into_iter().chain(binary_steps()).collect();
    match random.random_range(0..12) {
        0 | 1 => Step::Multiply(a, b),
        2 => Step::Divide(a, b),
        3 => Step::Power(a, 2),
        4 | 5 => Step::Power(a, *[-8, -3, -2, -1, 3, 4, 5, 9].choose(random).unwrap()),
        6 | 7 => Step::Binary(*binary.choose(random).unwrap(), a, b),
        _ => Step::Unary(*functions.choose(random).unwrap(), a),
    }
}

/// A range that holds `value`, often at an end. It may be a point, end at zero, or be unbounded.
/// Ill-conditioned ranges are a few floats wide.
pub(super) fn range_about(value: f64, data: Data, random: &mut SmallRng) -> Interval {
    let shares: &[f64] = match data {
        Data::IllConditioned => &[2e-16, 1e-15, 1e-13],
        _ => &[1e-15, 1e-8, 1e-3, 0.1, 0.5, 1.0, 3.0],
    };
    let share = *shares.choose(random).unwrap();
    let [below, above] = [-1.0, 1.0].map(|side: f64| match random.random_range(0..40) {
        0..12 => value,
        12 => 0.0,
        13 => side * f64::INFINITY,
        14..20 if data == Data::Mixed => value + side * data.number(random).abs(),
        _ => value + side * about(random, share * value).abs(),
    });
    Interval::new(below.min(value), above.max(value))
}

/// The value of each slot at a point. It is exact where fractions can give it. Otherwise it is
/// enclosed by the interval kernel, which has its own tests.
#[derive(Clone, Debug)]
pub(super) struct Point {
    fractions: Vec<Option<Exact>>,
    values: Values,
}

impl Point {
    pub(super) fn new(inputs: &[f64]) -> Self {
        Self {
            fractions: inputs.iter().map(|&value| Some(exact(value))).collect(),
            values: Values {
                quantifiers: Vec::new(),
                ranges: inputs.iter().map(|&value| Interval::point(value)).collect(),
                regularity: vec![Regularity::Lipschitz; inputs.len()],
            },
        }
    }

    /// Evaluates the steps that are new. Returns `false` if one may be undefined or overflows.
    pub(super) fn follow(&mut self, tape: &Tape) -> bool {
        (self.fractions.len()..tape.steps.len()).all(|slot| {
            self.values.ranges.push(Interval::ENTIRE);
            self.values.regularity.push(Regularity::Partial);
            self.values.evaluate(tape, [slot]);
            if self.values.regularity[slot] == Regularity::Partial
                || !self.range(slot as Slot).is_bounded()
            {
                return false;
            }
            let fraction = self.fraction_of(tape, slot);
            if let Some(fraction) = &fraction {
                self.values.ranges[slot] = enclose(fraction);
            }
            let is_short = |own: &Exact| own.denominator().as_words().len() < LONGEST_FRACTION;
            self.fractions.push(fraction.filter(is_short));
            true
        })
    }

    pub(super) fn range(&self, slot: Slot) -> Interval {
        self.values.ranges[slot as usize]
    }

    /// Whether a weighted sum of slots may lie from `lo` to `hi`. It is exact if their values are.
    pub(super) fn admits(
        &self,
        terms: &[(Slot, f64)],
        lo: Option<Exact>,
        hi: Option<Exact>,
    ) -> bool {
        let most = |sign: f64| {
            sum(terms.iter().map(|&(slot, weight)| {
                let (range, weight) = (self.range(slot), sign * weight);
                let end = || exact(if weight > 0.0 { range.hi } else { range.lo });
                exact(weight) * self.fractions[slot as usize].clone().unwrap_or_else(end)
            }))
        };
        lo.is_none_or(|lo| lo <= most(1.0)) && hi.is_none_or(|hi| -most(-1.0) <= hi)
    }

    /// As `admits`, for bounds that are floats.
    pub(super) fn fits(&self, terms: &[(Slot, f64)], range: Interval) -> bool {
        !range.is_empty() && self.admits(terms, range.lo.try_into().ok(), range.hi.try_into().ok())
    }

    /// A coefficient or an offset that is no float counts as its lower bound.
    fn fraction_of(&self, tape: &Tape, slot: usize) -> Option<Exact> {
        let at = |slot: Slot| self.fractions[slot as usize].as_ref();
        Some(match tape.steps[slot] {
            Step::Sum(index) => {
                let own = &tape.sums[index as usize];
                let mut total = exact(own.offset.lo);
                for (term, coefficient) in
                    tape.terms_of(index).iter().zip(&tape.coefficients[own.terms.range()])
                {
                    total += exact(coefficient.lo) * at(term.slot() as Slot)?;
                }
                total
            }
            Step::Multiply(a, b) => at(a)? * at(b)?,
            Step::Divide(a, b) => at(a)? / at(b)?,
            Step::Power(base, exponent) if exponent.unsigned_abs() <= 64 => {
                let base = at(base)?;
                let power = (0..exponent.abs()).fold(Exact::ONE, |power, _| power * base);
                if exponent < 0 { Exact::ONE / power } else { power }
            }
            Step::Unary(Unary::Abs, x) => abs(at(x)?),
            Step::Binary(Binary::Min, a, b) => at(a)?.min(at(b)?).clone(),
            Step::Binary(Binary::Max, a, b) => at(a)?.max(at(b)?).clone(),
            Step::Select(test, then, otherwise) => {
                at(if at(test)?.is_zero() { otherwise } else { then })?.clone()
            }
            _ if self.range(slot as Slot).is_point() => exact(self.range(slot as Slot).lo),
            _ => return None,
        })
    }
}
