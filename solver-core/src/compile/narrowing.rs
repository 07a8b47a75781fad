//! Builds the tape that narrowing runs, with each constraint in the form that narrows best.

use solver_symbolic::graph::{Factoring, Graph, Node, NodeId, Shapes, Unary};

use super::Forms;
use super::eliminate::implied_equations;
use super::parts::Parts;
use crate::number::constant::Constants;
use crate::number::interval::Interval;
use crate::problem::Problem;
use crate::tape::{Lowering, Requirement, Slot, Step, Tape};

/// A square is completed only if its vertex is smaller than this, and no further than this from the
/// range of its base. Otherwise the shifted terms are so large that they cancel badly.
const FURTHEST_VERTEX: f64 = 1e3;
/// `x ln x` gets a lower bound of its own if `x` may be below this.
const NEAR_ZERO: f64 = 1e-12;
/// `sqrt(x) ln x` is least at `exp(-2)`, where it is `-2/e`. So `x ln x >= -0.74 sqrt(x)`.
const ENTROPY_BOUND: f64 = 0.74;

/// What every solution satisfies, as ranges of the slots of one tape.
#[derive(Clone, Debug)]
pub(crate) struct Requirements {
    /// The comparisons, then the objective, then the logic, and then what rewriting derived.
    all: Vec<Requirement>,
    numeric: usize,
    stated: usize,
}

impl Requirements {
    pub(crate) fn all(&self) -> &[Requirement] {
        &self.all
    }

    /// One for each constraint, and one for the objective.
    pub(crate) fn stated(&self) -> &[Requirement] {
        &self.all[..self.stated]
    }

    /// One for each comparison outside all logic, and last one for the objective.
    pub(crate) fn numeric(&self) -> &[Requirement] {
        &self.all[..self.numeric]
    }
}

/// `declared` holds the range of each input.
pub(super) fn build(
    problem: &mut Problem,
    parts: &Parts,
    declared: &[Interval],
    forms: Forms,
) -> (Tape, Requirements) {
    let mut lowering = Lowering::for_narrowing(problem);
    let graph = &mut problem.graph;
    let objective = parts.objective.map(|function| (function.simplified, Interval::ENTIRE));
    let (plain, targets): (Vec<NodeId>, Vec<Interval>) =
        parts.rows.iter().copied().chain(objective).unzip();
    let functions = match forms {
        Forms::AsWritten => plain,
        Forms::Rewritten if objective.is_some() => {
            let mut regrouped = super::bound_at_poles(graph, &plain);
            if let Some(objective) = regrouped.last_mut() {
                *objective =
                    super::squares::complete(graph, *objective, declared).unwrap_or(*objective);
            }
            factor(graph, &regrouped, declared)
        }
        Forms::Rewritten => factor(graph, &plain, declared),
    };
    let lower = |(&node, target)| Requirement { slot: lowering.lower(graph, node), target };
    let mut all: Vec<Requirement> = functions.iter().zip(targets).map(lower).collect();
    // The objective's range is kept with each box, so it needs a slot that no constraint has.
    if let Some((last, others)) = all.split_last_mut().filter(|_| objective.is_some())
        && others.iter().any(|row| row.slot == last.slot)
    {
        last.slot = lowering.sum([(Interval::ONE, last.slot)], Interval::ZERO);
    }
    let numeric = all.len();
    all.extend(parts.logic.iter().map(|&condition| Requirement {
        slot: lowering.lower(graph, condition),
        target: Interval::ONE,
    }));
    let stated = all.len();
    if forms == Forms::Rewritten {
        let (functions, targets): (Vec<_>, Vec<_>) = parts.implied.iter().copied().unzip();
        for (node, target) in factor(graph, &functions, declared).into_iter().zip(targets) {
            let slot = lowering.lower(graph, node);
            // The objective's slot is for its range alone.
            let is_objective = objective.is_some() && slot == all[numeric - 1].slot;
            all.extend((!is_objective).then_some(Requirement { slot, target }));
        }
        all.extend(implied_equations(&mut lowering, &all, declared));
        all.extend(entropy_bounds(&mut lowering, declared));
    }
    (lowering.tape, Requirements { all, numeric, stated })
}

/// The same functions with common factors taken out, and squares completed.
fn factor(graph: &mut Graph, functions: &[NodeId], declared: &[Interval]) -> Vec<NodeId> {
    let mut constants = Constants::new();
    let accepts_shift = |graph: &Graph, base: NodeId, shift: NodeId| {
        let vertex = constants.enclose(graph, shift);
        let range = match *graph.node(base) {
            Node::Variable(index) => declared[index as usize],
            _ => Interval::ENTIRE,
        };
        let reach = (range.hi - range.lo).min(FURTHEST_VERTEX);
        vertex.certain
            && vertex.value.magnitude() < FURTHEST_VERTEX
            && !(range + Interval::new(-reach, reach)).is_disjoint(-vertex.value)
    };
    let (mut factoring, mut shapes) = (Factoring::new(accepts_shift), Shapes::default());
    let are_alike = |a: u32, b: u32| declared[a as usize] == declared[b as usize];
    let rewrite = |&function: &NodeId| {
        shapes.apply(graph, function, are_alike, |graph| vec![factoring.apply(graph, function)])[0]
    };
    functions.iter().map(rewrite).collect()
}

/// Near zero, the factors of `x ln x` give no lower bound, so each such step gets one.
fn entropy_bounds(lowering: &mut Lowering, declared: &[Interval]) -> Vec<Requirement> {
    let may_be_near_zero =
        |&x: &Slot| declared.get(x as usize).is_none_or(|range| range.lo < NEAR_ZERO);
    let mut bounds = Vec::new();
    for slot in 0..lowering.tape.steps.len() {
        if let Some(x) = lowering.tape.entropy_base(slot).filter(may_be_near_zero) {
            let root = lowering.push(Step::Unary(Unary::Sqrt, x));
            let terms = [(Interval::ONE, slot as Slot), (Interval::point(ENTROPY_BOUND), root)];
            let slot = lowering.sum(terms, Interval::ZERO);
            bounds.push(Requirement { slot, target: Interval::new(0.0, f64::INFINITY) });
        }
    }
    bounds
}
