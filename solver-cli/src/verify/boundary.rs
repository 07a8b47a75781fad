//! What a `boundary` box claims: its equations hold at a root in it, and each inequality beside
//! them may hold somewhere in it.

use solver_core::problem::Problem;
use solver_symbolic::graph::{Comparison, Node, NodeId};

use super::evaluate::Values;
use super::operation::point;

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
        known[id.index()] = [false, true].map(|wanted| {
            let of = |id: &NodeId, wanted: bool| known[id.index()][usize::from(wanted)];
            let goal = point(f64::from(wanted));
            let proved = at_root.is_defined(id) && at_root.range(id) == goal;
            let as_equation = if proved { Standing::Solved } else { Standing::Unmet };
            match problem.graph.node(id) {
                // This also refuses an `or` of which another operand is undefined.
                _ if !proved && !goal.subset(on_box.range(id)) => Standing::Unmet,
                Node::Compare(Comparison::Equal, ..) | Node::Row(..) if wanted => as_equation,
                Node::Compare(Comparison::NotEqual, ..) | Node::AllDifferent(_) if !wanted => {
                    as_equation
                }
                Node::Not(operand) => of(operand, !wanted),
                node @ (Node::And(operands) | Node::Or(operands)) => {
                    let parts = operands.iter().map(|operand| of(operand, wanted));
                    if matches!(node, Node::And(_)) == wanted { all(parts) } else { any(parts) }
                }
                Node::Select(test, then, otherwise) => any([
                    all([of(test, true), of(then, wanted)]),
                    all([of(test, false), of(otherwise, wanted)]),
                ]),
                _ => Standing::Unrefuted,
            }
        });
    }
    all(problem.constraints.iter().map(|id| known[id.index()][usize::from(true)]))
}
