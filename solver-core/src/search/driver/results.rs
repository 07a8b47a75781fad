//! Hands over what a search found: one solution at a time, or all of them as an answer.

use rustc_hash::FxHashSet;

use super::Search;
use super::exchange::prove_single_solutions;
use crate::problem::{Doubt, Optima, Proof, Solution, Stop};
use crate::prove::{Prover, hull_of};
use crate::search::context::Context;
use crate::search::optimum::Incumbent;
use crate::search::sets::sample::sample;
use crate::search::witness::Step;
use crate::search::{Answer, Status, found};

/// A proved box that holds a group of unknown ones, if one can be found.
fn prove_group(context: &Context, prover: &mut Prover, group: &Solution) -> Option<Solution> {
    let (compiled, bounds, interrupted) =
        (context.compiled(), group.bounds(), &|| context.is_interrupted());
    if compiled.has_parameters() {
        return prover.prove_for_all(compiled, bounds, interrupted);
    }
    // Newton's method cannot help at a multiple root or a jump, but a simple fraction may.
    matches!(group.doubt(), Some(Doubt::NotSmooth | Doubt::Singular)).then_some(())?;
    let proved = match prover.prove_exactly_near(compiled, bounds) {
        Some(_) => bounds.to_vec(),
        None => hull_of([bounds, &prover.prove_crossing(compiled, bounds, interrupted)?]),
    };
    compiled.has_fixed_wholes(&proved).then(|| Solution::claim(&proved, Proof::Exists, None))
}

impl Search {
    /// The boxes that the iterator has not given, once the search has ended. Those beyond the
    /// number asked for go back among the pending ones.
    pub(super) fn last_boxes(&mut self) -> &mut Vec<Solution> {
        if self.last.is_none() {
            self.last = Some(self.finish_found());
            self.check_witnesses(Step::Merge);
            self.last.iter().flatten().for_each(|solution| self.witnesses.check_claim(solution));
        }
        self.last.get_or_insert_default()
    }

    fn finish_found(&mut self) -> Vec<Solution> {
        let context = self.context().cloned();
        if let (Some(incumbent), Some(context), Optima::All) =
            (&self.incumbent, &context, self.options.optima)
        {
            return self.minimizers.finish(context, incumbent.best(), incumbent.upper_bound());
        }
        context.iter().for_each(|context| self.zoom_in(context));
        let inspection = &mut self.inspection;
        let mut solutions = self.found.finish(|group| {
            let context = context.as_ref()?;
            prove_group(context, &mut inspection.tools(context.compiled()).prover, group)
        });
        context.iter().for_each(|context| prove_single_solutions(context, &mut solutions));
        if let Some(count) = self.options.sample {
            return self.keep_sample(solutions, count);
        }
        let room = self
            .options
            .max_solutions
            .map_or(usize::MAX, |wanted| wanted.saturating_sub(self.handed_out.count()));
        if solutions.len() > room {
            solutions.sort_by_key(|solution| {
                (!found::counts_as_solution(solution), std::cmp::Reverse(solution.proof()))
            });
            solutions.drain(room..).for_each(|extra| self.queue(extra.bounds(), 0.0, 0.0));
            self.stop_short();
        }
        solutions
    }

    /// Says that the answer is not the whole one, unless the search has a reason already.
    fn stop_short(&mut self) {
        if self.status == Some(Status::Complete) {
            self.status = Some(Status::Enough);
        }
    }

    /// Returns `count` proved points of `cover`, whose other boxes go back among the pending ones.
    fn keep_sample(&mut self, mut cover: Vec<Solution>, count: usize) -> Vec<Solution> {
        found::sort(&mut cover);
        let stop = Stop::new(&self.options.cancel, self.started, self.options.timeout);
        let interrupted = &|| stop.is_due();
        let points = match self.context().cloned() {
            Some(context) => {
                let tools = self.inspection.tools(context.compiled());
                tools.probe(&context, |probe| sample(Some(probe), &cover, count, interrupted))
            }
            None => sample(None, &cover, count, interrupted),
        };
        if points.len() < count && self.status == Some(Status::Complete) && stop.is_due() {
            let is_cancelled = self.options.cancel.is_cancelled();
            self.status = Some(if is_cancelled { Status::Cancelled } else { Status::Timeout });
        }
        let bits = |one: &Solution| -> Vec<_> {
            one.bounds().iter().map(|side| (side.lo.to_bits(), side.hi.to_bits())).collect()
        };
        let kept: FxHashSet<_> = points.iter().map(bits).collect();
        for other in cover.iter().filter(|one| !kept.contains(&bits(one))) {
            self.queue(other.bounds(), 0.0, 0.0);
            self.stop_short();
        }
        points
    }

    /// Runs to the end. The answer lists the solutions that the iterator has not handed out.
    pub fn finish(mut self) -> Answer {
        while self.advance().is_none() {}
        let mut solutions = std::mem::take(self.last_boxes());
        let optimum = self.incumbent.as_ref().zip(self.context());
        if self.options.optima == Optima::One {
            solutions.extend(self.incumbent.iter().flat_map(Incumbent::best).cloned());
        }
        let stalled = optimum.filter(|_| self.status == Some(Status::Stalled));
        let obstacle = stalled
            .map(|(incumbent, context)| incumbent.obstacle(context.compiled(), &self.frontier));
        found::sort(&mut solutions);
        let answer = Answer {
            best: self.incumbent.as_ref().and_then(Incumbent::best).cloned().map(Box::new),
            handed_out: std::mem::take(&mut self.handed_out),
            legend: None,
            part: self.part.take(),
            obstacle,
            has_met_set: self.has_met_set() && self.options.sample.is_none(),
            status: self.status.unwrap_or(Status::Complete),
            solutions,
            pending: self
                .frontier
                .iter()
                .map(|node| node.cell.bounds[..self.variables].to_vec())
                .collect(),
            objective: self.incumbent.as_ref().map(|incumbent| incumbent.enclosure(&self.frontier)),
            tolerance: self.options.tolerance,
            nodes: self.nodes,
            elapsed: self.started.elapsed(),
            statistics: self.ledger.statistics(),
        };
        answer.with_legend(self.legend)
    }

    /// Whether [`next`](Iterator::next) would return at once, with a solution or because the search
    /// has ended. Until then, call [`advance`](Self::advance), and do other work between the calls.
    pub fn is_ready(&mut self) -> bool {
        if self.status.is_some() {
            self.last_boxes();
            return true;
        }
        // With a limit on their number, which boxes to give is known only at the end.
        let is_limited = self.options.max_solutions.or(self.options.sample).is_some();
        self.incumbent.as_ref().is_some_and(Incumbent::has_new)
            || (!is_limited && self.found.has_ready())
    }

    fn hand_out(&mut self) -> Option<Solution> {
        let solution = match self.status {
            None => self.found.take_ready(),
            Some(_) => self.last_boxes().pop(),
        }?;
        self.handed_out.add(&solution);
        self.witnesses.release(solution.bounds());
        Some(solution)
    }
}

impl Iterator for Search {
    type Item = Solution;

    fn next(&mut self) -> Option<Solution> {
        while !self.is_ready() {
            self.advance();
        }
        let better = self.incumbent.as_mut().and_then(Incumbent::take_if_new);
        let mut solution = better.or_else(|| self.hand_out())?;
        solution.set_legend(self.legend.as_ref());
        Some(solution)
    }
}
