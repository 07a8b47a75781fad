//! The propagation queue: revises units until none narrows its slots by much.

use super::agenda::Agenda;
use super::plan::{CLASSES, HullPlan};
use super::revise::Ranges;
use crate::number::batch::{Batch, Lanes};
use crate::number::interval::Interval;
use crate::tape::{Slot, Tape};

/// The work of loading one side of a box.
const LOAD_WORK: u64 = 3;

/// When a narrowed slot wakes the units that watch it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WakeThreshold {
    /// A bound must move by this share of the width, or of its own size if that is less.
    pub(crate) ratio: f64,
    /// And by this much at least.
    pub(crate) least: f64,
}

/// One box, or one in each lane, under propagation.
#[derive(Clone, Debug)]
pub(in crate::contract) struct Fixpoint<S> {
    pub(in crate::contract) ranges: Ranges<S>,
    /// For each kept slot, the bounds below which it wakes its watchers.
    triggers: Vec<[S; 2]>,
    queues: [Agenda; CLASSES],
    /// Set for the units in a queue, and for those that are dropped.
    busy: Vec<bool>,
    /// The places of the kept slots that a revision may have narrowed.
    pub(in crate::contract) touched: Vec<u32>,
    is_touched: Vec<bool>,
    pub(in crate::contract) threshold: WakeThreshold,
    pub(in crate::contract) work: u64,
}

impl<S: Copy + Default> Fixpoint<S> {
    pub(in crate::contract) fn new(tape: &Tape, plan: &HullPlan, threshold: WakeThreshold) -> Self {
        Self {
            ranges: Ranges::new(tape, plan),
            triggers: vec![[S::default(); 2]; plan.coordinates.slots.len()],
            queues: std::array::from_fn(|_| Agenda::new(plan.units.len())),
            busy: vec![false; plan.units.len()],
            touched: Vec::new(),
            is_touched: vec![false; plan.coordinates.slots.len()],
            threshold,
            work: 0,
        }
    }

    /// Starts on a new box, with nothing queued.
    #[inline(always)]
    pub(in crate::contract) fn load<L: Lanes<Stored = S>>(
        &mut self,
        plan: &HullPlan,
        bounds: &[Interval],
    ) {
        self.clear_queues();
        self.clear_touched();
        for (position, &range) in bounds.iter().enumerate() {
            self.reset(plan, position, Batch::<L>::splat(range));
        }
        // Leaving a unit out is always sound. It loses nothing here, as the formula's range is
        // clear of the bounds that it must keep to.
        for droppable in &plan.droppable {
            self.busy[droppable.unit as usize] =
                bounds[droppable.position as usize].is_interior(droppable.target);
        }
        self.work += LOAD_WORK * bounds.len() as u64;
    }

    /// Sets a kept slot, and wakes nothing.
    #[inline(always)]
    pub(in crate::contract) fn reset<L: Lanes<Stored = S>>(
        &mut self,
        plan: &HullPlan,
        position: usize,
        value: Batch<L>,
    ) {
        self.ranges.set(plan.coordinates.slots[position], value);
        self.arm(position, value);
    }

    #[inline(always)]
    fn arm<L: Lanes<Stored = S>>(&mut self, position: usize, value: Batch<L>) {
        L::apart_if_bulky(
            #[inline(always)]
            move || {
                let (ratio, least) =
                    (L::splat(self.threshold.ratio), L::splat(self.threshold.least));
                // Capped, so that an infinite bound has an infinite trigger and not NaN.
                let (width, one) =
                    (value.minus_lo.add(value.hi).min(L::splat(f64::MAX)), L::splat(1.0));
                let lower = value
                    .minus_lo
                    .sub(width.min(value.minus_lo.abs().add(one)).mul(ratio).max(least));
                let upper = value.hi.sub(width.min(value.hi.abs().add(one)).mul(ratio).max(least));
                self.triggers[position] = [lower.store(), upper.store()];
            },
        )
    }

    #[inline(always)]
    fn enqueue(&mut self, plan: &HullPlan, unit: u32) {
        if !std::mem::replace(&mut self.busy[unit as usize], true) {
            self.queues[usize::from(plan.units[unit as usize].class) % CLASSES].push(unit as usize);
        }
    }

    pub(in crate::contract) fn wake_all(&mut self, plan: &HullPlan) {
        (0..plan.units.len() as u32).for_each(|unit| self.enqueue(plan, unit));
    }

    #[inline(always)]
    pub(in crate::contract) fn wake(&mut self, plan: &HullPlan, position: usize) {
        self.touch(position);
        for &unit in plan.watchers_of(position) {
            self.enqueue(plan, unit);
        }
    }

    #[inline(always)]
    fn touch(&mut self, position: usize) {
        if !std::mem::replace(&mut self.is_touched[position], true) {
            self.touched.push(position as u32);
        }
    }

    pub(in crate::contract) fn clear_touched(&mut self) {
        for position in self.touched.drain(..) {
            self.is_touched[position as usize] = false;
        }
    }

    pub(in crate::contract) fn clear_queues(&mut self) {
        for queue in &mut self.queues {
            while let Some(unit) = queue.pop() {
                self.busy[unit] = false;
            }
            queue.rewind();
        }
    }

    pub(in crate::contract) fn is_idle(&self) -> bool {
        self.queues.iter().all(Agenda::is_empty)
    }

    /// Looks at a kept slot that may have narrowed. Returns the lanes in which it is not empty.
    #[inline(always)]
    pub(in crate::contract) fn notice<L: Lanes<Stored = S>>(
        &mut self,
        plan: &HullPlan,
        slot: Slot,
        alive: u32,
    ) -> u32 {
        let position = plan.coordinates.position_of_kept(slot);
        let mut value = self.ranges.get::<L>(slot);
        if plan.whole[slot as usize] {
            value = Batch { minus_lo: value.minus_lo.floor(), hi: value.hi.floor() };
            self.ranges.set(slot, value);
        }
        let alive = alive & !value.empty_lanes();
        if value.lanes_inside(Batch::load(&self.triggers[position])) & alive != 0 {
            self.arm(position, value);
            self.wake(plan, position);
        } else {
            self.touch(position);
        }
        alive
    }

    /// Revises queued units until there are none or `budget` is spent. Returns the lanes that are
    /// not refuted.
    #[inline(always)]
    pub(in crate::contract) fn run<L: Lanes<Stored = S>>(
        &mut self,
        tape: &Tape,
        plan: &HullPlan,
        mut alive: u32,
        budget: u64,
    ) -> u32 {
        let end = self.work.saturating_add(budget);
        while alive != 0 && self.work < end {
            let [cheap, costly] = &mut self.queues;
            let queue = if cheap.is_empty() { costly } else { cheap };
            let Some(index) = queue.pop() else {
                break;
            };
            let unit = &plan.units[index];
            self.work += u64::from(match L::WIDTH {
                1 => unit.cost.total(),
                _ => unit.cost.in_lanes(alive.count_ones()),
            });
            alive = self.ranges.revise::<L>(tape, plan, unit, alive);
            self.busy[index] = !unit.repeats;
            for &slot in &plan.watched[unit.watched.range()] {
                alive = self.notice::<L>(plan, slot, alive);
            }
            if !unit.repeats {
                self.busy[index] = false;
            }
        }
        alive
    }
}
