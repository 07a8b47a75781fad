//! Results as JSON.

use serde_json::{Value, json};
use solver::saved::{self, ErrorKind, Outcome, Record, Report, Section, Tally};
use solver::{Interval, Options, Status};
use tempfile::TempDir;

use crate::{DISC, WAVES, model, solved};

fn text(report: &Report<'_>) -> String {
    let mut bytes = Vec::new();
    saved::json::write(&mut bytes, report).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn every_box_reads_back_exactly() {
    for (source, options) in [
        (WAVES, Options::new().max_solutions(5)),
        (DISC, Options::new().precision(0.2)),
        ("var x; x >= 1;", Options::new()),
        ("var x, y; x = 1e-310; y = 1e300;", Options::new()),
        ("var x, y in [0, 3]; x^2 = 2; y^2 = 3; x^2*y^2 = 6;", Options::new()),
        ("var x in [0, 2]; x^2 = 2; minimize x;", Options::new().tolerance(1e-3)),
        ("var x in [0, 1]; x^2 >= 2; minimize x;", Options::new()),
    ] {
        let (model, answer) = solved(source, &options);
        let report = Report::new(&model, &answer);
        let record = Record::read(text(&report).as_bytes()).unwrap();
        let through_serde = serde_json::from_str(&serde_json::to_string_pretty(&report).unwrap());
        assert_eq!(record, through_serde.unwrap());

        record.check_model(&model).unwrap();
        assert_eq!(record.status, Outcome::Complete);
        assert!(model.names().eq(&record.variables));
        assert_eq!((record.nodes, record.tolerance), (answer.nodes(), answer.tolerance()));
        assert_eq!(record.objective.is_some(), model.goal().is_some());
        assert_eq!(record.objective.filter(|found| !found.is_empty()), answer.optimum().bounds());
        assert_eq!(record.volume, answer.is_paving().then(|| answer.volume()));
        assert_eq!(record.counts, Tally::of(answer.solutions()));
        assert!(answer.pending().eq(&record.pending_boxes));
        assert_eq!(record.solutions.len(), answer.solutions().len());
        for (claim, solution) in record.solutions.iter().zip(answer.solutions()) {
            assert_eq!((claim.proof, claim.doubt), (solution.proof(), solution.doubt()));
            assert_eq!(claim.bounds, solution.bounds());
            assert_eq!(claim.region, solution.proof_region().unwrap_or_default());
            assert_eq!(claim.residuals, solution.residuals());
        }
    }
}

#[test]
fn a_report_says_what_it_is_told() {
    let (model, answer) = solved("var x, y in [-1, 1]; x^2 = 0; x + y = 0;", &Options::new());
    let value = |report: Report<'_>| serde_json::to_value(report).unwrap();
    let report = || Report::new(&model, &answer);
    for (section, pointer) in [
        (Section::Evidence, "/fingerprint"),
        (Section::PendingBoxes, "/pending_boxes"),
        (Section::Statistics, "/contractors"),
    ] {
        assert!(value(report().with(section)).pointer(pointer).is_some());
        assert!(value(report().with(section).without(section)).pointer(pointer).is_none());
    }
    assert_eq!(value(report().conflict(None)).get("conflict"), Some(&Value::Null));
    assert_eq!(value(report().error("disk full"))["status"], "error");
    // Only a cancelled search can have had another cause.
    assert_eq!(value(report().cancelled_for(Status::Timeout))["status"], "complete");
}

#[test]
fn a_file_is_saved_and_fits_only_its_own_model() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("result.json");
    let (own, answer) = solved("enum side { left, right }; side s; s != left;", &Options::new());
    Report::new(&own, &answer).save(&path).unwrap();
    let record = Record::load(&path).unwrap();
    assert_eq!(record.symbols["s"], ["left", "right"]);
    assert_eq!(record.solutions[0].bounds, [Interval::ONE]);
    let error = record.check_model(&model(DISC)).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::OtherModel { writer: None, .. }));
}

#[test]
fn a_faulty_result_is_refused_however_it_is_read() {
    let (model, answer) = solved("var x in [0, 2]; x^2 = 2;", &Options::new());
    let honest = serde_json::to_value(Report::new(&model, &answer)).unwrap();
    for (pointer, value, cause) in [
        ("/format", json!("other"), "not a saved result"),
        ("/version", json!(999), "version"),
        ("/solutions/0/box/0", json!([2, 1]), "no interval"),
        ("/solutions/0/box/0", json!(["inf", "inf"]), "no interval"),
        ("/solutions/0/box/0", json!(["nan", 1]), "no interval"),
        ("/solutions/0/proof", json!("sure"), "`sure`"),
    ] {
        let mut changed = honest.clone();
        *changed.pointer_mut(pointer).unwrap() = value;
        let error = Record::read(changed.to_string().as_bytes()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
        let error = serde_json::from_value::<Record>(changed).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn what_a_later_release_may_add_is_passed_over() {
    let (model, answer) = solved("var x in [0, 2]; x^2 = 2;", &Options::new());
    let mut result = serde_json::to_value(Report::new(&model, &answer)).unwrap();
    result["status"] = json!("paused");
    result["solutions"][0]["reason"] = json!("new");
    result["more"] = json!([1]);
    let record: Record = serde_json::from_value(result).unwrap();
    assert_eq!((record.status, record.solutions[0].doubt), (Outcome::Unknown, None));
}
