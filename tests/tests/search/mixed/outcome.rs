//! Runs a search of a random model, and checks what it claims.

use solver::{Cancel, Interval, Options, Proof, Search, Solution, Status};

use super::model::{Kind, Mixed};
use crate::meet;

/// A search is stopped after about this many nodes.
const NODES: u64 = 150;
/// A model of whole variables alone gets enough to visit each point, and must then have ended.
const NODES_FOR_EACH_POINT: f64 = 4.0;
/// A `boundary` root may lie this far from a solution.
const JUST_OUTSIDE: f64 = 1e-9;
/// The claims of this many boxes are checked, and this many become witnesses for other searches.
const CHECKED_BOXES: usize = 40;
const PASSED_ON: usize = 6;

/// A box of the variables and parameters that holds a solution.
pub type Witness = Vec<Interval>;

/// How a search is driven.
#[derive(Clone, Copy, Debug)]
pub enum Drive {
    Finish,
    /// Run one node at a time until this many boxes wait, saved as in a checkpoint, and resumed.
    Resume(usize),
    /// Through the iterator, which only suits a search that is known to end.
    Stream,
}

#[derive(Debug)]
pub struct Outcome {
    pub status: Status,
    pub solutions: Vec<Solution>,
    pending: Vec<Vec<Interval>>,
    objective: Option<Interval>,
}

fn is_subset(inner: &[Interval], outer: &[Interval]) -> bool {
    inner.iter().zip(outer).all(|(inner, outer)| inner.is_subset(*outer))
}

/// The middle of a box and its corners, which are kept finite.
fn samples(bounds: &[Interval]) -> Vec<Vec<Interval>> {
    let near = |side: &Interval| {
        let reach = (2.0 * side.mignitude() + 1e3).min(f64::MAX);
        side.intersect(Interval::new(-reach, reach))
    };
    let corner = |bits: usize| {
        let ends = bounds.iter().map(near).map(|side| [side.lo(), side.hi()]);
        ends.enumerate().map(|(index, ends)| Interval::point(ends[bits >> index & 1])).collect()
    };
    let middle = bounds.iter().map(|side| Interval::point(near(side).midpoint())).collect();
    [middle].into_iter().chain((0..1 << bounds.len()).map(corner)).collect()
}

fn parameter_samples(model: &Mixed) -> Vec<Vec<Interval>> {
    samples(&model.inputs[model.variables()..].iter().map(|input| input.range).collect::<Vec<_>>())
}

fn resumed(model: &solver::Model, options: &Options, mut search: Search, waiting: usize) -> Search {
    if search.widen(waiting).is_some() {
        return search;
    }
    let mut snapshot = search.snapshot();
    for solution in &mut snapshot.solutions {
        let region = solution.proof_region().unwrap_or_default().to_vec();
        *solution = Solution::claim(solution.bounds(), solution.proof(), solution.doubt())
            .with_evidence(region, solution.residuals().to_vec());
    }
    Search::start(model.problem(), options, Some(snapshot)).unwrap()
}

impl Outcome {
    /// Searches in the witness mode, which panics at any step that loses one of the witnesses.
    pub fn of(mixed: &Mixed, options: Options, drive: Drive, witnesses: &[Witness]) -> Self {
        let (model, cancel) = (crate::model(&mixed.text()), Cancel::new());
        let options = witnesses.iter().fold(options, |options, witness| options.witness(witness));
        let options = options.threads(1).cancel(&cancel);
        let mut search = model.search(&options).unwrap();
        let mut solutions = Vec::new();
        match drive {
            Drive::Finish => {}
            Drive::Resume(waiting) => search = resumed(&model, &options, search, waiting),
            Drive::Stream => solutions.extend(search.by_ref()),
        }
        let is_finite = mixed.of_kind(Kind::Real).is_empty();
        let sizes = mixed.inputs[..mixed.variables()].iter().map(|input| input.range.width() + 1.0);
        let limit =
            if is_finite { (NODES_FOR_EACH_POINT * sizes.product::<f64>()) as u64 } else { NODES };
        while search.advance().is_none() {
            if search.progress().nodes > limit {
                assert!(!is_finite, "a search of whole variables alone does not end");
                cancel.cancel();
            }
        }
        let answer = search.finish();
        if mixed.objective.is_some() {
            // The iterator gave each better point, and the answer has the best one.
            solutions.clear();
        }
        solutions.extend_from_slice(answer.solutions());
        Self {
            status: answer.status(),
            solutions,
            pending: answer.pending().map(<[Interval]>::to_vec).collect(),
            objective: enclosure(&answer),
        }
    }

