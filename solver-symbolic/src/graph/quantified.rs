//! `forall` and `exists`.
//!
//! The body of one has a graph of its own. So a pass over a model sees only a condition on some
//! arguments, and can never take a bound name for an unknown, or a part of the body for a constraint.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Binary, Graph, Node, NodeId};

/// For how many values of its names a body must be defined and true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    /// Every one.
    Forall,
    /// At least one.
    Exists,
}

impl Quantifier {
    /// How the notation writes it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Forall => "forall",
            Self::Exists => "exists",
        }
    }

    /// The quantifier that the notation writes so.
    pub fn from_name(name: &str) -> Option<Self> {
        [Self::Forall, Self::Exists].into_iter().find(|one| one.name() == name)
    }
}

impl fmt::Display for Quantifier {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

/// A name, and the closed range that it runs over.
#[derive(Clone, Debug)]
pub struct Binding {
    /// As it was written.
    pub name: Arc<str>,
    /// Constants that are surely defined, finite and in order.
    pub ends: [NodeId; 2],
}

/// A quantifier with its names and its body. It is defined everywhere: a value at which the body is
/// undefined counts as one at which it is false.
#[derive(Clone, Debug)]
pub struct Binder {
    /// Which one.
    pub quantifier: Quantifier,
    /// Its variables are the arguments, and then the bound names. It has no parameters.
    pub graph: Graph,
    /// How many arguments there are.
    pub arguments: usize,
    /// The bound names, with their ends in `graph`.
    pub bindings: Vec<Binding>,
    /// A condition in `graph`.
    pub body: NodeId,
    /// How many quantifiers stand one inside another, from this one in.
    pub depth: usize,
}

/// A [`Binder`], and the numbers that take the places of its arguments.
#[derive(Clone, Debug)]
pub struct Quantified {
    /// Two nodes are the same only if they share this.
    pub binder: Arc<Binder>,
    /// Each is a leaf or a constant.
    pub arguments: Box<[NodeId]>,
}

impl PartialEq for Quantified {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.binder, &other.binder) && self.arguments == other.arguments
    }
}

impl Eq for Quantified {}

impl Hash for Quantified {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (Arc::as_ptr(&self.binder), &self.arguments).hash(state);
    }
}

impl Binder {
    /// The one inner quantifier of the same kind that is the body, or is joined to the rest of it by
    /// `and`, takes its names out to this one. No range is empty, so that keeps the meaning, and
    /// equations under `exists` can then be solved for all the names together.
    fn merge_inner(&mut self) {
        let mut parts = self.graph.conjuncts(&[self.body]);
        let mut alike = parts.iter_mut().filter_map(|part| match self.graph.node(*part) {
            Node::Quantified(inner) if inner.binder.quantifier == self.quantifier => {
                Some((Quantified::clone(inner), part))
            }
            _ => None,
        });
        let (Some((inner, part)), None) = (alike.next(), alike.next()) else { return };
        let mut values = Vec::new();
        for Binding { name, ends } in &inner.binder.bindings {
            values.push(self.graph.variable((self.arguments + self.bindings.len()) as u32));
            let ends = ends.map(|end| self.graph.instantiate(&inner, end, &[]));
            self.bindings.push(Binding { name: name.clone(), ends });
        }
        *part = self.graph.instantiate(&inner, inner.binder.body, &values);
        self.body = self.graph.and(parts);
    }
}

impl Graph {
    /// The stand-in with this number, for a name that [`quantify`](Self::quantify) is yet to bind.
    pub fn bound(&mut self, number: u32) -> NodeId {
        self.intern(Node::Bound(number))
    }

    /// `body`, with each of some stand-ins bound over its range.
    pub fn quantify(
        &mut self,
        quantifier: Quantifier,
        names: &[(NodeId, Binding)],
        body: NodeId,
    ) -> NodeId {
        let mut arguments = self.reachable(&[body]);
        arguments.retain(|&id| self.is_leaf(id) && names.iter().all(|name| name.0 != id));
        let mut graph = Self::new();
        let leaves = arguments.iter().copied().chain(names.iter().map(|name| name.0));
        let images: FxHashMap<_, _> =
            leaves.zip(0..).map(|(id, at)| (id, graph.variable(at))).collect();
        let mut copy = |id| graph.import(self, id, |leaf| images[&leaf]);
        let bindings = names.iter().map(|(_, Binding { name, ends })| Binding {
            name: name.clone(),
            ends: ends.map(&mut copy),
        });
        let (bindings, body) = (bindings.collect(), copy(body));
        let mut binder =
            Binder { quantifier, graph, arguments: arguments.len(), bindings, body, depth: 0 };
        binder.merge_inner();
        let inner = binder.graph.quantifiers(&[binder.body]);
        binder.depth = 1 + inner.map(|(_, one)| one.binder.depth).max().unwrap_or(0);
        self.quantified(Arc::new(binder), arguments)
    }

    /// A binder on these arguments.
    pub fn quantified(&mut self, binder: Arc<Binder>, arguments: Vec<NodeId>) -> NodeId {
        self.intern(Node::Quantified(Box::new(Quantified { binder, arguments: arguments.into() })))
    }

    /// The same quantifier on the body that `change` makes of its own.
    pub fn with_body(
        &mut self,
        quantified: &Quantified,
        change: impl FnOnce(&mut Self, NodeId) -> NodeId,
    ) -> NodeId {
        let mut binder = Binder::clone(&quantified.binder);
        binder.body = change(&mut binder.graph, binder.body);
        self.quantified(Arc::new(binder), quantified.arguments.to_vec())
    }

    /// Copies `part` of the binder of `quantified` into this graph, with `values` for its names.
    pub fn instantiate(
        &mut self,
        Quantified { binder, arguments }: &Quantified,
        part: NodeId,
        values: &[NodeId],
    ) -> NodeId {
        let inputs = [arguments, values].concat();
        self.import(&binder.graph, part, |leaf| match *binder.graph.node(leaf) {
            Node::Variable(index) => inputs[index as usize],
            _ => unreachable!("a binder's only leaves are variables"),
        })
    }

    /// The quantifiers under `roots`, but not those inside them.
    pub fn quantifiers(
        &self,
        roots: &[NodeId],
    ) -> impl Iterator<Item = (NodeId, &Quantified)> + use<'_> {
        let roots: Vec<NodeId> =
            roots.iter().copied().filter(|&id| self.has_quantifier(id)).collect();
        self.reachable(&roots).into_iter().filter_map(|id| match self.node(id) {
            Node::Quantified(quantified) => Some((id, &**quantified)),
            _ => None,
        })
    }

    /// Copies `root` of another graph, with the `image` of each leaf in its place. Each operation
    /// keeps its domain, as in [`rewrite`](Self::rewrite).
    fn import(&mut self, from: &Self, root: NodeId, image: impl Fn(NodeId) -> NodeId) -> NodeId {
        let mut copies = FxHashMap::default();
        for id in from.reachable(&[root]) {
            let copy = match *from.node(id) {
                _ if from.is_leaf(id) => image(id),
                Node::Binary(Binary::Pow, base, exponent) if !from.is_constant(exponent) => {
                    self.real_power(copies[&base], copies[&exponent])
                }
                ref node => self.rebuild(node, |operand| copies[&operand]),
            };
            copies.insert(id, copy);
        }
        copies[&root]
    }
}
