//! Replays the steps of a template into a model's graph.

use solver_symbolic::graph::{Graph, Node, NodeId, Partial, Rational, Term};
use solver_symbolic::template::{Step, Template};

use crate::model::algebra::{Algebra, Checked};

/// The value of `template` on the inputs in `slots`, to which the values of its steps are added.
pub(super) fn value(
    algebra: &mut Algebra<'_>,
    template: &Template,
    slots: &mut Vec<NodeId>,
) -> Checked {
    for step in template.steps {
        slots.push(replay(algebra, step, slots)?);
    }
    let value = slots[template.value as usize];
    if template.dropped.is_empty() {
        return Ok(value);
    }
    // `a - a` must still exclude the points where `a` is undefined, and `0*a` does.
    let guards =
        template.dropped.iter().map(|&input| Term::new(NodeId::ZERO, slots[input as usize]));
    Ok(algebra.graph.weighted_sum(guards.chain([Term::new(NodeId::ONE, value)])))
}

/// Records the template's derivatives for the node that [`value`] has just left in `slots`.
///
/// They hold by the chain rule whatever the inputs are, aliases included, wherever every step is
/// smooth. The engine checks that only for the steps that are still in the graph. So if binding
/// made one vanish, as in `cbrt(a - b)` with `a` and `b` the same, nothing is recorded, and the
/// engine differentiates what is left.
pub(super) fn derivatives(algebra: &mut Algebra<'_>, template: &Template, slots: &mut Vec<NodeId>) {
    let (inputs, node) = (template.derivatives.len(), slots[template.value as usize]);
    let bound = template.steps.iter().zip(&slots[inputs..]);
    if algebra.graph.is_constant(node)
        || bound.into_iter().any(|(step, &id)| lost_operand(algebra.graph, step, id, slots))
    {
        return;
    }
    let varying: Vec<usize> =
        (0..inputs).filter(|&input| !algebra.graph.is_constant(slots[input])).collect();
    let mut needed = vec![false; slots.len() + template.derivative_steps.len()];
    varying.iter().for_each(|&input| needed[template.derivatives[input] as usize] = true);
    for (position, step) in template.derivative_steps.iter().enumerate().rev() {
        if needed[slots.len() + position] {
            step.for_each_operand(|slot| needed[slot] = true);
        }
    }
    let constants = &mut *algebra.constants;
    let replayed: Checked<()> = algebra.graph.assuming_defined(|graph| {
        let mut algebra = Algebra { graph, constants, in_branch: true };
        for step in template.derivative_steps {
            let wanted = needed[slots.len()];
            slots.push(if wanted { replay(&mut algebra, step, slots)? } else { NodeId::ZERO });
        }
        Ok(())
    });
    if replayed.is_ok() {
        let partial = |input: usize| Partial {
            input: slots[input],
            derivative: slots[template.derivatives[input] as usize],
        };
        algebra.graph.set_partials(node, varying.into_iter().map(partial).collect());
    }
}

/// Whether `step`, now bound as `id`, has fewer operands that vary than it was given.
fn lost_operand(graph: &Graph, step: &Step, id: NodeId, slots: &[NodeId]) -> bool {
    let mut given = 0;
    step.for_each_operand(|slot| given += usize::from(!graph.is_constant(slots[slot])));
    match (step, graph.node(id)) {
        _ if graph.is_constant(id) => given > 0,
        (Step::Sum(_), Node::Sum { terms, .. }) => {
            terms.len() < given || terms.iter().any(|term| term.coefficient == NodeId::ZERO)
        }
        (Step::Sum(_), _) => given > 1,
        // A factor of zero, or an exponent of zero, is kept only for its domain.
        (_, Node::Power(_, 0)) => true,
        _ => graph.split_coefficient(id).coefficient == NodeId::ZERO,
    }
}

fn replay(algebra: &mut Algebra<'_>, step: &Step, slots: &[NodeId]) -> Checked {
    let at = |slot: u32| slots[slot as usize];
    let graph = &mut *algebra.graph;
    Ok(match *step {
        Step::Rational(0, _) => NodeId::ZERO,
        Step::Rational(1, 1) => NodeId::ONE,
        Step::Rational(above, below) => graph
            .rational(Rational::new(above.into(), below.into()).ok_or("a fraction is too large")?),
        Step::Decimal(text) => graph.decimal(text),
        Step::Pi => graph.pi(),
        Step::Sum(operands) => {
            let terms = operands[1..].chunks(2).map(|term| Term::new(at(term[0]), at(term[1])));
            graph.weighted_sum(terms.chain([Term::new(NodeId::ONE, at(operands[0]))]))
        }
        Step::Product(factors) => graph.product(factors.iter().copied().map(at)),
        Step::Power(base, exponent) => algebra.power(at(base), exponent)?,
        Step::Unary(function, operand) => algebra.unary(function, at(operand))?,
        Step::Binary(function, a, b) => algebra.binary(function, at(a), at(b))?,
    })
}
