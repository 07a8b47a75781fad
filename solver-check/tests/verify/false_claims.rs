//! Claims that were made up, most of them beside a like one that is true.

use serde_json::json;

use crate::support::{judge, judge_with};

#[test]
fn rejects_false_claims() {
    for (model, proof, sides) in [
        ("var x in [-1, 1]; x^2 + 1e-30 = 0;", "exists", json!([[-1e-9, 1e-9]])),
        ("var x in [-2, 2]; x^3 = x;", "unique", json!([[-1.5, 1.5]])),
        ("var x in [0, 1]; x = 2;", "unique", json!([[1.9, 2.1]])),
        ("var x in [0, 3]; x = 2; x < 2;", "unique", json!([[1.9, 2.1]])),
        ("var x in [0, 3]; x = 0.1;", "unique", json!([[0.1, 0.1]])),
        ("var x in [0, 3]; x + floor(x) = 1.5;", "exists", json!([[0.9, 1.1]])),
        ("var x in [-1, 1]; x + 0*ln(x) = 0;", "unique", json!([[0, 0]])),
        ("var x in [0, 3]; x = 1 or x = 1.05;", "unique", json!([[0.9, 1.1]])),
        ("int n in [0, 3]; 2*n = 3;", "exists", json!([[1, 2]])),
        ("param g in [1, 2]; var x in [0, 3]; x = g;", "unique", json!([[1.2, 2.1]])),
        ("var x in [-2, 2]; sqrt(x) <= 5;", "inner", json!([[-0.1, 1]])),
        ("var x in [-2, 2]; x^2 <= 1;", "inner", json!([[0, 1.0001]])),
        ("var x in [-2, 2]; x^2 = 2;", "boundary", json!([[1, 1.1]])),
    ] {
        assert!(!judge(model, proof, sides).is_verified(), "{model}");
    }
    assert!(judge("var x in [0, 3]; x = 2;", "unique", json!([[1.9, 2.1]])).is_verified());
}

/// Each line has a model of which the claim is false, and a like one of which it is true.
#[test]
fn tells_false_claims_from_their_true_neighbours() {
    let (near_one, near_zero) = (json!([[0.9, 1.1]]), json!([[-0.1, 0.1]]));
    for (start, wrong, right, proof, sides) in [
        // Logic
        (
            "var x in [0, 3];",
            "x = 1 or sqrt(x - 2) = 1",
            "x = 1 or sqrt(x) = 2",
            "exists",
            &near_one,
        ),
        (
            "var x in [0, 3];",
            "not (x != 1 and x != 1.05)",
            "not (x != 1 and x != 2)",
            "unique",
            &near_one,
        ),
        ("var x in [0, 3]; x = 1;", "x = 1 => x > 1", "x = 2 => x > 1", "exists", &near_one),
        // Whole variables
        ("int n in [0, 9];", "n^2 = 2", "n^2 = 4", "exists", &json!([[1, 2]])),
        (
            "int n in [0, 9];",
            "(n - 1)*(n - 2) = 0",
            "(n - 1)*(n - 7) = 0",
            "unique",
            &json!([[1, 2]]),
        ),
        ("int n in [0, 9];", "2*n = 3", "2*n = 4", "boundary", &json!([[1, 2]])),
        // Parameters
        ("param g in [1, 2]; var x in [0, 3]; x = 1;", "x >= g", "x <= g", "unique", &near_one),
        (
            "param g in [1, 2]; var x in [0, 3]; x = 1;",
            "x >= g",
            "x > g - 1",
            "boundary",
            &near_one,
        ),
        (
            "param g in [-1, 1]; var x in [0, 3];",
            "x + 0/g = 1",
            "x + 0/(g + 2) = 1",
            "exists",
            &near_one,
        ),
        (
            "param g in [0, 1]; var x in [0, 3]; var y; y = 2^90;",
            "x = 1 + g",
            "x = 1 + g/20",
            "unique",
            &json!([[0.9, 1.1], [1e27, 2e27]]),
        ),
        // Undefined branches
        (
            "var x in [-1, 1];",
            "if x < 0 { ln(x) } else { x } < 1",
            "if x > 0 { ln(x) } else { x } < 1",
            "inner",
            &json!([[-0.1, 0]]),
        ),
        (
            "var x in [-1, 1];",
            "if ln(x) < 1 { x } else { 2*x } = 0",
            "if ln(x + 1) < 1 { x } else { 2*x } = 0",
            "exists",
            &near_zero,
        ),
        // Boundary boxes
        (
            "var x in [-1, 1];",
            "x^2 = -1e-30 or x^4 = -1e-30",
            "x = 0 or x = 1",
            "boundary",
            &near_zero,
        ),
        (
            "var x in [-1, 1];",
            "x*(x + 1) - x = -1e-9 or x = 1",
            "x = 1e-9 or x = 1",
            "boundary",
            &near_zero,
        ),
        (
            "var x in [-1, 1];",
            "not (x*(x + 1) - x != -1e-9 or x > 1)",
            "not (x != 1e-9 or x > 1)",
            "boundary",
            &near_zero,
        ),
        (
            "var x in [-1, 1];",
            "if x < 0.5 { x*(x + 1) - x = -1e-9 }",
            "if x < 0.5 { x = 1e-9 }",
            "boundary",
            &near_zero,
        ),
        ("var x in [-1, 1]; x*(x + 1) - x < 0;", "x < 1", "x = 0", "boundary", &near_zero),
        // Powers
        (
            "var x in [-3, 3]; var y in [2, 2];",
            "x^y = 4",
            "x^2 = 2*y",
            "exists",
            &json!([[-2, -2], [2, 2]]),
        ),
        (
            "var x in [-3, 3]; var y in [0, 2];",
            "x^(2*(x + y) - 2*x - 2*y + 2) > 0",
            "x^(y - y + 2) > 0",
            "inner",
            &json!([[-2, -2], [1, 1]]),
        ),
        (
            "var x in [-3, 3]; var y in [0, 2];",
            "x^y <= 1",
            "x^(y + 1) <= 1",
            "inner",
            &json!([[0, 0], [0, 0]]),
        ),
        (
            "var x in [-3, 3];",
            "if x < 0 { (-2)^(sqrt(2)^2) } else { 0 } = 4 or x = 1",
            "if x < 0 { 2^(sqrt(2)^2) } else { 0 } = 5 or x = 1",
            "unique",
            &json!([[-1, 1.1]]),
        ),
    ] {
        for (constraint, holds) in [(wrong, false), (right, true)] {
            let findings = judge(&format!("{start} {constraint};"), proof, sides.clone());
            assert_eq!(findings.is_verified(), holds, "{start} {constraint}: {findings:?}");
        }
    }
}

