//! Macros, operators and text build the same formulas, and simplifying never changes one.

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use solver::prelude::*;
use solver_core::number::constant::{compare, enclose};
use solver_core::number::primitive::Regularity;
use solver_symbolic::graph::{Binary, Graph, Node, NodeId};

use crate::reference::{Known, Tree, VARIABLES};

/// The value of `root` at a point. A condition is 1 where it holds and 0 where it does not.
pub fn evaluate(graph: &Graph, root: NodeId, point: &[f64]) -> Known {
    let number = |value| Known::exact(Interval::point(value));
    let mut values = vec![number(0.0); root.index() + 1];
    for id in graph.reachable(&[root]) {
        let at = |id: &NodeId| values[id.index()];
        let fold = |function, start, ids: &[NodeId]| {
            ids.iter().fold(number(start), |all, id| all.binary(function, at(id)))
        };
        values[id.index()] = match graph.node(id) {
            Node::Constant(constant) => Known::exact(enclose(constant)),
            Node::Variable(index) => number(point[*index as usize]),
            Node::Sum { terms, offset } => terms.iter().fold(at(offset), |sum, term| {
                sum.binary(
                    Binary::Add,
                    at(&term.coefficient).binary(Binary::Multiply, at(&term.node)),
                )
            }),
            Node::Product(factors) => fold(Binary::Multiply, 1.0, factors),
            Node::Power(base, exponent) => at(base).power(*exponent),
            Node::Unary(function, operand) => at(operand).unary(*function),
            Node::Binary(function, a, b) => at(a).binary(*function, at(b)),
            Node::Truth(holds) => number(f64::from(*holds)),
            Node::Compare(_, a, b) if at(a).0.is_empty() || at(b).0.is_empty() => {
                Known(Interval::EMPTY, Regularity::Partial)
            }
            Node::Compare(comparison, a, b) => {
                Known(compare(*comparison, at(a).0, at(b).0), at(a).1.min(at(b).1))
            }
            Node::Not(operand) => Known(1.0 - at(operand).0, at(operand).1),
            Node::And(operands) => fold(Binary::Min, 1.0, operands),
            Node::Or(operands) => fold(Binary::Max, 0.0, operands),
            Node::Select(test, then, otherwise) => match at(test).0 {
                truth if truth.is_point() => at(if truth.lo() == 1.0 { then } else { otherwise }),
                _ => Known(at(then).0.hull(at(otherwise).0), Regularity::Partial),
            },
            other => panic!("no test builds {other:?}"),
        };
    }
    values[root.index()]
}

/// Mostly the places where formulas have their poles and edges.
pub fn awkward_point(random: &mut SmallRng, length: usize) -> Vec<f64> {
    let awkward = [0.0, 0.0, 1.0, -1.0, 2.0, -2.0, 0.5, -0.5, 3.0, 0.3, -1.7, 4.0];
    (0..length).map(|_| *awkward.choose(random).unwrap()).collect()
}

/// Two models have as many constraints, which agree in pairs, in their sides where they have any.
pub fn assert_same(one: &Model, other: &Model, text: &str) {
    assert_eq!((one.check(), other.check()), (Ok(()), Ok(())), "{text}");
    let (a, b) = (one.problem(), other.problem());
    assert_eq!(a.constraints.len(), b.constraints.len(), "{text}");
    let mut random = SmallRng::seed_from_u64(1);
    for (&first, &second) in a.constraints.iter().zip(&b.constraints) {
        let mut pairs = vec![(first, second)];
        if let (&Node::Compare(_, p, q), &Node::Compare(_, r, s)) =
            (a.graph.node(first), b.graph.node(second))
        {
            pairs.extend([(p, r), (q, s)]);
        }
        for _ in 0..100 {
            let point = awkward_point(&mut random, a.variables.len());
            for &(first, second) in &pairs {
                let (first, second) =
                    (evaluate(&a.graph, first, &point), evaluate(&b.graph, second, &point));
                assert!(first.is_compatible(second), "{text} at {point:?}: {first:?}, {second:?}");
            }
        }
    }
}

/// The graph and node of `tree` by macros, by operators, as text, and as that text prints. A form
/// is left out if it was refused for a constant that is undefined.
pub fn forms(tree: &Tree) -> Vec<(Graph, NodeId)> {
    let mut start = Model::new();
    let variables = VARIABLES.map(|name| start.var(name, ..));
    let mut models = [start.clone(), start.clone(), start.clone(), start];
    models[0].minimize(tree.expression(&variables, true));
    models[1].minimize(tree.expression(&variables, false));
    let mut outcomes = vec![models[0].check(), models[1].check()];
    outcomes.push(models[2].parse(&format!("minimize {}", tree.text())));
    if outcomes[2].is_ok() {
        let explanation = models[2].explain().to_string();
        let mut lines = explanation.lines().skip(2).take_while(|line| *line != "  primitives");
        let formula = lines.next().unwrap();
        let parts: String = lines.map(|line| line.replace("where", "let") + ";").collect();
        outcomes.push(models[3].parse(&format!("{parts} minimize {formula}")));
    }
    let mut forms = Vec::new();
    for (model, outcome) in models.iter().zip(outcomes) {
        match outcome {
            Ok(()) => {
                forms.push((model.problem().graph.clone(), model.problem().objective.unwrap().node))
            }
            Err(error) => {
                assert!(!tree.enclose(&[0.3, 0.6, 0.9]).is_defined(), "{}: {error}", tree.text())
            }
        }
    }
    forms
}

