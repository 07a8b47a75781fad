//! What the lifted model minimises, and the steps in which that moves.

use solver_symbolic::graph::{Graph, Node, NodeId, Term};

use crate::number::constant::Constants;
use crate::number::cut::LARGEST_WHOLE;
use crate::number::interval::Interval;
use crate::problem::is_whole_number;
use crate::tape::{Slot, Step, Tape};

/// If the objective is a real variable that only one row holds down, as `t` is in `f(x) - t <= 0`,
/// takes that row out. Returns a formula that the objective is never below, here `f(x)`.
pub(super) fn substitute_slack(
    graph: &mut Graph,
    rows: &mut Vec<(NodeId, Interval)>,
    objective: NodeId,
    whole: &[bool],
) -> Option<NodeId> {
    let Term { coefficient: weight, node: slack } = graph.split_coefficient(objective);
    matches!(*graph.node(slack), Node::Variable(index) if !whole[index as usize]).then_some(())?;
    let functions: Vec<NodeId> = rows.iter().map(|row| row.0).collect();
    let uses = graph.count_uses(&functions);
    (uses[slack.index()] == 1).then_some(())?;
    let (position, own) = functions.iter().enumerate().find_map(|(position, &function)| {
        let Node::Sum { terms, .. } = graph.node(function) else { return None };
        let own = terms.iter().find(|term| term.node == slack)?;
        (uses[function.index()] == 1).then_some((position, own.coefficient))
    })?;
    // With `row = own * t + others`, the objective is `ratio * (row - others)`.
    let ratio = graph.divide(weight, own);
    let enclosed = Constants::new().enclose(graph, ratio);
    let (function, target) = rows[position];
    let least = (enclosed.value * target).lo;
    let Node::Sum { terms, offset } = graph.node(function).clone() else { return None };
    (enclosed.certain && least.is_finite()).then(|| {
        rows.remove(position);
        let (factor, least) = (graph.negate(ratio), graph.float(least));
        let others = terms.iter().copied().filter(|term| term.node != slack);
        let others = others.chain([Term::new(offset, NodeId::ONE)]);
        let scale = |term: Term| Term::new(graph.multiply(factor, term.coefficient), term.node);
        let terms: Vec<Term> = others.map(scale).chain([Term::new(NodeId::ONE, least)]).collect();
        graph.weighted_sum(terms)
    })
}

fn is_small_whole_number(value: Interval) -> bool {
    is_whole_number(value) && value.lo.abs() < LARGEST_WHOLE
}

/// Extends `whole`, which is given for the inputs, to every slot that surely takes whole values.
pub(super) fn mark_whole_slots(tape: &Tape, whole: &mut Vec<bool>) {
    for slot in tape.inputs..tape.steps.len() {
        let at = |slot: Slot| whole[slot as usize];
        whole.push(match tape.steps[slot] {
            Step::Multiply(a, b) => at(a) && at(b),
            Step::Power(base, 0..) => at(base),
            _ => tape.as_sum(slot as Slot).is_some_and(|(mut terms, offset)| {
                is_small_whole_number(offset)
                    && terms.all(|term| is_small_whole_number(term.0) && at(term.1))
            }),
        });
    }
}

/// A number of which this sum is always a multiple, if it plainly has one.
pub(super) fn common_step(entries: &[(Slot, Interval)], whole: &[bool]) -> Option<f64> {
    let mut step = 0.0;
    for &(slot, coefficient) in entries {
        (whole[slot as usize] && coefficient.is_point()).then_some(())?;
        // Euclid's algorithm. The remainder of two floats is exact.
        let mut other = coefficient.lo.abs();
        while other != 0.0 {
            (step, other) = (other, step % other);
        }
    }
    (step > 0.0).then_some(step)
}
