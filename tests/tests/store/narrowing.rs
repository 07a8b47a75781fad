//! Narrowing loses no solution, and keeps the holes and open ends that it should.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use solver::{Domain, Interval};
use solver_core::problem::layer::Hole;

use crate::random::{DECLARATIONS, Lack, Random, domains, holds, points};
use crate::{model, seeds, shown, store};

#[test]
fn no_solution_is_lost() {
    for seed in seeds(600) {
        let (text, solutions) = Random::new(seed).system(1 + seed as usize % 3);
        let store = store(&text);
        for point in solutions {
            assert!(holds(domains(&store), point), "{point:?} is lost from {text}");
        }
    }
}

#[test]
fn a_decided_constraint_holds_at_every_point_left() {
    let mut decided = 0;
    for seed in seeds(600) {
        let constraint = Random::new(seed).constraint();
        let store = store(&format!("{DECLARATIONS} {};", constraint.text));
        if !store.is_refuted() && store.conditions(&[]).undecided().is_empty() {
            decided += 1;
            for point in points().filter(|&point| holds(domains(&store), point)) {
                let value = (constraint.at)(point);
                assert!(
                    matches!(value, Ok(true) | Err(Lack::Unsure)),
                    "{} at {point:?}",
                    constraint.text
                );
            }
        }
    }
    assert!(decided > 50);
}

#[test]
fn the_layer_of_the_search_loses_no_solution() {
    let mut holes_found = 0;
    for seed in seeds(400) {
        let mut random = Random::new(seed);
        let (text, solutions) = random.system(2);
        let Some(mut layer) = solver_core::domain::layer(model(&text).problem()) else { continue };
        for point in solutions.into_iter().step_by(40) {
            let mut reach = || f64::from(random.rng.random_range(0..4));
            let mut bounds = point.map(|value| Interval::new(value - reach(), value + reach()));
            let mut holes = Vec::new();
            // The second turn starts from the holes of the first.
            for _ in 0..2 {
                assert!(layer.narrow(&mut bounds, &mut holes), "{point:?} is lost from {text}");
                let hides = |hole: &Hole| {
                    let value = point[hole.variable as usize];
                    hole.lo < value && value < hole.hi
                };
                let kept = bounds.iter().zip(point).all(|(side, value)| side.contains(value));
                assert!(kept && !holes.iter().any(hides), "{point:?} is lost from {text}");
            }
            holes_found += holes.len();
        }
    }
    assert!(holes_found > 50);
}

#[test]
fn holes_and_open_ends_come_out_exactly() {
    for (text, expected) in [
        ("var x; var y in [-2, 3]; x*y = 1 and y < 2;", "(-inf, -0.5] | (0.5, inf)"),
        ("var y, x; y = exp(x);", "(0, inf)"),
        ("var x; ln(x) <= 0;", "(0, 1]"),
        ("var x; x/x = 1;", "(-inf, 0) | (0, inf)"),
        ("var x; abs(x - 1) > 2;", "(-inf, -1) | (3, inf)"),
        ("var x; x/10 < 1;", "(-inf, 10)"),
        ("var x in [0, 5]; floor(x) != 2;", "[0, 2) | [3, 5]"),
        ("var x in [-5, 5]; x < 9 or sqrt(x) > 1;", "[0, 5]"),
        ("var x in [-5, 5]; (if x < 0 { 1 } else { sqrt(x) }) < 2;", "[-5, 4)"),
        ("var y; var x in [-2, 3]; y = if x < 0 { x^2 } else { -1 - x };", "[-4, -1] | (0, 4]"),
        ("var y, x; (x = 1 and y = x + 1) or (x = 5 and y = 2*x);", "2 | 10"),
        ("var y; int k in [0, 3]; y = 2*k;", "0 | 2 | 4 | 6"),
        ("int k in [0, 9]; k != 4; k < 8;", "[0, 3] | [5, 7]"),
        ("int k in [0, 2^53]; k > 2^53 - 1;", "9007199254740992"),
        // The sum is then a whole number that lies between two floats.
        ("int k in [0, 2^53]; k + 3 > 9007199254740994;", "9007199254740992"),
        ("int c in [1, 3]; int a, b in [1, 2]; all_different(a, b, c);", "3"),
        (
            "relation r { (1, 2), (3, 2) }; int a in [0, 4]; int b in [2, 2]; not r(a, b);",
            "0 | 2 | 4",
        ),
        ("var x in [0, 8] depth 3; 1.2 <= x <= 1.7 or 2.2 <= x <= 2.7;", "[1, 3)"),
    ] {
        assert_eq!(shown(&store(text))[0], expected, "{text}");
    }
}

