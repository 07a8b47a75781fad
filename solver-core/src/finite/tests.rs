//! The finite propagators and the labelling search, against brute force on seeded random cases.

use std::collections::BTreeSet;
use std::sync::Arc;

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use solver_symbolic::graph::{Binary, Comparison, NodeId, Term, Unary};
use solver_symbolic::relation::{Column, Propagation, RuleOptions, Table};

use super::{enumerator, filter_all_different, filter_table, layer};
use crate::number::interval::Interval;
use crate::problem::layer::Cell;
use crate::problem::{Problem, Variable};

fn product(lists: &[Vec<i64>]) -> Vec<Vec<i64>> {
    lists.iter().fold(vec![Vec::new()], |rows, list| {
        rows.iter().flat_map(|row| list.iter().map(|&value| [row, &[value][..]].concat())).collect()
    })
}

/// The values that each column has in these rows, or `None` if there is no row.
fn supported(rows: &[Vec<i64>]) -> Option<Vec<Vec<i64>>> {
    let column = |c: usize| Vec::from_iter(BTreeSet::from_iter(rows.iter().map(|row| row[c])));
    Some((0..rows.first()?.len()).map(column).collect())
}

fn distinct(row: &[i64]) -> bool {
    BTreeSet::from_iter(row).len() == row.len()
}

fn random_table(random: &mut SmallRng, arity: usize, size: i64, rows: usize) -> Table {
    let mut row = || (0..arity).map(|_| random.random_range(-1..size)).collect::<Vec<_>>();
    Table::new("random", vec![Column::numbers(); arity], (0..rows).map(|_| row())).unwrap()
}

fn random_lists(random: &mut SmallRng, count: usize, size: i64) -> Vec<Vec<i64>> {
    let mut list = || {
        let share = random.random_range(0.2..1.0);
        (-1..=size).filter(|_| random.random_bool(share)).collect()
    };
    (0..count).map(|_| list()).collect()
}

#[test]
fn inclusion_rules_and_the_bitset_table_reach_exactly_arc_consistency() {
    let random = &mut SmallRng::seed_from_u64(1);
    for round in 0..300 {
        let (arity, size, rows) = match round % 10 {
            0 => (2, 50, 150),
            1 => (4, 3, 200),
            _ => (random.random_range(1..5), random.random_range(1..4), random.random_range(0..25)),
        };
        let mut table = random_table(random, arity, size, rows);
        for choice in [Propagation::Automatic, Propagation::InclusionRules, Propagation::Table] {
            table.set_propagation(choice).unwrap();
            for _ in 0..10 {
                let mut lists = random_lists(random, arity, size);
                let inside =
                    |row: &&[i64]| row.iter().zip(&lists).all(|(v, list)| list.contains(v));
                let rows: Vec<_> = table.rows().filter(inside).map(<[i64]>::to_vec).collect();
                let narrowed = filter_table(&table, &mut lists).then_some(lists);
                assert_eq!(narrowed, supported(&rows), "{choice:?} on {table:?}");
            }
        }
    }
}

#[test]
fn all_different_keeps_exactly_the_values_of_its_solutions() {
    let random = &mut SmallRng::seed_from_u64(2);
    for _ in 0..1500 {
        let count = random.random_range(1..7);
        let size = count as i64 - random.random_range(0..3);
        let mut lists = random_lists(random, count, size);
        let mut rows = product(&lists);
        rows.retain(|row| distinct(row));
        let always = (-1..9).filter(|value| rows.iter().all(|row| row.contains(value))).collect();
        let used = filter_all_different(&mut lists);
        assert_eq!(used.map(|used| (lists, used)), supported(&rows).map(|lists| (lists, always)));
    }
}

#[test]
fn all_different_finds_hall_sets_across_words() {
    // Each pair uses up two values of its own, but is offered those of the pair before it too.
    let own = |operand: i64| operand / 2 * 2..operand / 2 * 2 + 2;
    let offered = |operand| (own(operand).start - 2).max(0)..own(operand).end;
    let mut lists: Vec<Vec<i64>> = (0..150).map(|operand| offered(operand).collect()).collect();
    assert_eq!(filter_all_different(&mut lists), Some((0..150).collect()));
    assert!(lists.iter().zip(0..).all(|(list, operand)| own(operand).eq(list.iter().copied())));
}

/// What a formula comes to at a point, worked out apart from the code under test.
type Oracle<T> = Box<dyn Fn(&[i64]) -> Option<T>>;

