//! Hull consistency: each constraint is evaluated from its leaves up, and projected from its root
//! down, until none narrows the box by much.
//!
//! HC3 and HC4 are from Benhamou, Goualard, Granvilliers and Puget, "Revising hull and box
//! consistency" (1999).

mod agenda;
mod fixpoint;
mod plan;
mod polynomial;
mod propagation;
mod revise;
mod sum;

use std::sync::Arc;

pub(super) use fixpoint::Fixpoint;
pub(crate) use fixpoint::WakeThreshold;
pub(crate) use plan::HullPlan;
pub(crate) use propagation::{Hull, Start};
pub(super) use revise::Ranges;

use super::{Contract, Effort, Setup, Workspace};
use crate::compile::primitives;
use crate::number::interval::Interval;
use crate::problem::Refuted;
use crate::tape::{Granularity, Tape};

/// A bound that moves by this share wakes its constraints, where hull consistency is to come near
/// its fixed point as no stronger contractor may follow.
pub(crate) const THOROUGH_WAKE_RATIO: f64 = 0.01;

/// Hull consistency over whole constraints. It works in the workspace, where others read its ranges.
#[derive(Clone, Debug)]
pub(crate) struct Hc4;

impl Contract for Hc4 {
    fn new(_: &Setup) -> Option<Self> {
        Some(Self)
    }

    fn expected_work(&self, setup: &Setup) -> u64 {
        setup.hull_plan.sweep_work
    }

    fn contract(
        &mut self,
        setup: &Setup,
        workspace: &mut Workspace,
        bounds: &mut [Interval],
        _: Effort,
    ) -> Result<(), Refuted> {
        workspace.narrow_to_hull(setup, bounds, Start::All)
    }
}

/// Hull consistency over the ternary primitives of the constraints, one at a time. Presolve has
/// restated those, but they are neither simplified nor factored.
#[derive(Clone, Debug)]
pub(crate) struct Hc3 {
    tape: Arc<Tape>,
    plan: Arc<HullPlan>,
    hull: Hull,
    /// A box with a side for every primitive.
    sides: Vec<Interval>,
}

impl Contract for Hc3 {
    fn new(setup: &Setup) -> Option<Self> {
        let (tape, requirements) = primitives::lower(&setup.compiled.problem);
        let plan =
            HullPlan::new(&tape, &requirements, &setup.compiled.wholes, Granularity::Primitives);
        let threshold = WakeThreshold { ratio: THOROUGH_WAKE_RATIO, least: setup.least_move };
        let hull = Hull::new(setup.path, &tape, &plan, threshold);
        Some(Self { tape: Arc::new(tape), plan: Arc::new(plan), hull, sides: Vec::new() })
    }

    fn expected_work(&self, _: &Setup) -> u64 {
        self.plan.sweep_work
    }

    fn contract(
        &mut self,
        setup: &Setup,
        workspace: &mut Workspace,
        bounds: &mut [Interval],
        _: Effort,
    ) -> Result<(), Refuted> {
        let tape = &*self.tape;
        let inputs = &mut bounds[..tape.inputs];
        self.plan.start_from(inputs, &mut self.sides);
        let interrupted = || setup.stop.is_due();
        let outcome = self.hull.narrow(tape, &self.plan, &mut self.sides, Start::All, &interrupted);
        inputs.copy_from_slice(&self.sides[..tape.inputs]);
        workspace.work += self.hull.take_work();
        outcome
    }
}
