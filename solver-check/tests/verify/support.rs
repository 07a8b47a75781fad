//! Solves a model, and lets a test change the JSON of its result before that is verified.

use serde_json::{Value, json};
use solver::saved::{Record, Report};
use solver::{Model, Options, Proof};
use solver_check::{Findings, verify};

pub fn model(text: &str) -> Model {
    let mut model = Model::new();
    model.parse(text).unwrap();
    model
}

pub struct Saved<'a> {
    text: &'a str,
    model: Model,
    result: Value,
}

impl<'a> Saved<'a> {
    pub fn new(text: &'a str, options: &Options) -> Self {
        let model = model(text);
        let answer = model.solve_with(options).unwrap();
        Self { text, result: serde_json::to_value(Report::new(&model, &answer)).unwrap(), model }
    }

    pub fn changed(&self, change: impl FnOnce(&mut Value)) -> Findings {
        let mut result = self.result.clone();
        change(&mut result);
        verify(&self.model, &serde_json::from_value::<Record>(result).unwrap())
    }

    /// Requires every box that claims anything to be confirmed.
    #[track_caller]
    pub fn confirms_all(&self) -> Findings {
        let findings = self.changed(|_| {});
        assert!(findings.is_verified(), "{}: {findings:?}", self.text);
        let counts = findings.confirmed.iter().copied().chain([(Proof::Unknown, findings.unknown)]);
        let counts = counts.filter(|entry| entry.1 > 0).map(|(proof, count)| (proof.name(), count));
        assert_eq!(counts.collect::<Value>(), self.result["counts"], "{}", self.text);
        findings
    }
}

/// The verdict on one made-up box.
pub fn judge(model: &str, proof: &str, sides: Value) -> Findings {
    judge_with(model, proof, sides, |_| {})
}

pub fn judge_with(
    model: &str,
    proof: &str,
    sides: Value,
    change: impl FnOnce(&mut Value),
) -> Findings {
    Saved::new(model, &Options::new().precision(0.5)).changed(|result| {
        result["solutions"] = json!([{"proof": proof, "box": sides}]);
        result["counts"] = json!({proof: 1});
        change(result);
    })
}

/// Requires the search to find `count` boxes with this proof and no others, and each to be confirmed.
#[track_caller]
pub fn confirms(model: &str, proof: Proof, count: usize) {
    let findings = Saved::new(model, &Options::new()).confirms_all();
    assert_eq!((findings.confirmed, findings.unknown), (vec![(proof, count)], 0), "{model}");
}

/// Requires a claim to be confirmed with `right` at the end of the model, and with none of `wrong`.
#[track_caller]
pub fn tells_apart(start: &str, proof: &str, sides: &Value, right: &str, wrong: &[&str]) {
    for end in wrong.iter().chain([&right]) {
        let findings = judge(&format!("{start} {end};"), proof, sides.clone());
        assert_eq!(findings.is_verified(), *end == right, "{start} {end}: {findings:?}");
    }
}
