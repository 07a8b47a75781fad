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

/// The graph is compiled for each face, so this bounds its nodes times the unbounded variables.
const MOST_NODES: usize = 20_000;
/// The work allowed for all the faces at one size. Without a bound, the main search goes on as it was.
const MOST_WORK: u64 = 200_000_000;
/// The sizes that are tried, as powers of two. The smaller leaves less to search, and the larger is
/// more often refuted.
const SIZE_EXPONENTS: [i32; 2] = [20, 80];
/// A face is only to be refuted, so its search stops splitting early.
const FACE_PRECISION: f64 = 1e-5;
/// Constraints with higher powers or degrees are left out, which only refutes less. These limits
/// keep each degree far from overflow.
const HIGHEST_EXPONENT: i64 = 64;
const DEGREE_LIMIT_OF_BASE: i64 = 1_000;
const DEGREE_LIMIT: i64 = 100_000;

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
        .precision(FACE_PRECISION)
        .threads(1)
        .cancel(&options.cancel)
        .without(Technique::Decomposition);
    let mut sizes = SIZE_EXPONENTS.into_iter().map(|exponent| 2.0_f64.powi(exponent));
    sizes.find(|&size| is_empty_beyond(size, &scaled, &unbounded, &options))
}

/// Whether the `scaled` constraints are refuted wherever an unbounded variable is at least `size`.
fn is_empty_beyond(size: f64, scaled: &Problem, unbounded: &[usize], options: &Options) -> bool {
    let (mut far, t) = (scaled.clone(), Interval::new(0.0, 1.0 / size));
    far.variables.push(Variable::real(t));
    for &index in unbounded {
        let u = (scaled.variables[index].outer * t).intersect(Interval::new(-1.0, 1.0));
        far.variables[index] = Variable::real(u);
    }
    // The largest variable has `u` = ±1, so these faces hold every point that is far out.
    let mut faces = unbounded.iter().flat_map(|&index| [(index, -1.0), (index, 1.0)]);
    let mut work = 0;
    faces.all(|(index, end)| {
        let mut face = far.clone();
        face.variables[index] = Variable::real(Interval::point(end));
        !far.variables[index].outer.contains(end)
            || is_refuted(&face, options, &mut work, MOST_WORK)
    })
}

/// Whether a search shows that `problem` has no solution, before `work` passes `most_work`.
pub(super) fn is_refuted(
    problem: &Problem,
    options: &Options,
    work: &mut u64,
    most_work: u64,
) -> bool {
    let Ok(mut search) = Search::start(problem, options, None) else { return false };
    while search.advance().is_none()
        && search.progress().solutions == 0
        && *work + search.work() < most_work
    {}
    *work += search.work();
    search.advance() == Some(Status::Complete) && search.progress().solutions == 0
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
            Node::Power(_, exponent @ 1..=HIGHEST_EXPONENT) if highest < DEGREE_LIMIT_OF_BASE => {
                (graph.power(operands[0].0, exponent), highest * exponent)
            }
            _ => continue,
        };
        forms.extend((form.1 < DEGREE_LIMIT).then_some((id, form)));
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
