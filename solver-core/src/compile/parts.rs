//! Takes the constraints apart into comparisons, and what is left of their logic.

use rustc_hash::{FxHashMap, FxHashSet};
use solver_symbolic::graph::{Binary, Binder, Comparison, Graph, Miss, Node, NodeId, Unary};

use crate::number::constant::Constants;
use crate::number::cut::LARGEST_WHOLE;
use crate::number::interval::Interval;
use crate::problem::Problem;
use crate::problem::SetupError;

/// A function of the variables in two forms with the same value and domain.
#[derive(Clone, Copy, Debug)]
pub(super) struct Function {
    /// Derivatives are taken of this one, since a macro may have supplied them.
    pub(super) written: NodeId,
    pub(super) simplified: NodeId,
}

/// A comparison that is not under a `not` or in the test of an `if`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Compared {
    pub(super) condition: Function,
    /// Lies in `target` where the comparison holds.
    pub(super) function: Function,
    pub(super) target: Interval,
    pub(super) equation: bool,
    pub(super) required: bool,
    pub(super) constraint: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Parts {
    /// The simplified conditions that must all hold.
    pub(super) conditions: Vec<NodeId>,
    pub(super) comparisons: Vec<Compared>,
    /// Functions, and the closed ranges in which they must lie.
    pub(super) rows: Vec<(NodeId, Interval)>,
    /// The conditions that no row stands for.
    pub(super) logic: Vec<NodeId>,
    /// More rows, which follow from the conditions.
    pub(super) implied: Vec<(NodeId, Interval)>,
    /// What is minimised.
    pub(super) objective: Option<Function>,
}

impl Parts {
    pub(super) fn new(problem: &mut Problem, implied: &[NodeId]) -> Self {
        let graph = &mut problem.graph;
        let objective = problem
            .objective
            .map(|goal| if goal.maximize { graph.negate(goal.node) } else { goal.node });
        let roots = problem.constraints.iter().chain(implied).copied().chain(objective);
        let rewritten = graph.simplify(&roots.collect::<Vec<_>>());
        let both = |written: NodeId| Function { written, simplified: rewritten.of(written) };
        let mut parts = Self { objective: objective.map(both), ..Self::default() };
        for &id in implied {
            match *graph.node(rewritten.of(id)) {
                Node::Compare(comparison, difference, _) if !graph.is_constant(difference) => {
                    parts.implied.push((difference, closed_range(comparison)));
                }
                _ => {}
            }
        }
        let (mut seen, mut constants) = (FxHashSet::default(), Constants::new());
        let mut opened = FxHashSet::default();
        // The required conditions come first, so that a comparison that is also under logic counts as required.
        let mut waiting: std::collections::VecDeque<_> = problem
            .constraints
            .iter()
            .enumerate()
            .map(|(constraint, &id)| (id, constraint, true))
            .collect();
        while let Some((id, constraint, required)) = waiting.pop_front() {
            let condition = both(id);
            if let Node::And(all) = graph.node(id)
                && required
            {
                if opened.insert(id) {
                    all.iter()
                        .rev()
                        .for_each(|&operand| waiting.push_front((operand, constraint, true)));
                }
                continue;
            }
            if condition.simplified == NodeId::TRUE || !seen.insert(condition.simplified) {
                continue;
            }
            let mut is_row = false;
            match (graph.node(id), graph.node(condition.simplified)) {
                (&Node::Compare(comparison, left, right), &Node::Compare(_, difference, _)) => {
                    let (function, target) = match *graph.node(left) {
                        Node::Unary(Unary::Abs, inner)
                            if comparison == Comparison::LessEqual && graph.is_constant(right) =>
                        {
                            let most = constants.enclose(graph, right).value.hi;
                            (both(inner), Interval::new(-most, most))
                        }
                        _ => (
                            Function {
                                written: graph.subtract(left, right),
                                simplified: difference,
                            },
                            closed_range(comparison),
                        ),
                    };
                    let equation = comparison == Comparison::Equal;
                    parts.comparisons.push(Compared {
                        condition,
                        function,
                        target,
                        equation,
                        required,
                        constraint,
                    });
                    is_row = required && comparison != Comparison::NotEqual;
                    parts.rows.extend(is_row.then_some((function.simplified, target)));
                }
                (Node::And(operands) | Node::Or(operands), _) => {
                    waiting.extend(operands.iter().map(|&operand| (operand, constraint, false)));
                }
                (&Node::Select(_, then, otherwise), _) => {
                    waiting.extend([then, otherwise].map(|branch| (branch, constraint, false)))
                }
                _ => {}
            }
            if required {
                parts.conditions.push(condition.simplified);
                parts.logic.extend((!is_row).then_some(condition.simplified));
            }
        }
        parts
    }
}

