//! Turns a problem into the tapes and indices that all workers of a search share.

mod blocks;
mod eliminate;
mod narrowing;
mod parts;
mod system;

use solver_symbolic::graph::NodeId;

use crate::contract::relax::Layout;
use crate::contract::{BoxPlan, Network, Requirement};
use crate::number::interval::Interval;
use crate::problem::{Contractor, Options, SetupError, Technique};
use crate::problem::{Problem, is_whole_number};
use crate::prove::System;
use crate::tape::Tape;

use parts::Parts;
pub(crate) use parts::loosen;

/// A problem, ready to be searched. It never changes.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub(crate) problem: Problem,
    /// The nodes of the constraints, in order.
    pub(crate) nodes: Vec<NodeId>,
    /// What narrowing runs: the constraints in whatever forms narrow best.
    pub(crate) tape: Tape,
    /// One for each constraint, and one for the objective.
    pub(crate) rows: Vec<Requirement>,
    /// What rewriting found that the constraints imply.
    pub(crate) implied: Vec<Requirement>,
    pub(crate) network: Network,
    pub(crate) layout: Option<Layout>,
    /// Only if HC3 was asked for.
    pub(crate) primitives: Option<Network>,
    /// Only if box consistency was asked for, or a small model has an unbounded variable.
    pub(crate) box_plan: Option<BoxPlan>,
    pub(crate) system: System,
    /// The place in a box of the range of what is minimised.
    pub(crate) objective: Option<usize>,
    /// The whole search space, with a range for each kept slot.
    pub(crate) root: Vec<Interval>,
    /// For each input, whether it is a real variable with more than one value.
    pub(crate) real: Vec<bool>,
    pub(crate) real_count: usize,
    /// The indices of the whole variables.
    pub(crate) wholes: Vec<usize>,
    /// For each input, the number of its block, if the system is square and falls into several.
    pub(crate) blocks: Option<Vec<u32>>,
    /// For each variable, the width below which it is not split.
    pub(crate) precision: Vec<f64>,
    /// Whether some constraint is more than a conjunction of comparisons.
    pub(crate) has_logic: bool,
    /// Whether most constraints are.
    pub(crate) mostly_logic: bool,
    /// Whether every solution satisfies as many equations as there are real unknowns.
    pub(crate) determined: bool,
}

impl Compiled {
    pub(crate) fn new(mut problem: Problem, options: &Options) -> Result<Self, SetupError> {
        let nodes = parts::check_exponents(&problem)?;
        let parts = Parts::new(&mut problem);
        let system = system::build(&mut problem, &parts);
        let variables = problem.variables.iter().map(|variable| variable.outer);
        let declared: Vec<Interval> = variables.chain(problem.parameters.iter().copied()).collect();
        let narrowing::Narrowing { tape, rows, requirements, relaxed, objective } =
            narrowing::build(&mut problem, &parts, &declared, options);
        let whole: Vec<bool> = problem.variables.iter().map(|variable| variable.whole).collect();
        let network = Network::new(&tape, &requirements, &whole, false);
        let asks = |contractor| options.contractors.as_ref().map(|list| list.contains(&contractor));
        let relaxes = asks(Contractor::Linear).unwrap_or(options.uses(Technique::Relaxation));
        let mut root = network.initial.clone();
        root.iter_mut()
            .zip(declared)
            .for_each(|(range, declared)| *range = range.intersect(declared));
        let mut real: Vec<bool> = problem
            .variables
            .iter()
            .map(|variable| !variable.whole && !variable.outer.is_point())
            .collect();
        real.resize(tape.inputs, false);
        let real_count = real.iter().filter(|&&real| real).count();
        // A precision of zero marks a whole variable.
        let finest = options.precision.max(0.0_f64.next_up());
        let precision = problem.variables.iter().map(|variable| match variable.depth {
            _ if variable.whole => 0.0,
            Some(depth) if variable.outer.is_bounded() => {
                finest.max(variable.outer.radius() * 0.5_f64.powf(f64::from(depth) - 1.0))
            }
            _ => finest,
        });
        let has_real = |atom: &&crate::prove::Atom| {
            system.entries_of(atom).iter().any(|entry| real[entry.0 as usize])
        };
        let equations = system
            .atoms
            .iter()
            .filter(|atom| atom.required && atom.equation)
            .filter(has_real)
            .count();
        Ok(Self {
            layout: relaxes
                .then(|| Layout::new(&tape, &network, &relaxed, objective.is_some()))
                .flatten(),
            primitives: (asks(Contractor::Hc3) == Some(true))
                .then(|| Network::new(&tape, &requirements, &whole, true)),
            box_plan: asks(Contractor::Box)
                .unwrap_or(
                    system.tape.steps.len() < 2_000
                        && !root[..tape.inputs].iter().all(|side| side.is_bounded()),
                )
                .then(|| BoxPlan::new(&system)),
            objective: objective.and_then(|slot| network.position(slot)),
            precision: precision.collect(),
            has_logic: !parts.logic.is_empty(),
            mostly_logic: parts.logic.len() > parts.rows.len(),
            determined: equations >= real_count,
            implied: requirements[rows.len()..].to_vec(),
            rows,
            wholes: problem.wholes(),
            blocks: options
                .uses(Technique::Decomposition)
                .then(|| blocks::triangular_order(&system, &real))
                .flatten(),
            problem,
            nodes,
            tape,
            network,
            system,
            root,
            real,
            real_count,
        })
    }

    /// How many variables there are. They come first in a box.
    pub(crate) fn variables(&self) -> usize {
        self.problem.variables.len()
    }

    /// Whether a box has a point, and each of its points gives every variable a value that it was
    /// declared to take. No box is claimed to hold a solution without this.
    pub(crate) fn is_within_domain(&self, bounds: &[Interval]) -> bool {
        self.problem.variables.iter().zip(bounds).all(|(variable, &side)| variable.takes_all(side))
    }

    /// Whether some side holds no value that its variable may take.
    pub(crate) fn is_outside_domain(&self, bounds: &[Interval]) -> bool {
        let mut sides = self.problem.variables.iter().zip(bounds);
        sides.any(|(variable, &side)| variable.values_in(side).is_empty())
    }

    /// Whether each whole variable has one value, which is whole.
    pub(crate) fn has_fixed_wholes(&self, bounds: &[Interval]) -> bool {
        self.wholes.iter().all(|&variable| is_whole_number(bounds[variable]))
    }

    /// Rounds the bounds of the whole variables inward, which drops only fractions. Returns `false`
    /// if one has no value left.
    pub(crate) fn round_wholes(&self, bounds: &mut [Interval]) -> bool {
        self.wholes.iter().all(|&variable| {
            bounds[variable] = bounds[variable].whole_part();
            !bounds[variable].is_empty()
        })
    }
}
