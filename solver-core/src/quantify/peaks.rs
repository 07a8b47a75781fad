//! The values that come nearest to deciding a quantifier at one point, found in plain floats.
//!
//! They suggest which values to try, and explain an answer. They prove nothing.

use solver_symbolic::graph::Quantifier;

use super::Decider;
use super::case::Case;
use crate::number::interval::Interval;

/// The ranges are sampled at this many values for one name, and this many times more for each other,
const SAMPLES: usize = 256;
const SAMPLES_PER_NAME: usize = 2;
/// but at no more than this many,
const MOST_SAMPLES: usize = 2_048;
/// and at this many in a nest, where each value takes a search of its own.
const SAMPLES_IN_NEST: usize = 16;
/// Their corners are among the samples, if there are no more names than this.
const MOST_NAMES_FOR_CORNERS: usize = 6;
/// A sample starts a climb if none is better within this many times their spacing,
const NEIGHBOURHOOD: f64 = 2.0;
/// and it is one of this many best such samples.
const MOST_CLIMBS: usize = 32;
const CLIMBS_IN_NEST: usize = 2;
/// A climb ends when its steps are below this share of the ranges, or after this many.
const LEAST_STEP: f64 = 1e-9;
const LEAST_STEP_IN_NEST: f64 = 1e-5;
const MOST_STEPS: usize = 200;
/// Two peaks within this share of the ranges are one.
const SAME_PLACE: f64 = 1e-4;
/// A deeper nest is not looked into, since the work is multiplied at each level.
const DEEPEST: usize = 2;

/// A value of the bound names at which the margin of some case is locally largest.
#[derive(Clone, Debug)]
pub(crate) struct Peak {
    pub(crate) value: Vec<f64>,
    /// It is positive if the value is deciding, and infinite if it leaves a `forall` undefined.
    pub(crate) margin: f64,
    /// How much the margin of that case varies over the ranges.
    pub(crate) spread: f64,
}

/// How hard to look.
#[derive(Clone, Copy)]
struct Effort {
    samples: usize,
    climbs: usize,
    least_step: f64,
}

const IN_NEST: Effort =
    Effort { samples: SAMPLES_IN_NEST, climbs: CLIMBS_IN_NEST, least_step: LEAST_STEP_IN_NEST };

impl Decider {
    /// The peaks at these arguments, the highest first. The climb from `hint` is among them.
    pub(crate) fn peaks(&self, arguments: &[f64], hint: Option<&[f64]>) -> Vec<Peak> {
        let more = SAMPLES_PER_NAME.saturating_pow(self.ranges.len() as u32 - 1);
        let samples = SAMPLES.saturating_mul(more).min(MOST_SAMPLES);
        let effort = match self.depth {
            1 => Effort { samples, climbs: MOST_CLIMBS, least_step: LEAST_STEP },
            ..=DEEPEST => IN_NEST,
            _ => return Vec::new(),
        };
        self.peaks_with(arguments, hint, effort)
    }

    fn peaks_with(&self, arguments: &[f64], hint: Option<&[f64]>, effort: Effort) -> Vec<Peak> {
        let mut peaks = Vec::new();
        for case in &self.cases {
            let mut floats = vec![0.0; case.value_steps];
            floats[..self.arguments].copy_from_slice(arguments);
            let (margins, inner) = (floats.clone(), floats.clone());
            peaks.extend(
                Landscape { decider: self, case, floats, margins, inner }.peaks(hint, effort),
            );
        }
        peaks.sort_by(|a, b| b.margin.total_cmp(&a.margin));
        peaks
    }

    /// Values that are spread over the ranges: their corners if they are few, and `count` others.
    pub(crate) fn spread_values(&self, count: usize) -> Vec<Vec<f64>> {
        places(self.ranges.len(), count).iter().map(|place| self.value_at(place)).collect()
    }

    /// A *place* has a share of each range, from 0 to 1.
    fn value_at(&self, place: &[f64]) -> Vec<f64> {
        let value = |(range, &share): (&super::Range, &f64)| {
            let Interval { lo, hi } = range.outer();
            (lo * (1.0 - share) + hi * share).clamp(lo, hi)
        };
        self.ranges.iter().zip(place).map(value).collect()
    }
}

/// The corners, and then the multiples of a vector of irrational numbers, which spread evenly.
fn places(names: usize, count: usize) -> Vec<Vec<f64>> {
    let corners = if names <= MOST_NAMES_FOR_CORNERS { 1_usize << names } else { 0 };
    let corner = |bits: usize| (0..names).map(|bit| (bits >> bit & 1) as f64).collect();
    // The root of x^(names + 1) = x + 1, which for one name is the golden ratio.
    let ratio = (0..32).fold(2.0_f64, |x, _| (1.0 + x).powf(1.0 / (names + 1) as f64));
    let multiple = |index: usize| {
        (1..=names as i32).map(|power| (0.5 + index as f64 / ratio.powi(power)).fract()).collect()
    };
    (0..corners).map(corner).chain((0..count).map(multiple)).collect()
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

/// The margin of one case at fixed arguments, as a function of the place.
struct Landscape<'a> {
    decider: &'a Decider,
    case: &'a Case,
    floats: Vec<f64>,
    margins: Vec<f64>,
    /// The margins of the relations and the inner quantifiers.
    inner: Vec<f64>,
}

