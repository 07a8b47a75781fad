//! `forall` and `exists`.

mod oracle;
mod random;

use std::f64::consts::{E, PI};

use solver::{Interval, Options, Proof, Solution, Status};

use crate::{model, proofs, solve};

/// The bounds on the volume are within `gap` of each other, and hold `volume`.
#[track_caller]
fn paves(text: &str, precision: f64, volume: f64, gap: f64) {
    let found = solve(text, &Options::new().precision(precision)).volume();
    assert!(found.contains(volume) && found.width() <= gap, "{text}: {found}");
}

/// The gap closes round `optimum`, which is known to about twelve digits.
#[track_caller]
fn has_optimum(text: &str, optimum: f64) {
    let answer = solve(text, &Options::new());
    let found = answer.optimum().bounds().unwrap() + Interval::new(-1e-12, 1e-12);
    assert!(answer.status() == Status::Complete && found.contains(optimum), "{text}: {answer:?}");
}

#[test]
fn regions_are_paved() {
    paves("var x, y in [0, 2]; forall t in [0, 1] { x*t + y*(1 - t) <= 1; }", 0.01, 1.0, 0.01);
    let stadium = 1.0 + PI / 4.0;
    paves(
        "var x, y in [-2, 2]; exists t in [0, 1] { (x - t)^2 + y^2 <= 0.25; }",
        0.03,
        stadium,
        0.15,
    );
    paves(
        "var x, y in [-2, 2]; not forall t in [0, 1] { (x - t)^2 + y^2 > 0.25; }",
        0.03,
        stadium,
        0.15,
    );
}

#[test]
fn equations_under_exists_are_proved_for_each_point() {
    let ring =
        "var x, y in [-3, 3]; exists r in [1, 2], a in [0, pi/2] { x = r*cos(a); y = r*sin(a); }";
    paves(ring, 0.05, 0.75 * PI, 0.5);
    // There are more names than equations, and an inequality beside them.
    paves(
        "var x in [-9, 9]; exists a, b in [0, 1] { x = a + 2*b; a <= b; b <= 0.5; }",
        1e-3,
        1.5,
        0.1,
    );
    paves("var x in [-2, 3]; forall t in [0, 1] { x != t^2 + 0.5; }", 1e-4, 4.0, 1e-3);
}

#[test]
fn nests_are_decided() {
    let control =
        "var x in [-3, 3]; forall d in [-1, 1] { exists u in [-2, 2] { x + d + u + u^3/10 = 0; } }";
    paves(control, 1e-3, 3.6, 0.01);
    has_optimum(&format!("{control} maximize x;"), 1.8);
    let setting = "var x in [-3, 3]; exists u in [-1, 1] { forall d in [-0.5, 0.5] { abs(x + d - u) <= 0.7; } }";
    paves(setting, 1e-3, 2.4, 0.01);
    has_optimum(&format!("{setting} maximize x;"), 1.2);
}

#[test]
fn a_value_at_which_the_body_is_undefined_counts_as_false() {
    for (constraint, length) in [
        ("forall t in [0, 1] { sqrt(x - t) >= 0; }", 2.0),
        ("not forall t in [0, 1] { sqrt(x - t) >= 0; }", 2.0),
        ("exists t in [0, 1] { sqrt(x - t) >= 0; }", 3.0),
        ("not exists t in [0, 1] { sqrt(x - t) >= 0; }", 1.0),
        ("x < -0.5 or forall t in [0, 1] { sqrt(x - t) >= 0; }", 2.5),
        // The exponent is no constant, whatever value it is given, so the base must be positive.
        ("forall t in [2, 2] { x^t >= 0; }", 3.0),
    ] {
        paves(&format!("var x in [-1, 3]; {constraint}"), 1e-4, length, 1e-3);
    }
    has_optimum(
        "var x in [-1, 3]; x < -0.5 or forall t in [0, 1] { sqrt(x - t) >= 0; } minimize x;",
        -1.0,
    );
    has_optimum("var x in [-1, 3]; exists t in [2, 2] { x^t >= 0; } minimize x;", 0.0);
}

