//! What `Regularity` promises, on boxes whose faces lie on the poles, cuts, kinks and jumps.

use std::f64::consts::FRAC_PI_2;

use rand::Rng;
use solver_core::number::constant::enclose;
use solver_core::number::interval::Interval;
use solver_core::number::primitive::*;
use solver_symbolic::graph::{Binary, Graph, Node, NodeId, Unary};

use crate::intervals_between;
use crate::random::Random;

type Sides = [Interval; 2];

pub fn evaluate(graph: &Graph, id: NodeId, sides: Sides) -> Interval {
    let at = |id: &NodeId| evaluate(graph, *id, sides);
    match graph.node(id) {
        Node::Constant(constant) => enclose(constant),
        Node::Variable(index) => sides[*index as usize],
        Node::Sum { terms, offset } => {
            terms.iter().fold(at(offset), |sum, term| sum + at(&term.coefficient) * at(&term.node))
        }
        Node::Product(factors) => factors.iter().fold(Interval::ONE, |product, f| product * at(f)),
        Node::Power(base, exponent) => at(base).powi(*exponent),
        Node::Unary(f, x) => unary_value(*f, at(x)),
        Node::Binary(f, a, b) => binary_value(*f, at(a), at(b)),
        other => panic!("{other:?} is no arithmetic"),
    }
}

/// A member of `side`: an end, a place where some function breaks, or any.
fn member(random: &mut Random, side: Interval) -> Interval {
    let wanted = match random.0.random_range(0..4) {
        0 => [-50.0, 50.0][random.0.random_range(0..2)],
        1 => f64::from(random.0.random_range(-2..=2)),
        _ => random.0.random_range(side.lo().max(-50.0)..=side.hi().min(50.0)),
    };
    Interval::point(wanted.clamp(side.lo(), side.hi()))
}

/// Holds `regularity` to its word for the formula that `build` makes of two variables.
fn check(
    name: &str,
    boxes: &[Sides],
    build: impl Fn(&mut Graph, [NodeId; 2]) -> NodeId,
    regularity: impl Fn(Sides) -> Regularity,
) {
    let (mut graph, mut random, mut smooth) = (Graph::new(), Random::new(18), 0);
    let variables = [graph.variable(0), graph.variable(1)];
    let formula = build(&mut graph, variables);
    let gradient = graph.gradient(formula);
    for &sides in boxes.iter().filter(|&&sides| regularity(sides) > Regularity::Partial) {
        let slopes = variables.map(|variable| {
            let partial = gradient.iter().find(|partial| partial.input == variable);
            partial.map_or(Interval::ZERO, |partial| evaluate(&graph, partial.derivative, sides))
        });
        let is_lipschitz = regularity(sides) == Regularity::Lipschitz;
        if is_lipschitz && sides.iter().all(|side| side.is_bounded()) {
            assert!(slopes.iter().all(|slope| slope.is_bounded()), "{name} is steep on {sides:?}");
            smooth += 1;
        }
        for _ in 0..Random::rounds(12) {
            let [p, q] = [(); 2].map(|()| sides.map(|side| member(&mut random, side)));
            let rise = evaluate(&graph, formula, q) - evaluate(&graph, formula, p);
            assert!(!rise.is_empty(), "{name} is undefined at {p:?} or {q:?}, in {sides:?}");
            let allowed = slopes[0] * (q[0] - p[0]) + slopes[1] * (q[1] - p[1]);
            assert!(
                !is_lipschitz || !rise.is_disjoint(allowed),
                "{name} jumps between {p:?} and {q:?}, in {sides:?}"
            );
        }
    }
    assert!(smooth > 0, "{name} is nowhere Lipschitz");
}

#[test]
fn functions_of_one_argument_keep_the_promise() {
    let ends = [0.0, 0.5, 1.0, FRAC_PI_2, FRAC_PI_2.next_up(), 2.0, 4.7, 4.8, 9.0, f64::INFINITY];
    let boxes: Vec<_> = intervals_between(&ends).into_iter().map(|x| [x, Interval::ZERO]).collect();
    for &f in Unary::ALL {
        check(f.name(), &boxes, |graph, [x, _]| graph.unary(f, x), |[x, _]| unary_regularity(f, x));
    }
    for n in -3..=3 {
        let regularity = |[x, _]: Sides| power_regularity(n, x);
        check(&format!("x^{n}"), &boxes, |graph, [x, _]| graph.power(x, n), regularity);
    }
}

#[test]
fn functions_of_two_arguments_keep_the_promise() {
    let sides = intervals_between(&[0.0, 0.5, 2.0, f64::INFINITY]);
    let boxes: Vec<_> = sides.iter().flat_map(|&a| sides.iter().map(move |&b| [a, b])).collect();
    for &f in Binary::ALL {
        let regularity = |[a, b]: Sides| binary_regularity(f, a, b);
        check(f.name(), &boxes, |graph, [a, b]| graph.binary(f, a, b), regularity);
    }
}
