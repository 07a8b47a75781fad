//! Turns a problem into the tapes that all workers of a search share.

mod blocks;
mod coordinates;
mod eliminate;
mod ends;
mod hessians;
mod margins;
mod narrowing;
mod parts;
mod poles;
mod presolve;
pub(crate) mod primitives;
mod squares;
mod system;
mod units;

use std::sync::OnceLock;

use solver_symbolic::graph::NodeId;

use crate::number::cut::can_split;
use crate::number::interval::Interval;
use crate::problem::{Problem, Refuted, SetupError, Variable, is_whole_number};
use crate::tape::{Granularity, Ownership, Tape};

pub(crate) use coordinates::Coordinates;
pub(crate) use ends::fix_to_ends;
pub(crate) use hessians::Hessians;
pub(crate) use margins::Margins;
use narrowing::Requirements;
use parts::Parts;
pub(crate) use parts::loosen;
pub(crate) use poles::bound_at_poles;
pub(crate) use presolve::settle_inequalities;
pub(crate) use system::{Atom, Demands, Order, System};
pub(crate) use units::{LEAST_UNIT, Precision};

/// In what forms narrowing gets the constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Forms {
    AsWritten,
    /// Restated in exact algebra, factored, and joined by shorter constraints that they imply.
    Rewritten,
}

/// The model without its logic, as simplified nodes.
#[derive(Debug)]
pub(crate) struct Functions {
    /// Each with the range that it has at every solution.
    pub(crate) rows: Vec<(NodeId, Interval)>,
    /// What is minimised.
    pub(crate) objective: Option<NodeId>,
}

/// A problem, ready to be searched. It never changes.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub(crate) problem: Problem,
    /// The nodes of the constraints, in order.
    pub(crate) nodes: Vec<NodeId>,
    pub(crate) functions: Functions,
    /// What narrowing runs: the constraints in whatever forms narrow best.
    pub(crate) tape: Tape,
    pub(crate) requirements: Requirements,
    /// The slots of `tape` that are the sides of a box.
    pub(crate) coordinates: Coordinates,
    /// What proofs run: the constraints as they were written.
    pub(crate) system: System,
    /// The place in a box of the range of what is minimised.
    pub(crate) objective: Option<usize>,
    /// The whole search space, as a box.
    pub(crate) root: Vec<Interval>,
    /// For each input, whether it is a real variable with more than one value.
    pub(crate) real: Vec<bool>,
    pub(crate) real_count: usize,
    /// The indices of the whole variables.
    pub(crate) wholes: Vec<usize>,
    /// For each variable, the width below which it is not split.
    pub(crate) precision: Vec<f64>,
    /// For each variable, the size below which it counts as near zero. See `units.rs`.
    pub(crate) units: Vec<f64>,
    /// Whether some constraint is more than a conjunction of comparisons.
    pub(crate) has_logic: bool,
    /// Whether most constraints are.
    pub(crate) mostly_logic: bool,
    /// Whether every solution satisfies as many equations as there are real unknowns.
    pub(crate) determined: bool,
    hessians: OnceLock<Option<Hessians>>,
}

/// The width below which a variable is not split. Zero marks a whole variable.
fn precision_of(variable: &Variable, precision: f64) -> f64 {
    let finest = variable.precision.unwrap_or(precision).max(0.0_f64.next_up());
    match variable.depth {
        _ if variable.whole => 0.0,
        Some(depth) if variable.outer.is_bounded() => {
            finest.max(variable.outer.radius() * 0.5_f64.powf(f64::from(depth) - 1.0))
        }
        _ => finest,
    }
}

/// How many equations every solution satisfies, of those that mention a `real` input.
fn count_equations(system: &System, real: &[bool]) -> usize {
    let has_real =
        |atom: &&Atom| system.entries_of(atom).iter().any(|&(input, _)| real[input as usize]);
    system.atoms.iter().filter(|atom| atom.required && atom.equation).filter(has_real).count()
}

