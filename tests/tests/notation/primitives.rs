//! A decomposition is ternary, means what its formula does, and loses no root under `hc3`.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use solver::prelude::*;
use solver::{Cancel, Contractor};
use solver_symbolic::graph::{Graph, Node, NodeId};

use crate::agreement::{awkward_point, evaluate, forms};
use crate::reference::{Tree, VARIABLES};

/// How many operations the node at `id` stands for. A sign is part of the addition before it.
fn operations(graph: &Graph, id: NodeId) -> usize {
    match graph.node(id) {
        Node::Sum { terms, offset } => {
            let count =
                |coefficient| terms.iter().filter(|own| own.coefficient == coefficient).count();
            let (added, subtracted) = (count(NodeId::ONE), count(NodeId::MINUS_ONE));
            let offsets = usize::from(*offset != NodeId::ZERO);
            let negations = usize::from(added + offsets == 0 && subtracted > 0);
            let products = terms.len() - added - subtracted;
            terms.len() + offsets - 1 + products + negations
        }
        Node::Product(operands) | Node::And(operands) | Node::Or(operands) => operands.len() - 1,
        _ => 1,
    }
}

fn assert_ternary(graph: &Graph, root: NodeId, text: &str) {
    for id in graph.reachable(&[root]).into_iter().filter(|&id| !graph.is_constant(id)) {
        let mut variables = 1;
        graph.node(id).for_each_operand(|own| variables += usize::from(!graph.is_constant(own)));
        let most = if matches!(graph.node(id), Node::Select(..)) { 4 } else { 3 };
        assert!(operations(graph, id) == 1 && variables <= most, "{text}: {:?}", graph.node(id));
    }
}

#[test]
fn every_primitive_is_ternary_and_together_they_keep_the_value_and_the_domain() {
    let (mut random, mut fused) = (SmallRng::seed_from_u64(4), 0);
    for round in 0..1000 {
        let tree = Tree::random(&mut random, 1 + round % 4);
        let points: Vec<_> = (0..8).map(|_| awkward_point(&mut random, VARIABLES.len())).collect();
        for (mut graph, written) in forms(&tree) {
            for root in [written, graph.simplify(&[written]).of(written)] {
                let nodes = graph.reachable(&[root]);
                fused += usize::from(nodes.iter().any(|&id| operations(&graph, id) > 1));
                let ternary = graph.decompose(&[root])[0];
                assert_ternary(&graph, ternary, &tree.text());
                for point in &points {
                    let found = evaluate(&graph, ternary, point);
                    assert!(
                        found.is_compatible(tree.enclose(point)),
                        "{} at {point:?}",
                        tree.text()
                    );
                }
            }
        }
    }
    assert!(fused > 500, "{fused}");
}

/// One template with a long sum, a long product, a quotient and a root, on any inputs.
#[rustfmt::skip::macros(expr)]
fn long_formula([a, b, c, d]: [&Expr; 4]) -> Expr {
    expr!(a*b*c*d - 2*a^2 + b/(3 - c) - sqrt(d + 1)*a - c + 0.1)
}

#[test]
fn hc3_keeps_a_planted_root_whatever_a_macro_is_given() {
    let (mut random, mut planted) = (SmallRng::seed_from_u64(5), 0);
    for _ in 0..600 {
        let mut model = Model::new();
        let variables = VARIABLES.map(|name| model.var(name, -3.0..=5.0));
        let point = awkward_point(&mut random, VARIABLES.len());
        // Shallow trees are often a constant, or the same variable twice.
        let trees = [0; 4].map(|_| {
            let depth = random.random_range(0..3);
            Tree::random(&mut random, depth)
        });
        let formula =
            long_formula(trees.each_ref().map(|own| own.expression(&variables, true)).each_ref());
        let mut measured = model.clone();
        measured.minimize(&formula);
        let Some(objective) = measured.problem().objective else { continue };
        let value = evaluate(&measured.problem().graph, objective.node, &point);
        let mut graph = measured.problem().graph.clone();
        let ternary = graph.decompose(&[objective.node])[0];
        assert_ternary(&graph, ternary, &formula.to_string());
        assert!(evaluate(&graph, ternary, &point).is_compatible(value), "{}", measured.explain());
        if !value.is_defined() || !value.0.is_bounded() {
            continue;
        }
        let (lo, hi) = (value.0.lo(), value.0.hi());
        model.add(constraint!(lo <= formula <= hi));
        let cancel = Cancel::new();
        let options = Options::new().contractors([Contractor::Hc3]).threads(1).cancel(&cancel);
        let root: Vec<Interval> = point.iter().copied().map(Interval::point).collect();
        let Ok(mut search) = model.search(&options.witness(&root)) else { continue };
        while search.advance().is_none() && search.progress().nodes < 40 {}
        cancel.cancel();
        let answer = search.finish();
        let mut boxes = answer.solutions().iter().map(Solution::bounds).chain(answer.pending());
        let holds =
            |bounds: &[Interval]| bounds.iter().zip(&point).all(|(side, &x)| side.contains(x));
        assert!(boxes.any(holds), "{point:?} in {}", model.explain());
        planted += 1;
    }
    assert!(planted > 150, "{planted}");
}

#[test]
#[rustfmt::skip::macros(constraint)]
fn the_primitives_shown_are_those_that_the_macro_worked_out() {
    let mut model = Model::new();
    let [a, b, c] = ["a", "b", "c"].map(|name| model.var(name, ..));
    // A model keeps factors in the order declared. Only the macro knows the order written.
    let shown = model.describe(&constraint!(c*b*a = 1)).unwrap();
    assert!(shown.contains("    _1 = c*b\n    _2 = _1*a\n    _2 = 1\n"), "{shown}");
    model.parse("c*b*a = 1").unwrap();
    let shown = model.explain().to_string();
    assert!(shown.contains("    _1 = a*b\n    _2 = _1*c\n    _2 = 1\n"), "{shown}");
}