#[test]
fn simplifying_changes_no_value_and_no_domain() {
    let mut random = SmallRng::seed_from_u64(2);
    let (mut defined, mut undefined) = (0, 0);
    for round in 0..1000 {
        let tree = Tree::random(&mut random, 1 + round % 3);
        let points: Vec<_> = (0..8).map(|_| awkward_point(&mut random, VARIABLES.len())).collect();
        let expected: Vec<Known> = points.iter().map(|point| tree.enclose(point)).collect();
        defined += expected.iter().filter(|known| known.is_defined()).count();
        undefined += expected.iter().filter(|known| known.0.is_empty()).count();
        for (form, (mut graph, root)) in forms(&tree).into_iter().enumerate() {
            for root in [root, graph.simplify(&[root]).of(root)] {
                for (point, expected) in points.iter().zip(&expected) {
                    let found = evaluate(&graph, root, point);
                    assert!(
                        found.is_compatible(*expected),
                        "form {form} of {} at {point:?}: {found:?}, not {expected:?}",
                        tree.text()
                    );
                }
            }
        }
    }
    assert!(defined > 1000 && undefined > 1000, "{defined} and {undefined}");
}

#[test]
fn derivatives_agree_with_dual_numbers() {
    let mut random = SmallRng::seed_from_u64(3);
    let mut compared = 0;
    for round in 0..1500 {
        let tree = Tree::random(&mut random, 1 + round % 3);
        let point = VARIABLES.map(|_| random.random_range(-1.0..2.0));
        let known = tree.enclose(&point);
        for (form, (mut graph, root)) in forms(&tree).into_iter().enumerate() {
            // What the engine counts on: a formula that is smooth as built has derivatives there.
            let smooth = evaluate(&graph, root, &point).1 == Regularity::Lipschitz;
            let gradient = graph.gradient(root);
            for by in (0..VARIABLES.len()).filter(|_| smooth && known.is_defined()) {
                let input = graph.variable(by as u32);
                let partial = gradient.iter().find(|partial| partial.input == input);
                let found =
                    evaluate(&graph, partial.map_or(NodeId::ZERO, |one| one.derivative), &point).0;
                let expected = tree.dual(&point, by).1;
                let context = || {
                    format!(
                        "form {form} of {} by {by} at {point:?}: {found}, not {expected}",
                        tree.text()
                    )
                };
                assert!(!found.is_empty(), "{}", context());
                if known.1 == Regularity::Lipschitz && expected.is_finite() && found.width() < 1e-9
                {
                    assert!(
                        (found.midpoint() - expected).abs() <= 1e-6 * (1.0 + expected.abs()),
                        "{}",
                        context()
                    );
                    compared += 1;
                }
            }
        }
    }
    assert!(compared > 5000, "{compared}");
}

#[test]
#[rustfmt::skip::macros(constraint)]
fn macros_operators_and_text_give_the_same_solutions() {
    let mut start = Model::new();
    let (x, y) = (start.var("x", -10.0..=10.0), start.var("y", -10.0..=10.0));
    let (v, k) = (start.vars("v", 4, -5.0..=5.0), start.int("k", 1..=3));
    let mut models = [start.clone(), start.clone(), start];
    models[0].add(constraint! {
        x^2 + y^2 = k;
        y = x*sin(x) - 0.5;
        for i in 0..4 { v[i]^3 + sum(j in 0..i, v[j]) = x; }
        x > 0 or k = 2;
    });
    models[1].add((x.sqr() + y.sqr()).equals(k) & y.equals(x * x.sin() - 0.5));
    models[1].add(Constraint::all(
        (0..4).map(|i| (v[i].powi(3) + v[..i].iter().sum::<Expr>()).equals(x)),
    ));
    models[1].add(x.greater_than(0) | k.equals(2));
    let text = "x^2 + y^2 = k; y = x*sin(x) - 0.5; x > 0 or k = 2;
        for i in 0..4 { v[i]^3 + sum(j in 0..i, v[j]) = x; }";
    models[2].parse(text).unwrap();
    let answers = models.map(|model| model.solve().unwrap());
    for answer in &answers {
        assert_eq!(answer.solutions().len(), 4);
        for (found, first) in answer.solutions().iter().zip(answers[0].solutions()) {
            assert_eq!(found.proof(), Proof::Unique);
            assert!(found.bounds().iter().zip(first.bounds()).all(|(a, b)| !a.is_disjoint(*b)));
        }
    }
}
