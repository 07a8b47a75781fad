use rand::prelude::*;
use solver::{Doubt, Options, Proof, Status, Technique};

use crate::formula::{Formula, as_box, plant};
use crate::{cases, holds, proofs, solve, solve_within};

#[test]
fn a_paving_bounds_the_volume_of_a_ball() {
    let answer =
        solve("var x, y, z in [-2, 2]; x^2 + y^2 + z^2 < 1;", &Options::new().precision(0.05));
    assert!(
        answer.volume().contains(4.0 / 3.0 * std::f64::consts::PI) && answer.volume().width() < 1.0,
        "{}",
        answer.volume()
    );
    assert!(
        answer.solutions().iter().all(|solution| solution.proof() != Proof::Inner
            || !holds(solution.bounds(), &[1.0, 0.0, 0.0]))
    );
}

#[test]
fn an_equation_that_holds_on_a_whole_range_has_inner_boxes() {
    let answer = solve("var x in [-4, 4]; max(x, 1) = 1;", &Options::new());
    assert!(answer.volume().contains(5.0) && answer.volume().width() < 1e-6, "{}", answer.volume());
}

#[test]
fn inner_boxes_hold_only_solutions_and_no_solution_is_left_out() {
    let mut inner = 0;
    for seed in cases(100) {
        let mut random = SmallRng::seed_from_u64(seed);
        let (point, mut text) = plant(&mut random, 2);
        let formulas = [(); 2].map(|()| Formula::random(&mut random, &point, 3, &mut Vec::new()));
        let [first, second] = formulas
            .each_ref()
            .map(|formula| format!("{} <= {}", formula.text(&[]), formula.text(&point)));
        let both = random.random_bool(0.5);
        text += &format!("{first} {} {second};", if both { "and" } else { "or" });
        let answer = solve_within(&text, Options::new().precision(0.1), 500);
        let mut boxes =
            answer.solutions().iter().map(solver::Solution::bounds).chain(answer.pending());
        assert!(boxes.any(|bounds| holds(bounds, &point)), "seed {seed} lost {point:?}\n{text}");
        for solution in
            answer.solutions().iter().filter(|solution| solution.proof() == Proof::Inner)
        {
            let sample: Vec<f64> = solution
                .bounds()
                .iter()
                .map(|side| *[side.lo(), side.midpoint(), side.hi()].choose(&mut random).unwrap())
                .collect();
            let excesses = formulas
                .each_ref()
                .map(|formula| formula.value(&as_box(&sample)) - formula.value(&as_box(&point)));
            let broken = excesses.iter().filter(|excess| excess.lo() > 0.0).count();
            assert!(
                !excesses.iter().any(|excess| excess.is_empty())
                    && broken < if both { 1 } else { 2 },
                "seed {seed}: {sample:?}\n{text}"
            );
            inner += 1;
        }
    }
    assert!(inner > 100);
}

#[test]
fn one_point_of_a_surface_is_proved_with_and_without_the_local_solver() {
    let text =
        "var x[4] in [-5, 5]; sum(i in 0..4, x[i]^2) = 7; x[0]*x[1] + sin(x[2]) = 1; x[3] >= 1;";
    for options in [Options::new(), Options::new().without(Technique::LocalSolver)] {
        let answer = solve(text, &options.first());
        assert_eq!((answer.status(), proofs(&answer)), (Status::Enough, vec![Proof::Exists]));
        let squares = answer.solutions()[0]
            .bounds()
            .iter()
            .fold(solver::Interval::point(0.0), |total, side| total + side.square());
        assert!(squares.contains(7.0) && squares.width() < 1e-6);
    }
}

#[test]
fn a_redundant_equation_gets_a_bound_and_no_proof() {
    let answer = solve(
        "var x, y, z in [0.1, 5]; x*y = 2; y*z = exp(1); x*y^2*z = 2*exp(1);",
        &Options::new().first(),
    );
    let [only] = answer.solutions() else { panic!("{answer:?}") };
    assert_eq!(
        (only.proof(), only.doubt(), only.residuals().len()),
        (Proof::Unknown, Some(Doubt::Redundant), 1)
    );
    assert!(only.residuals()[0].value.magnitude() < 1e-10);
}
