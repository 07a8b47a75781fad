//! The flags and the output of `solver solve`.

use std::io::{Read, Write};
use std::process::Stdio;

use crate::support::{Folder, Run, bounds};

const ROOTS: &str = "param c = 2; var x in [-9, 9]; x^2 = c;";
const DISC: &str = "var x, y in [-2, 2]; x^2 + y^2 <= 1;";

#[test]
fn prints_each_solution_with_its_proof() {
    let folder = Folder::with("a.model", ROOTS);
    let text = folder.text("solve a.model");
    assert!(text.starts_with("Solution 1: unique\n  x = -1.414213"), "{text}");
    assert!(text.contains("2 unique") && text.contains("complete"), "{text}");
    assert!(folder.text("solve a.model --set c=-1").contains("no solution"));
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn reads_standard_input() {
    let folder = Folder::with("a.model", "");
    let mut command = folder.command("solve - --format model --set c=4 --json");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(ROOTS.as_bytes()).unwrap();
    Run::from(child.wait_with_output().unwrap()).finds(&[[-2.0], [2.0]]);
    folder.run("solve -").is_refused("--format");
}

#[test]
fn every_strategy_flag_keeps_the_answer() {
    let folder = Folder::with("a.model", ROOTS);
    for flags in [
        "--contractors hc4,box",
        "--without shaving,backoff --without local-solver",
        "--holes on",
        "--holes off --no-merge",
        "--threads 2 --max-memory 1G",
        "--depth 40 --precision 1e-9",
    ] {
        folder.run(&format!("solve a.model --set c=4 {flags}")).finds(&[[-2.0], [2.0]]);
    }
    assert!(folder.run("solve a.model --stats").json["contractors"][0]["calls"].is_u64());
}

#[test]
fn getting_what_was_asked_for_is_success() {
    let run = Folder::with("a.model", "var x in [0, 100]; sin(x) = 0.5;")
        .run("solve a.model --max-solutions 3");
    assert_eq!(
        (run.code, run.solutions().len(), run.json["status"].as_str()),
        (0, 3, Some("complete"))
    );
}

#[test]
fn misuse_is_json_too() {
    let folder = Folder::with("a.model", ROOTS);
    for (flags, mentions) in [
        ("--precision -1", "--precision"),
        ("--timeout nan", "--timeout"),
        ("--threads 0", "--threads"),
        ("--contractors hc5", "hc4"),
        ("--max-memory lots", "500M"),
        ("--set c", "NAME=VALUE"),
        ("--csv -", "share"),
        ("--output a.model", "something else"),
        ("--output no/such/folder.json", "cannot write"),
    ] {
        folder.run(&format!("solve a.model {flags}")).is_refused(mentions);
    }
}

#[test]
fn an_error_quotes_its_line() {
    let text = Folder::with("a.model", "var x;\nx = yy;").text("solve a.model");
    assert!(
        text.starts_with("error: a.model:2:5: ") && text.ends_with("    x = yy;\n        ^\n"),
        "{text}"
    );
}

#[test]
fn says_what_an_answer_rests_on() {
    let folder = Folder::with("double.model", "var x in [1, 2]; sin(x)*exp(x) = exp(x);");
    let text = folder.text("solve double.model");
    assert!(text.contains("unknown (singular)") && text.contains("multiple root"), "{text}");
    assert!(!text.contains("provided that"), "{text}");
    assert!(folder.text("solve double.model --conditions").contains("provided that"));
    assert!(
        folder.text("solve double.model --tolerance 1e-3 --precision 0.01").contains("loosened")
    );
    folder.write("best.model", "var x in [0, 3]; maximize x*(2 - x);");
    assert!(folder.text("solve best.model").contains("Maximum in ["));
    folder.write("none.model", "var x in [0, 3]; x >= 4; minimize x;");
    assert_eq!(
        folder.run("solve none.model").json.get("objective"),
        Some(&serde_json::Value::Null)
    );
    folder.write("symbols.model", "enum side { left, right }; side s; s != left;");
    assert!(folder.text("solve symbols.model").contains("s = right"));
    assert!(folder.text("solve symbols.model --csv -").contains("unique,right,right"));
}

#[test]
fn says_why_there_is_no_solution() {
    let folder = Folder::with("a.model", "var x, y in [0, 9];\nx >= 5;\ny >= 1;\nx <= 4;");
    let conflict = &folder.run("solve a.model --why").json["conflict"]["constraints"];
    let lines: Vec<_> = conflict.as_array().unwrap().iter().map(|origin| &origin["line"]).collect();
    assert_eq!(lines, [2, 4]);
    assert!(folder.text("solve a.model --why").contains("a.model:4:1: x <= 4"));
}

#[test]
fn a_paving_is_summed_up_and_streams() {
    let folder = Folder::with("a.model", DISC);
    let text = folder.text("solve a.model --precision 0.02");
    assert!(text.lines().count() < 15 && text.contains("volume"), "{text}");
    let run = folder.run("solve a.model --precision 0.02 --csv kept.csv");
    let [lo, hi] = bounds(&run.json["volume"]);
    assert!(lo < std::f64::consts::PI && std::f64::consts::PI < hi);
    let streamed = folder.run("solve a.model --precision 0.02 --csv streamed.csv --stream");
    assert_eq!((streamed.solutions().len(), &streamed.json["counts"]), (0, &run.json["counts"]));
    let [kept, streamed] = ["kept.csv", "streamed.csv"].map(|name| {
        let mut rows: Vec<_> =
            String::from_utf8(folder.read(name)).unwrap().lines().map(str::to_owned).collect();
        assert_eq!(rows.remove(0), "proof,x_lo,x_hi,y_lo,y_hi,reason,version");
        rows.sort();
        rows
    });
    assert_eq!((kept.len(), &kept), (run.solutions().len(), &streamed));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = Folder::with("a.model", DISC);
    for flags in ["--precision 0.002 --json", "--precision 1e-7 --csv - --stream"] {
        let mut command = folder.command(&format!("solve a.model {flags}"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert!(
            matches!(output.status.code(), Some(0 | 130))
                && !stderr.contains("error")
                && !stderr.contains("panic"),
            "{stderr}"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_that_keeps_the_answer() {
    let folder = Folder::with("a.model", ROOTS);
    for flag in ["--output", "--csv", "--checkpoint"] {
        let run = folder.run(&format!("solve a.model {flag} /dev/full"));
        assert_eq!(run.is_refused("No space").solutions().len(), 2);
    }
    let full = std::fs::File::create("/dev/full").unwrap();
    let output = folder.command("solve a.model").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
}

#[test]
fn a_value_at_zero_is_told_from_a_small_one() {
    let model =
        "var x, y in [-1, 1]; var z in [0, 0]; sin(x) + x + 0.1 = 0.1*exp(x); y*1e11 = 2.7;";
    let text = Folder::with("a.model", model).text("solve a.model");
    assert!(text.contains("  x ≈ 0 (within ") || text.contains("  x = 0\n"), "{text}");
    assert!(text.contains("  y ≈ 2.7e-11 (") && text.contains("  z = 0\n"), "{text}");
}

#[test]
fn a_set_is_summed_up_in_its_parts() {
    let folder = Folder::with("a.model", "var x, y in [-2, 2]; var z; x*y = 1; z = 3;");
    let text = folder.text("solve a.model --precision 0.01");
    for expected in
        ["2 connected parts", "1 degree of freedom, in which x and y move", "--precision"]
    {
        assert!(text.contains(expected), "{text}");
    }
    let json = folder.run("solve a.model --precision 0.01").json;
    assert!(json["precision"].as_f64().is_some_and(|width| width <= 0.01));
    assert_eq!(json["components"][1]["moving"], serde_json::json!(["x", "y"]));
}

#[test]
fn a_sample_is_of_proved_points() {
    let run = Folder::with("a.model", "var x, y in [-2, 2]; x^2 + y^2 = 1;")
        .run("solve a.model --sample 7");
    assert_eq!((run.code, &run.json["counts"]), (0, &serde_json::json!({"exists": 7})));
    let crossing = Folder::with("a.model", "var x in [0, 2]; sin(x - pi/4) = x - pi/4;");
    let text = crossing.text("solve a.model --sample 5");
    assert!(text.contains("1 box: 1 exists"), "{text}");
    let touching = Folder::with("a.model", "var x in [0, 4]; cos(x) = -1;");
    let text = touching.text("solve a.model --sample 5");
    assert!(text.contains("No point could be proved") && !text.contains("as many"), "{text}");
}

#[test]
fn moderate_solutions_are_ruled_out_only_if_no_far_box_may_hold_one() {
    let text = |model: &str| Folder::with("a.model", model).text("solve a.model");
    let far = text("var x > 10; exp(x) = x^3;");
    assert!(far.contains("no solution of moderate size"), "{far}");
    // Any `y` whose sum is 1 solves this one.
    let near = text(
        "var x in [0, 1]; var y[10]; x = 0.5; exp(1000 + x) - exp(1)*exp(999 + x) = sum(y) - 1;",
    );
    assert!(near.contains("Far box") && !near.contains("proved"), "{near}");
}
