//! The constraints as a tape of ternary primitives, which HC3 propagates on.

use crate::number::interval::Interval;
use crate::problem::{Contractor, Problem};
use crate::tape::{Lowering, Requirement, Tape};

/// Every constraint holds at a solution, and the objective is defined there.
pub(crate) fn lower(problem: &Problem) -> (Tape, Vec<Requirement>) {
    let conditions = problem.open_to(Contractor::Hc3).map(|condition| (condition, Interval::ONE));
    let objective = problem.objective.map(|goal| (goal.node, Interval::ENTIRE));
    let (roots, targets): (Vec<_>, Vec<_>) = conditions.chain(objective).unzip();
    let (mut graph, mut lowering) = (problem.graph.clone(), Lowering::for_primitives(problem));
    let ternary = graph.decompose(&roots);
    let require = |(root, target)| Requirement { slot: lowering.lower(&graph, root), target };
    let requirements = ternary.into_iter().zip(targets).map(require).collect();
    (lowering.tape, requirements)
}
