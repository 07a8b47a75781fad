//! Slice shaving: cuts one side into as many slices as there are lanes, and propagates on all at once.
//!
//! Every solution lies in some slice and survives its propagation. So it lies in the hull of what
//! is left of the slices, which narrows every side and not only the one that was cut.
//! It is constructive interval disjunction (Trombettoni and Chabert, 2007), and the choice of sides
//! follows the adaptive form of Neveu, Trombettoni and Araya (2015).

use super::credit::Credit;
use super::hull::{Fixpoint, HullPlan, WakeThreshold};
use super::{Contract, Effort, Needs, Setup, Workspace};
use crate::number::batch::{Batch, Block, Isa, Kernel, LANES, lanes_in};
use crate::number::cut::{can_cut, extent, share_lost, slices};
use crate::number::interval::Interval;
use crate::problem::Refuted;
use crate::tape::Tape;

/// A bound that moves by this share wakes its constraints. It is coarser than in hull consistency,
/// since taking the hull of the slices loses small gains anyway.
const WAKE_RATIO: f64 = 0.25;
/// A call is expected to cost this many sweeps of hull consistency.
const EXPECTED_SWEEPS: u64 = 20;
/// Propagation on the slices of one side ends after this many sweeps,
const MOST_SWEEPS: u64 = 100;
/// or after this much work, so that a search can be stopped in time.
const MOST_WORK: u64 = 50_000_000;
/// A call ends after this many sweeps, so its work does not grow with the square of the model's size.
const MOST_SWEEPS_IN_ALL: u64 = 1_000;
/// The work of cutting a side, and of taking the hull of each side that moved.
const CUT_WORK: u64 = 60;
const HULL_WORK: u64 = 10;
/// A gap between slices is a good place to split if it is this share of the side.
const WIDE_GAP: f64 = 0.2;

/// Shaves the sides with the largest smear first, and goes on while the gains pay for the work.
#[derive(Clone, Debug)]
pub(crate) struct Shaving {
    /// Made when first needed, as it is large and many searches end without it.
    fixpoint: Option<Fixpoint<Block>>,
    order: Vec<usize>,
}

impl Contract for Shaving {
    fn new(_: &Setup) -> Option<Self> {
        Some(Self { fixpoint: None, order: Vec::new() })
    }

    /// An `or` is narrowed by cases already. Shaving then trims little but slack, and slowly.
    fn suits(setup: &Setup) -> bool {
        !setup.compiled.mostly_logic
    }

    fn expected_work(&self, setup: &Setup) -> u64 {
        EXPECTED_SWEEPS * setup.hull_plan.sweep_work
    }

    fn needs(&self) -> Needs {
        Needs::Smear
    }

    fn contract(
        &mut self,
        setup: &Setup,
        workspace: &mut Workspace,
        bounds: &mut [Interval],
        effort: Effort,
    ) -> Result<(), Refuted> {
        let (compiled, plan, smear) = (&setup.compiled, &setup.hull_plan, &workspace.smear.shares);
        self.order.clear();
        self.order.extend((0..compiled.variables()).filter(|&variable| smear[variable] > 0.0));
        self.order.sort_unstable_by(|&a, &b| smear[b].total_cmp(&smear[a]).then(a.cmp(&b)));
        let threshold = WakeThreshold { ratio: WAKE_RATIO, least: setup.least_move };
        let tape = &compiled.tape;
        let fixpoint = self.fixpoint.get_or_insert_with(|| Fixpoint::new(tape, plan, threshold));
        let (mut credit, mut lanes) = (Credit::new(effort), Loaded::AnotherBox);
        let end = workspace.work + MOST_SWEEPS_IN_ALL * plan.sweep_work;
        for &position in &self.order {
            let side = bounds[position];
            if extent(side) <= compiled.precision[position] || !can_cut(side) {
                continue;
            }
            let shaved = setup.path.run(Shave { fixpoint, tape, plan, bounds, position, lanes });
            lanes = Loaded::ThisBox;
            let work = std::mem::take(&mut fixpoint.work);
            workspace.work += work;
            let shaved = shaved?;
            let gap = &mut workspace.hints.gap;
            *gap = gap.or(shaved.gap().map(|point| (position, point)));
            credit.settle(shaved.gain, work);
            if credit.is_spent() || workspace.work > end || setup.stop.is_due() {
                break;
            }
        }
        Ok(())
    }
}

/// What the lanes hold when the shaving of a side starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Loaded {
    AnotherBox,
    ThisBox,
}

/// What shaving one side came to.
#[derive(Clone, Copy, Debug)]
struct Shaved {
    /// What is left of the side in each slice; empty where the slice was refuted.
    slices: [Interval; LANES],
    /// The sum over the variables of the share of width that each lost.
    gain: f64,
}

/// Shaves the side at `position`.
struct Shave<'a> {
    fixpoint: &'a mut Fixpoint<Block>,
    tape: &'a Tape,
    plan: &'a HullPlan,
    bounds: &'a mut [Interval],
    position: usize,
    lanes: Loaded,
}

impl Kernel for Shave<'_> {
    type Output = Result<Shaved, Refuted>;

    #[inline(always)]
    fn run<I: Isa>(self) -> Self::Output {
        let Self { fixpoint, tape, plan, bounds, position, lanes } = self;
        if lanes == Loaded::AnotherBox {
            fixpoint.load::<I::Many>(plan, bounds);
        }
        let slot = plan.coordinates.slots[position];
        let cut = Batch::<I::Many>::gather(&slices(bounds[position], plan.integrality(slot)));
        fixpoint.reset(plan, position, cut);
        fixpoint.wake(plan, position);
        let budget = (MOST_SWEEPS * plan.sweep_work).min(MOST_WORK);
        let alive =
            fixpoint.run::<I::Many>(tape, plan, !cut.empty_lanes() & ((1 << LANES) - 1), budget);
        fixpoint.clear_queues();
        Refuted::unless(alive != 0)?;
        let mut shaved = Shaved { slices: [Interval::EMPTY; LANES], gain: 0.0 };
        let left = fixpoint.ranges.get::<I::Many>(slot).scatter();
        lanes_in(alive).for_each(|lane| shaved.slices[lane] = left[lane]);
        for index in 0..fixpoint.touched.len() {
            let position = fixpoint.touched[index] as usize;
            let [minus_lo, hi] = &fixpoint.ranges.slots[plan.coordinates.slots[position] as usize];
            let hull =
                Interval { lo: 0.0 - largest(minus_lo, alive), hi: largest(hi, alive) + 0.0 };
            if position < tape.inputs {
                shaved.gain += share_lost(bounds[position], hull);
            }
            bounds[position] = hull;
            fixpoint.reset(plan, position, Batch::<I::Many>::splat(hull));
        }
        fixpoint.work += CUT_WORK + HULL_WORK * fixpoint.touched.len() as u64;
        fixpoint.clear_touched();
        Ok(shaved)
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
    fn gap(&self) -> Option<f64> {
        let left = self.slices.iter().filter(|slice| !slice.is_empty());
        let whole = left.clone().fold(Interval::EMPTY, |hull, &slice| hull.hull(slice));
        let gaps =
            left.clone().zip(left.skip(1)).map(|(below, above)| Interval::new(below.hi, above.lo));
        let widest =
            gaps.filter(|gap| !gap.is_empty()).max_by(|a, b| extent(*a).total_cmp(&extent(*b)))?;
        (extent(widest) > WIDE_GAP * extent(whole)).then(|| widest.midpoint())
    }
}
