//! The search, seen from outside: roots, sets, optima, limits and extensions.

mod endings;
mod exact;
mod extension;
mod formula;
mod functions;
mod large;
mod limits;
mod minimizers;
mod mixed;
mod optimum;
mod outer;
mod planted;
mod quantifiers;
mod refinement;
mod roots;
mod sets;
mod soundness;
mod sweep;
mod unbounded;
mod units;

use solver::{Answer, Interval, Model, Options, Proof, Technique};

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

fn meet(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, b)| !a.is_disjoint(*b))
}

/// The default strategy, in which only box consistency follows hull consistency, and always does.
fn box_consistency_on_every_box() -> Options {
    let others = [Technique::Relaxation, Technique::Shaving, Technique::Backoff];
    others.into_iter().fold(Options::new(), Options::without)
}

/// Searches for about this many nodes, and leaves the rest pending.
fn solve_within(text: &str, options: Options, nodes: u64) -> Answer {
    let cancel = solver::Cancel::new();
    let mut search = model(text).search(&options.threads(1).cancel(&cancel)).unwrap();
    while search.advance().is_none() && search.progress().nodes < nodes {}
    cancel.cancel();
    search.finish()
}

/// Whether `count` is at least this percentage of `cases`. A few cases, as when one seed is run
/// again, say nothing of a share.
fn reaches(count: usize, percent: usize, cases: usize) -> bool {
    cases < 100 || 100 * count >= percent * cases
}

/// The seeds of the random cases. `SOLVER_TEST_CASES` asks for more, and `SOLVER_TEST_SEED` for others.
fn cases(usual: u64) -> std::ops::Range<u64> {
    let setting = |name, usual| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let (first, count) = (setting("SOLVER_TEST_SEED", 0), setting("SOLVER_TEST_CASES", usual));
    assert!(count > 0, "with no cases, nothing would be tested");
    first..first + count
}
