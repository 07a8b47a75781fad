//! Singular roots that are proved by a change of sign, or at an exact point.

use serde_json::json;
use solver::{Options, Proof};

use crate::support::{Saved, confirms, tells_apart};

#[test]
fn confirms_roots_at_which_the_sign_changes() {
    for model in [
        "var x in [0, 2]; sin(x - pi/4) = x - pi/4;",
        "var x in [0, 2]; sin(x^2 - 2) - (x^2 - 2) + (x^2 - 2)^3/6 = 0;",
        "var x, y in [0, 2]; y = exp(x - pi/3); ln(y) = sin(x - pi/3);",
        "var x, y, z in [0, 2]; z^2 = x + y; y = x^2; tan(y - pi/4) = x^2 - pi/4; x < 1.2;",
    ] {
        confirms(model, Proof::Exists, 1);
    }
}

#[test]
fn rejects_a_change_of_sign_without_a_solution() {
    let (start, right) = ("var x in [0, 2]; let u = x^2 - 2;", "sin(u) = u");
    let wrong = [
        "1/u = 0",
        "u^3 + 1e-90/u = 0",
        "tan(u + pi/2) = 0",
        "u^3 + 1e-30*(floor(u) + 0.5) = 0",
        "u^3 + if u < 0 { -1e-30 } else { 1e-30 } = 0",
        "atan2(u, -1) = 0",
        "sin(u) + 0/u = u",
        "sin(u) + 0*sqrt(u^2 - 1e-60) = u",
        "sin(u) = u; u != 0",
        "sin(u) = u; u > 1e-40",
        "sin(u) = u; sinh(u) = u + 1e-70",
        "cos(u) = 1 + 1e-70",
    ];
    tells_apart(start, "exists", &json!([[1.41, 1.42]]), right, &wrong);
    tells_apart(start, "unique", &json!([[1.41, 1.42]]), "sin(u) = 0", &["sin(u) = u - 1e-30*u"]);
}

#[test]
fn rejects_a_change_of_sign_off_one_path() {
    let (start, sides) =
        ("var x, y in [-2, 2]; let u = x^2 - 2;", json!([[1.41, 1.42], [-0.1, 0.1]]));
    let wrong = [
        // The path jumps, has a gap, has two branches, or crosses outside the box.
        "y = 1e-30*(floor(u) + 0.5); y + u^3 = 0",
        "y + 0/u = u; sin(y) = u",
        "y*u = 1e-40; y + u = 0",
        "y - 0.1 - 1e-9 = u; sin(y - 0.1 - 1e-9) = u",
    ];
    tells_apart(start, "exists", &sides, "y = u; sin(y) = u", &wrong);
}

#[test]
fn confirms_singular_roots_at_simple_fractions() {
    for model in [
        "var x in [-1, 1]; cos(x) = 1 - x^2/2;",
        "var x in [-1, 1]; exp(x - 1/3) = x + 2/3;",
        "var x in [0.01, 1]; sqrt(x) = 1.5*x + 1/6;",
        "var x, y in [-2, 2]; x^2 + y^2 = 1; 3*x + 4*y = 5;",
    ] {
        let findings = Saved::new(model, &Options::new()).confirms_all();
        assert!(!findings.confirmed.is_empty(), "{model}");
    }
    let (start, right) = ("var x in [-1, 1];", "cos(x) = 1 - x^2/2");
    let wrong = ["cos(x) = 1 - x^2/2 - 1e-70", "cos(x) + 0/x = 1 - x^2/2"];
    tells_apart(start, "unique", &json!([[0, 0]]), right, &wrong);
    let (right, wrong) = ("sqrt(x) = 1.5*x + 1/6", ["sqrt(x) = 1.5*x + 1/6 + 1e-70"]);
    tells_apart(start, "exists", &json!([[0.111, 0.112]]), right, &wrong);
}
