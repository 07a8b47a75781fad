//! The simplifications that need the whole model, since they must know what is shared.

use super::{Graph, Node, NodeId, Term};

/// What each node of some formulas was rewritten to.
#[derive(Clone, Debug)]
pub struct Rewritten(Vec<NodeId>);

impl Rewritten {
    /// A node with the value and the domain of `id`, which is part of one of the formulas.
    pub fn of(&self, id: NodeId) -> NodeId {
        self.0[id.index()]
    }
}

impl Graph {
    /// Opens each sum within a sum, and each product within a product, that nothing else uses, so
    /// that like terms meet. Every comparison comes out as one of a difference with zero.
    pub fn simplify(&mut self, roots: &[NodeId]) -> Rewritten {
        let uses = self.count_uses(roots);
        let mut opened = vec![false; uses.len()];
        let live = (0..uses.len()).filter(|&index| uses[index] > 0).map(NodeId::from_index);
        for id in live.clone() {
            let parent = self.node(id);
            parent.for_each_operand(|operand| {
                opened[operand.index()] |= uses[operand.index()] == 1
                    && matches!(
                        (parent, self.node(operand)),
                        (Node::Sum { .. } | Node::Compare(..), Node::Sum { .. })
                            | (Node::Product(_), Node::Product(_))
                    );
            });
        }
        let mut done = Rewritten((0..uses.len()).map(NodeId::from_index).collect());
        for id in live.filter(|id| !opened[id.index()]) {
            let mut changed = false;
            self.node(id).for_each_operand(|operand| {
                changed |= opened[operand.index()] || done.of(operand) != operand
            });
            done.0[id.index()] = match *self.node(id) {
                Node::Compare(comparison, left, right) => {
                    let sides =
                        vec![Term::new(NodeId::ONE, left), Term::new(NodeId::MINUS_ONE, right)];
                    let difference = self.open_sums(sides, &opened, &done);
                    self.compare(comparison, difference, NodeId::ZERO)
                }
                _ if !changed => continue,
                Node::Sum { ref terms, offset } => {
                    let terms =
                        terms.iter().copied().chain([Term::new(NodeId::ONE, offset)]).collect();
                    self.open_sums(terms, &opened, &done)
                }
                Node::Product(ref factors) => self.open_products(factors.to_vec(), &opened, &done),
                _ => self.rewrite(id, |operand| done.of(operand)),
            };
        }
        done
    }

    /// For each node, how often `roots` and the nodes below them name it.
    pub fn count_uses(&self, roots: &[NodeId]) -> Vec<u32> {
        let mut uses = vec![0_u32; self.node_count()];
        for root in roots {
            uses[root.index()] += 1;
        }
        for index in (0..uses.len()).rev() {
            if uses[index] > 0 {
                self.nodes[index].for_each_operand(|operand| uses[operand.index()] += 1);
            }
        }
        uses
    }

    fn open_sums(&mut self, mut waiting: Vec<Term>, opened: &[bool], done: &Rewritten) -> NodeId {
        let mut flat = Vec::with_capacity(waiting.len());
        while let Some(Term { coefficient, node }) = waiting.pop() {
            match *self.node(node) {
                Node::Sum { ref terms, offset } if opened[node.index()] => {
                    let first = waiting.len();
                    waiting.extend_from_slice(terms);
                    if coefficient != NodeId::ONE {
                        for term in &mut waiting[first..] {
                            term.coefficient = self.multiply(coefficient, term.coefficient);
                        }
                    }
                    flat.push(Term::new(coefficient, offset));
                }
                _ => flat.push(Term::new(coefficient, done.of(node))),
            }
        }
        self.weighted_sum(flat)
    }

    fn open_products(
        &mut self,
        mut waiting: Vec<NodeId>,
        opened: &[bool],
        done: &Rewritten,
    ) -> NodeId {
        let mut flat = Vec::with_capacity(waiting.len());
        while let Some(factor) = waiting.pop() {
            match self.node(factor) {
                Node::Product(inner) if opened[factor.index()] => waiting.extend_from_slice(inner),
                _ => flat.push(done.of(factor)),
            }
        }
        self.product(flat)
    }
}
