//! Chooses a pump and a pipe from two made-up catalogues, by the real equations of the flow.

use solver::Error;
use solver::prelude::*;

#[derive(Clone, Copy, Debug, Finite)]
enum Pump {
    Small,
    Medium,
    Large,
}

/// The height to pump to, and the length and roughness of the pipe, in metres.
const LIFT: f64 = 12.0;
const LENGTH: f64 = 150.0;
const ROUGHNESS: f64 = 5e-5;

#[rustfmt::skip::macros(constraint, expr)]
fn main() -> Result<(), Error> {
    // A pump's head falls from `head` metres at no flow to nothing at `most` litres a second.
    let pumps = relation!(pumps(kind, head, most, price) {
        (Pump::Small, 18, 4, 240),
        (Pump::Medium, 26, 6, 410),
        (Pump::Large, 40, 8, 690),
    });
    let pipes = Relation::from_csv("pipes", include_str!("../../data/pipes.csv"), &[])?;

    let mut model = Model::new();
    let [pump, head, most, pump_price] = model.row_of("pump", &pumps)[..] else { unreachable!() };
    let [pipe, bore, pipe_price] = model.row_of("pipe", &pipes)[..] else { unreachable!() };
    let flow = model.var("flow", 0.1..=10.0);
    let friction = model.var("friction", 0.005..=0.1);
    let diameter = expr!(bore / 1000);
    let speed = expr!(flow / 1000 / (pi * diameter^2 / 4));
    let reynolds = expr!(speed * diameter / 1e-6);
    model.add(constraint! {
        // Colebrook's equation, and the balance of heads.
        1 / sqrt(friction) = -2 * log10(ROUGHNESS / (3.7 * diameter) + 2.51 / (reynolds * sqrt(friction)));
        head * (1 - (flow / most)^2) = LIFT + friction * LENGTH / diameter * speed^2 / (2 * 9.81);
        flow >= 2;
        pump_price + pipe_price <= 1150;
    });

    println!("At least 2 litres a second, for at most 1150:");
    let sizes = pipes.symbols(0).unwrap_or_default();
    for solution in model.solve()?.solutions() {
        let parts = Pump::from_interval(solution[pump]).zip(usize::from_interval(solution[pipe]));
        let Some((kind, size)) = parts else { continue };
        let price = solution[pump_price] + solution[pipe_price];
        println!(
            "  {kind:?} pump, {} pipe, for {price}: flow {} ({})",
            sizes[size],
            solution[flow],
            solution.proof()
        );
    }
    Ok(())
}
