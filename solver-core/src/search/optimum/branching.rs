//! Chooses a split from the solved outer approximation. Any choice is sound.
//!
//! A whole variable at a fraction goes first, by reliability branching (Achterberg, Koch and Martin,
//! 2005). Otherwise it is the variable that is most to blame for the errors of the planes.

use super::history::{Kind, Observation};
use super::relaxed::{Expectation, Relaxed};
use crate::bound::Trial;
use crate::compile::Compiled;
use crate::number::cut::{Integrality, can_split, cut_point, parts};
use crate::number::interval::Interval;
use crate::search::branch::Split;
use crate::search::witness::{Step, Witnesses};

/// A value this near to a whole number counts as one.
const NEARLY_WHOLE: f64 = 1e-6;
/// A variable's history is trusted once each part has been seen this often. Until then it is tried.
const RELIABLE: f64 = 8.0;
/// Trials end after this many in a row that beat no earlier variable.
const LOOKAHEAD: usize = 6;
/// The gains of the two parts are multiplied. Each counts as at least this share of the largest.
const LEAST_GAIN: f64 = 1e-4;
/// How many observations the mean of all variables counts for, beside a variable's own.
const WHOLE_PRIOR: f64 = 0.01;
const SPATIAL_PRIOR: f64 = 3.0;
/// A real variable goes before a whole one at a fraction if its errors are this many times that one's gain.
const SPATIAL_LEAD: f64 = 3.0;
/// Rounding up settles more of a model than rounding down does, so it goes first from this fraction on.
const LEAST_ROUNDED_UP: f64 = 0.3;
/// A real side is cut this share of the way from its usual cut to the vertex.
const TOWARDS_VERTEX: f64 = 0.5;

/// What branching came to.
#[derive(Clone, Copy)]
pub(super) enum Choice {
    Split(Split, Expectation),
    /// A trial refuted one part, so the box is now the other.
    Narrowed,
    /// The vertex shows nothing to mend.
    Unguided,
}

pub(super) fn is_fraction(value: f64) -> bool {
    (value - value.round()).abs() > NEARLY_WHOLE
}

#[derive(Clone, Copy)]
struct Candidate {
    variable: usize,
    value: f64,
    /// Of the part below and the part above.
    gains: [f64; 2],
}

impl Candidate {
    fn distances(&self) -> [f64; 2] {
        [self.value - self.value.floor(), self.value.ceil() - self.value]
    }

    fn score(&self, least: f64) -> f64 {
        self.gains[0].max(least) * self.gains[1].max(least)
    }
}

impl Relaxed {
    /// `widths` are those below which a side is not split.
    pub(super) fn choose(
        &mut self,
        compiled: &Compiled,
        witnesses: &Witnesses,
        bounds: &mut [Interval],
        widths: &[f64],
    ) -> Choice {
        let Some(vertex) = self.vertex() else { return Choice::Unguided };
        let candidate = |&variable: &usize| {
            let (side, value) = (bounds[variable], vertex[variable]);
            let mut candidate = Candidate { variable, value, gains: [0.0; 2] };
            let rates =
                [Kind::Down, Kind::Up].map(|kind| self.history.rate(variable, kind, WHOLE_PRIOR));
            candidate.gains = [0, 1].map(|part| rates[part] * candidate.distances()[part]);
            (is_fraction(value) && side.lo < value && value < side.hi).then_some(candidate)
        };
        let candidates: Vec<Candidate> = compiled.wholes.iter().filter_map(candidate).collect();
        if candidates.is_empty() {
            return self.spatial(compiled, bounds, widths);
        }
        let held = witnesses.inside(bounds);
        let choice = self.most_reliable(candidates, bounds);
        held.check(Step::Trial, || [&*bounds]);
        let Choice::Split(_, Expectation::Whole { gain, .. }) = choice else { return choice };
        match (compiled.real_count > 0).then(|| self.spatial(compiled, bounds, widths)) {
            Some(spatial @ Choice::Split(_, Expectation::Spatial { variable, error }))
                if compiled.real[variable] && error > SPATIAL_LEAD * gain =>
            {
                spatial
            }
            _ => choice,
        }
    }

    fn most_reliable(&mut self, mut candidates: Vec<Candidate>, bounds: &mut [Interval]) -> Choice {
        let least = LEAST_GAIN * candidates.iter().flat_map(|one| one.gains).fold(1e-100, f64::max);
        candidates.sort_by(|a, b| b.score(least).total_cmp(&a.score(least)));
        let (mut best, mut since_best, mut has_begun) = (None::<Candidate>, 0, false);
        for mut candidate in candidates {
            let Candidate { variable, value, .. } = candidate;
            let is_reliable = [Kind::Down, Kind::Up]
                .iter()
                .all(|&kind| self.history.count(variable, kind) >= RELIABLE);
            if !is_reliable {
                if since_best >= LOOKAHEAD {
                    continue;
                }
                if !std::mem::replace(&mut has_begun, true) {
                    self.outer.begin_trials();
                }
                let halves = parts(bounds[variable], value, Integrality::Whole);
                for (part, kind) in [Kind::Down, Kind::Up].into_iter().enumerate() {
                    let Trial::Gains(gain) = self.outer.try_part(variable, halves[part]) else {
                        bounds[variable] = halves[1 - part];
                        return Choice::Narrowed;
                    };
                    candidate.gains[part] = gain;
                    self.observe(Observation {
                        variable,
                        kind,
                        rate: gain / candidate.distances()[part],
                    });
                }
                since_best += 1;
            }
            if best.is_none_or(|best| candidate.score(least) > best.score(least)) {
                (best, since_best) = (Some(candidate), 0);
            }
        }
        let Some(best) = best else { return Choice::Unguided };
        let mut halves = parts(bounds[best.variable], best.value, Integrality::Whole);
        if best.distances()[0] > LEAST_ROUNDED_UP {
            halves.reverse();
        }
        let expectation = Expectation::Whole {
            variable: best.variable,
            value: best.value,
            gain: best.gains[0].max(best.gains[1]),
        };
        Choice::Split(Split { position: best.variable, parts: halves }, expectation)
    }

    fn spatial(&mut self, compiled: &Compiled, bounds: &[Interval], widths: &[f64]) -> Choice {
        self.outer.blame(&mut self.errors);
        let is_open = |&variable: &usize| {
            self.errors[variable] > 0.0 && can_split(bounds[variable], widths[variable])
        };
        let score = |variable: usize| {
            self.errors[variable] * self.history.rate(variable, Kind::Spatial, SPATIAL_PRIOR)
        };
        let best = (0..compiled.variables())
            .filter(is_open)
            .max_by(|&a, &b| score(a).total_cmp(&score(b)));
        let (Some(variable), Some(vertex)) = (best, self.vertex()) else {
            return Choice::Unguided;
        };
        let (side, value) = (bounds[variable], vertex[variable]);
        let usual = cut_point(side);
        let reach = (usual - side.lo).min(side.hi - usual);
        let point = usual + TOWARDS_VERTEX * (value - usual).max(-reach).min(reach);
        let integrality = compiled.problem.variables[variable].integrality();
        let point = match integrality {
            Integrality::Whole => point.max(side.lo).min(side.hi - 1.0),
            Integrality::Real if side.lo < point && point < side.hi => point,
            Integrality::Real => usual,
        };
        let mut halves = parts(side, point, integrality);
        if !halves[0].contains(value) {
            halves.reverse();
        }
        let expectation = Expectation::Spatial { variable, error: self.errors[variable] };
        Choice::Split(Split { position: variable, parts: halves }, expectation)
    }
}
