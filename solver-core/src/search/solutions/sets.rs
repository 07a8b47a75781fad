//! Boxes of models whose solutions are not isolated: curves, surfaces and regions.
//!
//! Paving a region with inner and undecided boxes is set inversion (Jaulin and Walter, 1993).

use smallvec::SmallVec;

use super::{ROOT_RESOLUTION, is_excluded};
use crate::contract::hull::Start;
use crate::number::cut::extent;
use crate::number::interval::Interval;
use crate::problem::{Doubt, Proof, Solution};
use crate::prove::{Shape, Survey, is_subset, subtract};
use crate::search::branch;
use crate::search::context::Context;
use crate::search::recipe::Contracted;
use crate::search::sets::probe::Probe;
use crate::search::strategy::Covering;
use crate::search::task::{Heuristic, Node, Sets, Sign};
use crate::search::worker::{Fate, Worker};

/// An inner piece is cut off a box only if it is this share of the side, or slivers would multiply.
const THINNEST_PIECE: f64 = 0.1;
/// On the edge of a set, a side is not split once parameters move the constraints this many times as
/// much as it does. It is finer than round a root, so that the edge keeps its shape.
const EDGE_RESOLUTION: f64 = 16.0;
/// A probe costs as much as several boxes. Where one finds no set, the next comes this many splits later.
const SPLITS_BETWEEN_PROBES: u8 = 3;

impl Worker {
    /// A box of a paving that needs only hull consistency and inner boxes.
    pub(in crate::search) fn visit_for_quick_paving(
        &mut self,
        context: &Context,
        node: &mut Node,
    ) -> Fate {
        // The whole space may be one point, or overflow, which only the general method looks for.
        if node.share >= 1.0 {
            return self.visit_for_solutions(context, node, Heuristic::Skip);
        }
        let workspace = &mut self.contractors.workspace;
        if workspace.narrow_to_hull(&context.setup, &mut node.cell.bounds, Start::All).is_err()
            || is_excluded(node)
        {
            return Fate::Done;
        }
        let bounds = &node.cell.bounds;
        if context.compiled().is_narrow(bounds) {
            return self.report_unknown(context, node, Doubt::Edge);
        }
        match workspace.prover.survey(context.compiled(), bounds) {
            Survey::Refuted => Fate::Done,
            Survey::Satisfied => self.report_inner(context, node),
            Survey::Open { equations } => self.visit_set(context, node, equations),
        }
    }

    /// A box with fixed whole numbers, whose survey has just left this many `equations` open.
    pub(super) fn visit_set(
        &mut self,
        context: &Context,
        node: &mut Node,
        equations: usize,
    ) -> Fate {
        let (compiled, demands) = (context.compiled(), &self.prover().demands);
        let (has_choices, is_partial) = (demands.choices, demands.partial);
        let is_square = equations >= compiled.real_count;
        let is_region = equations == 0 && !is_partial && !compiled.problem.extensions.constrain();
        let decided = if is_region && !compiled.is_narrow(&node.cell.bounds) {
            self.cut_off_inner_boxes(context, node)
        } else if is_square {
            self.prove_early(context, node, Contracted::Stalled)
        } else {
            None
        };
        if let Some(fate) = decided {
            return fate;
        }

        let resolution = if is_square { ROOT_RESOLUTION } else { EDGE_RESOLUTION };
        self.set_widths(
            context,
            &node.cell.bounds,
            compiled.has_parameters().then_some(resolution),
        );
        let may_hold_roots = has_choices || is_square;
        let split = if may_hold_roots || context.strategy.covering == Covering::AsForRoots {
            branch::for_solutions(context, &mut self.contractors, &node.cell, &self.widths)
        } else {
            branch::evenly(compiled, &node.cell, &self.widths)
        };
        match split {
            Some(split) if may_hold_roots => Fate::Split(split),
            Some(split) => Fate::SplitSet(split),
            None if may_hold_roots => self.conclude(context, node),
            None if equations > 0 && self.prove_within(context, node) => Fate::Done,
            None if is_partial => self.report_unknown(context, node, Doubt::NotSmooth),
            None => self.report_unknown(context, node, Doubt::Edge),
        }
    }

