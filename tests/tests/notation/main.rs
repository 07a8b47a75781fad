//! The notation: in macros, by operators, and as text.

mod agreement;
mod arrays;
mod compile_errors;
mod macros;
mod operators;
mod precision;
mod primitives;
mod quantifiers;
mod reference;
mod special;
mod text;
mod undefined;

use solver::prelude::*;

/// The constraints of a model once they are simplified, one a line.
fn simplified(model: &Model) -> Vec<String> {
    model.check().unwrap();
    let explanation = model.explain().to_string();
    let lines: Vec<&str> = explanation.lines().collect();
    let found = lines.windows(2).filter(|pair| pair[0] == "  simplified");
    found.map(|pair| pair[1].trim().to_owned()).collect()
}
