//! `--plot`. The library's tests cover what is drawn.

use crate::support::Folder;

#[test]
fn the_picture_is_written_whether_or_not_the_boxes_are_streamed() {
    let folder = Folder::with("a.model", "var x, y, z in [-2, 2]; x^2 = 2; y = 1; z = -x;");
    for flags in ["", "--stream --csv a.csv"] {
        let run = folder.run(&format!("solve a.model --plot a.svg --axes z,x {flags}"));
        assert_eq!(run.code, 0, "{run:?}");
        let picture = String::from_utf8(folder.read("a.svg")).unwrap();
        assert_eq!(picture.matches("<circle").count(), 2);
        assert!(picture.contains("\nz\n") && !picture.contains("\ny\n"));
    }
}

#[test]
fn a_bad_request_is_refused() {
    let folder = Folder::with("a.model", "var x, y; x = y;");
    folder.run("solve a.model --plot a.png").is_refused(".svg");
    folder.run("solve a.model --plot a.svg --axes x,z").is_refused("no variable `z`");
    folder.run("solve a.model --plot missing/a.svg").is_refused("cannot write");
    folder.run("solve a.model --plot a.svg --stream --csv a.csv").is_refused("bounded");
}
