//! Proves the claim on one box again.

use inari::Interval;
use solver::Proof;
use solver::saved::Claim;
use solver_symbolic::graph::NodeId;

use crate::evaluate::{Formulas, Sharpness, Values};
use crate::operation::{between, convert};
use crate::place::Place;

/// How many pieces of an inner box are tried before its claim is given up.
const INNER_PIECES: usize = 20_000;
/// The same for the ranges of the parameters, each piece of which takes a whole proof.
const PARAMETER_PIECES: usize = 512;

/// A claim that was proved again.
pub struct Confirmed {
    /// Encloses the solution that was found, for each value of the parameters.
    pub solution: Option<Vec<Interval>>,
    /// Whether that enclosure reaches out of the box, by at most [`OVERHANG`](crate::OVERHANG).
    pub overhangs: bool,
    /// Encloses the objective there.
    pub objective: Option<Interval>,
}

pub type Verdict = Result<Confirmed, &'static str>;

pub struct Checker<'a> {
    pub formulas: &'a Formulas<'a>,
    pub claim: &'a Claim,
    pub sides: Vec<Interval>,
    pub constraints: &'a [NodeId],
}

/// Halves the widest side that can be halved.
pub fn halves(sides: &[Interval], is_whole: impl Fn(usize) -> bool) -> Option<[Vec<Interval>; 2]> {
    let cut = |position: usize| {
        let (side, middle) = (sides[position], sides[position].mid());
        let (below, above) = match is_whole(position) {
            true => (middle.floor(), middle.floor() + 1.0),
            false => (middle, middle),
        };
        (below < side.sup() && above > side.inf())
            .then(|| (position, [between(side.inf(), below), between(above, side.sup())]))
    };
    let (position, parts) = (0..sides.len())
        .filter_map(cut)
        .max_by(|a, b| sides[a.0].wid().total_cmp(&sides[b.0].wid()))?;
    Some(parts.map(|part| with_side(sides, position, part)))
}

pub fn with_side(sides: &[Interval], position: usize, side: Interval) -> Vec<Interval> {
    [&sides[..position], &[side], &sides[position + 1..]].concat()
}

impl<'a> Checker<'a> {
    pub fn new(formulas: &'a Formulas<'a>, claim: &'a Claim) -> Self {
        formulas.prepared.allowance.renew(claim.proof);
        let sides = claim.bounds.iter().copied().map(convert).collect();
        Self { formulas, claim, sides, constraints: &formulas.problem.constraints }
    }

    pub fn is_whole(&self, position: usize) -> bool {
        self.formulas.problem.variables.get(position).is_some_and(|variable| variable.whole)
    }

    pub fn in_domain(&self, sides: &[Interval]) -> bool {
        sides
            .iter()
            .zip(&self.formulas.problem.variables)
            .all(|(side, variable)| side.subset(convert(variable.inner)))
    }

    pub fn check(&self) -> Verdict {
        let (problem, region) = (self.formulas.problem, &self.claim.region);
        if self.sides.len() != problem.variables.len()
            || ![0, self.sides.len()].contains(&region.len())
        {
            return Err("it has the wrong number of sides");
        }
        // No file has such a box, but a record made by hand may, and all would be true of it.
        if self.sides.iter().any(|side| side.is_empty()) {
            return Err("it has an empty side");
        }
        if self.sides.iter().zip(region).any(|(side, &wider)| side.disjoint(convert(wider))) {
            return Err("it lies outside the region of its proof");
        }
        if self
            .sides
            .iter()
            .enumerate()
            .any(|(position, side)| self.is_whole(position) && side.floor() != *side)
        {
            return Err("a whole variable has a bound that is not whole");
        }
        let parameters = self.formulas.parameters();
        if self.claim.proof == Proof::Inner {
            return self.check_inner(&parameters);
        }
        if self.claim.proof == Proof::Boundary && self.fails_for_some(&parameters) {
            return Err("for some values of the parameters, a constraint fails all over it");
        }
        // Where the whole range of the parameters is too much at once, its pieces may not be.
        let (mut waiting, mut found) = (vec![parameters], None::<Confirmed>);
        for _ in 0..PARAMETER_PIECES {
            let Some(parameters) = waiting.pop() else { break };
            match self.check_root(&parameters) {
                Ok(next) => found = Some(found.into_iter().fold(next, Confirmed::joined)),
                Err(cause) => waiting.extend(halves(&parameters, |_| false).ok_or(cause)?),
            }
        }
        found
            .filter(|_| waiting.is_empty())
            .ok_or("no proof was found for every value of the parameters")
    }

