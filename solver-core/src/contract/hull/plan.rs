//! The constraints of a tape, cut into units that propagation revises one at a time.
//!
//! A subterm that several units use is a unit of its own, and its range is kept with the
//! variables' as part of a box. So what one constraint learns of it reaches the others.

use solver_symbolic::graph::Binary;

use crate::compile::{Compiled, Coordinates};
use crate::number::cut::Integrality;
use crate::number::interval::Interval;
use crate::number::primitive;
use crate::tape::{Cost, Granularity, Ownership, Requirement, Run, Slot, Step, Tape};

/// Units are queued in this many classes, and the cheapest class runs first.
pub(super) const CLASSES: usize = 2;
/// A unit that costs more than this goes in the second class, so that it sees what the others gained.
const COSTLY_UNIT: u32 = 2_000;
/// The work of queueing and revising a unit, apart from its steps.
const UNIT_WORK: u32 = 12;
/// The work of looking at one watched slot after a revision.
const WATCH_WORK: u32 = 3;

/// One step of a unit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub(super) step: Step,
    pub(super) slot: Slot,
}

/// A formula down to the variables and shared subterms.
#[derive(Clone, Debug)]
pub(super) struct Unit {
    pub(super) instructions: Run,
    /// The kept slots that it reads or writes.
    pub(super) watched: Run,
    /// The range of its result, or `None` if that is kept.
    pub(super) target: Option<Interval>,
    /// Whether a second revision straight after the first may narrow more.
    pub(super) repeats: bool,
    pub(super) class: u8,
    pub(super) cost: Cost,
}

/// An inequality, which holds on a whole box once its range is inside its target.
#[derive(Clone, Copy, Debug)]
pub(super) struct Droppable {
    pub(super) unit: u32,
    pub(super) position: u32,
    pub(super) target: Interval,
}

/// What propagation needs to know of a model. It is shared by all workers.
#[derive(Clone, Debug, Default)]
pub(crate) struct HullPlan {
    pub(super) units: Vec<Unit>,
    pub(super) instructions: Vec<Instruction>,
    pub(super) watched: Vec<Slot>,
    pub(super) droppable: Vec<Droppable>,
    /// The slots whose ranges its boxes keep.
    pub(in crate::contract) coordinates: Coordinates,
    /// For each slot, whether it is a whole variable.
    pub(super) whole: Vec<bool>,
    /// For each instruction, the range outside which its first operand makes it undefined.
    pub(super) domains: Vec<Interval>,
    watchers: Vec<u32>,
    watcher_starts: Vec<u32>,
    /// The work of revising every unit once.
    pub(crate) sweep_work: u64,
}

impl HullPlan {
    pub(crate) fn of(compiled: &Compiled) -> Self {
        Self::new(
            &compiled.tape,
            compiled.requirements.all(),
            &compiled.wholes,
            Granularity::Constraints,
        )
    }

    /// `wholes` are the indices of the whole variables.
    pub(crate) fn new(
        tape: &Tape,
        requirements: &[Requirement],
        wholes: &[usize],
        granularity: Granularity,
    ) -> Self {
        let ownership = Ownership::new(tape, requirements, granularity);
        let mut plan = Self {
            coordinates: Coordinates::new(tape, &ownership),
            whole: vec![false; tape.steps.len()],
            ..Self::default()
        };
        wholes.iter().for_each(|&index| plan.whole[index] = true);
        let owner = |&slot: &Slot| ownership.owners[slot as usize];
        let steps = tape.inputs as Slot..tape.steps.len() as Slot;
        let mut members: Vec<Slot> = steps.filter(|slot| owner(slot).is_some()).collect();
        members.sort_by_key(owner);
        for members in members.chunk_by(|a, b| owner(a) == owner(b)) {
            plan.add_unit(tape, members, &ownership);
        }
        plan.index_watchers();
        plan
    }

