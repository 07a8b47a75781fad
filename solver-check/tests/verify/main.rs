//! The verifier confirms what is true, and nothing else.

mod face;
mod false_claims;
mod quantifiers;
mod restated;
mod sets;
mod singular;
mod support;

use serde_json::{Value, json};
use solver::saved::{Record, Report};
use solver::{Interval, Options, Proof};
use solver_check::{Fault, verify};
use support::{Saved, judge};

const CIRCLE: &str = "var x, y in [-2, 2]; x^2 + y^2 = 1; y = x^2;";

#[test]
fn confirms_every_kind_of_claim() {
    for (model, options) in [
        (CIRCLE, Options::new()),
        ("var x in [0, 7]; sin(x) = 0;", Options::new()),
        ("var x, y in [-3, 3]; x*y = 0; x + y^2 = 2;", Options::new()),
        ("int n in [0, 20]; var x in [0, 9]; 0.1*n = 1 or n < 2; x^2 = n + 1;", Options::new()),
        (
            "int a, b in [1, 3]; relation next { (1, 2), (2, 3) }; next(a, b); all_different(a, b);",
            Options::new(),
        ),
        ("var x in [-9, 9]; if x < 0 { -x } else { sqrt(x) } = 1.5;", Options::new()),
        ("param g in [9.80, 9.82]; var t in [0, 9]; g*t^2 = 20;", Options::new()),
        ("var x, y in [-2, 2]; x^2 + y^2 <= 1;", Options::new().precision(0.1)),
        ("var x, y in [-2, 2]; x^2 + y^2 = 1;", Options::new().first()),
        ("var x, y in [-2, 2]; x^2 + y^2 = 1; maximize x + y;", Options::new()),
        (
            "var x, y in [-2, 2]; x^2 + y^2 = 1; minimize x + y;",
            Options::new().tolerance(1e-6).gap(1e-3),
        ),
    ] {
        let saved = Saved::new(model, &options);
        let findings = saved.confirms_all();
        assert!(!findings.confirmed.is_empty(), "{model}");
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
        let findings = Saved::new(model, &Options::new()).confirms_all();
        assert_eq!((findings.overhanging, findings.unknown), (0, 0), "{model}");
        assert_eq!(findings.confirmed[0].0, Proof::Unique, "{model}");
    }
    let singular = "var x in [0, 1]; (3*x - 1)^2 = 0;";
    assert!(judge(singular, "exists", json!([[0.333, 0.334]])).is_verified());
    // The simple fraction is only near to being a solution.
    for model in [
        "var x in [0, 1]; 3*x = 1; 3*x > 1;",
        "var x in [0, 1]; 3*x = 1; 3*x >= 1 + 1e-70;",
        "var x in [0, 1]; (3*x - 1)^2 + 1e-70 = 0;",
        "var x in [0, 1]; 3*x + 0/(3*x - 1) = 1;",
    ] {
        assert!(!judge(model, "exists", json!([[0.333, 0.334]])).is_verified(), "{model}");
    }
}

#[test]
fn places_a_root_on_a_bound_whose_other_coordinates_are_no_fractions() {
    for (equations, holds) in [
        ("exp(7*x) = 1; y^2 + x = 2", true),
        ("exp(7*x) = 1; y + x = g", true),
        ("exp(7*x) = 1 - 1e-40; y^2 + x = 2", false),
    ] {
        let model = format!("param g in [1.4, 1.45]; var x, y in [0, 2]; {equations};");
        let findings = judge(&model, "unique", json!([[0, 1e-9], [1.3, 1.5]]));
        assert_eq!(findings.is_verified(), holds, "{equations}: {findings:?}");
    }
}

#[test]
fn places_a_root_that_reaches_a_bound_at_the_end_of_a_parameter() {
    for (rest, holds) in [
        ("g in [1, 1.25]; x^2 + g = 2", true),
        ("g in [0.75, 1]; x^2 = g", true),
        // The root leaves the domain, or passes through the simple point on its way.
        ("g in [1, 1.001]; x^2 = g", false),
        ("g in [1 - 2^-40, 1.25]; x^2 + g = 2", false),
        ("g in [1, 1.25]; x^2 + (g - 1)*(g - 1 - 2^-30) = 1", false),
    ] {
        let findings =
            judge(&format!("var x in [-1, 0]; param {rest};"), "unique", json!([[-1.1, -0.8]]));
        assert_eq!(findings.is_verified(), holds, "{rest}: {findings:?}");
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
            "erf(X)",
            "erfc(X)",
            "erfc(9*X)",
            "gamma(X)",
            "gamma(X + 40)",
            "ln_gamma(X)",
            "ln_gamma(X + 2)",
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
    let model: String = formulas.iter().enumerate().map(declare).collect();
    assert_eq!(Saved::new(&model, &Options::new()).confirms_all().confirmed, [(Proof::Unique, 1)]);
}

#[test]
fn rejects_a_tampered_result() {
    let honest = Saved::new(CIRCLE, &Options::new());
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
        assert!(!honest.changed(change).is_verified(), "change {number}");
    }

    let saved = Saved::new("var x in [1, 2]; minimize x^2;", &Options::new());
    for (objective, fault) in
        [(json!([0.5, 0.6]), Fault::ObjectiveOutside), (Value::Null, Fault::ObjectiveMissing)]
    {
        assert_eq!(saved.changed(|result| result["objective"] = objective).faults, [fault]);
    }
}

#[test]
fn rejects_what_only_a_record_made_by_hand_can_hold() {
    let model = support::model("var x in [0, 1]; x <= 0.5;");
    let report = serde_json::to_vec(&Report::new(&model, &model.solve().unwrap())).unwrap();
    let honest = Record::read(&report[..]).unwrap();
    assert!(verify(&model, &honest).is_verified());
    let changes: [fn(&mut Record); 3] = [
        |record| record.solutions[0].bounds[0] = Interval::EMPTY,
        |record| record.tolerance = f64::INFINITY,
        |record| record.tolerance = f64::NAN,
    ];
    for (number, change) in changes.into_iter().enumerate() {
        let mut record = honest.clone();
        change(&mut record);
        assert!(!verify(&model, &record).is_verified(), "change {number}");
    }
}
