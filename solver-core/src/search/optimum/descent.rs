//! From any point to a proved local minimum: fix the whole variables, propagate, minimise, polish.

use std::sync::Arc;

use super::Gap;
use crate::bound::{Basin, Minimum};
use crate::compile::Compiled;
use crate::contract::Setup;
use crate::contract::hull::{self, Hull, THOROUGH_WAKE_RATIO, WakeThreshold};
use crate::local::{Interior, Start};
use crate::number::cut::{extent, nearest_to_zero, scale_of};
use crate::number::interval::Interval;
use crate::problem::Refuted;
use crate::search::context::Context;
use crate::search::task::Task;
use crate::search::worker::Worker;

/// A side that propagation leaves narrower than this share of its scale is fixed,
const AS_GOOD_AS_FIXED: f64 = 1e-7;
/// and a value that ends within this share of its scale of a bound is put on that bound.
const ON_BOUND: f64 = 1e-7;
/// A degenerate minimum is found only to this share of each scale. It often lies at a round number:
const NEAR_ROUND: f64 = 1e-4;
/// a multiple of this.
const ROUND: f64 = 1.0 / 16.0;

/// Which values of a minimum are moved a little, and then held, before it is made feasible.
#[derive(Clone, Copy, Debug)]
enum Snap {
    /// The barrier keeps a minimum a little off its bounds, where there may be no feasible point.
    OntoBounds,
    OntoRoundNumbers,
    Nothing,
}

/// What a point is proved on.
#[derive(Clone, Copy, Debug)]
enum Basis {
    Model,
    Face,
}

/// The ways to prove a point beside a minimum, in order.
const ATTEMPTS: [(Snap, Basis); 5] = [
    (Snap::OntoBounds, Basis::Model),
    (Snap::Nothing, Basis::Model),
    (Snap::OntoRoundNumbers, Basis::Model),
    (Snap::OntoBounds, Basis::Face),
    (Snap::Nothing, Basis::Face),
];

impl Snap {
    fn apply(self, side: Interval, value: f64) -> Option<f64> {
        let near = |share: f64| {
            move |other: &f64| {
                (value - other).abs() <= share * scale_of(side, value) && side.contains(*other)
            }
        };
        match self {
            Self::OntoBounds => [side.lo, side.hi].into_iter().find(near(ON_BOUND)),
            Self::OntoRoundNumbers => [side.lo, side.hi, (value / ROUND).round() * ROUND]
                .into_iter()
                .find(near(NEAR_ROUND)),
            Self::Nothing => None,
        }
    }
}

/// A worker's scratch space for local minimisation.
pub(in crate::search) struct Descent {
    pub(super) interior: Interior,
    /// Apart from the search's own, whose ranges are those of the box at hand.
    hull: Hull,
    /// The whole space, narrowed for the values that the whole variables have been given.
    space: Vec<Interval>,
    /// By input: where the interior-point method may move it, and where polishing may.
    sides: Vec<Interval>,
    held: Vec<Interval>,
}

impl Descent {
    pub(in crate::search) fn new(setup: &Setup) -> Self {
        let threshold = WakeThreshold { ratio: THOROUGH_WAKE_RATIO, least: setup.least_move };
        let hull = Hull::new(setup.path, &setup.compiled.tape, &setup.hull_plan, threshold);
        Self {
            interior: Interior::default(),
            hull,
            space: Vec::new(),
            sides: Vec::new(),
            held: Vec::new(),
        }
    }

    pub(super) fn take_work(&mut self) -> u64 {
        self.interior.take_work() + self.hull.take_work()
    }

    fn propagate(&mut self, setup: &Setup, start: hull::Start) -> Result<(), Refuted> {
        let tape = &setup.compiled.tape;
        self.hull.narrow(tape, &setup.hull_plan, &mut self.space, start, &|| setup.stop.is_due())
    }

    /// Rounds the whole variables, the most settled first. Each takes the nearest value that those
    /// before it have left it.
    pub(super) fn fix_wholes(&mut self, setup: &Setup, point: &mut [f64]) -> Result<(), Refuted> {
        let compiled = &setup.compiled;
        self.space.clone_from(&compiled.root);
        let mut wholes = compiled.wholes.clone();
        let doubt = |variable: usize| (point[variable] - point[variable].round()).abs();
        wholes.sort_by(|&a, &b| doubt(a).total_cmp(&doubt(b)));
        let settled = wholes.partition_point(|&variable| doubt(variable) == 0.0);
        for (count, &variable) in wholes.iter().enumerate() {
            if count >= settled {
                self.propagate(
                    setup,
                    if count == settled { hull::Start::All } else { hull::Start::Narrowed },
                )?;
            }
            let side = self.space[variable].whole_part();
            Refuted::unless(!side.is_empty())?;
            point[variable] = point[variable].round().clamp(side.lo, side.hi);
            self.space[variable] = Interval::point(point[variable]);
        }
        self.propagate(setup, hull::Start::All)
    }

