//! What exact algebra proves: dependent equations, guards, multiple roots, tight inequalities and poles.

use rand::prelude::*;
use solver::{Interval, Options, Proof, Status, Technique};

use crate::{cases, holds, proofs, reaches, solve, solve_within};

#[track_caller]
fn assert_proofs(expected: &[Proof], texts: &[&str]) {
    for text in texts {
        let answer = solve(text, &Options::new());
        assert_eq!((answer.status(), &proofs(&answer)[..]), (Status::Complete, expected), "{text}");
    }
}

#[test]
fn what_follows_exactly_from_the_rest_costs_no_proof() {
    assert_proofs(
        &[Proof::Unique],
        &[
            "var a, b in [0, 9]; let k = exp(-2); k*a^2 - b = 0; 2*b - 2*k*a*a = 0; a + 2*b = 3;",
            "var a, b in [0, 9]; a*(1 - b) = 0.3; a - a*b = 0.3; a^2 + b = 2;",
            "var a, b, c in [0, 9]; a = b; a*c = 1; c*b = 1; a^2 = 2;",
            "var t in [0, 1]; var c, s; c = cos(t); s = sin(t); cos(t)^2 + sin(t)^2 = 1; s = c;",
            "var a, b in [0, 1]; sin(a - b) = 0.3; sin(b - a) = -0.3; a + b*cos(b - a) = 1;",
            "var x, y in [0, 9]; x^2 = 2; x^2 = 2 => y^2 = 3;",
            "var x, y in [0, 9]; 2*x^2 = 4; y = if x^2 >= 2 { 1/3 } else { 5 };",
            "var x, y in [0, 9]; x^2 + y^2 <= 3; 6 <= 2*x^2 + 2*y^2; y = x;",
            "var x, y in [0, 9]; x = 0.3; y = 2*x; norm([x, y]) = norm([0.9 - x, 0.9 - y]);",
        ],
    );
    assert_proofs(
        &[],
        &[
            "var a, b in [0, 9]; a^2 + b = 2; a = b^2; a^2 + b + a - b^2 = 2 + 1e-30;",
            "var x in [0, 9]; x^2 = 2; x^2 + 0*sqrt(1 - x) = 2;",
            "var x in [0, 9]; x^2 = 2; x^2 - 2 + ln(1 - x) - ln(1 - x) = 0 or x > 5;",
            "var x in [0, 9]; x^2 < 2; x^2 >= 2;",
        ],
    );
}

#[test]
fn a_multiple_root_gets_one_box_and_a_proof() {
    assert_proofs(
        &[Proof::Unique],
        &[
            "var x in [0, 9]; x^4 - 4*x^2 + 4 = 0;",
            "var x in [0, 9]; (x^2 - 2)^3*(x^4 - 4)*exp(x) = 0;",
            "var x in [0, 1]; 4*sin(x)^2 + 1 = 4*sin(x);",
            "var x in [0, 9]; x^2 - 2*sqrt(3)*x + 3 = 0;",
            "var x, y in [0, 9]; (x^2 - 2)^2 + 3*(x*y - 1)^4 <= 0;",
            "var x in [-2, 2]; exp(x) = 1 + x;",
            "var x, y in [-9, 9]; x^2 + y^2 = 25; (x - 6)^2 + (y - 8)^2 = 25;",
        ],
    );
    assert_proofs(
        &[Proof::Exists],
        &[
            "var x in [0, 2]; x - sqrt(2) = sin(x - sqrt(2));",
            "var x, y in [0, 2]; let t = x - sqrt(2); y = x + t^3; y = x + t - sinh(t);",
        ],
    );
    // A root where the formula is undefined, and a sign that changes at a jump.
    assert_proofs(
        &[],
        &[
            "var x in [-2, 2]; x^2 - 2*x + 1 + 0*sqrt(0.5 - x) = 0;",
            "var x in [1, 2]; sign(x^2 - 2) = 0.5 - (x^2 - 2)^3;",
        ],
    );
    // A root that is only touched.
    assert_proofs(&[Proof::Unknown], &["var x in [1, 2]; sin(x) = 1;"]);
}

#[test]
fn a_tight_inequality_is_refuted_and_one_that_just_fails_is_not() {
    for (declared, left, right) in [
        ("var x in [0, 2]", "sin(x)", "x"),
        ("var x in [0, 2]", "x - x^3/6", "sin(x)"),
        ("var x in [-9, 9]", "1 - x^2/2", "cos(x)"),
        ("var x in [0.1, 9]", "ln(3*x)", "3*x - 1"),
        ("var x, y in [-9, 9]", "2*x*y", "x^2 + y^2"),
        ("var x, y in [-3, 3]", "sin(x)*y - y*(sin(x) + y/2)", "0"),
        ("var x, y in [-0.5, 0.5]", "x*(y - x + x*y^2) - y*(2*x + sin(y))", "0"),
        ("var x, y in [-0.5, 0.5]", "x*y^3 - x*sin(x)", "y^4"),
        ("var x, y in [-0.2, 0.2]", "2*x*y - x^2 - y^2 - x^4 + x*y^4", "0"),
        ("var x, y in [0, 9]; x + y = 2", "x*y", "1"),
        ("var x, y in [0, 9]; x + y <= 2", "x*y", "1"),
        ("param p in [1, 2]; int k in [1, 3]; var x in [0, 1]", "k*p*(sin(x) - x)", "0"),
    ] {
        assert_proofs(&[], &[&format!("{declared}; {left} > {right};")]);
        let loosened = format!("{declared}; {left} + 1e-40 > {right};");
        let answer = solve_within(&loosened, Options::new(), 20_000);
        assert!(answer.solutions().len() + answer.pending().len() > 0, "{loosened}");
    }
    let lyapunov = "var x, y in [-0.4, 0.4]; x^2 + y^2 > 0; x^2 + x*y + y^2 <= 0 or x*(y^2 - x) - y*sin(y) >= 0;";
    assert_proofs(&[], &[lyapunov]);
    assert_proofs(&[Proof::Unique], &["var x in [0, 1]; sin(x) >= x;"]);
}

