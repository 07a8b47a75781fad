//! The contractors of one worker, and the default recipe that combines them.

use std::time::Instant;

use super::schedule::Schedule;
use super::{Context, Contractor, Technique};
use crate::extension::Resting;
use crate::interval::Interval;
use crate::layer::{Cell, Layer};
use crate::propagate::{Blame, Hull, Patience, Shaver, Start, can_cut, share_lost};
use crate::prove::{Early, Prover};
use crate::relax::Relaxation;

/// A bound that moves by this share wakes its constraints, in hull consistency.
const HULL_PATIENCE: f64 = 0.1;
/// The same in shaving.
const SHAVING_PATIENCE: f64 = 0.15;
/// Shaving goes first where it earns this many times what the relaxation does.
const SHAVING_LEAD: f64 = 4.0;
/// A box converges if the relaxation takes this share off the average side.
const CONVERGING: f64 = 0.6;

/// How narrowing a box ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Contracted {
    Refuted,
    /// Only a split will get further.
    Stalled,
    /// It is shrinking fast, as it does around a root. A proof may be quicker than going on.
    Converging,
}

pub(super) struct Contractors {
    pub(super) schedule: Schedule,
    pub(super) hull: Hull,
    pub(super) relaxation: Relaxation,
    pub(super) prover: Prover,
    primitives: Option<(Hull, Vec<Interval>)>,
    shaver: Option<Shaver>,
    layers: Vec<Box<dyn Layer>>,
    resting: Vec<Resting>,
    pub(super) blame: Blame,
    /// Whether the relaxation has been solved on the box at hand.
    relaxed: bool,
    order: Vec<u32>,
    /// The inputs as they were before the running contractor.
    before: Vec<Interval>,
    /// Where the relaxation of the box at hand is least; empty if that is not known.
    pub(super) vertex: Vec<f64>,
    /// The work on the box at hand.
    pub(super) work: u64,
    /// The last side that was shaved with a refuted slice between two others, and a point in that gap.
    pub(super) gap: Option<(usize, f64)>,
}

impl Contractors {
    pub(super) fn new(context: &Context) -> Self {
        let compiled = &context.compiled;
        let ratio = if context.options.contractors.is_some() { 0.01 } else { HULL_PATIENCE };
        let patience = Patience { ratio, least: context.least_move() };
        let hull = |network| Hull::new(context.path, &compiled.tape, network, patience);
        let mut schedule = Schedule::default();
        schedule.always = !context.options.uses(Technique::Backoff);
        Self {
            schedule,
            hull: hull(&compiled.network),
            relaxation: Relaxation::new(context.path),
            prover: Prover::new(compiled),
            primitives: compiled.primitives.as_ref().map(|network| (hull(network), Vec::new())),
            shaver: None,
            resting: vec![Resting::default(); compiled.problem.extensions.propagators.len()],
            layers: context.layers.iter().map(|layer| layer.fork()).collect(),
            blame: Blame::default(),
            relaxed: false,
            order: Vec::new(),
            before: Vec::new(),
            vertex: Vec::new(),
            work: 0,
            gap: None,
        }
    }

    /// Runs one contractor and books it. Returns its gain, or `None` if it refuted the box.
    pub(super) fn book(
        &mut self,
        context: &Context,
        contractor: Contractor,
        bounds: &mut [Interval],
        run: impl FnOnce(&mut Self, &Context, &mut [Interval]) -> bool,
    ) -> Option<f64> {
        let started = context.options.timed_statistics.then(Instant::now);
        let work = self.work;
        self.before.clear();
        self.before.extend_from_slice(&bounds[..context.compiled.variables()]);
        let feasible = run(self, context, bounds);
        self.work += 20
            + self.hull.take_work()
            + self.relaxation.take_work()
            + self.prover.newton.take_work();
        let gain = feasible.then(|| context.gain(&self.before, bounds));
        self.schedule.record(
            contractor,
            gain,
            self.work - work,
            started.map(|started| started.elapsed()).unwrap_or_default(),
        );
        gain
    }

