//! One way in which a value can be deciding, as a tape with the derivatives of its comparisons.

use rustc_hash::FxHashMap;
use solver_symbolic::graph::{Binary, Binder, Comparison, Node, NodeId, Quantifier};

use super::Deciders;
use crate::number::interval::Interval;
use crate::problem::Problem;
use crate::tape::{Lowering, Slot, Step, Tape};

/// A tape this short takes about this many times what its steps are counted for.
const SLOWDOWN: u64 = 2;

/// A comparison of a function with zero.
#[derive(Debug)]
pub(super) struct Atom {
    pub(super) comparison: Comparison,
    pub(super) function: usize,
    /// Inputs, and the slots of the function's derivatives by them.
    pub(super) slopes: Vec<(usize, usize)>,
}

/// The inputs of the tape are the arguments, and then the bound names.
#[derive(Debug)]
pub(super) struct Case {
    pub(super) quantifier: Quantifier,
    pub(super) arguments: usize,
    /// First the values, and then the derivatives.
    pub(super) tape: Tape,
    pub(super) value_steps: usize,
    /// The condition, and the slots that it depends on.
    pub(super) root: usize,
    pub(super) cone: Vec<Slot>,
    /// By the slot of their truth.
    pub(super) atoms: FxHashMap<usize, Atom>,
    /// The conditions that the root reaches through connectives, in order.
    pub(super) logic: Vec<usize>,
    /// The comparisons and quantifiers, and the slots that depend on one, in order.
    pub(super) revisable: Vec<usize>,
    pub(super) inner: Deciders,
    /// The work of evaluating the values, and the derivatives.
    pub(super) value_work: u64,
    pub(super) slope_work: u64,
}

impl Case {
    /// `problem` has the graph of `binder`, in which `sought` is in normal form.
    pub(super) fn new(problem: &mut Problem, binder: &Binder, sought: NodeId) -> Self {
        let mut lowering = Lowering::exact(problem);
        let graph = &mut problem.graph;
        let root = lowering.lower(graph, sought) as usize;
        let value_steps = lowering.tape.steps.len();
        let mut atoms = FxHashMap::default();
        for id in graph.reachable(&[sought]) {
            if let Node::Compare(comparison, function, NodeId::ZERO) = *graph.node(id)
                && !graph.is_constant(id)
            {
                let gradient = graph.gradient(function);
                let mut slot = |id| lowering.lower(graph, id) as usize;
                let slopes = gradient.iter().map(|own| (slot(own.input), slot(own.derivative)));
                let slopes = slopes.collect();
                atoms.insert(slot(id), Atom { comparison, function: slot(function), slopes });
            }
        }
        let tape = lowering.tape;
        let value_work = SLOWDOWN * tape.work(value_steps);
        Self {
            quantifier: binder.quantifier,
            arguments: binder.arguments,
            cone: tape.cone([root as Slot], &mut vec![false; value_steps]),
            logic: logic_of(&tape, root, &atoms),
            revisable: revisable_of(&tape, value_steps),
            inner: Deciders::of(&tape, &problem.tables),
            slope_work: SLOWDOWN * tape.work(tape.steps.len()) - value_work,
            tape,
            value_steps,
            root,
            atoms,
            value_work,
        }
    }

    pub(super) fn depends_on(&self, input: usize) -> bool {
        self.cone.binary_search(&(input as Slot)).is_ok()
    }

    /// Sets the *margin* of each slot of the logic: at most how far it is from failing, which is
    /// negative if it fails. `range` is that of a slot. `other` is the margin of a relation or a
    /// quantifier. Margins only guide the search.
    pub(super) fn fill_margins(
        &self,
        margins: &mut [f64],
        range: impl Fn(usize) -> Interval,
        other: impl Fn(usize) -> f64,
    ) {
        for &slot in &self.logic {
            let of = |slot: Slot| margins[slot as usize];
            margins[slot] = match (self.tape.steps[slot], self.atoms.get(&slot)) {
                (_, Some(atom)) => margin(atom.comparison, range(atom.function)),
                (Step::Binary(Binary::Min, a, b), _) => of(a).min(of(b)),
                (Step::Binary(Binary::Max, a, b), _) => of(a).max(of(b)),
                (Step::Select(test, a, b), _) if range(test as usize).is_point() => {
                    of(if range(test as usize).lo > 0.0 { a } else { b })
                }
                (Step::Select(_, a, b), _) => of(a).max(of(b)),
                (Step::Test(_, denied), _) => -other(denied as usize),
                _ => other(slot),
            };
        }
    }
}

fn margin(comparison: Comparison, range: Interval) -> f64 {
    match comparison {
        _ if range.is_empty() => f64::NEG_INFINITY,
        Comparison::Equal => -range.mignitude(),
        Comparison::NotEqual => range.magnitude(),
        Comparison::Less | Comparison::LessEqual => -range.lo,
        Comparison::Greater | Comparison::GreaterEqual => range.hi,
    }
}

fn logic_of(tape: &Tape, root: usize, atoms: &FxHashMap<usize, Atom>) -> Vec<usize> {
    let mut is_reached = vec![false; root + 1];
    is_reached[root] = true;
    for slot in (0..=root).rev() {
        if is_reached[slot]
            && !atoms.contains_key(&slot)
            && let Step::Binary(_, a, b) | Step::Select(_, a, b) = tape.steps[slot]
        {
            (is_reached[a as usize], is_reached[b as usize]) = (true, true);
        }
    }
    (0..=root).filter(|&slot| is_reached[slot]).collect()
}

fn revisable_of(tape: &Tape, value_steps: usize) -> Vec<usize> {
    let mut is_revisable = vec![false; value_steps];
    for slot in 0..value_steps {
        let mut own = matches!(tape.steps[slot], Step::Test(..) | Step::Quantified(..));
        tape.for_each_operand(slot, |operand| own |= is_revisable[operand]);
        is_revisable[slot] = own;
    }
    (0..value_steps).filter(|&slot| is_revisable[slot]).collect()
}