#[test]
fn a_pole_leaves_no_box() {
    for (text, roots) in [
        ("var r in [-3, 3]; sum(k in 1..=40, 7/(1 + r)^k) = 100;", 2),
        ("var x in [-3, 3]; 1/(x^2 - 2)^3 - 1/(x^2 - 2)^2 + x = 5;", 2),
        ("var x in [-3, 3]; 1/(x^2 - 1) + 1/(x - 1) = 5;", 2),
        ("var x in [0, 3]; 1/x + ln(x) = 5;", 1),
        ("var x in [0, 3]; tan(x) + 1/cos(x) = 5;", 1),
        ("var x in [-3, 3]; sin(x)/x = 1;", 0),
    ] {
        assert_proofs(&vec![Proof::Unique; roots], &[text]);
    }
}

#[test]
fn a_root_on_a_face_is_told_from_one_just_beside_it() {
    for seed in cases(200) {
        let random = &mut SmallRng::seed_from_u64(seed);
        let face = f64::from(random.random_range(-4..=4)) / 4.0;
        let offset = *[0.0, 0.0, 1e-40, -1e-40].choose(random).unwrap();
        let comparison = *[">", ">="].choose(random).unwrap();
        let [range, logic] =
            [["in [-9, 9]", ""], ["", " or k = 3"]].map(|all| *all.choose(random).unwrap());
        // The one root has `u = offset`, and an irrational `t`.
        let text = format!(
            "var x {range}; var t in [0, 2]; int k in [2, 2]; let u = x - ({face}); let v = u - ({offset:e});
             v*exp(t) + k*v*t^2 = 0; exp(t) + t + v*t = k + 1; u {comparison} 0{logic};"
        );
        let found = proofs(&solve(&text, &Options::new()));
        match (offset == 0.0, offset > 0.0 || (offset == 0.0 && comparison == ">=")) {
            (true, true) => assert_eq!(found, [Proof::Unique], "{text}"),
            (true, false) => assert_eq!(found, [], "{text}"),
            (false, true) => assert_eq!(found.len(), 1, "{text}"),
            (false, false) => assert!(found.iter().all(|&proof| proof < Proof::Exists), "{text}"),
        }
    }
}

#[test]
fn a_redundant_equation_with_no_slope_is_not_taken_for_a_multiple_root() {
    let text = "var a in [0, 2]; cos(a - sqrt(2)) = 1; sin(a - sqrt(2))*(a + 1) = 0;";
    let answer = solve(text, &Options::new());
    let reasons: Vec<_> = answer.solutions().iter().map(solver::Solution::doubt).collect();
    assert_eq!(reasons, [Some(solver::Doubt::Redundant)]);
}

#[test]
fn formulas_that_are_too_long_for_exact_algebra_are_solved_without_it() {
    assert_proofs(
        &[Proof::Unique],
        &[
            "var x in [-0.5, 2]; sum(i in 2..=40, (x/(1 + i*0.0137))^i) = 0;",
            "var x in [0, 1e7]; x^2 = 2; x < sum(i in 1..12000, sqrt(i));",
            "var x, y in [-3, 3]; x = 1; y = 2; y^(if x = 1 { pi/pi } else { 3 }) < 9;",
        ],
    );
    assert_proofs(&[], &["var x[3000] in [1, 2]; product(x) < 0.5;"]);
}