#[test]
fn an_end_that_is_no_float_is_taken_exactly() {
    // A float just outside the range would refute the first, and prove the second.
    let holds = "forall t in [0.1, 0.3] { 0.1 <= t <= 0.3; }";
    assert!(!solve(holds, &Options::new()).solutions().is_empty());
    let fails = "exists t in [0.1, 0.3] { t < 0.1 or t > 0.3; }";
    assert!(proofs(&solve(fails, &Options::new())).iter().all(|&proof| proof == Proof::Unknown));
}

#[test]
fn roots_and_whole_numbers_are_filtered() {
    for (text, count) in [
        ("forall t in [0, 1] { t - t^2 <= 0.26; }", 1),
        ("forall t in [0, 1] { t - t^2 <= 0.24; }", 0),
        ("var x; x^2 = 2; exists t in [0, 2] { t^3 = x; }", 1),
        ("var x in [-4, 4]; x^2 = 4; exists t in [0, 3] { t = x; } => x > 5;", 1),
        ("var x in [-4, 4]; x^2 = 9 or forall t in [0, 1] { x > 4 + t; }", 2),
        ("int k in [0, 10]; forall t in [0, 1] { k*t*(1 - t) <= 1; }", 5),
        ("int k in [0, 3]; relation odd { 1, 3 }; forall t in [0, 1] { odd(k) or t > 0.5; }", 2),
    ] {
        assert_eq!(proofs(&solve(text, &Options::new())), vec![Proof::Unique; count], "{text}");
    }
}

#[test]
fn worst_case_optima_are_enclosed() {
    for (text, optimum) in [
        ("var a, b, w; forall t in [-1, 1] { abs(t^2 - a - b*t) <= w; } minimize w;", 0.5),
        (
            "var c[3], w; forall t in [-1, 1] { abs(abs(t) - c[0] - c[1]*t - c[2]*t^2) <= w; } minimize w;",
            0.125,
        ),
        ("var x; forall t in [0, 1] { x >= exp(t); } minimize x;", E),
        ("var x in [0, 3]; forall t in [0, 1] { x >= exp(-1e8*(t - 0.3217)^2); } minimize x;", 1.0),
        ("int n in [1, 20]; forall t in [0, 1] { n*(1 + t) >= 7.5 + t; } minimize n;", 8.0),
        (
            "var x, y; exists t in [0, 6] { x = cos(t); y = sin(t); } maximize x + y;",
            2.0_f64.sqrt(),
        ),
        (
            "var x; forall t in [0, 1] { x >= t + 2; } or forall t in [0, 1] { x <= -sin(3*t); } minimize x^2;",
            1.0,
        ),
        ("var x in [0, 2]; minimize if exists t in [0, 1] { t >= x; } { 1 } else { 2 };", 1.0),
    ] {
        has_optimum(text, optimum);
    }
}

const CUBIC: &str = "var c[3] in [-2, 2]; var w in [0, 2];
    forall t in [-1, 1] { abs(t^3 - c[0] - c[1]*t - c[2]*t^2) <= w; }";

#[test]
fn a_minimax_polynomial_is_tightest_where_its_error_alternates() {
    let model = model(&format!("{CUBIC} minimize w;"));
    let answer = model.solve().unwrap();
    let cases = model.tightest(&answer.solutions()[0]);
    assert_eq!(cases.len(), 4, "{cases:?}");
    for (case, place) in cases.iter().zip([-1.0, -0.5, 0.5, 1.0]) {
        let (name, value) = case.values().next().unwrap();
        assert!(name == "t" && (value - place).abs() < 1e-3, "{case}");
        assert!(case.slack().unwrap() < 1e-6 && case.origin().location().line() == 2);
    }
}