impl Landscape<'_> {
    fn peaks(&mut self, hint: Option<&[f64]>, effort: Effort) -> Vec<Peak> {
        let used = self.used_names();
        let spacing = (effort.samples as f64).powf(-1.0 / used.len().max(1) as f64);
        let mut samples: Vec<(f64, Vec<f64>)> = Vec::new();
        for shares in places(used.len(), if used.is_empty() { 0 } else { effort.samples }) {
            let mut place = vec![0.0; self.decider.ranges.len()];
            used.iter().zip(shares).for_each(|(&name, share)| place[name] = share);
            samples.push((self.margin_at(&place), place));
        }
        samples.sort_by(|a, b| b.0.total_cmp(&a.0));
        let spread = samples[0].0 - samples[samples.len() - 1].0;
        let is_highest_nearby = |&rank: &usize| {
            let own = &samples[rank].1;
            samples[..rank].iter().all(|other| distance(&other.1, own) > NEIGHBOURHOOD * spacing)
        };
        let starts = (0..samples.len()).filter(is_highest_nearby).take(effort.climbs);
        let hinted = hint.map(|value| self.place_of(value));
        let mut found: Vec<(f64, Vec<f64>)> = Vec::new();
        for mut place in starts.map(|rank| samples[rank].1.clone()).chain(hinted) {
            let margin = self.climb(&mut place, &used, spacing, effort.least_step);
            if found.iter().all(|other| distance(&other.1, &place) > SAME_PLACE) {
                found.push((margin, place));
            }
        }
        let peak = |(margin, place): (f64, Vec<f64>)| Peak {
            value: self.decider.value_at(&place),
            margin,
            spread,
        };
        found.into_iter().map(peak).collect()
    }

    fn used_names(&self) -> Vec<usize> {
        (0..self.decider.ranges.len())
            .filter(|name| self.case.depends_on(self.case.arguments + name))
            .collect()
    }

    fn place_of(&self, value: &[f64]) -> Vec<f64> {
        let share = |(range, value): (&super::Range, &f64)| match range.outer() {
            outer if outer.is_point() => 0.0,
            outer => (0.5 + 0.5 * (value - outer.midpoint()) / outer.radius()).clamp(0.0, 1.0),
        };
        self.decider.ranges.iter().zip(value).map(share).collect()
    }

    /// A compass search: steps along each name for as long as one gains, and then halves the step.
    fn climb(&mut self, place: &mut [f64], used: &[usize], mut step: f64, least_step: f64) -> f64 {
        let mut best = self.margin_at(place);
        for _ in 0..MOST_STEPS {
            let before = best;
            for (&name, sign) in used.iter().flat_map(|name| [(name, 1.0), (name, -1.0)]) {
                let from = place[name];
                place[name] = (from + sign * step).clamp(0.0, 1.0);
                match self.margin_at(place) {
                    margin if margin > best => best = margin,
                    _ => place[name] = from,
                }
            }
            step *= if best > before { 1.0 } else { 0.5 };
            if step < least_step {
                break;
            }
        }
        best
    }

    fn margin_at(&mut self, place: &[f64]) -> f64 {
        let Self { decider, case, floats, margins, inner } = self;
        floats[case.arguments..case.tape.inputs].copy_from_slice(&decider.value_at(place));
        for slot in case.tape.inputs..case.value_steps {
            let Some((nested, operands)) = case.inner.at(&case.tape, slot) else {
                case.tape.evaluate_floats(floats, slot..slot + 1);
                inner[slot] = 2.0 * floats[slot] - 1.0;
                continue;
            };
            let arguments: Vec<f64> = operands.iter().map(|&own| floats[own as usize]).collect();
            let peaks = nested.peaks_with(&arguments, None, IN_NEST);
            let highest = peaks.first().map_or(f64::NEG_INFINITY, |peak| peak.margin);
            inner[slot] = if nested.quantifier == Quantifier::Exists { highest } else { -highest };
            floats[slot] = f64::from(inner[slot] >= 0.0);
        }
        case.fill_margins(margins, |slot| Interval::point(floats[slot]), |slot| inner[slot]);
        // A comparison of what is undefined has the least margin there is.
        match (margins[case.root], case.quantifier) {
            (f64::NEG_INFINITY, Quantifier::Forall) if case.inner.is_empty() => f64::INFINITY,
            (margin, _) => margin,
        }
    }
}
