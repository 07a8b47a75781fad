//! Parameters that have one value each.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use solver_symbolic::graph::{Node, NodeId};

use super::Problem;

impl Problem {
    /// The same problem with numbers in place of its parameters, if each has just one value. Many
    /// proofs and shortcuts are only for problems without parameters.
    pub fn with_fixed_parameters_as_numbers(&self) -> Cow<'_, Self> {
        if self.parameters.is_empty() || !self.parameters.iter().all(|range| range.is_point()) {
            return Cow::Borrowed(self);
        }
        let mut problem = self.clone();
        let Self { graph, constraints, objective, parameters, .. } = &mut problem;
        let mut roots: Vec<&mut NodeId> =
            constraints.iter_mut().chain(objective.as_mut().map(|goal| &mut goal.node)).collect();
        // Rewriting keeps the value and the domain of each operation, so the solutions stay the same.
        let mut images = FxHashMap::default();
        for id in graph.reachable(&roots.iter().map(|root| **root).collect::<Vec<_>>()) {
            let mut has_changed = false;
            graph.node(id).for_each_operand(|operand| has_changed |= images.contains_key(&operand));
            let image = match *graph.node(id) {
                Node::Parameter(index) => graph.float(parameters[index as usize].lo),
                _ if has_changed => graph.rewrite(id, |old| *images.get(&old).unwrap_or(&old)),
                _ => continue,
            };
            images.insert(id, image);
        }
        roots.iter_mut().for_each(|root| **root = *images.get(*root).unwrap_or(root));
        parameters.clear();
        Cow::Owned(problem)
    }
}
