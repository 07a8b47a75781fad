//! Branch and prune: what becomes of one box in a search for all solutions.

mod heuristic;
mod roots;
mod sets;
mod whole;

use super::branch;
use super::context::Context;
use super::recipe::{Contracted, Pass};
use super::task::{Heuristic, Node};
use super::worker::{Fate, Worker};
use crate::compile::Compiled;
use crate::number::cut::{HUGE, extent, share_lost};
use crate::number::interval::Interval;
use crate::problem::{Doubt, Proof, Solution};
use crate::prove::{Survey, is_subset};

/// A box that goes on converging with no proof is narrowed at most this many times before it is split.
const MOST_PASSES: usize = 6;
/// Rounding may be all that keeps a box from being decided, once each side is narrower than this
/// share of its size,
const TINY_SHARE: f64 = 1e-3;
/// to which this share of its unit is added, so that a side at zero counts too.
const SIZE_AT_ZERO: f64 = 0.3;
/// Round a root, a side is not split once parameters or rounding move the constraints this many times
/// as much as it does.
const ROOT_RESOLUTION: f64 = 2.0;
/// A box is visited again, and not split, if its quantifiers take this share off some side.
const LOSS_TO_REVISIT: f64 = 0.8;

impl Worker {
    pub(super) fn visit_for_solutions(
        &mut self,
        context: &Context,
        node: &mut Node,
        heuristic: Heuristic,
    ) -> Fate {
        // Where the first guess succeeds, no contractor need run.
        if heuristic == Heuristic::Run && self.finds_all_that_is_wanted(context, node) {
            return Fate::Postponed;
        }
        let fate = self.prove_whole_box(context, node);
        if let Some(fate) = fate.or_else(|| self.narrow_or_prove(context, node)) {
            return fate;
        }
        if context.is_interrupted()
            || (heuristic == Heuristic::Run && self.finds_all_that_is_wanted(context, node))
        {
            return Fate::Postponed;
        }
        if self.is_lost_in_overflow(node) {
            let doubt = self.cause_of_overflow(context, node);
            return self.report_unknown(context, node, doubt);
        }
        if let Some(fate) = self.judge_by_evaluation(context, node) {
            return fate;
        }
        let (compiled, bounds) = (context.compiled(), &node.cell.bounds);
        let may_be_unresolved = compiled.has_fixed_wholes(bounds)
            && (compiled.has_parameters() || is_tiny(compiled, bounds));
        self.set_widths(context, bounds, may_be_unresolved.then_some(ROOT_RESOLUTION));
        match branch::for_solutions(context, &mut self.contractors, &node.cell, &self.widths) {
            Some(split) => Fate::Split(split),
            None => self.conclude(context, node),
        }
    }

    /// Narrows a box and tries an early proof, again and again while it converges. Returns its fate
    /// if that is decided.
    fn narrow_or_prove(&mut self, context: &Context, node: &mut Node) -> Option<Fate> {
        let (compiled, mut pass) = (context.compiled(), Pass::First);
        for _ in 0..MOST_PASSES {
            if is_excluded(node) {
                return Some(Fate::Done);
            }
            let contracted = match self.contractors.contract(context, &mut node.cell, pass) {
                Ok(contracted) if !is_excluded(node) => contracted,
                _ => return Some(Fate::Done),
            };
            let is_square = compiled.determined && compiled.real_count > 0;
            if is_square
                && compiled.has_fixed_wholes(&node.cell.bounds)
                && let Some(fate) = self.prove_early(context, node, contracted)
            {
                return Some(fate);
            }
            if contracted == Contracted::Stalled {
                break;
            }
            pass = Pass::Resumed;
        }
        None
    }

