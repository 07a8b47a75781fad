//! What the solved program says about where to split a box.

use super::envelope::Shape;
use super::outer::Outer;
use super::program::Source;
use super::relevance::value_of;
use super::row::{Side, middle};
use crate::number::cut::{HUGE, extent};
use crate::number::interval::Interval;
use crate::number::simplex::{Outcome, Status};
use crate::tape::Step;

/// A term is right if it is off by less than this share of its scale.
const RIGHT: f64 = 1e-7;
/// Every term gets this share of the mean weight on top of its own, since the vertex will move.
const IDLE_SHARE: f64 = 0.02;
/// An error that more tangents would mend counts for this much.
const CONVEX_SHARE: f64 = 0.01;
/// A range is measured against its first one, or against this many times its size if that is less.
const FAR_WIDER: f64 = 100.0;
/// A trial of one part of a split takes at most this many pivots.
const TRIAL_PIVOTS: usize = 25;

/// What a few pivots show of one part of a split.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Trial {
    /// It is proved to hold no solution below the cutoff.
    Refuted,
    /// The bound would rise by about this much.
    Gains(f64),
}

impl Outer {
    /// Sets `errors` to how much of the gap each input is to blame for, through the terms that the
    /// vertex gets wrong. It decides nothing.
    pub(crate) fn blame(&mut self, errors: &mut Vec<f64>) {
        self.weigh_errors(errors);
        let (lifted, ranges) = (&*self.lifted, &self.ranges);
        let width = |slot: usize| extent(ranges[slot]).min(HUGE.sqrt());
        // A factor that has been split less often gains more from a split, and an unbounded one most.
        let openness = |slot: usize| match ranges[slot] {
            _ if self.program.frames[slot].scale == 0.0 => 0.0,
            range if !range.is_bounded() => FAR_WIDER,
            range => {
                let usual = width(slot) + FAR_WIDER * (1.0 + range.mignitude());
                width(slot) / extent(lifted.root[slot]).min(usual)
            }
        };
        let mut shares = Vec::new();
        for slot in (lifted.tape.inputs..errors.len()).rev() {
            if errors[slot] == 0.0 {
                continue;
            }
            shares.clear();
            match lifted.tape.as_sum(slot as u32) {
                Some((terms, _)) => shares.extend(
                    terms.map(|(by, at)| (at as usize, middle(by).abs() * width(at as usize))),
                ),
                None => lifted
                    .tape
                    .for_each_operand(slot, |operand| shares.push((operand, openness(operand)))),
            }
            shares.retain(|share| !matches!(lifted.tape.steps[share.0], Step::Constant(_)));
            let each = errors[slot]
                / (shares.iter().map(|share| share.1).sum::<f64>() + f64::MIN_POSITIVE);
            shares
                .iter()
                .filter(|share| share.1 > 0.0)
                .for_each(|&(operand, share)| errors[operand] += each * share);
        }
        errors.truncate(lifted.tape.inputs);
    }

    /// Sets each term's entry to its error at the vertex, times what that error is worth to the bound.
    fn weigh_errors(&mut self, errors: &mut Vec<f64>) {
        let (lifted, program) = (&*self.lifted, &mut self.program);
        let envelopes = lifted.envelopes(&self.ranges);
        self.relevance.assess(lifted, &self.ranges, program);
        errors.clear();
        errors.extend(self.certificate.reduced_costs.iter().map(|cost| cost.magnitude()));
        self.relevance.pass_weights_down(lifted, &mut program.point, errors);
        for (member, multiplier) in program.multipliers() {
            if let Source::Facet(slot, _) | Source::Tangent(slot) = member.source {
                errors[slot as usize] += (multiplier * member.row.coefficient(slot)).abs();
            }
        }
        let mut total = 0.0;
        for slot in lifted.terms.iter().map(|term| term.slot as usize) {
            total += errors[slot] * program.frames[slot].scale;
        }
        let mut terms = lifted.terms.iter().map(|term| term.slot as usize).peekable();
        for (slot, error) in errors.iter_mut().enumerate() {
            *error = if terms.next_if_eq(&slot).is_some() { *error } else { 0.0 };
        }
        let idle = IDLE_SHARE * if total > 0.0 { total / lifted.terms.len() as f64 } else { 1.0 };
        for term in &lifted.terms {
            let (slot, scale) = (term.slot as usize, program.frames[term.slot as usize].scale);
            let actual = match &term.joint {
                Some(joint) => joint.value(&program.point),
                None => value_of(&lifted.tape, &mut program.point, term.slot),
            };
            let side = if program.point[slot] > actual { Side::Above } else { Side::Below };
            let is_convex = term.joint.as_ref().is_some_and(|joint| joint.side() == side)
                || matches!(envelopes.shape(term.slot), Shape::Curve(_, tangents) if tangents == side);
            let error = (program.point[slot] - actual)
                .abs()
                .min(extent(self.ranges[slot]))
                .min(scale / RIGHT);
            errors[slot] =
                match self.relevance.matters[slot] && error > RIGHT * scale && scale > 0.0 {
                    true => {
                        error
                            * (errors[slot] + idle / scale)
                            * if is_convex { CONVEX_SHARE } else { 1.0 }
                    }
                    false => 0.0,
                };
        }
    }

    /// Prepares for calls of [`try_part`](Self::try_part).
    pub(crate) fn begin_trials(&mut self) {
        self.program.simplex.save();
    }

    /// Strong branching: tries the part of the box in which an input lies in `part`.
    pub(crate) fn try_part(&mut self, input: usize, part: Interval) -> Trial {
        let (frame, program) = (self.program.frames[input], &mut self.program);
        if program.simplex.vertex.statuses.get(frame.unknown as usize) != Some(&Status::Basic) {
            return Trial::Gains(0.0);
        }
        let (before, ceiling) = (program.simplex.objective(), program.in_simplex(self.most_costs));
        let (outcome, after) = program.simplex.probe(
            frame.unknown as usize,
            frame.scaled(part),
            ceiling,
            TRIAL_PIVOTS,
        );
        let gain = (program.in_model(after) - program.in_model(before)).max(0.0);
        let own = std::mem::replace(&mut self.ranges[input], part);
        let is_refuted = match outcome {
            Outcome::Infeasible => self.check_infeasible().is_err(),
            _ if after > ceiling => {
                self.certificate.prove(&self.program, &self.lifted.costs.entries, &self.ranges)
                    > self.most_costs
            }
            _ => false,
        };
        self.ranges[input] = own;
        if is_refuted { Trial::Refuted } else { Trial::Gains(gain) }
    }
}
