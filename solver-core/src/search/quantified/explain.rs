//! The values of bound names that explain an answer: where a design is tightest, and what refutes one.

use std::sync::Arc;

use solver_symbolic::graph::{Binder, Node, Quantified};

use super::instances::rounded;
use super::{End, Exchange, unfold};
use crate::number::interval::Interval;
use crate::problem::{Options, Problem, Stop};
use crate::quantify::sought::map_literals;
use crate::quantify::{Decider, Peak};
use crate::search::infinity::is_refuted;

/// A constraint is tight where its slack is within this share of how much that varies.
const TIGHT: f64 = 0.01;
/// A tight value is placed to this share of its range. A smooth peak is too flat for more digits.
const TIGHT_RESOLUTION: f64 = 1e-6;
/// The work of finding values that refute a model, and the same again for dropping needless ones.
const REFUTING_WORK: u64 = 5_000_000_000;
/// One attempt to do without a value may take this much of that.
const ATTEMPT_WORK: u64 = 200_000_000;

/// A value for each name of one universal quantifier.
#[derive(Clone, Debug, PartialEq)]
pub struct WorstCase {
    /// The position of the constraint that holds the quantifier.
    pub constraint: usize,
    /// In the order written.
    pub values: Vec<(Arc<str>, f64)>,
    /// Roughly by how much the body holds there, at a given point.
    pub slack: Option<f64>,
}

impl WorstCase {
    fn new(constraint: usize, binder: &Binder, value: Vec<f64>, slack: Option<f64>) -> Self {
        let names = binder.bindings.iter().map(|binding| binding.name.clone());
        Self { constraint, values: names.zip(value).collect(), slack }
    }
}

/// The values at which the outermost universal quantifiers come nearest to failing, in the middle of
/// a box. They are found in plain floats.
pub fn tightest(problem: &Problem, bounds: &[Interval]) -> Vec<WorstCase> {
    // The second list has the tightest value of each quantifier that has room everywhere.
    let (mut tight, mut loose) = (Vec::new(), Vec::new());
    for (constraint, Quantified { binder, arguments }) in outermost_universals(problem) {
        let side =
            |&own| unfold::range_of((&problem.graph, own), |at| bounds[at], &problem.parameters);
        let point: Vec<f64> = arguments.iter().map(|own| side(own).midpoint()).collect();
        let decider = Decider::new(&binder, &problem.tables);
        let mut peaks = decider.peaks(&point, None);
        let Some(highest) = peaks.first().cloned() else { continue };
        // Under an `or`, a quantifier need not hold.
        if !highest.margin.is_finite()
            || highest.margin > TIGHT * highest.spread + f64::EPSILON.sqrt()
        {
            continue;
        }
        let is_tight = |peak: &Peak| peak.spread > 0.0 && peak.margin >= -TIGHT * peak.spread;
        peaks.retain(is_tight);
        let cases = if peaks.is_empty() && highest.margin < -f64::EPSILON.sqrt() {
            &mut loose
        } else {
            &mut tight
        };
        peaks.extend(peaks.is_empty().then_some(highest));
        let ranges = decider.ranges();
        peaks
            .iter_mut()
            .for_each(|peak| peak.value = rounded(&peak.value, ranges, TIGHT_RESOLUTION));
        peaks.sort_by(|a, b| a.value.partial_cmp(&b.value).unwrap_or(std::cmp::Ordering::Equal));
        peaks.dedup_by(|a, b| a.value == b.value);
        let case = |peak: Peak| {
            WorstCase::new(constraint, &binder, peak.value, Some((-peak.margin).max(0.0)))
        };
        cases.extend(peaks.into_iter().map(case));
    }
    if tight.is_empty() { loose } else { tight }
}

/// Each with the position of its constraint.
fn outermost_universals(problem: &Problem) -> Vec<(usize, Quantified)> {
    let (mut found, mut graph) = (Vec::new(), None);
    for (position, &root) in problem.constraints.iter().enumerate() {
        if problem.graph.has_quantifier(root) {
            let graph = graph.get_or_insert_with(|| problem.graph.clone());
            map_literals(graph, (root, true), |graph, (id, truth)| {
                if let Node::Quantified(own) = graph.node(id)
                    && unfold::is_universal(own, truth)
                {
                    found.push((position, Quantified::clone(own)));
                }
                id
            });
        }
    }
    found
}

/// A few values such that the model has no solution even if its universal quantifiers are asked to
/// hold only at them. There are none if no such values are found.
pub(in crate::search) fn refuting_values(
    problem: &Problem,
    options: &Options,
    stop: &Stop,
) -> Vec<WorstCase> {
    let Some(mut exchange) = Exchange::new(problem, options, stop) else { return Vec::new() };
    if exchange.run(REFUTING_WORK).end != Some(End::Refuted) {
        return Vec::new();
    }
    let Exchange { problem, mut instances, .. } = exchange;
    let (mut work, mut options) = (0, options.clone().first());
    options.witnesses.clear();
    for place in 0..instances.0.len() {
        // The ends of the ranges come first, and are the plainest to keep.
        for position in (0..instances.0[place].values.len()).rev() {
            if work > REFUTING_WORK || stop.is_due() {
                break;
            }
            let value = instances.0[place].values.remove(position);
            let (rest, most_work) =
                (unfold::all(&problem, &mut instances, 0.0).problem, work + ATTEMPT_WORK);
            options.timeout = stop.time_left();
            if !is_refuted(&rest, &options, &mut work, most_work) {
                instances.0[place].values.insert(position, value);
            }
        }
    }
    let mut cases = Vec::new();
    for mut own in instances.0 {
        own.values.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        let case = |value| WorstCase::new(own.constraint, &own.binder, value, None);
        cases.extend(own.values.into_iter().map(case));
    }
    cases
}