    /// Says so if a box that is to be split seems to hold part of a set, though it has as many
    /// equations as unknowns or its logic is open. Either way its halves cover it.
    pub(in crate::search) fn look_for_set(
        &mut self,
        context: &Context,
        node: &mut Node,
        fate: Fate,
        sets: Sets,
    ) -> Fate {
        let (&Fate::Split(split), Sets::PutAside(sign)) = (&fate, sets) else { return fate };
        let (compiled, bounds) = (context.compiled(), &node.cell.bounds);
        if node.splits_until_probe > 0 || !compiled.has_fixed_wholes(bounds) {
            node.splits_until_probe = node.splits_until_probe.saturating_sub(1);
            return fate;
        }
        let is_set = match (self.probe(context, |probe| probe.shape_in(bounds)), sign) {
            (Some(Shape::Set(_)), _) | (Some(Shape::Singular), Sign::Clouds) => true,
            (Some(Shape::Regular), Sign::Clouds)
                if self.probe(context, |probe| probe.is_flat_in(bounds)) =>
            {
                true
            }
            (_, Sign::Clouds) => self.prover().roughness(compiled, bounds).is_some(),
            (_, Sign::Solutions) => false,
        };
        node.splits_until_probe = if is_set { 0 } else { SPLITS_BETWEEN_PROBES };
        if is_set { Fate::SplitSet(split) } else { fate }
    }

