//! Solves the independent parts of a model apart, so that their costs add up and do not multiply.

use solver_symbolic::graph::{Node, NodeId};

use super::context::Context;
use super::{Search, Status};
use crate::number::interval::Interval;
use crate::number::union_find::leader;
use crate::problem::{Options, Problem, Technique, Variable};

/// Each part compiles the whole graph again, so large models and those of many parts are left whole.
const MOST_NODES_IN_ALL: usize = 200_000;
/// A part that takes more work is left to the main search, which can be saved and resumed.
const MOST_WORK: u64 = 5_000_000_000;
/// The combinations are all held in memory, so a part that would bring them past this many sides is left too.
const MOST_COMBINED_SIDES: usize = 2_000_000;

/// The variables and constraints of each part that has both.
fn parts(context: &Context) -> Vec<(Vec<usize>, Vec<NodeId>)> {
    let (problem, graph) = (&context.compiled().problem, &context.compiled().problem.graph);
    let mut leaders: Vec<usize> = (0..graph.node_count()).collect();
    for &id in &context.compiled().nodes {
        graph.node(id).for_each_operand(|operand| {
            if !graph.is_constant(operand) {
                let (a, b) =
                    (leader(&mut leaders, id.index()), leader(&mut leaders, operand.index()));
                leaders[a] = b;
            }
        });
    }
    let mut parts = std::collections::BTreeMap::<usize, (Vec<usize>, Vec<NodeId>)>::new();
    for &id in &context.compiled().nodes {
        if let Node::Variable(index) = *graph.node(id) {
            parts.entry(leader(&mut leaders, id.index())).or_default().0.push(index as usize);
        }
    }
    for &constraint in &problem.constraints {
        parts
            .entry(leader(&mut leaders, constraint.index()))
            .and_modify(|part| part.1.push(constraint));
    }
    parts.into_values().collect()
}

/// Boxes that hold every solution, and the nodes spent on them; `None` if the model is left whole.
///
/// On the variables of a part, a solution of the model is a solution of that part, and so lies in
/// one of its boxes. The main search then proves each combination on the whole model.
pub(super) fn combine_parts(context: &Context) -> Option<(Vec<Vec<Interval>>, u64)> {
    let (compiled, options) = (context.compiled(), &context.options);
    let problem = &compiled.problem;
    let suitable = context.strategy.blocks.is_some()
        && problem.parameters.is_empty()
        && problem.objective.is_none()
        && problem.extensions.propagators.is_empty();
    if !suitable
        || options.max_solutions.is_some()
        || 2 * problem.graph.node_count() > MOST_NODES_IN_ALL
    {
        return None;
    }
    let parts = parts(context);
    if parts.len() < 2 || parts.len() * problem.graph.node_count() > MOST_NODES_IN_ALL {
        return None;
    }
    let (mut combined, mut nodes) = (vec![compiled.root[..compiled.variables()].to_vec()], 0);
    for (variables, constraints) in parts {
        let mut part = Problem { constraints, extensions: Default::default(), ..problem.clone() };
        part.variables.fill(Variable::real(Interval::ZERO));
        variables.iter().for_each(|&index| part.variables[index] = problem.variables[index]);
        let with = |sides: &Vec<Interval>, own: &[Interval]| {
            let mut sides = sides.clone();
            variables.iter().for_each(|&index| sides[index] = own[index]);
            sides
        };
        let on_part = |witness: &Vec<Interval>| with(&vec![Interval::ZERO; witness.len()], witness);
        let witnesses = options.witnesses.iter().map(on_part).collect();
        let options = Options { merge: true, witnesses, ..context.options_for_inner_search() }
            .without(Technique::Decomposition);
        let mut search = Search::start(&part, &options, None).ok()?;
        let room = MOST_COMBINED_SIDES / (combined.len() * compiled.root.len());
        while search.advance().is_none()
            && search.work() < MOST_WORK
            && !search.has_met_set()
            && search.progress().solutions <= room
        {}
        nodes += search.progress().nodes;
        // A set of solutions would be paved again in each combination, and perhaps twice where boxes touch.
        if search.advance() != Some(Status::Complete)
            || search.progress().solutions > room
            || search.has_met_set()
        {
            continue;
        }
        let answer = search.finish();
        combined = combined
            .iter()
            .flat_map(|sides| answer.solutions().iter().map(move |own| with(sides, own.bounds())))
            .collect();
        if combined.is_empty() {
            break;
        }
    }
    Some((combined, nodes))
}
