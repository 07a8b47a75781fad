//! The search, seen from outside: roots, sets, optima, limits and extensions.

mod extension;
mod formula;
mod limits;
mod optimum;
mod planted;
mod roots;
mod sets;

use solver::{Answer, Interval, Model, Options, Proof};

fn model(text: &str) -> Model {
    let mut model = Model::new();
    model.parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    model
}

fn solve(text: &str, options: &Options) -> Answer {
    model(text).solve_with(options).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn proofs(answer: &Answer) -> Vec<Proof> {
    answer.solutions().iter().map(solver::Solution::proof).collect()
}

fn holds(bounds: &[Interval], point: &[f64]) -> bool {
    bounds.iter().zip(point).all(|(side, &value)| side.contains(value))
}

/// Searches for about this many nodes, and leaves the rest pending.
fn solve_within(text: &str, options: Options, nodes: u64) -> Answer {
    let cancel = solver::Cancel::new();
    let mut search = model(text).search(&options.threads(1).cancel(&cancel)).unwrap();
    while search.advance().is_none() && search.progress().nodes < nodes {}
    cancel.cancel();
    search.finish()
}

/// How many random cases to run. `SOLVER_TEST_CASES` asks for a longer run.
fn cases(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("SOLVER_TEST_CASES").map_or(usual, |count| count.parse().unwrap())
}