impl Compiled {
    pub(crate) fn new(
        problem: Problem,
        precision: Precision<'_>,
        forms: Forms,
    ) -> Result<Self, SetupError> {
        let mut compiled = Self::build(problem, &[], precision, forms)?;
        if forms == Forms::Rewritten
            && let Some(implied) = presolve::presolve(&mut compiled)
        {
            return Self::build(compiled.problem, &implied, precision, forms);
        }
        Ok(compiled)
    }

    /// `implied` are comparisons that every solution satisfies, which only narrowing gets.
    fn build(
        mut problem: Problem,
        implied: &[NodeId],
        precision: Precision<'_>,
        forms: Forms,
    ) -> Result<Self, SetupError> {
        let nodes = parts::check_exponents(&problem)?;
        let parts = Parts::new(&mut problem, implied);
        let system = System::new(&mut problem, &parts);
        let variables = problem.variables.iter().map(|variable| variable.outer);
        let declared: Vec<Interval> = variables.chain(problem.parameters.iter().copied()).collect();
        let (tape, requirements) = narrowing::build(&mut problem, &parts, &declared, forms);
        let ownership = Ownership::new(&tape, requirements.all(), Granularity::Constraints);
        let coordinates = Coordinates::new(&tape, &ownership);
        let mut root = coordinates.initial.clone();
        for (range, declared) in root.iter_mut().zip(declared) {
            *range = range.intersect(declared);
        }
        let is_real = |variable: &Variable| !variable.whole && !variable.outer.is_point();
        let mut real: Vec<bool> = problem.variables.iter().map(is_real).collect();
        real.resize(tape.inputs, false);
        let real_count = real.iter().filter(|&&real| real).count();
        let objective = parts.objective.and(requirements.numeric().last());
        let units = precision.units(&problem.variables);
        let with_units = problem.variables.iter().zip(&units);
        Ok(Self {
            objective: objective.and_then(|row| coordinates.position(row.slot)),
            precision: with_units
                .map(|(own, &unit)| precision_of(own, precision.of(unit)))
                .collect(),
            units,
            has_logic: !parts.logic.is_empty(),
            mostly_logic: parts.logic.len() > parts.rows.len(),
            determined: count_equations(&system, &real) >= real_count,
            wholes: problem.wholes(),
            functions: Functions {
                objective: parts.objective.map(|function| function.simplified),
                rows: parts.rows,
            },
            problem,
            nodes,
            tape,
            requirements,
            coordinates,
            system,
            root,
            real,
            real_count,
            hessians: OnceLock::new(),
        })
    }

    /// The second derivatives, which the first call builds. `None` if they would be too many.
    pub(crate) fn hessians(&self) -> Option<&Hessians> {
        self.hessians.get_or_init(|| Hessians::new(self)).as_ref()
    }

    /// For each input, the number of its block, if the system is square and falls into several.
    pub(crate) fn triangular_blocks(&self) -> Option<Vec<u32>> {
        blocks::triangular_order(&self.system, &self.real)
    }

    pub(crate) fn has_parameters(&self) -> bool {
        !self.problem.parameters.is_empty()
    }

    /// The sides of a box that are variables.
    pub(crate) fn variables_of<'a>(&self, bounds: &'a [Interval]) -> &'a [Interval] {
        &bounds[..self.variables()]
    }

    /// Whether no side is to be split.
    pub(crate) fn is_narrow(&self, bounds: &[Interval]) -> bool {
        bounds.iter().zip(&self.precision).all(|(&side, &precision)| !can_split(side, precision))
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

    /// Rounds the bounds of the whole variables inward, which drops only fractions.
    pub(crate) fn round_wholes(&self, bounds: &mut [Interval]) -> Result<(), Refuted> {
        self.wholes.iter().try_for_each(|&variable| {
            bounds[variable] = bounds[variable].whole_part();
            Refuted::unless(!bounds[variable].is_empty())
        })
    }
}
