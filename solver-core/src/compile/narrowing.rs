//! Builds the tape that narrowing runs, with each constraint in the form that narrows best.

use solver_symbolic::graph::{Factoring, Graph, Node, NodeId, Unary};

use super::eliminate::implied_equations;
use super::parts::Parts;
use crate::contract::Requirement;
use crate::number::constant::Constants;
use crate::number::interval::Interval;
use crate::problem::Problem;
use crate::problem::{Options, Technique};
use crate::tape::{Lowering, Slot, Step, Tape};

pub(super) struct Narrowing {
    pub(super) tape: Tape,
    /// One for each constraint, and one for the objective.
    pub(super) rows: Vec<Requirement>,
    /// All that propagation enforces.
    pub(super) requirements: Vec<Requirement>,
    /// The rows of the relaxation. The objective is last.
    pub(super) relaxed: Vec<Requirement>,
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
    let factored =
        if rewrites { Factoring::new(accepts_shift).apply(graph, &plain) } else { plain };
    let lower = |(&node, target)| Requirement { slot: lowering.lower(graph, node), target };
    let mut rows: Vec<Requirement> = factored.iter().zip(targets).map(lower).collect();
    // The objective's range is kept with each box, so it needs a slot that no constraint has.
    if let Some((last, others)) = rows.split_last_mut().filter(|_| objective.is_some())
        && others.iter().any(|row| row.slot == last.slot)
    {
        last.slot = lowering.sum([(Interval::ONE, last.slot)], Interval::ZERO);
    }
    let relaxed = rows.clone();
    let objective = objective.and(rows.last()).map(|row| row.slot);
    rows.extend(parts.logic.iter().map(|&condition| Requirement {
        slot: lowering.lower(graph, condition),
        target: Interval::ONE,
    }));
    let mut requirements = rows.clone();
    if rewrites {
        requirements.extend(implied_equations(&mut lowering, &rows, declared));
        // Near zero, the factors of `x ln x` give no lower bound. It is never below `-0.74 sqrt(x)`,
        // since `sqrt(x) ln x` is least at `exp(-2)`, where it is `-2/e`.
        for slot in 0..lowering.tape.steps.len() {
            if let Some(x) = lowering
                .tape
                .entropy_base(slot)
                .filter(|&x| declared.get(x as usize).is_none_or(|range| range.lo < 1e-12))
            {
                let root = lowering.push(Step::Unary(Unary::Sqrt, x));
                let slot = lowering.sum(
                    [(Interval::ONE, slot as Slot), (Interval::point(0.74), root)],
                    Interval::ZERO,
                );
                requirements.push(Requirement { slot, target: Interval::new(0.0, f64::INFINITY) });
            }
        }
    }
    Narrowing { tape: lowering.tape, rows, requirements, relaxed, objective }
}
