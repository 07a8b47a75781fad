//! `Options::all_optima`: boxes that together hold every global minimiser.

use rand::prelude::*;
use solver::{Answer, Options, Proof, Status};

use crate::{cases, holds, model, solve};

/// Requires one small box for each point, and no other box.
#[track_caller]
fn check(text: &str, points: &[impl AsRef<[f64]>]) -> Answer {
    let answer = solve(text, &Options::new().all_optima());
    assert_eq!(answer.status(), Status::Complete, "{text}");
    assert_eq!(answer.solutions().len(), points.len(), "{text}: {answer:?}");
    for point in points.iter().map(AsRef::as_ref) {
        let found = answer.solutions().iter().find(|found| holds(found.bounds(), point));
        let found = found.unwrap_or_else(|| panic!("{text}: {point:?} is lost in {answer:?}"));
        assert!(found.bounds().iter().all(|side| side.width() < 1e-3), "{text}: {found:?}");
        assert_eq!(found.proof(), Proof::Exists, "{text}");
    }
    answer
}

#[test]
fn each_isolated_optimum_gets_a_box() {
    check("var x, y in [-5, 5]; minimize (x^2 - 9)^2 + (y - x)^2 + 7;", &[[-3.0; 2], [3.0; 2]]);
    check("var x, y in [-2, 2]; x^2 + y^2 = 2; maximize x*y;", &[[-1.0; 2], [1.0; 2]]);
    check("var x in [-1, 3]; maximize (x - 1)^2;", &[[-1.0], [3.0]]);
    check("var x; x <= -2 or x >= 2; minimize abs(x);", &[[-2.0], [2.0]]);
    check("int a, b in [0, 3]; a + b >= 2; minimize a + b;", &[[0.0, 2.0], [1.0, 1.0], [2.0, 0.0]]);
}

#[test]
fn a_local_minimum_within_the_gap_is_told_from_the_global_one() {
    check("var x in [-3, 3]; minimize 100 + (x^2 - 1)^2 + 1e-7*(x - 1)^2;", &[[1.0]]);
}

#[test]
fn optima_that_are_not_isolated_are_covered() {
    // The objective is level in `y`, where the monotonicity test would keep one face.
    let answer = solve(
        "var x, y in [0, 1]; minimize (x - 0.5)^2;",
        &Options::new().all_optima().precision(1e-3),
    );
    assert_eq!((answer.status(), answer.solutions().len()), (Status::Complete, 1));
    assert!([0.0, 0.3, 1.0].iter().all(|&y| holds(answer.solutions()[0].bounds(), &[0.5, y])));
}

#[test]
fn planted_optima_are_all_found_among_logic_whole_numbers_and_unbounded_variables() {
    for seed in cases(40) {
        let random = &mut SmallRng::seed_from_u64(seed);
        let mut points: Vec<[f64; 3]> = (0..random.random_range(1..=3))
            .map(|_| {
                [4, 4, 1].map(|parts| f64::from(random.random_range(-8..=8)) / f64::from(parts))
            })
            .collect();
        points.sort_by(|a, b| a.partial_cmp(b).unwrap());
        points.dedup();
        let distance = |[x, y, n]: &[f64; 3]| format!("((x - {x})^2 + abs(y - {y}) + (n - {n})^2)");
        let distances: Vec<String> = points.iter().map(distance).collect();
        let range = *["in [-2, 2]", "in [-5, 7]", ""].choose(random).unwrap();
        let objective = match random.random_bool(0.5) {
            true => distances.join("*"),
            false => format!("min([{}])", distances.join(", ")),
        };
        let logic = "x + y <= 4 or n = 9;";
        check(
            &format!("var x, y {range}; int n in [-8, 9]; {logic} minimize 3 + {objective};"),
            &points,
        );
    }
}

#[test]
fn the_iterator_ends_with_the_boxes_of_the_optima() {
    let search = model("int n in [-3, 3]; maximize n^2;").search(&Options::new().all_optima());
    let values: Vec<f64> = search.unwrap().map(|found| found.bounds()[0].lo()).collect();
    assert!(values.ends_with(&[3.0, -3.0]) || values.ends_with(&[-3.0, 3.0]), "{values:?}");
}

#[test]
fn all_optima_need_an_objective() {
    let error = model("var x; x^2 = 2;").solve_with(&Options::new().all_optima()).unwrap_err();
    assert!(error.message().contains("no objective"), "{error}");
}
