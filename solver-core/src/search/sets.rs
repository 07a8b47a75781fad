//! Boxes of models whose solutions are not isolated: pavings, and single points of a set.

use super::worker::{Fate, Node, Worker};
use super::{Context, Doubt, Proof, Solution};
use crate::contract::Start;
use crate::number::interval::Interval;
use crate::prove::{Survey, is_subset, subtract};

impl Worker {
    /// A box, other than the first, of a paving that needs only hull consistency and inner boxes.
    pub(super) fn visit_lean(&mut self, context: &Context, node: &mut Node) -> Fate {
        let feasible =
            self.contractors.hull_consistency(context, &mut node.cell.bounds, Start::All);
        self.contractors.work += self.contractors.hull.take_work();
        if !feasible {
            return Fate::Done;
        }
        if context.is_narrow(&node.cell.bounds) {
            return self.report_unknown(context, node, Doubt::Edge);
        }
        match self.contractors.prover.survey(&context.compiled, &node.cell.bounds) {
            Survey::Refuted => Fate::Done,
            Survey::Satisfied => self.report_inner(context, node),
            Survey::Open(equations) => self.visit_set(context, node, equations),
        }
    }

    /// A box with fixed whole numbers, in a model that need not have enough equations.
    pub(super) fn visit_set(
        &mut self,
        context: &Context,
        node: &mut Node,
        equations: usize,
    ) -> Fate {
        let (compiled, count) = (&context.compiled, context.compiled.variables());
        let prover = &mut self.contractors.prover;
        let (choices, partial) = (prover.demands.choices, prover.demands.partial);
        if equations == 0
            && !partial
            && !compiled.problem.extensions.constrain()
            && !context.is_narrow(&node.cell.bounds)
        {
            prover.find_doubtful(compiled, &mut self.doubtful);
            if self.doubtful.iter().any(|side| side.is_empty()) {
                return self.report_inner(context, node);
            }
            // The pieces are closed, so they stop one float short of the doubtful points.
            self.doubtful
                .iter_mut()
                .for_each(|side| *side = Interval::new(side.lo.next_down(), side.hi.next_up()));
            let worthwhile =
                |side: Interval, cut: Interval| cut.hi - cut.lo >= 0.1 * (side.hi - side.lo);
            subtract(&mut node.cell.bounds[..count], &self.doubtful, worthwhile, |piece| {
                report_inner(context, piece, &mut self.harvest.solutions)
            });
        } else if equations >= compiled.real_count
            && let Some(fate) = self.prove_early(context, node, false)
        {
            return fate;
        }
        let uncertain = !compiled.problem.parameters.is_empty();
        self.set_widths(
            context,
            &node.cell.bounds[..count],
            uncertain.then_some(if equations >= compiled.real_count { 2.0 } else { 16.0 }),
        );
        let by_blame = choices
            || equations >= compiled.real_count
            || compiled.problem.extensions.branching.is_some()
            || context.options.max_solutions.is_some();
        let split = match by_blame {
            true => self.contractors.choose_split(context, &node.cell, &self.widths, false),
            false => self.contractors.choose_even_split(&node.cell, &self.widths),
        };
        match split {
            Some(split) => Fate::Split(split),
            None if choices || equations >= compiled.real_count => self.conclude(context, node),
            None if equations > 0 && self.prove_within(context, node) => Fate::Done,
            None => self.report_unknown(
                context,
                node,
                if partial { Doubt::NotSmooth } else { Doubt::Edge },
            ),
        }
    }

    /// Reports a box of a curve or surface as holding a solution, if one can be proved in it.
    fn prove_within(&mut self, context: &Context, node: &Node) -> bool {
        let (compiled, bounds) =
            (&context.compiled, &node.cell.bounds[..context.compiled.variables()]);
        self.point.clear();
        self.point
            .extend(node.cell.bounds[..compiled.tape.inputs].iter().map(|side| side.midpoint()));
        let found =
            self.contractors
                .prover
                .prove_near(compiled, &mut self.point, |_| true, &|| context.is_interrupted());
        let found = found
            .filter(|found| found.proof() >= Proof::Exists && is_subset(found.bounds(), bounds));
        let Some(found) =
            found.or_else(|| self.contractors.prover.prove_exactly_near(compiled, bounds))
        else {
            return false;
        };
        let region = found.proof_region().map(<[Interval]>::to_vec).unwrap_or_default();
        self.harvest
            .solutions
            .push(Solution::claim(bounds, Proof::Exists, None).with_evidence(region, Vec::new()));
        true
    }

    pub(super) fn report_inner(&mut self, context: &Context, node: &Node) -> Fate {
        report_inner(
            context,
            &node.cell.bounds[..context.compiled.variables()],
            &mut self.harvest.solutions,
        );
        Fate::Done
    }

    /// Runs the local solver in the box, and reports what can be proved beside its point. The box
    /// still has to be searched.
    pub(super) fn search_locally(&mut self, context: &Context, node: &mut Node) -> bool {
        let (compiled, interrupted) = (&context.compiled, &|| context.is_interrupted());
        if !compiled.has_fixed_wholes(&node.cell.bounds) || compiled.real_count == 0 {
            return false;
        }
        let bounds = &node.cell.bounds[..compiled.tape.inputs];
        self.point.clear();
        self.point.extend(bounds.iter().map(|&side| crate::local::starting_value(side)));
        // A proof's box must fit inside the bounds, so a point clear of them is tried first.
        self.limits.clear();
        self.limits.extend(bounds.iter().zip(&self.point).map(|(side, value)| {
            let margin = 1e-4 * (side.hi - side.lo).min(1.0 + value.abs());
            Interval::new(side.lo + margin, side.hi - margin)
        }));
        let feasible = [&self.limits[..], bounds]
            .into_iter()
            .any(|limits| self.local.find_feasible(compiled, limits, &mut self.point, interrupted));
        let found = feasible
            .then(|| {
                self.contractors.prover.prove_near(compiled, &mut self.point, |_| true, interrupted)
            })
            .flatten();
        let work = self.local.take_work() + self.contractors.prover.newton.take_work();
        self.contractors.work += work;
        self.local_work += work;
        let found = found.filter(super::found::counts_as_solution);
        let any = found.is_some();
        self.harvest.solutions.extend(found);
        any && context.options.max_solutions == Some(1)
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
    if context.compiled.is_within_domain(bounds) {
        return solutions.push(claim(bounds));
    }
    let edge = |piece: &[Interval]| Solution::claim(piece, Proof::Unknown, Some(Doubt::Edge));
    let variables = &context.compiled.problem.variables;
    let core: Vec<Interval> = bounds
        .iter()
        .zip(variables)
        .map(|(side, variable)| side.intersect(variable.inner))
        .collect();
    if !context.compiled.is_within_domain(&core) {
        return solutions.push(edge(bounds));
    }
    subtract(&mut bounds.to_vec(), &core, |_, _| true, |piece| solutions.push(edge(piece)));
    solutions.push(claim(&core));
}
