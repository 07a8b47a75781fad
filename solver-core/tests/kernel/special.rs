//! The error and gamma functions: exact values, the ends of their domains, and sharp projections.

use rand::Rng;
use solver_core::number::interval::Interval;
use solver_core::number::primitive::*;
use solver_symbolic::graph::{Binary, Graph, Unary};

use crate::excess;
use crate::random::Random;
use crate::regularity::evaluate;

const INFINITY: f64 = f64::INFINITY;
const SMALLEST: f64 = f64::from_bits(1);

#[test]
fn exact_values_stay_exact() {
    let point = Interval::point;
    assert_eq!((point(0.0).erf(), point(0.0).erfc()), (point(0.0), point(1.0)));
    assert_eq!((point(1.0).ln_gamma(), point(2.0).ln_gamma()), (point(0.0), point(0.0)));
    for count in 1..=23_u32 {
        let factorial: u128 = (1..count.into()).product();
        let value = point(count.into()).gamma();
        assert!(value.is_point() && value.lo() as u128 == factorial, "{count}");
    }
}

#[test]
fn the_ends_of_the_domains_give_the_limits() {
    let (new, all) = (Interval::new, Interval::ENTIRE);
    assert_eq!((all.erf(), all.erfc()), (new(-1.0, 1.0), new(0.0, 2.0)));
    assert_eq!(new(28.0, INFINITY).erfc(), new(0.0, SMALLEST));
    assert_eq!(Interval::point(SMALLEST).erf(), new(SMALLEST, 2.0 * SMALLEST));
    for x in [new(-1.0, SMALLEST), new(172.0, INFINITY)] {
        assert_eq!(x.gamma(), new(f64::MAX, INFINITY));
    }
    assert_eq!(new(0.0, 1.0).ln_gamma(), new(0.0, INFINITY));
    assert!(new(-3.0, 0.0).gamma().is_empty() && new(-3.0, 0.0).ln_gamma().is_empty());
    assert_eq!(unary_slope(Unary::LnGamma, all), all);
    assert_eq!(binary_value(Binary::Polygamma, Interval::ONE, all), new(0.0, INFINITY));
    for (f, limit) in
        [(Unary::Erf, 1.0), (Unary::Erf, -1.0), (Unary::Erfc, 0.0), (Unary::Erfc, 2.0)]
    {
        assert!(unary_project(f, limit.into(), all).is_empty(), "{f:?} {limit}");
    }
}

#[test]
fn projections_keep_both_branches_and_nothing_below_the_least_value() {
    let (new, all) = (Interval::new, Interval::ENTIRE);
    assert_eq!(unary_project(Unary::Gamma, Interval::ONE, all), new(1.0, 2.0));
    assert_eq!(unary_project(Unary::LnGamma, Interval::ZERO, all), new(1.0, 2.0));
    assert_eq!(unary_project(Unary::Gamma, 120.0.into(), new(1.0, INFINITY)), 6.0.into());
    assert!(unary_project(Unary::Gamma, new(-1.0, 0.885_603_194_41), all).is_empty());
    assert!(unary_project(Unary::Gamma, new(2.0, 3.0), new(0.5, 2.5)).is_empty());
}

/// What a projection keeps has values that are barely outside the result.
#[test]
fn projections_are_sharp() {
    let mut random = Random::new(15);
    for (f, lo, hi) in [
        (Unary::Erf, -5.0, 5.0),
        (Unary::Erfc, -5.0, 26.0),
        (Unary::Gamma, 0.0, 1.46),
        (Unary::Gamma, 1.47, 171.0),
        (Unary::LnGamma, 0.0, 1.46),
        (Unary::LnGamma, 1.47, 1e300),
    ] {
        for round in 0..Random::rounds(2_000) {
            let power = if round % 2 == 0 { 0.0 } else { random.0.random_range(-1000.0..0.0_f64) };
            let point = Interval::point(lo + (hi - lo) * random.0.random::<f64>() * power.exp2());
            let result = unary_value(f, point);
            let kept = unary_project(f, result, Interval::new(lo, hi));
            let is_sharp = excess(kept, point).is_some_and(|floats| floats <= 8)
                || excess(unary_value(f, kept), result).is_some_and(|floats| floats <= 8);
            assert!(is_sharp, "{f:?} at {point:?} kept {kept:?}");
        }
    }
}

/// By the mean value theorem, each derivative holds the slope of a chord of the one before.
#[test]
fn derivatives_of_every_order_agree_with_chords() {
    for f in [Unary::Erf, Unary::Erfc, Unary::Gamma, Unary::LnGamma] {
        let mut graph = Graph::new();
        let x = graph.variable(0);
        let mut formula = graph.unary(f, x);
        for order in 1..=6 {
            let derivative = graph.gradient(formula)[0].derivative;
            for start in [0.1, 0.999_999_9, 2.3, 31.999_999_9, 50.0] {
                let over = |node, range| evaluate(&graph, node, [range; 2]);
                let (p, q) = (Interval::point(start), Interval::point(start + 1e-6));
                let chord = (over(formula, q) - over(formula, p)) / (q - p);
                let slope = over(derivative, p.hull(q));
                let is_narrow = slope.width() <= 1e-2 * slope.magnitude() + 1e-300;
                assert!(is_narrow && !chord.is_disjoint(slope), "{f:?} {order} {start}: {slope}");
            }
            formula = derivative;
        }
    }
}