    /// Some of the solutions that it claims, for the middle values of the parameters.
    pub fn claimed(&self, model: &Mixed) -> Vec<Witness> {
        let parameters = &parameter_samples(model)[0];
        let proved = self.solutions.iter().filter(|solution| solution.proof() >= Proof::Exists);
        let place = |solution: &Solution| match solution.proof() {
            Proof::Inner => samples(solution.bounds()).swap_remove(0),
            _ => solution.bounds().to_vec(),
        };
        proved.take(PASSED_ON).map(|solution| [&place(solution)[..], parameters].concat()).collect()
    }

    /// Requires the witness to be in a box or, with an objective, to be within the far bound.
    pub fn check_covers(&self, model: &Mixed, witness: &Witness) {
        if let Some((objective, optimum)) = model.objective.as_ref().zip(self.objective) {
            let value = objective.formula.value(witness);
            let is_bounded = match objective.goal {
                "minimize" => optimum.lo() <= value.hi(),
                _ => value.lo() <= optimum.hi(),
            };
            assert!(
                is_bounded && !optimum.is_empty(),
                "{witness:?} gives {value}, beyond {optimum}"
            );
            return;
        }
        let pending = self.pending.iter().map(Vec::as_slice);
        let mut boxes = self.solutions.iter().map(Solution::bounds).chain(pending);
        assert!(boxes.any(|bounds| meet(bounds, witness)), "{witness:?} is lost: {self:?}");
        let unique = self.solutions.iter().filter(|solution| solution.proof() == Proof::Unique);
        let holders = unique.filter(|solution| is_subset(witness, solution.bounds()));
        assert!(holders.count() <= 1, "{witness:?} is proved unique twice: {self:?}");
    }

    /// Requires that the judge can refute none of its claims.
    pub fn check_claims(&self, model: &Mixed) {
        let proved = self.solutions.iter().filter(|solution| solution.proof() > Proof::Unknown);
        for solution in proved.take(CHECKED_BOXES) {
            let bounds = solution.bounds();
            let widened = |(side, input): (&Interval, &super::model::Input)| match input.kind {
                Kind::Real => *side + Interval::new(-JUST_OUTSIDE, JUST_OUTSIDE),
                _ => *side,
            };
            let places = match solution.proof() {
                Proof::Inner => samples(bounds),
                Proof::Boundary => vec![bounds.iter().zip(&model.inputs).map(widened).collect()],
                _ => vec![bounds.to_vec()],
            };
            for place in &places {
                let inside = place.iter().zip(&model.inputs);
                let inside: Vec<_> =
                    inside.map(|(side, input)| side.intersect(input.range)).collect();
                let is_within = solution.proof() != Proof::Inner || inside == *place;
                assert!(
                    is_within && model.is_within_domain(&inside),
                    "{solution:?} is out of range"
                );
                for values in parameter_samples(model) {
                    let inputs = [&place[..], &values].concat();
                    assert!(!model.fails(&inputs), "{solution:?} is false at {inputs:?}");
                }
            }
        }
        if let Some((objective, optimum)) = model.objective.as_ref().zip(self.objective) {
            let (near, far) = match objective.goal {
                "minimize" => (optimum.hi(), optimum.lo()),
                _ => (optimum.lo(), optimum.hi()),
            };
            assert!(
                self.status != Status::Unbounded || far.is_infinite(),
                "unbounded in {optimum}"
            );
            assert_eq!(near.is_finite(), !self.solutions.is_empty(), "{self:?}");
            for best in self.claimed(model) {
                let value = objective.formula.value(&best);
                assert!(!value.is_disjoint(optimum), "the best point gives {value}, not {optimum}");
            }
        }
    }
}

/// Encloses the optimum, and is empty if no point is feasible.
fn enclosure(answer: &solver::Answer) -> Option<Interval> {
    let optimum = answer.optimum();
    (optimum != solver::Optimum::NoObjective).then(|| optimum.bounds().unwrap_or(Interval::EMPTY))
}
