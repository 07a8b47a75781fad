//! Labels the lines of a cube, and shows that a drawing is of no real object.

use solver::{Error, Propagation};
use solver_examples::finite::waltz::{CUBE, IMPOSSIBLE, Label, model};
use solver_examples::finite::{labellings, narrowed};

fn main() -> Result<(), Error> {
    let (cube, ends) = model(CUBE);
    println!("A cube floats, or rests on one of its three hidden faces:");
    println!("  {}", cube.names().collect::<Vec<_>>().join(" "));
    for labelling in labellings::<Label>(&cube, &ends)? {
        let marks = labelling.iter().map(|&label| [" +", " -", " l", " r"][label as usize]);
        println!("  {}", marks.collect::<Vec<_>>().join(" "));
    }

    let (mut impossible, ends) = model(IMPOSSIBLE);
    println!("The impossible object has {} labellings.", impossible.solve()?.solutions().len());
    for propagation in [Propagation::Rules, Propagation::InclusionRules] {
        impossible.set_propagation(propagation)?;
        let refuted = narrowed::<Label>(&impossible, &ends)?.is_none();
        println!(
            "  {propagation:?} {} it without search",
            if refuted { "refute" } else { "do not refute" }
        );
    }
    Ok(())
}
