//! Boolean gates write their own rules, and the full adder as one relation narrows more than its
//! five gates do.

use solver::prelude::*;
use solver::{Error, RuleOptions};
use solver_examples::finite::logic::{adder_circuit, and, full_adder};
use solver_examples::finite::narrowed;

fn main() -> Result<(), Error> {
    println!("The rules of z = x and y:");
    for rule in and().rules(RuleOptions::equality())? {
        println!("  {rule}");
    }
    let adder = full_adder()?;
    let rules = adder.rules(RuleOptions::equality())?;
    println!("The full adder has {} rows and {} rules.", adder.rows().len(), rules.len());

    let mut compound = Model::new();
    let pins = compound.row_of("adder", &adder);
    println!("Given a = 1 and digit = 0, without search:");
    for (name, (mut model, pins)) in
        [("five gates", adder_circuit()), ("one relation", (compound, pins))]
    {
        model.add(constraint!(pins[0] = 1 and pins[4] = 0));
        let left = narrowed::<u8>(&model, &pins)?.unwrap_or_default();
        println!("  as {name}, the carry is in {:?}", left[3]);
    }
    Ok(())
}
