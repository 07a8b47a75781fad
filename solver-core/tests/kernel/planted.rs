//! A point is planted in the operands: its value must be enclosed, and no projection may lose it.

use solver_core::number::constant::Constants;
use solver_core::number::interval::Interval;
use solver_core::number::primitive::*;
use solver_symbolic::graph::{Binary, Comparison, Graph, Unary};

use crate::random::Random;

#[test]
fn unary_projections_keep_planted_points() {
    let mut random = Random::new(1);
    for &f in Unary::ALL {
        for _ in 0..Random::rounds(10_000) {
            let point = Interval::point(random.float());
            let (x, value) = (random.around(point), unary_value(f, point));
            assert!(!value.is_disjoint(unary_value(f, x)) || value.is_empty(), "{f:?} {x:?}");
            if value.is_empty() {
                assert_eq!(unary_regularity(f, x), Regularity::Partial, "{f:?} {x:?}");
                assert!(!unary_float(f, point.lo()).is_finite());
                continue;
            }
            let float = unary_float(f, point.lo());
            assert!(value.lo() <= float && float <= value.hi(), "{f:?} {point:?}");
            let result = random.around(value);
            let kept = unary_project(f, result, x);
            assert!(point.is_subset(kept) && kept.is_subset(x), "{f:?} {point:?} {result:?} {x:?}");
        }
    }
}

#[test]
fn binary_projections_keep_planted_points() {
    let mut random = Random::new(2);
    for &f in Binary::ALL {
        for _ in 0..Random::rounds(30_000) {
            let (p, q) = (Interval::point(random.float()), Interval::point(random.float()));
            let (a, b, value) = (random.around(p), random.around(q), binary_value(f, p, q));
            if value.is_empty() {
                assert_eq!(binary_regularity(f, a, b), Regularity::Partial, "{f:?} {a:?} {b:?}");
                continue;
            }
            assert!(!value.is_disjoint(binary_value(f, a, b)), "{f:?} {a:?} {b:?}");
            let float = binary_float(f, p.lo(), q.lo());
            assert!(value.lo() <= float && float <= value.hi(), "{f:?} {p:?} {q:?}");
            let result = random.around(value);
            let (x, y) = binary_project(f, result, a, b);
            assert!(
                p.is_subset(x) && x.is_subset(a) && q.is_subset(y) && y.is_subset(b),
                "{f:?} {p:?} {q:?} in {a:?} {b:?} to {result:?} gave {x:?} {y:?}"
            );
        }
    }
}

#[test]
fn power_projections_keep_planted_points() {
    let mut random = Random::new(3);
    for _ in 0..Random::rounds(100_000) {
        let (point, exponent) = (Interval::point(random.float()), random.exponent());
        let (x, value) = (random.around(point), point.powi(exponent));
        if value.is_empty() {
            assert_eq!(power_regularity(exponent, x), Regularity::Partial);
            continue;
        }
        let result = random.around(value);
        let kept = power_project(exponent, result, x);
        assert!(
            point.is_subset(kept) && kept.is_subset(x),
            "{point:?}^{exponent} {result:?} {x:?}"
        );
    }
}

#[test]
fn slopes_and_curvature_agree_with_chords() {
    let mut random = Random::new(4);
    for &f in Unary::ALL {
        for _ in 0..Random::rounds(4_000) {
            let (p, q) = (Interval::point(random.float()), Interval::point(random.float()));
            let x = random.around(p.hull(q));
            let chord = (unary_value(f, q) - unary_value(f, p)) / (q - p);
            if chord.is_empty() {
                continue;
            }
            assert!(!chord.is_disjoint(unary_slope(f, x)), "{f:?} {p:?} {q:?} {x:?}");
            let middle = Interval::point(p.hull(q).midpoint());
            let sag = unary_value(f, p) + chord * (middle - p) - unary_value(f, middle);
            match unary_curvature(f, x) {
                Curvature::Convex => assert!(sag.hi() >= 0.0, "{f:?} {x:?}"),
                Curvature::Concave => assert!(sag.lo() <= 0.0, "{f:?} {x:?}"),
                Curvature::Mixed => {}
            }
        }
    }
}

