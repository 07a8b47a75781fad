//! Searches an unknown box again in smaller units, if it was the precision that stopped the search.
//!
//! Two roots near 1e-11 are as far apart, for their size, as 1 and 2. But a box round a multiple
//! root at zero never gets better, so a search in smaller units has a limit and may be thrown away.

use super::Search;
use crate::compile::LEAST_UNIT;
use crate::number::cut::extent;
use crate::number::interval::Interval;
use crate::problem::{Doubt, Options, Proof, Solution};
use crate::prove::is_subset;
use crate::search::context::Context;
use crate::search::{Snapshot, Status};

/// A side is small for its variable if its values are under this share of the unit,
const SMALL: f64 = 1e-3;
/// and it is not resolved yet if it is wider than this share of them.
const UNRESOLVED: f64 = 1e-10;
/// The work of one such search and those within it, for each root that it proves and for one more.
const WORK_PER_ROOT: u64 = 100_000_000;
/// If only some sides are small, a multiple root is more likely. Until a root is proved, such a search
/// gets this much work,
const FIRST_TRY: u64 = 10_000_000;
/// and one part in this many of the main search's.
const FIRST_TRY_PARTS: u64 = 16;
/// No more are started once those that came to nothing have taken this many first tries.
const MOST_WASTED_TRIES: u64 = 2;
/// Compiling the model again counts this much for each of its nodes.
const COMPILING_WORK: u64 = 5_000;
/// It is given up at so many unknown boxes, since those are a cloud round a multiple root.
const MOST_UNKNOWN: usize = 50;
/// If every side is small, or once a root is proved, a cloud is more likely to be one of several roots.
const MOST_UNKNOWN_AMONG_ROOTS: usize = 20_000;

impl Search {
    /// Replaces each group of unknown boxes by what a search in smaller units finds, if that is better.
    pub(super) fn zoom_in(&mut self, context: &Context) {
        if !context.strategy.zooms {
            return;
        }
        let mut wasted = 0;
        for group in self.found.take_groups() {
            let has_room = wasted < MOST_WASTED_TRIES * self.first_try();
            let units =
                smaller_units(context, &group).filter(|_| has_room && !context.is_interrupted());
            let mut work = 0;
            let better =
                units.and_then(|units| self.search_again(context, &group, units, &mut work));
            wasted += if better.is_none() { work } else { 0 };
            self.work += work;
            better.unwrap_or_else(|| vec![group]).into_iter().for_each(|box_| self.found.add(box_));
        }
    }

    fn first_try(&self) -> u64 {
        FIRST_TRY + self.work / FIRST_TRY_PARTS
    }

    /// Boxes that hold every solution in the group, of which one is proved or none is left.
    fn search_again(
        &mut self,
        context: &Context,
        group: &Solution,
        units: Vec<f64>,
        work: &mut u64,
    ) -> Option<Vec<Solution>> {
        let compiled = context.compiled();
        let mut sides = units.iter().zip(&compiled.units).zip(&compiled.real);
        let is_all_small = sides.all(|((new, old), &real)| !real || new < old);
        let first_try = self.first_try();
        let may_go_on = |search: &Search| {
            let (most_unknown, most_work) = match search.found.counted() as u64 {
                0 if !is_all_small => (MOST_UNKNOWN, first_try),
                roots => (MOST_UNKNOWN_AMONG_ROOTS, WORK_PER_ROOT * (1 + roots)),
            };
            search.work < most_work && search.found.set_boxes() < most_unknown
        };
        let mut options =
            Options { units, max_solutions: None, ..context.options_for_inner_search() };
        options.witnesses.retain(|witness| is_subset(witness, group.bounds()));
        let from =
            Snapshot { pending: vec![(group.bounds().to_vec(), 0.0)], ..Snapshot::default() };
        let mut search = Search::start(&compiled.problem, &options, Some(from)).ok()?;
        while search.advance().is_none() && may_go_on(&search) {}
        let is_complete = search.status == Some(Status::Complete);
        let solutions = if is_complete { std::mem::take(search.last_boxes()) } else { Vec::new() };
        *work = search.work + COMPILING_WORK * compiled.nodes.len() as u64;
        self.nodes += search.nodes;
        let is_better =
            solutions.is_empty() || solutions.iter().any(|one| one.proof() > Proof::Unknown);
        (is_complete && is_better).then_some(solutions)
    }
}

/// The units in which the group's small sides are of ordinary size, if it has any.
fn smaller_units(context: &Context, group: &Solution) -> Option<Vec<f64>> {
    let compiled = context.compiled();
    let unit = |(&side, &unit): (&Interval, &f64)| {
        let size = side.magnitude();
        let is_unresolved = size < SMALL * unit && extent(side) > UNRESOLVED * size;
        if is_unresolved && unit > LEAST_UNIT { size.max(LEAST_UNIT) } else { unit }
    };
    let units: Vec<f64> = group.bounds().iter().zip(&compiled.units).map(unit).collect();
    let may_help = !matches!(group.doubt(), Some(Doubt::Redundant | Doubt::Uncertain));
    (may_help && units != compiled.units).then_some(units)
}
