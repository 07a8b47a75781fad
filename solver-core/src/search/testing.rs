//! Random models for the search's own tests.

use rand::prelude::*;
use solver_symbolic::graph::{Comparison, Graph, NodeId, Term};

use crate::number::interval::Interval;
use crate::problem::{Problem, Variable};

/// A square polynomial system, and a solution of it in small whole numbers.
pub(super) fn planted(random: &mut SmallRng) -> (Problem, Vec<f64>) {
    let count = random.random_range(1..=4);
    let point: Vec<f64> = (0..count).map(|_| random.random_range(-3..=3).into()).collect();
    let mut problem = Problem::default();
    for &value in &point {
        let mut reach = || *[0.0, 0.25, 1.0, 8.0, f64::INFINITY].choose(random).unwrap();
        let mut variable = Variable::real(Interval::new(value - reach(), value + reach()));
        variable.whole = variable.outer.width() > 10.0 && random.random_bool(0.2);
        problem.variables.push(variable);
        problem.constraints.push(constraint_through(&point, &mut problem.graph, random));
    }
    (problem, point)
}

/// The numbers are so small that floats work out its value at the point exactly.
fn constraint_through(point: &[f64], graph: &mut Graph, random: &mut SmallRng) -> NodeId {
    let (mut terms, mut total) = (Vec::new(), 0.0);
    for _ in 0..random.random_range(2..=4) {
        let coefficient = f64::from(random.random_range(-5..=5));
        let degree = random.random_range(1..=3);
        let chosen: Vec<usize> = (0..degree).map(|_| random.random_range(0..point.len())).collect();
        total += coefficient * chosen.iter().map(|&index| point[index]).product::<f64>();
        let factors: Vec<_> = chosen.iter().map(|&index| graph.variable(index as u32)).collect();
        terms.push(Term::new(graph.float(coefficient), graph.product(factors)));
    }
    let (sum, total) = (graph.weighted_sum(terms), graph.float(total));
    let comparisons = [Comparison::Equal, Comparison::Equal, Comparison::LessEqual];
    graph.compare(*comparisons.choose(random).unwrap(), sum, total)
}