    /// Tries the ends of the parameters' ranges, one at a time and all together. That a box touches
    /// an inequality for each value cannot be proved, but it can be refuted.
    fn fails_for_some(&self, parameters: &[Interval]) -> bool {
        let fails = |trial: &[Interval]| {
            let values = self.formulas.evaluate(&Place::new(&self.sides, trial), Sharpness::Plain);
            self.constraints.iter().any(|&node| values.fails(node))
        };
        let mut wide =
            (0..parameters.len()).filter(|&one| !parameters[one].is_singleton()).peekable();
        wide.peek().is_some()
            && [Interval::inf, Interval::sup].into_iter().any(|end| {
                // A float further in too, since a strict inequality may be tight at the end itself.
                let near = |range: &Interval| {
                    between(end(*range).next_down(), end(*range).next_up()).intersection(*range)
                };
                let ends: Vec<_> = parameters.iter().map(near).collect();
                let alone = |one| with_side(parameters, one, ends[one]);
                fails(&ends) || wide.clone().any(|one| fails(&alone(one)))
            })
    }

    /// Encloses the objective. Where that may be undefined, it witnesses no bound.
    pub fn objective(&self, values: &Values<'_>) -> Option<Interval> {
        let node = self.formulas.problem.objective?.node;
        Some(if values.is_defined(node) { values.range(node) } else { Interval::ENTIRE })
    }

    fn check_inner(&self, parameters: &[Interval]) -> Verdict {
        if !self.in_domain(&self.sides) {
            return Err("it reaches outside the declared domain");
        }
        let mut waiting = vec![[&self.sides, parameters].concat()];
        for _ in 0..INNER_PIECES {
            let Some(piece) = waiting.pop() else {
                let is_point = self.sides.iter().all(|side| side.is_singleton());
                let values = || {
                    self.formulas.evaluate(&Place::new(&self.sides, parameters), Sharpness::Sharp)
                };
                return Ok(Confirmed {
                    solution: is_point.then(|| self.sides.clone()),
                    overhangs: false,
                    objective: self
                        .formulas
                        .problem
                        .objective
                        .and_then(|_| self.objective(&values())),
                });
            };
            let (sides, parameters) = piece.split_at(self.sides.len());
            let place = Place::new(sides, parameters);
            let mut values = self.formulas.evaluate(&place, Sharpness::Plain);
            if !self.constraints.iter().all(|&node| values.holds(node)) {
                values = self.formulas.evaluate(&place, Sharpness::Sharp);
            }
            if self.constraints.iter().any(|&node| values.fails(node)) {
                return Err("it holds points that are no solutions");
            }
            if !self.constraints.iter().all(|&node| values.holds(node)) {
                let Some(parts) = halves(&piece, |position| self.is_whole(position)) else { break };
                waiting.extend(parts);
            }
        }
        Err("some of its points could not be proved to be solutions")
    }
}

impl Confirmed {
    fn joined(self, other: Self) -> Self {
        let hull = |(a, b): (Vec<Interval>, Vec<Interval>)| {
            a.into_iter().zip(b).map(|(a, b)| a.convex_hull(b)).collect()
        };
        Self {
            solution: self.solution.zip(other.solution).map(hull),
            overhangs: self.overhangs || other.overhangs,
            objective: self.objective.zip(other.objective).map(|(a, b)| a.convex_hull(b)),
        }
    }
}