    pub(super) fn hull_consistency(
        &mut self,
        context: &Context,
        bounds: &mut [Interval],
        start: Start,
    ) -> bool {
        self.hull.narrow(&context.compiled.tape, &context.compiled.network, bounds, start, &|| {
            context.is_interrupted()
        })
    }

    /// Hull consistency, in turn with the layers and the user's propagators.
    pub(super) fn propagate(
        &mut self,
        context: &Context,
        cell: &mut Cell,
        mut start: Start,
    ) -> bool {
        for _ in 0..100 {
            let run = |this: &mut Self, context: &Context, bounds: &mut [Interval]| {
                this.hull_consistency(context, bounds, start)
            };
            match self
                .book(context, Contractor::Hc4, &mut cell.bounds, run)
                .and_then(|_| self.run_layers(context, cell))
            {
                None => return false,
                Some(false) => break,
                Some(true) => start = Start::Narrowed,
            }
        }
        true
    }

    /// Returns whether they narrowed some side by much, or `None` if they refuted the box.
    fn run_layers(&mut self, context: &Context, cell: &mut Cell) -> Option<bool> {
        let compiled = &context.compiled;
        let customs = &compiled.problem.extensions.propagators;
        if self.layers.is_empty() && customs.is_empty() {
            return Some(false);
        }
        let bounds = &mut cell.bounds[..compiled.variables()];
        self.before.clear();
        self.before.extend_from_slice(bounds);
        self.work += 4 * compiled.network.sweep_cost * self.layers.len() as u64;
        if !self.layers.iter_mut().all(|layer| layer.narrow(bounds, &mut cell.holes)) {
            return None;
        }
        let mut again = false;
        for (custom, resting) in customs.iter().zip(&mut self.resting) {
            if !custom.is_resting(resting, bounds) {
                self.work += 20 + u64::from(custom.cost);
                again |= custom.run(resting, bounds)?;
            }
        }
        if bounds.iter().any(|side| side.is_empty()) {
            return None;
        }
        let threshold = if again { 0.001 } else { 0.05 };
        Some(
            self.before
                .iter()
                .zip(&*bounds)
                .any(|(&before, &after)| share_lost(before, after) > threshold),
        )
    }

    /// Narrows a box, which is new unless this is to `resume` after `Contracted::Converging`.
    pub(super) fn contract(
        &mut self,
        context: &Context,
        cell: &mut Cell,
        resume: bool,
    ) -> Contracted {
        self.gap = None;
        self.schedule.look_at(&cell.bounds[..context.compiled.variables()]);
        self.resting.iter_mut().filter(|_| !resume).for_each(Resting::wake);
        self.relaxed = false;
        self.vertex.clear();
        let outcome = match &context.options.contractors {
            Some(list) => self.run_list(context, list, cell),
            None => self.run_default(context, cell, resume),
        };
        outcome.unwrap_or(Contracted::Refuted)
    }

