//! Narrowing by all the constraints together, through a linear relaxation: each bound of each
//! variable is pushed as far as a linear program allows (optimisation-based bound tightening).

mod affine;
mod cuts;
mod linearize;
mod program;
mod relaxation;
mod simplex;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use affine::Layout;
use relaxation::Relaxation;

use super::{Contract, Convergence, Effort, Needs, Setup, Workspace};
use crate::number::interval::Interval;
use crate::problem::Refuted;

#[derive(Clone, Debug)]
pub(crate) struct LinearRelaxation {
    layout: Arc<Layout>,
    relaxation: Relaxation,
    /// Whether `relaxation` is of the box at hand.
    is_current: bool,
}

impl LinearRelaxation {
    fn relax(
        &mut self,
        setup: &Setup,
        workspace: &mut Workspace,
        bounds: &mut [Interval],
    ) -> Result<(), Refuted> {
        let (tape, layout) = (&setup.compiled.tape, &*self.layout);
        Refuted::unless(self.relaxation.build(tape, layout, &workspace.hull, bounds))?;
        self.is_current = true;
        if let Some(position) = setup.compiled.objective {
            let (range, minimizer) = (bounds[position], &mut workspace.hints.minimizer);
            let least = self.relaxation.minimize_last_row(tape, range, layout, bounds, minimizer);
            let above = Interval::new(least.ok_or(Refuted)?, f64::INFINITY);
            bounds[position] = bounds[position].intersect(above);
            Refuted::unless(!bounds[position].is_empty())?;
        }
        Refuted::unless(self.relaxation.narrow(layout, bounds))
    }
}

impl Contract for LinearRelaxation {
    fn new(setup: &Setup) -> Option<Self> {
        let compiled = &setup.compiled;
        let (rows, cuts) = (compiled.requirements.numeric(), compiled.objective.is_some());
        let layout = Layout::new(&compiled.tape, &compiled.coordinates, rows, cuts)?;
        let relaxation = Relaxation::new(setup.path);
        Some(Self { layout: Arc::new(layout), relaxation, is_current: false })
    }

    fn expected_work(&self, _: &Setup) -> u64 {
        self.layout.expected_work()
    }

    fn needs(&self) -> Needs {
        Needs::Ranges
    }

    fn convergence(&self) -> Convergence {
        Convergence::Quadratic
    }

    fn begin_box(&mut self) {
        self.is_current = false;
    }

    fn contract(
        &mut self,
        setup: &Setup,
        workspace: &mut Workspace,
        bounds: &mut [Interval],
        _: Effort,
    ) -> Result<(), Refuted> {
        let outcome = self.relax(setup, workspace, bounds);
        workspace.work += self.relaxation.take_work();
        outcome
    }

    /// Its errors together weigh as much as all the constraints do.
    fn add_smear(&mut self, setup: &Setup, shares: &mut [f64]) {
        if self.is_current {
            let total = setup.compiled.requirements.stated().len() as f64;
            self.relaxation.blame_errors(&setup.compiled.tape, &self.layout, total, shares);
        }
    }
}
