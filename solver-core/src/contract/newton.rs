//! One step of the interval Newton method on all the equations together, by Krawczyk's operator.
//! `prove/krawczyk.rs` says why it keeps every root.

use super::{Contract, Convergence, Effort, Setup, Workspace};
use crate::compile::Order;
use crate::number::interval::Interval;
use crate::problem::Refuted;

/// A step costs about this many evaluations of the Jacobian, with its factorisation.
const JACOBIANS_PER_STEP: u64 = 3;

#[derive(Clone, Debug)]
pub(crate) struct IntervalNewton;

impl Contract for IntervalNewton {
    fn new(_: &Setup) -> Option<Self> {
        Some(Self)
    }

    fn expected_work(&self, setup: &Setup) -> u64 {
        JACOBIANS_PER_STEP * setup.compiled.system.work(Order::Derivatives)
    }

    fn convergence(&self) -> Convergence {
        Convergence::Quadratic
    }

    fn contract(
        &mut self,
        setup: &Setup,
        workspace: &mut Workspace,
        bounds: &mut [Interval],
        _: Effort,
    ) -> Result<(), Refuted> {
        if setup.compiled.has_fixed_wholes(bounds) {
            workspace.prover.newton_step(&setup.compiled, bounds, &|| setup.stop.is_due())?;
        }
        Ok(())
    }
}
