//! Broyden's banded system, which has one solution.

use solver::prelude::*;
use solver_examples::family;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let n = family::size(100)?;
    let mut model = Model::new();
    let x = model.vars("x", n, -100.0..=100.0);
    model.add(constraint! {
        for i in 0..n {
            let band = sum(j in max(0, i - 5)..min(n, i + 2) if j != i, x[j]*(1 + x[j]));
            x[i]*(2 + 5*x[i]^2) + 1 = band;
        }
    });
    Ok(family::solve(&model)?)
}
