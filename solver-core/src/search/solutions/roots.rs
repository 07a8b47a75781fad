//! Boxes that may hold an isolated root: early proofs, and the last word on a box too small to split.

use crate::contract::Contract;
use crate::contract::newton::IntervalNewton;
use crate::number::cut::extent;
use crate::number::interval::Interval;
use crate::problem::{Doubt, Refuted};
use crate::prove::{Isolated, RootCount, Survey, is_subset, meet, subtract};
use crate::search::context::Context;
use crate::search::recipe::{Contracted, Id};
use crate::search::task::Node;
use crate::search::witness::Step;
use crate::search::worker::{Fate, Worker};

/// A Newton step that gains less than this has stopped shrinking a box.
const STALLED_GAIN: f64 = 0.02;
/// Where a relaxation has stalled, a Newton step seldom does what the next box's relaxation would
/// not. So it is run there only if it gains this many times what its work is worth.
const STALLED_HANDICAP: f64 = 16.0;
/// A box is about as small as parameters let it be, once they move the constraints by this share of
/// what each side does.
const NEARLY_RESOLVED: f64 = 0.02;
/// At most this many regions are cut out of a box, since each makes two more boxes for each variable.
const MOST_EXCLUSIONS: usize = 8;

impl Worker {
    /// Tries to be done with a box before it is narrow, by an interval Newton step. Its whole
    /// variables are fixed.
    pub(super) fn prove_early(
        &mut self,
        context: &Context,
        node: &mut Node,
        contracted: Contracted,
    ) -> Option<Fate> {
        let compiled = context.compiled();
        if !context.strategy.proves_early || compiled.is_narrow(&node.cell.bounds) {
            return None;
        }
        if compiled.has_parameters() {
            return self.enclose_moving_root(context, node, contracted);
        }
        let expected_work = IntervalNewton.expected_work(&context.setup);
        let handicap =
            if self.contractors.converges_quadratically() { STALLED_HANDICAP } else { 1.0 };
        let is_worthwhile = contracted == Contracted::Converging
            || self.contractors.is_worthwhile(Id::NEWTON, handicap, expected_work);
        if is_worthwhile { self.prove_only_root(context, node) } else { None }
    }

    fn prove_only_root(&mut self, context: &Context, node: &mut Node) -> Option<Fate> {
        let (held, mut isolated) = (context.witnesses.inside(&node.cell.bounds), None);
        let bounds = &mut node.cell.bounds;
        let gain = self.contractors.account(context, Id::NEWTON, bounds, |this, bounds| {
            let (prover, interrupted) = (&mut this.workspace.prover, || context.is_interrupted());
            isolated = prover.prove_only_root(context.compiled(), bounds, &interrupted)?;
            // To the schedule, a proof is as good as a refutation: both are done with the box.
            Refuted::unless(isolated.is_none())
        });
        let is_left = gain.is_ok() || isolated.is_some();
        held.check(Step::Contractor(Id::NEWTON), || is_left.then_some(&bounds[..]));
        if let Some(Isolated { solution, region }) = isolated {
            context.witnesses.check_exclusion(&region, solution.as_ref());
            self.result.solutions.extend(solution);
        }
        gain.is_err().then_some(Fate::Done)
    }

    /// Reports a box that holds one root at most for each value of the parameters, and has stopped
    /// shrinking around it. The proof comes at the end, when its neighbours have joined it.
    fn enclose_moving_root(
        &mut self,
        context: &Context,
        node: &mut Node,
        contracted: Contracted,
    ) -> Option<Fate> {
        let (bounds, mut roots) = (&mut node.cell.bounds, RootCount::Unknown);
        let gain = self.contractors.narrow_by(context, Id::NEWTON, bounds, |this, bounds| {
            let (prover, interrupted) = (&mut this.workspace.prover, || context.is_interrupted());
            roots = prover.newton_step(context.compiled(), bounds, &interrupted)?;
            Ok(())
        });
        let Ok(gain) = gain else { return Some(Fate::Done) };
        let has_stalled = contracted == Contracted::Stalled && gain < STALLED_GAIN;
        (roots == RootCount::AtMostOne && has_stalled && self.is_nearly_resolved(context, bounds))
            .then(|| self.report_unknown(context, node, Doubt::Uncertain))
    }

