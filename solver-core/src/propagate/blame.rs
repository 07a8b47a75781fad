//! Which variables the width of the constraints is owed to.

use super::hull::Hull;
use super::network::Requirement;
use crate::interval::Interval;
use crate::tape::{Step, Tape};

fn width(range: Interval) -> f64 {
    (range.hi - range.lo).min(1e140)
}

fn size(range: Interval) -> f64 {
    range.magnitude().min(1e140)
}

/// Gives each constraint one unit of blame, and lets each step pass its blame on to its operands,
/// in proportion to what each adds to its width. That is the relative smear sum, in one pass.
pub(crate) fn share_blame(tape: &Tape, rows: &[Requirement], hull: &Hull, blame: &mut Vec<f64>) {
    blame.clear();
    blame.resize(tape.steps.len(), 0.0);
    for row in rows {
        let settled =
            row.target != Interval::ENTIRE && hull.range(row.slot as usize).is_interior(row.target);
        blame[row.slot as usize] += f64::from(!settled);
    }
    for slot in (tape.inputs..tape.steps.len()).rev() {
        let own = blame[slot];
        if own == 0.0 {
            continue;
        }
        let range = |slot: u32| hull.range(slot as usize);
        let parts = match tape.steps[slot] {
            Step::Sum(index) => {
                let part = |term: &crate::tape::Term| term.size * width(hull.range(term.slot()));
                let rate = own / (tape.terms_of(index).iter().map(part).sum::<f64>() + 1e-300);
                tape.terms_of(index)
                    .iter()
                    .for_each(|term| blame[term.slot()] += rate * part(term));
                continue;
            }
            Step::Power(a, _) | Step::Unary(_, a) | Step::Test(_, a) => {
                blame[a as usize] += own;
                continue;
            }
            Step::Multiply(a, b) => {
                [(a, width(range(a)) * size(range(b))), (b, width(range(b)) * size(range(a)))]
            }
            Step::Divide(a, b) => {
                [(a, width(range(a))), (b, width(range(b)) * size(hull.range(slot)))]
            }
            Step::Binary(_, a, b) => [(a, width(range(a))), (b, width(range(b)))],
            _ => {
                tape.for_each_operand(slot, |operand| {
                    blame[operand] += 0.5 * own * f64::from(!hull.range(operand).is_point())
                });
                continue;
            }
        };
        let rate = own / (parts[0].1 + parts[1].1 + 1e-300);
        parts.into_iter().for_each(|(operand, part)| blame[operand as usize] += rate * part);
    }
}
