//! Claims that rest on exact algebra: dependent equations, decided guards and multiple roots.

use serde_json::json;
use solver::Proof;

use crate::support::{confirms, judge, tells_apart};

#[test]
fn confirms_roots_of_dependent_equations() {
    for (equations, count) in [
        ("x^2 + y^2 = 3; x = y^3; 2*x^2 + 2*y^2 + x = 6 + y^3", 2),
        ("x + y = 1; x*y = -1; x*(1 - x) = -1", 2),
        ("x^2 = 2; y^2 = 3; (x + y)*(x - y) = -1", 4),
        ("sin(x)^2 = 0.3; cos(x)^2 = 0.7; y = x", 2),
        ("x^2 = 2; sin(x - y) = 0.1; sin(y - x) + cos(y - x) = cos(x - y) - 0.1", 4),
        ("3*x = 1; y = -x; sqrt(x^2 + 1) = sqrt(y^2 + 1 + (3*x - 1)^2)", 1),
        ("10*x^3 = 0.01; y^3 = -x^3; sqrt(x^2 + 1) = sqrt(y^2 + 1)", 1),
        ("x^2 = 2; y = x; sqrt(x + 3)^2 = y + 3", 2),
        ("x^2 = 2; y/(x + 3) = 0.1; 2*y/(2*x + 6) = 0.1", 2),
        ("x^2 = 2; y = pi*x/3; 3*y + 1e-30*x^2 = pi*x + 2e-30", 2),
    ] {
        confirms(&format!("var x, y in [-2, 2]; {equations};"), Proof::Unique, count);
    }
}

#[test]
fn rejects_equations_that_only_nearly_follow() {
    let (start, sides) =
        ("var x, y in [0, 2]; x^2 = 2; y = x;", json!([[1.41, 1.42], [1.41, 1.42]]));
    for (right, wrong) in [
        ("x*y = 2", ["x*y = 2 + 1e-30", "x*y + 1e-90*x = 2"]),
        (
            "sin(x)^2 + cos(y)^2 = 1",
            ["sin(x)^2 + cos(y + 1e-70)^2 = 1", "sin(x)^2 + cosh(y)^2 = 1"],
        ),
        ("sin(x - 1) = -sin(1 - y)", ["sin(x - 1) = sin(1 - y)", "cos(x - 1) = -cos(1 - y)"]),
        // These follow wherever they are defined, which is not at the root.
        (
            "sqrt(x - 1)^2 = y - 1",
            ["sqrt(x - 1.5)^2 = y - 1.5", "sqrt(x^2 - 2 - 1e-70)^2 = -1e-70"],
        ),
        ("x*y + 0/(x^2 - 3) = 2", ["x*y + 0/(x^2 - 2) = 2", "x*y + 0*ln(x - y) = 2"]),
        ("x*y^2/y = 2", ["(x^2 - 2)/(x - y) = 0", "(x^2 - 2)/(y^2 - 2) = 1"]),
    ] {
        tells_apart(start, "unique", &sides, right, &wrong);
    }
}

#[test]
fn equations_do_not_excuse_each_other() {
    let (start, sides) = ("var x, y in [0, 2];", json!([[0.9, 1.1], [0.9, 1.1]]));
    let wrong = ["x*y = 1; 2*x*y = 2", "x*y = 1; 2*x*y = 2; x + y <= 2.1"];
    tells_apart(start, "unique", &sides, "x*y = 1; 2*x*y = 2; x = y", &wrong);
    let wrong = ["x*(x + 1) - x = -1e-9; 2*x^2 = -2e-9"];
    let near_zero = json!([[-0.1, 0.1]]);
    tells_apart("var x in [-1, 1];", "exists", &near_zero, "x^2 = 2e-9; 2*x^2 = 4e-9", &wrong);
}

#[test]
fn a_boundary_box_needs_a_root_of_a_dependent_equation_too() {
    let (start, sides) = ("var x in [0, 2]; x^2 = 2; x^4 <= 4;", json!([[1.41, 1.42]]));
    let wrong = ["2*x^2 + 0/(x^2 - 2) = 4", "2*x^2 = 4 + 1e-70"];
    tells_apart(start, "boundary", &sides, "2*x^2 + 0/x = 4", &wrong);
}

#[test]
fn confirms_roots_behind_decided_guards() {
    for (constraints, count) in [
        ("x = 3; x = 3 => y = 2", 1),
        ("x^2 = 2; x^2 = 2 => y = 1", 2),
        ("x^2 = 2; 2*x^2 >= 4 => y^2 = 3; y^2 != 3 => x = 0", 4),
        ("x^2 = 2; y = if x^2 < 2 { 1 } else { x }", 2),
        ("x = 1; x >= y^2; y^2 > x => x = 0; y = 0.5", 1),
        ("x^2 <= 2; x^2 >= 2; y = x", 2),
        ("x^2 + y <= 2; 4 - 2*y <= 2*x^2; y = -x^2/2 + 0.5", 2),
    ] {
        confirms(&format!("var x, y in [-4, 4]; {constraints};"), Proof::Unique, count);
    }
}

