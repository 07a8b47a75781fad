//! Expansions and series agree with intervals, at random points of random formulas.

use std::collections::BTreeMap;

use rand::prelude::*;
use solver_symbolic::graph::{Binary, Graph, NodeId, Rational, Unary};

use super::{Expander, Expansion, Fraction, Polynomial, Series, fraction, univariate};
use crate::number::constant::{Constants, Enclosure};
use crate::number::interval::Interval;

fn formula(graph: &mut Graph, random: &mut SmallRng, depth: u32) -> NodeId {
    if depth == 0 {
        return match random.random_range(0..6) {
            0 => graph.integer(random.random_range(-2..=3)),
            1 => graph.decimal(["0.1", "1.5e-20", "12345678901234567.5"].choose(random).unwrap()),
            choice => graph.variable(choice % 2),
        };
    }
    let [a, b] = [(); 2].map(|()| {
        let depth = random.random_range(0..depth);
        formula(graph, random, depth)
    });
    match random.random_range(0..10) {
        0 | 1 => graph.add(a, b),
        2 => graph.subtract(a, b),
        3 | 4 => graph.multiply(a, b),
        5 => graph.power(a, random.random_range(-2..=3)),
        6 => graph.binary(
            *[Binary::Divide, Binary::Pow, Binary::Hypot].choose(random).unwrap(),
            a,
            b,
        ),
        7 => graph.unary(*[Unary::Sqrt, Unary::Cos, Unary::Sin].choose(random).unwrap(), a),
        _ => graph.unary(*Unary::ALL.choose(random).unwrap(), a),
    }
}

fn value(graph: &mut Graph, id: NodeId, point: [f64; 2]) -> Enclosure {
    let mut values = Constants::new();
    for (index, value) in (0..).zip(point) {
        values.assume(graph.variable(index), Interval::point(value));
    }
    values.enclose(graph, id)
}

#[test]
fn an_expansion_has_the_value_of_its_formula() {
    let mut compared = 0;
    for seed in 0..5_000 {
        let (random, graph) = (&mut SmallRng::seed_from_u64(seed), &mut Graph::new());
        let written = formula(graph, random, 4);
        let expanded = Expander::new(10_000).expand(graph, written).to_node(graph);
        let point = [(); 2].map(|()| random.random_range(-2.0..2.0));
        let [before, after] = [written, expanded].map(|id| value(graph, id, point));
        assert!(!before.certain || !before.value.is_disjoint(after.value), "seed {seed}");
        compared += usize::from(before.certain && after.value.width() < 1e-6);
    }
    assert!(compared > 2_500, "only {compared} values were compared");
}

#[test]
fn a_series_encloses_its_formula_on_the_whole_box() {
    let mut compared = 0;
    for seed in 0..5_000 {
        let (random, graph) = (&mut SmallRng::seed_from_u64(seed), &mut Graph::new());
        let (written, variables) = (formula(graph, random, 3), [0, 1].map(|at| graph.variable(at)));
        let centre = [(); 2].map(|()| random.random_range(-1..=2));
        let side = *[Interval::new(-0.25, 0.25), Interval::new(0.0, 0.5)].choose(random).unwrap();
        let offsets = BTreeMap::from(variables.map(|id| (id, side)));
        let inputs = variables.into_iter().zip(centre).map(|(id, at)| {
            let mut shifted = Polynomial::constant(Fraction::from(at));
            shifted.add_multiple(&Fraction::ONE, &Polynomial::atom(id));
            (id, Series::exactly(&shifted))
        });
        let (order, budget) = (random.random_range(1..=5), &mut 10_000_000);
        let Some(series) = Expansion::new(graph, &offsets, order, inputs, budget).of(written)
        else {
            continue;
        };
        let offset =
            [(); 2].map(|()| side.lo + side.width() * f64::from(random.random_range(0..=8)) / 8.0);
        let sum = series.terms().fold(Interval::ZERO, |total, (monomial, coefficient)| {
            let powers = variables.iter().zip(offset);
            let powers =
                powers.map(|(&id, at)| Interval::point(at).powi(monomial.exponent(id).into()));
            total + powers.fold(coefficient.range(), |product, power| product * power)
        });
        let truth = value(graph, written, [0, 1].map(|at| f64::from(centre[at]) + offset[at]));
        assert!(!truth.certain || !truth.value.is_disjoint(sum), "seed {seed}");
        compared += usize::from(truth.certain && sum.width() < 1e-2);
    }
    assert!(compared > 2_000, "only {compared} values were compared");
}

#[test]
fn the_square_free_part_has_each_root_once() {
    for seed in 0..300 {
        let (random, graph) = (&mut SmallRng::seed_from_u64(seed), &mut Graph::new());
        let x = graph.variable(0);
        let roots: Vec<i128> =
            (0..random.random_range(2..=9)).map(|_| random.random_range(-6..=6)).collect();
        let mut from_roots = |roots: &[i128]| {
            let factor = |&root: &i128| {
                let root = graph.rational(Rational::new(root, 3).unwrap());
                graph.subtract(x, root)
            };
            let factors: Vec<NodeId> = roots.iter().map(factor).collect();
            let product = graph.product(factors);
            Expander::new(10_000).expand(graph, product)
        };
        let mut distinct = roots.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let (whole, expected) = (from_roots(&roots), from_roots(&distinct));
        let function = whole.to_node(graph);
        let found = univariate::square_free(graph, function)
            .map(|id| Expander::new(10_000).expand(graph, id));
        assert_eq!(found, (distinct.len() < roots.len()).then_some(expected), "seed {seed}");
    }
}

#[test]
fn a_fraction_is_enclosed_by_its_neighbouring_floats() {
    let third = Fraction::ONE / Fraction::from(3);
    assert_eq!(fraction::enclose(&third), Interval::ONE / 3.0);
    assert_eq!(fraction::enclose(&Fraction::from(-8)), Interval::point(-8.0));
    assert_eq!(
        fraction::enclose(&fraction::power(&third, -700)),
        Interval::new(f64::MAX, f64::INFINITY)
    );
    assert_eq!(fraction::enclose(&fraction::power(&third, 700)), Interval::new(0.0, 5e-324));
}
