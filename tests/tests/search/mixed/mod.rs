//! Random models where features meet. No answer may lose a known solution, make a claim that an
//! independent judge refutes, or lose a solution that another answer proved.

mod condition;
mod generator;
mod model;
mod outcome;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;

use rand::prelude::*;
use solver::{Contractor, Domain, Options, Proof, Status, Store, Technique};

use crate::formula::as_box;
use crate::{cases, reaches};
use generator::Generator;
use model::Mixed;
use outcome::{Drive, Outcome, Witness};

/// This many random points are tried as further witnesses.
const SAMPLED_POINTS: usize = 12;
/// Each model is searched by this many strategies besides the default.
const STRATEGIES: usize = 3;

/// Every way to change the strategy, by its flags.
fn strategies() -> Vec<(String, Options)> {
    let without = Technique::ALL.iter().map(|&technique| {
        (format!("--without {}", technique.name()), Options::new().without(technique))
    });
    let lists = Contractor::ALL.iter().map(|&only| vec![only]).chain([
        vec![Contractor::Box, Contractor::Newton],
        vec![Contractor::Hc4, Contractor::Linear, Contractor::Newton],
    ]);
    let contractors = lists.flat_map(|list| {
        let names: Vec<&str> = list.iter().map(|contractor| contractor.name()).collect();
        let (flags, options) = (names.join(","), Options::new().contractors(list));
        [
            (format!("--contractors {flags} --holes off"), options.clone().holes(false)),
            (format!("--contractors {flags}"), options),
        ]
    });
    let others = [
        ("--without relaxation,shaving,backoff", crate::box_consistency_on_every_box()),
        ("--holes on", Options::new().holes(true)),
        ("--holes off", Options::new().holes(false)),
        ("--no-merge", Options::new().merge(false)),
        ("--max-solutions 3", Options::new().max_solutions(3)),
    ];
    without
        .chain(contractors)
        .chain(others.map(|(flags, options)| (flags.into(), options)))
        .collect()
}

/// Runs `check`, and says on a failure how to repeat it.
fn explaining<T>(seed: u64, flags: &str, model: &Mixed, check: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(check))
        .unwrap_or_else(|_| panic!("seed {seed} failed with `{flags}`:\n{}", model.text()))
}

/// The searches of one random model and of its variants.
struct Trial {
    seed: u64,
    generator: Generator,
    precision: f64,
    /// The solutions that are planted, and those that a search has claimed since.
    witnesses: Vec<Witness>,
    outcomes: Vec<(String, Mixed, Outcome)>,
}

impl Trial {
    fn new(seed: u64) -> Self {
        let mut generator = Generator::draw(seed);
        let mut points = generator.points.clone();
        points.extend((0..SAMPLED_POINTS).map(|_| generator.point()));
        let boxes = points.iter().map(|point| as_box(point));
        let witnesses = boxes.filter(|point| generator.model.holds(point)).collect();
        let precision = generator.pick(&[1e-8, 1e-8, 1e-8, 0.01, 0.5, generator.spacing]);
        Self { seed, generator, precision, witnesses, outcomes: Vec::new() }
    }

    /// Searches a model whose solutions include those of the drawn one.
    fn search(&mut self, flags: &str, model: &Mixed, options: Options, drive: Drive) -> &Outcome {
        let flags = format!("--precision {} {flags}", self.precision);
        let outcome = explaining(self.seed, &flags, model, || {
            let options = options.precision(self.precision);
            let outcome = Outcome::of(model, options, drive, &self.witnesses);
            outcome.check_claims(model);
            outcome
        });
        for claimed in outcome.claimed(model) {
            if self.generator.model.is_within_domain(&claimed) && !self.witnesses.contains(&claimed)
            {
                self.witnesses.push(claimed);
            }
        }
        self.outcomes.push((flags, model.clone(), outcome));
        &self.outcomes[self.outcomes.len() - 1].2
    }

    /// Requires every answer, and narrowing alone, to cover what any answer proved.
    fn check_agreement(&self) {
        for (flags, model, outcome) in &self.outcomes {
            explaining(self.seed, flags, model, || {
                self.witnesses.iter().for_each(|witness| outcome.check_covers(model, witness))
            });
        }
        let model = Mixed { objective: None, ..self.generator.model.clone() };
        explaining(self.seed, "narrow", &model, || {
            let store = Store::from_model(crate::model(&model.text())).unwrap();
            for witness in &self.witnesses {
                let is_kept = store.variables().zip(witness).all(|((variable, _), side)| {
                    !store[variable].intersect(&Domain::range(side.lo()..=side.hi())).is_empty()
                });
                assert!(is_kept && !store.is_refuted(), "{witness:?} is lost");
            }
        });
    }
}

/// What the search with default settings came to.
struct Score {
    has_planted_solution: bool,
    is_complete: bool,
    has_proof: bool,
}

fn run_trial(seed: u64, strategies: &[(String, Options)]) -> Score {
    let mut trial = Trial::new(seed);
    let model = trial.generator.model.clone();
    let has_planted_solution = !trial.witnesses.is_empty();
    let usual = trial.search("", &model, Options::new(), Drive::Finish);
    let is_complete = usual.status == Status::Complete;
    let has_proof = usual.solutions.iter().any(|found| found.proof() >= Proof::Exists);
    if is_complete {
        trial.search("--stream", &model, Options::new(), Drive::Stream);
    }
    let waiting = trial.generator.random.random_range(2..=8);
    trial.search("--resume", &model, Options::new(), Drive::Resume(waiting));
    trial.search("--first", &model, Options::new().first(), Drive::Finish);
    for (flags, options) in strategies.choose_multiple(&mut trial.generator.random, STRATEGIES) {
        trial.search(flags, &model, options.clone(), Drive::Finish);
    }
    trial.search("", &model.widened(), Options::new(), Drive::Finish);
    let mut padded = model.clone();
    padded.constraints.push(trial.generator.tautology());
    trial.search("", &padded, Options::new(), Drive::Finish);
    trial.check_agreement();
    Score { has_planted_solution, is_complete, has_proof }
}

#[test]
fn answers_are_true_and_agree_where_features_meet() {
    let (strategies, threads) =
        (strategies(), thread::available_parallelism().map_or(1, usize::from));
    let attempt =
        |seed| catch_unwind(AssertUnwindSafe(|| run_trial(seed, &strategies))).map_err(|_| seed);
    let results: Vec<Result<Score, u64>> = thread::scope(|scope| {
        let share =
            move |first| cases(1_000).skip(first).step_by(threads).map(attempt).collect::<Vec<_>>();
        let workers: Vec<_> = (0..threads).map(|first| scope.spawn(move || share(first))).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    let failed: Vec<&u64> = results.iter().filter_map(|result| result.as_ref().err()).collect();
    let scores: Vec<&Score> = results.iter().flatten().collect();
    assert!(failed.is_empty(), "these seeds failed, as printed above: {failed:?}");
    // The checks above would pass for a search that decides nothing.
    let count = |counts: fn(&Score) -> bool| scores.iter().filter(|score| counts(score)).count();
    let (models, planted) = (scores.len(), count(|score| score.has_planted_solution));
    let (complete, proved) = (count(|score| score.is_complete), count(|score| score.has_proof));
    println!(
        "{models} models: {planted} with a planted solution, {complete} complete, {proved} with a proof"
    );
    assert!(
        reaches(planted, 97, models)
            && reaches(complete, 82, models)
            && reaches(proved, 66, models)
    );
}
