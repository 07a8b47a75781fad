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
    let (folder, mut result) = saved(model, "--precision 0.5");
    result["solutions"] = json!([{"proof": proof, "box": sides}]);
    result["counts"] = json!({proof: 1});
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
