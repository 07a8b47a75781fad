//! The store's own search.

use rand::Rng;
use solver::split::{Cases, Cut, Ending, Order, Pick, Strategy};
use solver::{Store, Var};

use crate::random::{Random, holds};
use crate::{seeds, shown, store};

fn split_all(store: &mut Store, strategy: &Strategy) -> Cases {
    let variables: Vec<Var> = store.variables().map(|entry| entry.0).collect();
    store.split(&variables, strategy)
}

#[test]
fn every_strategy_keeps_every_solution() {
    for seed in seeds(160) {
        let mut random = Random::new(seed);
        let (text, solutions) = random.system(3);
        let rng = &mut random.rng;
        let strategy = Strategy::new()
            .pick(
                [Pick::RoundRobin, Pick::InOrder, Pick::Widest, Pick::Narrowest]
                    [rng.random_range(0..4)],
            )
            .cut(if rng.random() { Cut::Middle } else { Cut::Magnitude })
            .order(if rng.random() { Order::DepthFirst } else { Order::BreadthFirst })
            .precision(1.0)
            .max_nodes(rng.random_range(1..300));
        let mut store = store(&text);
        let before = shown(&store);
        let cases = split_all(&mut store, &strategy);
        assert_eq!(shown(&store), before);
        assert_eq!(cases.ending() == Ending::Complete, cases.pending().len() == 0);
        for point in solutions {
            let parts = cases.answers().iter().map(|case| case.domains()).chain(cases.pending());
            assert_eq!(parts.filter(|&part| holds(part, point)).count(), 1, "{point:?} in {text}");
        }
    }
}

#[test]
fn backjumping_skips_only_parts_without_solutions() {
    let (mut saved, mut refuted) = (0, 0);
    for seed in seeds(200) {
        let rng = &mut Random::new(seed).rng;
        let lines: Vec<String> = (0..rng.random_range(8..18))
            .map(|_| rand::seq::index::sample_array(rng, 7).unwrap())
            .map(|[a, b]| format!("v[{a}] != v[{b}];\n"))
            .collect();
        let coloured = |lines: &[String], strategy: Strategy| {
            split_all(&mut store(&format!("int v[7] in [1, 3];\n{}", lines.concat())), &strategy)
        };
        let jumping = coloured(&lines, Strategy::new().pick(Pick::InOrder));
        let plain = coloured(&lines, Strategy::new().pick(Pick::InOrder).backjump(false));
        assert_eq!(jumping.answers(), plain.answers());
        saved += plain.nodes() - jumping.nodes();
        for cases in [jumping, coloured(&lines, Strategy::new().order(Order::BreadthFirst))] {
            if let Some(conflict) = cases.conflict() {
                let blamed: Vec<_> =
                    conflict.positions().iter().map(|&at| lines[at].clone()).collect();
                assert!(coloured(&blamed, Strategy::new().backjump(false)).answers().is_empty());
                refuted += 1;
            }
        }
    }
    assert!(saved > 0 && refuted > 10);
}

#[test]
fn backjumping_passes_over_choices_that_played_no_part() {
    let mut store =
        store("int idle[30], a, b, c in [0, 1]; idle[0] <= idle[1]; a != b; b != c; c != a;");
    let cases = split_all(&mut store, &Strategy::new().pick(Pick::InOrder));
    assert!(cases.nodes() < 40);
    assert_eq!(cases.conflict().unwrap().positions(), [1, 2, 3]);
}

#[test]
fn holes_are_split_first_and_unbounded_domains_end() {
    let mut store = store("var y in [0, 1]; var x in [0, 1] | [5, 6];");
    let cases = split_all(&mut store, &Strategy::new().order(Order::BreadthFirst).max_nodes(1));
    let parts: Vec<_> = cases.pending().map(|part| format!("{} {}", part[0], part[1])).collect();
    assert_eq!(parts, ["[0, 1] [0, 1]", "[0, 1] [5, 6]"]);

    let cases = split_all(&mut crate::store("var x; x*(x - 1) = 6;"), &Strategy::new());
    assert_eq!(cases.ending(), Ending::Complete);
    for root in [-2.0, 3.0] {
        assert!(cases.answers().iter().any(|case| case.domains()[0].contains(root)));
    }
    let top = "int k in [2^53 - 3, 2^53];";
    assert_eq!(split_all(&mut crate::store(top), &Strategy::new()).answers().len(), 4);
}
