//! Chooses, once for a model, the rows and the columns of its linear program.

use crate::compile::Coordinates;
use crate::number::interval::Interval;
use crate::tape::{Granularity, Ownership, Requirement, Run, Slot, Step, Tape};

const NO_COLUMN: u32 = u32::MAX;

/// The simplex is dense, and each pivot passes over its whole table. A model whose table would
/// have more entries than this gets no relaxation.
const LARGEST_TABLE: usize = 400_000;
/// Cuts take a column for each nonlinear step, and may add as many rows. A longer tape gets none.
const MOST_STEPS_FOR_CUTS: usize = 1_000;
/// A cone counts this many edges more than it has, for the roundings of a row outside the sweep.
const SPARE_EDGES: u32 = 8;
/// A strip calls a scalar function about this often: at both ends, and where its tangent touches.
const SAMPLES_PER_STRIP: u32 = 3;
/// The work of making a row, for each slot of its cone.
const SWEEP_WORK: u64 = 5;
/// Tightening one input is expected to cost, for each row, this much more than the row's length.
const TIGHTENING_WORK: usize = 40;

/// Whether the program is to have room for cuts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cuts {
    /// Every nonlinear step gets a column, if the model is small enough.
    Wanted,
    Off,
}

/// A constraint, or the objective.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub(super) requirement: Requirement,
    /// Where a box keeps the range of the constraint's value, if it does.
    pub(super) position: Option<usize>,
    pub(super) cone: Cone,
}

impl Row {
    /// The range of its value in a box. `None` for a constraint that holds with room to spare.
    #[inline]
    pub(super) fn allowed(&self, bounds: &[Interval]) -> Option<Interval> {
        let target = self.requirement.target;
        let allowed = self.position.map_or(target, |position| bounds[position]);
        // The objective has no target.
        (!allowed.is_interior(target) || target == Interval::ENTIRE).then_some(allowed)
    }
}

/// The slots that some slot depends on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cone {
    slots: Run,
    /// Bounds the relative error of a sweep over them.
    pub(super) roundings: f64,
}

/// What the relaxation needs to know of a model. It is shared by all workers.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    /// The objective, if there is one, comes last.
    pub(super) rows: Vec<Row>,
    cones: Vec<Slot>,
    /// Every step of any row, in order.
    pub(super) slots: Vec<Slot>,
    /// For each slot, the unknown that stands for its deviation or its error, or `NO_COLUMN`.
    pub(super) columns: Vec<u32>,
    /// The inputs, which are the first columns.
    pub(super) inputs: Vec<Slot>,
    /// The steps that may get cuts.
    pub(super) cuttable: Vec<(Slot, Cone)>,
    pub(super) column_count: usize,
    /// The work of building the program for one box.
    pub(super) build_work: u64,
}

fn is_nonlinear(step: Step) -> bool {
    !matches!(step, Step::Sum(_) | Step::Constant(_))
}

impl Layout {
    /// `None` if the program would be empty or too large.
    pub(super) fn new(
        tape: &Tape,
        coordinates: &Coordinates,
        rows: &[Requirement],
        cuts: Cuts,
    ) -> Option<Self> {
        if rows.is_empty() || rows.len() * rows.len() > LARGEST_TABLE {
            return None;
        }
        let count = tape.steps.len();
        let cuts = if count <= MOST_STEPS_FOR_CUTS { cuts } else { Cuts::Off };
        let mut layout = Self { columns: vec![NO_COLUMN; count], ..Self::default() };
        let mut seen = vec![false; count];
        layout.add_slots(tape, rows, cuts, &mut seen);
        layout.add_rows(tape, coordinates, rows, &mut seen);
        if cuts == Cuts::Wanted {
            layout.add_cuttable(tape, &mut seen);
        }
        (!layout.inputs.is_empty() && rows.len() * layout.column_count <= LARGEST_TABLE)
            .then_some(layout)
    }

    /// A guess at the work of building the program and tightening every bound.
    pub(super) fn expected_work(&self) -> u64 {
        let per_row = self.inputs.len() * (TIGHTENING_WORK + self.column_count);
        self.build_work + (self.rows.len() * per_row) as u64
    }

    /// Each slot comes after its operands.
    pub(super) fn every_slot(&self) -> impl DoubleEndedIterator<Item = Slot> {
        self.inputs.iter().copied().chain(self.slots.iter().copied())
    }

    /// Each slot comes after its operands.
    #[inline]
    pub(super) fn slots_of(&self, cone: Cone) -> impl DoubleEndedIterator<Item = Slot> {
        self.cones[cone.slots.range()].iter().copied()
    }

    #[inline]
    pub(super) fn has_column(&self, slot: usize) -> bool {
        self.columns[slot] != NO_COLUMN
    }

    /// Lists the slots that the rows read. A column goes to each input, and to each error that
    /// may turn up in more than one row or cut.
    fn add_slots(&mut self, tape: &Tape, rows: &[Requirement], cuts: Cuts, seen: &mut [bool]) {
        let shared = Ownership::new(tape, rows, Granularity::Constraints).shared;
        // Whether a slot has more error than the rounding of sums: its own, or that of an
        // operand without a column.
        let mut has_error = vec![false; tape.steps.len()];
        for slot in tape.cone(rows.iter().map(|row| row.slot), seen) {
            let index = slot as usize;
            has_error[index] = !matches!(tape.steps[index], Step::Sum(_));
            tape.for_each_operand(index, |operand| {
                has_error[index] |= has_error[operand] && !self.has_column(operand)
            });
            let is_cuttable = cuts == Cuts::Wanted && is_nonlinear(tape.steps[index]);
            if index < tape.inputs || is_cuttable || (shared[index] && has_error[index]) {
                self.columns[index] = self.column_count as u32;
                self.column_count += 1;
            }
            if index < tape.inputs {
                self.inputs.push(slot);
            } else {
                self.slots.push(slot);
                let cost = tape.cost(index);
                self.build_work += u64::from(cost.arithmetic + SAMPLES_PER_STRIP * cost.scalar);
            }
        }
    }

    fn add_rows(
        &mut self,
        tape: &Tape,
        coordinates: &Coordinates,
        rows: &[Requirement],
        seen: &mut [bool],
    ) {
        for &requirement in rows {
            let cone = self.add_cone(tape, requirement.slot, seen);
            self.build_work += SWEEP_WORK * cone.slots.range().len() as u64;
            self.rows.push(Row {
                requirement,
                position: coordinates.position(requirement.slot),
                cone,
            });
        }
    }

    fn add_cuttable(&mut self, tape: &Tape, seen: &mut [bool]) {
        for index in 0..self.slots.len() {
            let slot = self.slots[index];
            if is_nonlinear(tape.steps[slot as usize]) {
                let cone = self.add_cone(tape, slot, seen);
                self.cuttable.push((slot, cone));
            }
        }
    }

    fn add_cone(&mut self, tape: &Tape, root: Slot, seen: &mut [bool]) -> Cone {
        let (start, mut edges) = (self.cones.len(), SPARE_EDGES);
        self.cones.extend(tape.cone([root], seen));
        for &slot in &self.cones[start..] {
            tape.for_each_operand(slot as usize, |_| edges += 1);
        }
        // A sweep multiplies and adds once along each edge.
        let roundings = 2.0 * f64::from(edges) * f64::EPSILON;
        Cone { slots: Run::since(start, &self.cones), roundings }
    }
}
