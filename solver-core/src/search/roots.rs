//! What becomes of one box in a search for all solutions.

use super::recipe::Contracted;
use super::witness::Step;
use super::worker::{Fate, Node, Worker};
use super::{Context, Contractor, Doubt, Proof, Solution, Technique};
use crate::number::interval::Interval;
use crate::prove::{Early, Isolated, Survey, is_subset, subtract};

impl Worker {
    pub(super) fn visit(&mut self, context: &Context, node: &mut Node, local_turn: bool) -> Fate {
        let compiled = &context.compiled;
        if context.lean && node.share < 1.0 {
            return self.visit_lean(context, node);
        }
        // Where the first guess succeeds, no contractor need run.
        if local_turn && self.search_locally(context, node) {
            return Fate::Postponed;
        }
        let mut resume = false;
        for attempts_left in (0..6).rev() {
            if is_excluded(node) {
                return Fate::Done;
            }
            let contracted = self.contractors.contract(context, &mut node.cell, resume);
            if contracted == Contracted::Refuted || is_excluded(node) {
                return Fate::Done;
            }
            if compiled.determined
                && compiled.real_count > 0
                && compiled.has_fixed_wholes(&node.cell.bounds)
                && let Some(fate) =
                    self.prove_early(context, node, contracted == Contracted::Converging)
            {
                return fate;
            }
            resume = contracted == Contracted::Converging && attempts_left > 0;
            if !resume {
                break;
            }
        }
        if context.is_interrupted() {
            return Fate::Postponed;
        }
        if local_turn && self.search_locally(context, node) {
            return Fate::Postponed;
        }
        if node.is_lost_in_overflow(&self.contractors) {
            return self.report_unknown(context, node, Doubt::Unbounded);
        }
        let bounds = &node.cell.bounds[..compiled.variables()];
        let fixed = compiled.has_fixed_wholes(bounds);
        let points = bounds
            .iter()
            .zip(&compiled.real)
            .filter(|&(side, &real)| real && side.is_point())
            .count();
        if fixed && points == compiled.real_count {
            return self.conclude(context, node);
        }
        let surveyed = compiled.has_logic
            || compiled.system.has_kinks
            || (fixed && !compiled.determined)
            || context.options.contractors.is_some();
        match surveyed.then(|| self.contractors.prover.survey(compiled, bounds)) {
            Some(Survey::Refuted) => return Fate::Done,
            Some(Survey::Satisfied) if fixed => return self.report_inner(context, node),
            // A side that is one point may have made an equation exactly true.
            Some(Survey::Open(equations))
                if fixed && (!compiled.determined || equations + points < compiled.real_count) =>
            {
                return self.visit_set(
                    context,
                    node,
                    if equations == 0 { 0 } else { equations + points },
                );
            }
            _ => {}
        }
        let blurred = fixed && (!compiled.problem.parameters.is_empty() || self.is_tiny(bounds));
        self.set_widths(context, bounds, blurred.then_some(2.0));
        match self.contractors.choose_split(context, &node.cell, &self.widths, false) {
            Some(split) => Fate::Split(split),
            None => self.conclude(context, node),
        }
    }

    /// Whether rounding may be all that keeps the box from being decided.
    fn is_tiny(&self, bounds: &[Interval]) -> bool {
        bounds.iter().all(|side| side.hi - side.lo < 1e-3 * (0.3 + side.magnitude()))
    }

    pub(super) fn set_widths(
        &mut self,
        context: &Context,
        bounds: &[Interval],
        ratio: Option<f64>,
    ) {
        match ratio {
            Some(ratio) => self.contractors.prover.useful_widths(
                &context.compiled,
                bounds,
                ratio,
                &mut self.widths,
            ),
            None => self.widths.clone_from(&context.compiled.precision),
        }
    }

