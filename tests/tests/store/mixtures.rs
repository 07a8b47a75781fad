//! Each claim of the store, the layers and the labelling search, on models whose features meet.

use dashu_ratio::RBig;
use rand::Rng;
use solver::split::{Order, Strategy};
use solver::{Conflict, Domain, Interval, Origin, Store, Var};
use solver_core::problem::layer::{Cell, Hole};

use crate::exact::{Formula, Point, Scene, Unknowns, is_in, is_in_range, order};
use crate::random::domains;
use crate::{model, seeds, shown, store};

/// The constraints with these origins. The declarations on line 1 hold at every point of the grid.
fn named<'a>(constraints: &'a [Formula<bool>], origins: &[Origin]) -> Vec<&'a Formula<bool>> {
    let lines = origins.iter().filter_map(|origin| origin.location().line().checked_sub(2));
    lines.map(|line| &constraints[line as usize]).collect()
}

fn assert_cannot_hold(scene: &Scene, constraints: &[Formula<bool>], conflict: &Conflict) {
    let solutions = scene.solutions(named(constraints, conflict.origins()));
    assert!(solutions.is_empty(), "{conflict} can hold, in {}", scene.text(constraints));
}

/// Checks that the constraints which are not `undecided` hold on all of `part`, and counts them.
fn assert_decided_hold(
    scene: &Scene,
    constraints: &[Formula<bool>],
    part: &[Domain],
    undecided: &[Origin],
) -> usize {
    let open = named(constraints, undecided);
    let decided = || constraints.iter().filter(|&c| !open.iter().any(|&o| std::ptr::eq(o, c)));
    for (place, point) in scene.points.iter().enumerate().filter(|entry| is_in(part, entry.1)) {
        let holds = decided().all(|constraint| constraint.holds_at(place));
        assert!(holds, "{point:?} fails what is decided in {}", scene.text(constraints));
    }
    decided().count()
}

#[test]
fn narrowing_keeps_its_claims_under_any_cap() {
    let (mut solved, mut decided, mut refuted) = (0, 0, 0);
    for seed in seeds(700) {
        let mut scene = Scene::new(seed, Unknowns::Mixed);
        let constraints = scene.constraints(1 + seed as usize % 2);
        let text = scene.text(&constraints);
        let cap = [1, 2, Store::PIECE_CAP][seed as usize % 3];
        let store = Store::with_piece_cap(model(&text), cap).unwrap();
        let solutions = scene.solutions(&constraints);
        for point in &solutions {
            assert!(is_in(domains(&store), point), "{point:?} is lost from {text}");
        }
        solved += usize::from(!solutions.is_empty());
        if let Some(conflict) = store.conflict() {
            assert_cannot_hold(&scene, &constraints, &conflict);
            refuted += 1;
        } else {
            let (part, left) = (Vec::from_iter(domains(&store).cloned()), store.conditions(&[]));
            decided += assert_decided_hold(&scene, &constraints, &part, left.undecided());
        }
    }
    assert!(solved > 450 && decided > 160 && refuted > 120, "{solved} {decided} {refuted}");
}

#[test]
fn changes_lose_no_solution_and_end_where_a_fresh_store_does() {
    let mut compared = 0;
    for seed in seeds(60) {
        let mut scene = Scene::new(seed, Unknowns::Mixed);
        let pool = scene.constraints(5);
        let mut changing = store(&scene.declarations);
        let (mut now, mut marks) = (Vec::new(), Vec::new());
        for _ in 0..15 {
            match scene.rng.random_range(0..8) {
                0..3 => {
                    let constraint = &pool[scene.rng.random_range(0..pool.len())];
                    now.push((constraint, changing.parse(&constraint.text).unwrap()));
                }
                3..6 if !now.is_empty() => {
                    let (_, parts) = now.remove(scene.rng.random_range(0..now.len()));
                    assert!(parts.into_iter().all(|part| changing.retract(part)));
                }
                6 if changing.pop() => now = marks.pop().unwrap(),
                _ => {
                    changing.push();
                    marks.push(now.clone());
                }
            }
            let in_force = now.iter().map(|entry| entry.0);
            let text = scene.text(in_force.clone());
            for point in scene.solutions(in_force) {
                assert!(is_in(domains(&changing), point), "{point:?} is lost from {text}");
            }
            let fresh = store(&text);
            if !(changing.is_settled() && fresh.is_settled()) {
                break;
            }
            assert_eq!(shown(&changing), shown(&fresh), "seed {seed}: {text}");
            compared += 1;
        }
    }
    assert!(compared > 850, "{compared}");
}

