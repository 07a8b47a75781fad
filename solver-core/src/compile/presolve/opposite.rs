//! Inequalities that together say that one function is zero.

use std::collections::BTreeMap;

use solver_symbolic::graph::{Comparison, Graph, NodeId};

use super::signs::Signs;
use super::{BUDGET, Replacements, Required, settled};
use crate::algebra::{Expander, Polynomial};

/// Makes an equation of the first of each such set, and keeps only the domains of the others.
pub(super) fn join(graph: &mut Graph, required: &[Required]) -> Replacements {
    let mut expander = Expander::new(BUDGET);
    let mut by_function = BTreeMap::<Polynomial, (Signs, Vec<&Required>)>::new();
    for inequality in required.iter().filter(|one| one.comparison != Comparison::Equal) {
        let difference = expander.difference(graph, inequality.sides);
        let (function, signs) = Signs::of(inequality.comparison, &difference);
        let (allowed, members) = by_function.entry(function).or_insert((Signs::ANY, Vec::new()));
        *allowed = allowed.and(signs);
        members.push(inequality);
    }
    let mut replacements = Replacements::default();
    for (allowed, members) in by_function.into_values() {
        let (first, others) = (members[0], &members[1..]);
        // Where all are defined, their differences are multiples of one function, and none by zero.
        let joined = match allowed {
            Signs::ZERO => graph.compare(Comparison::Equal, first.sides[0], first.sides[1]),
            Signs::NONE => NodeId::FALSE,
            _ => continue,
        };
        replacements.insert(first.node, joined);
        for other in others {
            replacements.insert(other.node, settled(graph, other.sides, NodeId::TRUE));
        }
    }
    replacements
}
