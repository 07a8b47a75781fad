use rand::prelude::*;
use solver::{Interval, Options, Proof, Status};

use crate::formula::{Formula, as_box, declare};
use crate::{cases, model, reaches, solve, solve_within};

#[track_caller]
fn check(text: &str, optimum: f64) {
    let answer = solve(text, &Options::new());
    let found = answer.objective().unwrap();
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
    check("var x, y; minimize (x - 3)^2 + (y + x)^2 + 1;", 1.0);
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
    assert!(solve(text, &Options::new().tolerance(0.19)).objective().unwrap().contains(3.6));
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

#[test]
fn a_search_without_an_optimum_ends_and_says_why() {
    let infeasible =
        solve("var x, y in [0, 5]; x*y >= 7; x + y <= 5; minimize x;", &Options::new());
    assert!(infeasible.status() == Status::Complete && infeasible.objective().unwrap().is_empty());
    for text in ["var x; minimize x;", "var x, y; y <= x^2; maximize y;"] {
        let unbounded = solve(text, &Options::new());
        assert!(
            unbounded.status() == Status::Unbounded && !unbounded.objective().unwrap().is_bounded(),
            "{text}"
        );
    }
    let pole = solve("var x in [0, 1]; minimize ln(x);", &Options::new());
    assert!(
        pole.status() == Status::Stalled && pole.objective().unwrap().lo() == f64::NEG_INFINITY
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
        let optimum = answer.objective().unwrap();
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
