//! Designs the cheapest pressure tank, a cylinder with two hemispherical ends, whose wall must be
//! a plate from a catalogue.

use solver::prelude::*;

#[rustfmt::skip::macros(constraint, expr)]
fn main() -> Result<(), solver::Error> {
    // Thickness in millimetres, allowed stress in megapascals, and price for a square metre.
    let plates = relation!(plates(thickness, stress, price) {
        (6, 120, 52), (8, 120, 66), (10, 120, 81), (12, 120, 95),
        (6, 175, 74), (8, 175, 93), (12, 165, 137),
    });
    let (pressure, volume) = (1.8, 9.0);

    let mut model = Model::new();
    let radius = model.var("radius", 0.3..=1.5);
    let length = model.var("length", 0.0..=8.0);
    let thickness = model.int("thickness", 1..=20);
    let stress = model.int("stress", 100..=200);
    let price = model.int("price", 1..=200);
    model.add(constraint! {
        plates(thickness, stress, price);
        pi*radius^2*(length + 4/3*radius) = volume;
        pressure*1000*radius <= stress*thickness;
    });
    // Forming the ends doubles their price, and each metre of seam costs 30.
    model.minimize(expr!(price*2*pi*radius*(length + 4*radius) + 30*(length + 4*pi*radius)));

    let answer = model.solve()?;
    if let (Some(best), Some(cost)) = (answer.optimum().best(), answer.optimum().bounds()) {
        println!("plate: {} mm at {} MPa", best[thickness], best[stress]);
        println!("radius {} m, length {} m", best[radius], best[length]);
        println!("the least cost is {cost} ({})", answer.status());
    }
    Ok(())
}
