//! Broyden's tridiagonal system, which has two solutions.

use solver::prelude::*;
use solver_examples::family;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let n = family::size(100)?;
    let mut model = Model::new();
    let x = model.vars("x", n, -100.0..=100.0);
    model.add(constraint! {
        for i in 0..n {
            let before = if i > 0 { x[i - 1] } else { 0 };
            let after = if i < n - 1 { x[i + 1] } else { 0 };
            (3 - 2*x[i])*x[i] - before - 2*after + 1 = 0;
        }
    });
    Ok(family::solve(&model)?)
}
