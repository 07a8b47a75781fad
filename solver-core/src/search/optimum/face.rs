//! Proves a point where the constraints leave no room, by exact algebra on a face of the model.
//!
//! Once its whole variables are fixed, a model often has inequalities that together make an
//! equation, and equations that repeat others. Intervals cannot prove a point of those. With the
//! fixed values put into the formulas, presolving finds them. Every solution of the face is one of
//! the model, since it only has more constraints.

use solver_symbolic::graph::{Comparison, Node, NodeId};

use super::points::prove_point;
use crate::compile::{Atom, Compiled, Forms, Order, Precision, settle_inequalities};
use crate::local::Local;
use crate::number::interval::Interval;
use crate::problem::{Problem, Solution, Variable};
use crate::prove::Prover;

/// A larger model is not compiled again for one point.
const MOST_NODES: usize = 50_000;
/// The work of compiling and presolving, for each node.
const NODE_WORK: usize = 2_000;
/// An inequality has no room if its slack is below this share of the size of its terms. The search for
/// feasibility aims at some ten times as much.
const NO_ROOM: f64 = 2e-14;
/// A face is compiled at most this often, each time with more of its inequalities settled.
const MOST_TRIES: usize = 4;

/// Proves a solution near `point`, with each variable whose side in `limits` is one value held at
/// that. Returns the work too.
pub(super) fn prove_on_face(
    compiled: &Compiled,
    limits: &[Interval],
    point: &[f64],
    interrupted: &dyn Fn() -> bool,
) -> (Option<Solution>, u64) {
    if compiled.nodes.len() > MOST_NODES {
        return (None, 0);
    }
    let (mut problem, mut work) = (compiled.problem.clone(), 0);
    substitute(&mut problem, limits);
    for _ in 0..MOST_TRIES {
        work += (NODE_WORK * compiled.nodes.len()) as u64;
        let precision = Precision::Absolute(f64::EPSILON);
        let Ok(face) = Compiled::new(problem, precision, Forms::Rewritten) else { break };
        let (mut local, mut prover, mut point) =
            (Local::default(), Prover::new(&face), point.to_vec());
        local.find_feasible(&face, limits, &mut point, interrupted);
        let proved = prove_point(&face, &mut prover, limits, &mut point, interrupted);
        work += local.take_work() + prover.take_work();
        if let Some(solution) = proved {
            return (compiled.is_within_domain(solution.bounds()).then_some(solution), work);
        }
        let tight = tight_inequalities(&face, &point);
        problem = face.problem;
        if interrupted()
            || !(settle_inequalities(&mut problem) || make_equations(&mut problem, &tight))
        {
            break;
        }
    }
    (None, work)
}

/// Those in which the search for feasibility could win no room. Several together may leave none.
fn tight_inequalities(face: &Compiled, point: &[f64]) -> Vec<NodeId> {
    let system = &face.system;
    let mut floats = vec![0.0; system.tape.steps.len()];
    system.evaluate_floats(&mut floats, point, Order::Derivatives);
    let is_tight = |atom: &&Atom| {
        let terms = system
            .entries_of(atom)
            .iter()
            .map(|&(input, slot)| (floats[slot as usize] * point[input as usize]).abs());
        let room =
            floats[atom.slot as usize] * if atom.target.hi == f64::INFINITY { 1.0 } else { -1.0 };
        atom.required && !atom.target.is_bounded() && room <= NO_ROOM * terms.sum::<f64>()
    };
    system.atoms.iter().filter(is_tight).map(|atom| atom.node).collect()
}

/// Returns whether it changed any. An equation implies its inequality, and is defined just where that is.
fn make_equations(problem: &mut Problem, inequalities: &[NodeId]) -> bool {
    let mut is_changed = false;
    for constraint in problem.constraints.iter_mut().filter(|own| inequalities.contains(own)) {
        if let Node::Compare(Comparison::LessEqual | Comparison::GreaterEqual, left, right) =
            *problem.graph.node(*constraint)
        {
            (*constraint, is_changed) =
                (problem.graph.compare(Comparison::Equal, left, right), true);
        }
    }
    is_changed
}

/// Puts its value in place of each variable that has only one.
fn substitute(problem: &mut Problem, limits: &[Interval]) {
    let objective = problem.objective.map(|goal| goal.node);
    let roots: Vec<NodeId> = problem.constraints.iter().copied().chain(objective).collect();
    let graph = &mut problem.graph;
    let mut done: Vec<NodeId> = (0..graph.node_count()).map(NodeId::from_index).collect();
    for id in graph.reachable(&roots) {
        done[id.index()] = match *graph.node(id) {
            Node::Variable(index) if limits[index as usize].is_point() => {
                graph.float(limits[index as usize].lo)
            }
            _ if graph.is_constant(id) => id,
            _ => graph.rewrite(id, |operand| done[operand.index()]),
        };
    }
    problem.constraints.iter_mut().for_each(|constraint| *constraint = done[constraint.index()]);
    problem.objective.iter_mut().for_each(|goal| goal.node = done[goal.node.index()]);
    for (variable, &side) in
        problem.variables.iter_mut().zip(limits).filter(|pair| pair.1.is_point())
    {
        *variable = Variable { outer: side, inner: side, ..*variable };
    }
}
