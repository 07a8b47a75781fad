//! Domains with holes, and the store: against brute force, and against a store built afresh.

mod changes;
mod exact;
mod explanations;
mod mixtures;
mod narrowing;
mod random;
mod sets;
mod splitting;

use solver::{Model, Store};

fn model(text: &str) -> Model {
    let mut model = Model::new();
    model.parse(text).unwrap_or_else(|error| panic!("{error}, in {text}"));
    model
}

fn store(text: &str) -> Store {
    Store::from_model(model(text)).unwrap()
}

/// Each domain as text.
fn shown(store: &Store) -> Vec<String> {
    store.variables().map(|(variable, _)| store[variable].to_string()).collect()
}

/// The seeds of a property test. `STORE_ROUNDS` multiplies their number for a longer run.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let rounds = std::env::var("STORE_ROUNDS").map_or(1, |text| text.parse::<u64>().unwrap());
    assert!(rounds > 0, "with no rounds, nothing would be tested");
    0..count * rounds
}
