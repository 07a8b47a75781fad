//! However a store came by its constraints, its domains are those of a store built afresh.

use rand::Rng;
use solver::{ConstraintId, Store, constraint};

use crate::random::{DECLARATIONS, Random, domains, holds, points};
use crate::{model, seeds, shown, store};

/// No domain of these tests comes near it.
const CAP: usize = 4096;

#[derive(Clone, Default)]
struct Contents {
    /// Each constraint in force, as a position in the pool, with its parts.
    constraints: Vec<(usize, Vec<ConstraintId>)>,
    depth: Option<u32>,
}

#[test]
fn any_sequence_of_changes_ends_where_a_fresh_store_does() {
    let (mut compared, mut refuted) = (0, 0);
    for seed in seeds(50) {
        let mut random = Random::new(seed);
        let pool: Vec<_> = (0..8).map(|_| random.constraint()).collect();
        let solved: Vec<Vec<bool>> = pool
            .iter()
            .map(|c| points().map(|point| (c.at)(point) == Ok(true)).collect())
            .collect();
        let mut store = Store::with_piece_cap(model(DECLARATIONS), CAP).unwrap();
        let x = store.variable("x").unwrap();
        let (mut now, mut marks) = (Contents::default(), Vec::new());
        for _ in 0..25 {
            match random.rng.random_range(0..11) {
                0..4 => {
                    let index = random.rng.random_range(0..pool.len());
                    now.constraints.push((index, store.parse(&pool[index].text).unwrap()));
                }
                4..7 if !now.constraints.is_empty() => {
                    let gone =
                        now.constraints.remove(random.rng.random_range(0..now.constraints.len()));
                    assert!(gone.1.into_iter().all(|id| store.retract(id)));
                }
                7 => {
                    store.push();
                    marks.push(now.clone());
                }
                8 => {
                    now.depth = Some(random.rng.random_range(0..12)).filter(|&depth| depth < 9);
                    store.set_depth_of(x, now.depth).unwrap();
                }
                _ => {
                    assert_eq!(store.pop(), !marks.is_empty());
                    now = marks.pop().unwrap_or(now);
                }
            }
            let text: String =
                now.constraints.iter().map(|entry| format!("{};\n", pool[entry.0].text)).collect();
            for (position, point) in points().enumerate() {
                let solves = now.constraints.iter().all(|entry| solved[entry.0][position]);
                assert!(!solves || holds(domains(&store), point), "{point:?} is lost from {text}");
            }
            let mut fresh = model(&format!("{DECLARATIONS} {text}"));
            fresh.set_depth_of(fresh.variable("x").unwrap(), now.depth);
            let fresh = Store::with_piece_cap(fresh, CAP).unwrap();
            if !(store.is_settled() && fresh.is_settled()) {
                break;
            }
            assert_eq!(shown(&store), shown(&fresh), "seed {seed}, depth {:?}: {text}", now.depth);
            compared += 1;
            if let Some(conflict) = store.conflict() {
                let named =
                    |entry: &&(usize, Vec<_>)| entry.1.iter().any(|&id| conflict.involves(id));
                let blamed: Vec<_> = now.constraints.iter().filter(named).collect();
                let solves = |position| blamed.iter().all(|entry| solved[entry.0][position]);
                assert!(!(0..solved[0].len()).any(solves), "{conflict} can hold");
                refuted += 1;
            }
        }
    }
    assert!(compared > 1000 && refuted > 40, "{compared} compared, {refuted} refuted");
}

#[test]
fn variables_at_different_depths_narrow_each_other() {
    let text = |depth| {
        format!(
            "var x in [0, 8] depth {depth}; var y in [0, 16] depth 6; y = 2*x; 5.2 <= y <= 6.6;"
        )
    };
    let mut coarse = store(&text(2));
    assert_eq!(shown(&coarse), ["[2, 4)", "[5, 6.75)"]);
    coarse.parse("x >= 0; y >= x + 3.3").unwrap();
    assert_eq!(shown(&coarse), ["[2, 4)", "[5.25, 6.75)"]);

    coarse.set_depth_of(coarse.variable("x").unwrap(), 10).unwrap();
    assert_eq!(shown(&coarse), shown(&store(&(text(10) + "y >= x + 3.3;"))));
    assert_eq!(shown(&coarse), ["[3.125, 3.375)", "[6.25, 6.75)"]);
}

#[test]
fn a_pop_takes_back_variables_and_their_names() {
    let mut store = Store::new();
    let x = store.var("x", 0.0..10.0).unwrap();
    store.push();
    let y = store.var("y", 1.0..=2.0).unwrap();
    let stale = store.add(constraint! { x = y }).unwrap();
    assert!(store.pop() && !store.pop());
    assert_eq!(shown(&store), ["[0, 10)"]);
    assert!(store.add(constraint! { x = y }).is_err());

    let again = store.parse("var y in [3, 4]; x = y").unwrap();
    assert!(!store.retract(stale));
    assert_eq!(shown(&store), ["[3, 4]", "[3, 4]"]);
    assert!(store.retract(again[0]) && !store.retract(again[0]));
}

#[test]
fn a_mistake_leaves_the_store_as_it_was() {
    let mut store = store("int k in [0, 3]; var t;");
    let (k, t) = (store.variable("k").unwrap(), store.variable("t").unwrap());
    assert!(store.var("x", 2.0..=1.0).is_err() && store.int("n", 1e16..=1e17).is_err());
    assert!(store.parse("var z; k = 1; k = q").is_err());
    assert!(store.set_depth_of(k, 3).is_err() && store.set_depth_of(t, 3).is_err());
    assert_eq!(shown(&store), ["[0, 3]", "(-inf, inf)"]);
    assert!(store.to_model().check().is_ok());
}
