//! Which variables the width of the constraints is owed to.

use super::hull::Hull;
use super::network::Requirement;
use crate::number::interval::Interval;
use crate::tape::{Step, Tape, Term};

const HUGE: f64 = 1e140;

fn width(range: Interval) -> f64 {
    (range.hi - range.lo).min(HUGE)
}

fn size(range: Interval) -> f64 {
    range.magnitude().min(HUGE)
}

/// Each slot's share in the width of the constraints.
#[derive(Clone, Debug, Default)]
pub(crate) struct Blame {
    pub(crate) shares: Vec<f64>,
    /// How much each slot would vary if no constraint held it.
    spans: Vec<f64>,
}

impl Blame {
    /// What each of a step's two operands adds to its span.
    #[inline]
    fn parts(&self, tape: &Tape, hull: &Hull, slot: usize) -> Option<[(usize, f64); 2]> {
        let (range, span) =
            (|slot: u32| hull.range(slot as usize), |slot: u32| self.spans[slot as usize]);
        let (a, b, first, second) = match tape.steps[slot] {
            Step::Multiply(a, b) => (a, b, span(a) * size(range(b)), span(b) * size(range(a))),
            Step::Divide(a, b) => {
                let below = range(b).mignitude().max(0.01 * size(range(b))).max(1.0 / HUGE);
                (a, b, span(a) / below, span(b) * (size(hull.range(slot)) / below).min(HUGE))
            }
            Step::Binary(_, a, b) => (a, b, span(a), span(b)),
            _ => return None,
        };
        Some([(a as usize, first), (b as usize, second)])
    }

    /// Gives each constraint one unit of blame. Each step passes its blame on to its operands, in
    /// proportion to what each adds to its span. That is the relative smear sum, in two passes.
    pub(crate) fn assign(
        &mut self,
        tape: &Tape,
        rows: &[Requirement],
        hull: &Hull,
        extra: impl FnOnce(&mut [f64]),
    ) {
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
                // The range may hide a hole in the operand, as a narrowed cosine does.
                (Step::Unary(_, x), _) => {
                    width(own).max(0.2 * self.spans[x as usize].min(2.0) * size(own).min(1.0))
                }
                _ => width(own),
            };
            self.spans.push(span.min(HUGE));
        }
        crate::number::matrix::fill(&mut self.shares, tape.steps.len(), 0.0);
        for row in rows {
            let settled = row.target != Interval::ENTIRE
                && hull.range(row.slot as usize).is_interior(row.target);

            self.shares[row.slot as usize] += f64::from(!settled);
        }
        extra(&mut self.shares);
        for slot in (tape.inputs..tape.steps.len()).rev() {
            let own = self.shares[slot];
            match (tape.steps[slot], self.parts(tape, hull, slot)) {
                _ if own == 0.0 => {}
                (Step::Sum(index), _) => {
                    let part = |term: &Term| term.size * self.spans[term.slot()];
                    let total = tape.terms_of(index).iter().map(part).sum::<f64>() + 1e-290;
                    tape.terms_of(index)
                        .iter()
                        .for_each(|term| self.shares[term.slot()] += own / total * part(term));
                }
                (_, Some(parts)) => {
                    let total = parts[0].1 + parts[1].1 + 1e-290;
                    parts
                        .into_iter()
                        .for_each(|(operand, part)| self.shares[operand] += own * (part / total));
                }
                (Step::Power(a, _) | Step::Unary(_, a) | Step::Test(_, a), _) => {
                    self.shares[a as usize] += own
                }
                _ => tape.for_each_operand(slot, |operand| {
                    self.shares[operand] += 0.5 * own * f64::from(self.spans[operand] > 0.0)
                }),
            }
        }
    }
}