    /// Propagate. Then relax and shave, the better earner first, for as long as either gains much.
    fn run_default(
        &mut self,
        context: &Context,
        cell: &mut Cell,
        resume: bool,
    ) -> Option<Contracted> {
        let (compiled, mut shaved) = (&context.compiled, false);
        let unknowns = compiled.real_count as f64;
        let seeks_roots = compiled.determined && compiled.objective.is_none();
        self.propagate(context, cell, if resume { Start::Narrowed } else { Start::All })
            .then_some(())?;
        // A large system that propagation has all but solved needs only its proof.
        if seeks_roots
            && !resume
            && unknowns > 100.0
            && cell.bounds[..compiled.variables()].iter().all(|side| side.hi - side.lo < 1e-5)
        {
            return Some(Contracted::Converging);
        }
        // Out to infinity, only a slope can show that `exp(x)` stays above `x`.
        let is_unbounded =
            || !cell.bounds[..compiled.variables()].iter().all(|side| side.is_bounded());
        if compiled.box_plan.is_some()
            && is_unbounded()
            && self.schedule.wants(Contractor::Box, compiled.system.costs[1], self.work)
        {
            self.book(context, Contractor::Box, &mut cell.bounds, |this, context, bounds| {
                this.run_one(Contractor::Box, context, bounds)
            })?;
            self.propagate(context, cell, Start::Narrowed).then_some(())?;
        }
        'rounds: for _ in
            0..if context.costs.iter().any(|(_, cost)| cost.is_some()) { 50 } else { 0 }
        {
            self.schedule.look_at(&cell.bounds[..compiled.variables()]);
            let [relaxing, shaving] = context.costs.map(|(contractor, cost)| {
                cost.map_or(0.0, |cost| self.schedule.rate(contractor, cost))
            });
            let shave_first = shaving > SHAVING_LEAD * relaxing;
            for (contractor, cost) in
                if shave_first { [context.costs[1], context.costs[0]] } else { context.costs }
            {
                if context.is_narrow(&cell.bounds) || context.is_interrupted() {
                    break 'rounds;
                }
                let relaxes = contractor == Contractor::Linear;
                if !cost.is_some_and(|cost| {
                    (relaxes || !shaved) && self.schedule.wants(contractor, cost, self.work)
                }) {
                    continue;
                }
                let (work, every_side) = (self.work, self.schedule.wants_every_side());
                let gain =
                    self.book(context, contractor, &mut cell.bounds, |this, context, bounds| {
                        if relaxes {
                            this.relax(context, bounds)
                        } else {
                            this.shave(context, bounds, every_side)
                        }
                    });
                if !relaxes {
                    self.schedule.record_shaving(every_side, gain, self.work - work);
                }
                let gain = gain?;
                if relaxes && seeks_roots && gain > CONVERGING * unknowns {
                    return Some(Contracted::Converging);
                }
                let rate = gain / (self.work - work) as f64;
                if gain > 0.02 {
                    self.propagate(context, cell, Start::Narrowed).then_some(())?;
                }
                let much = 0.05 * unknowns + if relaxes { 0.5 } else { 1.0 };
                let again =
                    gain > much || (!relaxes && shave_first && gain > 0.5 && rate > relaxing);
                shaved = !again && (shaved || !relaxes);
                if again {
                    continue 'rounds;
                }
            }
            break;
        }
        Some(Contracted::Stalled)
    }

    /// The user's list, over and over while it gains much.
    fn run_list(
        &mut self,
        context: &Context,
        list: &[Contractor],
        cell: &mut Cell,
    ) -> Option<Contracted> {
        for _ in 0..50 {
            let mut gain = 0.0;
            for &contractor in list {
                gain +=
                    self.book(context, contractor, &mut cell.bounds, |this, context, bounds| {
                        this.run_one(contractor, context, bounds)
                    })?;
            }
            let moved = self.run_layers(context, cell)?;
            if (gain < 0.2 && !moved) || context.is_interrupted() {
                break;
            }
        }
        Some(Contracted::Stalled)
    }

    fn run_one(
        &mut self,
        contractor: Contractor,
        context: &Context,
        bounds: &mut [Interval],
    ) -> bool {
        let (compiled, interrupted) = (&context.compiled, &|| context.is_interrupted());
        match contractor {
            Contractor::Hc4 => self.hull_consistency(context, bounds, Start::All),
            Contractor::Shave => {
                self.hull_consistency(context, bounds, Start::All)
                    && self.shave(context, bounds, true)
            }
            Contractor::Linear => {
                self.hull_consistency(context, bounds, Start::All) && self.relax(context, bounds)
            }
            Contractor::Newton => {
                !context.has_fixed_wholes(bounds)
                    || !matches!(
                        self.prover.early(compiled, bounds, false, interrupted),
                        Early::Refuted
                    )
            }
            Contractor::Box => compiled.box_plan.as_ref().is_none_or(|plan| {
                plan.narrow(
                    &compiled.system,
                    &mut self.prover.newton.values,
                    bounds,
                    &mut self.work,
                    interrupted,
                )
            }),
            Contractor::Hc3 => {
                self.primitives.as_mut().zip(compiled.primitives.as_ref()).is_none_or(
                    |((hull, ranges), network)| {
                        let inputs = compiled.tape.inputs;
                        ranges.clone_from(&network.initial);
                        ranges
                            .iter_mut()
                            .zip(&bounds[..inputs])
                            .for_each(|(range, &side)| *range = range.intersect(side));
                        let feasible =
                            hull.narrow(&compiled.tape, network, ranges, Start::All, interrupted);
                        bounds[..inputs].copy_from_slice(&ranges[..inputs]);
                        self.work += hull.take_work();
                        feasible
                    },
                )
            }
        }
    }

