//! Works on many formulas, but only once on those of one shape, as the constraints of a loop are.
//!
//! Two formulas have one shape if renaming the variables of the first, no two alike, gives the
//! second. The same renaming then turns the derivatives of the first, or any other form of it, into
//! those of the second.

use smallvec::SmallVec;

use super::{Graph, Node, NodeId, Partial};

/// A formula is compared with this many of the latest shapes, which covers the body of most loops.
const RECENT_SHAPES: usize = 4;
/// Renaming ends once it has visited this many operands for each node of the graph. Only formulas
/// that share a large part take as many, and the work itself does that part only once.
const VISITS_PER_NODE: usize = 16;
/// Marks a node that has no image. The number 0 is constant, and so is its own.
const NO_IMAGE: NodeId = NodeId::ZERO;

#[derive(Debug)]
struct Shape {
    root: NodeId,
    results: Vec<NodeId>,
    /// The nodes that the results depend on, operands first. They are listed when first needed.
    needed: Option<Vec<NodeId>>,
}

/// Remembers what one kind of work gave for the latest formulas of one graph.
#[derive(Debug, Default)]
pub struct Shapes {
    /// The one that was used last comes first.
    shapes: Vec<Shape>,
    renaming: Renaming,
}

impl Shapes {
    /// What [`Graph::gradient`] gives, though perhaps in another form.
    pub fn gradient(&mut self, graph: &mut Graph, root: NodeId) -> Vec<Partial> {
        let differentiate = |graph: &mut Graph| {
            graph.gradient(root).into_iter().flat_map(|own| [own.input, own.derivative]).collect()
        };
        let pairs =
            graph.assuming_defined(|graph| self.apply(graph, root, |_, _| true, differentiate));
        let partial = |pair: &[NodeId]| Partial { input: pair[0], derivative: pair[1] };
        let mut gradient: Vec<Partial> = pairs.chunks_exact(2).map(partial).collect();
        gradient.sort_unstable_by_key(|partial| partial.input);
        gradient
    }

    /// What `work` gives for `root`, or else what it gave for a formula of the same shape, renamed.
    /// A variable is renamed only to one that `are_alike` accepts.
    pub fn apply(
        &mut self,
        graph: &mut Graph,
        root: NodeId,
        are_alike: impl Fn(u32, u32) -> bool,
        work: impl FnOnce(&mut Graph) -> Vec<NodeId>,
    ) -> Vec<NodeId> {
        let Self { shapes, renaming } = self;
        if renaming.visits > VISITS_PER_NODE * graph.node_count() {
            return work(graph);
        }
        let place = shapes.iter().position(|own| renaming.find(graph, own.root, root, &are_alike));
        let renamed = place.and_then(|place| {
            shapes[..=place].rotate_right(1);
            let Shape { results, needed, .. } = &mut shapes[0];
            let needed = needed.get_or_insert_with(|| graph.reachable(results));
            renaming.extend(graph, needed)?;
            Some(results.iter().map(|&id| renaming.of(id)).collect())
        });
        renamed.unwrap_or_else(|| {
            let results = work(graph);
            shapes.truncate(RECENT_SHAPES - 1);
            shapes.insert(0, Shape { root, results: results.clone(), needed: None });
            results
        })
    }
}

/// What each node of one formula stands for in another.
#[derive(Debug, Default)]
struct Renaming {
    /// By node.
    images: Vec<NodeId>,
    /// The nodes that have an image.
    named: Vec<NodeId>,
    /// The operands that all renamings so far have visited.
    visits: usize,
}

impl Renaming {
    fn of(&self, id: NodeId) -> NodeId {
        self.images[id.index()]
    }

    /// Looks for the renaming that turns `from` into `to`, and returns whether there is one.
    fn find(
        &mut self,
        graph: &Graph,
        from: NodeId,
        to: NodeId,
        are_alike: impl Fn(u32, u32) -> bool,
    ) -> bool {
        self.images.resize(graph.node_count(), NO_IMAGE);
        self.named.drain(..).for_each(|id| self.images[id.index()] = NO_IMAGE);
        let mut inputs = SmallVec::<[NodeId; 16]>::new();
        let (mut is_alike, mut next) = (self.name(graph, from, to), 0);
        while let Some(&id) = self.named.get(next).filter(|_| is_alike) {
            next += 1;
            let (own, other) = (graph.node(id), graph.node(self.of(id)));
            inputs.extend(graph.is_leaf(id).then_some(self.of(id)));
            let mut operands = SmallVec::<[NodeId; 32]>::new();
            other.for_each_operand(|operand| operands.push(operand));
            self.visits += operands.len();
            let mut operands = operands.into_iter();
            is_alike = is_same_operation(own, other, &are_alike);
            own.for_each_operand(|operand| {
                is_alike =
                    is_alike && operands.next().is_some_and(|to| self.name(graph, operand, to));
            });
            is_alike &= operands.next().is_none();
        }
        inputs.sort_unstable();
        is_alike && inputs.is_sorted_by(|a, b| a < b)
    }

