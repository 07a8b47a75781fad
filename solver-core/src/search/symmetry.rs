//! Shows that a model without bounds has no solution, by searching one period of it.
//!
//! A sketch with no fixed point can be shifted, and an angle can be turned by 2π. If such moves
//! take every solution into a bounded part of the space, and that part has none, there is none.

use std::collections::{BTreeMap, BTreeSet};

use solver_symbolic::graph::{Node, NodeId, Unary};

use super::context::Context;
use super::infinity::is_refuted;
use crate::algebra::{Basis, Fraction, Monomial, Polynomial, fraction};
use crate::number::interval::Interval;
use crate::problem::{Problem, Variable};

/// Larger models are not tried, since the moves are found in exact fractions.
const MOST_NODES: usize = 5_000;
/// The terms that finding them may handle.
const BUDGET: usize = 200_000;
/// The work of the search in one period. If that does not refute it, the main search goes on as it was.
const MOST_WORK: u64 = 2_000_000_000;
/// A period of more than this many turns is too long to be of use.
const MOST_TURNS: i64 = 12;

/// The linear functions of the unbounded variables through which alone the constraints see them.
#[derive(Default)]
struct Forms {
    /// Those that must keep their values.
    fixed: BTreeSet<Polynomial>,
    /// Those that may change by whole turns, since only a sine, cosine or tangent takes them.
    angles: BTreeSet<Polynomial>,
}

/// Whether it is proved that a model without an objective has no solution.
pub(super) fn refutes_one_period(context: &Context) -> bool {
    let Some(period) = one_period(&context.compiled().problem) else { return false };
    let mut options = context.options_for_inner_search().first().threads(1);
    // A known solution may lie in another period.
    options.witnesses.clear();
    is_refuted(&period, &options, &mut 0, MOST_WORK)
}

/// The same model with some variables bounded, which has a solution if this one does.
fn one_period(problem: &Problem) -> Option<Problem> {
    let has_free = problem.variables.iter().any(is_free);
    if !has_free || problem.objective.is_some() || problem.extensions.constrain() {
        return None;
    }
    let nodes = problem.graph.reachable(&problem.constraints);
    if nodes.len() > MOST_NODES {
        return None;
    }
    let (Forms { fixed, angles }, mut basis, mut budget) =
        (forms(problem, &nodes), Basis::default(), BUDGET);
    for form in fixed {
        let reduced = basis.reduce_fully(form, &mut budget)?;
        basis.insert(&reduced);
    }
    // These are now in terms of the variables that are no pivot. Each of those can move on its own,
    // with the pivots following so that every fixed form keeps its value.
    let angles = angles.into_iter().map(|angle| basis.reduce_fully(angle, &mut budget));
    let angles: Vec<Polynomial> = angles.collect::<Option<_>>()?;
    let mut period = problem.clone();
    for (id, index) in nodes.iter().filter_map(|&id| Some((id, free_variable(problem, id)?))) {
        let variable = Monomial::of(id, 1);
        let slopes: Vec<Fraction> = angles.iter().map(|one| one.coefficient(&variable)).collect();
        let is_period =
            |&turns: &i64| slopes.iter().all(|slope| (slope * Fraction::from(turns)).is_int());
        let turns = match slopes.iter().all(Fraction::is_zero) {
            _ if basis.members().any(|(pivot, _)| *pivot == variable) => None,
            true => Some(0),
            false => (1..=MOST_TURNS).find(is_period),
        };
        if let Some(turns) = turns {
            let half = (Interval::PI * turns as f64).hi;
            period.variables[index] = Variable::real(Interval::new(-half, half));
        }
    }
    (period.variables != problem.variables).then_some(period)
}

/// Whether a variable is real, and has no bound on either side.
fn is_free(variable: &Variable) -> bool {
    !variable.whole && variable.outer == Interval::ENTIRE
}

/// The index of such a variable.
fn free_variable(problem: &Problem, id: NodeId) -> Option<usize> {
    let Node::Variable(index) = *problem.graph.node(id) else { return None };
    is_free(&problem.variables[index as usize]).then_some(index as usize)
}

/// A move that keeps the forms changes each node by its own linear form, and any other node not at all.
fn forms(problem: &Problem, nodes: &[NodeId]) -> Forms {
    let (graph, mut forms) = (&problem.graph, Forms::default());
    let mut linear = BTreeMap::<NodeId, Polynomial>::new();
    for &id in nodes {
        let of = |operand: NodeId| linear.get(&operand).cloned().unwrap_or_default();
        let mut own = Polynomial::default();
        match graph.node(id) {
            _ if free_variable(problem, id).is_some() => own = Polynomial::atom(id),
            // The offset and the coefficients are constants.
            Node::Sum { terms, .. } => {
                for term in terms {
                    match graph.as_rational(term.coefficient) {
                        Some(multiple) => {
                            own.add_multiple(&fraction::of_rational(multiple), &of(term.node))
                        }
                        None => forms.fixed.extend([of(term.node)]),
                    }
                }
            }
            &Node::Compare(_, left, right) => {
                let mut difference = of(left);
                difference.add_multiple(&Fraction::NEG_ONE, &of(right));
                forms.fixed.insert(difference);
            }
            &Node::Unary(Unary::Sin | Unary::Cos | Unary::Tan, angle) => {
                forms.angles.insert(of(angle));
            }
            other => other.for_each_operand(|operand| forms.fixed.extend([of(operand)])),
        }
        linear.extend((!own.is_zero()).then_some((id, own)));
    }
    forms
}
