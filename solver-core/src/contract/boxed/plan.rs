//! Which steps of the tape each revision runs.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::compile::{Atom, Compiled, System};
use crate::number::interval::Interval;
use crate::problem::Contractor;
use crate::tape::{Cost, Slot, Tape, Values};

/// The constraints share this many steps for their sections, which is some tens of megabytes,
const SECTION_STEPS_BY_DEFAULT: usize = 4_000_000;
/// or this many if the user asks for box consistency.
const SECTION_STEPS_WHEN_LISTED: usize = 32_000_000;
/// None gets more than one share in this many, as nothing interrupts the making of its sections.
const LEAST_SHARES: usize = 16;
/// Each may have this many, however many constraints there are.
const CHEAP_SECTION_STEPS: usize = 10_000;

/// Which variables of a constraint are shaved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scope {
    All,
    /// Those that occur more than once in it. Hull consistency does as well on the others.
    Repeated,
}

/// Some steps of the tape, in order.
#[derive(Clone, Debug)]
pub(super) struct Steps {
    pub(super) slots: Vec<Slot>,
    pub(super) cost: Cost,
}

impl Steps {
    fn new(tape: &Tape, slots: Vec<Slot>) -> Self {
        let mut cost = Cost::arithmetic(0);
        slots.iter().for_each(|&slot| cost += tape.cost(slot as usize));
        Self { slots, cost }
    }

    /// Evaluates them on one box, and returns the work.
    pub(super) fn evaluate(&self, tape: &Tape, values: &mut Values) -> u64 {
        values.evaluate(tape, self.slots.iter().map(|&slot| slot as usize));
        self.cost.when_tight().into()
    }
}

/// A constraint as a function of one of its variables.
#[derive(Clone, Debug)]
pub(super) struct Section {
    pub(super) variable: Slot,
    pub(super) derivative: Slot,
    /// Whether it occurs more than once.
    pub(super) is_repeated: bool,
    /// The steps of the value that depend on the variable.
    pub(super) value_steps: Steps,
    /// The same, with those of the derivative.
    pub(super) derivative_steps: Steps,
    /// The steps of the value and of all derivatives that depend on it.
    pub(super) all_steps: Steps,
}

#[derive(Clone, Debug)]
pub(super) struct Constraint {
    pub(super) slot: Slot,
    pub(super) target: Interval,
    /// Inputs, and the slots of the derivatives by them.
    pub(super) entries: Vec<(u32, Slot)>,
    /// Those inputs, and any that its steps read though the derivative by it is plainly zero.
    pub(super) inputs: Vec<Slot>,
    /// The steps of the value and of all derivatives.
    pub(super) steps: Steps,
    pub(super) sections: Vec<Section>,
}

#[derive(Debug)]
pub(super) struct Plan {
    scope: Scope,
    /// Each is worked out when it is first revised, since a call may end after a few.
    constraints: Vec<(Atom, OnceLock<Constraint>)>,
    /// For each input, the constraints that mention it.
    watchers: Vec<Vec<usize>>,
}

impl Plan {
    pub(super) fn new(compiled: &Compiled, scope: Scope) -> Self {
        let Compiled { system, problem, .. } = compiled;
        let open: FxHashSet<_> = problem.open_to(Contractor::Box).collect();
        let is_open = |atom: &&Atom| open.contains(&problem.constraints[atom.constraint as usize]);
        let is_wanted =
            |atom: &&Atom| scope == Scope::All || !repeated_inputs(&system.tape, atom).is_empty();
        let constraints: Vec<_> = narrowing_atoms(system)
            .filter(is_open)
            .filter(is_wanted)
            .map(|&atom| (atom, OnceLock::new()))
            .collect();
        let mut watchers = vec![Vec::new(); system.tape.inputs];
        for (index, (atom, _)) in constraints.iter().enumerate() {
            system.entries_of(atom).iter().for_each(|entry| watchers[entry.0 as usize].push(index));
        }
        Self { scope, constraints, watchers }
    }

    pub(super) fn count(&self) -> usize {
        self.constraints.len()
    }

    pub(super) fn constraint(&self, system: &System, index: usize) -> &Constraint {
        let (atom, constraint) = &self.constraints[index];
        constraint
            .get_or_init(|| Constraint::new(system, atom, self.scope, self.most_section_steps()))
    }

    /// The sections of a dense constraint take time and memory that go with the square of its size.
    /// Beyond this many steps it has none, and gets only the Newton steps from the corners.
    fn most_section_steps(&self) -> usize {
        let in_all = match self.scope {
            Scope::All => SECTION_STEPS_WHEN_LISTED,
            Scope::Repeated => SECTION_STEPS_BY_DEFAULT,
        };
        (in_all / self.count().max(LEAST_SHARES)).max(CHEAP_SECTION_STEPS)
    }

