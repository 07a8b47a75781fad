//! Finds the node that equals a given one.
//!
//! A node is filed beside its newest operand, which was usually made a moment ago and is still in
//! the cache. Only leaves, and nodes that find no room there, go to a hash table.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{Node, NodeId};

/// Marks a free place. The number 0 has no operand, so it is never filed beside one.
const FREE: NodeId = NodeId::ZERO;

#[derive(Clone, Debug, Default)]
pub(super) struct Index {
    /// For each node, the first few whose newest operand it is.
    users: Vec<[NodeId; 3]>,
    /// Each id is kept with part of its hash, so that growing the table need not visit the nodes.
    table: HashTable<(NodeId, u32)>,
}

impl Index {
    /// The id of `node` among `nodes`. If it has none, it is filed as the next of them, and the
    /// caller must add it.
    #[inline]
    pub(super) fn find_or_file(&mut self, nodes: &[Node], node: &Node) -> Option<NodeId> {
        let found = self.search(nodes, node);
        if found.is_none() {
            self.users.push([FREE; 3]);
        }
        found
    }

    #[inline]
    fn search(&mut self, nodes: &[Node], node: &Node) -> Option<NodeId> {
        let (next, mut newest) = (NodeId::from_index(nodes.len()), None);
        node.for_each_operand(|operand| newest = newest.max(Some(operand)));
        // Places fill in order and are never freed, so a free one shows that the node is new.
        for place in newest.map_or(&mut [][..], |newest| &mut self.users[newest.index()]) {
            if *place == FREE {
                *place = next;
                return None;
            } else if nodes[place.index()] == *node {
                return Some(*place);
            }
        }
        let spread = |short: u32| u64::from(short).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let short = FxBuildHasher.hash_one(node) as u32;
        let is_same = |&(id, own): &(NodeId, u32)| own == short && nodes[id.index()] == *node;
        let found = self.table.find(spread(short), is_same).map(|&(id, _)| id);
        if found.is_none() {
            self.table.insert_unique(spread(short), (next, short), |&(_, own)| spread(own));
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use crate::graph::Graph;

    #[test]
    fn a_node_is_stored_once_however_many_share_its_operand() {
        let mut graph = Graph::new();
        let x = graph.variable(0);
        let powers = |graph: &mut Graph| (2..40).map(|n| graph.power(x, n)).collect::<Vec<_>>();
        let first = powers(&mut graph);
        let count = graph.node_count();
        assert!(first.is_sorted_by(|a, b| a < b));
        assert_eq!(powers(&mut graph), first);
        assert_eq!((graph.variable(0), graph.node_count()), (x, count));
    }
}
