//! Builds the tape that narrowing runs, with each constraint in the form that narrows best.

use solver_symbolic::graph::{Factoring, Graph, Node, NodeId};

use super::eliminate::implied_equations;
use super::parts::Parts;
use crate::constant::Constants;
use crate::interval::Interval;
use crate::problem::Problem;
use crate::propagate::Requirement;
use crate::search::{Options, Technique};
use crate::tape::{Lowering, Slot, Tape};

pub(super) struct Narrowing {
    pub(super) tape: Tape,
    /// One for each constraint, and one for the objective.
    pub(super) rows: Vec<Requirement>,
    /// All that propagation enforces.
    pub(super) requirements: Vec<Requirement>,
    /// The rows of the relaxation, each with its slot in `rows`. The objective is last.
    pub(super) relaxed: Vec<(Requirement, Slot)>,
    pub(super) objective: Option<Slot>,
}

/// `declared` holds the range of each input.
pub(super) fn build(
    problem: &mut Problem,
    parts: &Parts,
    declared: &[Interval],
    options: &Options,
) -> Narrowing {
    let mut lowering = Lowering::for_narrowing(problem);
    let graph = &mut problem.graph;
    let objective = parts.objective.map(|function| (function.simplified, Interval::ENTIRE));
    let (plain, targets): (Vec<NodeId>, Vec<Interval>) =
        parts.rows.iter().copied().chain(objective).unzip();
    let rewrites = options.uses(Technique::Rewriting);
    let mut constants = Constants::new();
    let accepts_shift = |graph: &Graph, base: NodeId, shift: NodeId| {
        let vertex = constants.enclose(graph, shift);
        let range = if let Node::Variable(index) = *graph.node(base) {
            declared[index as usize]
        } else {
            Interval::ENTIRE
        };
        let reach = (range.hi - range.lo).min(1e3);
        vertex.certain
            && vertex.value.magnitude() < 1e3
            && !(range + Interval::new(-reach, reach)).is_disjoint(-vertex.value)
    };
    let factored = if rewrites {
        Factoring::new(accepts_shift, crate::tune!("FACT", 1.0) > 0.0).apply(graph, &plain)
    } else {
        plain.clone()
    };
    let mut lower = |nodes: &[NodeId]| -> Vec<Requirement> {
        nodes
            .iter()
            .zip(&targets)
            .map(|(&node, &target)| Requirement { slot: lowering.lower(graph, node), target })
            .collect()
    };
    let mut rows = lower(&factored);
    let relaxed = if crate::tune!("LPPLAIN", 0.0) > 0.0 && rows.len() < 700 {
        lower(&plain)
    } else {
        rows.clone()
    };
    let relaxed =
        relaxed.into_iter().zip(&rows).map(|(row, propagated)| (row, propagated.slot)).collect();
    let objective = objective.and(rows.last()).map(|row| row.slot);
    rows.extend(parts.logic.iter().map(|&condition| Requirement {
        slot: lowering.lower(graph, condition),
        target: Interval::ONE,
    }));
    let mut requirements = rows.clone();
    if rewrites && crate::tune!("ELIM", 1.0) > 0.0 {
        requirements.extend(implied_equations(&mut lowering, &rows, declared));
    }
    Narrowing { tape: lowering.tape, rows, requirements, relaxed, objective }
}
