//! Proves a solution by finding values for the names that `exists` binds, as further variables.
//!
//! That is needed where no box of solutions exists, as on a curve that `exists` traces.

use std::collections::{BTreeMap, BTreeSet};

use inari::Interval;
use solver::saved::Claim;
use solver_core::problem::{Problem, Variable};
use solver_symbolic::graph::{Node, NodeId, Quantifier};

use crate::claim::{Checker, Confirmed, halves};
use crate::evaluate::{Formulas, Sharpness};
use crate::operation::convert;
use crate::place::Place;
use crate::quantifier::Range;

/// How many pieces of the new variables' ranges are evaluated,
const MOST_PIECES: usize = 200_000;
/// and on how many a proof is tried.
const MOST_TRIES: usize = 200;
/// A piece is split no further once each side is within this share of its range.
const NARROW: f64 = 1e-15;

pub fn check_with_witness(problem: &Problem, claim: &Claim) -> Option<Confirmed> {
    let (mut opened, count) = (problem.clone(), problem.variables.len());
    while open_outermost(&mut opened) {}
    (opened.variables.len() > count && claim.bounds.len() == count).then_some(())?;
    let formulas = Formulas::new(&opened);
    let sides: Vec<_> = claim.bounds.iter().copied().map(convert).collect();
    let ranges: Vec<_> = opened.variables[count..].iter().map(|own| convert(own.outer)).collect();
    let (mut waiting, mut tries) = (vec![ranges.clone()], 0);
    for _ in 0..MOST_PIECES {
        let piece = waiting.pop().filter(|_| tries < MOST_TRIES)?;
        let place = Place::new(&[&sides[..], &piece].concat(), &formulas.parameters());
        let values = formulas.evaluate(&place, Sharpness::Plain);
        if opened.constraints.iter().any(|&node| values.fails(node)) {
            continue;
        }
        let is_narrow =
            piece.iter().zip(&ranges).all(|(side, range)| side.rad() <= NARROW * range.rad());
        if let Some(parts) = halves(&piece, |_| false).filter(|_| !is_narrow) {
            waiting.extend(parts);
            continue;
        }
        tries += 1;
        if let Some(mut found) = check_near(&formulas, claim, &piece) {
            found.solution.iter_mut().for_each(|sides| sides.truncate(count));
            return Some(found);
        }
    }
    None
}

/// The root need only start from `piece`, and may lie anywhere near it in the ranges.
fn check_near(formulas: &Formulas<'_>, claim: &Claim, piece: &[Interval]) -> Option<Confirmed> {
    /// The piece is widened by this share of each range.
    const ROOM: f64 = 1e-9;
    let (mut wider, new) = (claim.clone(), &formulas.problem.variables[claim.bounds.len()..]);
    wider.region.clear();
    wider.bounds.extend(piece.iter().zip(new).map(|(side, variable)| {
        let room = ROOM * variable.outer.radius();
        solver::Interval::new(side.inf() - room, side.sup() + room).intersect(variable.outer)
    }));
    let checker = Checker::new(formulas, &wider);
    let mut start = checker.sides.clone();
    start[claim.bounds.len()..].copy_from_slice(piece);
    (!start.iter().any(|side| side.is_empty())).then_some(())?;
    checker.find_solution(&Place::new(&start, &formulas.parameters())).ok()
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
                    let [outer, inner] = [range.outer(), range.inner()]
                        .map(|own| solver::Interval::new(own.inf(), own.sup()));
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
