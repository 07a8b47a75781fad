//! One small model for each kind of false answer that a rigorous solver is prone to.

use solver::{Contractor, Interval, Narrowing, Options, Proof, Propagator, Ranges, Status, Var};

use crate::formula::as_box;
use crate::{holds, model, proofs, solve, solve_within};

/// The default strategy, and each contractor alone with and without holes.
fn strategies() -> impl Iterator<Item = Options> {
    let alone = |&only| [true, false].map(|keep| Options::new().contractors([only]).holes(keep));
    Contractor::ALL.iter().flat_map(alone).chain([Options::new()])
}

#[test]
fn an_unbounded_variable_in_an_untaken_branch_keeps_its_values() {
    let text = "var u; var v in [2, 3]; (if v < 9 { 2*v } else { u }) = 5;";
    let roots = solve(&format!("{text} u^3 + u = 10;"), &Options::new());
    assert!(proofs(&roots) == [Proof::Unique] && holds(roots.solutions()[0].bounds(), &[2.0, 2.5]));
    let optimum = solve(&format!("{text} minimize (u - 4)^2 + v;"), &Options::new());
    assert!(optimum.optimum().bounds().unwrap().contains(2.5));
}

#[test]
fn a_proof_for_one_side_of_an_or_erases_no_root_of_another() {
    let text = "var x in [3.9, 4.1]; let d = 2^-23; let t = x - 4;
        20*atan(t - d) = 19*(t - d) or 20*atan(t + d) = 19*(t + d) or (t - 2*d)^2 = 0 or (t + 2*d)^2 = 0;";
    let roots = [-2.0, -1.0, 1.0, 2.0].map(|steps| [4.0 + steps * 0.5_f64.powi(23)]);
    let options = roots.iter().fold(Options::new(), |options, root| options.witness(&as_box(root)));
    let beside = "var x; 20*tanh(x - 3 - 2^-22) = 19*(x - 3 - 2^-22) or (x - 3)^2 = 0;";
    let answer = solve(beside, &Options::new().witness(&as_box(&[3.0])));
    assert!(answer.solutions().iter().any(|found| holds(found.bounds(), &[3.0])));
    let answer = solve(text, &options);
    for root in roots {
        assert!(answer.solutions().iter().any(|found| holds(found.bounds(), &root)), "{root:?}");
    }
}

#[test]
fn a_case_with_an_infinite_slope_may_follow_one_with_more_equations() {
    let text = "var a, b in [0, 2]; (a = 0.5 and b = 1) or sqrt(2 - a) + a/4 = 0.5;";
    let answer = solve(text, &Options::new().precision(0.05));
    for point in [[0.5, 1.0], [2.0, 0.25]] {
        assert!(answer.solutions().iter().any(|found| holds(found.bounds(), &point)), "{point:?}");
    }
}

#[test]
fn whole_variables_stay_whole_under_every_strategy() {
    for options in strategies().chain([Options::new().contractors([])]) {
        let values = |text: &str| {
            let answer = solve_within(text, options.clone(), 500);
            assert_eq!(answer.status(), Status::Complete, "{text} {options:?}");
            answer.solutions().iter().map(|found| found.bounds()[0].lo()).collect::<Vec<_>>()
        };
        assert!(values("int n in [-9, 9]; 4*n = 6;").is_empty());
        assert_eq!(values("int n in [-9, 9]; 4*n >= 9; 4*n <= 18;"), [3.0, 4.0]);
        assert_eq!(values("int n in [-9, 9]; abs(n) <= 3.5; minimize n;"), [-3.0]);
    }
}

/// `n >= 1.25`, which does not round.
struct AtLeast(Var);

impl Propagator for AtLeast {
    fn watches(&self) -> Vec<Var> {
        vec![self.0]
    }

    fn narrow(&self, ranges: &mut Ranges<'_>) -> Narrowing {
        ranges.narrow(self.0, Interval::new(1.25, f64::INFINITY));
        Narrowing::Entailed
    }