    /// Sets `sides` to the space within `limits`, and moves `point` into it. The barrier needs room, so
    /// a side that has next to none is made a point. If that is a bound or zero, so is its side of `held`.
    fn close_narrow_sides(&mut self, compiled: &Compiled, limits: &[Interval], point: &mut [f64]) {
        self.sides.clear();
        self.held.clear();
        for (input, (side, &declared)) in self.space.iter().zip(limits).enumerate() {
            let within = Some(side.intersect(declared))
                .filter(|within| !within.is_empty())
                .unwrap_or(declared);
            let is_narrow =
                extent(within) <= AS_GOOD_AS_FIXED * scale_of(declared, within.mignitude());
            let plain =
                [declared.lo, declared.hi, 0.0].into_iter().find(|&end| within.contains(end));
            let (side, held) = match (compiled.real[input], is_narrow, plain) {
                (false, ..) => (within, within),
                (true, false, _) => (within, declared),
                (true, true, None) => (Interval::point(within.midpoint()), declared),
                (true, true, Some(value)) => (Interval::point(value), Interval::point(value)),
            };
            let value = if point[input].is_finite() { point[input] } else { nearest_to_zero(side) };
            point[input] = value.clamp(side.lo, side.hi);
            self.sides.push(side);
            self.held.push(held);
        }
    }
}

impl Worker {
    /// Minimises locally from `point`, within the declared `limits`. Returns whether that led to a better point.
    pub(super) fn descends(&mut self, context: &Context, start: Start, task: Task<'_>) -> bool {
        let (setup, compiled, interrupted) =
            (&context.setup, context.compiled(), &|| context.is_interrupted());
        let mut descent = self.descent.take().unwrap_or_else(|| Box::new(Descent::new(setup)));
        let is_feasible = descent.fix_wholes(setup, &mut self.point).is_ok() && {
            descent.close_narrow_sides(compiled, &self.limits, &mut self.point);
            descent.interior.minimize(compiled, &descent.sides, &mut self.point, start, interrupted)
        };
        let (minimum, value) =
            (self.point.clone(), self.local.objective(&compiled.system, &self.point));
        let is_better = is_feasible && self.polishes(context, &descent.held, &minimum, task);
        // An earlier point may have been proved just beside this minimum, with no multipliers.
        let is_best = is_better
            || (start == Start::Near
                && is_feasible
                && !self.is_worth_a_proof(context, value, task));
        if is_best && context.strategy.proves_basins {
            self.prove_basin(context, &descent, &minimum);
        }
        let work = descent.take_work();
        self.charge_local_work(work);
        self.descent = Some(descent);
        is_better
    }

    fn prove_basin(&mut self, context: &Context, descent: &Descent, point: &[f64]) {
        let (compiled, Some(best)) = (context.compiled(), &mut self.result.best) else { return };
        let multipliers = &descent.interior.multipliers(compiled);
        let cutoff = Gap::of(&context.options).cutoff(best.objective);
        let (basin, work) =
            Basin::round(compiled, &Minimum { point, multipliers, space: &descent.space }, cutoff);
        best.basin = basin.map(Arc::new);
        self.charge_local_work(work);
    }

    /// Proves a point beside a local minimum. Each attempt costs more than the one before, and they go
    /// on until the best point is about as good as the minimum.
    fn polishes(
        &mut self,
        context: &Context,
        held: &[Interval],
        minimum: &[f64],
        task: Task<'_>,
    ) -> bool {
        let (compiled, interrupted) = (context.compiled(), &|| context.is_interrupted());
        let (value, before) =
            (self.local.objective(&compiled.system, minimum), self.upper_bound(task));
        let attempts = if compiled.real_count == 0 { &ATTEMPTS[..1] } else { &ATTEMPTS[..] };
        for &(snap, basis) in attempts {
            if !self.is_worth_a_proof(context, value, task) || interrupted() {
                break;
            }
            let snapped = |(&side, &value): (&Interval, &f64)| {
                snap.apply(side, value).map_or(side, Interval::point)
            };
            let sides: Vec<Interval> = held.iter().zip(minimum).map(snapped).collect();
            self.point.clear();
            self.point.extend(
                minimum.iter().zip(&sides).map(|(value, side)| value.clamp(side.lo, side.hi)),
            );
            match basis {
                Basis::Face if context.strategy.proves_exactly => {
                    _ = self.accept_on_face(context, &sides, task)
                }
                Basis::Face => {}
                Basis::Model => {
                    if compiled.real_count > 0 {
                        self.local.find_feasible(compiled, &sides, &mut self.point, interrupted);
                    }
                    self.accept_point(context, task);
                }
            }
        }
        self.upper_bound(task) < before
    }
}
