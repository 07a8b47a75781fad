use rand::prelude::*;
use solver::{Interval, Optimum, Options, Proof, Status};

use crate::formula::{Formula, as_box, declare};
use crate::{cases, model, reaches, solve, solve_within};

#[track_caller]
fn check(text: &str, optimum: f64) {
    let answer = solve(text, &Options::new());
    let found = answer.optimum().bounds().unwrap();
    assert_eq!(answer.status(), Status::Complete, "{text}: {found}");
    assert!((found + Interval::new(-1e-14, 1e-14)).contains(optimum), "{text}: {found}");
    assert!(found.width() <= 1e-9_f64.max(1e-6 * found.mignitude()), "{text}: {found}");
    assert!(answer.solutions()[0].proof() >= Proof::Exists);
}

#[test]
fn optima_at_kinks_bounds_jumps_and_edges_are_found() {
    check("var x in [-3, 3]; minimize abs(x - 1) + 0.5*x;", 0.5);
    check("var x in [0.1, 3]; minimize x^2;", 0.01);
    check("var x in [-9, 9]; minimize sqrt(x - 2) + 3*x;", 6.0);
    check("var x in [-3, 3]; maximize floor(x) - 0.1*(x - 1.5)^2;", 2.775);
    check("int n in [0, 1]; var y in [0, 1]; 3 - y + abs(n) <= 2; minimize abs(floor(y));", 1.0);
    check("var x, y; minimize (x - 3)^2 + (y + x)^2 + 1;", 1.0);
}

#[test]
fn a_range_whose_width_only_rounds_to_one_keeps_both_its_ends() {
    check("var x in [-1, -1/2^60]; minimize 1 - x;", 1.0);
    check("var x in [-1, 1/2^60]; minimize -2^60*x;", -1.0);
    check("var x in [-1, -1/2^60]; var y in [0, 1.5]; x + y >= 1; minimize y;", 1.0);
}

#[test]
fn a_model_with_too_many_second_derivatives_is_still_minimised_at_the_root() {
    let text = "var x[1000] in [-5, 5];
        minimize sum(i in 0..500, 100*(x[2*i + 1] - x[2*i]^2)^2 + (1.1 - x[2*i])^2)
            + (sum(x) - 1155)^2;";
    let answer = solve_within(text, Options::new(), 2);
    assert_eq!(answer.status(), Status::Complete, "{:?}", answer.optimum().bounds());
    assert!(answer.optimum().bounds().unwrap().contains(0.0));
}

#[test]
fn an_objective_may_be_the_very_formula_of_a_constraint() {
    check("var x, y in [0, 5]; x*y >= 2; minimize x*y;", 2.0);
    check("var x, y in [0, 5]; x*y <= 2; maximize x*y;", 2.0);
    check("var x, y in [-3, 3]; x^2 + y^2 = 2; minimize x^2 + y^2;", 2.0);
    check("var x in [-3, 3]; sin(x) >= 0.5; minimize sin(x);", 0.5);
}

#[test]
fn a_point_is_found_although_idle_variables_have_far_bounds() {
    let text =
        "var x, a, b, c, d in [0, 1e9]; x >= 1; a - b = 2; a*d = 0; c - a - d = 0.1; minimize x;";
    let answer = solve_within(text, Options::new().tolerance(1e-9), 50);
    assert_eq!(answer.status(), Status::Complete);
}

#[test]
fn equations_are_exact_unless_a_tolerance_is_given() {
    let text = "var x, y in [-5, 5]; x*y = 1; x >= 0; minimize x + 4*y;";
    check(text, 4.0);
    assert!(solve(text, &Options::new().tolerance(0.19)).optimum().bounds().unwrap().contains(3.6));
}

#[test]
fn whole_numbers_tables_and_disjunctions_work_under_an_objective() {
    check("int a, b in [0, 30]; 6*a + 13*b <= 70; maximize 4*a + 9*b;", 48.0);
    check(
        "relation part { (2, 9), (3, 4), (5, 6) }; int a, b in [0, 9]; var x in [0, 9]; part(a, b); x^2 = a; minimize x + b;",
        4.0 + 3.0_f64.sqrt(),
    );
    check("var x in [-9, 9]; x <= -2 or x >= 3; minimize (x - 1)^2;", 4.0);
    check("var x in [0, 9]; x^2 = 2 or x^2 = 5; maximize x;", 5.0_f64.sqrt());
}

