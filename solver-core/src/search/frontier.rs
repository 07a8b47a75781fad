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
    /// Those within the gap, if all optima are wanted. The incumbent has their lower bounds.
    pub(super) finalists: Vec<Node>,
    /// Those with no lower bound that are not searched any more, once one such has been dropped.
    shelved: Vec<Node>,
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

    /// The oldest box that has no lower bound: going breadth first through those soon parts a pole from
    /// the rest. Failing that, the one with the highest bound, which is least likely to be beside a pole.
    pub(super) fn pop_away_from_poles(&mut self) -> Option<Node> {
        let last = (super::found::sortable(f64::NEG_INFINITY), std::cmp::Reverse(0));
        match self.nodes.range(..=last).next_back().map(|(&key, _)| key) {
            Some(key) => self.nodes.remove(&key),
            None => self.nodes.pop_last().map(|(_, node)| node),
        }
    }

    pub(super) fn shelve_unbounded(&mut self) {
        let unbounded = self.nodes.extract_if(.., |_, node| node.lower_bound == f64::NEG_INFINITY);
        self.shelved.extend(unbounded.map(|(_, node)| node));
    }

    pub(super) fn shelved(&self) -> usize {
        self.shelved.len()
    }

    /// Takes out the boxes whose lower bound is at least `cutoff`, and returns the least of those bounds.
    pub(super) fn drop_from(&mut self, cutoff: f64) -> Option<f64> {
        let dropped =
            self.nodes.split_off(&(super::found::sortable(cutoff), std::cmp::Reverse(u64::MAX)));
        dropped.first_key_value().map(|(_, node)| node.lower_bound)
    }

    /// Takes note that no solution in a box that is ready has a smaller objective.
    pub(super) fn raise_lower_bounds(&mut self, bound: f64) {
        for node in std::mem::take(&mut self.nodes).into_values().rev() {
            self.push(Node { lower_bound: node.lower_bound.max(bound), ..node });
        }
    }

    pub(super) fn lower_bound(&self) -> Option<f64> {
        self.nodes.first_key_value().map(|(_, node)| node.lower_bound)
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
            + self.sets.len()
            + self.far.len()
            + self.finalists.len()
            + self.shelved.len()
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
        let aside = self.shelved.iter().chain(&self.finalists).chain(&self.far);
        aside.chain(sets).chain(self.nodes.values().rev())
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
