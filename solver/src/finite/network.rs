//! Path consistency.

use solver_symbolic::relation::RelationNetwork;

use super::relation::explain;
use crate::{Error, Relation};

/// Nodes joined by binary relations, which can be made path consistent.
///
/// ```
/// use solver::{BinaryNetwork, relation};
///
/// // Each two of three nodes differ, in two colours. Arc consistency sees nothing wrong.
/// let differ = relation!((0, 1), (1, 0));
/// let mut triangle = BinaryNetwork::new(&[(0, 1, &differ), (1, 2, &differ), (2, 0, &differ)])?;
/// assert!(!triangle.make_path_consistent());
/// # Ok::<(), solver::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BinaryNetwork(RelationNetwork);

impl BinaryNetwork {
    /// Puts each relation between two nodes, which are numbered from 0. Two nodes with no relation
    /// between them allow every pair of their values.
    ///
    /// # Errors
    /// A relation is not binary, a number is skipped, or the network is too large.
    pub fn new(arcs: &[(usize, usize, &Relation)]) -> Result<Self, Error> {
        let arcs: Vec<_> = arcs.iter().map(|&(from, to, arc)| (from, to, &*arc.table)).collect();
        RelationNetwork::new(&arcs).map(Self).map_err(explain)
    }

    /// Removes each pair of values that cannot be extended to some third node, until none is left
    /// to remove. It loses no solution, and returns `false` if it shows that there is none.
    pub fn make_path_consistent(&mut self) -> bool {
        self.0.make_path_consistent()
    }

    /// The pairs still allowed between two nodes, or `None` if there is no such node.
    pub fn between(&self, from: usize, to: usize) -> Option<Relation> {
        self.0.between(from, to).map(|table| Relation { table: table.into() })
    }
}
