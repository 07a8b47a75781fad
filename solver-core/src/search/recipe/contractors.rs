//! The contractors of one worker, and the one gate through which each of them runs.

use std::time::Instant;

use super::{Id, Member, Steps};
use crate::compile::Compiled;
use crate::contract::hull::Start;
use crate::contract::{Convergence, Layers, Movement, Workspace};
use crate::number::cut::{extent, share_lost};
use crate::number::interval::Interval;
use crate::problem::Refuted;
use crate::problem::layer::Cell;
use crate::search::context::Context;
use crate::search::schedule::Schedule;
use crate::search::witness::Step;

/// The work of calling a contractor and recording what it did.
const CALL_WORK: u64 = 20;
/// Measuring the smear takes this many times less work than a sweep of hull consistency.
const SMEARS_PER_SWEEP: u64 = 4;

/// Whether a box is narrowed for the first time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::search) enum Pass {
    First,
    /// It was [`Contracted::Converging`], but no proof came of that.
    Resumed,
}

/// How narrowing ended, on a box that may hold a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::search) enum Contracted {
    /// Only a split will get further.
    Stalled,
    /// It is shrinking fast, as it does around a root. A proof may be quicker than going on.
    Converging,
}

pub(in crate::search) struct Contractors {
    pub(in crate::search) workspace: Workspace,
    pub(in crate::search) schedule: Schedule,
    pub(super) members: Vec<Member>,
    layers: Layers,
    /// The variables as they were before the running contractor.
    before: Vec<Interval>,
}

impl Contractors {
    pub(in crate::search) fn new(context: &Context) -> Self {
        let strategy = &context.strategy;
        Self {
            workspace: Workspace::new(&context.setup, strategy.wake_ratio),
            schedule: Schedule::new(strategy.backoff),
            members: strategy.recipe.members.clone(),
            layers: strategy.layers.clone(),
            before: Vec::new(),
        }
    }

    /// Narrows a box by the strategy's recipe.
    pub(in crate::search) fn contract(
        &mut self,
        context: &Context,
        cell: &mut Cell,
        pass: Pass,
    ) -> Result<Contracted, Refuted> {
        // A declared range, a cutoff or a checkpoint may have left a whole variable at a fraction.
        context.compiled().round_wholes(&mut cell.bounds)?;
        self.schedule.look_at(context.compiled().variables_of(&cell.bounds));
        self.workspace.hints.clear();
        self.members.iter_mut().for_each(|member| member.contractor.begin_box());
        if pass == Pass::First {
            self.layers.begin_box();
        }
        match &context.strategy.recipe.steps {
            Steps::Adaptive { once, rounds } => self.run_default(context, once, rounds, cell, pass),
            Steps::Listed(list) => self.run_list(context, list, cell),
        }
    }

    /// Runs hull consistency alone for at most this many sweeps, and returns its gain.
    pub(in crate::search) fn sweep(
        &mut self,
        context: &Context,
        bounds: &mut [Interval],
        start: Start,
        sweeps: u64,
    ) -> Result<f64, Refuted> {
        let (setup, interrupted) = (&context.setup, || context.is_interrupted());
        let (tape, plan) = (&setup.compiled.tape, &setup.hull_plan);
        self.narrow_by(context, Id::HULL, bounds, |this, bounds| {
            this.workspace.hull.narrow_for(sweeps, tape, plan, bounds, start, &interrupted)
        })
    }

    /// Whether some contractor closes in on a simple root as fast as Newton's method does.
    pub(in crate::search) fn converges_quadratically(&self) -> bool {
        self.members.iter().any(|own| own.contractor.convergence() == Convergence::Quadratic)
    }

    /// Whether the schedule finds a contractor worth its work on the box at hand, once its gains
    /// are divided by `handicap`.
    pub(in crate::search) fn is_worthwhile(
        &mut self,
        id: Id,
        handicap: f64,
        expected_work: u64,
    ) -> bool {
        self.schedule.wants(id, handicap, expected_work, self.workspace.work)
    }

    /// As [`account`](Self::account), for a step that keeps every solution in the box.
    pub(in crate::search) fn narrow_by(
        &mut self,
        context: &Context,
        id: Id,
        bounds: &mut [Interval],
        run: impl FnOnce(&mut Self, &mut [Interval]) -> Result<(), Refuted>,
    ) -> Result<f64, Refuted> {
        let held = context.witnesses.inside(bounds);
        let gain = self.account(context, id, bounds, run);
        held.check(Step::Contractor(id), || gain.map(|_| &*bounds));
        gain
    }

    /// Runs a step, records it in the schedule, and returns its gain. Whatever the step does, whole
    /// variables are left with whole bounds.
    pub(in crate::search) fn account(
        &mut self,
        context: &Context,
        id: Id,
        bounds: &mut [Interval],
        run: impl FnOnce(&mut Self, &mut [Interval]) -> Result<(), Refuted>,
    ) -> Result<f64, Refuted> {
        let (compiled, work_before) = (context.compiled(), self.workspace.work);
        let started = context.options.timed_statistics.then(Instant::now);
        self.before.clear();
        self.before.extend_from_slice(compiled.variables_of(bounds));
        let gain = run(self, bounds)
            .and_then(|()| compiled.round_wholes(bounds))
            .map(|()| gain_between(compiled, &self.before, bounds));
        self.workspace.work += CALL_WORK;
        self.workspace.collect_work();
        let time = started.map(|started| started.elapsed()).unwrap_or_default();
        self.schedule.record(id, gain, self.workspace.work - work_before, time);
        gain
    }

    /// Runs the layers of domains and the user's propagators, once each.
    pub(super) fn run_layers(
        &mut self,
        context: &Context,
        cell: &mut Cell,
    ) -> Result<Movement, Refuted> {
        if self.layers.is_empty() {
            return Ok(Movement::Little);
        }
        let held = context.witnesses.inside(&cell.bounds);
        let movement = self.layers.narrow(&context.setup, cell, &mut self.workspace.work);
        held.check_cell(movement.ok().map(|_| &*cell));
        movement
    }

    /// Works out the smear of each variable on the box that was just narrowed, into the workspace.
    pub(in crate::search) fn measure_smear(&mut self, context: &Context) {
        let (setup, Workspace { smear, hull, work, .. }) = (&context.setup, &mut self.workspace);
        smear.assign(&setup.compiled.tape, setup.compiled.requirements.stated(), hull, |shares| {
            self.members.iter_mut().for_each(|member| member.contractor.add_smear(setup, shares));
        });
        *work += setup.hull_plan.sweep_work / SMEARS_PER_SWEEP;
    }
}

/// The gain of a step: the sum of the shares of width lost by the sides wider than their precision.
fn gain_between(compiled: &Compiled, before: &[Interval], after: &[Interval]) -> f64 {
    let sides = before.iter().zip(after).zip(&compiled.precision);
    sides
        .filter(|&((&before, _), &precision)| extent(before) > precision)
        .map(|((&before, &after), _)| share_lost(before, after))
        .sum()
}
