//! The symbolic second derivatives of the constraints and of the objective, by the real variables.

use super::{Atom, Compiled};
use crate::number::interval::Interval;
use crate::tape::{Lowering, Run, Slot, Tape, Values};

/// No more entries or nodes than these are built. A larger model goes without second derivatives.
const MOST_ENTRIES: usize = 400_000;
const MOST_NEW_NODES: usize = 1_000_000;
/// A derivative may be as long as the whole model, so their number times that length is limited too.
const MOST_VISITS: usize = 200_000_000;

/// An entry on or below the diagonal that is not plainly zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SecondPartial {
    pub(crate) inputs: [u32; 2],
    pub(crate) slot: Slot,
}

/// They have a tape of their own, so that whatever needs only first derivatives pays nothing.
#[derive(Debug)]
pub(crate) struct Hessians {
    pub(crate) tape: Tape,
    pub(crate) entries: Vec<SecondPartial>,
    /// For each entry of the system's Jacobian, the second derivatives that were taken of it.
    runs: Vec<Run>,
}

impl Hessians {
    pub(super) fn new(compiled: &Compiled) -> Option<Self> {
        let (system, mut graph) = (&compiled.system, compiled.problem.graph.clone());
        let longest = system.atoms.iter().chain(&system.objective).map(|atom| atom.entries.range());
        let longest = longest.map(|entries| entries.len()).max().unwrap_or(0);
        if longest.min(compiled.real_count) * system.tape.steps.len() > MOST_VISITS {
            return None;
        }
        let most_nodes = graph.node_count() + MOST_NEW_NODES;
        let mut lowering = Lowering::exact(&compiled.problem);
        let (mut entries, mut runs) = (Vec::new(), Vec::new());
        for (&(row, _), &derivative) in system.entries.iter().zip(&system.derivatives) {
            let start = entries.len();
            if compiled.real[row as usize] {
                for partial in graph.gradient(derivative) {
                    let column = lowering.lower(&graph, partial.input);
                    if column <= row && compiled.real[column as usize] {
                        let slot = lowering.lower(&graph, partial.derivative);
                        entries.push(SecondPartial { inputs: [row, column], slot });
                    }
                }
            }
            runs.push(Run::since(start, &entries));
            if entries.len() > MOST_ENTRIES || graph.node_count() > most_nodes {
                return None;
            }
        }
        Some(Self { tape: lowering.tape, entries, runs })
    }

    pub(crate) fn of(&self, atom: &Atom) -> &[SecondPartial] {
        match &self.runs[atom.entries.range()] {
            [] => &[],
            runs => &self.entries[runs[0].range().start..runs[runs.len() - 1].range().end],
        }
    }

    /// The work of one evaluation in intervals.
    pub(crate) fn work(&self) -> u64 {
        self.tape.work(self.tape.steps.len())
    }

    /// Evaluates every entry at a point of the inputs, into a place for each slot.
    pub(crate) fn evaluate_floats(&self, floats: &mut Vec<f64>, point: &[f64]) {
        floats.resize(self.tape.steps.len(), 0.0);
        floats[..self.tape.inputs].copy_from_slice(point);
        self.tape.evaluate_floats(floats, self.tape.inputs..self.tape.steps.len());
    }

    /// Encloses every entry over a box of the inputs.
    pub(crate) fn evaluate(&self, inputs: &[Interval]) -> Values {
        let mut values = Values::new(&self.tape);
        inputs.iter().enumerate().for_each(|(slot, &range)| values.set_input(slot, range));
        values.evaluate(&self.tape, self.tape.inputs..self.tape.steps.len());
        values
    }
}
