//! The boxes that wait to be searched.

use std::collections::BTreeMap;

use super::task::{Node, SetBox};

/// The last in is the first out, or with an objective, the one with the least lower bound.
#[derive(Debug, Default)]
pub(super) struct Frontier {
    nodes: BTreeMap<(i64, std::cmp::Reverse<u64>), Node>,
    arrivals: u64,
    /// Those that workers put aside, and do not get until the driver brings them back.
    pub(super) sets: Vec<SetBox>,
    pub(super) far: Vec<Node>,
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
        self.nodes.len() + self.sets.len() + self.far.len()
    }

    /// How many are not put aside.
    pub(super) fn ready(&self) -> usize {
        self.nodes.len()
    }

    /// Of those, the next to be searched and the last.
    pub(super) fn ends(&self) -> impl Iterator<Item = &Node> {
        let mut nodes = self.nodes.values();
        [nodes.next(), nodes.next_back()].into_iter().flatten()
    }

    /// The next to be searched comes last.
    pub(super) fn iter(&self) -> impl Iterator<Item = &Node> {
        let sets = self.sets.iter().map(|one| &one.node);
        self.far.iter().chain(sets).chain(self.nodes.values().rev())
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Node> {
        let sets = self.sets.iter_mut().map(|one| &mut one.node);
        self.far.iter_mut().chain(sets).chain(self.nodes.values_mut())
    }

    /// Takes boxes out, but none of a set.
    pub(super) fn take_if(&mut self, is_taken: impl Fn(&Node) -> bool) -> Vec<Node> {
        let ready = self.nodes.extract_if(.., |_, node| is_taken(node)).map(|(_, node)| node);
        ready.chain(self.far.extract_if(.., |node| is_taken(node))).collect()
    }

    /// Makes ready again the boxes that were put aside.
    pub(super) fn bring_back(&mut self) {
        let sets = std::mem::take(&mut self.sets).into_iter().map(|one| one.node);
        std::mem::take(&mut self.far).into_iter().chain(sets).for_each(|node| self.push(node));
    }
}
