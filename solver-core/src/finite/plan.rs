//! Turns a wholly finite model into constraints on small sets.
//!
//! A constraint on one variable narrows its first domain, and those on two become a matrix. An
//! argument or term that depends on several variables becomes a new variable, tied to them by a
//! table. Every form is exact once its variables are fixed, so labelling needs no final check.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use solver_symbolic::graph::{Node, NodeId};
use solver_symbolic::relation::{Column, Propagation, Table, bits};

use super::linear::{Linear, flatten};
use super::set::{MAX_VALUES, Set};
use super::tabulate::{Results, Shape, Tabulator, Values, unrank};
use super::view::View;
use crate::problem::Problem;

/// The most combinations of values that are tried for one constraint.
const MAX_COMBINATIONS: usize = 1 << 17;
/// Up to here even a sum becomes a table, which narrows more than its bounds do.
const FEW_COMBINATIONS: usize = 1 << 10;

#[derive(Clone, Debug)]
pub(super) enum Constraint {
    Table { table: Arc<Table>, views: Vec<View> },
    AllDifferent { views: Vec<View>, words: usize },
    Linear(Linear),
}

/// The model's variables come first, and then the new ones.
#[derive(Debug, Default)]
pub(super) struct Plan {
    /// The value of each code, in ascending order.
    pub values: Vec<Values>,
    pub domains: Vec<Set>,
    /// The results of every condition on just these two variables.
    pub pairs: BTreeMap<(usize, usize), Vec<Results>>,
    pub constraints: Vec<Constraint>,
}

/// A variable, and what an expression comes to for each of its codes.
type Operand = (usize, Results);

struct Planner<'a> {
    problem: &'a Problem,
    tabulator: Tabulator<'a>,
    plan: Plan,
    operands: FxHashMap<NodeId, Operand>,
    /// The table made from each list of results, which the tabulator keeps alive.
    tables: FxHashMap<*const Option<i64>, Arc<Table>>,
}

impl Plan {
    /// `None` if some part of the model is not finite, too large, or cannot be decided exactly.
    pub fn new(problem: &Problem) -> Option<Self> {
        let (plan, operands, tables) = Default::default();
        let mut planner =
            Planner { problem, tabulator: Tabulator::new(problem), plan, operands, tables };
        let mut unary = vec![Vec::new(); problem.variables.len()];
        let mut columns = vec![Vec::new(); problem.variables.len()];
        let mut others = Vec::new();
        for root in problem.graph.conjuncts(&problem.constraints) {
            let shape = match problem.graph.node(root) {
                Node::AllDifferent(_) => None,
                Node::Row(table, arguments) => {
                    let table = &problem.tables[*table as usize];
                    for (&argument, column) in arguments.iter().zip(table.columns()) {
                        if let Node::Variable(variable) = *problem.graph.node(argument) {
                            columns[variable as usize].push(column);
                        }
                    }
                    let as_matrix =
                        table.arity() == 2 && table.propagation() == Propagation::Automatic;
                    let shape = as_matrix.then(|| planner.tabulator.shape(root)).flatten();
                    shape.filter(|shape| shape.variables.len() < 3)
                }
                _ => Some(planner.tabulator.shape(root)?),
            };
            match shape {
                Some(shape) if shape.variables.len() == 1 => unary[shape.variables[0]].push(shape),
                shape => others.push((root, shape)),
            }
        }
        for (variable, (unary, columns)) in unary.iter().zip(&columns).enumerate() {
            planner.declare(variable, unary, columns)?;
        }
        if !planner.plan.domains.contains(&Set::EMPTY) {
            others.into_iter().try_for_each(|(root, shape)| planner.require(root, shape))?;
        }
        Some(planner.plan)
    }
}

