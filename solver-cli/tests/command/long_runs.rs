//! Stops, checkpoints, and searches in parts.

use std::process::{Child, Stdio};
use std::time::Duration;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::support::{Folder, Run};

/// Several hundred roots, one of them on the first cut.
const WAVES: &str =
    "param r = 14; var x, y in [-r, r]; sin(x*y/4 + x) = 0.3*sin(y); sin(2*y - x) = 0.2*sin(3*x);";
/// No search ends this.
const ENDLESS: &str = "var x, y, z in [-2, 2]; x^2 + y^2 + z^2 <= 1;";
const HILLS: &str = "var x, y in [-30, 30]; minimize sin(x*y/9) + cos(x + y) + (x^2 + y^2)/900;";

fn start(folder: &Folder, arguments: &str) -> Child {
    folder
        .command(arguments)
        .arg("--json")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap()
}

#[track_caller]
fn assert_same(run: &Run, unbroken: &Run) {
    run.finds(&unbroken.points());
    assert_eq!(run.json["counts"], unbroken.json["counts"]);
}

#[test]
fn limits_report_what_is_pending() {
    let folder = Folder::with("a.model", ENDLESS);
    for (flags, reason) in [("--timeout 0.2", "timeout"), ("--max-memory 20M", "memory")] {
        let run = folder.run(&format!("solve a.model {flags}"));
        assert_eq!(
            (run.code, run.json["status"].as_str(), run.json["reason"].as_str()),
            (3, Some("limit"), Some(reason))
        );
        assert!(run.json["pending"].as_u64().unwrap() > 0);
    }
}

#[test]
fn a_timeout_also_stops_the_reading() {
    let folder = Folder::with("a", "");
    let mut child = start(&folder, "solve - --format model --timeout 0.1");
    let _never_closed = child.stdin.take();
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!((run.code, run.json["started"].as_bool()), (3, Some(false)));
}

#[test]
#[cfg(unix)]
fn signals_save_the_search() {
    for signal in ["-INT", "-TERM"] {
        let folder = Folder::with("a.model", ENDLESS);
        let mut child = start(
            &folder,
            "solve a.model --checkpoint saved --checkpoint-interval 0 --timeout 100",
        );
        while !folder.path("saved").exists() {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(Duration::from_millis(5));
        }
        let kill = format!("kill {signal} {}", child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let run = Run::from(child.wait_with_output().unwrap());
        assert_eq!((run.code, run.json["status"].as_str()), (130, Some("interrupted")));
        let saved = folder.run("merge a.model saved");
        assert_eq!(
            (&saved.json["nodes"], &saved.json["counts"]),
            (&run.json["nodes"], &run.json["counts"])
        );
    }
}

#[test]
fn a_search_that_is_killed_again_and_again_loses_nothing() {
    let (folder, mut random) = (Folder::with("a.model", WAVES), SmallRng::seed_from_u64(1));
    let unbroken = folder.run("solve a.model");
    let command = "solve a.model --checkpoint saved --checkpoint-interval 0 --resume";
    for _ in 0..20 {
        let mut child = start(&folder, command);
        std::thread::sleep(Duration::from_millis(random.random_range(0..30)));
        child.kill().unwrap();
        child.wait().unwrap();
    }
    assert_same(&folder.run(command), &unbroken);
    assert_same(&folder.run("solve a.model --resume saved"), &unbroken);
}

#[test]
fn a_checkpoint_fits_only_its_own_model() {
    let folder = Folder::with("a.model", WAVES);
    folder.run("solve a.model --first --checkpoint saved");
    folder.run("solve a.model --checkpoint saved").is_refused("--resume");
    folder.run("solve a.model --resume saved --set r=3").is_refused("another model");
    folder.run("solve a.model --resume saved --tolerance 0.1").is_refused("--tolerance");
    folder.run("solve a.model --resume a.model").is_refused("not a checkpoint");
    folder.run("solve a.model --resume missing").is_refused("missing");
    folder.write("other.model", WAVES.replace("0.3", "0.31"));
    folder.run("solve other.model --resume saved").is_refused("another model");
    folder.write("same.model", format!("// A comment.\r\nparam unused = 0.2; {WAVES}"));
    assert_eq!(folder.run("solve same.model --resume saved --first").code, 0);
    let mut bytes = folder.read("saved");
    bytes.pop();
    folder.write("saved", bytes);
    folder.run("solve a.model --resume saved").is_refused("damaged");
}

fn run_parts(folder: &Folder, names: &[&str]) {
    for name in names {
        let file = format!("parts/part-{name}.checkpoint");
        assert_eq!(
            folder.run(&format!("solve a.model --resume {file} --checkpoint {file}")).code,
            0
        );
    }
}

#[test]
fn parts_join_into_the_whole_answer() {
    let folder = Folder::with("a.model", WAVES);
    let unbroken = folder.run("solve a.model");
    assert_eq!(folder.run("split a.model --parts 4 --boxes 8 --into parts").code, 0);
    folder.run("split a.model --parts 4 --into parts").is_refused("exists");
    run_parts(&folder, &["1", "2", "4"]);

    let early = folder.run(
        "merge a.model parts/part-1.checkpoint parts/part-3.checkpoint parts/part-4.checkpoint",
    );
    assert_eq!(
        (early.code, &early.json["missing"], &early.json["unfinished"]),
        (3, &["2"].into(), &["3"].into())
    );
    assert!(folder.text("merge a.model parts").contains("Unfinished parts: 3."));

    folder.run("split a.model --resume parts/part-3.checkpoint --parts 2 --boxes 8 --into parts");
    run_parts(&folder, &["3.1", "3.2"]);
    assert_same(&folder.run("merge a.model parts parts/part-1.checkpoint"), &unbroken);

    folder.run("split a.model --parts 2 --boxes 3 --into others");
    folder.run("merge a.model parts others").is_refused("different splits");
}

#[test]
fn an_optimum_can_be_resumed_and_split() {
    let folder = Folder::with("a.model", HILLS);
    let [lo, hi] =
        crate::support::bounds(&folder.run("solve a.model --gap 1e-9").json["objective"]);
    let overlaps = |run: Run| {
        let found = crate::support::bounds(&run.json["objective"]);
        assert!(
            run.code == 0 && found[0] <= hi && lo <= found[1] && found[1] - found[0] < 1e-5,
            "{run:?}"
        );
    };
    folder.run("solve a.model --timeout 0.02 --checkpoint saved");
    overlaps(folder.run("solve a.model --checkpoint saved --resume"));
    folder.run("split a.model --parts 3 --boxes 4 --into parts");
    run_parts(&folder, &["1", "2", "3"]);
    overlaps(folder.run("merge a.model parts"));
}
