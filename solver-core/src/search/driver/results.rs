//! Hands over what a search found: one solution at a time, or all of them as an answer.

use super::Search;
use crate::problem::{Doubt, Proof, Solution};
use crate::prove::Prover;
use crate::search::optimum::Incumbent;
use crate::search::witness::Step;
use crate::search::{Answer, Status, found};

impl Search {
    /// The boxes that the iterator has not given, once the search has ended. Those beyond the
    /// number asked for go back among the pending ones.
    fn last_boxes(&mut self) -> &mut Vec<Solution> {
        if self.last.is_none() {
            self.last = Some(self.finish_found());
            self.check_witnesses(Step::Merge);
            self.last.iter().flatten().for_each(|solution| self.witnesses.check_claim(solution));
        }
        self.last.get_or_insert_default()
    }

    fn finish_found(&mut self) -> Vec<Solution> {
        let context = self.context().cloned();
        let mut prover = None;
        let mut solutions = self.found.finish(|group| {
            let compiled = context.as_ref()?.compiled();
            let prover = prover.get_or_insert_with(|| Prover::new(compiled));
            if compiled.has_parameters() {
                return prover.prove_for_all(compiled, group.bounds(), &|| {
                    context.as_ref().is_some_and(|context| context.is_interrupted())
                });
            }
            // At a jump or at the edge of a domain, Newton cannot help but a simple fraction may.
            (group.doubt() == Some(Doubt::NotSmooth))
                .then(|| prover.prove_exactly_near(compiled, group.bounds()))??;
            Some(Solution::claim(group.bounds(), Proof::Exists, None))
        });
        let room = self
            .options
            .max_solutions
            .map_or(usize::MAX, |wanted| wanted.saturating_sub(self.given));
        if solutions.len() > room {
            solutions.sort_by_key(|solution| {
                (!found::counts_as_solution(solution), std::cmp::Reverse(solution.proof()))
            });
            solutions.drain(room..).for_each(|extra| self.queue(extra.bounds(), 0.0, 0.0));
            self.status = self
                .status
                .map(|status| if status == Status::Complete { Status::Enough } else { status });
        }
        solutions
    }

    /// Runs to the end.
    pub fn finish(mut self) -> Answer {
        while self.advance().is_none() {}
        let mut solutions = std::mem::take(self.last_boxes());
        solutions.extend(self.incumbent.iter().flat_map(Incumbent::best).cloned());
        found::sort(&mut solutions);
        Answer {
            part: self.part.take(),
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
        }
    }
}

impl Iterator for Search {
    type Item = Solution;

    fn next(&mut self) -> Option<Solution> {
        loop {
            if let Some(better) = self.incumbent.as_mut().and_then(Incumbent::take_if_new) {
                return Some(better);
            }
            // With a limit on their number, which boxes to give is known only at the end.
            let ready = match self.status {
                None if self.options.max_solutions.is_some() => None,
                None => self.found.take_ready(),
                Some(_) => Some(self.last_boxes().pop()?),
            };
            if let Some(solution) = ready {
                self.given += 1;
                self.witnesses.release(solution.bounds());
                return Some(solution);
            }
            self.advance();
        }
    }
}
