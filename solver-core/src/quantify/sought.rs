//! The condition that a deciding value satisfies, in the form that is easiest to search.

use rustc_hash::{FxHashMap, FxHashSet};
use solver_symbolic::graph::{Binary, Comparison, Graph, Node, NodeId, Quantifier, Term, Unary};

/// An inequality is opened at this many kinks, each of which doubles it.
const MOST_KINKS: usize = 3;

/// A condition, and the truth value that is asked of it.
pub(crate) type Literal = (NodeId, bool);

/// The condition that a literal's condition has its truth value.
pub(crate) fn stated(graph: &mut Graph, (condition, truth): Literal) -> NodeId {
    if truth { condition } else { graph.not(condition) }
}

/// A deciding value is one at which one of these is true or, for `forall`, undefined.
pub(super) fn cases(graph: &mut Graph, quantifier: Quantifier, body: NodeId) -> Vec<NodeId> {
    let sought = normal_form(graph, (body, quantifier == Quantifier::Exists));
    // An `or` is undefined where one operand is, which no example may be.
    if quantifier == Quantifier::Exists && !graph.is_total(sought) {
        return vec![sought];
    }
    let (mut cases, mut waiting, mut seen) = (Vec::new(), vec![sought], FxHashSet::default());
    while let Some(id) = waiting.pop() {
        match graph.node(id) {
            _ if id == NodeId::FALSE || !seen.insert(id) => {}
            Node::Or(operands) => waiting.extend(operands.iter().rev()),
            _ => cases.push(id),
        }
    }
    cases
}

/// A condition that is true where the literal is, and has its domain. Each comparison in it is with
/// zero, and `not` stands only before a relation or a quantifier, or in the test of an `if`.
pub(crate) fn normal_form(graph: &mut Graph, (root, truth): Literal) -> NodeId {
    let root = graph.simplify(&[root]).of(root);
    map_literals(graph, (root, truth), |graph, literal| {
        let literal = stated(graph, literal);
        match *graph.node(literal) {
            Node::Compare(comparison, left, NodeId::ZERO) => {
                without_kinks(graph, comparison, left, MOST_KINKS)
            }
            _ => literal,
        }
    })
}

/// Builds the literal `root` again, with `not` moved inward. `replace` gives what stands for each
/// literal that is no connective. The tests of `if`s stay as they are.
pub(crate) fn map_literals(
    graph: &mut Graph,
    root: Literal,
    mut replace: impl FnMut(&mut Graph, Literal) -> NodeId,
) -> NodeId {
    let (mut done, mut waiting) = (FxHashMap::<Literal, NodeId>::default(), vec![root]);
    while let Some(&(id, truth)) = waiting.last() {
        let node = graph.node(id).clone();
        let operands: Vec<Literal> = match node {
            Node::Not(operand) => vec![(operand, !truth)],
            Node::And(ref all) | Node::Or(ref all) => all.iter().map(|&one| (one, truth)).collect(),
            Node::Select(_, then, otherwise) => vec![(then, truth), (otherwise, truth)],
            _ => Vec::new(),
        };
        let count = waiting.len();
        waiting.extend(operands.iter().rev().filter(|operand| !done.contains_key(operand)));
        if waiting.len() > count {
            continue;
        }
        waiting.pop();
        if done.contains_key(&(id, truth)) {
            continue;
        }
        let images: Vec<NodeId> = operands.iter().map(|operand| done[operand]).collect();
        let image = match (node, truth) {
            (Node::Not(_), _) => images[0],
            (Node::And(_), true) | (Node::Or(_), false) => graph.and(images),
            (Node::And(_), false) | (Node::Or(_), true) => graph.or(images),
            (Node::Select(test, ..), _) => graph.select(test, images[0], images[1]),
            _ => replace(graph, (id, truth)),
        };
        done.insert((id, truth), image);
    }
    done[&root]
}

/// Compares `function` with zero. If it is `rest + k*max(a, b)`, it is the larger or the smaller of
/// `rest + k*a` and `rest + k*b`, so an inequality becomes logic on two that are smoother.
fn without_kinks(
    graph: &mut Graph,
    comparison: Comparison,
    function: NodeId,
    kinks: usize,
) -> NodeId {
    let is_inequality = !matches!(comparison, Comparison::Equal | Comparison::NotEqual);
    let opened = (is_inequality && kinks > 0).then(|| open_kink(graph, function)).flatten();
    let Some((extreme, sides)) = opened else {
        return graph.compare(comparison, function, NodeId::ZERO);
    };
    let sides = sides.map(|side| without_kinks(graph, comparison, side, kinks - 1));
    let is_above = matches!(comparison, Comparison::Greater | Comparison::GreaterEqual);
    if is_above == (extreme == Binary::Max) { graph.or(sides) } else { graph.and(sides) }
}

/// Writes `function` as the `Min` or `Max` of two others, if a term of it is plainly such.
fn open_kink(graph: &mut Graph, function: NodeId) -> Option<(Binary, [NodeId; 2])> {
    let mut terms = match *graph.node(function) {
        Node::Sum { ref terms, offset } => [terms, &[Term::new(NodeId::ONE, offset)][..]].concat(),
        _ => vec![Term::new(NodeId::ONE, function)],
    };
    (0..terms.len()).find_map(|place| {
        let Term { coefficient, node } = terms[place];
        let sign = graph.as_rational(coefficient)?.numerator().signum();
        let (inner, operands) = match *graph.node(node) {
            Node::Unary(Unary::Abs, x) if sign != 0 => (Binary::Max, [x, graph.negate(x)]),
            Node::Binary(inner @ (Binary::Min | Binary::Max), a, b) if sign != 0 => (inner, [a, b]),
            _ => return None,
        };
        let sides = operands.map(|operand| {
            terms[place].node = operand;
            graph.weighted_sum(terms.iter().copied())
        });
        Some((if (inner == Binary::Max) == (sign > 0) { Binary::Max } else { Binary::Min }, sides))
    })
}
