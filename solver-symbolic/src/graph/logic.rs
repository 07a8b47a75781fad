//! Builders of conditions.

use rustc_hash::FxHashSet;

use super::{Comparison, Graph, Node, NodeId, Rational};

/// The two sides of an equation between fractions that was folded to `FALSE`.
#[derive(Clone, Copy, Debug)]
pub struct Miss(pub Rational, pub Rational);

impl Miss {
    /// At most the distance between the sides, and within a few roundings of it.
    pub fn size(self) -> f64 {
        let ((a, b), (c, d)) = (self.0.parts(), self.1.parts());
        (a * d - c * b).abs() as f64 / (b * d) as f64 * (1.0 - 4.0 * f64::EPSILON)
    }
}

impl Graph {
    /// The folded equation that came nearest to holding, which a tolerance would have loosened.
    pub fn nearest_miss(&self) -> Option<Miss> {
        self.nearest_miss
    }

    /// A comparison of two numbers.
    pub fn compare(&mut self, comparison: Comparison, left: NodeId, right: NodeId) -> NodeId {
        let order = match self.as_rational(left).zip(self.as_rational(right)) {
            Some((a, b)) => {
                if comparison == Comparison::Equal && a != b {
                    let misses = self.nearest_miss.into_iter().chain([Miss(a, b)]);
                    self.nearest_miss = misses.min_by(|a, b| a.size().total_cmp(&b.size()));
                }
                Some(a.cmp(&b))
            }
            None => (left == right && self.can_drop(left)).then_some(std::cmp::Ordering::Equal),
        };
        match order {
            Some(order) => truth(comparison.accepts(order)),
            None => self.intern(Node::Compare(comparison, left, right)),
        }
    }

    /// The opposite of a condition. Both are undefined at the same points.
    pub fn not(&mut self, condition: NodeId) -> NodeId {
        match *self.node(condition) {
            Node::Truth(holds) => truth(!holds),
            Node::Not(inner) => inner,
            Node::Compare(comparison, left, right) => {
                self.compare(comparison.negated(), left, right)
            }
            _ => self.intern(Node::Not(condition)),
        }
    }

    /// Every condition holds.
    pub fn and(&mut self, conditions: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.connective(conditions, false, Node::And)
    }

    /// Some condition holds.
    pub fn or(&mut self, conditions: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.connective(conditions, true, Node::Or)
    }

    /// `premise => conclusion`.
    pub fn implies(&mut self, premise: NodeId, conclusion: NodeId) -> NodeId {
        let denied = self.not(premise);
        self.or([denied, conclusion])
    }

    /// `if test { then } else { otherwise }`, of numbers or of conditions.
    pub fn select(&mut self, test: NodeId, then: NodeId, otherwise: NodeId) -> NodeId {
        match test {
            NodeId::TRUE => then,
            NodeId::FALSE => otherwise,
            _ if then == otherwise && self.can_drop(test) => then,
            _ => self.intern(Node::Select(test, then, otherwise)),
        }
    }

    /// No two of the numbers are equal.
    pub fn all_different(&mut self, operands: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.intern(Node::AllDifferent(operands.into_iter().collect()))
    }

    /// The numbers form a row of the problem's table with this index.
    pub fn row(&mut self, table: u32, operands: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.intern(Node::Row(table, operands.into_iter().collect()))
    }

    /// The distinct conditions that must each hold for `roots` to, in order, with every outer `and` opened.
    pub fn conjuncts(&self, roots: &[NodeId]) -> Vec<NodeId> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut waiting: Vec<NodeId> = roots.iter().rev().copied().collect();
        while let Some(id) = waiting.pop() {
            match self.node(id) {
                _ if !seen.insert(id) => {}
                Node::And(parts) => waiting.extend(parts.iter().rev()),
                _ => found.push(id),
            }
        }
        found
    }

    /// `deciding` is the truth value of an operand that settles the whole.
    fn connective(
        &mut self,
        conditions: impl IntoIterator<Item = NodeId>,
        deciding: bool,
        build: fn(Box<[NodeId]>) -> Node,
    ) -> NodeId {
        let neutral = truth(!deciding);
        let operands: Vec<NodeId> = conditions.into_iter().filter(|&id| id != neutral).collect();
        if operands.contains(&truth(deciding)) && operands.iter().all(|&id| self.can_drop(id)) {
            return truth(deciding);
        }
        match operands[..] {
            [] => neutral,
            [only] => only,
            _ => self.intern(build(operands.into())),
        }
    }
}

fn truth(holds: bool) -> NodeId {
    if holds { NodeId::TRUE } else { NodeId::FALSE }
}
