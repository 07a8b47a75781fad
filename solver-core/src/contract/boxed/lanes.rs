//! Revises a constraint `f in [a, b]` that is smooth on a bounded box, with monotonicity.
//!
//! A variable whose derivative keeps its sign is fixed at the end where `f` is least, and again at
//! the end where it is most. That gives two functions, `least <= f <= most`, with none of that
//! variable's overestimate. Every solution has `least <= b` and `most >= a`. This is from Araya,
//! Trombettoni and Neveu, "Exploiting monotonicity in interval constraint propagation" (2010).
//!
//! One evaluation in eight lanes gives both functions at both ends of a variable, and on a slice
//! beside each end. That is all that a Newton step from each end needs.

use super::THINNEST;
use super::plan::{Constraint, Section, Steps};
use crate::contract::hull::Ranges;
use crate::number::batch::{Batch, Block, Isa, Kernel, LANES, Lanes};
use crate::number::interval::Interval;
use crate::number::primitive;
use crate::problem::Refuted;
use crate::tape::{Slot, Tape};

/// The next slice is this many times as thick as what the last step took off, or this many times
/// thinner than the last slice if that is more.
const GROWTH: f64 = 4.0;
/// The shaving of one variable ends after this many evaluations.
const MOST_PASSES: usize = 24;
/// The work of the Newton steps that follow an evaluation.
const NEWTON_WORK: u64 = 150;

/// Even lanes hold `least`, and odd lanes `most`. Of the four lanes of each end, the first two hold
/// the end itself and the others its slice.
const LANES_PER_END: usize = LANES / 2;

pub(super) struct Revision<'a> {
    pub(super) tape: &'a Tape,
    pub(super) lanes: &'a mut Ranges<Block>,
    pub(super) constraint: &'a Constraint,
    /// Holds the range of each derivative on the box. It stays valid as the box shrinks.
    pub(super) slopes: &'a [Interval],
    pub(super) bounds: &'a mut [Interval],
    pub(super) work: &'a mut u64,
}

impl Kernel for Revision<'_> {
    type Output = Result<(), Refuted>;

    #[inline(always)]
    fn run<I: Isa>(mut self) -> Self::Output {
        let constraint = self.constraint;
        for &input in &constraint.inputs {
            self.lanes.set(input, Batch::<I::Many>::splat(self.bounds[input as usize]));
        }
        for &(input, derivative) in &constraint.entries {
            self.set_to_corners::<I::Many>(input, derivative);
        }
        if self.evaluate::<I::Many>(&constraint.steps).is_none() {
            return Ok(());
        }
        self.step_from_corners::<I::Many>()?;
        for section in &constraint.sections {
            if self.has_room::<I::Many>(section) {
                continue;
            }
            self.shave::<I::Many>(section)?;
            self.set_to_corners::<I::Many>(section.variable, section.derivative);
            if self.evaluate::<I::Many>(&section.all_steps).is_none() {
                break;
            }
        }
        Ok(())
    }
}

