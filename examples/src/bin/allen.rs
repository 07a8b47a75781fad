//! Reasons about periods of time, with a composition table worked out from their ends.

use std::time::Instant;

use solver::{Error, RuleOptions};
use solver_examples::finite::allen::{Allen, composition, light_switch};
use solver_examples::finite::labellings;

fn main() -> Result<(), Error> {
    let compose = composition()?;
    println!("The composition table has {} rows.", compose.rows().len());
    for (kind, options) in
        [("rules", RuleOptions::equality()), ("inclusion rules", RuleOptions::inclusion())]
    {
        let start = Instant::now();
        let count = compose.rules(options)?.len();
        println!("It gives {count} {kind}, in {:.1?}.", start.elapsed());
    }

    println!("John was not in the room when I touched the switch to turn on the light.");
    println!(
        "  That can happen in {} ways.",
        light_switch(&compose, false).0.solve()?.solutions().len()
    );
    println!("But he was in the room later, while the light went out.");
    let (model, relations) = light_switch(&compose, true);
    for way in labellings::<Allen>(&model, &relations)? {
        println!("  light {:?} switch, switch {:?} John, light {:?} John", way[0], way[1], way[2]);
    }
    Ok(())
}
