//! Decomposes formulas into ternary primitives, as in section 2.5 of Ivezić (2012).
//!
//! A primitive is one operation on at most two operands, so with its result it has at most three
//! variables. Only sums, products, `and` and `or` need breaking up. Regrouping them changes neither
//! the value of a formula nor where it is defined.
//!
//! An `if`, a row of a relation, `all_different` and a quantifier are no arithmetic. They stay whole,
//! and their operands are decomposed.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Binary, Graph, Node, NodeId, Term};
use crate::template::{Step, Template};

impl Graph {
    /// For each of `roots`, a node with its value and domain, below which all arithmetic is ternary.
    /// Where a macro has decomposed a part already, its primitives are used.
    ///
    /// The new nodes are not in the builders' normal form, which would fuse them again. So decompose
    /// a copy of a graph, and then only print or lower it.
    pub fn decompose(&mut self, roots: &[NodeId]) -> Vec<NodeId> {
        let mut images = FxHashMap::<NodeId, NodeId>::default();
        let mut waiting: Vec<NodeId> = roots.iter().rev().copied().collect();
        let mut operands = Vec::new();
        while let Some(&id) = waiting.last() {
            if images.contains_key(&id) {
                waiting.pop();
                continue;
            }
            operands.clear();
            let supplied = self.supplied_primitives(id);
            match supplied {
                _ if self.is_constant(id) => {}
                Some((_, inputs)) => operands.extend(inputs),
                None => self.node(id).for_each_operand(|operand| operands.push(operand)),
            }
            let (template, depth) = (supplied.map(|(template, _)| template), waiting.len());
            waiting.extend(operands.iter().rev().filter(|operand| !images.contains_key(operand)));
            if waiting.len() == depth {
                let image = match template {
                    _ if self.is_constant(id) => id,
                    Some(template) => {
                        self.bind_primitives(template, operands.iter().map(|input| images[input]))
                    }
                    None => self.split(id, |operand| images[&operand]),
                };
                images.insert(id, image);
            }
        }
        roots.iter().map(|root| images[root]).collect()
    }

    /// The template that gave `id`, and its inputs. A real power is left to be split once it is bound,
    /// since the bases that it takes depend on what its exponent folds to.
    fn supplied_primitives(&self, id: NodeId) -> Option<(&'static Template, &[NodeId])> {
        let (template, slots) = self.intact_binding(id)?;
        let is_real_power = |step: &Step| matches!(step, Step::Binary(Binary::Pow, ..));
        (!template.steps.iter().any(is_real_power)).then(|| (template, &slots[..template.inputs()]))
    }

    fn bind_primitives(
        &mut self,
        template: &Template,
        inputs: impl Iterator<Item = NodeId>,
    ) -> NodeId {
        let mut slots: SmallVec<[NodeId; 32]> = inputs.collect();
        for step in template.primitives {
            let at = |slot: u32| slots[slot as usize];
            let bound = match *step {
                Step::Sum(operands) => self.split_sum(Step::terms(operands, &slots).collect()),
                Step::Product(&[a, b]) => self.times(at(a), at(b)),
                Step::Power(base, exponent) if !self.is_constant(at(base)) => {
                    self.intern(Node::Power(at(base), exponent))
                }
                Step::Binary(Binary::Divide, a, b) => self.over(at(a), at(b)),
                _ => step.build(self, &slots),
            };
            slots.push(bound);
        }
        slots[template.last_primitive as usize]
    }

    /// The operation at `id` as primitives, on the operands that `of` gives.
    fn split(&mut self, id: NodeId, of: impl Fn(NodeId) -> NodeId) -> NodeId {
        let node = self.node(id).clone();
        let mut chain = |operands: &[NodeId], join: fn(&mut Self, NodeId, NodeId) -> NodeId| {
            operands[1..].iter().fold(of(operands[0]), |total, &next| join(self, total, of(next)))
        };
        match node {
            Node::Product(factors) => chain(&factors, Self::times),
            Node::And(all) => chain(&all, |graph, a, b| graph.intern(Node::And([a, b].into()))),
            Node::Or(any) => chain(&any, |graph, a, b| graph.intern(Node::Or([a, b].into()))),
            Node::Sum { terms, offset } => {
                let terms = terms.iter().map(|term| Term::new(term.coefficient, of(term.node)));
                self.split_sum(terms.chain([Term::new(NodeId::ONE, offset)]).collect())
            }
            Node::Power(base, exponent) => self.intern(Node::Power(of(base), exponent)),
            Node::Binary(function, a, b) => self.intern(Node::Binary(function, of(a), of(b))),
            _ => self.rebuild(&node, of),
        }
    }

    /// Adds the terms one at a time. It starts from one that is added as it is, so that `b - a` takes
    /// one primitive and not two.
    fn split_sum(&mut self, mut terms: Vec<Term>) -> NodeId {
        terms.retain(|&term| term != Term::new(NodeId::ONE, NodeId::ZERO));
        if terms.is_empty() {
            return NodeId::ZERO;
        }
        let plain = terms.iter().position(|term| term.coefficient == NodeId::ONE);
        let first = terms.remove(plain.unwrap_or(0));
        let first = self.times(first.coefficient, first.node);
        terms.into_iter().fold(first, |total, term| {
            let signed = match term.coefficient {
                NodeId::MINUS_ONE => term,
                coefficient => Term::new(NodeId::ONE, self.times(coefficient, term.node)),
            };
            self.plus(total, signed)
        })
    }

    /// `left` and a term whose coefficient is 1 or -1.
    fn plus(&mut self, left: NodeId, right: Term) -> NodeId {
        let first = Term::new(NodeId::ONE, left);
        let (terms, offset): (Box<[Term]>, _) =
            match (self.is_constant(left), self.is_constant(right.node)) {
                (true, true) => return self.weighted_sum([first, right]),
                (true, false) => ([right].into(), left),
                (false, true) => ([first].into(), self.weighted_sum([right])),
                (false, false) => ([first, right].into(), NodeId::ZERO),
            };
        match &terms[..] {
            [only] if only.coefficient == NodeId::ONE && offset == NodeId::ZERO => only.node,
            _ => self.intern(Node::Sum { terms, offset }),
        }
    }

    fn times(&mut self, a: NodeId, b: NodeId) -> NodeId {
        let scaled = |coefficient, node| Node::Sum {
            terms: [Term::new(coefficient, node)].into(),
            offset: NodeId::ZERO,
        };
        let node = match (self.is_constant(a), self.is_constant(b)) {
            _ if a == NodeId::ONE || b == NodeId::ONE => return self.multiply(a, b),
            (true, true) => return self.multiply(a, b),
            (true, false) => scaled(a, b),
            (false, true) => scaled(b, a),
            (false, false) if a == b => Node::Power(a, 2),
            (false, false) => Node::Product([a, b].into()),
        };
        self.intern(node)
    }

    fn over(&mut self, above: NodeId, below: NodeId) -> NodeId {
        match self.is_constant(above) && self.is_constant(below) {
            true => self.divide(above, below),
            false => self.intern(Node::Binary(Binary::Divide, above, below)),
        }
    }
}
