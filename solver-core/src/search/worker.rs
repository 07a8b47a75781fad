//! Searches one part of the space depth first, for a bounded amount of work.

use std::sync::Arc;

use super::branch::Split;
use super::contract::{Contracted, Contractors};
use super::schedule::Ledger;
use super::{Context, Contractor, Doubt, Proof, Solution, Technique};
use crate::interval::Interval;
use crate::layer::Cell;
use crate::local::Local;
use crate::prove::{Early, Isolated, Survey, subtract};

/// A box that waits to be searched.
#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    pub(super) cell: Cell,
    /// Regions that hold no solution but one that is already reported.
    pub(super) excluded: Vec<Arc<[Interval]>>,
    /// Its share of the whole search, if every split were even.
    pub(super) share: f64,
    /// No solution in it has a smaller objective.
    pub(super) floor: f64,
    /// How many of its ancestors had a step that overflowed.
    pub(super) overflows: u8,
}

impl Node {
    /// Where floats overflow, splitting may never refute anything. It gets a few tries.
    pub(super) fn is_lost_in_overflow(&mut self, contractors: &Contractors) -> bool {
        self.overflows = self.overflows.saturating_add(u8::from(contractors.hull.overflows()));
        self.overflows > 8
    }
}

/// What a task found, and what it left.
#[derive(Debug, Default)]
pub(super) struct Harvest {
    pub(super) solutions: Vec<Solution>,
    /// The part to search next is last.
    pub(super) rest: Vec<Node>,
    pub(super) nodes: u64,
    pub(super) work: u64,
    /// Whether it put off a box of huge values.
    pub(super) went_far: bool,
    pub(super) ledger: Option<Box<Ledger>>,
    /// The least floor of the boxes that were dropped although they may hold feasible points.
    pub(super) settled: Option<f64>,
    /// A feasible box, and an upper bound of the objective on it.
    pub(super) best: Option<(f64, Solution)>,
}

/// What a task is told of the search so far.
#[derive(Clone, Copy, Debug)]
pub(super) struct Briefing<'a> {
    pub(super) ledger: &'a Ledger,
    /// The number of the task.
    pub(super) serial: u64,
    pub(super) budget: u64,
    /// It may stop at this many solutions.
    pub(super) wanted: usize,
    /// The objective at the best point so far.
    pub(super) ceiling: f64,
    /// Whether the local solver has had no more than its share of the work.
    pub(super) local_turn: bool,
    /// Whether bounding the unbounded variables has been tried.
    pub(super) looked_far: bool,
}

pub(super) struct Worker {
    context: Arc<Context>,
    pub(super) contractors: Contractors,
    pub(super) local: Local,
    pub(super) harvest: Harvest,
    pub(super) point: Vec<f64>,
    /// The bounds within which the local solver works.
    pub(super) limits: Vec<Interval>,
    pub(super) widths: Vec<f64>,
    doubtful: Vec<Interval>,
    /// Boxes that are done with, kept for their memory.
    spare: Vec<Node>,
    /// The work that the local solver has had since this was last taken.
    pub(super) local_work: u64,
}

/// What became of a box.
pub(super) enum Fate {
    Done,
    Split(Split),
    /// It is left as it is, since the search is being stopped.
    Postponed,
}

impl Worker {
    pub(super) fn new(context: Arc<Context>) -> Self {
        Self {
            widths: context.compiled.precision.clone(),
            contractors: Contractors::new(&context),
            local: Local::default(),
            harvest: Harvest::default(),
            point: Vec::new(),
            limits: Vec::new(),
            doubtful: Vec::new(),
            spare: Vec::new(),
            local_work: 0,
            context,
        }
    }