#[test]
fn slopes_of_two_operands_enclose_the_rise_between_two_points() {
    let mut random = Random::new(12);
    for &f in Binary::ALL {
        let mut checked = 0;
        for _ in 0..Random::rounds(4_000) {
            let [p, q, r, s] = [(); 4].map(|()| Interval::point(random.float()));
            let (a, b) = (p.hull(q), r.hull(s));
            if binary_regularity(f, a, b) == Regularity::Lipschitz {
                let [by_a, by_b] = binary_slopes(f, a, b);
                let rise = binary_value(f, q, s) - binary_value(f, p, r);
                assert!(!rise.is_disjoint(by_a * (q - p) + by_b * (s - r)), "{f:?} {a:?} {b:?}");
                checked += 1;
            }
        }
        assert!(checked > 100, "{f:?} was checked on only {checked} boxes");
    }
}

#[test]
fn exact_results_stay_exact() {
    let (point, all) = (Interval::point, Interval::ENTIRE);
    for base in 1..30_i64 {
        for exponent in 1..10 {
            let power = point(base.pow(exponent) as f64);
            assert_eq!(point(base as f64).powi(exponent.into()), power);
            let positive = Interval::new(0.0, f64::INFINITY);
            assert_eq!(power_project(exponent.into(), power, positive), point(base as f64));
        }
    }
    assert_eq!(point(3.0).hypot(point(-4.0)), point(5.0));
    assert_eq!(point(1000.0).log10(), point(3.0));
    assert_eq!(unary_project(Unary::Log2, point(-3.0), all), point(0.125));
    assert_eq!(unary_project(Unary::Exp, point(1.0), all), point(0.0));
    assert_eq!(unary_project(Unary::Sin, point(0.0), Interval::new(-3.0, 3.0)), point(0.0));
}

#[test]
fn jumps_and_steep_points_are_not_lipschitz() {
    let (new, one) = (Interval::new, Interval::ONE);
    for (f, x) in [
        (Unary::Floor, new(0.5, 1.0)),
        (Unary::Ceil, new(1.0, 1.5)),
        (Unary::Sign, new(0.0, 1.0)),
        (Unary::Sqrt, new(0.0, 1.0)),
        (Unary::Cbrt, new(-1.0, 1.0)),
        (Unary::Asin, new(0.0, 1.0)),
        (Unary::Acosh, new(1.0, 2.0)),
    ] {
        assert_eq!(unary_regularity(f, x), Regularity::Defined, "{f:?}");
    }
    assert_eq!(unary_regularity(Unary::Tan, new(1.5, 1.6)), Regularity::Partial);
    assert_eq!(unary_regularity(Unary::Tan, new(1.6, 4.7)), Regularity::Lipschitz);
    assert_eq!(binary_regularity(Binary::Atan2, new(-1.0, 0.0), -one), Regularity::Defined);
    assert_eq!(binary_regularity(Binary::Atan2, new(0.0, 1.0), -one), Regularity::Lipschitz);
}

#[test]
fn only_a_constant_exponent_admits_a_negative_base() {
    let (mut graph, mut constants) = (Graph::new(), Constants::new());
    let (y, two, minus_two) = (graph.variable(0), graph.integer(2), graph.integer(-2));
    let sine = graph.unary(Unary::Sin, y);
    let always_two = graph.binary(Binary::Max, sine, two);
    assert_eq!(constants.enclose(&graph, always_two).as_whole(), Some(2));
    let power = graph.binary(Binary::Pow, minus_two, always_two);
    assert!(!constants.enclose(&graph, power).certain);
}

#[test]
fn constants_know_where_they_are_undefined() {
    let (mut graph, mut constants) = (Graph::new(), Constants::new());
    let (pi, minus_two, eight) = (graph.pi(), graph.integer(-2), graph.integer(8));
    let nearly_zero = graph.unary(Unary::Sin, pi);
    let doubtful = graph.unary(Unary::Sqrt, nearly_zero);
    let enclosure = constants.enclose(&graph, doubtful);
    assert!(!enclosure.certain && enclosure.value.contains(0.0));

    let undefined = graph.unary(Unary::Ln, minus_two);
    assert!(constants.enclose(&graph, undefined).value.is_empty());
    let test = graph.compare(Comparison::Less, pi, eight);
    let chosen = graph.select(test, eight, undefined);
    let enclosure = constants.enclose(&graph, chosen);
    assert!(enclosure.certain && enclosure.as_whole() == Some(8));

    let three = graph.unary(Unary::Log2, eight);
    let power = graph.binary(Binary::Pow, minus_two, three);
    assert_eq!(constants.enclose(&graph, power).as_whole(), Some(-8));

    let deep = (0..100_000).fold(pi, |inner, _| graph.unary(Unary::Abs, inner));
    assert_eq!(constants.enclose(&graph, deep).value, Interval::PI);
}