    /// Makes `to` the image of `from`, unless it has another. A constant can only be its own.
    fn name(&mut self, graph: &Graph, from: NodeId, to: NodeId) -> bool {
        if graph.is_constant(from) || graph.is_constant(to) {
            return from == to;
        }
        if self.of(from) == NO_IMAGE {
            self.images[from.index()] = to;
            self.named.push(from);
        }
        self.of(from) == to
    }

    /// Gives each of `nodes`, which are in order, an image. `None` if one is an input that the formula
    /// lacks, as a macro's derivatives may have where a term has cancelled.
    fn extend(&mut self, graph: &mut Graph, nodes: &[NodeId]) -> Option<()> {
        for &id in nodes {
            if self.of(id) == NO_IMAGE {
                (!graph.is_leaf(id)).then_some(())?;
                let image =
                    if graph.is_constant(id) { id } else { graph.rewrite(id, |own| self.of(own)) };
                self.images[id.index()] = image;
                self.named.push(id);
            }
        }
        Some(())
    }
}

/// Whether two nodes differ only in their operands, or in which variable they are.
fn is_same_operation(a: &Node, b: &Node, are_alike: impl Fn(u32, u32) -> bool) -> bool {
    match (a, b) {
        (Node::Variable(a), Node::Variable(b)) => are_alike(*a, *b),
        (Node::Sum { .. }, Node::Sum { .. })
        | (Node::Product(_), Node::Product(_))
        | (Node::Select(..), Node::Select(..)) => true,
        (Node::Parameter(a), Node::Parameter(b)) => a == b,
        (Node::Power(_, a), Node::Power(_, b)) => a == b,
        (Node::Unary(a, _), Node::Unary(b, _)) => a == b,
        (Node::Binary(a, ..), Node::Binary(b, ..)) => a == b,
        (Node::Compare(a, ..), Node::Compare(b, ..)) => a == b,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::Shapes;
    use crate::graph::{Comparison, Graph, NodeId, Unary};

    /// `scale * a * sin(b) + exp(c)^3 + if a < c { b^2 } else { p * a }`
    fn formula(graph: &mut Graph, scale: i64, variables: [u32; 3]) -> NodeId {
        let [a, b, c] = variables.map(|index| graph.variable(index));
        let (scale, p) = (graph.integer(scale), graph.parameter(0));
        let (sine, growth) = (graph.unary(Unary::Sin, b), graph.unary(Unary::Exp, c));
        let test = graph.compare(Comparison::Less, a, c);
        let (then, otherwise) = (graph.power(b, 2), graph.multiply(p, a));
        let terms = [
            graph.product([scale, a, sine]),
            graph.power(growth, 3),
            graph.select(test, then, otherwise),
        ];
        graph.sum(terms)
    }

    #[test]
    fn a_renamed_gradient_is_the_one_that_the_chain_rule_gives() {
        let (mut graph, mut shapes, mut reused) = (Graph::new(), Shapes::default(), 0);
        // Fresh variables give one shape. Repeated ones and other constants must not pass for it.
        let fresh = (0..20).map(|row| (2 + i64::from(row % 2), [0, 1, 2].map(|own| 3 * row + own)));
        let repeated =
            (0..64).map(|code| (2, [100 + code % 4, 100 + code / 4 % 4, 100 + code / 16]));
        for (scale, variables) in fresh.chain(repeated) {
            let root = formula(&mut graph, scale, variables);
            assert_eq!(shapes.gradient(&mut graph, root), graph.gradient(root), "{variables:?}");
            reused += usize::from(shapes.shapes[0].root != root);
        }
        assert!(reused >= 16, "{reused}");
    }

    #[test]
    fn a_large_shared_part_is_not_visited_for_every_formula() {
        let (mut graph, mut shapes) = (Graph::new(), Shapes::default());
        let variables: Vec<NodeId> = (0..1_000).map(|index| graph.variable(index)).collect();
        let total = graph.sum(variables);
        let test = graph.compare(Comparison::Less, total, NodeId::ONE);
        let step = graph.select(test, NodeId::ONE, NodeId::ZERO);
        for index in 1_000..2_000 {
            let own = graph.variable(index);
            let root = graph.add(own, step);
            assert_eq!(shapes.gradient(&mut graph, root), graph.gradient(root));
        }
        assert!(shapes.renaming.visits < 100_000, "{}", shapes.renaming.visits);
    }

    #[test]
    fn two_variables_are_never_renamed_to_one() {
        let (mut graph, mut shapes) = (Graph::new(), Shapes::default());
        for [a, b] in [[0, 1], [2, 2]] {
            let [a, b] = [a, b].map(|index| graph.variable(index));
            let terms = [graph.unary(Unary::Sin, a), graph.unary(Unary::Exp, b)];
            let root = graph.sum(terms);
            assert_eq!(shapes.gradient(&mut graph, root), graph.gradient(root));
        }
    }
}
