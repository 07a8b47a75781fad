//! The smear of each variable: how much of the constraints' width is owed to it.
//!
//! It is the relative smear sum of Trombettoni, Araya, Neveu and Chabert (2011), worked out from the
//! ranges of hull consistency in two passes over the tape, with no Jacobian. It only guides.

use super::hull::Hull;
use crate::number::interval::Interval;
use crate::number::matrix::fill;
use crate::tape::{Requirement, Step, Tape, Term};

/// Sizes are capped at this, so that a product of two is finite.
const HUGE: f64 = 1e140;
/// Keeps a total of spans from being zero.
const TINY: f64 = 1e-290;
/// A divisor that reaches zero counts as this share of its size.
const LEAST_DIVISOR: f64 = 0.01;
/// The range of a function may hide a hole in its operand, as that of a narrowed cosine does. So it
/// keeps at least this share of the operand's span,
const KEPT_SPAN: f64 = 0.2;
/// which counts up to this much, the whole range of a cosine.
const WIDEST_SPAN: f64 = 2.0;
/// A step with no rule of its own, such as an `if`, passes this share on to each operand that varies.
const DEFAULT_SHARE: f64 = 0.5;

fn width(range: Interval) -> f64 {
    (range.hi - range.lo).min(HUGE)
}

fn size(range: Interval) -> f64 {
    range.magnitude().min(HUGE)
}

/// Each slot's share in the width of the constraints.
#[derive(Clone, Debug, Default)]
pub(crate) struct Smear {
    pub(crate) shares: Vec<f64>,
    /// How much each slot would vary if no constraint held it.
    spans: Vec<f64>,
}

impl Smear {
    /// What each of a step's two operands adds to its span.
    #[inline]
    fn parts(&self, tape: &Tape, hull: &Hull, slot: usize) -> Option<[(usize, f64); 2]> {
        let (range, span) =
            (|slot: u32| hull.range(slot as usize), |slot: u32| self.spans[slot as usize]);
        let (a, b, first, second) = match tape.steps[slot] {
            Step::Multiply(a, b) => (a, b, span(a) * size(range(b)), span(b) * size(range(a))),
            Step::Divide(a, b) => {
                let below =
                    range(b).mignitude().max(LEAST_DIVISOR * size(range(b))).max(1.0 / HUGE);
                (a, b, span(a) / below, span(b) * (size(hull.range(slot)) / below).min(HUGE))
            }
            Step::Binary(_, a, b) => (a, b, span(a), span(b)),
            _ => return None,
        };
        Some([(a as usize, first), (b as usize, second)])
    }

    /// Gives each open constraint a share of 1, to which `extra` may add.
    pub(crate) fn assign(
        &mut self,
        tape: &Tape,
        rows: &[Requirement],
        hull: &Hull,
        extra: impl FnOnce(&mut [f64]),
    ) {
        self.measure_spans(tape, hull);
        fill(&mut self.shares, tape.steps.len(), 0.0);
        for row in rows {
            let is_settled = row.target != Interval::ENTIRE
                && hull.range(row.slot as usize).is_interior(row.target);
            self.shares[row.slot as usize] += f64::from(!is_settled);
        }
        extra(&mut self.shares);
        self.pass_down(tape, hull);
    }

    fn measure_spans(&mut self, tape: &Tape, hull: &Hull) {
        self.spans.clear();
        self.spans.extend((0..tape.inputs).map(|slot| width(hull.range(slot))));
        for slot in tape.inputs..tape.steps.len() {
            let own = hull.range(slot);
            let span = match (tape.steps[slot], self.parts(tape, hull, slot)) {
                (Step::Sum(index), _) => tape
                    .terms_of(index)
                    .iter()
                    .map(|term| term.size * self.spans[term.slot()])
                    .sum(),
                (Step::Binary(..), _) => width(own),
                (_, Some([first, second])) => first.1 + second.1,
                (Step::Power(base, exponent @ 2..), _) => {
                    let rate = exponent as f64 * size(own)
                        / size(hull.range(base as usize)).max(1.0 / HUGE);
                    rate.min(HUGE) * self.spans[base as usize]
                }
                (Step::Unary(_, x), _) => {
                    let kept = KEPT_SPAN * self.spans[x as usize].min(WIDEST_SPAN);
                    width(own).max(kept * size(own).min(1.0))
                }
                _ => width(own),
            };
            self.spans.push(span.min(HUGE));
        }
    }

    /// Each step passes its share on to its operands, in proportion to what each adds to its span.
    fn pass_down(&mut self, tape: &Tape, hull: &Hull) {
        for slot in (tape.inputs..tape.steps.len()).rev() {
            let own = self.shares[slot];
            match (tape.steps[slot], self.parts(tape, hull, slot)) {
                _ if own == 0.0 => {}
                (Step::Sum(index), _) => {
                    let part = |term: &Term| term.size * self.spans[term.slot()];
                    let total = tape.terms_of(index).iter().map(part).sum::<f64>() + TINY;
                    tape.terms_of(index)
                        .iter()
                        .for_each(|term| self.shares[term.slot()] += own / total * part(term));
                }
                (_, Some(parts)) => {
                    let total = parts[0].1 + parts[1].1 + TINY;
                    parts
                        .into_iter()
                        .for_each(|(operand, part)| self.shares[operand] += own * (part / total));
                }
                (Step::Power(a, _) | Step::Unary(_, a) | Step::Test(_, a), _) => {
                    self.shares[a as usize] += own
                }
                _ => tape.for_each_operand(slot, |operand| {
                    self.shares[operand] +=
                        DEFAULT_SHARE * own * f64::from(self.spans[operand] > 0.0)
                }),
            }
        }
    }
}
