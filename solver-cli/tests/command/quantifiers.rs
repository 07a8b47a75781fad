//! What the command says of `forall`, and where it points to it.

use serde_json::json;

use crate::support::{Folder, Run};

#[test]
fn a_worst_case_design_names_its_tightest_values() {
    let folder = Folder::with(
        "a.model",
        "var top;\nforall t in [0, 1] { t*(1 - t) <= top; }\nminimize top;",
    );
    let text = folder.text("solve a.model");
    assert!(text.contains("The constraint on line 2 is tightest at:\n    t = 0.5, with"), "{text}");
    let case = &folder.run("solve a.model").json["solutions"][0]["tightest"][0];
    assert_eq!(
        (&case["line"], &case["names"], &case["values"]),
        (&json!(2), &json!(["t"]), &json!([0.5]))
    );
}

#[test]
fn why_gives_the_values_that_refute() {
    let folder = Folder::with("a.model", "var s;\nforall load in [0, 6] { abs(s - load) <= 2.9; }");
    let text = folder.text("solve a.model --why");
    assert!(text.ends_with("by these values alone:\n  load = 0\n  load = 6\n"), "{text}");
    let values = &folder.run("solve a.model --why").json["conflict"]["values"];
    assert_eq!((&values[0]["values"], &values[1]["values"]), (&json!([0]), &json!([6])));
}

#[test]
fn a_search_goes_on_from_a_checkpoint() {
    let model =
        "var a, b, w in [-5, 5]; forall t in [-1, 1] { abs(t^2 - a - b*t) <= w; } minimize w;";
    let folder = Folder::with("a.model", model);
    assert_eq!(folder.run("solve a.model --first --checkpoint saved").code, 0);
    let bounds = &folder.run("solve a.model --resume saved").json["objective"];
    let [lo, hi] = [0, 1].map(|end| bounds[end].as_f64().unwrap());
    assert!(lo <= 0.5 && 0.5 <= hi && hi - lo < 1e-6, "{bounds}");
}

#[test]
fn a_parameter_that_stalls_a_search_or_thickens_a_paving_points_to_forall() {
    for (rest, points) in
        [("x*y >= g;", true), ("x >= g; minimize x;", true), ("x + y >= 0;", false)]
    {
        let folder =
            Folder::with("a.model", format!("param g in [1, 2]; var x, y in [0, 3]; {rest}"));
        assert_eq!(
            folder.text("solve a.model --precision 0.1").contains("`forall"),
            points,
            "{rest}"
        );
    }
}

#[test]
fn the_examples_have_the_answers_that_the_manual_gives() {
    let run = |model, flags| Folder::with("a.model", model).run(&format!("solve a.model {flags}"));
    let holds = |run: Run, field: &str, value: f64, gap: f64| {
        let [lo, hi] = [0, 1].map(|end| run.json[field][end].as_f64().unwrap());
        assert!(run.code == 0 && lo <= value && value <= hi && hi - lo <= gap, "{lo}, {hi}");
    };
    holds(
        run(include_str!("../../../examples/models/gains.model"), "--precision 0.1"),
        "volume",
        12.431,
        2.0,
    );
    holds(
        run(include_str!("../../../examples/models/minimax.model"), ""),
        "objective",
        1.12957e-6,
        1.1e-9,
    );
    holds(
        run(include_str!("../../../examples/models/tolerance.model"), "--gap 1e-3"),
        "objective",
        0.02636418,
        1e-4,
    );
}