/// Requires the gap to close within this many nodes.
#[track_caller]
fn check_within(text: &str, optimum: f64, nodes: u64) {
    let answer = solve_within(text, Options::new(), nodes);
    let found = answer.optimum().bounds().unwrap();
    assert_eq!(answer.status(), Status::Complete, "{text}: {found}");
    assert!(answer.nodes() <= nodes, "{text}: {} nodes", answer.nodes());
    assert!((found + Interval::new(-1e-12, 1e-12)).contains(optimum), "{text}: {found}");
}

#[test]
fn a_convex_model_closes_at_the_root() {
    let simplex = "var x[20] in [0, 1]; sum(i in 0..20, x[i]) = 1;";
    let ln = |x: f64| x.ln();
    for (objective, optimum) in [
        ("sum(i in 0..20, j in 0..20, x[i]*x[j]) + sum(i in 0..20, x[i]^2)", 1.05),
        ("sum(i in 0..20, x[i]*ln(x[i]/sum(j in 0..20, x[j])))", -ln(20.0)),
        ("ln(sum(i in 0..20, exp(x[i])))", ln(20.0) + 0.05),
        ("sqrt(1 + sum(i in 0..20, x[i]^2))", 1.05_f64.sqrt()),
        ("sum(i in 0..19, x[i]^2/(1 + x[19])) + 5*x[19]", 1.0 / 19.0),
    ] {
        check_within(&format!("{simplex} minimize {objective};"), optimum, 3);
    }
    check_within(
        "var x, y, z in [0.1, 9]; x + y + z <= 6; maximize x^0.25*y^0.25*z^0.5;",
        4.5_f64.sqrt(),
        3,
    );
    check_within(
        "var x[9]; minimize sum(i in 0..9, j in 0..=i, x[i]*x[j]) - sum(i in 0..9, x[i]);",
        -0.45,
        3,
    );
}

#[test]
fn a_convex_model_with_whole_variables_needs_few_nodes() {
    let text = "int n[24] in [0, 40]; sum(i in 0..24, n[i]) = 252; minimize sum(i in 0..24, (n[i] - 3)^2);";
    check_within(text, 12.0 * 49.0 + 12.0 * 64.0, 100);
}

#[test]
fn a_linear_program_needs_no_bounds_on_its_variables() {
    let text = "var x[20]; for i in 0..19 { x[i+1] - 0.3*x[i] >= 0.7; } x[0] - 0.1*x[19] >= 0.9; minimize sum(x);";
    check_within(text, 20.0, 3);
}

#[test]
fn a_long_row_does_not_keep_a_large_model_from_its_minimum() {
    let text = "var x[900] in [-5, 5]; sum(x) <= 90; minimize sum(i in 0..900, (x[i] - 0.25)^2);";
    check_within(text, 900.0 * 0.15 * 0.15, 3);
}

#[test]
fn a_real_variable_is_split_before_whole_ones_that_gain_little() {
    let text = "int on[30] in [0, 1]; var y in [-1, 1]; minimize y^2 + sum(i in 0..30, on[i]*sin(i*y + i));";
    assert_eq!(solve_within(text, Options::new(), 2_000).status(), Status::Complete);
}

#[test]
fn a_product_of_unbounded_variables_is_bounded_by_the_squares_beside_it() {
    check("var x, y, z; minimize x^2 - 4*x*y + 2*y^4 + z^6;", -2.0);
}

#[test]
fn a_sum_of_powers_is_bounded_at_its_pole() {
    check("var r in [0, 3]; minimize 1/r^12 - 2/r^6;", -1.0);
    check("var r in [0, 3]; minimize (2/r)^12 - 2*(2/r)^6;", -1.0);
    check("var r in [0, 3]; minimize r^-3 - 3/r;", -2.0);
}

#[test]
fn a_point_is_proved_where_whole_values_leave_the_inequalities_no_room() {
    let switch = "int on in [0, 1]; var x, y, z in [0, 9];";
    let pair = "y - 0.7*x <= 5*(1 - on); y - 0.7*x >= 5*(on - 1);";
    check(&format!("{switch} {pair} x^2 = 2; minimize y - 9*on;"), 0.7 * 2_f64.sqrt() - 9.0);
    let ring = "x <= 0.3*y + 9*(1 - on); 0.3*y <= 0.7*z; 0.7*z <= x;";
    check(&format!("{switch} {ring} minimize x^3 - 2*x - 9*on;"), -(32.0_f64 / 27.0).sqrt() - 9.0);
    let repeat = "on*x + y = 2.1; x + y = 2.1; x^2 = z + 0.1; z^2 = 2;";
    check(&format!("{switch} {repeat} minimize z;"), 2_f64.sqrt());
}