#[test]
fn splitting_covers_every_solution_and_keeps_its_claims() {
    let (mut decided, mut refuted) = (0, 0);
    for seed in seeds(200) {
        let mut scene = Scene::new(seed, Unknowns::Mixed);
        let constraints = scene.constraints(2);
        let text = scene.text(&constraints);
        let mut store = store(&text);
        let variables: Vec<Var> = store.variables().map(|entry| entry.0).collect();
        let order = if seed % 2 == 0 { Order::DepthFirst } else { Order::BreadthFirst };
        let strategy = Strategy::new().order(order).precision(2.0).max_nodes(40);
        let cases = store.split(&variables, &strategy);
        for point in scene.solutions(&constraints) {
            let mut parts =
                cases.answers().iter().map(|case| case.domains()).chain(cases.pending());
            assert!(parts.any(|part| is_in(part, point)), "{point:?} is lost from {text}");
        }
        for case in cases.answers() {
            decided += assert_decided_hold(&scene, &constraints, case.domains(), case.undecided());
        }
        if let Some(conflict) = cases.conflict() {
            assert_cannot_hold(&scene, &constraints, conflict);
            refuted += 1;
        }
    }
    assert!(decided > 1000 && refuted > 40, "{decided} {refuted}");
}

fn is_in_cell(cell: &Cell, point: &Point) -> bool {
    let hides = |hole: &Hole| {
        let value = &point[hole.variable as usize];
        order(hole.lo, value).is_lt() && order(hole.hi, value).is_gt()
    };
    cell.bounds.iter().zip(point).all(|(&side, value)| is_in_range(side, value))
        && !cell.holes.iter().any(hides)
}

#[test]
fn the_layers_lose_no_solution_and_keep_nothing_between_cells() {
    let mut holes = 0;
    for seed in seeds(300) {
        let mut scene = Scene::new(seed, Unknowns::Mixed);
        let constraints = scene.constraints(2);
        let (text, rng) = (scene.text(&constraints), &mut scene.rng.clone());
        let (model, solutions) = (model(&text), scene.solutions(&constraints));
        let problem = model.problem();
        let layers = [solver_core::finite::layer(problem), solver_core::domain::layer(problem)];
        let unused: Vec<_> = layers.into_iter().flatten().collect();
        let mut used: Vec<_> = unused.iter().map(|layer| layer.fork()).collect();
        let bounds = problem.variables.iter().map(|variable| variable.outer).collect();
        let root = Cell { bounds, holes: Vec::new() };
        let mut cell = root.clone();
        // A dive, which starts again when it fails. Each cut may leave holes outside the bounds.
        for _ in 0..8 {
            let inside: Vec<_> =
                solutions.iter().filter(|point| is_in_cell(&cell, point)).collect();
            let possible = used.iter_mut().zip(&unused).all(|(used, unused)| {
                let mut copy = cell.clone();
                let possible = used.narrow(&mut cell.bounds, &mut cell.holes);
                assert_eq!(unused.fork().narrow(&mut copy.bounds, &mut copy.holes), possible);
                assert_eq!(copy, cell, "{text}");
                possible
            });
            for point in inside {
                assert!(possible && is_in_cell(&cell, point), "{point:?} is lost from {text}");
            }
            if !possible {
                cell = root.clone();
            }
            holes += cell.holes.len();
            let side = &mut cell.bounds[rng.random_range(0..root.bounds.len())];
            let ends = [side.lo(), side.midpoint(), side.hi()];
            let half = rng.random_range(0..2);
            *side = Interval::new(ends[half], ends[half + 1]);
        }
    }
    assert!(holes > 400, "{holes}");
}

#[test]
fn labelling_finds_exactly_the_solutions_or_declines() {
    let mut labelled = 0;
    for seed in seeds(600) {
        let mut scene = Scene::new(seed, Unknowns::Whole);
        let constraints = scene.constraints(1 + seed as usize % 2);
        let text = scene.text(&constraints);
        let model = model(&text);
        let Some(mut search) = solver_core::finite::enumerator(model.problem()) else { continue };
        let bounds = model.problem().variables.iter().map(|variable| variable.outer).collect();
        let mut cells = vec![Cell { bounds, holes: Vec::new() }];
        let mut found: Vec<Point> = Vec::new();
        while let Some(cell) = cells.pop() {
            let mut record = |point: &[i64]| {
                found.push(point.iter().map(|&value| RBig::from(value)).collect());
                true
            };
            search.explore(&cell, 5, &mut record, &mut cells);
        }
        found.sort();
        assert_eq!(Vec::from_iter(&found), scene.solutions(&constraints), "{text}");
        labelled += 1;
    }
    assert!(labelled > 360, "{labelled}");
}

#[test]
fn why_blames_only_constraints_that_cannot_hold() {
    let mut refuted = 0;
    for seed in seeds(100) {
        let mut scene = Scene::new(seed, Unknowns::Whole);
        let constraints = scene.constraints(4);
        if let Some(conflict) = model(&scene.text(&constraints)).why().unwrap() {
            assert_cannot_hold(&scene, &constraints, &conflict);
            refuted += 1;
        }
    }
    assert!(refuted > 75, "{refuted}");
}
