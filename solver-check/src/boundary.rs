//! What a `boundary` box claims: its equations hold at a root in it, and each inequality beside
//! them may hold somewhere in it.

use solver_core::problem::Problem;
use solver_symbolic::graph::{Comparison, Node, NodeId};

use crate::evaluate::Values;
use crate::operation::Truth;

/// How near a condition comes to having some truth value, from the worst to the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// It needs an equation that is not proved at the root, or an inequality that fails on the box.
    Unmet,
    /// It needs only inequalities, which may hold.
    Unrefuted,
    /// It needs equations, which hold at the root, and perhaps inequalities that may hold.
    Solved,
}

fn all(parts: impl IntoIterator<Item = Standing>) -> Standing {
    let both =
        |a: Standing, b: Standing| if a.min(b) == Standing::Unmet { a.min(b) } else { a.max(b) };
    parts.into_iter().fold(Standing::Unrefuted, both)
}

fn any(parts: impl IntoIterator<Item = Standing>) -> Standing {
    parts.into_iter().max().unwrap_or(Standing::Unmet)
}

/// The standing of all the constraints together, at whatever depth of logic their equations lie.
pub fn standing(problem: &Problem, at_root: &Values<'_>, on_box: &Values<'_>) -> Standing {
    // By node, and then for false and for true. The entries of numbers are never read.
    let mut known = vec![[Standing::Unmet; 2]; problem.graph.node_count()];
    for id in problem.graph.reachable(&problem.constraints) {
        known[id.index()] =
            [Truth::False, Truth::True].map(|wanted| {
                let of = |id: &NodeId, wanted: Truth| known[id.index()][wanted as usize];
                let proved = at_root.is_defined(id) && at_root.range(id) == wanted.value();
                let as_equation = if proved { Standing::Solved } else { Standing::Unmet };
                match (problem.graph.node(id), wanted) {
                    // This also refuses an `or` of which another operand is undefined.
                    _ if !proved && !wanted.value().subset(on_box.range(id)) => Standing::Unmet,
                    (Node::Compare(Comparison::Equal, ..) | Node::Row(..), Truth::True)
                    | (
                        Node::Compare(Comparison::NotEqual, ..) | Node::AllDifferent(_),
                        Truth::False,
                    ) => as_equation,
                    (Node::Not(operand), _) => of(operand, wanted.opposite()),
                    (Node::And(operands), Truth::True) | (Node::Or(operands), Truth::False) => {
                        all(operands.iter().map(|operand| of(operand, wanted)))
                    }
                    (Node::And(operands) | Node::Or(operands), _) => {
                        any(operands.iter().map(|operand| of(operand, wanted)))
                    }
                    (Node::Select(test, then, otherwise), _) => any([
                        all([of(test, Truth::True), of(then, wanted)]),
                        all([of(test, Truth::False), of(otherwise, wanted)]),
                    ]),
                    _ => Standing::Unrefuted,
                }
            });
    }
    all(problem.constraints.iter().map(|id| known[id.index()][Truth::True as usize]))
}
