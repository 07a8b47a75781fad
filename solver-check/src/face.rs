//! Proves a solution on a face of the model, where the constraints as written leave no room.
//!
//! A face has the model's constraints and more, so each of its solutions is one of the model. It
//! may have fewer solutions, so it can confirm only that one exists.

use inari::Interval;
use solver::saved::Claim;
use solver_core::problem::Problem;
use solver_symbolic::graph::{Comparison, Node, NodeId};

use crate::claim::{Checker, Confirmed};
use crate::evaluate::{Formulas, Sharpness};
use crate::operation::convert;
use crate::place::Place;
use crate::restate::restated;

/// First with the box's point sides held, and then with its tight inequalities as equations too.
pub fn check_on_face(problem: &Problem, claim: &Claim) -> Option<Confirmed> {
    let simplest = |problem: Problem| restated(&problem).unwrap_or(problem);
    let check = |problem: &Problem| Checker::new(&Formulas::new(problem), claim).check().ok();
    let sides: Vec<_> = claim.bounds.iter().copied().map(convert).collect();
    if sides.len() != problem.variables.len() || sides.iter().any(|side| side.is_empty()) {
        return None;
    }
    let face = simplest(with_points_held(problem, &sides));
    check(&face).or_else(|| check(&simplest(with_tight_equations(&face, &sides)?)))
}

/// Each variable that has one value in the box is replaced by that value.
fn with_points_held(problem: &Problem, sides: &[Interval]) -> Problem {
    let mut face = problem.clone();
    let objective = problem.objective.map(|goal| goal.node);
    let roots: Vec<_> = problem.constraints.iter().copied().chain(objective).collect();
    let graph = &mut face.graph;
    let mut images: Vec<_> = (0..graph.node_count()).map(NodeId::from_index).collect();
    for id in graph.reachable(&roots) {
        images[id.index()] = match *graph.node(id) {
            Node::Variable(index) if sides[index as usize].is_singleton() => {
                graph.float(sides[index as usize].inf())
            }
            _ if graph.is_constant(id) => id,
            _ => graph.rewrite(id, |operand| images[operand.index()]),
        };
    }
    face.constraints.iter_mut().for_each(|constraint| *constraint = images[constraint.index()]);
    face.objective.iter_mut().for_each(|goal| goal.node = images[goal.node.index()]);
    face
}

/// Each weak inequality that may fail in the box becomes an equation, which implies it.
/// `None` if there is no such inequality.
fn with_tight_equations(problem: &Problem, sides: &[Interval]) -> Option<Problem> {
    let formulas = Formulas::new(problem);
    let place = Place::new(sides, &formulas.parameters());
    let values = formulas.evaluate(&place, Sharpness::Sharp);
    let mut face = problem.clone();
    for constraint in face.constraints.iter_mut().filter(|own| !values.holds(**own)) {
        if let Node::Compare(Comparison::LessEqual | Comparison::GreaterEqual, left, right) =
            *problem.graph.node(*constraint)
        {
            *constraint = face.graph.compare(Comparison::Equal, left, right);
        }
    }
    (face.constraints != problem.constraints).then_some(face)
}