fn closed_range(comparison: Comparison) -> Interval {
    crate::tape::test_project(comparison, Interval::ONE, Interval::ENTIRE)
}

/// Replaces each equation `l = r` by `|l - r| <= tolerance`, but for those under `not` or in the
/// test of an `if`, where that would not loosen the model.
pub(crate) fn loosen(problem: &mut Problem, tolerance: f64) -> Result<(), SetupError> {
    let graph = &mut problem.graph;
    // An equation between two numbers was decided as it was read. If that left a demand that nothing
    // meets, as noisy data does in `0*x = 1e-7`, "no solution" would mislead.
    if let Some(Miss(left, right)) = graph.nearest_miss().filter(|miss| miss.size() <= tolerance)
        && has_falsehood(graph, &problem.constraints)
    {
        let message = format!(
            "an equation comes down to `{left} = {right}`, and the tolerance cannot loosen one \
            between two plain numbers: leave it out"
        );
        return Err(SetupError { constraint: None, message });
    }
    problem.constraints = loosened(graph, &problem.constraints, tolerance);
    Ok(())
}

/// Whether some part of the conditions, or of a quantifier's body, plainly never holds.
fn has_falsehood(graph: &Graph, conditions: &[NodeId]) -> bool {
    graph.reachable(conditions).contains(&NodeId::FALSE)
        || graph
            .quantifiers(conditions)
            .any(|(_, own)| has_falsehood(&own.binder.graph, &[own.binder.body]))
}

fn loosened(graph: &mut Graph, conditions: &[NodeId], tolerance: f64) -> Vec<NodeId> {
    let most = graph.float(tolerance);
    let mut images = FxHashMap::default();
    for id in graph.reachable(conditions) {
        let of = |id: NodeId| images.get(&id).copied().unwrap_or(id);
        let changed = match *graph.node(id) {
            Node::Quantified(ref own) => {
                graph.with_body(&own.clone(), |graph, body| loosened(graph, &[body], tolerance)[0])
            }
            Node::Compare(Comparison::Equal, left, right) => {
                let difference = graph.subtract(left, right);
                let size = graph.unary(Unary::Abs, difference);
                graph.compare(Comparison::LessEqual, size, most)
            }
            Node::Select(test, then, otherwise) => graph.select(test, of(then), of(otherwise)),
            Node::And(_) | Node::Or(_) => graph.rewrite(id, of),
            _ => continue,
        };
        images.insert(id, changed);
    }
    conditions.iter().map(|id| images.get(id).copied().unwrap_or(*id)).collect()
}

/// Returns the nodes of the constraints, in order. A constant exponent decides which bases a
/// power takes, so one that may or may not be whole is refused.
pub(super) fn check_exponents(problem: &Problem) -> Result<Vec<NodeId>, SetupError> {
    let graph: &Graph = &problem.graph;
    let live = |roots: &[NodeId]| {
        let uses = graph.count_uses(roots);
        (0..uses.len()).filter(|&index| uses[index] > 0).map(NodeId::from_index).collect::<Vec<_>>()
    };
    let nodes = live(&problem.constraints);
    let in_objective = problem.objective.map_or(Vec::new(), |goal| live(&[goal.node]));
    let all = nodes.iter().chain(&in_objective).copied();
    let Some((id, value)) = doubtful_exponent(graph, all) else { return Ok(nodes) };
    let constraint =
        problem.constraints.iter().position(|&root| graph.reachable(&[root]).contains(&id));
    let message = format!(
        "cannot tell whether the exponent {value} is a whole number of at most 2^53; write it as a plain number"
    );
    Err(SetupError { constraint, message })
}

/// The first of `nodes` that is such a power or a quantifier over one, and that exponent.
fn doubtful_exponent(
    graph: &Graph,
    mut nodes: impl Iterator<Item = NodeId>,
) -> Option<(NodeId, Interval)> {
    let mut constants = Constants::new();
    nodes.find_map(|id| match *graph.node(id) {
        Node::Binary(Binary::Pow, base, exponent)
            if graph.is_constant(exponent) && !graph.is_constant(base) =>
        {
            let value = constants.enclose(graph, exponent).value;
            let is_plain = value.is_point() && value.magnitude() <= LARGEST_WHOLE;
            (!value.whole_part().is_empty() && !is_plain).then_some((id, value))
        }
        Node::Quantified(ref own) => {
            let Binder { graph, body, .. } = &*own.binder;
            Some((id, doubtful_exponent(graph, graph.reachable(&[*body]).into_iter())?.1))
        }
        _ => None,
    })
}
