//! Works out a formula for every combination of its variables' values, in exact arithmetic.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use solver_symbolic::graph::{Binary, Graph, Node, NodeId, Rational, Unary};

use crate::problem::Problem;

/// The most operations that all the tabulations of one model may take.
const MAX_STEPS: usize = 1 << 24;

/// The values of a formula, with the last variable changing fastest. A condition gives 0 or 1, and
/// `None` stands where the formula is undefined.
pub(super) type Results = Rc<[Option<i64>]>;

/// The values of one variable, in ascending order.
pub(super) type Values = Rc<[i64]>;

/// A formula in which the variables are numbered from 0, so that formulas that differ only in
/// their variables are the same shape.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    id: NodeId,
    /// The variables of the model that it stands on, in ascending order.
    pub variables: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Value {
    Whole(i64),
    Fraction(Rational),
    Undefined,
    /// Perhaps irrational, or too large to hold exactly.
    Unknown,
}

pub(super) struct Tabulator<'a> {
    problem: &'a Problem,
    shapes: Graph,
    /// Does the arithmetic of fractions and functions, by folding constants.
    calculator: Graph,
    known: FxHashMap<(NodeId, Vec<Values>), Results>,
    values: Vec<Value>,
    steps: usize,
}

impl<'a> Tabulator<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let (shapes, calculator, known, values) = Default::default();
        Self { problem, shapes, calculator, known, values, steps: MAX_STEPS }
    }

    /// The shape of a formula of the model. `None` if the work allowed is used up.
    pub fn shape(&mut self, root: NodeId) -> Option<Shape> {
        let graph = &self.problem.graph;
        let nodes = graph.reachable(&[root]);
        self.steps = self.steps.checked_sub(4 * nodes.len())?;
        let variables = nodes.iter().filter_map(|&id| match *graph.node(id) {
            Node::Variable(variable) => Some(variable as usize),
            _ => None,
        });
        let mut variables: Vec<usize> = variables.collect();
        variables.sort_unstable();
        let mut copies: Vec<NodeId> = Vec::with_capacity(nodes.len());
        for &id in &nodes {
            copies.push(match graph.node(id) {
                &Node::Variable(variable) => {
                    let place = variables.partition_point(|&other| other < variable as usize);
                    self.shapes.variable(place as u32)
                }
                node => self.shapes.rebuild(node, |id| copies[nodes.partition_point(|&n| n < id)]),
            });
        }
        Some(Shape { id: *copies.last()?, variables })
    }

    /// The results over these values of its variables. `None` if one of them is not known to be
    /// whole or undefined, or if the work allowed is used up.
    pub fn tabulate(&mut self, shape: &Shape, domains: Vec<Values>) -> Option<Results> {
        let key = (shape.id, domains);
        if let Some(results) = self.known.get(&key) {
            return Some(results.clone());
        }
        let nodes = self.shapes.reachable(&[shape.id]);
        let count = key.1.iter().try_fold(1_usize, |count, list| count.checked_mul(list.len()))?;
        let mut cost = nodes.len();
        nodes.iter().for_each(|&id| self.shapes.node(id).for_each_operand(|_| cost += 1));
        self.steps = self.steps.checked_sub(count.checked_mul(cost / 2 + 1)?)?;
        self.values.resize(self.shapes.node_count(), Value::Unknown);

        let (constants, varying): (Vec<_>, Vec<_>) =
            nodes.into_iter().partition(|&id| self.shapes.is_constant(id));
        self.evaluate(&constants, &[])?;
        let mut point = vec![0; key.1.len()];
        let mut results = Vec::with_capacity(count);
        for position in 0..count {
            unrank(position, &key.1, &mut point);
            self.evaluate(&varying, &point)?;
            results.push(match self.values[shape.id.index()] {
                Value::Whole(value) => Some(value),
                Value::Undefined => None,
                Value::Fraction(_) | Value::Unknown => return None,
            });
        }
        Some(self.known.entry(key).or_insert(results.into()).clone())
    }

    fn evaluate(&mut self, nodes: &[NodeId], point: &[i64]) -> Option<()> {
        for &id in nodes {
            self.values[id.index()] = match self.whole_result(id, point) {
                Some(value) => Value::Whole(value),
                None => {
                    self.steps = self.steps.checked_sub(8)?;
                    self.general_result(id)
                }
            };
        }
        Some(())
    }

    /// The result of the common operations, where they and all their operands are whole.
    fn whole_result(&self, id: NodeId, point: &[i64]) -> Option<i64> {
        let whole = |id: &NodeId| match self.values[id.index()] {
            Value::Whole(value) => Some(value),
            _ => None,
        };
        let all = |ids: &[NodeId]| ids.iter().map(whole).collect::<Option<Vec<i64>>>();
        let count = |ids: &[NodeId]| ids.iter().map(whole).sum::<Option<i64>>();
        Some(match self.shapes.node(id) {
            Node::Variable(variable) => point[*variable as usize],
            Node::Truth(holds) => (*holds).into(),
            Node::Constant(_) => self.shapes.as_integer(id)?,
            Node::Sum { terms, offset } => terms.iter().try_fold(whole(offset)?, |sum, term| {
                sum.checked_add(whole(&term.coefficient)?.checked_mul(whole(&term.node)?)?)
            })?,
            Node::Product(factors) => {
                factors.iter().try_fold(1, |product, factor| whole(factor)?.checked_mul(product))?
            }
            Node::Power(base, exponent) => {
                whole(base)?.checked_pow((*exponent).try_into().ok()?)?
            }
            Node::Unary(Unary::Abs, operand) => whole(operand)?.checked_abs()?,
            Node::Binary(Binary::Min, left, right) => whole(left)?.min(whole(right)?),
            Node::Binary(Binary::Max, left, right) => whole(left)?.max(whole(right)?),
            Node::Select(test, then, otherwise) => {
                whole(if whole(test)? == 1 { then } else { otherwise })?
            }
            Node::Compare(comparison, left, right) => {
                comparison.accepts(whole(left)?.cmp(&whole(right)?)).into()
            }
            Node::Not(operand) => 1 - whole(operand)?,
            Node::And(operands) => (count(operands)? == operands.len() as i64).into(),
            Node::Or(operands) => (count(operands)? > 0).into(),
            Node::Row(table, operands) => {
                self.problem.tables[*table as usize].contains(&all(operands)?).into()
            }
            Node::AllDifferent(operands) => {
                let mut values = all(operands)?;
                values.sort_unstable();
                values.windows(2).all(|pair| pair[0] != pair[1]).into()
            }
            // Any other function is left to intervals.
            Node::Parameter(_)
            | Node::Bound(_)
            | Node::Unary(..)
            | Node::Binary(..)
            | Node::Quantified(_) => return None,
        })
    }

    fn general_result(&mut self, id: NodeId) -> Value {
        let node = self.shapes.node(id);
        let value = |id: NodeId| self.values[id.index()];
        if let Node::Select(test, then, otherwise) = *node {
            return match value(test) {
                Value::Whole(holds) => value(if holds == 1 { then } else { otherwise }),
                undecided => undecided,
            };
        }
        let (mut undefined, mut unknown) = (false, false);
        let mut operands = Vec::new();
        node.for_each_operand(|id| match value(id) {
            Value::Whole(whole) => operands.push((id, self.calculator.integer(whole))),
            Value::Fraction(fraction) => operands.push((id, self.calculator.rational(fraction))),
            Value::Undefined => undefined = true,
            Value::Unknown => unknown = true,
        });
        if undefined || unknown {
            return if undefined { Value::Undefined } else { Value::Unknown };
        }
        if let Node::Binary(Binary::Pow, _, exponent) = *node {
            // The calculator would take a whole exponent for a constant one, which allows any base.
            let sign = |place: usize| {
                self.calculator.as_rational(operands[place].1).map(|x| x.numerator().signum())
            };
            match (sign(0), sign(1)) {
                (Some(1), _) | (Some(0), Some(1)) => {}
                (Some(_), Some(_)) if !self.shapes.is_constant(exponent) => {
                    return Value::Undefined;
                }
                _ => return Value::Unknown,
            }
        }
        operands.sort_unstable();
        let result = self
            .calculator
            .rebuild(node, |id| operands[operands.partition_point(|operand| operand.0 < id)].1);
        match (self.calculator.as_rational(result), self.calculator.node(result)) {
            (Some(exact), _) => exact.as_integer().map_or(Value::Fraction(exact), Value::Whole),
            (_, Node::Truth(holds)) => Value::Whole((*holds).into()),
            _ if self.calculator.is_plainly_undefined(result) => Value::Undefined,
            _ => Value::Unknown,
        }
    }
}

/// Writes the combination of values that stands at `position` of the [`Results`].
pub(super) fn unrank(mut position: usize, domains: &[Values], point: &mut [i64]) {
    for (value, domain) in point.iter_mut().zip(domains).rev() {
        *value = domain[position % domain.len()];
        position /= domain.len();
    }
}
