//! Claims about models with `forall` and `exists`.

use serde_json::json;
use solver::Options;

use crate::support::{Saved, tells_apart};

const PLANE: &str = "var x, y in [-2, 2];";
const ARM: &str =
    "exists a in [0, pi/2], b in [-1, 2] { x = cos(a) + cos(a + b); y = sin(a) + sin(a + b); }";

#[test]
fn confirms_pavings() {
    for constraint in [
        "forall t in [0, 1] { x*t + y*t^2 <= 1; }",
        "forall t in [0, 1] { sqrt(x - t) >= y; }",
        "not forall t in [0, 1] { (x - t)^2 + y^2 > 0.25; }",
        "forall d in [0, 0.5] { exists u in [-1, 1] { x + d - u = y/4; } }",
        "exists r in [1, 2], a in [0, pi/2] { x = r*cos(a); y = r*sin(a); }",
    ] {
        let model = format!("{PLANE} {constraint}");
        let findings = Saved::new(&model, &Options::new().precision(0.3)).confirms_all();
        assert!(!findings.confirmed.is_empty(), "{model}");
    }
}

#[test]
fn confirms_best_points() {
    for rest in [
        "var w; forall t in [0, 1] { abs(exp(t) - x - y*t) <= w; } minimize w;",
        "var c[4], w; forall t in [0, 1] { abs(exp(t) - sum(i in 0..4, c[i]*t^i)) <= w; } minimize w;",
        "exists t in [0, 6] { x = cos(t); y = sin(2*t); } maximize x + y;",
        "exists t in [0, 1] { (x - t)^2 + (y - t)^2 <= 0.25; } maximize x - y;",
        &format!("{ARM} minimize x;"),
        // The arm is stretched out there, so its equations are singular.
        &format!("{ARM} maximize x + 2*y;"),
    ] {
        let model = format!("{PLANE} {rest}");
        assert!(
            !Saved::new(&model, &Options::new()).confirms_all().confirmed.is_empty(),
            "{model}"
        );
    }
}

#[test]
fn an_inner_box_must_hold_for_every_value() {
    let (start, sides) = ("var x in [0, 9];", json!([[1, 2]]));
    let wrong = [
        "forall t in [0, 1] { 4*t*(1 - t) + 1e-9 <= x; }",
        "forall t in [0, 1] { 1.01*exp(-1e8*(t - 0.3217)^2) <= x; }",
        "forall t in [0, 1.001] { sqrt(x - t) >= 0; }",
        "forall t in [0, 1] { x != 2*t; }",
    ];
    tells_apart(start, "inner", &sides, "forall t in [0, 1] { 4*t*(1 - t) - 1e-4 <= x; }", &wrong);
}

#[test]
fn an_inner_box_needs_a_root_for_each_point() {
    let (start, sides) = ("var x in [0, 9];", json!([[1, 2]]));
    let wrong = [
        "exists t in [0, 1.414] { t^2 = x; }",
        "exists t in [0, 2] { t^2 = x; t != 1.25; }",
        "exists t in [0, 3] { floor(t) = x; }",
    ];
    tells_apart(start, "inner", &sides, "exists t in [0, 1.415] { t^2 = x; }", &wrong);
}

#[test]
fn a_box_must_meet_a_traced_curve() {
    let sides = json!([[0.5, 0.51], [0.85, 0.87]]);
    let wrong = [
        "exists t in [0, 1] { x = cos(t); y = sin(t); }",
        "exists t in [0, 2] { x = cos(t); y = 0.98*sin(t); }",
        "not exists t in [0, 2] { x = cos(t); }",
    ];
    tells_apart(PLANE, "exists", &sides, "exists t in [0, 2] { x = cos(t); y = sin(t); }", &wrong);
}
