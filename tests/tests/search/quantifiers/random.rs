//! Random quantified models, negated and nested ones too, beside whole numbers, a parameter, an
//! unbounded variable and an objective. No inner box may hold a counterexample, and no point that
//! surely holds may be lost.

use rand::prelude::*;
use solver::{Answer, Interval, Model, Options, Proof, Store};

use super::oracle::{Condition, INPUTS};
use crate::{cases, holds, reaches, solve_within};

const POINTS: usize = 24;
const CHECKED_BOXES: usize = 12;
const NODES: u64 = 60;

struct Drawn {
    condition: Condition,
    text: String,
    parameter: Interval,
    /// Points that are surely solutions, for the lowest value of the parameter.
    solutions: Vec<[f64; 3]>,
}

impl Drawn {
    /// `None` if it has an undefined constant.
    fn new(random: &mut SmallRng) -> Option<Self> {
        let condition = Condition::quantified(random, INPUTS.len());
        let y = if random.random_bool(0.15) { "" } else { " in [-2, 2]" };
        let parameter = Interval::new(0.5, if random.random_bool(0.3) { 0.625 } else { 0.5 });
        let most = random.random_range(0..3);
        let (lo, hi, written) = (parameter.lo(), parameter.hi(), condition.text(INPUTS.len()));
        let text = format!(
            "var x in [-2, 2]; var y{y}; int k in [0, {most}]; param p in [{lo}, {hi}];\n{written};"
        );
        Model::new().parse(&text).ok()?;
        // Half of the points are simple fractions, at which a comparison is often exactly tight.
        let mut point = |index: usize| {
            let scale = if index.is_multiple_of(2) { 4.0 } else { 1e9 };
            let [x, y] =
                [0; 2].map(|_| (random.random_range(-2.0..=2.0_f64) * scale).round() / scale);
            [x, y, random.random_range(0..=most).into()]
        };
        let mut solutions: Vec<_> = (0..POINTS).map(&mut point).collect();
        solutions.retain(|&[x, y, k]| {
            condition.evaluate(&[x, y, k, lo].map(Interval::point)).surely_holds()
        });
        Some(Self { condition, text, parameter, solutions })
    }

    /// Searches with the solutions for witnesses, and tries to refute what is claimed.
    fn solve(&self, ending: &str, options: Options, random: &mut SmallRng) -> Answer {
        let witness = |options: Options, &[x, y, k]: &[f64; 3]| {
            let inputs = [x, y, k, self.parameter.lo()].map(Interval::point);
            options.witness(&inputs[..if self.parameter.is_point() { 3 } else { 4 }])
        };
        let text = format!("{}{ending}", self.text);
        let answer = solve_within(&text, self.solutions.iter().fold(options, witness), NODES);
        let claims: Vec<_> =
            answer.solutions().iter().filter(|one| one.proof() >= Proof::Exists).collect();
        for claim in claims.choose_multiple(random, CHECKED_BOXES) {
            let mut inputs = claim.bounds().to_vec();
            if claim.proof() == Proof::Inner {
                for side in inputs.iter_mut().filter(|side| side.is_bounded()) {
                    *side = Interval::point(
                        *[side.lo(), side.hi(), side.midpoint()].choose(random).unwrap(),
                    );
                }
            }
            inputs.push(Interval::point(
                *[self.parameter.lo(), self.parameter.hi()].choose(random).unwrap(),
            ));
            assert!(self.condition.evaluate(&inputs).hold, "{claim:?} fails at {inputs:?}");
        }
        answer
    }
}

/// Runs `check` on each random model, and requires it to say `true` of this percentage.
fn for_each_model(count: u64, percent: usize, check: impl Fn(&Drawn, &mut SmallRng) -> bool) {
    let mut successes = 0;
    for seed in cases(count) {
        let random = &mut SmallRng::seed_from_u64(seed);
        let Some(drawn) = Drawn::new(random) else { continue };
        let outcome =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(&drawn, random)));
        successes +=
            usize::from(outcome.unwrap_or_else(|_| panic!("seed {seed} failed:\n{}", drawn.text)));
    }
    let tried = cases(count).count();
    assert!(reaches(successes, percent, tried), "only {successes} of {tried} models got a proof");
}

#[test]
fn a_paving_keeps_each_solution_and_no_inner_box_has_a_counterexample() {
    for_each_model(200, 50, |drawn, random| {
        let answer = drawn.solve("", Options::new().precision(0.5), random);
        for point in &drawn.solutions {
            let mut boxes =
                answer.solutions().iter().map(|one| one.bounds()).chain(answer.pending());
            assert!(boxes.any(|bounds| holds(bounds, point)), "lost {point:?}");
        }
        answer.solutions().iter().any(|one| one.proof() == Proof::Inner)
    });
}

#[test]
fn an_optimum_is_no_worse_than_any_solution_and_its_point_is_feasible() {
    for_each_model(150, 50, |drawn, random| {
        let answer = drawn.solve("minimize x + y^2 + k;", Options::new().gap(1e-3), random);
        let least = answer.optimum().bounds().unwrap_or(Interval::EMPTY);
        for &[x, y, k] in &drawn.solutions {
            assert!(
                least.lo() <= (Interval::point(y).powi(2) + x + k).hi(),
                "{least} misses {x}, {y}, {k}"
            );
        }
        !answer.solutions().is_empty()
    });
}

#[test]
fn a_first_solution_is_one() {
    for_each_model(100, 50, |drawn, random| {
        let answer = drawn.solve("", Options::new().first(), random);
        assert!(
            drawn.solutions.is_empty() || answer.solutions().len() + answer.pending().len() > 0
        );
        answer.solutions().iter().any(|one| one.proof() >= Proof::Exists)
    });
}

#[test]
fn the_store_keeps_each_solution() {
    for_each_model(200, 50, |drawn, _| {
        let store = Store::from_model(crate::model(&drawn.text)).unwrap();
        for point in &drawn.solutions {
            for (name, &value) in INPUTS.iter().zip(point) {
                let variable = store.variable(name).unwrap();
                assert!(
                    !store.is_refuted() && store.domain(variable).contains(value),
                    "lost {point:?}"
                );
            }
        }
        !drawn.solutions.is_empty()
    });
}
