//! `--plot`

use crate::support::Folder;

fn plot(model: &str, flags: &str) -> String {
    let folder = Folder::with("a.model", model);
    let run = folder.run(&format!("solve a.model --plot a.svg {flags}"));
    assert_eq!(run.code, 0, "{run:?}");
    let picture = String::from_utf8(folder.read("a.svg")).unwrap();
    assert!(picture.trim_end().ends_with("</svg>") && !picture.contains("NaN"));
    picture
}

fn has_text(picture: &str, text: &str) -> bool {
    picture.lines().any(|line| line.starts_with(text))
}

#[test]
fn solutions_are_marked_on_the_variables_chosen() {
    let model = "enum side { left, right }; side s; var v[2] in [-2, 2]; v[0]^2 = 2; v[1] = 1;";
    let picture = plot(model, "--axes v[0],s");
    assert_eq!(picture.matches("<circle").count(), 4);
    assert!(["v[0]", "right", "unique (4)"].iter().all(|text| has_text(&picture, text)));
}

#[test]
fn a_fine_paving_makes_a_small_file() {
    let disc = "var x, y in [-2, 2]; x^2 + y^2 <= 1;";
    for flags in ["--precision 5e-4", "--precision 5e-4 --stream --csv a.csv"] {
        let picture = plot(disc, flags);
        assert!(has_text(&picture, "inner (") && has_text(&picture, "on the edge ("));
        assert!(picture.len() < 600_000, "{} bytes", picture.len());
    }
}

#[test]
fn odd_answers_are_drawn_too() {
    assert!(has_text(&plot("var x, y in [0, 1]; x + y = 3;", ""), "no solution"));
    assert!(has_text(&plot("var x; x >= 1;", ""), "inner ("));
    assert_eq!(plot("var x, y; x = 1e-200; y = 1e200;", "").matches("<circle").count(), 1);
}

#[test]
fn a_bad_request_is_refused() {
    let folder = Folder::with("a.model", "var x, y; x = y;");
    folder.run("solve a.model --plot a.png").is_refused(".svg");
    folder.run("solve a.model --plot a.svg --axes x,z").is_refused("no variable `z`");
    folder.run("solve a.model --plot missing/a.svg").is_refused("cannot write");
    folder.run("solve a.model --plot a.svg --stream --csv a.csv").is_refused("bounded");
}
