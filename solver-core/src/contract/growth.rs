//! Refutes a box round a pole, where evaluation gives ∞ - ∞.
//!
//! Let `s` be the size of a subterm that is divided by. On each side of zero, every step is written
//! as a power of `s` times an interval. In a sum the lowest power is taken out, which leaves the
//! others small. If what is left of a constraint keeps away from zero, it grows without bound.

use std::collections::BTreeMap;
use std::sync::Arc;

use solver_symbolic::graph::{Binary, Unary};

use super::{Contract, Effort, Needs, Setup, Workspace};
use crate::number::interval::Interval;
use crate::problem::Refuted;
use crate::tape::{Requirement, Slot, Step, Tape};

/// The plan takes a pass over each constraint, so larger models get none.
const MOST_TAPE_STEPS: usize = 20_000;
/// Powers are multiples of this and no larger than the next, so that floats add them exactly.
const FINEST_POWER: f64 = 1.0 / 64.0;
const HIGHEST_POWER: f64 = 1e6;
/// `ln s` is `s^(-1/8)` times `s^(1/8) ln s`, and that factor is least at `-8/e` for `s` up to 1.
const LOGARITHM_POWER: f64 = -0.125;
const LOGARITHM_FACTOR: Interval = Interval::new(-3.0, 0.0);
/// A subterm counts as near its pole once it comes this close to zero, where its powers may overflow.
const NEAR_POLE: f64 = 1e-3;
/// The work of one step.
const STEP_WORK: u64 = 80;

/// What is zero at a pole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Base {
    Slot(Slot),
    /// The cosine of this slot, which need not be on the tape: a tangent divides by it.
    Cosine(Slot),
}

/// A constraint that has two or more ways to be undefined at the zeros of a base.
#[derive(Debug)]
struct Pole {
    row: Requirement,
    base: Base,
    steps: Vec<Slot>,
}

/// The value `s^power * factor`.
#[derive(Clone, Copy, Debug)]
struct Growing {
    power: f64,
    factor: Interval,
}

#[derive(Clone, Debug)]
pub(crate) struct Growth {
    poles: Arc<[Pole]>,
    /// By slot: the value in powers of `s`, and plainly.
    values: Vec<Growing>,
    ranges: Vec<Interval>,
}

impl Contract for Growth {
    fn new(setup: &Setup) -> Option<Self> {
        let tape = &setup.compiled.tape;
        let has_poles = |slot: usize| !bases(tape, slot).is_empty();
        if tape.steps.len() > MOST_TAPE_STEPS || !(0..tape.steps.len()).any(has_poles) {
            return None;
        }
        let (mut seen, mut poles) = (vec![false; tape.steps.len()], Vec::new());
        for &row in setup.compiled.requirements.numeric() {
            let steps = tape.cone([row.slot], &mut seen);
            let mut counts = BTreeMap::<Base, usize>::new();
            for &slot in &steps {
                tape.for_each_operand(slot as usize, |operand| {
                    bases(tape, operand)
                        .into_iter()
                        .for_each(|base| *counts.entry(base).or_default() += 1);
                });
            }
            let repeated = counts.into_iter().filter(|&(_, count)| count > 1);
            poles.extend(repeated.map(|(base, _)| Pole { row, base, steps: steps.clone() }));
        }
        poles.retain(|pole| pole.row.target != Interval::ENTIRE);
        let unknown = Growing { power: 0.0, factor: Interval::ENTIRE };
        (!poles.is_empty()).then(|| Self {
            poles: poles.into(),
            values: vec![unknown; tape.steps.len()],
            ranges: vec![Interval::ENTIRE; tape.steps.len()],
        })
    }

    fn expected_work(&self, _: &Setup) -> u64 {
        STEP_WORK
    }

    fn needs(&self) -> Needs {
        Needs::Ranges
    }

    fn contract(
        &mut self,
        setup: &Setup,
        workspace: &mut Workspace,
        bounds: &mut [Interval],
        _: Effort,
    ) -> Result<(), Refuted> {
        let tape = &setup.compiled.tape;
        for pole in Arc::clone(&self.poles).iter() {
            let base = match pole.base {
                Base::Slot(slot) => workspace.hull.range(slot as usize),
                Base::Cosine(angle) => workspace.hull.range(angle as usize).cos(),
            };
            if base.mignitude() > NEAR_POLE || !base.is_bounded() {
                continue;
            }
            workspace.work += 2 * STEP_WORK * pole.steps.len() as u64;
            // Every step of this tape is defined at a solution, so the base is not zero there.
            let may_hold = [1.0, -1.0].into_iter().any(|sign| {
                let size = (base * sign).intersect(Interval::new(0.0, f64::INFINITY));
                self.ranges[..tape.inputs].copy_from_slice(&bounds[..tape.inputs]);
                size.hi > 0.0 && self.may_hold(tape, pole, sign, size)
            });
            Refuted::unless(may_hold)?;
        }
        Ok(())
    }
}