#[test]
fn a_row_of_constants_is_decided() {
    let with =
        |constraints| store(&format!("relation r {{ (1, 2) }}; var x in [0, 9]; {constraints}"));
    assert!(with("r(1, 3);").is_refuted() && with("not r(1, 2);").is_refuted());
    assert!(with("r(1, 2);").conditions(&[]).undecided().is_empty());
    assert_eq!(shown(&with("r(1, 3) or x > 2;")), ["(2, 9]"]);
    assert_eq!(shown(&with("x*(if r(1, 2) { 2 } else { 4 }) = 8;")), ["4"]);
}

#[test]
fn creeping_is_cut_short_and_deep_formulas_are_safe() {
    let creeping = store("var x, y in [0, 1e15]; x = y + 1; y = x + 1;");
    assert!(!creeping.is_settled() && !creeping.is_refuted());

    let mut deep = solver::Store::new();
    let x = deep.var("x", 0.0..=100.0).unwrap();
    let nested =
        (0..2000).fold(x.equals(7.0), |inner, _| (inner & x.less_than(50.0)) | x.equals(9.0));
    deep.add(nested).unwrap();
    assert!(deep[x].contains(7.0) && deep[x].contains(9.0) && !deep[x].contains(60.0));
}

/// The marks on the leaves of Sidebottom's tree, for the range [-8, 8) at depth 4. The marks of the
/// inner nodes follow from them.
type Leaves = Vec<Interval>;

/// His revision: keep each leaf that meets the projection of some leaves of the other variables.
fn revise(
    target: &mut Leaves,
    a: &Leaves,
    b: &Leaves,
    project: impl Fn(Interval, Interval) -> Vec<Interval>,
) {
    let projections: Vec<_> =
        a.iter().flat_map(|&a| b.iter().flat_map(|&b| project(a, b)).collect::<Vec<_>>()).collect();
    target.retain(|leaf| {
        projections.iter().any(|part| part.lo() < leaf.hi() && part.hi() >= leaf.lo())
    });
}

#[test]
fn it_narrows_at_least_as_much_as_the_marked_tree() {
    let quotient = |a, b| solver_core::number::primitive::divide_extended(a, b).to_vec();
    for seed in seeds(150) {
        let mut rng = SmallRng::seed_from_u64(seed);
        let mut text = "var v[4] in [-8, 8] depth 4; for i in 0..4 { v[i] < 8; }".to_owned();
        let mut constraints = Vec::new();
        for _ in 0..5 {
            let [a, b, c] = rand::seq::index::sample_array(&mut rng, 4).unwrap();
            let (kind, gap) = (rng.random_range(0..4), f64::from(rng.random_range(5..30)) / 4.0);
            text += &match kind {
                0 => format!("v[{a}] + v[{b}] = v[{c}];"),
                1 => format!("v[{a}] * v[{b}] = v[{c}];"),
                _ => format!("v[{a}] + {gap} <= v[{b}] or v[{b}] + {gap} <= v[{a}];"),
            };
            constraints.push((kind, [a, b, c], gap));
        }
        let mut tree: Vec<Leaves> =
            vec![(-8..8).map(|n| Interval::new(n.into(), (n + 1).into())).collect(); 4];
        loop {
            let before = tree.clone();
            for &(kind, [a, b, c], gap) in &constraints {
                let apart = |x: Interval, _| {
                    vec![Interval::new(-99.0, x.hi() - gap), Interval::new(x.lo() + gap, 99.0)]
                };
                for (target, other) in [(a, b), (b, a)] {
                    match kind {
                        0 => revise(&mut tree[target], &before[c], &before[other], |z, y| {
                            vec![z - y]
                        }),
                        1 => revise(&mut tree[target], &before[c], &before[other], quotient),
                        _ => {
                            revise(&mut tree[target], &before[other], &vec![Interval::ZERO], apart)
                        }
                    }
                }
                if kind < 2 {
                    revise(&mut tree[c], &before[a], &before[b], |x, y| {
                        vec![if kind == 0 { x + y } else { x * y }]
                    });
                }
            }
            if tree == before {
                break;
            }
        }
        for (ours, leaves) in domains(&store(&text)).zip(tree) {
            let marked = leaves
                .iter()
                .fold(Domain::empty(), |all, x| all.union(&Domain::range(x.lo()..x.hi())));
            assert!(ours.is_subset(&marked), "{ours} is not in {marked}, for {text}");
        }
    }
}
