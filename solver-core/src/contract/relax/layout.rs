//! Chooses the rows and the columns of a linear program, for a model or for a window of one.

use crate::compile::Coordinates;
use crate::number::interval::Interval;
use crate::tape::{Granularity, Ownership, Requirement, Run, Slot, Step, Tape};

const NO_COLUMN: u32 = u32::MAX;

/// The simplex is dense, and each pivot passes over its whole table. A model whose table would
/// have more entries than this is relaxed in windows.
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

/// What the relaxation needs to know of some constraints.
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

impl Layout {
    /// `None` if the program would be empty or too large.
    pub(super) fn new(
        tape: &Tape,
        coordinates: &Coordinates,
        rows: &[Requirement],
        cuts: Cuts,
    ) -> Option<Self> {
        if rows.len() * rows.len() > LARGEST_TABLE {
            return None;
        }
        let mut layout = Self::default();
        Planner::new(tape, rows, cuts).lay_out(tape, coordinates, rows, &mut layout);
        layout.fits_one_table().then_some(layout)
    }

    /// Whether the program is neither empty nor too large.
    pub(super) fn fits_one_table(&self) -> bool {
        !self.inputs.is_empty() && self.rows.len() * self.column_count <= LARGEST_TABLE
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

    /// Leaves no row and no column. It takes no longer than making them did.
    fn clear(&mut self, slots: usize) {
        self.columns.resize(slots, NO_COLUMN);
        for slot in self.inputs.drain(..).chain(self.slots.drain(..)) {
            self.columns[slot as usize] = NO_COLUMN;
        }
        self.rows.clear();
        self.cones.clear();
        self.cuttable.clear();
        (self.column_count, self.build_work) = (0, 0);
    }
}

/// Makes the layouts of one model. Each list is by slot.
#[derive(Clone, Debug)]
pub(super) struct Planner {
    cuts: Cuts,
    /// Whether several constraints read it.
    shared: Vec<bool>,
    /// Whether it has more error than the rounding of sums: its own, or that of an operand without a column.
    has_error: Vec<bool>,
    seen: Vec<bool>,
}

impl Planner {
    pub(super) fn new(tape: &Tape, rows: &[Requirement], cuts: Cuts) -> Self {
        let count = tape.steps.len();
        Self {
            cuts: if count <= MOST_STEPS_FOR_CUTS { cuts } else { Cuts::Off },
            shared: Ownership::new(tape, rows, Granularity::Constraints).shared,
            has_error: vec![false; count],
            seen: vec![false; count],
        }
    }

    /// Makes `layout` that of `rows`, which are some or all of the model's.
    pub(super) fn lay_out(
        &mut self,
        tape: &Tape,
        coordinates: &Coordinates,
        rows: &[Requirement],
        layout: &mut Layout,
    ) {
        layout.clear(tape.steps.len());
        self.add_slots(tape, rows, layout);
        for &requirement in rows {
            let cone = self.add_cone(tape, requirement.slot, &mut layout.cones);
            layout.build_work += SWEEP_WORK * cone.slots.range().len() as u64;
            let position = coordinates.position(requirement.slot);
            layout.rows.push(Row { requirement, position, cone });
        }
        for &slot in &layout.slots {
            if self.is_cuttable(tape.steps[slot as usize]) {
                layout.cuttable.push((slot, self.add_cone(tape, slot, &mut layout.cones)));
            }
        }
    }

    fn is_cuttable(&self, step: Step) -> bool {
        self.cuts == Cuts::Wanted && !matches!(step, Step::Sum(_) | Step::Constant(_))
    }

    /// Lists the slots that the rows read. A column goes to each input, and to each error that
    /// may turn up in more than one row or cut.
    fn add_slots(&mut self, tape: &Tape, rows: &[Requirement], layout: &mut Layout) {
        for slot in tape.cone(rows.iter().map(|row| row.slot), &mut self.seen) {
            let (index, step) = (slot as usize, tape.steps[slot as usize]);
            let mut has_error = !matches!(step, Step::Sum(_));
            tape.for_each_operand(index, |operand| {
                has_error |= self.has_error[operand] && !layout.has_column(operand)
            });
            self.has_error[index] = has_error;
            if index < tape.inputs || self.is_cuttable(step) || (self.shared[index] && has_error) {
                layout.columns[index] = layout.column_count as u32;
                layout.column_count += 1;
            }
            if index < tape.inputs {
                layout.inputs.push(slot);
            } else {
                layout.slots.push(slot);
                let cost = tape.cost(index);
                layout.build_work += u64::from(cost.arithmetic + SAMPLES_PER_STRIP * cost.scalar);
            }
        }
    }

    fn add_cone(&mut self, tape: &Tape, root: Slot, cones: &mut Vec<Slot>) -> Cone {
        let (start, mut edges) = (cones.len(), SPARE_EDGES);
        cones.extend(tape.cone([root], &mut self.seen));
        for &slot in &cones[start..] {
            tape.for_each_operand(slot as usize, |_| edges += 1);
        }
        // A sweep multiplies and adds once along each edge.
        let roundings = 2.0 * f64::from(edges) * f64::EPSILON;
        Cone { slots: Run::since(start, cones), roundings }
    }
}
