//! Path consistency for networks of binary relations.

use std::collections::VecDeque;

use super::{Column, Table, TableError, bits};

/// The most bits that the matrices of one network may take.
const MAX_BITS: usize = 1 << 32;

/// Nodes with finite domains, and the pairs of values allowed between each two of them.
#[derive(Clone, Debug)]
pub struct RelationNetwork {
    nodes: Vec<(Column, Vec<i64>)>,
    /// For nodes `a` and `b`, one set of values of `b` for each value of `a`. From a node to itself
    /// it is the identity on the values left, so that paths also narrow the domains.
    allowed: Vec<Vec<u64>>,
}

impl RelationNetwork {
    /// The network of these relations, each between two nodes, which are numbered from 0. A node's
    /// domain is the values that occur for it. Nodes with no relation between them allow every pair.
    ///
    /// # Errors
    /// If a relation is not binary, a node is in no relation, or the network is too large.
    pub fn new(arcs: &[(usize, usize, &Table)]) -> Result<Self, TableError> {
        let mut ends = Vec::new();
        for &(from, to, table) in arcs {
            let [first, second] = table.columns() else {
                let (name, arity) = (table.name(), table.arity());
                return Err(TableError::new(format!("`{name}` has {arity} columns, not two")));
            };
            ends.extend([(from, first), (to, second)]);
        }
        ends.sort_by_key(|&(node, _)| node);
        let mut nodes = Vec::new();
        for same in ends.chunk_by(|a, b| a.0 == b.0) {
            let (node, column) = same[0];
            if node != nodes.len() {
                return Err(TableError::new(format!("node {} is in no relation", nodes.len())));
            }
            let shared = |value: &&i64| same.iter().all(|end| end.1.code(**value).is_some());
            let values: Vec<i64> = column.values().iter().filter(shared).copied().collect();
            nodes.push((
                column.symbols().cloned().map_or(Column::numbers(), Column::symbolic),
                values,
            ));
        }
        let values: usize = nodes.iter().map(|node| node.1.len().max(4)).sum();
        if values.saturating_mul(values + 64 * nodes.len()) > MAX_BITS {
            return Err(TableError::new("the network is too large for path consistency"));
        }

        let mut network = Self { nodes, allowed: Vec::new() };
        let count = network.nodes.len();
        for (from, to) in (0..count).flat_map(|from| (0..count).map(move |to| (from, to))) {
            network.allowed.push(network.matrix(from, to, |a, b| from != to || a == b));
        }
        for &(from, to, table) in arcs {
            let mut allowed = network.matrix(from, to, |a, b| table.contains(&[a, b]));
            bits::intersect(&mut allowed, &network.allowed[from * count + to]);
            network.replace(from, to, &allowed);
        }
        Ok(network)
    }

    /// Removes each pair that cannot be extended to some third node, until none is left to remove.
    /// Returns `false` if that leaves no solution.
    pub fn make_path_consistent(&mut self) -> bool {
        let count = self.nodes.len();
        let mut queue: VecDeque<_> =
            (0..count).flat_map(|a| (a..count).map(move |b| (a, b))).collect();
        let mut queued = vec![true; count * count];
        while let Some((a, b)) = queue.pop_front() {
            queued[a * count + b] = false;
            for third in 0..count {
                for (from, via) in [(a, b), (b, a)] {
                    let pair = (from.min(third), from.max(third));
                    if self.revise(from, via, third)
                        && !std::mem::replace(&mut queued[pair.0 * count + pair.1], true)
                    {
                        queue.push_back(pair);
                    }
                }
            }
        }
        self.allowed.iter().all(|matrix| !bits::is_empty(matrix))
    }

    /// The pairs still allowed between two nodes, or `None` if there is no such node.
    pub fn between(&self, from: usize, to: usize) -> Option<Table> {
        let (first, second) = (self.nodes.get(from)?, self.nodes.get(to)?);
        let rows = self.allowed[from * self.nodes.len() + to].chunks_exact(self.words(to));
        let rows = rows
            .zip(&first.1)
            .flat_map(|(row, &a)| bits::members(row).map(move |code| [a, second.1[code]]));
        Table::new(format!("between_{from}_{to}"), vec![first.0.clone(), second.0.clone()], rows)
            .ok()
    }

    fn words(&self, node: usize) -> usize {
        bits::words_for(self.nodes[node].1.len()).max(1)
    }

    fn matrix(&self, from: usize, to: usize, allows: impl Fn(i64, i64) -> bool) -> Vec<u64> {
        let (first, second) = (&self.nodes[from].1, &self.nodes[to].1);
        let mut matrix = vec![0; first.len() * self.words(to)];
        for (row, &a) in matrix.chunks_exact_mut(self.words(to)).zip(first) {
            let codes = (0..second.len()).filter(|&code| allows(a, second[code]));
            codes.for_each(|code| bits::insert(row, code));
        }
        matrix
    }

    /// Keeps only the pairs in `kept`, in both directions. Returns whether any went.
    fn replace(&mut self, from: usize, to: usize, kept: &[u64]) -> bool {
        let (count, words, back_words) = (self.nodes.len(), self.words(to), self.words(from));
        let mut changed = false;
        for (place, kept) in kept.iter().enumerate() {
            let lost = self.allowed[from * count + to][place] & !kept;
            self.allowed[from * count + to][place] &= kept;
            for b in bits::word_members(place % words, lost) {
                bits::remove(&mut self.allowed[to * count + from][b * back_words..], place / words);
                changed = true;
            }
        }
        changed
    }

    /// A solution passes through some value of `via`, so its pair lies in the composition.
    fn revise(&mut self, from: usize, via: usize, to: usize) -> bool {
        let (count, words) = (self.nodes.len(), self.words(to));
        let (first, second) = (&self.allowed[from * count + via], &self.allowed[via * count + to]);
        let mut composed = vec![0; self.nodes[from].1.len() * words];
        for (row, steps) in composed.chunks_exact_mut(words).zip(first.chunks(self.words(via))) {
            bits::members(steps).for_each(|middle| bits::unite(row, &second[middle * words..]));
        }
        self.replace(from, to, &composed)
    }
}