/// A model round a planted solution at which much is exactly zero, with logic, a whole number, an
/// unbounded variable and a parameter thrown in. Returns it with the values of its inputs.
fn degenerate(random: &mut SmallRng) -> (String, Vec<f64>) {
    let mut point: Vec<f64> =
        (0..2).map(|_| f64::from(random.random_range(-4..=4)) / 2.0).collect();
    let mut text = String::new();
    for (name, value) in ["x", "y"].iter().zip(&point) {
        let mut reach = || *[0.0, 0.25, 1.0, 3.0, 3.0].choose(random).unwrap();
        let (lo, hi) = (value - reach(), value + reach() + 0.25);
        let hi = if random.random_bool(0.1) { "inf".into() } else { hi.to_string() };
        text += &format!("var {name} in [{lo}, {hi}];\n");
    }
    text += &format!("int k in [1, 2];\nlet u = x - ({}); let v = y - ({});\n", point[0], point[1]);
    point.push(f64::from(random.random_range(1..=2)));
    // The solution is at or just beside the point of simple fractions, where a faulty series would hide it.
    let [du, dv] =
        [(); 2].map(|()| *[0.0, 0.0, 2_f64.powi(-12), 2_f64.powi(-30)].choose(random).unwrap());
    (point[0], point[1]) = (point[0] + du, point[1] + dv);
    let has_parameter = random.random_bool(0.2);
    text += if has_parameter { "param p in [1, 2];\n" } else { "param p = 1.5;\n" };
    point.extend(has_parameter.then_some(1.5));

    let mut terms = vec![
        "{u}^2",
        "{v}^2",
        "{u}*{v}",
        "{u}^3",
        "{v}^4",
        "{u}*{v}^2",
        "{u}",
        "({u} - {v})^2",
        "(sin({u}) - {u})",
        "(cos({v}) - 1)",
        "{k}*{u}^2",
        "{p}*{v}^2",
        "abs({u})",
        "(exp({u}*{v}) - 1)",
    ];
    terms.extend(
        (du > 0.0)
            .then_some([
                "1/{u}",
                "1/{u}^2",
                "ln({u})",
                "sin({u})/{u}",
                "{v}/sqrt({u})",
                "tan({u} + pi/2)",
            ])
            .into_iter()
            .flatten(),
    );
    let at = |formula: &str, [u, v, k, p]: [&str; 4]| {
        formula.replace("{u}", u).replace("{v}", v).replace("{k}", k).replace("{p}", p)
    };
    let exact = [
        format!("({})", crate::formula::exact_text(du)),
        format!("({})", crate::formula::exact_text(dv)),
        point[2].to_string(),
    ];
    let mut differences = Vec::new();
    for _ in 0..random.random_range(1..=3) {
        let count = random.random_range(1..=3);
        let term = |_| {
            format!(
                "({})*{}",
                [-2, -1, 1, 3].choose(random).unwrap(),
                terms.choose(random).unwrap()
            )
        };
        let formula = (0..count).map(term).collect::<Vec<_>>().join(" + ");
        let own = format!(
            "({} - ({}))",
            at(&formula, ["u", "v", "k", "p"]),
            at(&formula, [&exact[0], &exact[1], &exact[2], "1.5"])
        );
        differences.push(own);
        let [a, b] = [(); 2].map(|()| differences.choose(random).unwrap().clone());
        let own = &differences[differences.len() - 1];
        text += &match random.random_range(0..10) {
            0 | 1 => format!("{own} = 0;\n"),
            2 => format!("{own} >= 0;\n"),
            3 => format!("{own} > -1e-60;\n"),
            4 => format!("{own}^2*(2 + u^2) = 0; {a} - 2*{b} = 0;\n"),
            5 => format!("{own} <= 0; 3*{own} >= 0;\n"),
            6 => format!("{own} = 0; {own} >= 0 => {a} <= 0;\n"),
            7 => format!("{own} < 0 or {a} = 0;\n"),
            8 => format!("not ({own} > 0 or {a} < 0);\n"),
            _ => format!(
                "{own}^2 + abs({a}) <= 0; (if {a} != 0 {{ ln(-1 - u^2) }} else {{ {b} }}) = 0;\n"
            ),
        };
    }
    (text, point)
}

#[test]
fn exact_algebra_loses_no_planted_solution_and_proves_no_false_one() {
    let mut proved = 0;
    for seed in cases(400) {
        let (text, point) = degenerate(&mut SmallRng::seed_from_u64(seed));
        let witness: Vec<Interval> = point.iter().map(|&value| Interval::point(value)).collect();
        let run = || solve_within(&text, Options::new().witness(&witness), 3_000);
        let answer =
            std::panic::catch_unwind(run).unwrap_or_else(|_| panic!("seed {seed}\n{text}"));
        let holders = || answer.solutions().iter().filter(|one| holds(one.bounds(), &point));
        assert!(
            holders().count() > 0 || answer.pending().any(|one| holds(one, &point)),
            "seed {seed}\n{text}"
        );
        proved += usize::from(holders().any(|one| one.proof() >= Proof::Exists));

        // The model as it was written must not be refuted on a box that is proved.
        for claim in answer.solutions().iter().filter(|one| one.proof() >= Proof::Exists).take(3) {
            let sides =
                ["x", "y", "k"].iter().zip(claim.bounds()).filter(|(_, side)| side.is_bounded());
            let limits = sides.map(|(name, side)| {
                let [lo, hi] = [side.lo(), side.hi()].map(crate::formula::exact_text);
                format!("{name} in [{lo}, {hi}];")
            });
            let within = format!("{text}{}", limits.collect::<String>());
            let again = solve_within(&within, Options::new().without(Technique::Rewriting), 50);
            assert!(again.solutions().len() + again.pending().len() > 0, "seed {seed}\n{within}");
        }
    }
    assert!(reaches(proved, 15, cases(400).count()), "only {proved} planted solutions were proved");
}
