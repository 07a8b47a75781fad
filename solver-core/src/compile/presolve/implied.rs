//! Inequalities whose two sides differ by a constant wherever the equations hold. If that constant is
//! zero or tiny, intervals round a root of the equations could never decide them.

use solver_symbolic::graph::{Comparison, Graph, NodeId};

use super::dependent::Elimination;
use super::{Replacements, Required, settled};
use crate::algebra::fraction;

/// Keeps only the domain of each such inequality, or makes it false.
pub(super) fn settle(graph: &mut Graph, required: &[Required]) -> Replacements {
    let mut elimination = Elimination::new(graph, required.iter());
    let mut replacements = Replacements::default();
    for inequality in required.iter().filter(|one| one.comparison != Comparison::Equal) {
        if let Some(value) = elimination.reduce(graph, inequality.sides).as_constant() {
            let holds = inequality.comparison.accepts(fraction::sign(&value));
            let truth = if holds { NodeId::TRUE } else { NodeId::FALSE };
            replacements.insert(inequality.node, settled(graph, inequality.sides, truth));
        }
    }
    replacements
}