    /// The result depends on the arguments alone, and not on what this worker did before.
    pub(super) fn run(&mut self, node: Node, briefing: Briefing<'_>) -> Harvest {
        let context = Arc::clone(&self.context);
        self.contractors
            .schedule
            .begin(briefing.ledger, briefing.serial.wrapping_mul(0xD6E8_FEB8_6659_FD93));
        self.harvest.rest.push(node);
        while let Some(mut node) = self.harvest.rest.pop() {
            self.contractors.work = 50;
            let first = self.harvest.nodes == 0;
            let fate = match context.compiled.objective {
                Some(position) => self.visit_for_optimum(&context, &mut node, position, briefing),
                None => self.visit(&context, &mut node, first && briefing.local_turn),
            };
            self.contractors.work += self.contractors.prover.newton.take_work();
            self.contractors.schedule.record_box(self.contractors.work);
            self.harvest.work += self.contractors.work;
            self.harvest.nodes += 1;
            match fate {
                Fate::Done => self.spare.push(node),
                Fate::Split(split) => self.split(node, split),
                Fate::Postponed => {
                    self.harvest.rest.push(node);
                    break;
                }
            }
            if self.harvest.work >= briefing.budget
                || self.harvest.solutions.len() >= briefing.wanted
            {
                break;
            }
        }
        self.spare.truncate(64);
        self.harvest.ledger = Some(Box::new(self.contractors.schedule.added.clone()));
        std::mem::take(&mut self.harvest)
    }

    fn copy_of(&mut self, node: &Node) -> Node {
        let mut copy = self.spare.pop().unwrap_or_default();
        copy.cell.bounds.clone_from(&node.cell.bounds);
        copy.cell.holes.clone_from(&node.cell.holes);
        copy.excluded.clone_from(&node.excluded);
        (copy.share, copy.floor, copy.overflows) = (node.share, node.floor, node.overflows);
        copy
    }

    fn split(&mut self, mut node: Node, Split { position, parts }: Split) {
        node.share /= 2.0;
        let mut second = self.copy_of(&node);
        (node.cell.bounds[position], second.cell.bounds[position]) = (parts[0], parts[1]);
        self.harvest.rest.extend(
            [second, node].into_iter().filter(|part| !part.cell.bounds[position].is_empty()),
        );
    }

    fn visit(&mut self, context: &Context, node: &mut Node, local_turn: bool) -> Fate {
        let compiled = &context.compiled;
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
                && context.has_fixed_wholes(&node.cell.bounds)
            {
                if let Some(fate) =
                    self.prove_early(context, node, contracted == Contracted::Converging)
                {
                    return fate;
                }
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
        let fixed = context.has_fixed_wholes(bounds);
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

    fn set_widths(&mut self, context: &Context, bounds: &[Interval], ratio: Option<f64>) {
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

    fn prove_early(&mut self, context: &Context, node: &mut Node, promising: bool) -> Option<Fate> {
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
        match early {
            Early::Refuted => Some(Fate::Done),
            Early::Isolated(isolated) => {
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
    fn conclude(&mut self, context: &Context, node: &mut Node) -> Fate {
        let (compiled, prover) = (&context.compiled, &mut self.contractors.prover);
        let count = compiled.variables();
        if compiled.real_count == 0 && context.has_fixed_wholes(&node.cell.bounds) {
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

    /// A box with fixed whole numbers, in a model that need not have enough equations.
    fn visit_set(&mut self, context: &Context, node: &mut Node, equations: usize) -> Fate {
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
        } else if equations >= compiled.real_count {
            if let Some(fate) = self.prove_early(context, node, false) {
                return fate;
            }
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

    fn report_inner(&mut self, context: &Context, node: &Node) -> Fate {
        report_inner(
            context,
            &node.cell.bounds[..context.compiled.variables()],
            &mut self.harvest.solutions,
        );
        Fate::Done
    }

    /// Runs the local solver in the box, and reports what can be proved beside its point. The box
    /// still has to be searched.
    fn search_locally(&mut self, context: &Context, node: &mut Node) -> bool {
        let (compiled, interrupted) = (&context.compiled, &|| context.is_interrupted());
        if !context.has_fixed_wholes(&node.cell.bounds) || compiled.real_count == 0 {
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
    if core.iter().any(|side| side.is_empty()) {
        return solutions.push(edge(bounds));
    }
    subtract(&mut bounds.to_vec(), &core, |_, _| true, |piece| solutions.push(edge(piece)));
    solutions.push(claim(&core));
}

pub(super) fn is_subset(inner: &[Interval], outer: &[Interval]) -> bool {
    inner.iter().zip(outer).all(|(inner, outer)| inner.is_subset(*outer))
}

fn is_excluded(node: &Node) -> bool {
    node.excluded.iter().any(|region| is_subset(&node.cell.bounds, region))
}