#[test]
fn rejects_guards_that_are_only_nearly_decided() {
    let (start, sides) = ("var x, y in [0, 2];", json!([[1.41, 1.42], [0.9, 1.1]]));
    let wrong = [
        "x^2 = 2; x^2 = 2 + 1e-70 => y = 1",
        "x^2 = 2; x^2 > 2 => y = 1",
        "x^2 = 2; -x^2 < -2 => y = 1",
        "x^2 = 2; x^2 + 0/(x^2 - 2) = 2 => y = 1",
        "x^2 = 2 or x^2 = 2.001; x^2 = 2 => y = 1",
        "x^2 >= 2; x^2 = 2 => y = 1",
        "x^2 = 2 => y = 1; y = 1 => x^2 = 2",
        "if x^2 = 2 { y } else { 1 } = 1",
    ];
    tells_apart(start, "unique", &sides, "x^2 = 2; x^2 >= 2 => y = 1", &wrong);
    let wrong = [
        "x^2 <= 2; x^2 >= 2 + 1e-70",
        "x^2 <= 2; x^2 >= 2 - 1e-70",
        "x^2 < 2; x^2 >= 2",
        "x^2 <= 2; -x^2 >= -2",
        "x^2 <= 2; x^2 + 0/(x^2 - 2) >= 2",
    ];
    let start = "var x, y in [0, 2]; y = 1;";
    tells_apart(start, "unique", &sides, "x^2 <= 2; -x^2 <= -2", &wrong);
}

#[test]
fn confirms_multiple_roots() {
    for (equation, count) in [
        ("x^4 - 4*x^2 + 4 = 0", 2),
        ("x^3 + 3*x = 3*x^2 + 1", 1),
        ("(x^2 - 2)^2*(x - 1)^3 = 0", 3),
        ("(x^2 - 2)*(x^3 - 2*x) = 0", 3),
        ("sin(x)^2 = 0", 3),
        ("exp(x)^2 - 4*exp(x) + 4 = 0", 1),
        ("sqrt(x^2 - 2) = 0", 2),
        ("(x^2 - 2)^2 <= 0", 2),
        ("x^4 - 2*(2 + 1e-30)*x^2 + (2 + 1e-30)^2 = 0", 2),
    ] {
        confirms(&format!("var x in [-4, 4]; {equation};"), Proof::Unique, count);
    }
    for constraint in ["(x^2 - 2)^2 + 3*(y - x)^4 = 0", "0 >= abs(x^2 - 2) + (y - x)^2"] {
        confirms(&format!("var x, y in [-4, 4]; {constraint};"), Proof::Unique, 2);
    }
}

#[test]
fn rejects_multiple_roots_that_split_or_vanish() {
    let (start, sides) = ("var x in [0, 2];", json!([[1.41, 1.42]]));
    let none = [
        "x^4 - 4*x^2 + 4 + 1e-30 = 0",
        "(x^2 - 2)^2 + 1e-30 <= 0",
        "(x^2 - 2)^2 < 0",
        "(x^2 - 2)^2 + (x^2 - 2 - 1e-70)^2 = 0",
        "(x^2 - 2)^2*sqrt(x - 1.5) = 0",
        "(x^2 - 2)^2*(x^2 - 2)^-1 = 0",
        "(x^2 - 2)^2 + 0*ln(x - 1.5)^2 = 0",
        "x^4 - 4*x^2 + 4 + 0/(x^2 - 2) = 0",
    ];
    let several = [
        "x^4 - 4*x^2 + 4 - 1e-30 = 0",
        "(x^2 - 2)^2*(x^2 - 2 - 1e-30)^2 = 0",
        "(x^2 - 2)^2 <= 1e-30",
        "(x^2 - 2)^2 >= 0",
        "(x^2 - 2)^3 <= 0",
        "(x^2 - 2)^2 - (x^2 - 2)^4 <= 1e-70",
    ];
    tells_apart(start, "exists", &sides, "x^4 - 4*x^2 + 4 = 0", &none);
    tells_apart(start, "unique", &sides, "x^4 - 4*x^2 + 4 = 0", &[&none[..], &several].concat());
    let sides = json!([[1.41, 1.42], [0.9, 1.1]]);
    let (right, wrong) = ("(x^2 - 2)^2 + (y - 1)^2 = 0", ["(x^2 - 2)^2 - (y - 1)^2 = 0"]);
    tells_apart("var x, y in [0, 2];", "unique", &sides, right, &wrong);
}

#[test]
fn gives_up_on_algebra_that_would_not_end() {
    for constraint in [
        "(x + y + sin(x) + cos(y))^1000 = 1",
        "((3*x + 1)^60 + 1)^60 + x = 7",
        "(x^2000000000 + y)^2000000000 = 1",
        "sum(k in 1..=200, x^k/(k^3 + 1)) = 0.1",
    ] {
        let model = format!("var x, y in [0, 1]; x = 2; {constraint};");
        assert!(!judge(&model, "unique", json!([[0, 1], [0, 1]])).is_verified(), "{constraint}");
    }
}

#[test]
fn rejects_irrational_values_that_are_only_nearly_equal_at_a_point() {
    let (start, sides) = ("var x, y in [0, 2]; x^3 = 1; y^3 = 1;", json!([[0.9, 1.1], [0.9, 1.1]]));
    let wrong =
        ["sqrt(x + 1) = sqrt(y + 1 + 1e-90)", "ln(x - 3) = ln(y - 3)", "sqrt(x + 1) < sqrt(y + 1)"];
    tells_apart(start, "unique", &sides, "sqrt(x + 1) = sqrt(y + 1)", &wrong);
}
