//! A search without bounds ends.

use rand::prelude::*;
use solver::{Doubt, Options, Proof, Solution, Status};

use crate::{cases, holds, model, proofs, solve, solve_within};

fn is_far(solution: &&Solution) -> bool {
    solution.doubt() == Some(Doubt::Unbounded)
}

#[test]
fn what_cannot_be_refuted_far_out_is_a_few_boxes() {
    let text = "var a, b, c; c + a*2/(b + 2) = 4; c + a*4/(b + 4) = 5; c + a*14/(b + 14) = 6.25;";
    let answer = solve(text, &Options::new());
    let (far, near): (Vec<_>, Vec<_>) = answer.solutions().iter().partition(is_far);
    assert_eq!(answer.status(), Status::Complete);
    assert!((1..=12).contains(&far.len()), "{far:?}");
    assert!(
        near.iter()
            .any(|root| root.proof() == Proof::Unique && holds(root.bounds(), &[6.0, 2.0, 1.0]))
    );
    assert!(far.iter().all(|one| !holds(one.bounds(), &[6.0, 2.0, 1.0])));
    assert_eq!(answer.isolated().count(), near.len());
}

#[test]
fn endless_roots_are_found_from_zero_outward_and_none_is_lost() {
    let first: Vec<_> =
        model("var x; sin(x) = 0;").search(&Options::new()).unwrap().take(150).collect();
    assert!(first.iter().all(|root| root.bounds()[0].magnitude() < 400.0));
    let answer = solve("int n; var x; x = n + 0.5;", &Options::new());
    assert_eq!(answer.status(), Status::Complete);
    assert!(
        answer.solutions().len() < 200_000 && answer.solutions().iter().filter(is_far).count() <= 8
    );
    for n in [0.0, -299.0, 12_345.0, -7e6, 3e11, 4e15] {
        assert!(answer.solutions().iter().any(|one| holds(one.bounds(), &[n, n + 0.5])), "{n}");
    }
}

#[test]
fn large_roots_are_found_and_a_range_that_narrowing_bounds_is_searched_to_its_end() {
    assert_eq!(
        proofs(&solve("var x; x - 3e20 = 1e19*sin(x/1e20);", &Options::new())),
        [Proof::Unique]
    );
    let answer = solve("var x; cos(x) = x/1e5;", &Options::new());
    assert!(
        answer.solutions().len() > 60_000 && !answer.solutions().iter().any(|one| is_far(&one))
    );
}

#[test]
fn an_inequality_is_refuted_on_the_whole_plane() {
    let text = "var x, y; x != 0 or y != 0; x*(y - x - x^3) - y*(x + y^3) >= 0;";
    assert_eq!(proofs(&solve(text, &Options::new())), []);
}

#[test]
fn each_unknown_box_gives_its_own_reason() {
    for (text, reason) in [
        ("var x in [800, 2000]; exp(x) - exp(x - 1) = 5;", Doubt::Overflow),
        ("var x in [1, 2]; 1/(x^2 - 2) - 2/(x^4 - 4) = 1e-3;", Doubt::Pole),
        ("var x in [1, 2]; sign(x^2 - 2) + x = 1.7;", Doubt::NotSmooth),
        ("var x in [1, 2]; sin(x) = 1;", Doubt::Singular),
        ("var x > 10; exp(x) = x^3;", Doubt::Unbounded),
    ] {
        let answer = solve(text, &Options::new());
        let reasons: Vec<_> = answer.solutions().iter().map(Solution::doubt).collect();
        assert_eq!(reasons, [Some(reason)], "{text}");
    }
}

#[test]
fn a_model_that_can_be_shifted_or_turned_is_refuted_in_one_period() {
    for text in [
        "var a, b, c; a + b + c = 1; 4*cos(a) + 3*cos(a + b) = 5.5; 4*sin(a) + 3*sin(a + b) = 5;",
        "var a[2], b[2], c[2], d[2]; norm(b - a) = 4; norm(c - b) = 3; norm(d - c) = 4;
         norm(a - d) = 3; norm(c - a) = 5; norm(d - b) = 5.2;",
    ] {
        assert_eq!(proofs(&solve(text, &Options::new())), [], "{text}");
    }
}

/// Each model has a solution far from zero, and some term that spoils a period or lengthens it.
#[test]
fn no_period_is_assumed_that_the_model_lacks() {
    let terms = [
        "sin({a}/7)",
        "cos({a} + {b})",
        "sin({a}*sqrt(2))",
        "cos({k}*{b}/5)",
        "({a} - {b})/9",
        "sin({p}*{b})",
        "tan({a}/3 - {b})",
        "atan({b})",
        "(if {a} > 50 { 2 } else { 0 })",
        "cos({a}/13)",
    ];
    for seed in cases(12) {
        let random = &mut SmallRng::seed_from_u64(seed);
        let point =
            [random.random_range(20..200), random.random_range(-200..200), 2].map(f64::from);
        let at = |formula: &str, [a, b, k, p]: [&str; 4]| {
            formula.replace("{a}", a).replace("{b}", b).replace("{k}", k).replace("{p}", p)
        };
        let mut text = String::from("var a, b; int k in [1, 2]; param p in [0.0999, 0.1001];\n");
        for _ in 0..3 {
            let formula = terms.choose_multiple(random, 2).copied().collect::<Vec<_>>().join(" + ");
            let planted =
                at(&formula, [&format!("({})", point[0]), &format!("({})", point[1]), "2", "0.1"]);
            let own = at(&formula, ["a", "b", "k", "p"]);
            text += &format!("abs({own} - ({planted})) <= 0.05 or k > 2;\n");
        }
        let answer = solve_within(&text, Options::new(), 20_000);
        let boxes = answer.solutions().iter().map(Solution::bounds).chain(answer.pending());
        assert!(boxes.into_iter().any(|one| holds(one, &point)), "seed {seed}\n{text}");
    }
}

#[test]
fn circles_that_look_alike_far_out_are_subtracted() {
    let text = "var x, y; var r > 0; int s[3] in {-1, 1}; x^2 + y^2 = (r + s[0]*0.01)^2;
        (x - 0.06)^2 + y^2 = (r + s[1]*0.015)^2; (x - 0.02)^2 + (y - 0.05)^2 = (r + s[2]*0.008)^2;";
    assert_eq!(proofs(&solve(text, &Options::new())), [Proof::Unique; 8]);
}

#[test]
fn a_set_for_each_whole_number_ends_in_far_boxes() {
    let answer = solve("int k; var x in [0, 1]; x <= k^2;", &Options::new());
    assert_eq!(answer.status(), Status::Complete);
    assert!(answer.solutions().iter().any(|one| is_far(&one)));
}