    fn is_implied(&self) -> bool {
        true
    }
}

#[test]
fn sliding_does_not_pin_a_whole_variable_at_a_fraction() {
    let mut model = solver::Model::new();
    let n = model.int("n", 1..=90);
    model.parse("var x in [0, 1]; n*n + x - x*x >= 3; minimize n + (x - 0.5)^2;").unwrap();
    model.add_propagator(AtLeast(n));
    let answer = model.solve_with(&Options::new().witness(&as_box(&[2.0, 0.5]))).unwrap();
    assert!(answer.optimum().bounds().unwrap().contains(2.0));
    assert_eq!(answer.solutions()[0][n], Interval::point(2.0));
}

#[test]
fn an_exponent_that_cancels_late_still_needs_a_positive_base() {
    let with_exponent = |rest: &str| {
        let text = format!(
            "int n in [-2, 2]; var a, b in [1, 1]; n^(3*(a + b) - 3*a - 3*b + {rest}) <= 50;"
        );
        let answer = solve(&text, &Options::new());
        answer.solutions().iter().map(|found| found.bounds()[0].lo()).collect::<Vec<_>>()
    };
    assert_eq!(with_exponent("2"), [0.0, 1.0, 2.0]);
    assert_eq!(with_exponent("0"), [1.0, 2.0]);
    assert_eq!(with_exponent("(-1)"), [1.0, 2.0]);
    let text = "var x in [-2, -1]; var a, b in [0, 1]; x^(3*(a + b) - 3*a - 3*b + 4) >= 0;";
    assert_eq!(proofs(&solve(text, &Options::new().precision(0.5))), []);
}

#[test]
fn a_point_that_fails_for_some_values_of_a_parameter_is_no_boundary_root() {
    for text in [
        "param p in [1, 5]; var x in [0, 9]; (x - p)^2 <= 1;",
        "param p in [1, 5]; var x in [0, 9]; x^2 = 9; (x - p)^2 <= 1;",
        "param p in [1, 5]; var x in [0, 9]; x^2 = 2; p <= 4.999;",
        "param p in [1, 5]; var x in [0, 9]; x = p; 1e8*(x - 3.1)^2 >= 1;",
        "param a in [0, 1]; param b in [0, 1]; param c in [0, 1]; param d in [0, 1]; param e in [0, 1];
            var x in [-9, 4]; x = 5*(b - e);",
        "param p in [1e11, 1e11 + 6]; var x in [0, 9]; x^2 = 3; x >= p - 1e11;",
        "param p in [1e-11, 8e-11]; var x in [0, 1]; x = p; x <= 5e-11;",
        "param p in [1, 3]; var x, y in [0, 9]; x + y = p; x - y = p; abs(p - 2.1) >= 0.0001;",
        "param p in [1, 4.001]; var x in [0, 2]; x^2 = p;",
        "param p in [-1, 6]; var x in [0, 9]; x^2 = 5; abs(p) != 0.75;",
        "param p in [2, 7]; var x in [0, 9]; x^2 = p; sign(p - 3)^2 >= 1;",
        "param p in [2, 7]; var x in [0, 9]; x^2 = p; p > 2;",
        "param p in [-1.5e308, 1.5e308]; var x in [0, 9]; x^2 = 3; x >= p;",
    ] {
        for options in [Options::new().first(), Options::new()] {
            let answer = solve(text, &options.precision(0.01));
            assert!(proofs(&answer).iter().all(|&proof| proof == Proof::Unknown), "{text}");
        }
    }
    for touching in [
        "param p in [2, 6]; var x in [0, 2]; x^2 + x = p;",
        "param p in [0.1, 0.7]; var x in [100, 700]; x = 1000*p;",
        "param p in [1, 1.5]; var x, y in [0, 2]; x + y = p; x - y = p;",
    ] {
        assert_eq!(proofs(&solve(touching, &Options::new())), [Proof::Boundary], "{touching}");
    }
}

