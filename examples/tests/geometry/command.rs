//! The `reconstruct` binary.

use std::path::PathBuf;
use std::process::Command;

const BRACKET: &str = include_str!("../../meshes/bracket.obj");

/// The exit status, all that is printed, and the OBJ file if one is written.
fn reconstruct(name: &str, text: &str, flags: &[&str]) -> (i32, String, Option<String>) {
    let input = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    let obj = input.with_extension("rebuilt.obj");
    let _ = std::fs::remove_file(&obj);
    std::fs::write(&input, text).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_reconstruct"));
    let output = command.arg(input).arg("--obj").arg(&obj).args(flags).output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), printed, std::fs::read_to_string(obj).ok())
}

#[test]
fn each_ending_has_its_exit_status() {
    let nut = include_str!("../../scenes/nut.scene");
    let picture = concat!(env!("CARGO_TARGET_TMPDIR"), "/nut.svg");
    let (status, printed, obj) =
        reconstruct("nut.scene", &nut.replace('\n', "\r\n"), &["--svg", picture]);
    assert!(status == 0 && printed.contains("Proved"), "{printed}");
    let starting =
        |word: &str| obj.as_ref().unwrap().lines().filter(|line| line.starts_with(word)).count();
    assert_eq!((starting("v "), starting("f ")), (24, 48));
    assert!(std::fs::read_to_string(picture).unwrap().contains("<polygon"));

    let (status, printed, obj) =
        reconstruct("wedge.scene", include_str!("../../scenes/impossible-wedge.scene"), &[]);
    assert_eq!((status, obj), (1, None));
    assert!(
        printed.contains("wedge.scene:13: orthogonal 1 4") && !printed.contains(":10:"),
        "{printed}"
    );

    let (status, printed, obj) = reconstruct("bad.scene", "\nvertex 1 2\n", &[]);
    assert!(status == 2 && printed.contains("bad.scene:2:") && obj.is_none(), "{printed}");

    let (status, _, obj) = reconstruct("late.scene", nut, &["--timeout", "0"]);
    assert_eq!((status, obj), (3, None));
}

#[test]
fn a_face_may_not_collapse_to_obey_a_relation() {
    // The third vertex could lie on the line of the other two, which would make the normal zero.
    let scene = "vertex 0 0 0 0 0 0\nvertex 1 1 0 0 0 0\nvertex 0 1 -1 1 0 0\nvertex 0 0 1 1 0 0\n\
                 face 1 2 3\nface 1 2 4\northogonal 1 2\n";
    let (status, printed, _) = reconstruct("flat.scene", scene, &[]);
    assert!(status == 1 && printed.contains(":7: orthogonal 1 2"), "{printed}");
}

#[test]
fn a_mesh_keeps_its_faces_and_its_scene_gives_the_same_solid() {
    let scene = concat!(env!("CARGO_TARGET_TMPDIR"), "/assumed.scene");
    let (status, printed, obj) =
        reconstruct("bracket.obj", BRACKET, &["--noise", "0.05", "--scene", scene]);
    assert_eq!(status, 0, "{printed}");
    // The manual shows this report. Its last digits depend on the machine's rounding.
    let manual = include_str!("../../../docs/geometry.md");
    for start in ["The vertices moved", "Guessed"] {
        assert!(
            manual.contains(printed.lines().find(|own| own.starts_with(start)).unwrap()),
            "{printed}"
        );
    }
    assert!(printed.contains("equations exactly."), "{printed}");
    let (obj, assumed) = (obj.unwrap(), std::fs::read_to_string(scene).unwrap());
    assert_eq!(numbers(&obj, "f "), numbers(BRACKET, "f "));

    let again = reconstruct("again.scene", &assumed, &[]).2.unwrap();
    assert_eq!(numbers(&again, "f "), numbers(BRACKET, "f "));
    // The middles differ by a rounding, and a minimum is found only to about its square root.
    assert!(
        numbers(&again, "v ").iter().zip(numbers(&obj, "v ")).all(|(a, b)| (a - b).abs() < 1e-6)
    );
    assert_eq!(reconstruct("own.obj", &obj, &["--noise", "1e-6"]).0, 0);
}

fn numbers(obj: &str, start: &str) -> Vec<f64> {
    let lines = obj.lines().filter_map(|line| line.strip_prefix(start));
    lines.flat_map(str::split_whitespace).map(|word| word.parse().unwrap()).collect()
}

#[test]
fn a_polygon_that_cannot_be_flat_is_named() {
    let warped = "v 0 0 0\nv 1 0 0\nv 1 1 0.1\nv 0 1 0\nf 1 2 3\nf 1 2 3 4\n";
    let (status, printed, obj) = reconstruct("warped.obj", warped, &["--noise", "0.01"]);
    assert!(status == 1 && printed.ends_with("warped.obj:6: face 1 2 3 4\n"), "{printed}");
    assert_eq!((obj, reconstruct("warped.obj", warped, &["--noise", "0.03"]).0), (None, 0));
}

#[test]
fn wrong_usage_says_what_to_do() {
    let own = concat!(env!("CARGO_TARGET_TMPDIR"), "/usage.obj");
    for (name, flags, advice) in [
        ("usage.obj", &[][..], "say with --noise"),
        ("usage.scene", &["--noise", "0.1"], "leave out --noise"),
        ("usage.obj", &["--noise", "0.1", "--svg", "no/such.svg"], "folder does not exist"),
        ("usage.obj", &["--noise", "-1"], "above 0"),
        ("usage.obj", &["--noise", "1e-15"], "lost in the rounding"),
        ("usage.obj", &["--noise", "0.1", "--scene", own], "would be overwritten"),
    ] {
        let (status, printed, obj) = reconstruct(name, BRACKET, flags);
        assert!(status == 2 && printed.contains(advice) && obj.is_none(), "{flags:?}: {printed}");
    }
}

#[test]
fn a_polygon_is_not_refuted_for_the_triangle_that_was_chosen_of_it() {
    // Three corners are fixed in a line, and the fourth is free to leave it.
    let corners =
        "vertex 0 0 0 0 0 0\nvertex 1 1 0 0 0 0\nvertex 2 2 0 0 0 0\nvertex 1 1 -1 1 0 0\n";
    for face in ["face 1 2 3 4", "face 2 3 4 1", "face 3 4 1 2", "face 4 1 2 3"] {
        let (status, printed, _) = reconstruct("thin.scene", &format!("{corners}{face}"), &[]);
        assert!(status == 0 || (status == 3 && printed.contains("thin.scene:5:")), "{printed}");
    }
}

#[test]
fn a_sliver_has_to_be_flat_too() {
    let twisted = "v 0 0 0\nv 1000 0 0\nv 1000 0.001 0\nv 0 0 0.001\nf 1 2 3 4\n";
    let (status, printed, _) = reconstruct("twisted.obj", twisted, &["--noise", "1e-6"]);
    assert_eq!(status, 1, "{printed}");
}

#[test]
fn running_out_of_time_leaves_an_edited_scene_alone() {
    let scene = concat!(env!("CARGO_TARGET_TMPDIR"), "/edited.scene");
    std::fs::write(scene, "edited").unwrap();
    let flags = ["--noise", "0.05", "--scene", scene, "--timeout", "0"];
    assert_eq!(reconstruct("slow.obj", BRACKET, &flags).0, 3);
    assert_eq!(std::fs::read_to_string(scene).unwrap(), "edited");
}
