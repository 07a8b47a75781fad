//! The constraints exactly as they were written, with their symbolic derivatives.

mod build;
mod demands;
mod violation;

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use solver_symbolic::graph::NodeId;

pub(crate) use demands::Demands;

use crate::number::interval::Interval;
use crate::problem::Stop;
use crate::quantify::{Deciders, Limit};
use crate::tape::{Run, Slot, Tape, Values};

/// Floats are evaluated about this many times as fast as intervals.
const FLOAT_SPEEDUP: u64 = 5;

/// A comparison that some solution may have to satisfy, or the objective.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Atom {
    pub(crate) slot: Slot,
    /// Holds every value of `slot` for which the comparison is true.
    pub(crate) target: Interval,
    /// Whether it is true exactly where `slot` is zero.
    pub(crate) equation: bool,
    /// Whether it stands outside all logic, so that every solution satisfies it.
    pub(crate) required: bool,
    pub(crate) constraint: u32,
    /// The comparison as it was written.
    pub(crate) node: NodeId,
    pub(crate) entries: Run,
}

/// What proofs and the local solver work on. It is shared by all workers.
#[derive(Clone, Debug, Default)]
pub(crate) struct System {
    /// First the values, and then the derivatives.
    pub(crate) tape: Tape,
    /// Whether some function is made of pieces, so that an equation may hold on part of the space only.
    pub(crate) has_kinks: bool,
    /// How many steps give the values.
    pub(crate) value_steps: usize,
    /// The slots that are 1 at every solution.
    pub(crate) conditions: Vec<Slot>,
    pub(crate) atoms: Vec<Atom>,
    /// The atom whose truth a slot holds.
    pub(crate) atom_of: FxHashMap<Slot, u32>,
    /// For each atom, inputs and the slots of the derivatives by them.
    pub(crate) entries: Vec<(u32, Slot)>,
    /// For each of those entries, the node of its derivative.
    pub(super) derivatives: Vec<NodeId>,
    /// For each node that is on the tape and is not constant, its slot.
    pub(super) slots: Vec<Slot>,
    /// What is minimised. It must be defined at a solution.
    pub(crate) objective: Option<Atom>,
    deciders: Deciders,
    /// Once this is due, quantifiers are left undecided, since deciding one may take long.
    pub(crate) stop: Option<Stop>,
    value_work: u64,
    derivative_work: u64,
    /// The steps of each condition, which only pavings need.
    cones: OnceLock<Vec<Vec<Slot>>>,
}

/// How much of a [`System`] to evaluate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Values,
    /// The values and the first derivatives.
    Derivatives,
}

impl System {
    pub(crate) fn entries_of(&self, atom: &Atom) -> &[(u32, Slot)] {
        &self.entries[atom.entries.range()]
    }

    pub(crate) fn has_quantifiers(&self) -> bool {
        !self.deciders.is_empty()
    }

    pub(crate) fn condition_cones(&self) -> &[Vec<Slot>] {
        self.cones.get_or_init(|| {
            let mut seen = vec![false; self.value_steps];
            self.conditions
                .iter()
                .map(|&condition| self.tape.cone([condition], &mut seen))
                .collect()
        })
    }

    /// The steps that follow the inputs, up to this order.
    fn steps(&self, order: Order) -> Range<usize> {
        match order {
            Order::Values => self.tape.inputs..self.value_steps,
            Order::Derivatives => self.tape.inputs..self.tape.steps.len(),
        }
    }

    /// The work of one evaluation in intervals.
    pub(crate) fn work(&self, order: Order) -> u64 {
        match order {
            Order::Values => self.value_work,
            Order::Derivatives => self.derivative_work,
        }
    }

    /// Evaluates at a point of the inputs, into a place for each slot, and returns the work.
    pub(crate) fn evaluate_floats(&self, floats: &mut [f64], point: &[f64], order: Order) -> u64 {
        floats[..self.tape.inputs].copy_from_slice(point);
        self.tape.evaluate_floats(floats, self.steps(order));
        self.work(order) / FLOAT_SPEEDUP
    }

    /// Evaluates over a box of the inputs, and returns the work.
    pub(crate) fn evaluate(&self, values: &mut Values, inputs: &[Interval], order: Order) -> u64 {
        for (slot, &range) in inputs[..self.tape.inputs].iter().enumerate() {
            values.set_input(slot, range);
        }
        if self.has_quantifiers() {
            let limit = Limit::until(self.stop.as_ref());
            let evaluate = |slot| self.deciders.evaluate(&self.tape, values, slot, limit);
            return self.work(order) + self.steps(order).map(evaluate).sum::<u64>();
        }
        values.evaluate(&self.tape, self.steps(order));
        self.work(order)
    }
}
