//! `f <= c` beside `f >= c` is the equation `f = c`.

use std::cmp::Ordering;

use solver_symbolic::graph::{Comparison, Graph, NodeId};

use super::compared::Compared;
use super::signs::Signs;
use crate::algebra::Expander;

/// Where the inequalities all hold, a difference to which they leave only the sign zero is zero.
/// And its equation implies the inequality that it replaces, if that admits equal sides.
pub fn join(graph: &mut Graph, conditions: &mut [NodeId]) {
    let (mut expander, mut signs) = (Expander::default(), Signs::default());
    let mut weak = Vec::new();
    for (position, compared) in Compared::among(graph, conditions) {
        if matches!(compared.comparison, Comparison::LessEqual | Comparison::GreaterEqual)
            && let Some(difference) = expander.difference(graph, compared.sides)
        {
            signs.require(compared.comparison, &difference);
            weak.push((position, compared.sides, difference));
        }
    }
    for (position, [left, right], difference) in weak {
        if signs.of(&difference) == [Ordering::Equal] {
            // The second of a pair then follows from the first, and is dropped as dependent.
            conditions[position] = graph.compare(Comparison::Equal, left, right);
        }
    }
}
