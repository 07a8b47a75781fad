//! Equivalence in Kleene's logic of three values, where inclusion rules say more than plain ones.

use solver::prelude::*;
use solver::{Error, Propagation, RuleOptions};
use solver_examples::finite::logic::{Truth, equivalence};
use solver_examples::finite::narrowed;

fn main() -> Result<(), Error> {
    let equiv = equivalence();
    let inclusion = equiv.rules(RuleOptions::inclusion())?;
    let plain = equiv.rules(RuleOptions::equality())?;
    println!(
        "z = (x <=> y) has {} plain rules, and these {} inclusion rules:",
        plain.len(),
        inclusion.len()
    );
    for rule in inclusion {
        println!("  {rule}");
    }

    let mut model = Model::new();
    let [x, y, z] = ["x", "y", "z"].map(|name| model.symbol::<Truth>(name));
    model.add(constraint! { equiv(x, y, z); x != Truth::Unknown; y != Truth::Unknown; });
    println!("If x and y are both known:");
    for propagation in [Propagation::Rules, Propagation::InclusionRules] {
        model.set_propagation(propagation)?;
        let left = narrowed::<Truth>(&model, &[z])?.unwrap_or_default();
        println!("  {propagation:?} leave z in {:?}", left.concat());
    }
    Ok(())
}