struct Case {
    problem: Problem,
    solutions: Vec<Vec<i64>>,
}

fn random_operand(problem: &mut Problem, random: &mut SmallRng) -> (NodeId, Oracle<i64>) {
    let [i, j] = [(); 2].map(|()| random.random_range(0..problem.variables.len()));
    let graph = &mut problem.graph;
    let (x, y) = (graph.variable(i as u32), graph.variable(j as u32));
    let (a, b) = (random.random_range(-2..3), random.random_range(-2..3));
    let (scale, offset) = (graph.integer(a), graph.integer(b));
    match random.random_range(0..14) {
        0 => (offset, Box::new(move |_| Some(b))),
        1..=3 => {
            let sum = graph.weighted_sum([Term::new(scale, x), Term::new(NodeId::ONE, offset)]);
            (sum, Box::new(move |p| Some(a * p[i] + b)))
        }
        4 => {
            let difference = graph.subtract(x, y);
            (graph.unary(Unary::Abs, difference), Box::new(move |p| Some((p[i] - p[j]).abs())))
        }
        5 => {
            let quotient = graph.divide(x, y);
            let floor = move |p: &[i64]| (p[i] * p[j].signum()).checked_div_euclid(p[j].abs());
            (graph.unary(Unary::Floor, quotient), Box::new(floor))
        }
        6 => {
            let test = graph.compare(Comparison::Equal, x, NodeId::ZERO);
            let quotient = graph.divide(x, x);
            let value = move |p: &[i64]| Some(if p[i] == 0 { b } else { 1 });
            (graph.select(test, offset, quotient), Box::new(value))
        }
        7 => {
            let (two, sign) = (graph.integer(2), graph.unary(Unary::Sign, y));
            let (base, exponent) = (graph.binary(Binary::Min, x, two), graph.power(sign, 2));
            let defined = move |p: &[i64]| p[i] > 0 || (p[i] == 0 && p[j] != 0);
            let value = move |p: &[i64]| defined(p).then(|| p[i].min(2).pow((p[j] != 0).into()));
            (graph.binary(Binary::Pow, base, exponent), Box::new(value))
        }
        _ => (x, Box::new(move |p| Some(p[i]))),
    }
}

fn random_condition(problem: &mut Problem, random: &mut SmallRng) -> (NodeId, Oracle<bool>) {
    use Comparison::*;
    let count = random.random_range(1..5);
    let (nodes, oracles): (Vec<_>, Vec<_>) =
        (0..count).map(|_| random_operand(problem, random)).unzip();
    let values =
        move |p: &[i64]| oracles.iter().map(|oracle| oracle(p)).collect::<Option<Vec<_>>>();
    match random.random_range(0..7) {
        0 | 1 => {
            (problem.graph.all_different(nodes), Box::new(move |p| Some(distinct(&values(p)?))))
        }
        2 | 3 => {
            let mut table = random_table(random, count, 4, 3_usize.pow(count as u32 + 1));
            match random.random_range(0..6) {
                0 => table.set_propagation(Propagation::Rules).unwrap(),
                1 => table.set_propagation(Propagation::Table).unwrap(),
                2 => table.set_rules(table.rules(RuleOptions::inclusion().max_premise(1)).unwrap()),
                _ => {}
            }
            let rows: Vec<Vec<i64>> = table.rows().map(<[i64]>::to_vec).collect();
            problem.tables.push(Arc::new(table));
            let row = problem.graph.row(problem.tables.len() as u32 - 1, nodes);
            (row, Box::new(move |p| Some(rows.contains(&values(p)?))))
        }
        4 => {
            let [(a, first), (b, second)] = [(); 2].map(|()| random_condition(problem, random));
            (problem.graph.implies(a, b), Box::new(move |p| Some(!first(p)? | second(p)?)))
        }
        _ => {
            let comparison =
                *[Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual].choose(random).unwrap();
            let bound = random.random_range(0..3);
            let graph = &mut problem.graph;
            let (sum, three, right) = (graph.sum(nodes), graph.integer(3), graph.integer(bound));
            let left = graph.divide(sum, three);
            let order = move |p: &[i64]| Some(values(p)?.iter().sum::<i64>().cmp(&(3 * bound)));
            (
                graph.compare(comparison, left, right),
                Box::new(move |p| Some(comparison.accepts(order(p)?))),
            )
        }
    }
}

