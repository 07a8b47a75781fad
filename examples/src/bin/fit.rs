//! Fits a damped oscillation to data by least squares. The sum has a local minimum near every
//! wrong frequency; the answer is proved to be the global one.

use solver::prelude::*;

#[rustfmt::skip::macros(expr)]
fn main() -> Result<(), solver::Error> {
    let t = [0.0, 0.4, 0.9, 1.3, 1.9, 2.4, 3.1, 3.7, 4.2, 5.0];
    let measured = [2.03, 0.66, -1.42, -0.88, 1.05, 0.35, -0.83, 0.39, 0.47, -0.41];

    let mut model = Model::new();
    let amplitude = model.var("amplitude", 0.0..=10.0);
    let damping = model.var("damping", 0.0..=2.0);
    let frequency = model.var("frequency", 0.0..=12.0);
    let count = t.len();
    model.minimize(expr!(
        sum(i in 0..count, (amplitude*exp(-damping*t[i])*cos(frequency*t[i]) - measured[i])^2)
    ));

    // As an iterator, a search gives each better point as soon as it is proved.
    let mut search = model.search(&Options::new())?;
    search.by_ref().for_each(|better| println!("better: frequency {:.4}", better.value(frequency)));
    let answer = search.finish();
    if let (Some(best), Some(least)) = (answer.optimum().best(), answer.optimum().bounds()) {
        println!(
            "amplitude {}, damping {}, frequency {}",
            best[amplitude], best[damping], best[frequency]
        );
        println!(
            "the least sum of squares is {least} ({}, {} nodes)",
            answer.status(),
            answer.nodes()
        );
    }
    Ok(())
}
