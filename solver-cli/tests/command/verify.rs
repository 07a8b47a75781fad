//! `solver verify` confirms what is true, and nothing else.

use serde_json::{Value, json};

use crate::support::{Folder, Run};

const CIRCLE: &str = "var x, y in [-2, 2]; x^2 + y^2 = 1; y = x^2;";

fn saved(model: &str, flags: &str) -> (Folder, Value) {
    let folder = Folder::with("a.model", model);
    assert_eq!(folder.run(&format!("solve a.model --output result.json {flags}")).code, 0);
    let result = serde_json::from_slice(&folder.read("result.json")).unwrap();
    (folder, result)
}

fn verify(folder: &Folder, result: &Value) -> Run {
    folder.write("changed.json", result.to_string());
    folder.run("verify a.model changed.json")
}

/// The verdict on one made-up box.
fn judge(model: &str, proof: &str, sides: Value) -> Run {
    judge_with(model, proof, sides, |_| {})
}

fn judge_with(model: &str, proof: &str, sides: Value, change: impl FnOnce(&mut Value)) -> Run {
    let (folder, mut result) = saved(model, "--precision 0.5");
    result["solutions"] = json!([{"proof": proof, "box": sides}]);
    result["counts"] = json!({proof: 1});
    change(&mut result);
    verify(&folder, &result)
}

#[test]
fn confirms_every_kind_of_claim() {
    for (model, flags) in [
        (CIRCLE, ""),
        ("var x in [0, 7]; sin(x) = 0;", ""),
        ("var x, y in [-3, 3]; x*y = 0; x + y^2 = 2;", ""),
        ("int n in [0, 20]; var x in [0, 9]; 0.1*n = 1 or n < 2; x^2 = n + 1;", ""),
        (
            "int a, b in [1, 3]; relation next { (1, 2), (2, 3) }; next(a, b); all_different(a, b);",
            "",
        ),
        ("var x in [-9, 9]; if x < 0 { -x } else { sqrt(x) } = 1.5;", ""),
        ("param g in [9.80, 9.82]; var t in [0, 9]; g*t^2 = 20;", ""),
        ("var x, y in [-2, 2]; x^2 + y^2 <= 1;", "--precision 0.1"),
        ("var x, y in [-2, 2]; x^2 + y^2 = 1;", "--first"),
        ("var x, y in [-2, 2]; x^2 + y^2 = 1; maximize x + y;", ""),
        ("var x, y in [-2, 2]; x^2 + y^2 = 1; minimize x + y;", "--tolerance 1e-6 --gap 1e-3"),
    ] {
        let (folder, mut result) = saved(model, flags);
        let run = folder.run("verify a.model result.json");
        result["counts"].as_object_mut().unwrap().remove("unknown");
        assert_eq!((run.code, &run.json["confirmed"]), (0, &result["counts"]), "{model}: {run:?}");
        assert_ne!(result["counts"], json!({}), "{model}");
        assert!(folder.text("verify a.model result.json").contains("was missed"));
    }
}

#[test]
fn places_a_root_of_fractions_on_a_bound() {
    for model in [
        // On the bound of a domain, and on an inequality.
        "var x, y in [0, 1]; x + 3*y = 1; x*(y + 1) + 6*y = 2;",
        "var x, y in [-1, 1]; 3*x = 1; 7*y = -2; 6*x + 7*y >= 0;",
        // With more equations than unknowns.
        "var x, y in [0, 1]; 3*x = 1; 7*y = 2; 21*x*y = 2;",
        // Complementarity.
        "var x, y, u in [0, 1]; x + y = 1; u >= x/2; u >= y; x*(u - x/2) = 0; y*(u - y) = 0;",
    ] {
        let (folder, result) = saved(model, "");
        let run = folder.run("verify a.model result.json");
        assert_eq!((run.code, &run.json["confirmed"]), (0, &result["counts"]), "{model}: {run:?}");
        assert_eq!(run.json["overhanging"], 0, "{model}");
        assert!(result["counts"]["unique"].is_u64(), "{model}");
    }
    let singular = "var x in [0, 1]; (3*x - 1)^2 = 0;";
    assert_eq!(judge(singular, "exists", json!([[0.333, 0.334]])).code, 0);
    // The simple fraction is only near to being a solution.
    for model in [
        "var x in [0, 1]; 3*x = 1; 3*x > 1;",
        "var x in [0, 1]; 3*x = 1; 3*x >= 1 + 1e-70;",
        "var x in [0, 1]; (3*x - 1)^2 + 1e-70 = 0;",
        "var x in [0, 1]; 3*x + 0/(3*x - 1) = 1;",
    ] {
        assert_eq!(judge(model, "exists", json!([[0.333, 0.334]])).code, 1, "{model}");
    }
}

#[test]
fn places_a_root_on_a_bound_whose_other_coordinates_are_no_fractions() {
    for (equations, code) in [
        ("exp(7*x) = 1; y^2 + x = 2", 0),
        ("exp(7*x) = 1; y + x = g", 0),
        ("exp(7*x) = 1 - 1e-40; y^2 + x = 2", 1),
    ] {
        let model = format!("param g in [1.4, 1.45]; var x, y in [0, 2]; {equations};");
        let run = judge(&model, "unique", json!([[0, 1e-9], [1.3, 1.5]]));
        assert_eq!(run.code, code, "{equations}: {run:?}");
    }
}

