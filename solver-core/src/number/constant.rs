//! Enclosures of the constant parts of a graph.

use rustc_hash::FxHashMap;
use solver_symbolic::graph::{Binary, Comparison, Constant, Graph, Node, NodeId};

use crate::number::interval::Interval;
use crate::number::primitive::{
    Regularity, binary_regularity, binary_value, power_regularity, unary_regularity, unary_value,
};

/// The value of a condition that may or may not hold.
const UNDECIDED: Interval = Interval::new(0.0, 1.0);

/// The tightest enclosure of a number written in a model.
pub fn enclose(constant: &Constant) -> Interval {
    match constant {
        Constant::Rational(value) => {
            Interval::point(value.numerator() as f64) / value.denominator() as f64
        }
        Constant::Decimal(text) => Interval::from_decimal(text).unwrap_or(Interval::EMPTY),
        Constant::Float(bits) => Interval::point(f64::from_bits(*bits)),
        Constant::Pi => Interval::PI,
    }
}

/// What is known of a constant node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Enclosure {
    /// Holds the value if there is one, so it is empty only for an undefined node. A condition has
    /// the value 1 if it holds and 0 if not.
    pub value: Interval,
    /// Whether the node is surely defined.
    pub certain: bool,
}

impl Enclosure {
    const UNDEFINED: Self = Self { value: Interval::EMPTY, certain: false };

    /// The value, if it is known to be one whole number that can be an exponent.
    pub fn as_whole(self) -> Option<i64> {
        let whole = self.value.lo as i64;
        (self.value == Interval::point(whole as f64) && whole < i64::MAX).then_some(whole)
    }
}

/// Remembers the enclosures of the nodes of one graph, which may grow meanwhile.
#[derive(Clone, Debug, Default)]
pub struct Constants {
    known: FxHashMap<NodeId, Enclosure>,
}

impl Constants {
    /// Knows nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets a variable stand for any value in `range`. No node above it may have been enclosed yet.
    pub fn assume(&mut self, variable: NodeId, range: Interval) {
        self.known.insert(variable, Enclosure { value: range, certain: true });
    }

    /// Encloses a constant node. A variable or parameter inside it counts as any real.
    pub fn enclose(&mut self, graph: &Graph, id: NodeId) -> Enclosure {
        if let Some(&known) = self.known.get(&id) {
            return known;
        }
        let mut waiting = vec![id];
        while let Some(&next) = waiting.last() {
            let count = waiting.len();
            graph.node(next).for_each_operand(|operand| {
                if !self.known.contains_key(&operand) {
                    waiting.push(operand);
                }
            });
            if waiting.len() == count {
                let enclosure = evaluate(graph, graph.node(next), |operand| self.known[&operand]);
                self.known.insert(next, enclosure);
                waiting.pop();
            }
        }
        self.known[&id]
    }
}

fn evaluate(graph: &Graph, node: &Node, known: impl Fn(NodeId) -> Enclosure) -> Enclosure {
    let value = |id: &NodeId| known(*id).value;
    if let Node::Select(test, then, otherwise) = node {
        let test = known(*test);
        let mut result = Enclosure { value: Interval::EMPTY, ..test };
        for (_, branch) in
            [(1.0, then), (0.0, otherwise)].iter().filter(|b| test.value.contains(b.0))
        {
            result.value = result.value.hull(value(branch));
            result.certain &= known(**branch).certain;
        }
        return result;
    }
    let (mut certain, mut undefined) = (true, false);
    node.for_each_operand(|operand| {
        certain &= known(operand).certain;
        undefined |= value(&operand).is_empty();
    });
    if undefined {
        return Enclosure::UNDEFINED;
    }
    let total = |value| (value, Regularity::Defined);
    let whole_power = |base: Interval, count| (base.powi(count), power_regularity(count, base));
    let (value, regularity) = match node {
        Node::Constant(constant) => total(enclose(constant)),
        Node::Variable(_) | Node::Parameter(_) | Node::Bound(_) | Node::Select(..) => {
            total(Interval::ENTIRE)
        }
        Node::Sum { terms, offset } => total(
            terms.iter().fold(value(offset), |sum, t| sum + value(&t.coefficient) * value(&t.node)),
        ),
        Node::Product(factors) => total(factors.iter().fold(Interval::ONE, |p, f| p * value(f))),
        Node::Power(base, exponent) => whole_power(value(base), *exponent),
        Node::Unary(f, x) => (unary_value(*f, value(x)), unary_regularity(*f, value(x))),
        Node::Binary(f, a, b) => match (f, known(*b).as_whole(), value(a), value(b)) {
            // Only a constant exponent can admit a negative base, whatever the values of another.
            (Binary::Pow, Some(exponent), a, _) if graph.is_constant(*b) => {
                whole_power(a, exponent)
            }
            (Binary::Pow, _, a, b) => (constant_power(a, b), binary_regularity(*f, a, b)),
            (_, _, a, b) => (binary_value(*f, a, b), binary_regularity(*f, a, b)),
        },
        Node::Truth(holds) => total(Interval::point(f64::from(*holds))),
        Node::Compare(comparison, a, b) => total(compare(*comparison, value(a), value(b))),
        Node::Not(operand) => total(1.0 - value(operand)),
        Node::And(operands) => total(operands.iter().map(value).fold(Interval::ONE, Interval::min)),
        Node::Or(operands) => total(operands.iter().map(value).fold(Interval::ZERO, Interval::max)),
        Node::AllDifferent(operands) => total(
            (0..operands.len())
                .flat_map(|i| operands[..i].iter().map(move |other| (&operands[i], other)))
                .map(|(a, b)| compare(Comparison::NotEqual, value(a), value(b)))
                .fold(Interval::ONE, Interval::min),
        ),
        // The tables are not part of the graph, and a quantifier takes a search.
        Node::Row(..) | Node::Quantified(_) => total(UNDECIDED),
    };
    Enclosure { value, certain: certain && regularity > Regularity::Partial }
}

/// Encloses a power whose constant exponent is known only to lie in `exponent`. If that may be a
/// whole number, the base may have any sign.
pub fn constant_power(base: Interval, exponent: Interval) -> Interval {
    let (real, whole) = (base.pow(exponent), exponent.whole_part());
    if base.lo > 0.0 || whole.is_empty() {
        return real;
    }
    let size = base.abs().pow(whole);
    real.hull(size).hull(-size).hull(if whole.has_zero() { Interval::ONE } else { Interval::EMPTY })
}

/// The truth of a comparison between a member of each of two intervals that are not empty: 1 if it
/// always holds, 0 if it never does, and [0, 1] otherwise.
pub fn compare(comparison: Comparison, a: Interval, b: Interval) -> Interval {
    use std::cmp::Ordering::{Equal, Greater, Less};
    [(Less, a.lo < b.hi), (Equal, !a.is_disjoint(b)), (Greater, a.hi > b.lo)]
        .into_iter()
        .filter(|&(_, possible)| possible)
        .map(|(order, _)| Interval::point(f64::from(comparison.accepts(order))))
        .fold(Interval::EMPTY, Interval::hull)
}
