//! Narrowing by all the constraints together, through a linear relaxation of them over the box.
//!
//! 1. [`layout`] chooses, once for a model, the rows and columns of the linear program. A large
//!    model gets one for each of its [`windows`].
//! 2. [`linearize`] encloses each nonlinear step between two parallel planes, [`affine`] chains
//!    those into affine forms, and [`rows`] turns the form of each constraint into a row. A
//!    polynomial gets its row from its [`taylor`] form where that is tighter.
//! 3. If there is an objective, it is minimised, and [`cuts`] are added where the optimum is wrong.
//! 4. [`tighten`] minimises and maximises each variable. The [`simplex`] runs in plain floats, and
//!    [`program`] draws rigorous bounds from what it finds.
//! 5. [`smear`] tells the search which steps made the relaxation weak.

mod affine;
mod chord;
pub(crate) mod curve;
mod cuts;
mod expand;
mod layout;
mod linearize;
mod monomials;
mod program;
mod relaxation;
mod rows;
mod simplex;
mod smear;
mod taylor;
mod taylor_rows;
#[cfg(test)]
mod tests;
mod tighten;
mod windows;

use std::sync::Arc;

use layout::{Cuts, Layout};
pub(crate) use linearize::Strip;
use relaxation::Relaxation;
use taylor_rows::TaylorRows;
use windows::Windows;

use super::{Contract, Convergence, Effort, Needs, Setup, Workspace};
use crate::compile::Compiled;
use crate::number::interval::Interval;
use crate::problem::Refuted;

/// How many of the constraints go into one linear program.
#[derive(Clone, Debug)]
enum Scope {
    Whole(Arc<Layout>),
    Windows(Box<Windows>),
}

#[derive(Clone, Debug)]
pub(crate) struct LinearRelaxation {
    scope: Scope,
    relaxation: Relaxation,
    /// Whether `relaxation` is of the whole model, on the box at hand.
    is_current: bool,
}

impl LinearRelaxation {
    fn relax(
        &mut self,
        setup: &Setup,
        workspace: &mut Workspace,
        bounds: &mut [Interval],
    ) -> Result<(), Refuted> {
        let (tape, layout) = match &mut self.scope {
            Scope::Whole(layout) => (&setup.compiled.tape, &**layout),
            Scope::Windows(own) => {
                return own.narrow(&mut self.relaxation, setup, workspace, bounds);
            }
        };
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
        let Compiled { tape, coordinates, requirements, objective, .. } = &setup.compiled;
        let (rows, mut relaxation) = (requirements.numeric(), Relaxation::new(setup.path));
        let cuts = if objective.is_some() { Cuts::Wanted } else { Cuts::Off };
        let scope = match Layout::new(tape, coordinates, rows, cuts) {
            Some(layout) => {
                // Cuts are made from affine forms, and would not meet the rows of Taylor forms.
                relaxation.taylor =
                    objective.is_none().then(|| TaylorRows::new(tape, &layout)).flatten();
                Scope::Whole(Arc::new(layout))
            }
            // With an objective, the sparse program of the outer approximation takes over.
            None if rows.len() < 2 || objective.is_some() => return None,
            None => Scope::Windows(Box::default()),
        };
        Some(Self { scope, relaxation, is_current: false })
    }

    fn expected_work(&self, setup: &Setup) -> u64 {
        match &self.scope {
            Scope::Whole(layout) => layout.expected_work(),
            Scope::Windows(_) => windows::EXPECTED_SWEEPS * setup.hull_plan.sweep_work,
        }
    }

    fn needs(&self) -> Needs {
        Needs::Ranges
    }

    fn convergence(&self) -> Convergence {
        match self.scope {
            Scope::Whole(_) => Convergence::Quadratic,
            Scope::Windows(_) => Convergence::Linear,
        }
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
        if let (Scope::Whole(layout), true) = (&self.scope, self.is_current) {
            let total = setup.compiled.requirements.stated().len() as f64;
            self.relaxation.add_smear(&setup.compiled.tape, layout, total, shares);
        }
    }
}
