//! Comparisons under logic, or in the test of an `if`, that the required comparisons decide.
//!
//! The premises stay as they are. Where they hold, a settled comparison has the value and the domain
//! of the one that it replaces. Where they do not, there is no solution before or after.

use std::collections::{BTreeMap, BTreeSet};

use solver_symbolic::graph::{Graph, Node, NodeId};

use super::compared::Compared;
use super::premises::Premises;
use super::signs::Signs;

pub fn decide(graph: &mut Graph, conditions: &mut [NodeId]) {
    let branching = branching(graph, conditions);
    let mut required = Compared::among(graph, conditions);
    required.retain(|&(position, _)| !branching.contains(&conditions[position]));
    let (mut premises, mut signs) = (Premises::new(graph, &required), Signs::default());
    for (_, inequality) in required.iter().filter(|one| !one.1.is_equation()) {
        if let Some(difference) = premises.difference(graph, inequality.sides) {
            signs.require(inequality.comparison, &difference);
        }
    }
    let kept: BTreeSet<_> = required.iter().map(|&(position, _)| position).collect();
    let open: Vec<_> = (0..conditions.len()).filter(|position| !kept.contains(position)).collect();
    let roots: Vec<_> = open.iter().map(|&position| conditions[position]).collect();
    let mut images = BTreeMap::new();
    for id in graph.reachable(&roots) {
        let mut changes = 0;
        graph
            .node(id)
            .for_each_operand(|operand| changes += usize::from(images[&operand] != operand));
        let mut image = if changes == 0 { id } else { graph.rewrite(id, |id| images[&id]) };
        if let Some(guard) = Compared::of(graph, image)
            && let Some(difference) = premises.difference(graph, guard.sides)
            && let [first, ref others @ ..] = signs.of(&difference)[..]
            && others
                .iter()
                .all(|&sign| guard.comparison.accepts(sign) == guard.comparison.accepts(first))
        {
            image = guard.settled(graph, first);
        }
        images.insert(id, image);
    }
    for position in open {
        conditions[position] = images[&conditions[position]];
    }
}

/// The nodes that have an `if` in them. They may be rewritten, and so cannot be premises.
fn branching(graph: &Graph, conditions: &[NodeId]) -> BTreeSet<NodeId> {
    let mut found = BTreeSet::new();
    for id in graph.reachable(conditions) {
        let mut branches = matches!(graph.node(id), Node::Select(..));
        graph.node(id).for_each_operand(|operand| branches |= found.contains(&operand));
        found.extend(branches.then_some(id));
    }
    found
}
