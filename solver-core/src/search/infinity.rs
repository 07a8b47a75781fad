//! Shows that polynomial constraints have no solution far out, where floats overflow.
//!
//! Far out, let `1/t` be the size of the largest unbounded variable, and write each of them as
//! `u/t`. Then each `u` lies in [-1, 1], and one is ±1. A constraint of degree `d`, times `t^d`,
//! is a polynomial in `t` and the `u`. If a search refutes those for small `t`, nothing lies far out.

use rustc_hash::FxHashMap;
use solver_symbolic::graph::{Comparison, Node, NodeId, Term};

use super::{Search, Status};
use crate::number::interval::Interval;
use crate::problem::{Options, Problem, Technique, Variable};

const MOST_NODES: usize = 20_000;
const MOST_WORK: u64 = 200_000_000;

/// A size that no unbounded variable exceeds in any solution at which what is minimised is at most `ceiling`.
pub(super) fn bound_on_solutions(
    problem: &Problem,
    ceiling: f64,
    options: &Options,
) -> Option<f64> {
    let unbounded: Vec<usize> = (0..problem.variables.len())
        .filter(|&index| !problem.variables[index].outer.is_bounded())
        .collect();
    if unbounded.is_empty() || problem.graph.node_count() * unbounded.len() > MOST_NODES {
        return None;
    }
    let mut capped = problem.clone();
    if let Some(goal) = problem.objective.filter(|_| ceiling.is_finite()) {
        let least = if goal.maximize { capped.graph.negate(goal.node) } else { goal.node };
        let ceiling = capped.graph.float(ceiling);
        capped.constraints.push(capped.graph.compare(Comparison::LessEqual, least, ceiling));
    }
    let scaled = homogenize(&capped);
    let options = Options::new()
        .precision(1e-5)
        .threads(1)
        .cancel(&options.cancel)
        .without(Technique::Decomposition);
    [20, 80].into_iter().map(|exponent| 2.0_f64.powi(exponent)).find(|&size| {
        let mut far = scaled.clone();
        far.variables.push(Variable::real(Interval::new(0.0, 1.0 / size)));
        for &index in &unbounded {
            let range = (problem.variables[index].outer * Interval::new(0.0, 1.0 / size))
                .intersect(Interval::new(-1.0, 1.0));
            far.variables[index] = Variable::real(range);
        }
        let mut work = 0;
        unbounded.iter().flat_map(|&index| [(index, -1.0), (index, 1.0)]).all(|(index, end)| {
            let mut face = far.clone();
            face.variables[index] = Variable::real(Interval::point(end));
            !far.variables[index].outer.contains(end)
                || Search::start(&face, &options, None).is_ok_and(|mut search| {
                    while search.advance().is_none()
                        && search.progress().solutions == 0
                        && work + search.work() < MOST_WORK
                    {}
                    work += search.work();
                    search.advance() == Some(Status::Complete) && search.progress().solutions == 0
                })
        })
    })
}

/// The constraints that are polynomials in the unbounded variables, with `t` as one more variable.
fn homogenize(problem: &Problem) -> Problem {
    let mut scaled = Problem {
        constraints: Vec::new(),
        objective: None,
        extensions: Default::default(),
        ..problem.clone()
    };
    scaled.variables.iter_mut().for_each(|variable| *variable = Variable::real(variable.outer));
    let graph = &mut scaled.graph;
    let rewritten = graph.simplify(&problem.constraints);
    let conditions: Vec<NodeId> = problem.constraints.iter().map(|&id| rewritten.of(id)).collect();
    let t = graph.variable(problem.variables.len() as u32);
    // Each node times `t` to its degree, and that degree.
    let mut forms: FxHashMap<NodeId, (NodeId, i64)> = FxHashMap::default();
    for id in graph.reachable(&conditions) {
        let node = graph.node(id).clone();
        let mut operands = Vec::new();
        node.for_each_operand(|operand| operands.push(forms.get(&operand).copied()));
        let Some(operands) = operands.into_iter().collect::<Option<Vec<_>>>() else { continue };
        let highest = operands.iter().map(|operand| operand.1).max().unwrap_or(0);
        let form = match node {
            Node::Variable(index) => {
                (id, i64::from(!problem.variables[index as usize].outer.is_bounded()))
            }
            _ if highest == 0 => (id, 0),
            Node::Sum { terms, offset } => {
                let raise = |term: &Term| {
                    let (node, degree) = forms[&term.node];
                    let factor = graph.power(t, highest - degree);
                    Term::new(term.coefficient, graph.multiply(node, factor))
                };
                let terms: Vec<Term> =
                    terms.iter().chain([&Term::new(NodeId::ONE, offset)]).map(raise).collect();
                (graph.weighted_sum(terms), highest)
            }
            Node::Product(_) => (
                graph.product(operands.iter().map(|operand| operand.0)),
                operands.iter().map(|operand| operand.1).sum(),
            ),
            Node::Power(_, exponent @ 1..=64) if highest < 1_000 => {
                (graph.power(operands[0].0, exponent), highest * exponent)
            }
            _ => continue,
        };
        forms.extend((form.1 < 100_000).then_some((id, form)));
    }
    for condition in conditions {
        // Since `t` is positive, the sign is kept. A strict comparison is relaxed, to take in `t = 0`.
        let Node::Compare(comparison, difference, NodeId::ZERO) = *graph.node(condition) else {
            continue;
        };
        let closed = match comparison {
            Comparison::NotEqual => continue,
            Comparison::Less => Comparison::LessEqual,
            Comparison::Greater => Comparison::GreaterEqual,
            other => other,
        };
        scaled
            .constraints
            .extend(forms.get(&difference).map(|form| graph.compare(closed, form.0, NodeId::ZERO)));
    }
    scaled
}
