//! Rule generation, the choice of propagator, and labelling. Each runs on one thread.

use divan::Bencher;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use solver::prelude::*;
use solver::{Options, Propagation, RuleOptions};
use solver_examples::finite::{allen, logic, puzzles, waltz};

fn main() {
    divan::main();
}

fn count(model: &Model) -> u64 {
    model.count(&Options::new().threads(1)).unwrap()
}

/// A relation keeps its rules, so each run gets a new one.
fn generate(bencher: Bencher<'_, '_>, options: RuleOptions, expected: usize) {
    let fresh = bencher.with_inputs(|| allen::composition().unwrap());
    fresh.bench_refs(|compose| assert_eq!(compose.rules(options).unwrap().len(), expected));
}

#[divan::bench]
fn allen_rules(bencher: Bencher<'_, '_>) {
    generate(bencher, RuleOptions::equality(), 498);
}

#[divan::bench(sample_count = 10)]
fn allen_inclusion_rules(bencher: Bencher<'_, '_>) {
    generate(bencher, RuleOptions::inclusion(), 26_406);
}

/// From the text of the grid to the proof that it has one solution.
#[divan::bench]
fn hard_sudoku() {
    assert_eq!(count(&puzzles::sudoku(puzzles::HARD_SUDOKU).unwrap().0), 1);
}

#[divan::bench(sample_count = 10)]
fn twelve_queens() {
    assert_eq!(count(&puzzles::queens(12)), 14_200);
}

const CHOICES: [Propagation; 3] =
    [Propagation::Automatic, Propagation::InclusionRules, Propagation::Table];

/// Counts the solutions of a seeded chain of one ternary relation.
fn chain(bencher: Bencher<'_, '_>, relation: &Relation, links: usize, propagation: Propagation) {
    let mut model = Model::new();
    let values = model.ints("value", links + 2, 0..=12);
    let (link, mut random) =
        (relation.with_propagation(propagation).unwrap(), SmallRng::seed_from_u64(1));
    for last in 2..values.len() {
        let earlier = random.random_range(0..last - 1);
        let (a, b, c) = (values[last], values[earlier], values[last - 1]);
        model.add(constraint!(link(a, b, c)));
    }
    bencher.bench(|| count(&model));
}

#[divan::bench(args = CHOICES, sample_count = 10)]
fn chain_of_and(bencher: Bencher<'_, '_>, propagation: Propagation) {
    chain(bencher, &logic::and(), 400, propagation);
}

#[divan::bench(args = CHOICES, sample_count = 10)]
fn chain_of_equivalences(bencher: Bencher<'_, '_>, propagation: Propagation) {
    chain(bencher, &logic::equivalence(), 10, propagation);
}

#[divan::bench(args = CHOICES, sample_count = 10)]
fn chain_of_forks(bencher: Bencher<'_, '_>, propagation: Propagation) {
    chain(bencher, &waltz::fork(), 400, propagation);
}

#[divan::bench(args = CHOICES, sample_count = 10)]
fn chain_of_periods(bencher: Bencher<'_, '_>, propagation: Propagation) {
    chain(bencher, &allen::composition().unwrap(), 4, propagation);
}