#[test]
fn a_root_beside_another_case_is_unique_for_every_value_of_a_parameter() {
    let text = "param p in [1, 1.5]; var x in [0, 3];
        if x <= 1.7320508 { 4*x = p; } else { (x - p)*(x^2 - 3) = 0; }";
    assert_eq!(proofs(&solve(text, &Options::new())), [Proof::Unique; 2]);
}

#[test]
fn a_huge_optimum_is_not_called_unbounded() {
    let text = "var x[4] in [-3, 3]; minimize 1e304*(sum(i in 0..4, sin(3*x[i]*x[(i + 1) % 4]) + x[i]/9) - 5);";
    let answer = solve(text, &Options::new().gap(1e-3));
    assert!(
        answer.status() != Status::Unbounded && answer.optimum().bounds().unwrap().is_bounded()
    );
    for options in strategies() {
        let unbounded = solve("var x; var y in [0, 1]; minimize x + y;", &options);
        assert_eq!(unbounded.status(), Status::Unbounded, "{options:?}");
        assert_eq!(unbounded.optimum().bounds().unwrap().lo(), f64::NEG_INFINITY);
    }
}

#[test]
fn a_near_miss_between_two_numbers_refutes_no_loosened_model() {
    let noisy =
        model("param a = [0, 2]; var x in [0, 1]; for i in 0..2 { a[i]*x = a[i]/4 + 1e-7; }");
    let error = noisy.solve_with(&Options::new().tolerance(1e-5)).unwrap_err();
    assert!(error.message().contains("between two plain numbers"), "{error}");
    let in_branch = model("var x in [0, 1]; if x > 0.5 { 0*x = 1e-7; }");
    assert!(in_branch.solve_with(&Options::new().tolerance(1e-5)).is_err());
    for exact in [
        "x = if a = 0 { 1 } else { 2 };",
        "let off = a = 0; if off { x = 1; } else { x = 2; }",
        "a = 0 => x = 1; x = 2;",
        "a not in {0, 1}; x = 2;",
        "a in {0, 1e-7}; x = 2;",
    ] {
        let text = format!("param a = 1e-7; var x in [0, 9]; {exact}");
        let answer = solve(&text, &Options::new().tolerance(1e-5).first());
        assert!(answer.solutions()[0].bounds()[0].is_subset(Interval::new(1.9, 2.1)), "{exact}");
    }
    assert_eq!(proofs(&noisy.solve_with(&Options::new().tolerance(1e-9)).unwrap()), []);
}

#[test]
fn a_condition_that_is_shared_along_very_many_paths_is_read_once() {
    let mut text = "var x in [0, 3]; let c0 = x^2 <= 2;".to_owned();
    for level in 0..60 {
        text += &format!("let c{} = (c{level} and x > -1) and (c{level} and x < 9);", level + 1);
    }
    let answer = solve(&format!("{text} c60 or x > 50;"), &Options::new().precision(0.1));
    assert!(answer.volume().contains(2.0_f64.sqrt()));
}

#[test]
fn a_precision_of_zero_ends_where_floats_are_one_apart() {
    let text = "var x in [2^52 + 1, 2^52 + 9]; sin(x) = 0.5;";
    assert_eq!(solve_within(text, Options::new().precision(0.0), 500).status(), Status::Complete);
}

#[test]
#[should_panic(expected = "a layer of domains, or a propagator lost the witness")]
fn the_witness_mode_names_the_step_that_loses_a_solution() {
    let mut model = solver::Model::new();
    let x = model.var("x", 0.0..=9.0);
    model.parse("(x - 1)*(x - 2) = 0;").unwrap();
    model.add_propagator(AtLeast(x));
    let _ = model.solve_with(&Options::new().witness(&as_box(&[1.0])));
}

#[test]
#[should_panic(expected = "lost the witness")]
fn the_witness_mode_watches_a_model_that_is_wholly_finite() {
    let _ = model("int n in [0, 9]; n != 4;").solve_with(&Options::new().witness(&as_box(&[4.0])));
}
