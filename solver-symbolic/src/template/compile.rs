//! From a graph to the steps of a template.

use rustc_hash::FxHashMap;

use super::Step;
use crate::graph::{Constant, Graph, Node, NodeId};

type OwnedStep = Step<Vec<u32>, Box<str>>;

/// The fields of a [`Template`](super::Template), before they are written out as static data.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each is as in `Template`")]
pub struct Compiled {
    pub steps: Vec<OwnedStep>,
    pub value: u32,
    pub derivative_steps: Vec<OwnedStep>,
    pub derivatives: Vec<u32>,
    pub primitives: Vec<OwnedStep>,
    pub last_primitive: u32,
    pub dropped: Vec<u32>,
}

/// Differentiates and decomposes `root`, an arithmetic formula whose inputs are the graph's first
/// `inputs` variables.
pub fn compile(graph: &mut Graph, root: NodeId, inputs: u32) -> Compiled {
    let leaves: Vec<NodeId> = (0..inputs).map(|input| graph.variable(input)).collect();
    let input_slots: FxHashMap<NodeId, u32> = leaves.iter().copied().zip(0..).collect();
    let mut slots = input_slots.clone();
    let used = graph.reachable(&[root]);
    let dropped = (0..inputs).filter(|&input| used.binary_search(&leaves[input as usize]).is_err());
    let dropped = dropped.collect();
    let steps = lay_out(graph, &used, &mut slots);

    let mut derivatives = vec![NodeId::ZERO; leaves.len()];
    for partial in graph.gradient(root) {
        derivatives[slots[&partial.input] as usize] = partial.derivative;
    }
    let derivative_steps = lay_out(graph, &graph.reachable(&derivatives), &mut slots);
    let derivatives = derivatives.iter().map(|node| slots[node]).collect();

    let (ternary, mut primitive_slots) = (graph.decompose(&[root]), input_slots);
    let primitives = lay_out(graph, &graph.reachable(&ternary), &mut primitive_slots);
    let (value, last_primitive) = (slots[&root], primitive_slots[&ternary[0]]);
    Compiled { steps, value, derivative_steps, derivatives, primitives, last_primitive, dropped }
}

/// Gives a slot and a step to each of `nodes` that has none.
fn lay_out(graph: &Graph, nodes: &[NodeId], slots: &mut FxHashMap<NodeId, u32>) -> Vec<OwnedStep> {
    let mut steps = Vec::new();
    for &id in nodes {
        if slots.contains_key(&id) {
            continue;
        }
        steps.push(match graph.node(id) {
            Node::Constant(Constant::Rational(value)) => {
                Step::Rational(value.numerator(), value.denominator())
            }
            Node::Constant(Constant::Decimal(text)) => Step::Decimal(text.clone()),
            Node::Constant(Constant::Pi) => Step::Pi,
            Node::Sum { terms, offset } => {
                let pairs = terms.iter().flat_map(|term| [&term.coefficient, &term.node]);
                Step::Sum(std::iter::once(offset).chain(pairs).map(|id| slots[id]).collect())
            }
            Node::Product(factors) => Step::Product(factors.iter().map(|id| slots[id]).collect()),
            Node::Power(base, exponent) => Step::Power(slots[base], *exponent),
            Node::Unary(function, operand) => Step::Unary(*function, slots[operand]),
            Node::Binary(function, a, b) => Step::Binary(*function, slots[a], slots[b]),
            other => unreachable!("a template holds arithmetic on written numbers, not {other:?}"),
        });
        slots.insert(id, slots.len() as u32);
    }
    steps
}
