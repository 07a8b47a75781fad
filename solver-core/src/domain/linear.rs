//! What is left of the constraints on a box, with the linear equations solved.
//!
//! At each solution, a linear equation holds with some real coefficients inside its interval ones.
//! Elimination in interval arithmetic encloses the same steps on those reals, so each solved form
//! holds at that solution too, with some coefficients inside its own.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use solver_symbolic::graph::{Binary, Comparison, Node, NodeId};

use super::{Domain, Store};
use crate::number::constant::Constants;
use crate::number::interval::Interval;
use crate::number::primitive::{binary_value, unary_value};
use crate::problem::Problem;

/// A variable that is this narrow for its size counts as a known number, if only that makes an
/// equation linear.
const KNOWN: f64 = 1e-13;
/// The steps of elimination after which the remaining equations are left unsolved.
const MOST_WORK: usize = 20_000_000;

/// `variable = constant + Σ coefficient * other`, for some numbers in those intervals.
#[derive(Clone, Debug, PartialEq)]
pub struct SolvedForm {
    /// The variable that is solved for.
    pub variable: usize,
    /// Variables that are not solved for, in rising order, each with its coefficient.
    pub terms: Vec<(usize, Interval)>,
    /// The constant term.
    pub constant: Interval,
}

/// The conditions under which a point of a box is a solution.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Remainder {
    /// The constraints that are not known to hold at every point, in rising order.
    pub undecided: Vec<usize>,
    /// What the linear equations among them imply, by rising variable.
    pub solved: Vec<SolvedForm>,
}

#[derive(Clone, Debug)]
struct Affine {
    terms: BTreeMap<usize, Interval>,
    constant: Interval,
}

impl Affine {
    fn known(constant: Interval) -> Self {
        Self { terms: BTreeMap::new(), constant }
    }

    fn as_known(&self) -> Option<Interval> {
        self.terms.is_empty().then_some(self.constant)
    }

    /// Adds `scale * other`.
    fn plus(mut self, scale: Interval, other: &Self) -> Self {
        self.constant += scale * other.constant;
        for (&variable, &coefficient) in &other.terms {
            let total = self.terms.entry(variable).or_insert(Interval::ZERO);
            *total += scale * coefficient;
            if total.is_zero() {
                self.terms.remove(&variable);
            }
        }
        self
    }

    fn scaled(&self, scale: Interval) -> Self {
        Self::known(Interval::ZERO).plus(scale, self)
    }
}

/// The difference of the sides of an equation, if it is linear in the variables that are not known.
fn linearize(
    problem: &Problem,
    constants: &mut Constants,
    root: NodeId,
    domains: &[Domain],
    narrow: f64,
) -> Option<Affine> {
    let graph = &problem.graph;
    let Node::Compare(Comparison::Equal, left, right) = *graph.node(root) else { return None };
    let mut forms: FxHashMap<NodeId, Affine> = FxHashMap::default();
    for id in graph.reachable(&[left, right]) {
        let known = |id: &NodeId| forms[id].as_known();
        let form = match graph.node(id) {
            _ if graph.is_constant(id) => Affine::known(constants.enclose(graph, id).value),
            Node::Parameter(index) => Affine::known(problem.parameters[*index as usize]),
            Node::Variable(index) => match domains[*index as usize].hull() {
                range if range.is_bounded() && range.width() <= narrow * range.mignitude() => {
                    Affine::known(range)
                }
                _ => Affine {
                    terms: [(*index as usize, Interval::ONE)].into(),
                    constant: Interval::ZERO,
                },
            },
            Node::Sum { terms, offset } => {
                terms.iter().try_fold(forms[offset].clone(), |sum, term| {
                    Some(sum.plus(known(&term.coefficient)?, &forms[&term.node]))
                })?
            }
            Node::Product(factors) => factors.iter().try_fold(
                Affine::known(Interval::ONE),
                |product, factor| match known(factor) {
                    Some(scale) => Some(product.scaled(scale)),
                    None => Some(forms[factor].scaled(product.as_known()?)),
                },
            )?,
            Node::Binary(Binary::Divide, a, b) => forms[a].scaled(1.0 / known(b)?),
            // A constant whole exponent would take a negative base, which the real power does not.
            Node::Binary(Binary::Pow, a, _) if known(a)?.lo <= 0.0 => return None,
            Node::Binary(function, a, b) => {
                Affine::known(binary_value(*function, known(a)?, known(b)?))
            }
            Node::Power(base, exponent) => Affine::known(known(base)?.powi(*exponent)),
            Node::Unary(function, x) => Affine::known(unary_value(*function, known(x)?)),
            _ => return None,
        };
        forms.insert(id, form);
    }
    Some(forms[&left].clone().plus(-Interval::ONE, &forms[&right]))
}

