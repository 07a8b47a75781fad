//! Pictures of answers.

use solver::plot::{Error, Plot};
use solver::{Model, Options};

use crate::{DISC, model, solved};

fn checked(picture: String) -> String {
    assert!(picture.trim_end().ends_with("</svg>") && !picture.contains("NaN"));
    picture
}

fn plot(text: &str, options: &Options) -> String {
    let (model, answer) = solved(text, options);
    checked(Plot::new(&model).unwrap().svg(&answer).unwrap())
}

fn has_text(picture: &str, text: &str) -> bool {
    picture.lines().any(|line| line.starts_with(text))
}

#[test]
fn solutions_are_marked_on_the_variables_chosen() {
    let text = "enum side { left, right }; side s; var v[2] in [-2, 2]; v[0]^2 = 2; v[1] = 1;";
    let (model, answer) = solved(text, &Options::new());
    let picture = checked(Plot::with_axes(&model, &["v[0]", "s"]).unwrap().svg(&answer).unwrap());
    assert_eq!(picture.matches("<circle").count(), 4);
    assert!(["v[0]", "right", "unique (4)"].iter().all(|text| has_text(&picture, text)));
}

#[test]
fn a_fine_paving_makes_a_small_file() {
    let (model, options) = (model(DISC), Options::new().precision(5e-4));
    let mut drawing = Plot::new(&model).unwrap().stream().unwrap();
    let mut search = model.search(&options).unwrap();
    search.by_ref().for_each(|solution| drawing.add(&solution).unwrap());
    for picture in [plot(DISC, &options), checked(drawing.svg(&search.finish()).unwrap())] {
        assert!(has_text(&picture, "inner (") && has_text(&picture, "on the edge ("));
        assert!(picture.len() < 600_000, "{} bytes", picture.len());
    }
}

#[test]
fn odd_answers_are_drawn_too() {
    let plot = |text| plot(text, &Options::new());
    assert!(has_text(&plot("var x, y in [0, 1]; x + y = 3;"), "no solution"));
    assert!(has_text(&plot("var x; x >= 1;"), "inner ("));
    assert_eq!(plot("var x, y; x = 1e-200; y = 1e200;").matches("<circle").count(), 1);
}

#[test]
fn a_name_stays_text() {
    let mut model = Model::new();
    model.var("<b>&", 0.0..=1.0);
    let picture = Plot::new(&model).unwrap().svg(&model.solve().unwrap()).unwrap();
    assert!(has_text(&picture, "&lt;b&gt;&amp;"));
}

#[test]
fn a_bad_request_is_refused() {
    let line = model("var x in [0, 1]; var y; x = y;");
    let refusal = |names: &[&str]| Plot::with_axes(&line, names).unwrap_err();
    assert_eq!(refusal(&["x", "z"]), Error::UnknownVariable("z".into()));
    assert_eq!([refusal(&[]), refusal(&["x"; 3])], [0, 3].map(Error::AxisCount));
    assert_eq!(Plot::new(&Model::new()).unwrap_err(), Error::NoVariable);

    let plot = Plot::new(&line).unwrap();
    assert_eq!(plot.stream().unwrap_err(), Error::Unbounded("y".into()));
    assert_eq!(plot.svg(&solved("var x; x = 1;", &Options::new()).1), Err(Error::OtherModel));
}