#[test]
fn a_starting_point_steers_the_first_answer_and_changes_no_optimum() {
    let first = |text: &str, start: f64| {
        let mut model = model(text);
        model.set_start(model.variable("x").unwrap(), start);
        let first = model.search(&Options::new().first()).unwrap().next().unwrap();
        (first.bounds()[0].midpoint(), model.solve().unwrap().optimum().bounds())
    };
    for start in [-31.0, 13.0, 47.0] {
        let (root, _) = first("var x in [-50, 50]; sin(x) = 0;", start);
        assert!((root - start).abs() < 1.0, "{root} from {start}");
    }
    let (_, optimum) = first("var x in [-50, 50]; minimize 0.01*x^2 - cos(x);", 1e9);
    assert!(optimum.unwrap().contains(-1.0));

    let mut model = model("var x; x^2 = 2;");
    model.set_start(model.variable("x").unwrap(), f64::NAN);
    assert!(model.solve().unwrap_err().message().contains("starting value of `x`"));
}

#[test]
fn a_search_without_an_optimum_ends_and_says_why() {
    let infeasible =
        solve("var x, y in [0, 5]; x*y >= 7; x + y <= 5; minimize x;", &Options::new());
    assert!(infeasible.status() == Status::Complete && infeasible.optimum() == Optimum::Infeasible);
    for text in ["var x; minimize x;", "var x, y; y <= x^2; maximize y;"] {
        let unbounded = solve(text, &Options::new());
        assert!(
            unbounded.status() == Status::Unbounded
                && !unbounded.optimum().bounds().unwrap().is_bounded(),
            "{text}"
        );
    }
    let pole = solve("var x in [0, 1]; minimize ln(x);", &Options::new());
    assert!(
        pole.status() == Status::Stalled
            && pole.optimum().bounds().unwrap().lo() == f64::NEG_INFINITY
    );
    // A minimum that is not reached is still enclosed.
    check("var x in [0, 5]; x > 1; minimize x;", 1.0);
}

#[test]
fn the_iterator_gives_better_and_better_points() {
    let model = model("var x in [-20, 20]; minimize sin(3*x) + 0.01*(x - 15)^2;");
    let value = |x: f64| (3.0 * x).sin() + 0.01 * (x - 15.0).powi(2);
    let values: Vec<f64> = model
        .search(&Options::new())
        .unwrap()
        .map(|better| value(better.bounds()[0].midpoint()))
        .collect();
    assert!(values.is_sorted_by(|a, b| a > b) && values[values.len() - 1] < -0.99, "{values:?}");
}

#[test]
fn no_sampled_point_beats_the_lower_bound_and_the_best_point_is_feasible() {
    let mut complete = 0;
    for seed in cases(120) {
        let mut random = SmallRng::seed_from_u64(seed);
        let count = random.random_range(1..=3);
        let draw = |random: &mut SmallRng| {
            (0..count)
                .map(|_| f64::from(random.random_range(-48..=48)) / 16.0)
                .collect::<Vec<f64>>()
        };
        let point = draw(&mut random);
        let mut pool = Vec::new();
        let [objective, constraint] =
            [(); 2].map(|()| Formula::random(&mut random, &point, 3, &mut pool));
        let limit = constraint.value(&as_box(&point)).hi().ceil();
        let text = format!(
            "{}{} <= {limit}; minimize {};",
            declare(count, "[-3, 3]"),
            constraint.text(&[]),
            objective.text(&[])
        );
        let answer = solve_within(&text, Options::new(), 500);
        let optimum = answer.optimum().bounds().unwrap();
        for sample in
            (0..300).map(|_| draw(&mut random)).chain([point.clone()]).map(|sample| as_box(&sample))
        {
            let (value, used) = (objective.value(&sample), constraint.value(&sample));
            // A narrow value shows that the sample is clear of the edges of the functions' domains.
            if !value.is_empty()
                && !used.is_empty()
                && used.hi() <= limit
                && value.width() + used.width() < 1e-10
            {
                assert!(
                    value.hi() >= optimum.lo(),
                    "seed {seed}: {sample:?} gives {value}, under {optimum}\n{text}"
                );
            }
        }
        for best in answer.solutions() {
            let (value, used) = (objective.value(best.bounds()), constraint.value(best.bounds()));
            assert!(
                used.lo() <= limit && value.lo() <= optimum.hi(),
                "seed {seed}: {best:?}\n{text}"
            );
        }
        complete += usize::from(answer.status() == Status::Complete);
    }
    assert!(reaches(complete, 75, cases(120).count()), "only {complete} searches were complete");
}
