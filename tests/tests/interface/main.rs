//! The library as a new user meets it: plain values, errors, printing and the traits of `Interval`.

mod answers;
mod errors;
mod interval;
mod values;

use solver::Model;

fn model(text: &str) -> Model {
    let mut model = Model::new();
    model.parse(text).unwrap();
    model
}