impl Revision<'_> {
    /// What every solution leaves of `least` and of `most`.
    fn targets(&self) -> [Interval; 2] {
        let Interval { lo, hi } = self.constraint.target;
        [Interval::new(f64::NEG_INFINITY, hi), Interval::new(lo, f64::INFINITY)]
    }

    /// The ends of a variable at which `f` is least and most, if its slope keeps one sign.
    fn corners(&self, input: Slot, derivative: Slot) -> Option<[Interval; 2]> {
        let (side, slope) = (self.bounds[input as usize], self.slopes[derivative as usize]);
        let [lo, hi] = [side.lo, side.hi].map(Interval::point);
        if slope.lo >= 0.0 { Some([lo, hi]) } else { (slope.hi <= 0.0).then_some([hi, lo]) }
    }

    #[inline(always)]
    fn set_to_corners<L: Lanes<Stored = Block>>(&mut self, input: Slot, derivative: Slot) {
        let pair = self.corners(input, derivative).unwrap_or([self.bounds[input as usize]; 2]);
        let sides: [Interval; LANES] = std::array::from_fn(|lane| pair[lane % 2]);
        self.lanes.set(input, Batch::<L>::gather(&sides));
    }

    /// `None` if some lane came out empty. The steps are defined on the box, so none should.
    #[inline(always)]
    fn evaluate<L: Lanes<Stored = Block>>(&mut self, steps: &Steps) -> Option<()> {
        *self.work += u64::from(steps.cost.in_lanes(LANES as u32));
        self.lanes.evaluate::<L>(self.tape, &steps.slots)
    }

    /// Narrows every monotone variable by one Newton step from each corner.
    ///
    /// Moving the other monotone variables to the corner takes `f` no further from that corner's
    /// target. Moving this one there too changes `f` by a slope times its distance.
    #[inline(always)]
    fn step_from_corners<L: Lanes<Stored = Block>>(&mut self) -> Result<(), Refuted> {
        let (values, targets) =
            (self.lanes.get::<L>(self.constraint.slot).scatter(), self.targets());
        Refuted::unless((0..2).all(|corner| !values[corner].is_disjoint(targets[corner])))?;
        for &(input, derivative) in &self.constraint.entries {
            let Some(corners) = self.corners(input, derivative) else { continue };
            let (side, slope) =
                (&mut self.bounds[input as usize], self.slopes[derivative as usize]);
            for corner in 0..2 {
                *side =
                    newton_step(*side, corners[corner], targets[corner] - values[corner], slope);
                Refuted::unless(!side.is_empty())?;
            }
        }
        *self.work += NEWTON_WORK / 2 * self.constraint.entries.len() as u64;
        Ok(())
    }

    /// Whether both functions are further inside their targets than this variable can move them.
    /// Then shaving would find its ends consistent. To skip it loses no solution, so floats will do.
    #[inline(always)]
    fn has_room<L: Lanes<Stored = Block>>(&self, section: &Section) -> bool {
        // Such a variable is overestimated in both, and only shaving shows by how much.
        if section.is_repeated && self.corners(section.variable, section.derivative).is_none() {
            return false;
        }
        let (values, target) =
            (self.lanes.get::<L>(self.constraint.slot).scatter(), self.constraint.target);
        let (side, slope) =
            (self.bounds[section.variable as usize], self.slopes[section.derivative as usize]);
        let sway = slope.magnitude() * (side.hi - side.lo);
        values[0].lo + sway <= target.hi && values[1].hi - sway >= target.lo
    }

    /// Moves both bounds of a variable inward, each until no thin slice beside it can be refuted.
    #[inline(always)]
    fn shave<L: Lanes<Stored = Block>>(&mut self, section: &Section) -> Result<(), Refuted> {
        let (variable, targets) = (section.variable as usize, self.targets());
        let mut thickness = [self.bounds[variable].radius(); 2];
        for _ in 0..MOST_PASSES {
            let side = self.bounds[variable];
            let ends = [side.lo, side.hi].map(Interval::point);
            let slices = [
                Interval::new(side.lo, (side.lo + thickness[0]).min(side.hi)),
                Interval::new((side.hi - thickness[1]).max(side.lo), side.hi),
            ];
            let sides: [Interval; LANES] = std::array::from_fn(|lane| {
                [ends, slices][lane % LANES_PER_END / 2][lane / LANES_PER_END]
            });
            self.lanes.set(section.variable, Batch::<L>::gather(&sides));
            if self.evaluate::<L>(&section.derivative_steps).is_none() {
                break;
            }
            *self.work += NEWTON_WORK;
            let values = self.lanes.get::<L>(self.constraint.slot).scatter();
            let slopes = self.lanes.get::<L>(section.derivative).scatter();
            let mut kept = slices;
            for (end, corner) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let (at_end, target) = (end * LANES_PER_END + corner, targets[corner]);
                let on_slice = at_end + 2;
                if values[on_slice].is_disjoint(target) {
                    kept[end] = Interval::EMPTY;
                } else if values[at_end].is_disjoint(target) && !kept[end].is_empty() {
                    let shortfall = target - values[at_end];
                    kept[end] = newton_step(kept[end], ends[end], shortfall, slopes[on_slice]);
                }
            }
            // A solution lies in what is kept of a slice, or beyond that slice's inner bound.
            let is_refuted = |end: usize| kept[end].is_empty() && slices[end] == side;
            let lo = if kept[0].is_empty() { slices[0].hi } else { kept[0].lo };
            let hi = if kept[1].is_empty() { slices[1].lo } else { kept[1].hi };
            Refuted::unless(lo <= hi && !is_refuted(0) && !is_refuted(1))?;
            self.bounds[variable] = Interval::new(lo, hi);
            for (end, taken) in [lo - side.lo, side.hi - hi].into_iter().enumerate() {
                let is_consistent = |corner: usize| {
                    !values[end * LANES_PER_END + corner].is_disjoint(targets[corner])
                };
                thickness[end] = match (0..2).all(is_consistent) {
                    true => 0.0,
                    false => (GROWTH * taken).max(thickness[end] / GROWTH).min((hi - lo) / 2.0),
                };
            }
            if thickness.iter().all(|&own| own <= THINNEST * (hi - lo)) {
                break;
            }
        }
        Ok(())
    }
}

/// The part of `side` in which a function can differ by `change` from its value at `start`. By the
/// mean value theorem, that difference is some `slope` times the distance from `start`.
pub(super) fn newton_step(
    side: Interval,
    start: Interval,
    change: Interval,
    slope: Interval,
) -> Interval {
    side.intersect(start + primitive::multiply_project(change, slope, side - start))
}
