use solver::{Contractor, Doubt, Interval, Options, Proof, Status, Technique};

use crate::{holds, proofs, solve};

fn solve_all(text: &str) -> solver::Answer {
    let answer = solve(text, &Options::new());
    assert_eq!(answer.status(), Status::Complete, "{text}");
    answer
}

fn banded(n: usize) -> String {
    format!(
        "param n = {n}; var x[n] in [-100, 100];
         for i in 0..n {{ x[i]*(2 + 5*x[i]^2) + 1 - sum(j in max(0, i - 5)..min(n, i + 2) if j != i, x[j]*(1 + x[j])) = 0; }}"
    )
}

fn brown(n: usize) -> String {
    format!(
        "param n = {n}; var x[n] in [-1e8, 1e8];
         for k in 0..n - 1 {{ x[k] + sum(i in 0..n, x[i]) = n + 1; }} product(i in 0..n, x[i]) = 1;"
    )
}

#[test]
fn box_consistency_alone_solves_broyden_banded_without_a_split() {
    let answer = solve(&banded(100), &Options::new().contractors([Contractor::Box]));
    assert_eq!((proofs(&answer), answer.nodes()), (vec![Proof::Unique], 1));
}

#[test]
fn hull_consistency_over_primitives_solves_brown_with_splitting() {
    assert_eq!(
        proofs(&solve(&brown(5), &Options::new().contractors([Contractor::Hc3]))),
        [Proof::Unique; 3]
    );
}

#[test]
fn a_large_sparse_system_is_proved() {
    assert_eq!(proofs(&solve_all(&banded(3_000))), [Proof::Unique]);
}

#[test]
fn a_large_system_keeps_roots_that_rough_propagation_cannot_tell_apart() {
    let answer = solve_all(
        "param n = 2500; var x[n] in [-0.01, 0.01]; x[0]^2 = 1e-8;
         for i in 1..n { 3*x[i] + x[i]^3 = x[i - 1]; }",
    );
    assert_eq!(proofs(&answer), [Proof::Unique; 2]);
    for (solution, first) in answer.solutions().iter().zip([-1e-4, 1e-4]) {
        assert!((solution.bounds()[0].midpoint() - first).abs() < 1e-12);
    }
}

#[test]
fn a_root_on_a_cut_or_on_a_bound_is_reported_once() {
    let answer =
        solve_all("var x in [0, 4]; var y in [-1, 1]; x*(x - 2)*(x - 4) = y; sinh(y) + y = 0;");
    assert_eq!(proofs(&answer), [Proof::Unique; 3]);
    assert!(
        [0.0, 2.0, 4.0]
            .iter()
            .zip(answer.solutions())
            .all(|(&x, solution)| holds(solution.bounds(), &[x, 0.0]))
    );
}

#[test]
fn a_root_that_may_be_outside_is_a_boundary_root_and_one_on_a_strict_bound_is_none() {
    assert_eq!(proofs(&solve_all("var x in [1, pi]; sin(x) = 0;")), [Proof::Boundary]);
    assert_eq!(proofs(&solve_all("var x in [0, 9]; 9*x^2 = 1; 3*x > 1;")), []);
    assert_eq!(proofs(&solve_all("var x in [0, 9]; 9*x^2 = 1; 3*x >= 1;")), [Proof::Unique]);
}

#[test]
fn a_multiple_root_that_cannot_be_proved_is_one_unknown_box() {
    let answer = solve_all("var x, y in [0, 3]; sin(x*pi/2) + x = 1 + y/2; y = 2*x;");
    let [only] = answer.solutions() else { panic!("{answer:?}") };
    assert!(holds(only.bounds(), &[1.0, 2.0]) && only.bounds()[0].width() < 1e-2);
    assert_eq!((only.proof(), only.doubt()), (Proof::Unknown, Some(Doubt::Singular)));
}

#[test]
fn poles_and_jumps_are_never_proved() {
    for equation in [
        "1/(x - 0.3) = 0",
        "tan(x) + 100/tan(x) = 0",
        "x + sign(x - 0.3) = 0.5",
        "(x - 1)/(x - 1) + x = 2",
        "0*ln(-x^2) + x = 1",
    ] {
        assert!(
            proofs(&solve_all(&format!("var x in [-3, 3]; {equation};")))
                .iter()
                .all(|&proof| proof == Proof::Unknown),
            "{equation}"
        );
    }
}

#[test]
fn unbounded_domains_end() {
    assert_eq!(
        proofs(&solve_all("var x, y, z; x + y + z = 6; x - y + 2*z = 5; 2*x + y - z = 1;")),
        [Proof::Unique]
    );
    assert_eq!(proofs(&solve_all("var x, y; x^2 + 4*y^2 = 8; x*y = 1;")), [Proof::Unique; 4]);
    assert_eq!(proofs(&solve_all("var x; exp(x) = 3 - x;")), [Proof::Unique]);
}

#[test]
fn redundant_equations_are_decided_exactly_or_reported() {
    assert_eq!(proofs(&solve_all("var x in [0, 9]; 3*x = 1; 9*x^2 = 1;")), [Proof::Unique]);
    assert_eq!(proofs(&solve_all("var x in [0, 9]; x^2 = 2; x^4 = 4.000001;")), []);
    let answer = solve_all("var x in [0, 9]; x^2 = 2; x^4 = 4;");
    let [only] = answer.solutions() else { panic!("{answer:?}") };
    assert_eq!((only.doubt(), only.residuals().len()), (Some(Doubt::Redundant), 1));
}