fn random_case(seed: u64) -> Case {
    let random = &mut SmallRng::seed_from_u64(seed);
    let sizes: &[i64] = match seed % 8 {
        0 => &[70, 3, 3],
        1 => &[7, 6, 6, 6],
        _ => &[4, 5, 3, 4],
    };
    let mut problem = Problem::default();
    let mut lists = Vec::new();
    for size in sizes {
        let lo = random.random_range(-2..1);
        let range = Interval::new(lo as f64, (lo + size - 1) as f64);
        problem.variables.push(Variable { whole: true, ..Variable::real(range) });
        lists.push((lo..lo + size).collect());
    }
    let mut solutions = product(&lists);
    for _ in 0..random.random_range(1..4) {
        let (condition, oracle) = random_condition(&mut problem, random);
        problem.constraints.push(condition);
        solutions.retain(|point| oracle(point) == Some(true));
    }
    Case { problem, solutions }
}

fn whole_space(problem: &Problem) -> Cell {
    Cell {
        bounds: problem.variables.iter().map(|variable| variable.outer).collect(),
        holes: Vec::new(),
    }
}

#[test]
fn labelling_finds_each_solution_once_however_it_is_interrupted() {
    for seed in 0..600 {
        let Case { problem, solutions } = random_case(seed);
        let mut search = enumerator(&problem).expect("every case is finite and exact");
        let (budget, pause_every) = ([1, 7, 1000][seed as usize % 3], 1 + seed as usize % 50);
        let (mut found, mut cells) = (Vec::new(), vec![whole_space(&problem)]);
        while let Some(cell) = cells.pop() {
            let mut record = |point: &[i64]| {
                found.push(point.to_vec());
                found.len() % pause_every != 0
            };
            search.explore(&cell, budget, &mut record, &mut cells);
        }
        found.sort();
        assert_eq!(found, solutions, "seed {seed}");
    }
}

#[test]
fn the_layer_keeps_every_solution_and_is_idempotent() {
    let mut narrowed = 0;
    for seed in 0..600 {
        let Case { problem, solutions } = random_case(seed);
        let Some(mut layer) = layer(&problem) else { continue };
        let mut cell = whole_space(&problem);
        if !layer.narrow(&mut cell.bounds, &mut cell.holes) {
            assert!(solutions.is_empty(), "seed {seed}");
            continue;
        }
        narrowed += usize::from(cell != whole_space(&problem));
        for (variable, &value) in solutions.iter().flat_map(|point| point.iter().enumerate()) {
            let x = value as f64;
            let mut holes = cell.holes.iter().filter(|hole| hole.variable as usize == variable);
            assert!(cell.bounds[variable].contains(x), "seed {seed}");
            assert!(!holes.any(|hole| hole.lo < x && x < hole.hi), "seed {seed}");
        }
        let mut again = cell.clone();
        assert!(layer.narrow(&mut again.bounds, &mut again.holes));
        assert_eq!(again, cell, "seed {seed}");
    }
    assert!(narrowed > 100);
}

#[test]
fn a_table_cuts_a_real_variable_down_to_points() {
    let mut problem = Problem::default();
    problem.variables.push(Variable::real(Interval::new(0.5, f64::INFINITY)));
    let table = Table::new("sizes", vec![Column::numbers()], [[0], [1], [2], [9]]).unwrap();
    problem.tables.push(Arc::new(table));
    let x = problem.graph.variable(0);
    problem.constraints.push(problem.graph.row(0, [x]));
    assert!(enumerator(&problem).is_none());
    let mut cell = whole_space(&problem);
    assert!(layer(&problem).unwrap().narrow(&mut cell.bounds, &mut cell.holes));
    assert_eq!(cell.bounds, [Interval::new(1.0, 9.0)]);
    let holes: Vec<_> = cell.holes.iter().map(|hole| (hole.lo, hole.hi)).collect();
    assert_eq!(holes, [(1.0, 2.0), (2.0, 9.0)]);
}

#[test]
fn labelling_declines_what_it_cannot_decide() {
    let mut problem = Problem::default();
    problem.variables.push(Variable { whole: true, ..Variable::real(Interval::new(0.0, 5.0)) });
    let x = problem.graph.variable(0);
    let sine = problem.graph.unary(Unary::Sin, x);
    problem.constraints.push(problem.graph.compare(Comparison::Less, sine, NodeId::ZERO));
    assert!(enumerator(&problem).is_none());
}