    /// The fate of a narrowed box that is one point, that evaluation decides, or that is part of a
    /// set of solutions.
    fn judge_by_evaluation(&mut self, context: &Context, node: &mut Node) -> Option<Fate> {
        let compiled = context.compiled();
        let sides = compiled.variables_of(&node.cell.bounds);
        let is_fixed = compiled.has_fixed_wholes(sides);
        let reals = sides.iter().zip(&compiled.real).filter(|&(_, &real)| real);
        let points = reals.filter(|(side, _)| side.is_point()).count();
        if is_fixed && points == compiled.real_count {
            return Some(self.conclude(context, node));
        }
        let may_be_a_set = is_fixed && !compiled.determined;
        if !may_be_a_set && !context.strategy.evaluates_boxes {
            return None;
        }
        match self.prover().survey(compiled, sides) {
            Survey::Refuted => Some(Fate::Done),
            Survey::Open { .. } if let Some(fate) = self.narrow_by_quantifiers(context, node) => {
                Some(fate)
            }
            _ if !is_fixed => None,
            Survey::Satisfied => Some(self.report_inner(context, node)),
            Survey::Open { equations } => {
                // A side that is one point may have made an equation exactly true.
                let is_set = may_be_a_set || equations + points < compiled.real_count;
                let equations = if equations == 0 { 0 } else { equations + points };
                is_set.then(|| self.visit_set(context, node, equations))
            }
        }
    }

    /// Narrows a box that has just been surveyed, and returns its fate if it is then to be looked at afresh.
    fn narrow_by_quantifiers(&mut self, context: &Context, node: &mut Node) -> Option<Fate> {
        let compiled = context.compiled();
        if self.prover().demands.quantifiers.is_empty() {
            return None;
        }
        let before = compiled.variables_of(&node.cell.bounds).to_vec();
        if self.prover().narrow_by_quantifiers(compiled, &mut node.cell.bounds).is_err() {
            return Some(Fate::Done);
        }
        let has_shrunk = |(&before, &after)| share_lost(before, after) > LOSS_TO_REVISIT;
        before.iter().zip(&node.cell.bounds).any(has_shrunk).then(|| {
            self.result.rest.push(node.clone());
            Fate::Done
        })
    }

    fn cause_of_overflow(&mut self, context: &Context, node: &Node) -> Doubt {
        let (compiled, bounds) = (context.compiled(), &node.cell.bounds);
        if context.strategy.unbounded.reaches_far(bounds) {
            return Doubt::Unbounded;
        }
        let roughness = self.prover().roughness(compiled, bounds);
        roughness.filter(|&doubt| doubt == Doubt::Pole).unwrap_or(Doubt::Overflow)
    }

    /// Sets the widths below which sides are not split: the precision or, with a `resolution`, what
    /// parameters and rounding allow.
    fn set_widths(&mut self, context: &Context, bounds: &[Interval], resolution: Option<f64>) {
        let (compiled, prover) = (context.compiled(), &mut self.contractors.workspace.prover);
        match resolution {
            Some(ratio) => prover.useful_widths(compiled, bounds, ratio, &mut self.widths),
            None => self.widths.clone_from(&compiled.precision),
        }
    }

    fn report_unknown(&mut self, context: &Context, node: &Node, doubt: Doubt) -> Fate {
        let sides = context.compiled().variables_of(&node.cell.bounds);
        // Floats end there, so whatever else is wrong with the box, it cannot be split.
        let is_at_the_end = sides.iter().any(|side| side.mignitude() > HUGE);
        let doubt = if is_at_the_end && context.strategy.unbounded.is_far(sides) {
            Doubt::Unbounded
        } else {
            doubt
        };
        self.result.solutions.push(Solution::claim(sides, Proof::Unknown, Some(doubt)));
        Fate::Done
    }
}

fn is_tiny(compiled: &Compiled, bounds: &[Interval]) -> bool {
    let mut sides = bounds.iter().zip(&compiled.units);
    sides.all(|(&side, unit)| extent(side) < TINY_SHARE * (SIZE_AT_ZERO * unit + side.magnitude()))
}

/// Whether the box lies in a region whose only solution is reported.
fn is_excluded(node: &Node) -> bool {
    node.excluded.iter().any(|region| is_subset(&node.cell.bounds, region))
}
