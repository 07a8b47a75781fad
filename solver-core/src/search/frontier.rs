//! The boxes that wait to be searched.

use std::collections::BTreeMap;

use super::worker::Node;

/// The last in is the first out, or with an objective, the one with the lowest floor.
#[derive(Debug, Default)]
pub(super) struct Frontier {
    nodes: BTreeMap<(i64, std::cmp::Reverse<u64>), Node>,
    arrivals: u64,
}

impl Frontier {
    pub(super) fn push(&mut self, node: Node) {
        self.arrivals += 1;
        self.nodes
            .insert((super::found::sortable(node.floor), std::cmp::Reverse(self.arrivals)), node);
    }

    pub(super) fn pop(&mut self) -> Option<Node> {
        self.nodes.pop_first().map(|(_, node)| node)
    }

    /// Takes out the boxes whose floor is at least `floor`, and returns the least of their floors.
    pub(super) fn drop_from(&mut self, floor: f64) -> Option<f64> {
        let dropped =
            self.nodes.split_off(&(super::found::sortable(floor), std::cmp::Reverse(u64::MAX)));
        dropped.first_key_value().map(|(_, node)| node.floor)
    }

    pub(super) fn lowest_floor(&self) -> Option<f64> {
        self.nodes.first_key_value().map(|(_, node)| node.floor)
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The next to be searched comes last.
    pub(super) fn iter(&self) -> impl Iterator<Item = &Node> {
        self.nodes.values().rev()
    }
}