    pub(super) fn watchers_of(&self, input: Slot) -> &[usize] {
        &self.watchers[input as usize]
    }
}

impl Constraint {
    /// All that a revision reads of a box.
    pub(super) fn sides(&self, bounds: &[Interval]) -> impl Iterator<Item = Interval> {
        self.inputs.iter().map(|&input| bounds[input as usize])
    }

    fn new(system: &System, atom: &Atom, scope: Scope, most_steps: usize) -> Self {
        let (tape, entries) = (&system.tape, system.entries_of(atom));
        let cone = Cone::of(
            tape,
            entries.iter().flat_map(|&(input, slope)| [input, slope]).chain([atom.slot]),
        );
        let (value, repeated) = (Cone::of(tape, [atom.slot]), repeated_inputs(tape, atom));
        let section = |&(variable, derivative): &(Slot, Slot)| {
            let all_steps = cone.depending_on(variable);
            let slope = Cone::of(tape, [derivative]);
            let within = |cones: &[&Cone]| {
                let is_in = |slot: &Slot| cones.iter().any(|cone| cone.readers.contains_key(slot));
                Steps::new(tape, all_steps.iter().copied().filter(is_in).collect())
            };
            let (value_steps, derivative_steps) = (within(&[&value]), within(&[&value, &slope]));
            Section {
                variable,
                derivative,
                is_repeated: repeated.contains(&variable),
                value_steps,
                derivative_steps,
                all_steps: Steps::new(tape, all_steps),
            }
        };
        let shaved = entries.iter().filter(|own| scope == Scope::All || repeated.contains(&own.0));
        let is_affordable = shaved.clone().count() * cone.readers.len() <= most_steps;
        let sections = shaved.filter(|_| is_affordable).map(section).collect();
        let mut inputs = cone.slots();
        let steps = inputs.split_off(inputs.partition_point(|&slot| (slot as usize) < tape.inputs));
        let steps = Steps::new(tape, steps);
        Self {
            slot: atom.slot,
            target: atom.target,
            entries: entries.to_vec(),
            inputs,
            steps,
            sections,
        }
    }
}

/// The slots that some roots depend on. Its work goes by its own size, and not by the tape's.
struct Cone {
    /// For each of those slots, the steps among them that read it, once for each time.
    readers: FxHashMap<Slot, Vec<Slot>>,
}

impl Cone {
    fn of(tape: &Tape, roots: impl IntoIterator<Item = Slot>) -> Self {
        let mut readers: FxHashMap<_, _> = roots.into_iter().map(|root| (root, vec![])).collect();
        let mut waiting: Vec<Slot> = readers.keys().copied().collect();
        while let Some(slot) = waiting.pop() {
            tape.for_each_operand(slot as usize, |operand| {
                let first_met = || {
                    waiting.push(operand as Slot);
                    Vec::new()
                };
                readers.entry(operand as Slot).or_insert_with(first_met).push(slot);
            });
        }
        Self { readers }
    }

    fn slots(&self) -> Vec<Slot> {
        let mut slots: Vec<Slot> = self.readers.keys().copied().collect();
        slots.sort_unstable();
        slots
    }

    /// Its steps that depend on `input`, in order.
    fn depending_on(&self, input: Slot) -> Vec<Slot> {
        let (mut found, mut waiting) = (FxHashSet::default(), vec![input]);
        while let Some(slot) = waiting.pop() {
            let readers = self.readers.get(&slot).into_iter().flatten().copied();
            waiting.extend(readers.filter(|&reader| found.insert(reader)));
        }
        let mut steps: Vec<Slot> = found.into_iter().collect();
        steps.sort_unstable();
        steps
    }
}

/// The comparisons that every solution satisfies, and that bound their function.
fn narrowing_atoms(system: &System) -> impl Iterator<Item = &Atom> {
    system.atoms.iter().filter(|atom| atom.required && atom.target != Interval::ENTIRE)
}

pub(super) fn has_repeated_variable(system: &System) -> bool {
    narrowing_atoms(system).any(|atom| !repeated_inputs(&system.tape, atom).is_empty())
}

/// The inputs that occur more than once in a comparison: those that its steps reach by two paths.
fn repeated_inputs(tape: &Tape, atom: &Atom) -> FxHashSet<Slot> {
    // A slot is visited once for its first path and once for its second, which is all that counts.
    let (mut paths, mut waiting) = (FxHashMap::<Slot, u8>::default(), vec![atom.slot]);
    while let Some(slot) = waiting.pop() {
        let count = paths.entry(slot).or_default();
        if *count < 2 {
            *count += 1;
            tape.for_each_operand(slot as usize, |operand| waiting.push(operand as Slot));
        }
    }
    let is_repeated = |&(slot, count): &(Slot, u8)| (slot as usize) < tape.inputs && count > 1;
    paths.into_iter().filter(is_repeated).map(|(slot, _)| slot).collect()
}
