//! Comparisons under logic, or in the test of an `if`, that the required comparisons decide.
//!
//! Intervals cannot decide `x = 3` on a box round a root of `x = 3`. But a comparison that has one
//! truth value wherever the *premises* hold may be replaced by it, as long as the premises stay.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use solver_symbolic::graph::{Comparison, Graph, Node, NodeId};

use super::dependent::Elimination;
use super::signs::Signs;
use super::{Replacements, Required, replace, required, settled, top_level};
use crate::algebra::{Polynomial, fraction};
use crate::problem::Problem;

/// What the premises say.
struct Premises {
    equations: Elimination,
    /// The signs that the inequalities leave to each function.
    signs: BTreeMap<Polynomial, Signs>,
}

impl Premises {
    fn new(graph: &mut Graph, premises: &[Required]) -> Self {
        let mut equations = Elimination::new(graph, premises.iter());
        let mut signs = BTreeMap::new();
        for premise in premises.iter().filter(|one| one.comparison != Comparison::Equal) {
            let difference = equations.reduce(graph, premise.sides);
            let (function, allowed) = Signs::of(premise.comparison, &difference);
            let known = signs.entry(function).or_insert(Signs::ANY);
            *known = known.and(allowed);
        }
        Self { equations, signs }
    }

    /// Whether a comparison holds, if that is the same wherever it is defined and they hold.
    fn decide(
        &mut self,
        graph: &mut Graph,
        comparison: Comparison,
        sides: [NodeId; 2],
    ) -> Option<bool> {
        let difference = self.equations.reduce(graph, sides);
        if let Some(value) = difference.as_constant() {
            return Some(comparison.accepts(fraction::sign(&value)));
        }
        let (function, wanted) = Signs::of(comparison, &difference);
        let &known = self.signs.get(&function)?;
        match known.and(wanted) {
            both if both == known => Some(true),
            Signs::NONE => Some(false),
            _ => None,
        }
    }
}

pub(super) fn decide(problem: &mut Problem) {
    let top_level = top_level(problem);
    let nodes = problem.graph.reachable(&problem.constraints);
    let (has_logic, has_real) = traits(problem, &nodes);
    let graph = &mut problem.graph;
    // A premise has no logic in it, so this step never changes one.
    let is_plain = |one: &Required| !one.sides.iter().any(|side| has_logic.contains(side));
    let mut premises = required(graph, &top_level);
    premises.retain(|one| is_plain(one) && has_real.contains(&one.node));
    if premises.is_empty() {
        return;
    }
    let premise_nodes: FxHashSet<NodeId> = premises.iter().map(|one| one.node).collect();
    let is_open =
        |id: &NodeId| !premise_nodes.contains(id) && !matches!(graph.node(*id), Node::And(_));
    let open: Vec<NodeId> = top_level.iter().copied().filter(is_open).collect();
    let mut premises = Premises::new(graph, &premises);
    let mut changed = FxHashMap::<NodeId, NodeId>::default();
    for id in graph.reachable(&open) {
        let mut is_affected = false;
        graph.node(id).for_each_operand(|operand| is_affected |= changed.contains_key(&operand));
        let of = |operand| changed.get(&operand).copied().unwrap_or(operand);
        let mut new = if is_affected { graph.rewrite(id, of) } else { id };
        if let Node::Compare(comparison, left, right) = *graph.node(new)
            && has_real.contains(&id)
            && let Some(holds) = premises.decide(graph, comparison, [left, right])
        {
            new = settled(graph, [left, right], if holds { NodeId::TRUE } else { NodeId::FALSE });
        }
        changed.extend((new != id).then_some((id, new)));
    }
    let replacements: Replacements =
        open.into_iter().filter_map(|id| Some((id, *changed.get(&id)?))).collect();
    replace(problem, top_level, replacements);
}

/// The nodes that have an `if` in them, and those that have a real variable. Propagation decides
/// a comparison of whole numbers by itself.
fn traits(problem: &Problem, nodes: &[NodeId]) -> (FxHashSet<NodeId>, FxHashSet<NodeId>) {
    let (mut has_logic, mut has_real) = (FxHashSet::default(), FxHashSet::default());
    for &id in nodes {
        let node = problem.graph.node(id);
        let mut logic = matches!(node, Node::Select(..));
        let mut real =
            matches!(*node, Node::Variable(index) if !problem.variables[index as usize].whole);
        node.for_each_operand(|operand| {
            logic |= has_logic.contains(&operand);
            real |= has_real.contains(&operand);
        });
        has_logic.extend(logic.then_some(id));
        has_real.extend(real.then_some(id));
    }
    (has_logic, has_real)
}