#[test]
fn places_a_root_that_reaches_a_bound_at_the_end_of_a_parameter() {
    for (rest, code) in [
        ("g in [1, 1.25]; x^2 + g = 2", 0),
        ("g in [0.75, 1]; x^2 = g", 0),
        // The root leaves the domain, or passes through the simple point on its way.
        ("g in [1, 1.001]; x^2 = g", 1),
        ("g in [1 - 2^-40, 1.25]; x^2 + g = 2", 1),
        ("g in [1, 1.25]; x^2 + (g - 1)*(g - 1 - 2^-30) = 1", 1),
    ] {
        let run =
            judge(&format!("var x in [-1, 0]; param {rest};"), "unique", json!([[-1.1, -0.8]]));
        assert_eq!(run.code, code, "{rest}: {run:?}");
    }
}

/// A wrong value or slope would put the root elsewhere, or keep the test from converging.
#[test]
fn knows_every_function() {
    let unary =
        "sqrt cbrt exp ln log2 log10 sin cos tan asin acos atan sinh cosh tanh asinh atanh abs";
    let mut formulas: Vec<_> = unary.split(' ').map(|name| format!("{name}(X)")).collect();
    formulas.extend(
        [
            "acosh(X + 1)",
            "cbrt(-X)",
            "X^X",
            "X^-3",
            "(1 + X)/X",
            "atan2(X, 1 - X)",
            "hypot(X, 2*X)",
            "min(X, 1)",
            "max(0, X)",
            "X*sign(X) + floor(X) + ceil(X)*pi*1e-30",
        ]
        .map(str::to_owned),
    );
    let declare = |(index, formula): (usize, &String)| {
        let name = format!("v{index}");
        format!(
            "var {name} in [0.69, 0.71]; {} = {};",
            formula.replace('X', &name),
            formula.replace('X', "0.7")
        )
    };
    let (folder, _) = saved(&formulas.iter().enumerate().map(declare).collect::<String>(), "");
    let run = folder.run("verify a.model result.json");
    assert_eq!((run.code, &run.json["confirmed"]), (0, &json!({"unique": 1})), "{run:?}");
}

#[test]
fn rejects_a_tampered_result() {
    let (folder, honest) = saved(CIRCLE, "");
    let changes: [fn(&mut Value); 7] = [
        |result| {
            let hi = result["solutions"][0]["box"][0][1].as_f64().unwrap();
            result["solutions"][0]["box"][0] = json!([hi.next_up(), hi + 1e-9]);
        },
        |result| result["solutions"][0]["box"][0] = json!([-1, 1]),
        |result| result["solutions"][0]["box"] = json!([[0, 1]]),
        |result| result["solutions"][1] = result["solutions"][0].clone(),
        |result| drop(result["solutions"].as_array_mut().unwrap().pop()),
        |result| result["fingerprint"] = json!("0"),
        |result| result["variables"] = json!(["y", "x"]),
    ];
    for (number, change) in changes.into_iter().enumerate() {
        let mut result = honest.clone();
        change(&mut result);
        let run = verify(&folder, &result);
        assert_eq!(
            (run.code, run.json["status"].as_str()),
            (1, Some("rejected")),
            "change {number}"
        );
    }
    verify(&folder, &json!({"format": "solver result", "version": 2})).is_refused("version");

    let (folder, mut result) = saved("var x in [1, 2]; minimize x^2;", "");
    result["objective"] = json!([0.5, 0.6]);
    assert_eq!(verify(&folder, &result).code, 1);
}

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
        assert_eq!(judge(model, proof, sides).code, 1, "{model}");
    }
    assert_eq!(judge("var x in [0, 3]; x = 2;", "unique", json!([[1.9, 2.1]])).code, 0);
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
        for (constraint, code) in [(wrong, 1), (right, 0)] {
            let run = judge(&format!("{start} {constraint};"), proof, sides.clone());
            assert_eq!(run.code, code, "{start} {constraint}: {run:?}");
        }
    }
}

#[test]
fn a_residual_excuses_a_proved_box_from_no_equation() {
    let model = "var x in [0, 3]; x = 1; x^2 = 2;";
    let run = judge_with(model, "unique", json!([[1, 1]]), |result| {
        result["solutions"][0]["residuals"] = json!([{"constraint": 1, "value": [-5, 5]}]);
    });
    assert_eq!(run.code, 1, "{run:?}");
}

#[test]
fn a_tolerance_loosens_only_the_equations_that_must_hold() {
    for (constraint, code) in [
        ("x = 1", 0),
        ("if x > 0 { x = 1 or x = 2 }", 0),
        ("if x = 1 { 0 } else { 5 } < 1", 1),
        ("not (x = 1 and x > 0)", 0),
        ("not (not (x = 1 and x > 0) or x > 2)", 1),
    ] {
        let model = format!("var x in [0, 3]; {constraint};");
        let run = judge_with(&model, "inner", json!([[1.01, 1.02]]), |result| {
            result["tolerance"] = json!(0.1);
        });
        assert_eq!(run.code, code, "{constraint}: {run:?}");
    }
}

#[test]
fn an_objective_that_may_be_undefined_witnesses_no_bound() {
    let model = "var x in [-1, 1]; minimize x + sqrt(x);";
    for (side, code) in [([-1.0, -0.5], 1), ([0.0, 0.01], 0)] {
        let run = judge_with(model, "inner", json!([side]), |result| {
            result["objective"] = json!(["-inf", if code == 0 { 0.2 } else { -5.0 }]);
        });
        assert_eq!(run.code, code, "{run:?}");
    }
}

#[test]
fn a_unique_point_is_not_reported_again_as_inner() {
    let run = judge_with("int n in [0, 3]; n = 1;", "unique", json!([[1, 1]]), |result| {
        result["solutions"]
            .as_array_mut()
            .unwrap()
            .push(json!({"proof": "inner", "box": [[1, 1]]}));
        result["counts"]["inner"] = json!(1);
    });
    assert_eq!(run.code, 1, "{run:?}");
}