    pub(super) fn prove_early(
        &mut self,
        context: &Context,
        node: &mut Node,
        promising: bool,
    ) -> Option<Fate> {
        let compiled = &context.compiled;
        let uncertain = !compiled.problem.parameters.is_empty();
        let allowed = context.options.uses(Technique::EarlyProofs)
            && context.options.contractors.is_none()
            && !context.is_narrow(&node.cell.bounds);
        if !allowed
            || !(promising
                || uncertain
                || self.contractors.schedule.wants(
                    Contractor::Newton,
                    3 * compiled.system.costs[1],
                    self.contractors.work,
                ))
        {
            return None;
        }
        let held = context.witnesses.inside(&node.cell.bounds);
        let mut early = Early::Refuted;
        let gain = self.contractors.book(
            context,
            Contractor::Newton,
            &mut node.cell.bounds,
            |contractors, context, bounds| {
                early = contractors
                    .prover
                    .early(&context.compiled, bounds, !uncertain, &|| context.is_interrupted());
                matches!(early, Early::Open(_))
            },
        );
        let is_left = !matches!(early, Early::Refuted);
        held.check(Step::Contractor(Contractor::Newton), || {
            is_left.then_some(&node.cell.bounds[..])
        });
        match early {
            Early::Refuted => Some(Fate::Done),
            Early::Isolated(isolated) => {
                context.witnesses.check_exclusion(&isolated.region, isolated.solution.as_ref());
                self.harvest.solutions.extend(isolated.solution);
                Some(Fate::Done)
            }
            // The box holds one moving root at most, and has stopped shrinking around it.
            Early::Open(true)
                if uncertain
                    && !promising
                    && gain < Some(0.02)
                    && self.is_near_blur(context, node) =>
            {
                Some(self.report_unknown(context, node, Doubt::Uncertain))
            }
            Early::Open(_) => None,
        }
    }

    fn is_near_blur(&mut self, context: &Context, node: &Node) -> bool {
        let bounds = &node.cell.bounds[..context.compiled.variables()];
        self.set_widths(context, bounds, Some(0.02));
        bounds.iter().zip(&self.widths).all(|(side, &width)| side.hi - side.lo <= width)
    }

    pub(super) fn report_unknown(&mut self, context: &Context, node: &Node, doubt: Doubt) -> Fate {
        self.harvest.solutions.push(Solution::claim(
            &node.cell.bounds[..context.compiled.variables()],
            Proof::Unknown,
            Some(doubt),
        ));
        Fate::Done
    }

    /// The last word on a box that is not to be split.
    pub(super) fn conclude(&mut self, context: &Context, node: &mut Node) -> Fate {
        let (compiled, prover) = (&context.compiled, &mut self.contractors.prover);
        let count = compiled.variables();
        if compiled.real_count == 0 && compiled.has_fixed_wholes(&node.cell.bounds) {
            self.harvest.solutions.extend(prover.decide_point(compiled, &node.cell.bounds));
            return Fate::Done;
        }
        if !compiled.problem.parameters.is_empty() {
            return match prover.survey(compiled, &node.cell.bounds) {
                Survey::Refuted => Fate::Done,
                Survey::Satisfied => self.report_inner(context, node),
                _ => self.report_unknown(context, node, Doubt::Uncertain),
            };
        }
        let isolated = prover.isolate(compiled, &node.cell.bounds, &|| context.is_interrupted());
        if context.is_interrupted() {
            return Fate::Postponed;
        }
        let doubt = match isolated {
            Ok(Isolated { solution, region }) => {
                context.witnesses.check_exclusion(&region, solution.as_ref());
                let bounds = &node.cell.bounds[..count];
                let is_new = !node.excluded.iter().any(|known| {
                    solution.as_ref().is_some_and(|found| is_subset(found.bounds(), known))
                });
                let meets =
                    bounds.iter().zip(&region).all(|(side, &other)| !side.is_disjoint(other));
                self.harvest.solutions.extend(solution.filter(|_| meets));
                if is_subset(bounds, &region) {
                    return Fate::Done;
                }
                if meets && is_new && node.excluded.len() < 8 {
                    return self.cut_out(node, &region[..count]);
                }
                Doubt::Singular
            }
            Err(doubt) => doubt,
        };
        let bounds = &node.cell.bounds[..count];
        if bounds.iter().all(|side| side.is_point()) {
            self.harvest.solutions.extend(prover.decide_point(compiled, bounds));
            return Fate::Done;
        }
        match prover.survey(compiled, bounds) {
            Survey::Refuted => Fate::Done,
            Survey::Satisfied => self.report_inner(context, node),
            Survey::Open(_) => self.report_unknown(context, node, doubt),
        }
    }

    /// Queues the parts of the box outside a region whose one root is reported.
    fn cut_out(&mut self, node: &mut Node, region: &[Interval]) -> Fate {
        node.excluded.push(region.into());
        node.share = 0.0;
        let mut bounds = node.cell.bounds.clone();
        subtract(
            &mut bounds,
            region,
            |_, _| true,
            |piece| {
                let mut part = node.clone();
                part.cell.bounds.copy_from_slice(piece);
                self.harvest.rest.push(part);
            },
        );
        Fate::Done
    }
}

fn is_excluded(node: &Node) -> bool {
    node.excluded.iter().any(|region| is_subset(&node.cell.bounds, region))
}
