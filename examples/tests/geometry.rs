//! Reconstruction, through the library of the examples and through the `reconstruct` binary.

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use solver_examples::geometry::rebuild::{Method, Outcome, SPLITTING_TOLERANCE, Solid, rebuild};
use solver_examples::geometry::scene::Scene;
use solver_examples::geometry::solids;

fn rebuilt(scene: &Scene, method: Method) -> Solid {
    let Ok(Outcome::Solved(solid)) = rebuild(scene, method, Duration::from_secs(600)) else {
        panic!("the true solid lies in the boxes");
    };
    for (point, vertex) in solid.points.iter().zip(&scene.vertices) {
        assert!(point.iter().zip(vertex.bounds).all(|(x, [lo, hi])| (lo..=hi).contains(x)));
    }
    solid
}

#[test]
fn every_noisy_solid_is_rebuilt_with_a_proof() {
    for (truth, seed) in solids::all().iter().zip(1..) {
        let scene = Scene::parse(&truth.scene(0.05, seed)).unwrap();
        assert!(
            scene.worst_error(&truth.points) < 1e-12 && scene.worst_error(&scene.centres()) > 1e-3
        );
        let solid = rebuilt(&scene, Method::Newton);
        assert!(solid.is_proved(), "{}: {solid}", truth.name);
        assert!(scene.worst_error(&solid.points) < 1e-10, "{}", truth.name);
    }
}

#[test]
fn consistency_and_splitting_alone_rebuild_the_tetrahedron() {
    let scene = Scene::parse(&solids::all()[0].scene(0.03, 1)).unwrap();
    let solid = rebuilt(&scene, Method::Splitting);
    assert!(
        solid.is_proved() && scene.worst_error(&solid.points) <= SPLITTING_TOLERANCE,
        "{solid}"
    );
}

#[test]
fn a_bad_line_is_named() {
    let start = "vertex 0 1 0 1 0 1\nvertex 2 3 0 1 0 1 # two\n\nvertex 0 1 2 3 0 1\nface 1 2 3\n";
    assert!(Scene::parse(start).is_ok());
    for (line, cause) in [
        ("vertex 0 1 0 1 0", "takes 6 numbers, not 5"),
        ("vertex 0 1 2 1 0 1", "lower bound of y"),
        ("vertex 0 1 0 nan 0 1", "`nan` is not a number"),
        ("vertex 0 1,5 0 1 0 1", "comma"),
        ("vertex 0 1e99 0 1 0 1", "beyond"),
        ("face 1 2 2", "three different"),
        ("face 0 1 2", "from 1 up"),
        ("coplanar 1 2 3 4", "no vertex 4"),
        ("parallel 1 2", "no face 2"),
        ("edge 1 2", "`edge` is not one of"),
    ] {
        let bad = Scene::parse(&format!("{start}{line}")).unwrap_err();
        assert!(bad.line == 6 && bad.message.contains(cause), "{line}: {bad:?}");
    }
}

/// The exit status, all that is printed, and the OBJ file if one is written.
fn reconstruct(name: &str, scene: &str, flags: &[&str]) -> (i32, String, Option<String>) {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    let (input, obj) = (path.with_extension("scene"), path.with_extension("obj"));
    let _ = std::fs::remove_file(&obj);
    std::fs::write(&input, scene).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_reconstruct"));
    let output = command.arg(input).arg("--obj").arg(&obj).args(flags).output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), printed, std::fs::read_to_string(obj).ok())
}

#[test]
fn each_ending_has_its_exit_status() {
    let nut = include_str!("../scenes/nut.scene");
    let picture = concat!(env!("CARGO_TARGET_TMPDIR"), "/nut.svg");
    let (status, printed, obj) =
        reconstruct("nut", &nut.replace('\n', "\r\n"), &["--svg", picture]);
    assert!(status == 0 && printed.contains("Proved"), "{printed}");
    let starting =
        |word: &str| obj.as_ref().unwrap().lines().filter(|line| line.starts_with(word)).count();
    assert_eq!((starting("v "), starting("f ")), (24, 48));
    assert!(std::fs::read_to_string(picture).unwrap().contains("<polygon"));

    let (status, printed, obj) =
        reconstruct("wedge", include_str!("../scenes/impossible-wedge.scene"), &[]);
    assert_eq!((status, obj), (1, None));
    assert!(
        printed.contains("wedge.scene:13: orthogonal 1 4") && !printed.contains(":10:"),
        "{printed}"
    );

    let (status, printed, obj) = reconstruct("bad", "\nvertex 1 2\n", &[]);
    assert!(status == 2 && printed.contains("bad.scene:2:") && obj.is_none(), "{printed}");

    let (status, _, obj) = reconstruct("late", nut, &["--timeout", "0"]);
    assert_eq!((status, obj), (3, None));
}

#[test]
fn a_face_may_not_collapse_to_obey_a_relation() {
    // The third vertex could lie on the line of the other two, which would make the normal zero.
    let scene = "vertex 0 0 0 0 0 0\nvertex 1 1 0 0 0 0\nvertex 0 1 -1 1 0 0\nvertex 0 0 1 1 0 0\n\
                 face 1 2 3\nface 1 2 4\northogonal 1 2\n";
    let (status, printed, _) = reconstruct("flat", scene, &[]);
    assert!(status == 1 && printed.contains(":7: orthogonal 1 2"), "{printed}");
}

#[test]
fn the_robots_area_is_enclosed() {
    let output =
        Command::new(env!("CARGO_BIN_EXE_robot")).args(["--precision", "0.05"]).output().unwrap();
    assert!(output.status.success(), "{output:?}");
}
