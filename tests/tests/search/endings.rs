//! A search that cannot close its gap ends, and gives the true reason.

use solver::{Answer, Obstacle, Options, Status};

use crate::solve_within;

#[track_caller]
fn stalled(text: &str, options: Options, obstacle: Obstacle) -> Answer {
    let answer = solve_within(text, options, 1_000_000);
    assert_eq!((answer.status(), answer.obstacle()), (Status::Stalled, Some(obstacle)), "{text}");
    answer
}

#[test]
fn a_gap_that_rounding_keeps_open_ends_the_search_soon() {
    let text = "var x, y in [9e7, 11e7];
        minimize (sqrt(x^2 + y^2) - 141421356.1)^2 + (x - 1e8)^2 + (y - 1e8)^2;";
    let answer = stalled(text, Options::new().gap(1e-12).absolute_gap(0.0), Obstacle::Rounding);
    assert!(
        answer.nodes() < 50_000 && answer.optimum().bounds().unwrap().width() < 1e-6,
        "{answer:?}"
    );
}

#[test]
fn only_a_model_that_may_have_no_minimum_is_said_to() {
    let touching = "var x in [0, 3]; sin(x) - cos(x) >= sqrt(2); minimize x;";
    stalled(touching, Options::new(), Obstacle::Unproved);
    stalled(
        "var x in [0, 3]; sin(x) - cos(x) > sqrt(2); minimize x;",
        Options::new(),
        Obstacle::NotReached,
    );
    stalled("var x in [0, 1]; minimize ln(x);", Options::new(), Obstacle::NoBound);
    let uncertain = "param p in [1, 2]; var x in [0, 3]; minimize (x - 1)^2 + p;";
    stalled(uncertain, Options::new(), Obstacle::Parameters);
}

#[test]
fn the_search_for_a_better_point_goes_on_after_the_bound_is_lost() {
    // The quotient has no bound beside zero, and the well is far too narrow to hit by chance.
    let text = "var x, y in [-9, 9];
        minimize (exp(x) - 1)/x + y^2 - 99*exp(-1e6*((x - 2.1)^2 + (y + 3.3)^2));";
    let best = stalled(text, Options::new(), Obstacle::NoBound).optimum().bounds().unwrap().hi();
    assert!(best < -84.0, "{best}");
}