impl Planner<'_> {
    fn declare(&mut self, variable: usize, unary: &[Shape], columns: &[&Column]) -> Option<()> {
        let range = self.problem.variables[variable].outer;
        let (lo, hi) = (range.lo().ceil() as i64, range.hi().floor() as i64);
        let width = hi.saturating_sub(lo);
        let mut kept: Vec<i64> = match columns.iter().min_by_key(|column| column.values().len()) {
            Some(column) if width >= 64 => {
                let allowed = |value: &i64| columns.iter().all(|c| c.code(*value).is_some());
                let inside =
                    column.values().iter().copied().filter(|value| (lo..=hi).contains(value));
                inside.filter(allowed).collect()
            }
            _ if width >= MAX_COMBINATIONS as i64 => return None,
            _ => (lo..=hi).collect(),
        };
        for shape in unary {
            let results = self.tabulator.tabulate(shape, vec![kept[..].into()])?;
            let mut results = results.iter();
            kept.retain(|_| results.next() == Some(&Some(1)));
        }
        self.add_variable(&kept).map(|_| ())
    }

    fn add_variable(&mut self, kept: &[i64]) -> Option<usize> {
        // Codes with no gaps between their values let views move whole words at once.
        let values: Values = match *kept {
            [first, .., last] if last.abs_diff(first) < 64 => (first..=last).collect(),
            _ if kept.len() > MAX_VALUES => return None,
            _ => kept.into(),
        };
        let codes = kept.iter().map(|&value| values.partition_point(|&other| other < value));
        self.plan.domains.push(codes.collect());
        self.plan.values.push(values);
        Some(self.plan.values.len() - 1)
    }

    fn require(&mut self, root: NodeId, shape: Option<Shape>) -> Option<()> {
        let constraint = match (self.problem.graph.node(root), shape) {
            (Node::Row(table, arguments), None) => {
                let operands = self.operands(arguments)?;
                self.table(self.problem.tables[*table as usize].clone(), operands)
            }
            (Node::AllDifferent(arguments), None) => self.all_different(arguments)?,
            (_, Some(shape)) if shape.variables.is_empty() => {
                let holds = self.tabulate(&shape)?[0] == Some(1);
                return self.add_variable(&[0][..usize::from(holds)]).map(|_| ());
            }
            (_, Some(shape)) if shape.variables.len() == 2 => {
                let results = self.tabulate(&shape)?;
                let pair = (shape.variables[0], shape.variables[1]);
                self.plan.pairs.entry(pair).or_default().push(results);
                return Some(());
            }
            (_, shape) => {
                let shape = shape?;
                let many = self.combinations(&shape) > FEW_COMBINATIONS;
                match many.then(|| self.linear(root)).flatten() {
                    Some(linear) => Constraint::Linear(linear),
                    None => {
                        let table = self.tabulated(&shape, false)?;
                        let operands = shape.variables.iter().map(|&v| self.itself(v)).collect();
                        self.table(table, operands)
                    }
                }
            }
        };
        self.plan.constraints.push(constraint);
        Some(())
    }

    fn combinations(&self, shape: &Shape) -> usize {
        shape.variables.iter().map(|&v| self.plan.values[v].len()).fold(1, usize::saturating_mul)
    }

    fn values_of(&self, shape: &Shape) -> Vec<Values> {
        shape.variables.iter().map(|&variable| self.plan.values[variable].clone()).collect()
    }

    fn tabulate(&mut self, shape: &Shape) -> Option<Results> {
        if self.combinations(shape) > MAX_COMBINATIONS {
            return None;
        }
        self.tabulator.tabulate(shape, self.values_of(shape))
    }

    /// The combinations for which a condition holds, or else each followed by a formula's value.
    fn tabulated(&mut self, shape: &Shape, with_value: bool) -> Option<Arc<Table>> {
        let results = self.tabulate(shape)?;
        if let Some(table) = self.tables.get(&results.as_ptr()) {
            return Some(table.clone());
        }
        let (domains, arity) =
            (self.values_of(shape), shape.variables.len() + usize::from(with_value));
        let rows = results.iter().enumerate().filter_map(|(position, &result)| {
            let mut row = vec![result.filter(|&value| with_value || value == 1)?; arity];
            unrank(position, &domains, &mut row[..domains.len()]);
            Some(row)
        });
        let table = Arc::new(Table::new("", vec![Column::numbers(); arity], rows).ok()?);
        self.tables.insert(results.as_ptr(), table.clone());
        Some(table)
    }

    fn itself(&self, variable: usize) -> Operand {
        (variable, self.plan.values[variable].iter().copied().map(Some).collect())
    }

    fn operands(&mut self, nodes: &[NodeId]) -> Option<Vec<Operand>> {
        nodes.iter().map(|&node| self.operand(node)).collect()
    }

    /// It also removes the values at which the expression is undefined, which are in no solution.
    fn operand(&mut self, node: NodeId) -> Option<Operand> {
        if let Some(operand) = self.operands.get(&node) {
            return Some(operand.clone());
        }
        let operand = if let Node::Variable(variable) = *self.problem.graph.node(node) {
            self.itself(variable as usize)
        } else {
            let shape = self.tabulator.shape(node)?;
            let results = self.tabulate(&shape)?;
            if let [variable] = shape.variables[..] {
                let domain = &mut self.plan.domains[variable];
                *domain = domain.filter(|code| results[code].is_some());
                (variable, results)
            } else {
                self.define(&shape, &results)?
            }
        };
        Some(self.operands.entry(node).or_insert(operand).clone())
    }

    /// A new variable that equals a formula.
    fn define(&mut self, shape: &Shape, results: &Results) -> Option<Operand> {
        let mut values: Vec<i64> = results.iter().flatten().copied().collect();
        values.sort_unstable();
        values.dedup();
        if values.len() > MAX_VALUES {
            return None;
        }
        let table = self.tabulated(shape, true)?;
        let variable = self.add_variable(&values)?;
        let tied = shape.variables.iter().chain([&variable]).map(|&v| self.itself(v)).collect();
        let definition = self.table(table, tied);
        self.plan.constraints.push(definition);
        Some(self.itself(variable))
    }

    fn view(&mut self, operand: &Operand, target: impl Fn(i64) -> Option<usize>) -> View {
        let targets: Vec<_> = operand.1.iter().map(|&value| target(value?)).collect();
        let domain = &mut self.plan.domains[operand.0];
        *domain = domain.filter(|code| targets[code].is_some());
        View::new(operand.0, &targets)
    }

    fn table(&mut self, table: Arc<Table>, operands: Vec<Operand>) -> Constraint {
        let views =
            operands.iter().zip(table.columns()).enumerate().map(|(place, (operand, column))| {
                let first = table.items().of_column(place).start;
                self.view(operand, |value| Some(first + column.code(value)?))
            });
        Constraint::Table { views: views.collect(), table }
    }

    fn all_different(&mut self, arguments: &[NodeId]) -> Option<Constraint> {
        let operands = self.operands(arguments)?;
        let mut universe: Vec<i64> =
            operands.iter().flat_map(|operand| operand.1.iter().flatten().copied()).collect();
        universe.sort_unstable();
        universe.dedup();
        let views =
            operands.iter().map(|operand| self.view(operand, |v| universe.binary_search(&v).ok()));
        Some(Constraint::AllDifferent {
            views: views.collect(),
            words: bits::words_for(universe.len()).max(1),
        })
    }

    fn linear(&mut self, root: NodeId) -> Option<Linear> {
        let Node::Compare(comparison, left, right) = *self.problem.graph.node(root) else {
            return None;
        };
        let mut weights: BTreeMap<usize, Vec<i128>> = BTreeMap::new();
        for (node, factor) in flatten(&self.problem.graph, left, right)? {
            let (variable, values) = self.operand(node)?;
            let sums = weights.entry(variable).or_insert_with(|| vec![0; values.len()]);
            for (sum, value) in sums.iter_mut().zip(&*values) {
                *sum = sum.checked_add(i128::from(factor) * i128::from(value.unwrap_or(0)))?;
            }
        }
        Linear::new(comparison, weights)
    }
}
