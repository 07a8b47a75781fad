//! Refutes a box on which some constraint is false everywhere.

use super::{Contract, Effort, Setup, Workspace};
use crate::compile::Order;
use crate::number::interval::Interval;
use crate::problem::Refuted;
use crate::prove::Survey;

#[derive(Clone)]
pub(crate) struct Evaluation;

impl Contract for Evaluation {
    fn new(_: &Setup) -> Option<Self> {
        Some(Self)
    }

    fn expected_work(&self, setup: &Setup) -> u64 {
        setup.compiled.system.work(Order::Values)
    }

    fn contract(
        &mut self,
        setup: &Setup,
        workspace: &mut Workspace,
        bounds: &mut [Interval],
        _: Effort,
    ) -> Result<(), Refuted> {
        workspace.work += self.expected_work(setup);
        // Intervals enclose every value, so what is false of them is false at each point.
        match workspace.prover.survey(&setup.compiled, setup.compiled.variables_of(bounds)) {
            Survey::Refuted => Err(Refuted),
            _ => Ok(()),
        }
    }
}
