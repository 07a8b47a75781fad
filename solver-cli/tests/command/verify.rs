//! What `solver verify` prints, and how it ends. The tests of `solver-check` cover what it proves.

use serde_json::{Value, json};

use crate::support::Folder;

fn solved_circle() -> Folder {
    let folder =
        Folder::with("a.model", "param r = 1; var x, y in [-2, 2]; x^2 + y^2 = r; y = x^2;");
    assert_eq!(folder.run("solve a.model --output result.json").code, 0);
    folder
}

#[test]
fn a_true_result_is_verified() {
    let folder = solved_circle();
    let run = folder.run("verify a.model result.json");
    assert_eq!((run.code, &run.json["status"]), (0, &json!("verified")), "{run:?}");
    assert_eq!(run.json["confirmed"], json!({"unique": 2}));
    assert!(folder.text("verify a.model result.json").contains("was missed"));
}

#[test]
fn the_points_of_a_sample_are_verified() {
    let folder = Folder::with("a.model", "var x, y in [-2, 2]; x^2 + y^2 = 1;");
    assert_eq!(folder.run("solve a.model --sample 20 --output result.json").code, 0);
    let run = folder.run("verify a.model result.json");
    assert_eq!((run.code, &run.json["confirmed"]), (0, &json!({"exists": 20})), "{run:?}");
}

#[test]
fn a_false_box_is_named_by_its_number() {
    let folder = solved_circle();
    let mut result: Value = serde_json::from_slice(&folder.read("result.json")).unwrap();
    result["solutions"][1]["box"][0] = json!([-1, 1]);
    folder.write("result.json", result.to_string());
    let run = folder.run("verify a.model result.json");
    assert_eq!((run.code, &run.json["status"]), (1, &json!("rejected")), "{run:?}");
    assert_eq!(run.json["faults"][0]["box"], 2);
    assert!(folder.text("verify a.model result.json").starts_with("Box 2: it is called unique"));
}

#[test]
fn a_result_of_another_model_is_rejected() {
    let run = solved_circle().run("verify a.model result.json --set r=2");
    assert_eq!(run.code, 1, "{run:?}");
    assert!(run.json["faults"][0]["message"].as_str().unwrap().contains("--set"), "{run:?}");
}

#[test]
fn what_is_no_result_is_refused() {
    let folder = solved_circle();
    for (text, cause) in [
        (r#"{"format": "solver result", "version": 2}"#, "version"),
        ("{}", "--output"),
        ("{", "line 1"),
    ] {
        folder.write("other.json", text);
        folder.run("verify a.model other.json").is_refused(cause).is_refused("other.json");
    }
}
