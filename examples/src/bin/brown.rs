//! Brown's almost linear system. It has two solutions for even `n`, and three for odd `n`.

use solver::prelude::*;
use solver_examples::family;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let n = family::size(10)?;
    let mut model = Model::new();
    let x = model.vars("x", n, -1e8..=1e8);
    model.add(constraint! {
        let total = sum(i in 0..n, x[i]);
        for k in 0..n - 1 {
            x[k] + total = n + 1;
        }
        product(i in 0..n, x[i]) = 1;
    });
    Ok(family::solve(&model)?)
}