#[test]
fn many_variables_are_refuted_or_given_a_point_without_paving() {
    assert!(solve(&format!("{CUBIC} w <= 0.2499;"), &Options::new()).solutions().is_empty());
    let answer = solve(&format!("{CUBIC} w <= 0.2501;"), &Options::new().first());
    assert_eq!((proofs(&answer), answer.nodes() < 100), (vec![Proof::Exists], true));
}

#[test]
fn a_refutation_names_values_that_are_enough() {
    let values = |text| {
        let conflict = model(text).why().unwrap().unwrap();
        conflict.values().iter().map(ToString::to_string).collect::<Vec<_>>()
    };
    let loads = "var s in [-9, 9]; forall load in [0, 6] { abs(s - load) <= 2.9; }";
    assert_eq!(values(loads), ["load = 0", "load = 6"]);
    let corner = "var x in [0, 9]; x^2 = 2; forall a in [0, 1], b in [2, 3] { x >= a*b - 1.58; }";
    assert_eq!(values(corner), ["a = 1, b = 3"]);
    assert!(values("var x in [0, 1]; x > 2;").is_empty());
}

#[test]
fn a_tolerance_loosens_the_equations_inside() {
    let text = "var x in [-2, 3]; exists t in [0, 1] { x = t; }";
    let answer = solve(text, &Options::new().tolerance(0.25).precision(1e-3));
    assert!(answer.volume().contains(1.5) && answer.volume().width() < 0.01);
}

#[test]
fn a_tolerance_refuses_an_equation_inside_that_was_decided_as_it_was_read() {
    let model = model("var x in [0, 2]; exists t in [0.5, 1] { x*t = 1; 0*x = 1e-7; }");
    let error = model.solve_with(&Options::new().tolerance(1e-3)).unwrap_err();
    assert!(error.message().contains("cannot loosen"), "{error}");
}

#[test]
fn single_solutions_of_equations_under_exists_are_proved() {
    let text = "var x, y in [-2, 2]; exists t in [0, 6] { x = cos(t); y = sin(t); } x = y;";
    assert_eq!(proofs(&solve(text, &Options::new())), [Proof::Exists; 2]);
    let text = "var x in [0, 9]; param p in [0.5, 0.51]; exists t in [0, 1] { t = p; x = t + 1; } minimize x;";
    assert!(solve(text, &Options::new()).optimum().bounds().unwrap().hi() < 1.52);
}

#[test]
fn a_stop_ends_the_deciding_of_a_quantifier_and_leaves_its_box_pending() {
    let text = "var x in [0, 2]; x = 1.0000001; forall s, t in [0, 3] { for i in 1..400 {
        sin(i*t + s)^2 + (cos(i*t)*cos(s) - sin(i*t)*sin(s))^2 <= x;
    } }";
    let answer = solve(text, &Options::new().timeout(std::time::Duration::from_millis(200)));
    assert_eq!((answer.status(), answer.solutions().len()), (Status::Timeout, 0));
    assert_eq!(answer.pending().len(), 1);
}

#[test]
fn all_optima_are_kept() {
    let text = "var x in [-3, 3]; forall t in [0, 1] { x^2 >= 1 + 4*t*(1 - t); } minimize x^2;";
    let answer = solve(text, &Options::new().all_optima());
    let near = |one: &Solution, value: f64| {
        (one.bounds()[0] + Interval::new(-1e-12, 1e-12)).contains(value)
    };
    for value in [-2.0_f64.sqrt(), 2.0_f64.sqrt()] {
        assert!(answer.solutions().iter().any(|one| near(one, value)), "{answer:?}");
    }
}

#[test]
fn the_answer_is_the_same_on_any_number_of_threads() {
    let text = "var x, y in [-2, 2]; exists t in [0, 1] { (x - t)^2 + (y - t^2)^2 <= 0.25; }";
    let [one, three] =
        [1, 3].map(|count| solve(text, &Options::new().precision(0.05).threads(count)));
    assert_eq!((one.solutions(), one.nodes()), (three.solutions(), three.nodes()));
}
