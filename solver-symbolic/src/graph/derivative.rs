//! Symbolic derivatives, by accumulation from a formula's root to its leaves.
//!
//! A derivative means something only on a box where its formula is defined and has no jump. The
//! core checks that before it uses one.

use std::collections::binary_heap::PeekMut;
use std::collections::{BTreeMap, BinaryHeap};

use smallvec::SmallVec;

use super::{Graph, Node, NodeId};

/// The derivative of some node by one of the nodes that it depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Partial {
    /// The node that varies.
    pub input: NodeId,
    /// The rate of change.
    pub derivative: NodeId,
}

/// A node and a rate of change by it, ordered by the node. One word is much quicker in a heap than a pair.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pending(u64);

impl Pending {
    fn new(node: NodeId, rate: NodeId) -> Self {
        Self((node.index() as u64) << 32 | rate.index() as u64)
    }

    fn parts(self) -> (NodeId, NodeId) {
        (NodeId::from_index((self.0 >> 32) as usize), NodeId::from_index(self.0 as u32 as usize))
    }
}

impl Graph {
    /// Runs `build` with simplifications allowed that widen a domain, such as `0 * ln(x)` to 0.
    /// That suits derivatives, which are used only where their formula is defined.
    pub fn assuming_defined<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.assume_defined, true);
        let built = build(self);
        self.assume_defined = before;
        built
    }

    /// The derivatives of `root` by the variables and parameters in it, in id order. Those that
    /// are plainly zero are left out.
    pub fn gradient(&mut self, root: NodeId) -> Vec<Partial> {
        self.assuming_defined(|graph| {
            let mut unfinished = vec![root];
            loop {
                // A `Select` needs the gradients of its branches first. A list takes the place of
                // recursion, since `Select`s may nest deeply.
                let current = unfinished[unfinished.len() - 1];
                let outcome = if unfinished.len() == 1 {
                    graph.accumulate(current)
                } else {
                    graph.select_partials(current)
                };
                match outcome {
                    Err(select) => unfinished.push(select),
                    Ok(partials) if unfinished.len() == 1 => return partials,
                    Ok(partials) => {
                        graph.known_partials.insert(current, partials.into());
                        unfinished.pop();
                    }
                }
            }
        })
    }

    pub(super) fn is_leaf(&self, id: NodeId) -> bool {
        self.node(id).is_leaf()
    }

    /// The chain rule. The error is a `Select` whose partials are needed and not yet known.
    fn accumulate(&mut self, root: NodeId) -> Result<Vec<Partial>, NodeId> {
        let mut waiting = BinaryHeap::with_capacity(16);
        waiting.push(Pending::new(root, NodeId::ONE));
        let mut leaves = Vec::new();
        while let Some((id, mut rate)) = waiting.pop().map(Pending::parts) {
            let mut contributions = SmallVec::<[NodeId; 4]>::new();
            while let Some(next) = waiting.peek_mut().filter(|next| next.parts().0 == id) {
                contributions.push(PeekMut::pop(next).parts().1);
            }
            if !contributions.is_empty() {
                rate = self.sum(contributions.into_iter().chain([rate]));
            }
            if rate == NodeId::ZERO || self.is_constant(id) {
                continue;
            }
            if self.is_leaf(id) {
                leaves.push(Partial { input: id, derivative: rate });
                continue;
            }
            for Partial { input, derivative } in self.local_partials(id)? {
                if !self.is_constant(input) {
                    waiting.push(Pending::new(input, self.multiply(rate, derivative)));
                }
            }
        }
        leaves.reverse();
        Ok(leaves)
    }

    /// Keeps each branch's derivative inside the `Select`, since it may be undefined outside.
    fn select_partials(&mut self, id: NodeId) -> Result<Vec<Partial>, NodeId> {
        let Node::Select(test, then, otherwise) = *self.node(id) else {
            unreachable!("only a `Select` is put off");
        };
        let mut rates = BTreeMap::new();
        for (side, branch) in [then, otherwise].into_iter().enumerate() {
            for partial in self.accumulate(branch)? {
                rates.entry(partial.input).or_insert([NodeId::ZERO; 2])[side] = partial.derivative;
            }
        }
        let partial = |(input, [then, otherwise]): (NodeId, [NodeId; 2])| Partial {
            input,
            derivative: self.select(test, then, otherwise),
        };
        Ok(rates.into_iter().map(partial).collect())
    }

    /// The derivatives of `id` by its direct inputs.
    fn local_partials(&mut self, id: NodeId) -> Result<Vec<Partial>, NodeId> {
        if let Some(known) = self.known_partials.get(&id) {
            return Ok(known.to_vec());
        }
        if let Some(supplied) = self.supplied_partials(id) {
            return Ok(supplied);
        }
        let partial = |input, derivative| Partial { input, derivative };
        Ok(match *self.node(id) {
            Node::Sum { ref terms, .. } => {
                terms.iter().map(|term| partial(term.node, term.coefficient)).collect()
            }
            Node::Product(ref factors) => self.product_partials(&factors.clone()),
            Node::Power(base, exponent) => {
                let factors = [self.integer(exponent), self.power(base, exponent - 1)];
                vec![partial(base, self.product(factors))]
            }
            Node::Unary(function, x) => vec![partial(x, function.derivative(self, x, id))],
            Node::Binary(function, a, b) => {
                let [by_a, by_b] = function.derivatives(self, a, b, id);
                vec![partial(a, by_a), partial(b, by_b)]
            }
            Node::Select(..) => return Err(id),
            // A condition is constant wherever it has no jump.
            Node::Constant(_)
            | Node::Variable(_)
            | Node::Parameter(_)
            | Node::Bound(_)
            | Node::Truth(_)
            | Node::Compare(..)
            | Node::Not(_)
            | Node::And(_)
            | Node::Or(_)
            | Node::AllDifferent(_)
            | Node::Row(..)
            | Node::Quantified(_) => Vec::new(),
        })
    }

    /// Each factor's derivative is the product of those before it and those after it, which keeps
    /// the work linear in the number of factors.
    fn product_partials(&mut self, factors: &[NodeId]) -> Vec<Partial> {
        let mut after = vec![NodeId::ONE; factors.len()];
        for position in (1..factors.len()).rev() {
            after[position - 1] = self.multiply(factors[position], after[position]);
        }
        let mut before = NodeId::ONE;
        let mut partials = Vec::with_capacity(factors.len());
        for (&input, after) in factors.iter().zip(after) {
            partials.push(Partial { input, derivative: self.multiply(before, after) });
            if partials.len() < factors.len() {
                before = self.multiply(before, input);
            }
        }
        partials
    }
}
