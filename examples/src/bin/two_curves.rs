//! Where a circle meets a parabola.

use solver::prelude::*;

#[rustfmt::skip::macros(constraint)]
fn main() -> Result<(), solver::Error> {
    let mut model = Model::new();
    let x = model.var("x", -10.0..=10.0);
    let y = model.var("y", -10.0..=10.0);
    model.add(constraint!(x^2 + y^2 = 1));
    model.add(constraint!(y = x^2));

    for solution in model.solve()?.solutions() {
        println!("x = {}, y = {}: {}", solution[x], solution[y], solution.proof());
    }
    Ok(())
}
