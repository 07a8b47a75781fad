//! Between rounds, looks at where the search is stuck: for a set of solutions, or for a point at
//! which a constraint is exactly tight.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Search;
use crate::compile::{Compiled, Order};
use crate::number::cut::extent;
use crate::number::interval::Interval;
use crate::problem::{Doubt, Proof, Solution};
use crate::prove::{Centre, Isolated, centres_near, is_subset, meet};
use crate::search::context::Context;
use crate::search::found::is_root;
use crate::search::sets::probe::Tools;
use crate::search::task::{Sets, Sign};
use crate::search::witness::Step;

/// Unknown boxes within this relative distance of each other are in one place.
const ONE_PLACE: f64 = 1e-3;
/// A new unknown box is compared with this many of the latest places.
const RECENT_PLACES: usize = 16;
/// No more places than this are looked into.
const MOST_PLACES: usize = 200;
/// So many unknown boxes with no new place among them are a cloud, or a curve.
const CLOUD: usize = 20_000;
/// A search is first looked into after this much work, even if it has met no trouble,
const FIRST_LOOK: u64 = 10_000_000;
/// and again when it has done this many times as much,
const LOOK_SPACING: u64 = 3;
/// and this many times what the last look took.
const WORK_PER_LOOK: u64 = 100;
/// The first look is expected to take this many evaluations of the model.
const EVALUATIONS_PER_LOOK: u64 = 100;
/// A waiting box of this relative width may be part of a cluster.
const SMALL_BOX: f64 = 1e-2;
/// Series may take this much work, and one part in this many of the search's.
const SERIES_WORK: u64 = 200_000_000;
const SERIES_PARTS: u64 = 8;

/// What the search has met so far.
#[derive(Default)]
pub(super) struct Inspection {
    /// Built when first needed.
    tools: Option<Tools>,
    recent: VecDeque<Vec<Interval>>,
    /// The first box of each place that has not been looked into yet.
    new_places: Vec<Vec<Interval>>,
    places: usize,
    boxes_since_new_place: usize,
    /// Whether a box is proved to hold part of a set.
    pub(super) has_proved_set: bool,
    tried: FxHashSet<Centre>,
    series_work: u64,
    next_look: Option<u64>,
}

impl Inspection {
    pub(super) fn tools(&mut self, compiled: &Compiled) -> &mut Tools {
        self.tools.get_or_insert_with(|| Tools::new(compiled))
    }

    /// Takes note of a box that is reported.
    pub(super) fn notice(&mut self, compiled: &Compiled, solution: &Solution) {
        let is_trouble = match solution.doubt() {
            None => {
                self.has_proved_set |= solution.proof() >= Proof::Exists && !is_root(solution);
                false
            }
            Some(Doubt::Edge | Doubt::Continuum) => !self.has_proved_set,
            Some(Doubt::Unbounded | Doubt::Uncertain) => false,
            Some(_) => !is_root(solution),
        };
        if !is_trouble {
            return;
        }
        let bounds = solution.bounds();
        self.boxes_since_new_place += 1;
        if !self.recent.iter().rev().any(|place| meet(place, bounds)) {
            let widen = |(index, &side): (usize, &Interval)| {
                let size = compiled.size_within_range(index, side);
                let reach = if compiled.real[index] { ONE_PLACE * size } else { 0.0 };
                Interval::new(side.lo - reach, side.hi + reach)
            };
            self.recent.push_back(bounds.iter().enumerate().map(widen).collect());
            self.recent.drain(..self.recent.len().saturating_sub(RECENT_PLACES));
            self.new_places.extend((self.places < MOST_PLACES).then(|| bounds.to_vec()));
            self.places += 1;
            self.boxes_since_new_place = 0;
        }
    }
}

impl Search {
    /// Acts on what the last round has met. Before the first, it only looks for a set.
    pub(super) fn inspect(&mut self, context: &Context) {
        let compiled = context.compiled();
        if self.incumbent.is_some() || compiled.real_count == 0 {
            return;
        }
        let expected_cost = EVALUATIONS_PER_LOOK * compiled.system.work(Order::Derivatives);
        let first_look =
            if compiled.determined { FIRST_LOOK.max(WORK_PER_LOOK * expected_cost) } else { 0 };
        let is_due = self.work >= self.inspection.next_look.unwrap_or(first_look);
        let mut places = std::mem::take(&mut self.inspection.new_places);
        if is_due {
            let ends = self.frontier.ends().map(|node| compiled.variables_of(&node.cell.bounds));
            places.extend(ends.map(<[Interval]>::to_vec));
        }
        for place in &places {
            self.look_into(context, place);
        }
        if is_due {
            let cost = self.inspection.tools.as_mut().map_or(0, Tools::take_work);
            let next = (LOOK_SPACING * self.work).max(self.work + WORK_PER_LOOK * cost);
            self.inspection.next_look = Some(next.max(FIRST_LOOK));
        }
        // The local solver cannot see into a quantifier, so it could not find such a set.
        let is_quantified_set = compiled.system.has_quantifiers() && !compiled.determined;
        if self.inspection.has_proved_set || is_quantified_set {
            self.refine_evenly(Sign::Solutions);
        }
        if self.inspection.boxes_since_new_place > CLOUD {
            self.refine_evenly(Sign::Clouds);
        }
    }

    fn look_into(&mut self, context: &Context, place: &[Interval]) {
        let compiled = context.compiled();
        let is_hazy = compiled.determined
            && self.horizon.is_limited()
            && context.strategy.unbounded.is_hazy(place);
        if self.sets == Sets::NotSeen
            && !is_hazy
            && self.inspection.tools(compiled).probe(context, |probe| probe.finds_set_in(place))
        {
            return self.refine_evenly(Sign::Solutions);
        }
        let is_small = |(index, &side): (usize, &Interval)| {
            extent(side) <= SMALL_BOX * compiled.size_of(index, side)
        };
        if !context.strategy.proves_exactly || !place.iter().enumerate().all(is_small) {
            return;
        }
        for centre in centres_near(compiled, place) {
            let allowed = SERIES_WORK + self.work / SERIES_PARTS;
            let mut budget = allowed.saturating_sub(self.inspection.series_work);
            if budget == 0
                || context.is_interrupted()
                || !self.inspection.tried.insert(centre.clone())
            {
                continue;
            }
            let prover = &mut self.inspection.tools(compiled).prover;
            let isolated = prover.isolate_exactly(compiled, &centre, &mut budget);
            self.inspection.series_work = allowed - budget;
            if let Some(isolated) = isolated {
                self.exclude(isolated);
            }
        }
    }

    /// Drops what lies in a region, and reports the one solution that it may hold.
    fn exclude(&mut self, Isolated { solution, region }: Isolated) {
        self.witnesses.check_exclusion(&region, solution.as_ref());
        self.found.drop_unknown_within(&region);
        solution.into_iter().for_each(|solution| self.found.add(solution));
        self.frontier.take_if(|node| is_subset(&node.cell.bounds, &region));
        self.frontier.sets.retain(|one| !is_subset(&one.node.cell.bounds, &region));
        let region: Arc<[Interval]> = region.into();
        for node in self.frontier.iter_mut().filter(|node| meet(&node.cell.bounds, &region)) {
            node.excluded.push(Arc::clone(&region));
        }
        self.inspection.boxes_since_new_place = 0;
        self.check_witnesses(Step::Exclusion);
    }
}
