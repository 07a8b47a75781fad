//! Replays the steps of a template, which a macro simplified and differentiated at compile time.

use rustc_hash::FxHashMap;
use solver_symbolic::graph::{Graph, Node, NodeId, Partial, Rational, Term};
use solver_symbolic::template::{Step, Template};

use super::{Builder, Checked, Formula, Reach};

/// How many recent templates are remembered: few enough to stay in the cache.
const RECENT: usize = 1024;

/// What a builder remembers of the templates that it has replayed.
#[derive(Clone, Debug, Default)]
pub(super) struct Templates {
    /// By node: whether a template's derivatives have been offered for it.
    differentiated: Vec<bool>,
    /// The nodes of some recent templates of one input, by the template's address and the input.
    /// Neighbouring constraints often sum the same terms.
    recent: FxHashMap<(usize, NodeId), NodeId>,
    /// Room for the inputs and the steps of one replay.
    slots: Vec<NodeId>,
}

impl Builder {
    /// The formula of `template`, on these inputs.
    pub fn apply(
        &mut self,
        template: &'static Template,
        inputs: &[Formula],
        reach: Reach,
    ) -> Checked {
        let key = match (inputs, reach) {
            ([only], Reach::Always) => Some((std::ptr::from_ref(template).addr(), only.node)),
            _ => None,
        };
        if let Some(&node) = key.and_then(|key| self.templates.recent.get(&key)) {
            return Ok(Formula::new(node, template.written, inputs));
        }
        let mut slots = std::mem::take(&mut self.templates.slots);
        slots.clear();
        slots.extend(inputs.iter().map(|input| input.node));
        let node = self.replay_value(template, &mut slots, reach)?;
        let Templates { differentiated, recent, .. } = &mut self.templates;
        if recent.len() == RECENT {
            recent.clear();
        }
        recent.extend(key.map(|key| (key, node)));
        differentiated.resize(self.problem.graph.node_count(), false);
        if !std::mem::replace(&mut differentiated[node.index()], true) {
            self.replay_derivatives(template, &mut slots);
        }
        self.templates.slots = slots;
        Ok(Formula::new(node, template.written, inputs))
    }

    /// The value of `template` on the inputs in `slots`, to which the values of its steps are added.
    fn replay_value(
        &mut self,
        template: &Template,
        slots: &mut Vec<NodeId>,
        reach: Reach,
    ) -> Checked<NodeId> {
        for step in template.steps {
            slots.push(self.replay(step, slots, reach)?);
        }
        let value = slots[template.value as usize];
        if template.dropped.is_empty() {
            return Ok(value);
        }
        // `a - a` must still exclude the points where `a` is undefined, and `0*a` does.
        let guards =
            template.dropped.iter().map(|&input| Term::new(NodeId::ZERO, slots[input as usize]));
        Ok(self.problem.graph.weighted_sum(guards.chain([Term::new(NodeId::ONE, value)])))
    }

    /// Records the template's derivatives for the value that was just left in `slots`.
    ///
    /// They hold by the chain rule whatever the inputs are, aliases included, wherever every step is
    /// smooth. The engine checks that only for the steps that are still in the graph. So if binding
    /// made one vanish, as in `cbrt(a - b)` with `a` and `b` the same, nothing is recorded, and the
    /// engine differentiates what is left.
    fn replay_derivatives(&mut self, template: &Template, slots: &mut Vec<NodeId>) {
        let (inputs, node) = (template.derivatives.len(), slots[template.value as usize]);
        let (graph, mut bound) = (&self.problem.graph, template.steps.iter().zip(&slots[inputs..]));
        if graph.is_constant(node) || bound.any(|(step, &id)| lost_operand(graph, step, id, slots))
        {
            return;
        }
        let varying: Vec<usize> =
            (0..inputs).filter(|&input| !graph.is_constant(slots[input])).collect();
        let mut needed = vec![false; slots.len() + template.derivative_steps.len()];
        varying.iter().for_each(|&input| needed[template.derivatives[input] as usize] = true);
        for (position, step) in template.derivative_steps.iter().enumerate().rev() {
            if needed[slots.len() + position] {
                step.for_each_operand(|slot| needed[slot] = true);
            }
        }
        let replayed: Checked<()> = Graph::assuming_defined_in(
            self,
            |builder| &mut builder.problem.graph,
            |builder| {
                for step in template.derivative_steps {
                    let wanted = needed[slots.len()];
                    slots.push(if wanted {
                        builder.replay(step, slots, Reach::Perhaps)?
                    } else {
                        NodeId::ZERO
                    });
                }
                Ok(())
            },
        );
        if replayed.is_ok() {
            let partial = |input: usize| Partial {
                input: slots[input],
                derivative: slots[template.derivatives[input] as usize],
            };
            self.problem.graph.set_partials(node, varying.into_iter().map(partial).collect());
        }
    }

    fn replay(&mut self, step: &Step, slots: &[NodeId], reach: Reach) -> Checked<NodeId> {
        let at = |slot: u32| slots[slot as usize];
        let graph = &mut self.problem.graph;
        Ok(match *step {
            Step::Rational(0, _) => NodeId::ZERO,
            Step::Rational(1, 1) => NodeId::ONE,
            Step::Rational(above, below) => graph.rational(
                Rational::new(above.into(), below.into()).ok_or("a fraction is too large")?,
            ),
            Step::Decimal(text) => graph.decimal(text),
            Step::Pi => graph.pi(),
            Step::Sum(operands) => {
                let terms = operands[1..].chunks(2).map(|term| Term::new(at(term[0]), at(term[1])));
                graph.weighted_sum(terms.chain([Term::new(NodeId::ONE, at(operands[0]))]))
            }
            Step::Product(factors) => graph.product(factors.iter().copied().map(at)),
            Step::Power(base, exponent) => self.whole_power(at(base), exponent, reach)?,
            Step::Unary(function, operand) => self.unary_node(function, at(operand), reach)?,
            Step::Binary(function, a, b) => self.binary_node(function, at(a), at(b), reach)?,
        })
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
