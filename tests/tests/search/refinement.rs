//! With default settings, a set of solutions gets a whole and even answer.

use std::f64::consts::PI;

use solver::{Answer, Interval, Options, Proof, Status};

use crate::{holds, model, proofs, solve, solve_within};

fn covers(answer: &Answer, point: &[f64]) -> bool {
    let found = answer.solutions().iter().map(solver::Solution::bounds);
    found.chain(answer.pending()).any(|bounds| holds(bounds, point))
}

#[test]
fn a_region_is_refined_evenly_within_the_budget_in_any_units() {
    let model = model("var x in [-2e-9, 2e-9]; var y; (x/1e-9)^2 + (y/1e6)^2 <= 1;");
    let answer = model.solve().unwrap();
    let area = answer.volume() * 1e3;
    assert_eq!(answer.status(), Status::Complete);
    assert!(
        answer.solutions().len() <= 250_000 && area.contains(PI) && area.width() < 1e-3,
        "{area}"
    );
    assert!(answer.precision().is_some_and(|width| (1.0..1e3).contains(&width)));
    let [part] = &model.components(&answer)[..] else { panic!("not one part") };
    assert_eq!((part.freedom, &part.moving[..], part.is_proved), (Some(2), &[0, 1][..], true));
}

#[test]
fn the_parts_of_a_set_are_told_apart_with_the_variables_that_move() {
    let model = model("var x, y, z in [-4, 4]; (abs(x) - 2)^2 + y^2 = 1; z^3 = 2;");
    let answer = model.solve().unwrap();
    let parts = model.components(&answer);
    assert_eq!(parts.len(), 2);
    for part in parts {
        assert_eq!((part.freedom, part.moving), (Some(1), vec![0, 1]));
        assert!((part.hull[0].width() - 2.0).abs() < 1e-3);
    }
    assert!(proofs(&answer).iter().filter(|&&proof| proof == Proof::Exists).count() > 100_000);
}

#[test]
fn a_stopped_run_has_refined_evenly() {
    for options in [Options::new(), Options::new().precision(1e-10)] {
        let text = "var x, y in [-2, 2]; x^2 + y^2 = 1;";
        let answer = solve_within(text, options, 10_000);
        assert_eq!(answer.status(), Status::Cancelled);
        assert!(answer.precision().is_some_and(|width| width < 0.01), "{:?}", answer.precision());
        let [part] = &model(text).components(&answer)[..] else { panic!("not one part") };
        assert!(part.hull.iter().all(|side| Interval::new(-1.0, 1.0).is_subset(*side)));
    }
}

#[test]
fn isolated_roots_beside_a_curve_are_proved_one_by_one() {
    for text in [
        "var x, y in [-3, 3]; (x^2 + y^2 - 1)*(x - 1.001) = 0; (x^2 + y^2 - 1)*(y^2 - 1e-4) = 0;",
        "var x, y in [-3, 3]; x^2 + y^2 = 1 or (x = 1.001 and y^2 = 1e-4);",
    ] {
        let answer = solve(text, &Options::new());
        let isolated: Vec<Proof> = answer.isolated().map(|root| root.proof()).collect();
        assert_eq!(
            (answer.status(), isolated),
            (Status::Complete, vec![Proof::Unique; 2]),
            "{text}"
        );
        assert!(covers(&answer, &[0.0, -1.0]) && covers(&answer, &[-1.0, 0.0]), "{text}");
    }
}

#[test]
fn the_budget_never_cuts_short_a_search_for_isolated_roots() {
    let answer = solve("var x in [0.1, 250000*pi + 0.1]; sin(x) = 0;", &Options::new());
    assert_eq!(proofs(&answer), [Proof::Unique; 250_000]);
    assert!(!answer.is_set() && answer.precision().is_none());
}

#[test]
fn the_answer_is_the_same_on_any_number_of_threads() {
    let text = "var x, y in [-2, 2]; x*(y - x^2) = 0; (y - 1)*(y - x^2) = 0;";
    let [one, three] = [1, 3].map(|count| solve(text, &Options::new().threads(count).sample(30)));
    assert!(one.solutions() == three.solutions() && one.pending().eq(three.pending()));
}

#[test]
fn a_sample_is_proved_and_spread_over_the_set() {
    for relation in ["=", "<="] {
        let text =
            format!("var x, y in [-9, 9]; x^2 + y^2 {relation} 4 or (x - 7)^2 + y^2 {relation} 1;");
        let answer = solve(&text, &Options::new().sample(40));
        assert_eq!((answer.status(), proofs(&answer)), (Status::Enough, vec![Proof::Exists; 40]));
        let points: Vec<&[Interval]> = answer.solutions().iter().map(|one| one.bounds()).collect();
        for point in &points {
            let excess = (point[0].square() + point[1].square() - 4.0)
                .min((point[0] - 7.0).square() + point[1].square() - 1.0);
            assert!(
                excess.lo() <= 0.0
                    && (relation == "<=" || excess.hi() >= 0.0)
                    && excess.width() < 1e-9
            );
        }
        for [x, y] in [[2.0, 0.0], [-2.0, 0.0], [0.0, 2.0], [0.0, -2.0], [7.0, 1.0], [7.0, -1.0]] {
            let distance =
                |point: &&[Interval]| (point[0].midpoint() - x).hypot(point[1].midpoint() - y);
            assert!(points.iter().map(distance).any(|distance| distance < 0.9), "{text}: {x}, {y}");
            assert!(covers(&answer, &[x, y]));
        }
    }
}

#[test]
fn a_sample_of_few_solutions_is_all_of_them() {
    let answer = solve("var x in [-2, 2]; x^2 = 2;", &Options::new().sample(5));
    assert_eq!((answer.status(), proofs(&answer)), (Status::Complete, vec![Proof::Unique; 2]));
    let answer = solve("int a, b in [1, 9]; a < b;", &Options::new().sample(5));
    assert_eq!((answer.solutions().len(), answer.pending().len()), (5, 31));
    for options in [Options::new().sample(0), Options::new().sample(3).first()] {
        assert!(model("var x; x > 0;").solve_with(&options).is_err());
    }
    assert!(model("var x in [0, 1]; minimize x;").solve_with(&Options::new().sample(3)).is_err());
}

#[test]
fn a_sample_is_taken_from_a_set_without_bounds_too() {
    let answer = solve("var x; x >= 0;", &Options::new().sample(3));
    assert_eq!(crate::proofs(&answer), [Proof::Exists; 3]);
}

#[test]
fn the_first_solutions_of_a_set_are_single_boxes() {
    let answer = solve("var x, y in [-2, 2]; x^2 + y^2 = 1;", &Options::new().max_solutions(3));
    assert_eq!((answer.isolated().count(), answer.precision()), (3, None));
}
