//! Hull consistency on one box.

use super::fixpoint::{Fixpoint, WakeThreshold};
use super::plan::HullPlan;
use crate::number::batch::{Batch, Isa, Kernel, Path};
use crate::number::cut::HUGE;
use crate::number::interval::Interval;
use crate::problem::Refuted;
use crate::tape::Tape;

/// Propagation gives way to other work after this much, so that a search can be stopped in time.
const SLICE_OF_WORK: u64 = 20_000_000;
/// Bounds can creep for ever, as in `x >= y + 1, y >= x + 1`. After this many sweeps, splitting does better.
const MOST_SWEEPS: u64 = 2_000;
/// The work of comparing one side of a box with the range that propagation left.
const RELOAD_WORK: u64 = 4;

/// Which units a call begins with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    /// A new box, and every unit.
    All,
    /// The box of the last call, and the units whose slots others have narrowed since.
    Narrowed,
}

/// A worker's scratch space for hull consistency.
#[derive(Clone, Debug)]
pub(crate) struct Hull {
    path: Path,
    fixpoint: Fixpoint<f64>,
}

impl Hull {
    pub(crate) fn new(path: Path, tape: &Tape, plan: &HullPlan, threshold: WakeThreshold) -> Self {
        Self { path, fixpoint: Fixpoint::new(tape, plan, threshold) }
    }

    /// Whether the last call reached its fixed point.
    pub(crate) fn is_idle(&self) -> bool {
        self.fixpoint.is_idle()
    }

    /// From the next [`Start::All`] on, a bound that moves less than this wakes no constraint.
    pub(crate) fn set_least_move(&mut self, least: f64) {
        self.fixpoint.threshold.least = least;
    }

    /// The work done since this was last asked.
    pub(crate) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.fixpoint.work)
    }

    /// The range of a slot over the solutions in the box of the last call.
    #[inline]
    pub(crate) fn range(&self, slot: usize) -> Interval {
        let [minus_lo, hi] = self.fixpoint.ranges.slots[slot];
        Interval { lo: -minus_lo, hi }
    }

    /// Whether some step's whole range is near or beyond the largest float.
    pub(crate) fn overflows(&self) -> bool {
        self.fixpoint
            .ranges
            .slots
            .as_flattened()
            .iter()
            .fold(false, |any, &bound| any | (bound < -HUGE))
    }

    /// Narrows `bounds`, which has a range for each kept slot. Stops short of the fixed point when
    /// `interrupted` says so.
    pub(crate) fn narrow(
        &mut self,
        tape: &Tape,
        plan: &HullPlan,
        bounds: &mut [Interval],
        start: Start,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(), Refuted> {
        self.narrow_for(MOST_SWEEPS, tape, plan, bounds, start, interrupted)
    }

    /// The same for the work of at most this many sweeps. What is still queued then waits for
    /// [`Start::Narrowed`].
    pub(crate) fn narrow_for(
        &mut self,
        sweeps: u64,
        tape: &Tape,
        plan: &HullPlan,
        bounds: &mut [Interval],
        start: Start,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(), Refuted> {
        self.path.run(Narrow {
            budget: sweeps * plan.sweep_work,
            fixpoint: &mut self.fixpoint,
            tape,
            plan,
            bounds,
            start,
            interrupted,
        })
    }
}

struct Narrow<'a> {
    fixpoint: &'a mut Fixpoint<f64>,
    tape: &'a Tape,
    plan: &'a HullPlan,
    bounds: &'a mut [Interval],
    start: Start,
    budget: u64,
    interrupted: &'a dyn Fn() -> bool,
}

impl Kernel for Narrow<'_> {
    type Output = Result<(), Refuted>;

    #[inline(always)]
    fn run<I: Isa>(self) -> Self::Output {
        let Self { fixpoint, tape, plan, bounds, start, budget, interrupted } = self;
        // One bit for the one lane.
        let mut alive = 1;
        if start == Start::All {
            // A unit that never runs must not leave the ranges of another box behind.
            fixpoint.ranges.slots.fill([f64::INFINITY; 2]);
            fixpoint.load::<I::One>(plan, bounds);
            fixpoint.wake_all(plan);
            for &slot in plan.coordinates.slots.iter().filter(|&&slot| plan.whole[slot as usize]) {
                alive = fixpoint.notice::<I::One>(plan, slot, alive);
            }
        } else {
            for (&slot, &range) in plan.coordinates.slots.iter().zip(&*bounds) {
                fixpoint
                    .ranges
                    .set(slot, fixpoint.ranges.get::<I::One>(slot).intersect(Batch::splat(range)));
                alive = fixpoint.notice::<I::One>(plan, slot, alive);
            }
            fixpoint.work += RELOAD_WORK * bounds.len() as u64;
        }
        let end = fixpoint.work + budget;
        loop {
            alive =
                fixpoint.run::<I::One>(tape, plan, alive, SLICE_OF_WORK.min(end - fixpoint.work));
            if alive == 0 || fixpoint.is_idle() || fixpoint.work >= end || interrupted() {
                break;
            }
        }
        for (&slot, range) in plan.coordinates.slots.iter().zip(bounds) {
            let [minus_lo, hi] = fixpoint.ranges.slots[slot as usize];
            *range = Interval { lo: 0.0 - minus_lo, hi: hi + 0.0 };
        }
        Refuted::unless(alive != 0)
    }
}
