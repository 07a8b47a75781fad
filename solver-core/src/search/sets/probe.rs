//! Looks in floats for a solution in a box, to see whether it is one of many. It only guides.

use crate::compile::Compiled;
use crate::local::{Local, starting_value};
use crate::number::cut::extent;
use crate::number::interval::Interval;
use crate::problem::{Proof, Solution};
use crate::prove::{Prover, Shape, meet};
use crate::search::context::Context;

/// A set counts as passing through a box if it comes within this share of each side's width. A box
/// that is nearer could not be refuted without many splits.
pub(in crate::search) const CLOSE_BY: f64 = 0.5;

/// The local solver and the prover of whoever asks.
pub(in crate::search) struct Probe<'a> {
    pub(in crate::search) compiled: &'a Compiled,
    local: &'a mut Local,
    pub(in crate::search) prover: &'a mut Prover,
    pub(in crate::search) interrupted: &'a dyn Fn() -> bool,
}

/// The same for the driver, which has no worker at hand.
pub(in crate::search) struct Tools {
    local: Local,
    pub(in crate::search) prover: Prover,
}

impl Tools {
    pub(in crate::search) fn new(compiled: &Compiled) -> Self {
        Self { local: Local::default(), prover: Prover::new(compiled) }
    }

    pub(in crate::search) fn probe<R>(
        &mut self,
        context: &Context,
        ask: impl FnOnce(&mut Probe<'_>) -> R,
    ) -> R {
        Probe::run(context, &mut self.local, &mut self.prover, ask)
    }

    pub(in crate::search) fn take_work(&mut self) -> u64 {
        self.local.take_work() + self.prover.take_work()
    }
}

impl Probe<'_> {
    pub(in crate::search) fn run<R>(
        context: &Context,
        local: &mut Local,
        prover: &mut Prover,
        ask: impl FnOnce(&mut Probe<'_>) -> R,
    ) -> R {
        let (compiled, interrupted) = (context.compiled(), &|| context.is_interrupted());
        ask(&mut Probe { compiled, local, prover, interrupted })
    }

    /// A point that nearly solves the model, within `margin` times each side's width of a box.
    pub(in crate::search) fn point_in(
        &mut self,
        bounds: &[Interval],
        margin: f64,
    ) -> Option<Vec<f64>> {
        let problem = &self.compiled.problem;
        if !self.compiled.has_fixed_wholes(bounds) {
            return None;
        }
        let sides = self.compiled.variables_of(bounds);
        let widen = |(&side, variable): (&Interval, &crate::problem::Variable)| {
            let reach = if side.is_bounded() { margin * extent(side) } else { 0.0 };
            Interval::new(side.lo - reach, side.hi + reach).intersect(variable.outer)
        };
        let wider = sides.iter().zip(&problem.variables).map(widen);
        let limits: Vec<Interval> = wider.chain(problem.parameters.iter().copied()).collect();
        let start = |&side: &Interval| match extent(side) < side.magnitude() {
            true => side.midpoint(),
            false => starting_value(side),
        };
        let mut point: Vec<f64> = sides.iter().chain(&problem.parameters).map(start).collect();
        self.local
            .find_feasible(self.compiled, &limits, &mut point, self.interrupted)
            .then_some(point)
    }

    /// The shape of the solutions at or close by a box, if one is found there.
    pub(in crate::search) fn shape_in(&mut self, bounds: &[Interval]) -> Option<Shape> {
        let point = self.point_in(bounds, CLOSE_BY)?;
        self.prover.shape_at(self.compiled, &point, self.interrupted)
    }

    /// Whether the root at or close by a box is too flat to be proved. Near a multiple root, floats
    /// may see a residual of zero and a slope that is not.
    pub(in crate::search) fn is_flat_in(&mut self, bounds: &[Interval]) -> bool {
        let compiled = self.compiled;
        let point = self.point_in(bounds, CLOSE_BY).filter(|_| !compiled.has_parameters());
        point.is_some_and(|point| {
            self.prover.isolate(compiled, &compiled.around(&point, 0.0), self.interrupted).is_err()
        })
    }

    /// A small box that meets `bounds`, and is proved to hold a solution. It may reach out of a side
    /// that narrowing left thinner than a proof can be.
    pub(in crate::search) fn prove_in(&mut self, bounds: &[Interval]) -> Option<Solution> {
        let mut point = self.point_in(bounds, 0.0)?;
        let found =
            self.prover.prove_near(self.compiled, &mut point, |_| true, self.interrupted)?;
        (found.proof() >= Proof::Exists && meet(found.bounds(), bounds)).then_some(found)
    }

    /// Whether a box surely has solutions that are not isolated, as far as floats can tell.
    pub(in crate::search) fn finds_set_in(&mut self, bounds: &[Interval]) -> bool {
        let Some(mut point) = self.point_in(bounds, CLOSE_BY) else { return false };
        let (compiled, interrupted) = (self.compiled, self.interrupted);
        if !matches!(self.prover.shape_at(compiled, &point, interrupted), Some(Shape::Set(_))) {
            return false;
        }
        // An inequality that is tight has points that nearly satisfy it, and perhaps none that do.
        let found = self.prover.prove_near(compiled, &mut point, |_| true, interrupted);
        compiled.determined
            || found.is_some_and(|found| crate::search::found::counts_as_solution(&found))
    }
}