    fn relax(&mut self, context: &Context, bounds: &mut [Interval]) -> bool {
        let Some(layout) = &context.compiled.layout else {
            return true;
        };
        if !self.relaxation.build(&context.compiled.tape, layout, &self.hull, bounds) {
            return false;
        }
        self.relaxed = true;
        if let Some(position) = context.compiled.objective {
            let least = self.relaxation.minimize_last_row(
                &context.compiled.tape,
                bounds[position],
                layout,
                bounds,
                &mut self.vertex,
            );
            bounds[position] = least.map_or(Interval::EMPTY, |least| {
                bounds[position].intersect(Interval::new(least, f64::INFINITY))
            });
            if bounds[position].is_empty() {
                return false;
            }
        }
        self.relaxation.narrow(layout, bounds)
    }

    /// Works out each variable's share in the width of the constraints, into `blame`.
    pub(super) fn assign_blame(&mut self, context: &Context) {
        let compiled = &context.compiled;
        self.blame.assign(&compiled.tape, &compiled.rows, &self.hull, |shares| {
            if let Some(layout) = compiled.layout.as_ref().filter(|_| self.relaxed) {
                let total = compiled.rows.len() as f64;
                self.relaxation.blame_errors(&compiled.tape, layout, total, shares);
            }
        });
        self.work += compiled.network.sweep_cost / 4;
    }

    /// Shaves the sides most to blame first, and goes on while the gains pay for the work.
    pub(super) fn shave(
        &mut self,
        context: &Context,
        bounds: &mut [Interval],
        every_side: bool,
    ) -> bool {
        let compiled = &context.compiled;
        self.assign_blame(context);
        self.order.clear();
        self.order.extend(
            (0..compiled.variables() as u32)
                .filter(|&variable| self.blame.shares[variable as usize] > 0.0),
        );
        self.order.sort_unstable_by(|&a, &b| {
            self.blame.shares[b as usize].total_cmp(&self.blame.shares[a as usize]).then(a.cmp(&b))
        });
        let patience = Patience { ratio: SHAVING_PATIENCE, least: context.least_move() };
        let shaver = self.shaver.get_or_insert_with(|| {
            Shaver::new(context.path, &compiled.tape, &compiled.network, patience)
        });
        // Gain is worth no more than a few times what the relaxation asks for it.
        let elsewhere = self.schedule.earned_rate(Contractor::Linear);
        let worth = self.schedule.worth_of_gain(self.work).min(4.0 / elsewhere);
        let allowance = if every_side { f64::INFINITY } else { 0.1 * worth };
        let (mut credit, mut fresh) = (allowance, true);
        for &variable in &self.order {
            let (position, side) = (variable as usize, bounds[variable as usize]);
            if side.hi - side.lo <= compiled.precision[position] || !can_cut(side) {
                continue;
            }
            let shaved = shaver.shave(
                &compiled.tape,
                &compiled.network,
                bounds,
                position,
                std::mem::take(&mut fresh),
            );
            let work = shaver.take_work();
            self.work += work;
            let Some(shaved) = shaved else {
                return false;
            };
            self.gap = self.gap.or(shaved.gap().map(|point| (position, point)));
            credit = (credit + 0.5 * shaved.gain * worth - work as f64).min(3.0 * allowance);
            if credit < 0.0 || context.is_interrupted() {
                break;
            }
        }
        true
    }
}
