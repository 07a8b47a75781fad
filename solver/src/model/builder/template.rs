//! Replays the steps of a template, which a macro simplified at compile time.

use solver_symbolic::graph::{NodeId, Term};
use solver_symbolic::template::{Step, Template};

use super::{Builder, Checked, Formula, Reach};

/// How many recent templates are remembered: few enough to stay in the cache.
const RECENT: usize = 256;
/// Neighbouring templates are remembered this many places apart, so that they do not displace each
/// other on neighbouring variables.
const SPACING: usize = 37;

/// What a template of one input gave.
#[derive(Clone, Copy, Debug)]
struct Replayed {
    /// The template's address, and the input.
    key: (usize, NodeId),
    value: NodeId,
}

/// What a builder remembers of the templates that it has replayed.
#[derive(Clone, Debug, Default)]
pub(super) struct Templates {
    /// Some recent templates of one input, each at a place that its address and its input give.
    /// Neighbouring constraints often sum the same terms.
    recent: Vec<Option<Replayed>>,
    /// Room for the inputs and the steps of one replay.
    slots: Vec<NodeId>,
}

impl Builder {
    /// The formula of `template`, on these inputs.
    #[inline]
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
        let place = key.map(|(address, input)| {
            (address / size_of::<Template>() * SPACING + input.index()) % RECENT
        });
        if let Some(Some(known)) = place.and_then(|place| self.templates.recent.get(place))
            && Some(known.key) == key
        {
            return Ok(Formula::new(known.value, template.written, inputs));
        }
        let mut slots = std::mem::take(&mut self.templates.slots);
        slots.clear();
        slots.extend(inputs.iter().map(|input| input.node));
        let value = self.replay_value(template, &mut slots, reach)?;
        self.problem.graph.note_binding(template, &slots);
        self.templates.slots = slots;
        if let Some((key, place)) = key.zip(place) {
            self.templates.recent.resize(RECENT, None);
            self.templates.recent[place] = Some(Replayed { key, value });
        }
        Ok(Formula::new(value, template.written, inputs))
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

    /// One step, with the checks that the same operation gets from any other front end.
    fn replay(&mut self, step: &Step, slots: &[NodeId], reach: Reach) -> Checked<NodeId> {
        let at = |slot: u32| slots[slot as usize];
        match *step {
            Step::Power(base, exponent) => self.whole_power(at(base), exponent, reach),
            Step::Unary(function, operand) => self.unary_node(function, at(operand), reach),
            Step::Binary(function, a, b) => self.binary_node(function, at(a), at(b), reach),
            _ => Ok(step.build(&mut self.problem.graph, slots)),
        }
    }
}
