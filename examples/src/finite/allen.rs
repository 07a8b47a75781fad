//! Allen's thirteen relations between two periods of time.

use std::cmp::Ordering::{Equal, Greater, Less};

use solver::Error;
use solver::prelude::*;

/// How one period lies to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Allen {
    Before,
    Meets,
    Overlaps,
    FinishedBy,
    Contains,
    Starts,
    Equals,
    StartedBy,
    During,
    Finishes,
    OverlappedBy,
    MetBy,
    After,
}

use Allen::*;

/// The relation of two periods, each given by its start and its end.
fn between(a: (u8, u8), b: (u8, u8)) -> Allen {
    match (a.0.cmp(&b.0), a.1.cmp(&b.1)) {
        _ if a.1 < b.0 => Before,
        _ if a.1 == b.0 => Meets,
        _ if a.0 > b.1 => After,
        _ if a.0 == b.1 => MetBy,
        (Less, Less) => Overlaps,
        (Less, Equal) => FinishedBy,
        (Less, Greater) => Contains,
        (Equal, Less) => Starts,
        (Equal, Equal) => Equals,
        (Equal, Greater) => StartedBy,
        (Greater, Less) => During,
        (Greater, Equal) => Finishes,
        (Greater, Greater) => OverlappedBy,
    }
}

/// The relations of A to B, B to C and A to C that three periods can have together.
///
/// # Errors
/// None, unless the solver fails.
pub fn composition() -> Result<Relation, Error> {
    // Three periods have six ends, so six instants give every order of them.
    let periods = || (0..6).flat_map(|start| (start + 1..6).map(move |end| (start, end)));
    let triples =
        periods().flat_map(|a| periods().flat_map(move |b| periods().map(move |c| (a, b, c))));
    Relation::new("compose", triples.map(|(a, b, c)| [between(a, b), between(b, c), between(a, c)]))
}

/// "John was not in the room when I touched the switch to turn on the light", and if `later`, "but
/// he was in it later, while the light went out". The variables relate the light to the switch,
/// the switch to John, and the light to John.
pub fn light_switch(compose: &Relation, later: bool) -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let [light_switch, switch_john, light_john] =
        ["light_switch", "switch_john", "light_john"].map(|name| model.symbol::<Allen>(name));
    model.add(constraint! {
        light_switch in {OverlappedBy, MetBy};
        switch_john in {Before, Meets, After, MetBy};
        compose(light_switch, switch_john, light_john);
    });
    if later {
        model.add(constraint!(light_john in {Overlaps, Starts, During}));
    }
    (model, vec![light_switch, switch_john, light_john])
}
