//! Slice shaving: cuts one side into as many slices as there are lanes, and propagates on all at once.
//!
//! Every solution lies in some slice and survives its propagation. So it lies in the hull of what
//! is left of the slices, which narrows every side and not only the one that was cut.

use super::cut::slices;
use super::fixpoint::{Fixpoint, Patience};
use super::network::Network;
use crate::number::batch::{Batch, Block, Isa, Kernel, LANES, Path, lanes_in};
use crate::number::interval::Interval;
use crate::tape::Tape;

/// A worker's scratch space for shaving.
#[derive(Clone, Debug)]
pub(crate) struct Shaver {
    path: Path,
    fixpoint: Fixpoint<Block>,
}

/// What shaving one side came to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shaved {
    /// What is left of the side in each slice; empty where the slice was refuted.
    pub(crate) slices: [Interval; LANES],
    /// The sum over the variables of the share of width that each lost.
    pub(crate) gain: f64,
}

impl Shaver {
    pub(crate) fn new(path: Path, tape: &Tape, network: &Network, patience: Patience) -> Self {
        Self { path, fixpoint: Fixpoint::new(tape, network, patience) }
    }

    /// The work done since this was last asked.
    pub(crate) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.fixpoint.work)
    }

    /// Shaves the side at `position`, or returns `None` if the box holds no solution. `fresh` may be
    /// `false` if `bounds` is as the last call left it.
    pub(crate) fn shave(
        &mut self,
        tape: &Tape,
        network: &Network,
        bounds: &mut [Interval],
        position: usize,
        fresh: bool,
    ) -> Option<Shaved> {
        self.path.run(Shave {
            fixpoint: &mut self.fixpoint,
            tape,
            network,
            bounds,
            position,
            fresh,
        })
    }
}

struct Shave<'a> {
    fixpoint: &'a mut Fixpoint<Block>,
    tape: &'a Tape,
    network: &'a Network,
    bounds: &'a mut [Interval],
    position: usize,
    fresh: bool,
}

impl Kernel for Shave<'_> {
    type Output = Option<Shaved>;

    #[inline(always)]
    fn run<I: Isa>(self) -> Option<Shaved> {
        let Self { fixpoint, tape, network, bounds, position, fresh } = self;
        if fresh {
            fixpoint.load::<I::Many>(network, bounds);
        }
        let slot = network.kept[position];
        let cut = Batch::<I::Many>::gather(&slices(bounds[position], network.whole[slot as usize]));
        fixpoint.reset(network, position, cut);
        fixpoint.wake(network, position);
        let budget = (100 * network.sweep_cost).min(50_000_000);
        let alive =
            fixpoint.run::<I::Many>(tape, network, !cut.empty_lanes() & ((1 << LANES) - 1), budget);
        fixpoint.clear_queues();
        if alive == 0 {
            return None;
        }
        let mut shaved = Shaved { slices: [Interval::EMPTY; LANES], gain: 0.0 };
        let left = fixpoint.ranges.get::<I::Many>(slot).scatter();
        lanes_in(alive).for_each(|lane| shaved.slices[lane] = left[lane]);
        for index in 0..fixpoint.touched.len() {
            let position = fixpoint.touched[index] as usize;
            let [minus_lo, hi] = &fixpoint.ranges.slots[network.kept[position] as usize];
            let hull =
                Interval { lo: 0.0 - largest(minus_lo, alive), hi: largest(hi, alive) + 0.0 };
            if position < tape.inputs {
                shaved.gain += super::share_lost(bounds[position], hull);
            }
            bounds[position] = hull;
            fixpoint.reset(network, position, Batch::<I::Many>::splat(hull));
        }
        fixpoint.work += 60 + 10 * fixpoint.touched.len() as u64;
        fixpoint.clear_touched();
        Some(shaved)
    }
}

#[inline(always)]
fn largest(block: &Block, alive: u32) -> f64 {
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    let at = |lane: usize| if alive >> lane & 1 == 1 { block.0[lane] } else { f64::NEG_INFINITY };
    let half: [f64; LANES / 2] = std::array::from_fn(|lane| larger(at(lane), at(lane + LANES / 2)));
    larger(larger(half[0], half[2]), larger(half[1], half[3]))
}

impl Shaved {
    /// The middle of the widest gap between what is left of two slices, if that is a large part of the side.
    pub(crate) fn gap(&self) -> Option<f64> {
        let left = self.slices.iter().filter(|slice| !slice.is_empty());
        let whole = left.clone().fold(Interval::EMPTY, |hull, &slice| hull.hull(slice));
        let gaps =
            left.clone().zip(left.skip(1)).map(|(below, above)| Interval::new(below.hi, above.lo));
        let widest = gaps
            .filter(|gap| !gap.is_empty())
            .max_by(|a, b| (a.hi - a.lo).total_cmp(&(b.hi - b.lo)))?;
        (widest.hi - widest.lo > 0.2 * (whole.hi - whole.lo)).then(|| widest.midpoint())
    }
}