    fn probe<R>(&mut self, context: &Context, ask: impl FnOnce(&mut Probe<'_>) -> R) -> R {
        let workspace = &mut self.contractors.workspace;
        let answer = Probe::run(context, &mut self.local, &mut workspace.prover, ask);
        workspace.work += self.local.take_work();
        answer
    }

    /// The last word on a narrowed box of a set, once the budget of boxes is spent.
    pub(in crate::search) fn report_set_box(&mut self, context: &Context, node: &mut Node) -> Fate {
        let (compiled, bounds) = (context.compiled(), &node.cell.bounds);
        let equations = match self.prover().survey(compiled, bounds) {
            Survey::Refuted => return Fate::Done,
            Survey::Satisfied => return self.report_inner(context, node),
            Survey::Open { equations } => equations,
        };
        if !compiled.variables_of(bounds).iter().all(|side| side.is_bounded()) {
            return self.report_unknown(context, node, Doubt::Unbounded);
        }
        if equations >= compiled.real_count {
            self.report_root_beside_set(context, node);
        }
        if equations > 0
            && (self.prove_within(context, node) || self.prove_off_centre(context, node))
        {
            return Fate::Done;
        }
        self.report_unknown(
            context,
            node,
            if equations > 0 { Doubt::Continuum } else { Doubt::Edge },
        )
    }

    /// An isolated root may be nearer to a set than a box is wide. It is reported if it is met.
    fn report_root_beside_set(&mut self, context: &Context, node: &Node) {
        let compiled = context.compiled();
        let root = self.probe(context, |probe| {
            let point = probe.point_in(&node.cell.bounds, 0.0)?;
            let shape = probe.prover.shape_at(compiled, &point, probe.interrupted);
            (shape == Some(Shape::Regular) && !compiled.has_parameters()).then_some(())?;
            probe
                .prover
                .isolate(compiled, &compiled.around(&point, 0.0), probe.interrupted)
                .ok()?
                .solution
        });
        self.result.solutions.extend(root);
    }

    /// As [`prove_within`](Self::prove_within), where the set misses the middle of a wide box.
    fn prove_off_centre(&mut self, context: &Context, node: &Node) -> bool {
        let found = self.probe(context, |probe| probe.prove_in(&node.cell.bounds));
        found.is_some_and(|found| self.report_holding(context, node, &found))
    }

    /// Reports a box as holding the solution that was `found` in or beside it, and says so.
    fn report_holding(&mut self, context: &Context, node: &Node, found: &Solution) -> bool {
        let sides = context.compiled().variables_of(&node.cell.bounds);
        let bounds: SmallVec<[_; 4]> =
            sides.iter().zip(found.bounds()).map(|(a, &b)| a.hull(b)).collect();
        let region = found.proof_region().map(<[Interval]>::to_vec).unwrap_or_default();
        let claim = Solution::claim(&bounds, Proof::Exists, None).with_evidence(region, Vec::new());
        self.result.solutions.push(claim);
        true
    }

    /// Reports the parts of a box on which every inequality holds, and leaves the rest in `node`.
    /// Returns its fate if that is all of it.
    fn cut_off_inner_boxes(&mut self, context: &Context, node: &mut Node) -> Option<Fate> {
        let compiled = context.compiled();
        self.contractors.workspace.prover.find_doubtful(compiled, &mut self.doubtful);
        if self.doubtful.iter().any(|side| side.is_empty()) {
            return Some(self.report_inner(context, node));
        }
        // The pieces are closed, so they stop one float short of the doubtful points.
        for side in &mut self.doubtful {
            *side = Interval::new(side.lo.next_down(), side.hi.next_up());
        }
        let is_thick = |side: Interval, cut: Interval| extent(cut) >= THINNEST_PIECE * extent(side);
        subtract(
            &mut node.cell.bounds[..compiled.variables()],
            &self.doubtful,
            is_thick,
            |piece| report_inner(context, piece, &mut self.result.solutions),
        );
        None
    }

    /// Reports a box of a curve or surface as holding a solution, if one can be proved in it.
    fn prove_within(&mut self, context: &Context, node: &Node) -> bool {
        let (compiled, prover) = (context.compiled(), &mut self.contractors.workspace.prover);
        let bounds = compiled.variables_of(&node.cell.bounds);
        let inputs = &node.cell.bounds[..compiled.tape.inputs];
        self.point.clear();
        self.point.extend(inputs.iter().map(|side| side.midpoint()));
        let found = prover
            .prove_near(compiled, &mut self.point, |_| true, &|| context.is_interrupted())
            .filter(|found| found.proof() >= Proof::Exists && is_subset(found.bounds(), bounds))
            .or_else(|| prover.prove_exactly_near(compiled, bounds));
        found.is_some_and(|found| self.report_holding(context, node, &found))
    }

    pub(super) fn report_inner(&mut self, context: &Context, node: &Node) -> Fate {
        let sides = context.compiled().variables_of(&node.cell.bounds);
        report_inner(context, sides, &mut self.result.solutions);
        Fate::Done
    }
}

/// Reports a box on which the constraints hold. Where a declared bound is no float, the last
/// float's width of the box may be outside the domain.
fn report_inner(context: &Context, bounds: &[Interval], solutions: &mut Vec<Solution>) {
    let claim = |bounds: &[Interval]| {
        Solution::claim(
            bounds,
            if bounds.iter().all(|side| side.is_point()) { Proof::Unique } else { Proof::Inner },
            None,
        )
    };
    if context.compiled().is_within_domain(bounds) {
        return solutions.push(claim(bounds));
    }
    let edge = |piece: &[Interval]| Solution::claim(piece, Proof::Unknown, Some(Doubt::Edge));
    let variables = &context.compiled().problem.variables;
    let core: Vec<Interval> = bounds
        .iter()
        .zip(variables)
        .map(|(side, variable)| side.intersect(variable.inner))
        .collect();
    if !context.compiled().is_within_domain(&core) {
        return solutions.push(edge(bounds));
    }
    subtract(&mut bounds.to_vec(), &core, |_, _| true, |piece| solutions.push(edge(piece)));
    solutions.push(claim(&core));
}
