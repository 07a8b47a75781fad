//! Hull consistency on one box.

use super::fixpoint::{Fixpoint, Patience};
use super::network::Network;
use crate::number::batch::{Batch, Isa, Kernel, Path};
use crate::number::interval::Interval;
use crate::tape::Tape;

/// Propagation gives way to other work after this much, so that a search can be stopped in time.
const SLICE_OF_WORK: u64 = 20_000_000;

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
    pub(crate) fn new(path: Path, tape: &Tape, network: &Network, patience: Patience) -> Self {
        Self { path, fixpoint: Fixpoint::new(tape, network, patience) }
    }

    /// Changes how far a bound must move at least to wake anything, from the next new box on.
    pub(crate) fn set_least_move(&mut self, least: f64) {
        self.fixpoint.patience.least = least;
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
            .fold(false, |any, &bound| any | (bound < -1e300))
    }

    /// Narrows `bounds`, which has a range for each kept slot. Returns `false` if it holds no
    /// solution. Stops short of the fixed point when `interrupted` says so.
    pub(crate) fn narrow(
        &mut self,
        tape: &Tape,
        network: &Network,
        bounds: &mut [Interval],
        start: Start,
        interrupted: &dyn Fn() -> bool,
    ) -> bool {
        self.path.run(Narrow {
            fixpoint: &mut self.fixpoint,
            tape,
            network,
            bounds,
            start,
            interrupted,
        })
    }
}

struct Narrow<'a> {
    fixpoint: &'a mut Fixpoint<f64>,
    tape: &'a Tape,
    network: &'a Network,
    bounds: &'a mut [Interval],
    start: Start,
    interrupted: &'a dyn Fn() -> bool,
}

impl Kernel for Narrow<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<I: Isa>(self) -> bool {
        let Self { fixpoint, tape, network, bounds, start, interrupted } = self;
        let mut alive = 1;
        if start == Start::All {
            // A unit that never runs must not leave the ranges of another box behind.
            fixpoint.ranges.slots.fill([f64::INFINITY; 2]);
            fixpoint.load::<I::One>(network, bounds);
            fixpoint.wake_all(network);
            for &slot in network.kept.iter().filter(|&&slot| network.whole[slot as usize]) {
                alive = fixpoint.notice::<I::One>(network, slot, alive);
            }
        } else {
            for (&slot, &range) in network.kept.iter().zip(&*bounds) {
                fixpoint
                    .ranges
                    .set(slot, fixpoint.ranges.get::<I::One>(slot).intersect(Batch::splat(range)));
                alive = fixpoint.notice::<I::One>(network, slot, alive);
            }
            fixpoint.work += 4 * bounds.len() as u64;
        }
        // Bounds can creep for ever, as in `x >= y + 1, y >= x + 1`. Splitting then does better.
        let mut slices = 1 + 2_000 * network.sweep_cost / SLICE_OF_WORK;
        let budget = SLICE_OF_WORK.min(2_000 * network.sweep_cost);
        loop {
            alive = fixpoint.run::<I::One>(tape, network, alive, budget);
            slices -= 1;
            if alive == 0 || fixpoint.is_idle() || slices == 0 || interrupted() {
                break;
            }
        }
        for (&slot, range) in network.kept.iter().zip(bounds) {
            let [minus_lo, hi] = fixpoint.ranges.slots[slot as usize];
            *range = Interval { lo: 0.0 - minus_lo, hi: hi + 0.0 };
        }
        alive != 0
    }
}