#[test]
fn each_side_of_a_disjunction_is_proved() {
    assert_eq!(
        proofs(&solve_all("var x, y in [0, 9]; x^2 = 2 or x^2 = 3; y = exp(x);")),
        [Proof::Unique; 2]
    );
}

#[test]
fn a_root_that_moves_with_a_parameter_is_one_proved_box() {
    for (lo, hi) in [(9.75, 9.875), (1.0, 9.0)] {
        let answer = solve_all(&format!(
            "param g in [{lo}, {hi}]; var x in [-10, 10]; var y in [-50, 50]; x^2 = g; y = 2*x + 1;"
        ));
        assert_eq!(proofs(&answer), [Proof::Unique; 2]);
        let (roots, found) = (Interval::new(lo, hi).sqrt(), answer.solutions()[1].bounds()[0]);
        assert!(roots.is_subset(found) && found.width() < 1.2 * roots.width(), "{found}");
    }
    // For a negative value there is no root, so nothing holds for every value.
    let answer = solve_all("param g in [-1, 1]; var x in [-10, 10]; x^2 = g;");
    assert_eq!(proofs(&answer), [Proof::Unknown]);
}

#[test]
fn threads_and_techniques_do_not_change_the_answer() {
    let text = "var x[3], y[2] in [-4, 4];
        for i in 0..3 { x[i]^3 - 3*x[i] + 0.2*sum(j in 0..3, x[j]*cos(x[i])) = 0.1; }
        y[0]^2 + y[1]^2 = 4; y[1] = y[0]^2 - 1;";
    let alone = solve(text, &Options::new().threads(1));
    assert_eq!(proofs(&alone), [Proof::Unique; 54]);
    for threads in [2, 5] {
        let shared = solve(text, &Options::new().threads(threads));
        assert_eq!((shared.solutions(), shared.nodes()), (alone.solutions(), alone.nodes()));
    }
    for &technique in Technique::ALL {
        assert_eq!(
            proofs(&solve(text, &Options::new().without(technique))),
            proofs(&alone),
            "{technique:?}"
        );
    }
}

#[test]
fn a_variable_exponent_proves_nothing_on_a_base_that_is_not_positive() {
    for text in [
        "var x, y in [0, 1]; x + y = 0; x^y = 1;",
        "var x, y in [-1, 1]; x = 0; y = 0; x^y = 1;",
        "var x, y in [-3, 3]; x = -1; y = 2; x^y = 1;",
        "int x, y in [-1, 0]; x^y = 1;",
    ] {
        assert!(proofs(&solve_all(text)).iter().all(|&proof| proof == Proof::Unknown), "{text}");
    }
}

#[test]
fn an_exponent_whose_terms_cancel_is_constant() {
    let answer = solve_all("var x, y in [-3, 3]; y = 1; x^(y - y + 2) = 2;");
    assert_eq!(proofs(&answer), [Proof::Unique; 2]);
}

#[test]
fn a_variable_fixed_at_a_decimal_takes_part_in_proofs() {
    let read = |name: &str, text: &str| solver::Reader::new().read(name, text.as_bytes()).unwrap();
    let mut built = solver::Model::new();
    let x = built.var("x", solver::expr!(0.05)..=solver::expr!(0.05));
    let y = built.var("y", 0.0..=5.0);
    built.add(solver::constraint!(y ^ 2 = x + 1));
    for mut model in [
        read("a.model", "var x in [0.05, 0.05]; var y in [0, 5]; y^2 = x + 1;"),
        read("a.bch", "variables x in [0.05, 0.05]; y in [0, 5]; constraints y^2 = x + 1; end"),
        built,
    ] {
        assert_eq!(proofs(&model.solve().unwrap()), [Proof::Unique]);
        model.minimize(model.variable("y").unwrap());
        for tolerance in [0.0, 1e-8] {
            let answer = model.solve_with(&Options::new().tolerance(tolerance)).unwrap();
            assert_eq!(answer.status(), Status::Complete);
        }
    }
}

#[test]
fn box_consistency_narrows_by_monotonicity_where_hull_consistency_is_stuck() {
    let text = "param n = 30; var x[n] in [0.1, 1e3]; for i in 0..n {
        let next = x[(i + 1) % n];
        x[i]*(3 + next)/(x[i] + next + 1) + x[i]^2/(1 + x[i]) - x[i]/2 = 2 + i/n;
    }";
    let options = crate::box_consistency_on_every_box();
    let with = solve(text, &options);
    assert_eq!((proofs(&with), with.nodes()), (vec![Proof::Unique], 1));
    let without = crate::solve_within(text, options.without(solver::Technique::BoxConsistency), 20);
    assert!(without.nodes() >= 20, "{}", without.nodes());
}

#[test]
fn the_work_of_box_consistency_on_a_dense_constraint_goes_with_its_size() {
    let [small, large] = [2000, 4000].map(|n| {
        let text = format!("var x[{n}] in [-1, 2]; norm(x) + sum(x) = 1;");
        let options = Options::new().contractors([solver::Contractor::Box]);
        let work = crate::solve_within(&text, options, 1).statistics()[0];
        work.work / work.calls
    });
    assert!(large < 3 * small, "{small} and {large}");
}