/// What makes a step undefined by being zero.
fn bases(tape: &Tape, slot: usize) -> Vec<Base> {
    /// No more steps of a divisor than this are looked into.
    const MOST_STEPS: usize = 32;
    let mut waiting = match tape.steps[slot] {
        Step::Divide(_, below) | Step::Power(below, ..0) | Step::Unary(Unary::Ln, below) => {
            vec![below]
        }
        Step::Unary(Unary::Tan, angle) => return vec![Base::Cosine(angle)],
        _ => return Vec::new(),
    };
    let mut found = Vec::new();
    for _ in 0..MOST_STEPS {
        match waiting.pop().map(|slot| (slot, tape.steps[slot as usize])) {
            Some((_, Step::Multiply(a, b))) => waiting.extend([a, b]),
            Some((_, Step::Power(a, 1..) | Step::Unary(Unary::Sqrt | Unary::Abs, a))) => {
                waiting.push(a)
            }
            Some((_, Step::Unary(Unary::Cos, angle))) => found.push(Base::Cosine(angle)),
            Some((slot, _)) => found.push(Base::Slot(slot)),
            None => break,
        }
    }
    found
}

/// `size^power`, for a size that is positive.
fn raised(size: Interval, power: f64) -> Interval {
    if power == 0.0 { Interval::ONE } else { size.pow(Interval::point(power)) }
}

impl Growth {
    /// Whether the constraint may hold where the base is `sign` times a positive member of `size`.
    fn may_hold(&mut self, tape: &Tape, pole: &Pole, sign: f64, size: Interval) -> bool {
        for slot in pole.steps.iter().map(|&slot| slot as usize) {
            let plain = tape.range_of(slot, &self.ranges);
            let base = Growing { power: 1.0, factor: Interval::point(sign) };
            let value = match (pole.base, tape.steps[slot]) {
                (Base::Slot(own), _) if own as usize == slot => Some(base),
                (Base::Cosine(angle), Step::Unary(Unary::Cos, x)) if x == angle => Some(base),
                (Base::Cosine(angle), Step::Unary(Unary::Tan, x)) if x == angle => {
                    Some(Growing { power: -1.0, factor: self.ranges[x as usize].sin() * sign })
                }
                _ => self.step(tape, slot, size),
            };
            let is_exact = |value: &Growing| {
                value.power.abs() <= HIGHEST_POWER && (value.power / FINEST_POWER).fract() == 0.0
            };
            let value = value.filter(is_exact).unwrap_or(Growing { power: 0.0, factor: plain });
            self.values[slot] = value;
            self.ranges[slot] = plain.intersect(value.factor * raised(size, value.power));
        }
        // Both sides are divided by the power of `s`, which is positive.
        let Growing { power, factor } = self.values[pole.row.slot as usize];
        !factor.is_disjoint(pole.row.target * raised(size, -power))
    }

    /// A step in powers of `s`, or `None` if it has no rule here.
    fn step(&self, tape: &Tape, slot: usize, size: Interval) -> Option<Growing> {
        let of = |slot: Slot| self.values[slot as usize];
        let (power, factor) = match tape.steps[slot] {
            Step::Sum(index) => return Some(self.sum(tape, index, size)),
            Step::Multiply(a, b) => (of(a).power + of(b).power, of(a).factor * of(b).factor),
            Step::Divide(a, b) => (of(a).power - of(b).power, of(a).factor / of(b).factor),
            Step::Power(a, count) => (of(a).power * count as f64, of(a).factor.powi(count)),
            Step::Unary(Unary::Sqrt, a) => (of(a).power / 2.0, of(a).factor.sqrt()),
            Step::Unary(Unary::Abs, a) => (of(a).power, of(a).factor.abs()),
            Step::Unary(Unary::Ln, a) if of(a).power != 0.0 && size.hi <= 1.0 => {
                let rest = of(a).factor.ln() * raised(size, -LOGARITHM_POWER);
                (LOGARITHM_POWER, LOGARITHM_FACTOR * of(a).power + rest)
            }
            Step::Binary(Binary::Pow, a, b) => {
                let exponent = self.ranges[b as usize];
                let is_short = (exponent.lo / FINEST_POWER).fract() == 0.0
                    && exponent.lo.abs() <= HIGHEST_POWER;
                (exponent.is_point() && is_short).then_some(())?;
                (of(a).power * exponent.lo, of(a).factor.pow(exponent))
            }
            _ => return None,
        };
        Some(Growing { power, factor })
    }

    fn sum(&self, tape: &Tape, index: u32, size: Interval) -> Growing {
        let sum = &tape.sums[index as usize];
        let terms = tape.terms_of(index).iter().zip(&tape.coefficients[sum.terms.range()]);
        let terms = terms.map(|(term, &coefficient)| {
            let Growing { power, factor } = self.values[term.slot()];
            Growing { power, factor: coefficient * factor }
        });
        let offset = Growing { power: 0.0, factor: sum.offset };
        let terms = terms.chain((sum.offset != Interval::ZERO).then_some(offset));
        let power = terms.clone().map(|term| term.power).reduce(f64::min).unwrap_or(0.0);
        let factors = terms.map(|term| term.factor * raised(size, term.power - power));
        Growing { power, factor: Interval::sum_of(factors) }
    }
}
