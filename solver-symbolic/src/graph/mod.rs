//! The expression graph: every distinct subterm is stored once.
//!
//! A node's operands always have smaller ids than the node, so a pass in id order needs no
//! recursion. The builders simplify, but never change where a formula is defined.
//!
//! What the builders give for a formula is fixed, since the files of release 1 name their model by
//! a hash of it. A new simplification goes in a later pass, as those of `simplify` and `factor` do.

mod arithmetic;
mod bindings;
mod constant;
mod derivative;
mod display;
mod factor;
mod function;
mod index;
mod logic;
mod node;
mod primitives;
mod quantified;
mod shapes;
mod simplify;

use rustc_hash::{FxHashMap, FxHashSet};

use bindings::Bindings;
use index::Index;

pub use constant::{Constant, Rational};
pub use derivative::Partial;
pub use display::{Naming, Printer};
pub use factor::Factoring;
pub(crate) use function::requirement;
pub use function::{Binary, Domain, Unary, Wholeness};
pub use logic::Miss;
pub use node::{Comparison, Node, NodeId, Term};
pub use quantified::{Binder, Binding, Quantified, Quantifier};
pub use shapes::Shapes;
pub use simplify::Rewritten;

/// What is known of a node without evaluating it.
#[derive(Clone, Copy, Debug)]
struct Traits {
    constant: bool,
    total: bool,
    has_quantifier: bool,
    has_bound_name: bool,
}

/// A set of expressions and conditions with shared subterms.
#[derive(Clone, Debug)]
pub struct Graph {
    nodes: Vec<Node>,
    traits: Vec<Traits>,
    index: Index,
    bindings: Bindings,
    /// The gradients of some `Select`s.
    known_partials: FxHashMap<NodeId, Box<[Partial]>>,
    assume_defined: bool,
    nearest_miss: Option<Miss>,
}

impl Default for Graph {
    fn default() -> Self {
        Self::new()
    }
}

impl Graph {
    /// A graph that holds only the nodes named by the constants of [`NodeId`].
    pub fn new() -> Self {
        let mut graph = Self {
            nodes: Vec::new(),
            traits: Vec::new(),
            index: Index::default(),
            bindings: Bindings::default(),
            known_partials: FxHashMap::default(),
            assume_defined: false,
            nearest_miss: None,
        };
        for value in [0, 1, -1] {
            graph.integer(value);
        }
        graph.intern(Node::Truth(false));
        graph.intern(Node::Truth(true));
        graph
    }

    /// How many nodes there are. Every id is below this.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The operation at `id`.
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// Whether `id` depends on no variable, no parameter and no quantifier.
    pub fn is_constant(&self, id: NodeId) -> bool {
        self.traits[id.index()].constant
    }

    /// Whether `id` is known to be defined at every point.
    pub fn is_total(&self, id: NodeId) -> bool {
        self.traits[id.index()].total
    }

    /// Whether a quantifier stands in `id`.
    pub fn has_quantifier(&self, id: NodeId) -> bool {
        self.traits[id.index()].has_quantifier
    }

    /// Whether a quantifier's name stands in `id`, outside that quantifier.
    pub fn has_bound_name(&self, id: NodeId) -> bool {
        self.traits[id.index()].has_bound_name
    }

    /// The unknown with this number.
    pub fn variable(&mut self, index: u32) -> NodeId {
        self.intern(Node::Variable(index))
    }

    /// The uncertain parameter with this number.
    pub fn parameter(&mut self, index: u32) -> NodeId {
        self.intern(Node::Parameter(index))
    }

    /// Every node that `roots` depend on, themselves included, operands first.
    pub fn reachable(&self, roots: &[NodeId]) -> Vec<NodeId> {
        let mut seen = FxHashSet::default();
        let mut found: Vec<NodeId> = roots.iter().copied().filter(|&id| seen.insert(id)).collect();
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            next += 1;
            self.node(id).for_each_operand(|operand| {
                if seen.insert(operand) {
                    found.push(operand);
                }
            });
        }
        found.sort_unstable();
        found
    }

    /// A node with the value and the domain of `id`, if `map` gives such a node for each operand.
    /// Every rewriting of a model goes through this.
    pub fn rewrite(&mut self, id: NodeId, map: impl Fn(NodeId) -> NodeId) -> NodeId {
        match *self.node(id) {
            // The exponent as it was read decides which bases a power takes.
            Node::Binary(Binary::Pow, base, exponent) if !self.is_constant(exponent) => {
                self.real_power(map(base), map(exponent))
            }
            ref node => self.rebuild(&node.clone(), map),
        }
    }

    /// Builds the operation of `node`, which may belong to another graph, as if it had been written
    /// with the operands that `map` gives. So an exponent that becomes a whole constant takes any base.
    pub fn rebuild(&mut self, node: &Node, map: impl Fn(NodeId) -> NodeId) -> NodeId {
        let all = |ids: &[NodeId]| ids.iter().map(|&id| map(id)).collect::<Vec<_>>();
        match node {
            Node::Constant(_)
            | Node::Truth(_)
            | Node::Variable(_)
            | Node::Parameter(_)
            | Node::Bound(_) => self.intern(node.clone()),
            Node::Sum { terms, offset } => {
                let terms =
                    terms.iter().map(|term| Term::new(map(term.coefficient), map(term.node)));
                self.weighted_sum(terms.chain([Term::new(NodeId::ONE, map(*offset))]))
            }
            Node::Product(factors) => self.product(all(factors)),
            Node::Power(base, exponent) => self.power(map(*base), *exponent),
            Node::Unary(function, operand) => self.unary(*function, map(*operand)),
            Node::Binary(function, left, right) => self.binary(*function, map(*left), map(*right)),
            Node::Select(test, then, otherwise) => {
                self.select(map(*test), map(*then), map(*otherwise))
            }
            Node::Compare(comparison, left, right) => {
                self.compare(*comparison, map(*left), map(*right))
            }
            Node::Not(operand) => self.not(map(*operand)),
            Node::And(operands) => self.and(all(operands)),
            Node::Or(operands) => self.or(all(operands)),
            Node::AllDifferent(operands) => self.all_different(all(operands)),
            Node::Row(table, operands) => self.row(*table, all(operands)),
            Node::Quantified(own) => self.quantified(own.binder.clone(), all(&own.arguments)),
        }
    }

    /// Whether leaving `id` out of a formula keeps the formula's domain, or that does not matter.
    fn can_drop(&self, id: NodeId) -> bool {
        self.assume_defined || self.is_total(id)
    }

    fn intern(&mut self, node: Node) -> NodeId {
        if let Some(id) = self.index.find_or_file(&self.nodes, &node) {
            return id;
        }
        let mut traits = Traits {
            constant: !node.is_leaf() && !matches!(node, Node::Quantified(_)),
            total: node.is_total(),
            has_quantifier: matches!(node, Node::Quantified(_)),
            has_bound_name: matches!(node, Node::Bound(_)),
        };
        node.for_each_operand(|operand| {
            let below = self.traits[operand.index()];
            traits.constant &= below.constant;
            traits.total &= below.total;
            traits.has_quantifier |= below.has_quantifier;
            traits.has_bound_name |= below.has_bound_name;
        });
        let id = NodeId::from_index(self.nodes.len());
        self.nodes.push(node);
        self.traits.push(traits);
        id
    }
}
