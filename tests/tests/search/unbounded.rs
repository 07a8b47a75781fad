//! A search without bounds ends.

use solver::{Doubt, Options, Proof, Solution, Status};

use crate::{holds, model, proofs, solve};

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
