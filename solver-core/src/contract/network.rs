//! The constraints of a tape, cut into units that propagation revises one at a time.
//!
//! A subterm that several units use is a unit of its own, and its range is kept with the
//! variables' as part of a box. So what one constraint learns of it reaches the others.

use solver_symbolic::graph::Binary;

use crate::number::interval::Interval;
use crate::number::primitive;
use crate::tape::{Run, Slot, Step, Tape};

/// Units are queued in this many classes, and the cheapest class runs first.
pub(super) const CLASSES: usize = 2;
const NONE: u32 = u32::MAX;

/// A slot, and the range that it has in every solution.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Requirement {
    pub(crate) slot: Slot,
    pub(crate) target: Interval,
}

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
    /// As in `Tape::cost`.
    pub(super) cost: (u32, u32),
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
pub(crate) struct Network {
    pub(super) units: Vec<Unit>,
    pub(super) instructions: Vec<Instruction>,
    pub(super) watched: Vec<Slot>,
    pub(super) droppable: Vec<Droppable>,
    /// The slots whose ranges a box holds, in order: the inputs first.
    pub(crate) kept: Vec<Slot>,
    /// What is known of each kept slot before any search.
    pub(crate) initial: Vec<Interval>,
    /// For each slot, its place among the kept ones.
    pub(super) positions: Vec<u32>,
    pub(super) whole: Vec<bool>,
    /// For each instruction, the range outside which its first operand makes it undefined.
    pub(super) domains: Vec<Interval>,
    watchers: Vec<u32>,
    watcher_starts: Vec<u32>,
    /// The cost of revising every unit once.
    pub(crate) sweep_cost: u64,
}

impl Network {
    /// With `primitives`, every step is a unit (HC3). Otherwise each is as large as can be (HC4).
    pub(crate) fn new(
        tape: &Tape,
        requirements: &[Requirement],
        whole: &[bool],
        primitives: bool,
    ) -> Self {
        let slots = tape.steps.len();
        let mut targets = vec![None::<Interval>; slots];
        for requirement in requirements {
            let target = &mut targets[requirement.slot as usize];
            *target = Some(target.unwrap_or(Interval::ENTIRE).intersect(requirement.target));
        }
        let (owners, shared) = find_owners(tape, &targets, primitives);
        let mut network =
            Self { positions: vec![NONE; slots], whole: whole.to_vec(), ..Self::default() };
        network.whole.resize(slots, false);
        for slot in 0..slots {
            if slot < tape.inputs
                || shared[slot]
                || targets[slot].is_some_and(|target| !target.is_point())
            {
                network.positions[slot] = network.kept.len() as u32;
                network.kept.push(slot as Slot);
                network.initial.push(targets[slot].unwrap_or(Interval::ENTIRE));
            }
        }
        let mut members: Vec<Slot> = (tape.inputs..slots)
            .filter(|&slot| owners[slot] != NONE)
            .map(|slot| slot as Slot)
            .collect();
        members.sort_by_key(|&slot| owners[slot as usize]);
        for members in members.chunk_by(|&a, &b| owners[a as usize] == owners[b as usize]) {
            let root = members[members.len() - 1] as usize;
            network.add_unit(tape, members, targets[root], shared[root]);
        }
        network.index_watchers();
        network
    }

    /// The place of a slot in a box, if it has one.
    pub(crate) fn position(&self, slot: Slot) -> Option<usize> {
        Some(self.positions[slot as usize])
            .filter(|&position| position != NONE)
            .map(|position| position as usize)
    }

    #[inline(always)]
    pub(super) fn watchers_of(&self, position: usize) -> &[u32] {
        &self.watchers
            [self.watcher_starts[position] as usize..self.watcher_starts[position + 1] as usize]
    }

    fn add_unit(&mut self, tape: &Tape, members: &[Slot], target: Option<Interval>, shared: bool) {
        let (first_instruction, first_watched) = (self.instructions.len(), self.watched.len());
        let (mut read, mut cost, mut total) = (Vec::new(), (12, 0), true);
        for &slot in members {
            let step = tape.steps[slot as usize];
            self.instructions.push(Instruction { step, slot });
            let domain = match step {
                Step::Unary(function, _) => {
                    primitive::unary_project(function, Interval::ENTIRE, Interval::ENTIRE)
                }
                Step::Binary(Binary::Pow, ..) => Interval::new(0.0, f64::INFINITY),
                _ => Interval::ENTIRE,
            };
            total &= domain == Interval::ENTIRE;
            self.domains.push(domain);
            tape.for_each_narrowed(slot as usize, |operand| read.push(operand as Slot));
            let own = tape.cost(slot as usize);
            cost = (cost.0 + own.0, cost.1 + own.1);
        }
        read.sort_unstable();
        let reads = read.len();
        read.dedup();
        let repeats = read.len() < reads || read.iter().any(|&slot| self.whole[slot as usize]);
        let root = members[members.len() - 1];
        let kept =
            read.into_iter().chain([root]).filter(|&slot| self.positions[slot as usize] != NONE);
        self.watched.extend(kept);
        cost.0 += 3 * (self.watched.len() - first_watched) as u32;
        let position = self.position(root);
        if let (Some(position), Some(target), false, true) =
            (position, target.filter(|&target| target != Interval::ENTIRE), shared, total)
        {
            self.droppable.push(Droppable {
                unit: self.units.len() as u32,
                position: position as u32,
                target,
            });
        }
        self.sweep_cost += u64::from(cost.0 + cost.1);
        self.units.push(Unit {
            instructions: Run::since(first_instruction, &self.instructions),
            watched: Run::since(first_watched, &self.watched),
            target: target.filter(|_| position.is_none()),
            repeats,
            class: u8::from(cost.0 + cost.1 > 2000),
            cost,
        });
    }

    fn index_watchers(&mut self) {
        let mut pairs = Vec::with_capacity(self.watched.len());
        for (index, unit) in self.units.iter().enumerate() {
            pairs.extend(
                self.watched[unit.watched.range()]
                    .iter()
                    .map(|&slot| (self.positions[slot as usize], index as u32)),
            );
        }
        pairs.sort_unstable();
        self.watchers = pairs.iter().map(|&(_, unit)| unit).collect();
        self.watcher_starts = vec![0; self.kept.len() + 1];
        for &(position, _) in &pairs {
            self.watcher_starts[position as usize + 1] += 1;
        }
        for position in 0..self.kept.len() {
            self.watcher_starts[position + 1] += self.watcher_starts[position];
        }
    }
}

/// For each slot, the root of the unit that computes it, and whether another unit reads it.
pub(crate) fn find_owners(
    tape: &Tape,
    targets: &[Option<Interval>],
    primitives: bool,
) -> (Vec<u32>, Vec<bool>) {
    let mut owners = vec![NONE; targets.len()];
    let mut shared = vec![false; targets.len()];
    for slot in (tape.inputs..targets.len()).rev() {
        if targets[slot].is_some() || (primitives && owners[slot] != NONE) {
            shared[slot] = owners[slot] != NONE;
        }
        if targets[slot].is_some() || shared[slot] {
            owners[slot] = slot as u32;
        }
        let owner = owners[slot];
        if owner != NONE {
            tape.for_each_narrowed(slot, |operand| {
                shared[operand] |= owners[operand] != NONE && owners[operand] != owner;
                owners[operand] = owner;
            });
        }
    }
    (owners, shared)
}
