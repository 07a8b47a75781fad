//! Narrowing by all the constraints together, through a linear relaxation of them over the box.
//!
//! 1. [`layout`] chooses, once for a model, the rows and columns of the linear program.
//! 2. [`linearize`] encloses each nonlinear step between two parallel planes, [`affine`] chains
//!    those into affine forms, and [`rows`] turns the form of each constraint into a row.
//! 3. If there is an objective, it is minimised, and [`cuts`] are added where the optimum is wrong.
//! 4. [`tighten`] minimises and maximises each variable. The [`simplex`] runs in plain floats, and
//!    [`program`] draws rigorous bounds from what it finds.
//! 5. [`smear`] tells the search which steps made the relaxation weak.

mod affine;
mod chord;
pub(crate) mod curve;
mod cuts;
mod layout;
mod linearize;
mod monomials;
mod taylor;
mod taylor_rows;
mod program;
mod relaxation;
mod rows;
mod simplex;
mod smear;
#[cfg(test)]
mod tests;
mod tighten;

use std::sync::Arc;

use layout::{Cuts, Layout};
pub(crate) use linearize::Strip;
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
        self.relaxation.build(tape, layout, &workspace.hull, bounds)?;
        self.is_current = true;
        if let Some(position) = setup.compiled.objective {
            let (range, minimizer) = (bounds[position], &mut workspace.hints.minimizer);
            let least =
                self.relaxation.minimize_objective(tape, layout, range, bounds, minimizer)?;
            let above = Interval::new(least, f64::INFINITY);
            bounds[position] = bounds[position].intersect(above);
            Refuted::unless(!bounds[position].is_empty())?;
        }
        self.relaxation.narrow(layout, bounds)
    }
}

impl Contract for LinearRelaxation {
    fn new(setup: &Setup) -> Option<Self> {
        let compiled = &setup.compiled;
        let rows = compiled.requirements.numeric();
        let cuts = if compiled.objective.is_some() { Cuts::Wanted } else { Cuts::Off };
        let layout = Layout::new(&compiled.tape, &compiled.coordinates, rows, cuts)?;
        let mut relaxation = Relaxation::new(setup.path);
        if crate::tune!(MODE, 1) > 0.0 && cuts == Cuts::Off && compiled.tape.steps.len() < 3000 {
            relaxation.taylor = monomials::Monomials::new(&compiled.tape, rows.iter().map(|row| row.slot)).map(taylor_rows::TaylorRows::new);
            if std::env::var_os("SHOW").is_some() { eprintln!("{:?}", relaxation.taylor.as_ref().map(|t| (t.taylor.monomials.rows.len(), rows.len(), t.taylor.monomials.products.len(), t.taylor.monomials.shifts.len(), layout.column_count))); }
        }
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

    /// The errors of the relaxation add as much smear in total as all the constraints do.
    fn add_smear(&mut self, setup: &Setup, shares: &mut [f64]) {
        if self.is_current {
            let total = setup.compiled.requirements.stated().len() as f64;
            self.relaxation.add_smear(&setup.compiled.tape, &self.layout, total, shares);
        }
    }
}