    /// Sets `sides` to the box of this plan that has these inputs, and knows nothing more.
    pub(crate) fn start_from(&self, inputs: &[Interval], sides: &mut Vec<Interval>) {
        sides.clone_from(&self.coordinates.initial);
        sides.iter_mut().zip(inputs).for_each(|(side, &input)| *side = side.intersect(input));
    }

    /// The place of a slot in such a box, if it has one.
    pub(crate) fn position(&self, slot: Slot) -> Option<usize> {
        self.coordinates.position(slot)
    }

    pub(in crate::contract) fn integrality(&self, slot: Slot) -> Integrality {
        if self.whole[slot as usize] { Integrality::Whole } else { Integrality::Real }
    }

    #[inline(always)]
    pub(super) fn watchers_of(&self, position: usize) -> &[u32] {
        &self.watchers
            [self.watcher_starts[position] as usize..self.watcher_starts[position + 1] as usize]
    }

    /// `members` are the slots of the unit in order, so the last is its root.
    fn add_unit(&mut self, tape: &Tape, members: &[Slot], ownership: &Ownership) {
        let (first_instruction, first_watched) = (self.instructions.len(), self.watched.len());
        let (mut read, mut cost) = (Vec::new(), Cost::arithmetic(UNIT_WORK));
        for &slot in members {
            let step = tape.steps[slot as usize];
            self.instructions.push(Instruction { step, slot });
            self.domains.push(domain_of_first_operand(step));
            tape.for_each_narrowed(slot as usize, |operand| read.push(operand as Slot));
            cost += tape.cost(slot as usize);
        }
        read.sort_unstable();
        let reads = read.len();
        read.dedup();
        let repeats = read.len() < reads || read.iter().any(|&slot| self.whole[slot as usize]);
        let root = members[members.len() - 1];
        let is_kept = |&slot: &Slot| self.coordinates.position(slot).is_some();
        self.watched.extend(read.into_iter().chain([root]).filter(is_kept));
        cost.arithmetic += WATCH_WORK * (self.watched.len() - first_watched) as u32;

        let (position, target) =
            (self.coordinates.position(root), ownership.targets[root as usize]);
        let is_total =
            self.domains[first_instruction..].iter().all(|&domain| domain == Interval::ENTIRE);
        if let (Some(position), Some(target)) = (position, target)
            && target != Interval::ENTIRE
            && is_total
            && !ownership.shared[root as usize]
        {
            let (unit, position) = (self.units.len() as u32, position as u32);
            self.droppable.push(Droppable { unit, position, target });
        }
        self.sweep_work += u64::from(cost.total());
        self.units.push(Unit {
            instructions: Run::since(first_instruction, &self.instructions),
            watched: Run::since(first_watched, &self.watched),
            target: target.filter(|_| position.is_none()),
            repeats,
            class: u8::from(cost.total() > COSTLY_UNIT),
            cost,
        });
    }

    fn index_watchers(&mut self) {
        let position = |slot: Slot| self.coordinates.position_of_kept(slot);
        // Each place first holds the end of its list, and moves to the start as that is filled.
        let mut starts = vec![0; self.coordinates.slots.len() + 1];
        self.watched.iter().for_each(|&slot| starts[position(slot)] += 1);
        (1..starts.len()).for_each(|place| starts[place] += starts[place - 1]);
        self.watchers = vec![0; self.watched.len()];
        for (index, unit) in self.units.iter().enumerate().rev() {
            for &slot in &self.watched[unit.watched.range()] {
                starts[position(slot)] -= 1;
                self.watchers[starts[position(slot)] as usize] = index as u32;
            }
        }
        self.watcher_starts = starts;
    }
}

/// The range outside which its first operand makes a step undefined.
fn domain_of_first_operand(step: Step) -> Interval {
    match step {
        Step::Unary(function, _) => {
            primitive::unary_project(function, Interval::ENTIRE, Interval::ENTIRE)
        }
        Step::Binary(Binary::Pow, ..) => Interval::new(0.0, f64::INFINITY),
        _ => Interval::ENTIRE,
    }
}
