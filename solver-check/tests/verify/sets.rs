//! Boxes and sampled points of curves and surfaces.

use serde_json::json;
use solver::Options;

use crate::support::{Saved, tells_apart};

#[test]
fn confirms_sampled_points() {
    for constraints in [
        "x^2 + y^2 + z^2 = 1",
        "x^2 + y^2 + z^2 = 1; z = x*y",
        "x^2 + y^2 + z^2 = 1; z = x*y; (x + y)^2 + z^2 = 1 + 2*z",
        "x^2 + y^2 + z^2 <= 1",
    ] {
        let model = format!("var x, y, z in [-2, 2]; {constraints};");
        let findings = Saved::new(&model, &Options::new().sample(20)).confirms_all();
        assert!(!findings.confirmed.is_empty(), "{model}");
    }
}

#[test]
fn a_wide_box_must_meet_the_curve() {
    let sides = json!([[0.5, 1.5], [0.5, 1.5]]);
    let wrong = ["x^2 + y^2 = 0.5 - 1e-9", "x^2 + y^2 = 0.6; x > 0.6"];
    tells_apart("var x, y in [-2, 2];", "exists", &sides, "x^2 + y^2 = 0.6", &wrong);
}
