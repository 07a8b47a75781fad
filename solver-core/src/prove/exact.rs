//! Decides a point in exact fractions, where intervals can only say "very near".

use rustc_hash::FxHashMap;
use solver_symbolic::graph::{Binary, Graph, Node, NodeId, Rational};

use crate::number::interval::Interval;
use crate::problem::Problem;

/// Larger models are not tried, since each try builds a graph of the model's size.
const MOST_NODES: usize = 200_000;
/// Fractions with larger denominators are so dense that a box a few floats wide holds one by chance.
const LARGEST_DENOMINATOR: i128 = 1 << 24;
/// Every whole number up to this one is a float.
const LARGEST_WHOLE: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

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
fn enclose(value: Rational) -> Interval {
    Interval::point(value.numerator() as f64) / value.denominator() as f64
}

/// The first convergent that lies in `side`, of the nearest-integer continued fraction of its midpoint.
fn simple_fraction(side: Interval) -> Option<Rational> {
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
    mut equations: impl Iterator<Item = NodeId>,
) -> Decision {
    if nodes.len() > MOST_NODES || !problem.parameters.is_empty() {
        return Decision::Undecided;
    }
    let point: Option<Vec<Rational>> = bounds.iter().map(|&side| simple_fraction(side)).collect();
    let Some(point) = point else { return Decision::Undecided };
    let Some(values) = evaluate(problem, nodes, &point) else { return Decision::Undecided };
    let verdicts = || problem.constraints.iter().map(|constraint| values[constraint]);
    let decision = if verdicts().all(|verdict| verdict == NodeId::TRUE) {
        Decision::Holds(point.into_iter().map(enclose).collect())
    } else if verdicts().any(|verdict| verdict == NodeId::FALSE) {
        Decision::Fails
    } else {
        return Decision::Undecided;
    };
    let is_root = equations.all(|equation| values[&equation] == NodeId::TRUE);
    if is_root { decision } else { Decision::Undecided }
}

/// Rebuilds each node in a new graph, with the point in place of the variables. A condition that
/// can be decided there folds to `TRUE` or `FALSE`.
fn evaluate(
    problem: &Problem,
    nodes: &[NodeId],
    point: &[Rational],
) -> Option<FxHashMap<NodeId, NodeId>> {
    let mut graph = Graph::new();
    let mut values = FxHashMap::default();
    for &id in nodes {
        let whole = |graph: &Graph, operands: &[NodeId]| -> Option<Vec<i64>> {
            operands.iter().map(|operand| graph.as_integer(values[operand])).collect()
        };
        let truth = |holds: bool| if holds { NodeId::TRUE } else { NodeId::FALSE };
        let value = match problem.graph.node(id) {
            Node::Variable(index) => graph.rational(point[*index as usize]),
            Node::Row(table, cells) => {
                truth(problem.tables[*table as usize].contains(&whole(&graph, cells)?))
            }
            Node::AllDifferent(operands) => {
                let mut numbers = whole(&graph, operands)?;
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
            // The builders fold fractions exactly, and fold nothing that may be undefined.
            node => graph.rebuild(node, |operand| values[&operand]),
        };
        values.insert(id, value);
    }
    Some(values)
}
