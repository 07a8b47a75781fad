//! The contractors of one worker, and the booking of what each gains and costs.

use std::time::Instant;

use super::schedule::Schedule;
use super::witness::Step;
use super::{Context, Contractor, Technique};
use crate::contract::relax::Relaxation;
use crate::contract::{Blame, Hull, Patience, Shaver, Start, can_cut, share_lost};
use crate::number::interval::Interval;
use crate::problem::extension::Resting;
use crate::problem::layer::{Cell, Layer};
use crate::prove::{Early, Prover};

/// A bound that moves by this share wakes its constraints, in hull consistency.
const HULL_PATIENCE: f64 = 0.1;
/// The same in shaving.
const SHAVING_PATIENCE: f64 = 0.15;

pub(super) struct Contractors {
    pub(super) schedule: Schedule,
    pub(super) hull: Hull,
    pub(super) relaxation: Relaxation,
    pub(super) prover: Prover,
    primitives: Option<(Hull, Vec<Interval>)>,
    shaver: Option<Shaver>,
    layers: Vec<Box<dyn Layer>>,
    pub(super) resting: Vec<Resting>,
    pub(super) blame: Blame,
    /// Whether the relaxation has been solved on the box at hand.
    pub(super) relaxed: bool,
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

    /// As [`book`](Self::book), for a step that keeps every solution in the box.
    pub(super) fn narrow_by(
        &mut self,
        context: &Context,
        contractor: Contractor,
        bounds: &mut [Interval],
        run: impl FnOnce(&mut Self, &Context, &mut [Interval]) -> bool,
    ) -> Option<f64> {
        let held = context.witnesses.inside(bounds);
        let gain = self.book(context, contractor, bounds, run);
        held.check(Step::Contractor(contractor), || gain.map(|_| &*bounds));
        gain
    }

    /// Runs one contractor and books it. Returns its gain, or `None` if it is done with the box.
    /// Whatever the contractor does, whole variables are left with whole bounds.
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
        let feasible = run(self, context, bounds) && context.compiled.round_wholes(bounds);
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
                .narrow_by(context, Contractor::Hc4, &mut cell.bounds, run)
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
    pub(super) fn run_layers(&mut self, context: &Context, cell: &mut Cell) -> Option<bool> {
        if self.layers.is_empty() && context.compiled.problem.extensions.propagators.is_empty() {
            return Some(false);
        }
        let held = context.witnesses.inside(&cell.bounds);
        let narrowed = self.narrow_by_layers(context, cell);
        held.check_cell(narrowed.map(|_| &*cell));
        narrowed
    }

    fn narrow_by_layers(&mut self, context: &Context, cell: &mut Cell) -> Option<bool> {
        let compiled = &context.compiled;
        let customs = &compiled.problem.extensions.propagators;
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
        if !compiled.round_wholes(bounds) || bounds.iter().any(|side| side.is_empty()) {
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

    pub(super) fn run_one(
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
                !compiled.has_fixed_wholes(bounds)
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

    pub(super) fn relax(&mut self, context: &Context, bounds: &mut [Interval]) -> bool {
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
