//! The boxes that wait to be searched.

use std::collections::BTreeMap;

use super::task::Node;

/// The last in is the first out, or with an objective, the one with the least lower bound.
#[derive(Debug, Default)]
pub(super) struct Frontier {
    nodes: BTreeMap<(i64, std::cmp::Reverse<u64>), Node>,
    arrivals: u64,
}

impl Frontier {
    pub(super) fn push(&mut self, node: Node) {
        self.arrivals += 1;
        self.nodes.insert(
            (super::found::sortable(node.lower_bound), std::cmp::Reverse(self.arrivals)),
            node,
        );
    }

    pub(super) fn pop(&mut self) -> Option<Node> {
        self.nodes.pop_first().map(|(_, node)| node)
    }

    /// Takes out the boxes whose lower bound is at least `cutoff`, and returns the least of those bounds.
    pub(super) fn drop_from(&mut self, cutoff: f64) -> Option<f64> {
        let dropped =
            self.nodes.split_off(&(super::found::sortable(cutoff), std::cmp::Reverse(u64::MAX)));
        dropped.first_key_value().map(|(_, node)| node.lower_bound)
    }

    pub(super) fn lower_bound(&self) -> Option<f64> {
        self.nodes.first_key_value().map(|(_, node)| node.lower_bound)
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The next to be searched comes last.
    pub(super) fn iter(&self) -> impl Iterator<Item = &Node> {
        self.nodes.values().rev()
    }
}