    fn is_nearly_resolved(&mut self, context: &Context, bounds: &[Interval]) -> bool {
        self.set_widths(context, bounds, Some(NEARLY_RESOLVED));
        bounds.iter().zip(&self.widths).all(|(&side, &width)| extent(side) <= width)
    }

    /// The last word on a box that is not to be split.
    pub(super) fn conclude(&mut self, context: &Context, node: &mut Node) -> Fate {
        let compiled = context.compiled();
        if compiled.real_count == 0 && compiled.has_fixed_wholes(&node.cell.bounds) {
            return self.report_point(context, node);
        }
        if compiled.has_parameters() {
            return self.report_unproved(context, node, Doubt::Uncertain);
        }
        let isolated =
            self.prover().isolate(compiled, &node.cell.bounds, &|| context.is_interrupted());
        if context.is_interrupted() {
            return Fate::Postponed;
        }
        let doubt = match isolated.map(|isolated| self.report_isolated(context, node, isolated)) {
            Ok(Some(fate)) => return fate,
            Ok(None) => Doubt::Singular,
            Err(doubt) => doubt,
        };
        if compiled.variables_of(&node.cell.bounds).iter().all(|side| side.is_point()) {
            return self.report_point(context, node);
        }
        self.report_unproved(context, node, doubt)
    }

    /// Reports a root whose region meets the box. Returns `None` if the rest of the box is still open.
    fn report_isolated(
        &mut self,
        context: &Context,
        node: &mut Node,
        Isolated { solution, region }: Isolated,
    ) -> Option<Fate> {
        context.witnesses.check_exclusion(&region, solution.as_ref());
        let sides = context.compiled().variables_of(&node.cell.bounds);
        let is_known = solution.as_ref().is_some_and(|found| {
            node.excluded.iter().any(|known| is_subset(found.bounds(), known))
        });
        let meets = meet(sides, &region);
        self.result.solutions.extend(solution.filter(|_| meets));
        // The region holds no solution but the one reported.
        if is_subset(sides, &region) {
            return Some(Fate::Done);
        }
        let region = context.compiled().variables_of(&region);
        (meets && !is_known && node.excluded.len() < MOST_EXCLUSIONS)
            .then(|| self.cut_out(node, region))
    }

    /// Queues the parts of the box outside a region whose one root is reported.
    fn cut_out(&mut self, node: &mut Node, region: &[Interval]) -> Fate {
        node.excluded.push(region.into());
        node.share = 0.0;
        let queue = |piece: &[Interval]| {
            let mut part = node.clone();
            part.cell.bounds.copy_from_slice(piece);
            self.result.rest.push(part);
        };
        subtract(&mut node.cell.bounds.clone(), region, |_, _| true, queue);
        Fate::Done
    }

    fn report_point(&mut self, context: &Context, node: &Node) -> Fate {
        let solution = self.prover().decide_point(context.compiled(), &node.cell.bounds);
        self.result.solutions.extend(solution);
        Fate::Done
    }

    /// Reports a box as unknown, unless evaluation decides it.
    fn report_unproved(&mut self, context: &Context, node: &Node, doubt: Doubt) -> Fate {
        match self.prover().survey(context.compiled(), &node.cell.bounds) {
            Survey::Refuted => Fate::Done,
            Survey::Satisfied => self.report_inner(context, node),
            Survey::Open { .. } if doubt == Doubt::NotSmooth => {
                let roughness = self.prover().roughness(context.compiled(), &node.cell.bounds);
                self.report_unknown(context, node, roughness.unwrap_or(doubt))
            }
            Survey::Open { .. } => self.report_unknown(context, node, doubt),
        }
    }
}