#[test]
fn a_residual_excuses_a_proved_box_from_no_equation() {
    let model = "var x in [0, 3]; x = 1; x^2 = 2;";
    let findings = judge_with(model, "unique", json!([[1, 1]]), |result| {
        result["solutions"][0]["residuals"] = json!([{"constraint": 1, "value": [-5, 5]}]);
    });
    assert!(!findings.is_verified(), "{findings:?}");
}

#[test]
fn a_tolerance_loosens_only_the_equations_that_must_hold() {
    for (constraint, holds) in [
        ("x = 1", true),
        ("if x > 0 { x = 1 or x = 2 }", true),
        ("if x = 1 { 0 } else { 5 } < 1", false),
        ("not (x = 1 and x > 0)", true),
        ("not (not (x = 1 and x > 0) or x > 2)", false),
    ] {
        let model = format!("var x in [0, 3]; {constraint};");
        let findings = judge_with(&model, "inner", json!([[1.01, 1.02]]), |result| {
            result["tolerance"] = json!(0.1);
        });
        assert_eq!(findings.is_verified(), holds, "{constraint}: {findings:?}");
    }
}

#[test]
fn an_objective_that_may_be_undefined_witnesses_no_bound() {
    let model = "var x in [-1, 1]; minimize x + sqrt(x);";
    for (side, holds) in [([-1.0, -0.5], false), ([0.0, 0.01], true)] {
        let findings = judge_with(model, "inner", json!([side]), |result| {
            result["objective"] = json!(["-inf", if holds { 0.2 } else { -5.0 }]);
        });
        assert_eq!(findings.is_verified(), holds, "{findings:?}");
    }
}

#[test]
fn a_unique_point_is_not_reported_again_as_inner() {
    let findings = judge_with("int n in [0, 3]; n = 1;", "unique", json!([[1, 1]]), |result| {
        result["solutions"]
            .as_array_mut()
            .unwrap()
            .push(json!({"proof": "inner", "box": [[1, 1]]}));
        result["counts"]["inner"] = json!(1);
    });
    assert!(!findings.is_verified(), "{findings:?}");
}
