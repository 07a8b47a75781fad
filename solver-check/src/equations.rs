//! Finds the equations on which the truth of the constraints rests.

use std::collections::BTreeSet;

use solver_core::problem::Problem;
use solver_symbolic::graph::{Comparison, Node, NodeId};

use crate::evaluate::Values;
use crate::operation::Truth;

/// A comparison whose two sides are to be equal.
#[derive(Clone, Copy)]
pub struct Equation {
    pub node: NodeId,
    pub left: NodeId,
    pub right: NodeId,
}

/// The equations that are still open on some place.
#[derive(Default)]
pub struct Equations {
    /// Those that may make the constraints true, sorted by their nodes.
    pub candidates: Vec<Equation>,
    /// Those of them that every solution meets.
    pub needed: Vec<Equation>,
}

/// Whether a condition must have its truth value at every solution, or is one way of several.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Need {
    Always,
    Perhaps,
}

impl Equations {
    pub fn of(problem: &Problem, values: &Values<'_>) -> Self {
        let (mut found, mut seen) = (Self::default(), BTreeSet::new());
        let mut waiting: Vec<_> =
            problem.constraints.iter().map(|&node| (node, Truth::True, Need::Always)).collect();
        while let Some((id, wanted, need)) = waiting.pop() {
            if values.range(id) == wanted.value() || !seen.insert((id, wanted)) {
                continue;
            }
            match (problem.graph.node(id), wanted) {
                (&Node::Compare(Comparison::Equal, left, right), Truth::True)
                | (&Node::Compare(Comparison::NotEqual, left, right), Truth::False) => {
                    let equation = Equation { node: id, left, right };
                    found.candidates.push(equation);
                    found.needed.extend((need == Need::Always).then_some(equation));
                }
                (&Node::Not(operand), _) => waiting.push((operand, wanted.opposite(), need)),
                (node @ Node::Select(..), _) => {
                    waiting.extend(values.branch(node).map(|taken| (taken, wanted, need)))
                }
                (Node::And(operands), Truth::True) | (Node::Or(operands), Truth::False) => {
                    waiting.extend(operands.iter().map(|&operand| (operand, wanted, need)))
                }
                (Node::And(operands) | Node::Or(operands), _) => {
                    let is_open = |id: &&NodeId| values.range(**id) != wanted.opposite().value();
                    let mut open = operands.iter().filter(is_open);
                    if let Some(&first) = open.next() {
                        let need = if open.next().is_none() { need } else { Need::Perhaps };
                        waiting.push((first, wanted, need));
                    }
                }
                _ => {}
            }
        }
        found.candidates.sort_by_key(|equation| equation.node);
        found
    }
}
