//! The layers agree about each function, and none lacks one.

use solver::Interval;
use solver_core::number::primitive::{
    Regularity, binary_regularity, binary_value, unary_regularity, unary_value,
};
use solver_symbolic::graph::{Binary, Graph, NodeId, Rational, Unary, Wholeness};
use solver_tests::functions::{BINARY, UNARY};

/// Quarters from -3 to 3, which fall on and beside the ends of the domains.
fn quarters() -> impl Iterator<Item = i32> + Clone {
    -12..=12
}

/// A number of quarters, as a node and as an interval.
fn operand(graph: &mut Graph, quarters: i32) -> (NodeId, Interval) {
    let node = graph.rational(Rational::new(quarters.into(), 4).unwrap());
    (node, Interval::point(f64::from(quarters) / 4.0))
}

fn names() -> impl Iterator<Item = &'static str> {
    let calls = Binary::ALL.iter().filter(|function| function.is_call());
    Unary::ALL.iter().map(|function| function.name()).chain(calls.map(|function| function.name()))
}

#[test]
fn the_random_formulas_use_every_function() {
    for name in names() {
        let is_listed =
            UNARY.iter().any(|row| row.name == name) || BINARY.iter().any(|row| row.name == name);
        assert!(is_listed, "tests/src/functions.rs has no row for `{name}`");
    }
}

#[test]
fn the_manual_names_every_function() {
    let rows =
        include_str!("../../../docs/notation.md").lines().filter(|line| line.starts_with("| `"));
    let first_cells = rows.filter_map(|row| row.split('|').nth(1));
    let words: Vec<&str> = first_cells
        .flat_map(|cell| cell.split(|letter: char| !letter.is_alphanumeric() && letter != '_'))
        .collect();
    for name in names() {
        assert!(words.contains(&name), "no table of docs/notation.md lists `{name}`");
    }
}

#[test]
fn a_function_is_total_exactly_if_the_kernel_finds_it_defined_on_the_whole_line() {
    let line = Interval::ENTIRE;
    for &function in Unary::ALL {
        let is_defined = unary_regularity(function, line) > Regularity::Partial;
        assert_eq!(function.is_total(), is_defined, "{function:?}");
    }
    for &function in Binary::ALL {
        let is_defined = binary_regularity(function, line, line) > Regularity::Partial;
        assert_eq!(function.is_total(), is_defined, "{function:?}");
    }
}

/// What the graph made of a function of constants must fit what the kernel finds.
#[track_caller]
fn assert_agrees(graph: &Graph, node: NodeId, value: Interval, regularity: Regularity, case: &str) {
    assert_eq!(graph.is_plainly_undefined(node), regularity == Regularity::Partial, "{case}");
    if let Some(exact) = graph.as_rational(node) {
        let exact = Interval::point(exact.numerator() as f64) / exact.denominator() as f64;
        assert!(!exact.is_disjoint(value), "{case} is {value}, and not {exact}");
    }
}

#[track_caller]
fn assert_whole(wholeness: Wholeness, operands: &[i32], value: Interval, case: &str) {
    let is_promised = match wholeness {
        Wholeness::Everywhere => true,
        Wholeness::OfWholeNumbers => operands.iter().all(|quarters| quarters % 4 == 0),
        Wholeness::NotPromised => false,
    };
    assert!(!is_promised || value.lo().ceil() <= value.hi(), "{case} is {value}");
}

#[test]
fn the_graph_and_the_kernel_agree_on_domains_exact_values_and_whole_ones() {
    let mut graph = Graph::new();
    for first in quarters() {
        let (a, x) = operand(&mut graph, first);
        for &function in Unary::ALL {
            let (node, value) = (graph.unary(function, a), unary_value(function, x));
            let case = format!("{function:?} of {x}");
            assert_agrees(&graph, node, value, unary_regularity(function, x), &case);
            assert_whole(function.wholeness(), &[first], value, &case);
        }
        for second in quarters() {
            let (b, y) = operand(&mut graph, second);
            // A constant whole exponent makes a whole power, which takes any base.
            for &function in Binary::ALL.iter().filter(|&&f| f != Binary::Pow || second % 4 != 0) {
                let (node, value) = (graph.binary(function, a, b), binary_value(function, x, y));
                let case = format!("{function:?} of {x} and {y}");
                assert_agrees(&graph, node, value, binary_regularity(function, x, y), &case);
                assert_whole(function.wholeness(), &[first, second], value, &case);
            }
        }
    }
}
