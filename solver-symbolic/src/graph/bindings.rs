//! Which nodes came from the templates of macros.
//!
//! A template's derivatives and primitives are bound only when they are asked for. Most never are,
//! since the constraints of a loop are differentiated once for all of them.

use smallvec::SmallVec;

use super::{Binary, Graph, Node, NodeId, Partial};
use crate::template::{Step, Template};

#[derive(Clone, Copy, Debug)]
struct Binding {
    value: NodeId,
    /// Where its inputs, and then the results of its steps, start in `Bindings::slots`.
    start: u32,
    template: &'static Template,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Bindings {
    /// In the order of their values.
    all: Vec<Binding>,
    slots: Vec<NodeId>,
}

impl Graph {
    /// Notes that the inputs and the steps of `template` became `slots`.
    pub fn note_binding(&mut self, template: &'static Template, slots: &[NodeId]) {
        let value = slots[template.value as usize];
        // A formula that simplified to one of its inputs, or to something older, has no use for it.
        let is_new = self.bindings.all.last().is_none_or(|last| last.value < value)
            && slots[..template.inputs()].iter().all(|&input| input < value)
            && !self.is_leaf(value)
            && !self.is_constant(value);
        if let (true, Ok(start)) = (is_new, u32::try_from(self.bindings.slots.len())) {
            self.bindings.all.push(Binding { value, start, template });
            self.bindings.slots.extend_from_slice(slots);
        }
    }

    /// The template that gave `id` and its slots, if binding left every step as the macro saw it.
    pub(super) fn intact_binding(&self, id: NodeId) -> Option<(&'static Template, &[NodeId])> {
        let place = self.bindings.all.binary_search_by_key(&id, |binding| binding.value).ok()?;
        let Binding { start, template, .. } = self.bindings.all[place];
        let slots =
            &self.bindings.slots[start as usize..][..template.inputs() + template.steps.len()];
        let mut bound = template.steps.iter().zip(&slots[template.inputs()..]);
        bound.all(|(step, &id)| self.is_intact(step, id, slots)).then_some((template, slots))
    }

    /// The derivatives of `id` by the inputs of the template that gave it. An input that appears
    /// twice counts twice.
    ///
    /// They hold by the chain rule whatever the inputs are, aliases included, wherever every step is
    /// smooth. The engine checks that only for the steps that are still in the graph. So if binding
    /// made one vanish, as in `cbrt(a - b)` with `a` and `b` the same, there are none.
    pub(super) fn supplied_partials(&mut self, id: NodeId) -> Option<Vec<Partial>> {
        let (template, slots) = self.intact_binding(id)?;
        let mut slots = SmallVec::<[NodeId; 32]>::from_slice(slots);
        let varying: SmallVec<[usize; 8]> =
            (0..template.inputs()).filter(|&input| !self.is_constant(slots[input])).collect();
        let mut needed = SmallVec::<[bool; 64]>::new();
        needed.resize(slots.len() + template.derivative_steps.len(), false);
        varying.iter().for_each(|&input| needed[template.derivatives[input] as usize] = true);
        for (position, step) in template.derivative_steps.iter().enumerate().rev() {
            if needed[slots.len() + position] {
                step.for_each_operand(|slot| needed[slot] = true);
            }
        }
        for step in template.derivative_steps {
            let node = if needed[slots.len()] { step.build(self, &slots) } else { NodeId::ZERO };
            slots.push(node);
        }
        let partial = |input: usize| Partial {
            input: slots[input],
            derivative: slots[template.derivatives[input] as usize],
        };
        Some(varying.into_iter().map(partial).collect())
    }

    /// Whether `step`, now bound as `id`, still has all the operands that vary, and the same meaning.
    fn is_intact(&self, step: &Step, id: NodeId, slots: &[NodeId]) -> bool {
        let mut given = 0;
        step.for_each_operand(|slot| given += usize::from(!self.is_constant(slots[slot])));
        // Only intervals can tell whether such an exponent is whole.
        let is_doubtful =
            |exponent| self.is_constant(exponent) && self.as_rational(exponent).is_none();
        match (*step, self.node(id)) {
            _ if self.is_constant(id) => given == 0,
            (Step::Binary(Binary::Pow, _, exponent), _)
                if is_doubtful(slots[exponent as usize]) =>
            {
                false
            }
            (Step::Sum(_), Node::Sum { terms, .. }) => {
                terms.len() >= given && terms.iter().all(|term| term.coefficient != NodeId::ZERO)
            }
            (Step::Sum(_), _) => given <= 1,
            // A factor of zero, or an exponent of zero, is kept only for its domain.
            (_, Node::Power(_, 0)) => false,
            _ => self.split_coefficient(id).coefficient != NodeId::ZERO,
        }
    }
}
