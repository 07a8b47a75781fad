//! Decides a point in exact fractions, where intervals can only say "very near".

use rustc_hash::FxHashMap;
use solver_symbolic::graph::{Binary, Comparison, Graph, Node, NodeId, Rational};

use crate::algebra::Expander;
use crate::number::constant::Constants;
use crate::number::cut::LARGEST_WHOLE;
use crate::number::interval::Interval;
use crate::problem::Problem;

/// Larger models are not tried, since each try builds a graph of the model's size.
const MOST_NODES: usize = 200_000;
/// The terms that comparisons of irrational constants may be multiplied out to.
const MOST_TERMS: usize = 20_000;
/// Fractions with larger denominators are so dense that a box a few floats wide holds one by chance.
const LARGEST_DENOMINATOR: i128 = 1 << 24;

/// What exact arithmetic says of the constraints at a point.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Decision {
    /// All hold at the point that this box encloses.
    Holds(Vec<Interval>),
    /// At least one fails.
    Fails,
    /// No suitable point was found, or some constraint has no exact value there.
    Undecided,
}

/// Encloses a fraction. Both its parts are exact floats.
pub(super) fn enclose(value: Rational) -> Interval {
    Interval::point(value.numerator() as f64) / value.denominator() as f64
}

/// The first convergent that lies in `side`, of the nearest-integer continued fraction of its midpoint.
pub(super) fn simple_fraction(side: Interval) -> Option<Rational> {
    // The last two convergents, each as a numerator and a denominator.
    let (mut last, mut present) = ((0_i128, 1_i128), (1_i128, 0_i128));
    let mut rest = side.midpoint();
    while rest.abs() <= LARGEST_WHOLE {
        let whole = rest.round();
        (last, present) =
            (present, (whole as i128 * present.0 + last.0, whole as i128 * present.1 + last.1));
        let fraction = Rational::new(present.0, present.1)
            .filter(|_| present.1.abs() <= LARGEST_DENOMINATOR)?;
        if enclose(fraction).is_subset(side) {
            return Some(fraction);
        }
        rest = 1.0 / (rest - whole);
    }
    None
}

/// Looks in the box for a point of simple fractions that satisfies `equations` exactly, and at
/// which the constraints can be decided. `nodes` are those of the constraints, in order.
pub(super) fn decide(
    problem: &Problem,
    nodes: &[NodeId],
    bounds: &[Interval],
    equations: impl Iterator<Item = NodeId>,
) -> Decision {
    let point: Option<Vec<Rational>> = bounds.iter().map(|&side| simple_fraction(side)).collect();
    match point {
        Some(point) if problem.parameters.is_empty() => {
            decide_at(problem, nodes, &point, equations)
        }
        _ => Decision::Undecided,
    }
}

/// The same at a given point. What it decides is so for any values of the parameters.
pub(super) fn decide_at(
    problem: &Problem,
    nodes: &[NodeId],
    point: &[Rational],
    equations: impl IntoIterator<Item = NodeId>,
) -> Decision {
    let mut graph = Graph::new();
    let values = (nodes.len() <= MOST_NODES).then(|| evaluate(problem, nodes, point, &mut graph));
    let Some(Some(values)) = values else { return Decision::Undecided };
    if !equations.into_iter().all(|equation| values[&equation] == NodeId::TRUE) {
        return Decision::Undecided;
    }
    // What did not fold has no variable left in it, so intervals may decide it, or find it undefined.
    let mut constants = Constants::new();
    let mut decision = Decision::Holds(point.iter().copied().map(enclose).collect());
    for constraint in &problem.constraints {
        let truth = constants.enclose(&graph, values[constraint]);
        if !truth.value.contains(1.0) {
            return Decision::Fails;
        }
        if !truth.certain || !truth.value.is_point() {
            decision = Decision::Undecided;
        }
    }
    decision
}

/// Rebuilds each node in `graph`, with the point in place of the variables. A condition that
/// can be decided there folds to `TRUE` or `FALSE`.
fn evaluate(
    problem: &Problem,
    nodes: &[NodeId],
    point: &[Rational],
    graph: &mut Graph,
) -> Option<FxHashMap<NodeId, NodeId>> {
    let mut values = FxHashMap::default();
    let mut ties = Ties { constants: Constants::new(), expander: Expander::new(MOST_TERMS) };
    for &id in nodes {
        let whole = |graph: &Graph, operands: &[NodeId]| -> Option<Vec<i64>> {
            operands.iter().map(|operand| graph.as_integer(values[operand])).collect()
        };
        let truth = |holds: bool| if holds { NodeId::TRUE } else { NodeId::FALSE };
        let value = match problem.graph.node(id) {
            Node::Variable(index) => graph.rational(point[*index as usize]),
            Node::Row(table, cells) => {
                truth(problem.tables[*table as usize].contains(&whole(graph, cells)?))
            }
            Node::AllDifferent(operands) => {
                let mut numbers = whole(graph, operands)?;
                numbers.sort_unstable();
                truth(numbers.windows(2).all(|pair| pair[0] != pair[1]))
            }
            // Only a constant exponent may take a base that is not positive, whatever its value.
            &Node::Binary(Binary::Pow, base, exponent)
                if !problem.graph.is_constant(exponent)
                    && graph
                        .as_rational(values[&base])
                        .is_none_or(|base| base.numerator() <= 0) =>
            {
                return None;
            }
            &Node::Compare(comparison, left, right) => {
                ties.compare(graph, comparison, [values[&left], values[&right]])
            }
            // The builders fold fractions exactly, and fold nothing that may be undefined.
            node => graph.rebuild(node, |operand| values[&operand]),
        };
        values.insert(id, value);
    }
    Some(values)
}

/// Compares constants. Two that are irrational may still be the same, as two lengths are.
struct Ties {
    constants: Constants,
    /// It is given only constants that are surely defined.
    expander: Expander,
}

impl Ties {
    fn compare(&mut self, graph: &mut Graph, comparison: Comparison, sides: [NodeId; 2]) -> NodeId {
        let node = graph.compare(comparison, sides[0], sides[1]);
        if node == NodeId::TRUE || node == NodeId::FALSE {
            return node;
        }
        let [left, right] = sides.map(|side| self.constants.enclose(graph, side));
        let is_tie = left.certain
            && right.certain
            && !left.value.is_disjoint(right.value)
            && self.expander.difference(graph, sides).is_zero();
        if is_tie { graph.compare(comparison, NodeId::ZERO, NodeId::ZERO) } else { node }
    }
}