/// Solves equations `form = 0` for the variables that are declared last and are not `free`.
fn eliminate(equations: impl Iterator<Item = Affine>, free: &[usize]) -> Vec<SolvedForm> {
    // Each value holds only variables that were unsolved when it was made.
    let mut values: Vec<(usize, Affine)> = Vec::new();
    let mut positions: FxHashMap<usize, usize> = FxHashMap::default();
    let mut work = 0;
    let mut substitute =
        |mut form: Affine, values: &[(usize, Affine)], positions: &FxHashMap<_, usize>| {
            while let Some(&first) =
                form.terms.keys().filter_map(|variable| positions.get(variable)).min()
            {
                let (variable, value) = &values[first];
                work += form.terms.len() + value.terms.len();
                let coefficient = form.terms.remove(variable).filter(|_| work < MOST_WORK)?;
                form = form.plus(coefficient, value);
            }
            Some(form)
        };
    for equation in equations {
        let Some(mut form) = substitute(equation, &values, &positions) else { break };
        let pivots = form.terms.iter().filter(|(_, coefficient)| !coefficient.has_zero());
        let pivot = pivots.max_by_key(|(variable, _)| (!free.contains(variable), **variable));
        if let Some((&variable, &coefficient)) = pivot {
            form.terms.remove(&variable);
            form.terms.values_mut().chain([&mut form.constant]).for_each(|x| *x /= -coefficient);
            positions.insert(variable, values.len());
            values.push((variable, form));
        }
    }
    let mut solved = Vec::new();
    for position in (0..values.len()).rev() {
        let Some(value) = substitute(values[position].1.clone(), &values, &positions) else {
            break;
        };
        let terms =
            value.terms.iter().map(|(&variable, &coefficient)| (variable, coefficient)).collect();
        solved.push(SolvedForm { variable: values[position].0, terms, constant: value.constant });
        values[position].1 = value;
    }
    solved.sort_by_key(|form| form.variable);
    solved
}

impl Remainder {
    /// Solves the linear equations among the `undecided` constraints of `problem`, in terms of the
    /// `free` variables where that is possible.
    pub fn new(
        problem: &Problem,
        domains: &[Domain],
        undecided: Vec<usize>,
        free: &[usize],
    ) -> Self {
        let mut constants = Constants::new();
        let equations = undecided.iter().filter_map(|&index| {
            [0.0, KNOWN].into_iter().find_map(|narrow| {
                linearize(problem, &mut constants, problem.constraints[index], domains, narrow)
            })
        });
        Self { solved: eliminate(equations, free), undecided }
    }
}

/// What is left of the constraints of `problem` on a box.
pub fn remainder(problem: &Problem, bounds: &[Interval], free: &[usize]) -> Remainder {
    let mut store = Store::default();
    store.catch_up(problem, &mut Constants::new());
    store.domains.iter_mut().zip(bounds).for_each(|(domain, &range)| *domain = range.into());
    Remainder::new(problem, &store.domains, store.undecided(), free)
}
