//! The slopes of evaluated formulas, by the chain rule. The parameters are numbered after the variables.

use std::collections::BTreeMap;

use inari::Interval;
use solver_symbolic::graph::{Node, NodeId};

use crate::evaluate::Values;
use crate::operation::{self, ONE, ZERO};

/// Some variables and parameters, each with a slope by it.
pub type Slopes = Vec<(usize, Interval)>;

impl Values<'_> {
    /// The slopes of `left - right` by each input in it, from the top down. `None` unless both are
    /// continuous.
    pub fn gradient(&self, left: NodeId, right: NodeId) -> Option<Slopes> {
        let (mut waiting, mut gradient) = (BTreeMap::from([(left, ONE)]), Vec::new());
        *waiting.entry(right).or_insert(ZERO) -= ONE;
        while let Some((id, rate)) = waiting.pop_last() {
            gradient.extend(self.input_at(id).map(|input| (input, rate)));
            for (operand, slope) in self.local_slopes(id) {
                *waiting.entry(operand).or_insert(ZERO) += rate * slope;
            }
        }
        (self.is_continuous(left) && self.is_continuous(right)).then_some(gradient)
    }

    /// The same by some `inputs` only, from the bottom up through `nodes`, which are those of both sides
    /// in order. That takes a pass for each, but terms that cancel do so before a wide slope multiplies them.
    pub fn slopes_by(
        &self,
        inputs: &[usize],
        nodes: &[NodeId],
        [left, right]: [NodeId; 2],
    ) -> Option<Slopes> {
        (self.is_continuous(left) && self.is_continuous(right)).then_some(())?;
        let local: Vec<_> = nodes.iter().map(|&id| self.local_slopes(id)).collect();
        let mut rates = vec![ZERO; self.formulas.problem.graph.node_count()];
        let slope_by = |&input: &usize| {
            for (&id, local) in nodes.iter().zip(&local) {
                let own = if self.input_at(id) == Some(input) { ONE } else { ZERO };
                let add = |sum, &(operand, slope): &(NodeId, Interval)| {
                    sum + slope * rates[operand.index()]
                };
                rates[id.index()] = local.iter().fold(own, add);
            }
            (input, rates[left.index()] - rates[right.index()])
        };
        Some(inputs.iter().map(slope_by).collect())
    }

    fn input_at(&self, id: NodeId) -> Option<usize> {
        match *self.formulas.problem.graph.node(id) {
            Node::Variable(index) => Some(index as usize),
            Node::Parameter(index) => Some(self.formulas.problem.variables.len() + index as usize),
            _ => None,
        }
    }

    /// The slopes of one operation by its operands that are not constant.
    fn local_slopes(&self, id: NodeId) -> Vec<(NodeId, Interval)> {
        let graph = &self.formulas.problem.graph;
        let node = graph.node(id);
        let mut slopes = match self.branch(node) {
            Some(taken) => vec![(taken, ONE)],
            None => operation::slopes(self.whole_power(node).as_ref().unwrap_or(node), |id| {
                self.range(id)
            }),
        };
        slopes.retain(|&(operand, _)| !graph.is_constant(operand));
        slopes
    }
}
