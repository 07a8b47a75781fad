//! Decides a point in exact fractions, where intervals can only say "very near".

use rustc_hash::FxHashMap;
use solver_symbolic::graph::{Binary, Graph, Node, NodeId, Rational};

use crate::number::interval::Interval;
use crate::problem::Problem;

/// Larger models are not tried, and neither are larger denominators.
const MOST_NODES: usize = 200_000;
const LARGEST_DENOMINATOR: i128 = 1 << 24;

/// Encloses a fraction. Both its parts are exact floats.
fn enclose(value: Rational) -> Interval {
    Interval::point(value.numerator() as f64) / value.denominator() as f64
}

/// A simple fraction in `side`, from the continued fraction of its midpoint.
fn simple_fraction(side: Interval) -> Option<Rational> {
    let (mut rest, mut last, mut present) = (side.midpoint(), (0_i128, 1_i128), (1_i128, 0_i128));
    while rest.abs() <= (1_u64 << 53) as f64 {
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

/// What exact arithmetic says of a point.
pub(super) struct Decision {
    /// Encloses the point.
    pub(super) point: Vec<Interval>,
    /// Whether it satisfies every constraint.
    pub(super) holds: bool,
}

/// Looks in the box for a point of simple fractions that satisfies `equations` exactly, and at
/// which the constraints can be decided. `nodes` are those of the constraints, in order.
pub(super) fn decide(
    problem: &Problem,
    nodes: &[NodeId],
    bounds: &[Interval],
    mut equations: impl Iterator<Item = NodeId>,
) -> Option<Decision> {
    if nodes.len() > MOST_NODES || !problem.parameters.is_empty() {
        return None;
    }
    let point: Vec<Rational> =
        bounds.iter().map(|&side| simple_fraction(side)).collect::<Option<_>>()?;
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
    let verdicts = || problem.constraints.iter().map(|constraint| values[constraint]);
    let holds = verdicts().all(|verdict| verdict == NodeId::TRUE);
    let decided = holds || verdicts().any(|verdict| verdict == NodeId::FALSE);
    (decided && equations.all(|equation| values[&equation] == NodeId::TRUE))
        .then(|| Decision { point: point.into_iter().map(enclose).collect(), holds })
}
