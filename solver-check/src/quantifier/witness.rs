//! Proves a solution by finding values for the names that `exists` binds, as further variables.
//!
//! That is needed where no box of solutions exists, as on a curve that `exists` traces.

use std::collections::{BTreeMap, BTreeSet};

use inari::Interval;
use solver::saved::Claim;
use solver_core::problem::Problem;
use solver_core::problem::Variable;
use solver_symbolic::graph::{Node, NodeId, Quantifier};

use super::Range;
use crate::claim::{Checker, Confirmed, halves};
use crate::equations::{Equation, Equations};
use crate::evaluate::{Formulas, Sharpness};
use crate::krawczyk::approach;
use crate::operation::{between, convert, declared};
use crate::place::Place;

/// How many pieces of the new variables' ranges are evaluated,
const MOST_PIECES: usize = 200_000;
/// and on how many a proof is tried.
const MOST_TRIES: usize = 200;
/// It is tried when each side of a piece first comes within each of these shares of its range.
const STAGES: [f64; 3] = [1e-3, 1e-8, 1e-15];
/// A value within this share of its range from an end may be taken to lie on that end.
const ROOM: f64 = 1e-15;

pub fn check_with_witness(problem: &Problem, claim: &Claim) -> Option<Confirmed> {
    problem.constraints.iter().any(|&id| problem.graph.has_quantifier(id)).then_some(())?;
    let (mut opened, count) = (problem.clone(), problem.variables.len());
    while open_outermost(&mut opened) {}
    (opened.variables.len() > count && claim.bounds.len() == count).then_some(())?;
    let formulas = Formulas::new(&opened);
    formulas.prepared.allowance.renew(claim.proof);
    let sides: Vec<_> = claim.bounds.iter().copied().map(convert).collect();
    let ranges: Vec<_> = opened.variables[count..].iter().map(|own| convert(own.outer)).collect();
    let (mut waiting, mut tries) = (vec![(ranges.clone(), &STAGES[..])], 0);
    for _ in 0..MOST_PIECES {
        let (piece, mut stages) = waiting.pop().filter(|_| tries < MOST_TRIES)?;
        let place = Place::new(&[&sides[..], &piece].concat(), &formulas.parameters());
        let values = formulas.evaluate(&place, Sharpness::Plain);
        if opened.constraints.iter().any(|&node| values.fails(node)) {
            continue;
        }
        let parts = halves(&piece, |_| false);
        let is_narrow =
            |(side, range): (&Interval, &Interval)| side.rad() <= stages[0] * range.rad();
        if parts.is_none() || piece.iter().zip(&ranges).all(is_narrow) {
            let equations = Equations::of(&opened, &values).candidates;
            // Without equations, deciding the quantifiers finds a value as well as this could.
            (!equations.is_empty()).then_some(())?;
            if let Some(found) = check_near(&formulas, claim, &equations, place) {
                return Some(found);
            }
            (tries, stages) = (tries + 1, &stages[1..]);
        }
        waiting.extend(
            parts.into_iter().flatten().map(|part| (part, stages)).filter(|_| !stages.is_empty()),
        );
    }
    None
}

/// Moves the new variables of `piece` until they nearly give the middle of the claimed box, and
/// proves a solution beside that point.
fn check_near(
    formulas: &Formulas<'_>,
    claim: &Claim,
    equations: &[Equation],
    piece: Place,
) -> Option<Confirmed> {
    let (count, variables) = (claim.bounds.len(), &formulas.problem.variables);
    let new: Vec<_> = (count..variables.len()).collect();
    let near = approach(formulas, equations, &new, piece.clone());
    let (mut wider, mut start) = (claim.clone(), piece.sides[..count].to_vec());
    wider.region.clear();
    for (variable, &value) in variables.iter().zip(&near).skip(count) {
        let room = ROOM * variable.outer.radius();
        wider.bounds.push(variable.outer);
        start.push(between(value - room, value + room).intersection(convert(variable.outer)));
    }
    (!start.iter().any(|side| side.is_empty())).then_some(())?;
    let checker = Checker::new(formulas, &wider);
    let mut found = checker.find_solution(&Place::new(&start, &piece.parameters)).ok()?;
    found.solution.iter_mut().for_each(|sides| sides.truncate(count));
    Some(found)
}

/// Puts its body, on new variables, in place of each outermost `exists` that is to hold and `forall`
/// that is to fail. Each solution of the result gives one of the model. Returns whether there was any.
fn open_outermost(problem: &mut Problem) -> bool {
    let Problem { graph, variables, constraints, .. } = problem;
    let mut waiting: BTreeSet<_> = constraints.iter().map(|&id| (id, true)).collect();
    let mut literals = Vec::new();
    while let Some((id, truth)) = waiting.pop_last() {
        match *graph.node(id) {
            _ if !graph.has_quantifier(id) => continue,
            Node::Not(operand) => waiting.extend([(operand, !truth)]),
            Node::And(ref all) | Node::Or(ref all) => {
                waiting.extend(all.iter().map(|&one| (one, truth)))
            }
            Node::Select(_, then, otherwise) => waiting.extend([(then, truth), (otherwise, truth)]),
            _ => {}
        }
        literals.push((id, truth));
    }
    let (count, mut images) = (variables.len(), BTreeMap::<(NodeId, bool), NodeId>::new());
    for (id, truth) in literals.into_iter().rev() {
        let of = |id: NodeId, truth: bool| images.get(&(id, truth)).copied().unwrap_or(id);
        let image = match graph.node(id).clone() {
            Node::Not(operand) => graph.not(of(operand, !truth)),
            Node::And(_) | Node::Or(_) => graph.rewrite(id, |operand| of(operand, truth)),
            Node::Select(test, a, b) => graph.select(test, of(a, truth), of(b, truth)),
            Node::Quantified(own) if (own.binder.quantifier == Quantifier::Exists) == truth => {
                let declare = |range: Range| {
                    let [outer, inner] = [range.outer(), range.inner()].map(declared);
                    variables.push(Variable { inner, ..Variable::real(outer) });
                    graph.variable(variables.len() as u32 - 1)
                };
                let names: Vec<_> = Range::all_of(&own).into_iter().map(declare).collect();
                graph.instantiate(&own, own.binder.body, &names)
            }
            _ => id,
        };
        images.insert((id, truth), image);
    }
    constraints.iter_mut().for_each(|id| *id = images.get(&(*id, true)).copied().unwrap_or(*id));
    variables.len() > count
}
