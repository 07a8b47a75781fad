//! Results, checkpoints, tables and pictures, through the library's public interface.

mod checkpoint;
mod csv;
mod parts;
mod plot;
mod result;

use solver::{Answer, Interval, Model, Options, Proof, Status};

/// Dozens of roots, one of them on the first cut.
const WAVES: &str =
    "var x, y in [-7, 7]; sin(x*y/4 + x) = 0.3*sin(y); sin(2*y - x) = 0.2*sin(3*x);";
const DISC: &str = "var x, y in [-2, 2]; x^2 + y^2 <= 1;";

fn model(text: &str) -> Model {
    let mut model = Model::new();
    model.parse(text).unwrap();
    model
}

fn solved(text: &str, options: &Options) -> (Model, Answer) {
    let model = model(text);
    let answer = model.solve_with(options).unwrap();
    (model, answer)
}

/// Requires each root of the unbroken search exactly once, and nothing else.
#[track_caller]
fn assert_all_roots(model: &Model, answer: &Answer) {
    let unbroken = model.solve().unwrap();
    assert_eq!(answer.status(), Status::Complete);
    assert_eq!(answer.solutions().len(), unbroken.solutions().len());
    let meet =
        |a: &[Interval], b: &[Interval]| a.iter().zip(b).all(|(a, &b)| !a.intersect(b).is_empty());
    for root in unbroken.solutions() {
        let found = answer.solutions().iter().find(|found| meet(found.bounds(), root.bounds()));
        assert_eq!(found.map(|found| found.proof()), Some(Proof::Unique), "{root:?}");
    }
}
