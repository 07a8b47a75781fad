//! The state of a search between two rounds, taken out and put back.

use super::Search;
use crate::problem::Solution;
use crate::prove::Prover;
use crate::search::Snapshot;
use crate::search::optimum::Incumbent;

impl Search {
    #[doc(hidden)]
    pub fn snapshot(&self) -> Snapshot {
        let bound = |lower_bound: f64| {
            self.incumbent.as_ref().map_or(0.0, |incumbent| incumbent.signed(lower_bound))
        };
        let best = self.incumbent.iter().flat_map(Incumbent::best);
        Snapshot {
            solutions: self
                .found
                .save()
                .chain(self.last.iter().flatten().chain(best).cloned())
                .collect(),
            pending: self
                .frontier
                .iter()
                .map(|node| (node.cell.bounds[..self.variables].to_vec(), bound(node.lower_bound)))
                .collect(),
            settled_bounds: self
                .incumbent
                .iter()
                .flat_map(Incumbent::dropped_bound)
                .map(bound)
                .collect(),
            nodes: self.nodes,
        }
    }

    pub(super) fn restore(&mut self, snapshot: Snapshot) -> Result<(), String> {
        let boxes = snapshot
            .pending
            .iter()
            .map(|(sides, _)| &sides[..])
            .chain(snapshot.solutions.iter().map(Solution::bounds));
        if let Some(sides) = boxes.into_iter().find(|sides| sides.len() != self.variables) {
            return Err(format!(
                "a saved box has {} sides, but the model has {} variables",
                sides.len(),
                self.variables
            ));
        }
        let (context, share) = (self.context().cloned(), 1.0 / snapshot.pending.len() as f64);
        for (sides, bound) in &snapshot.pending {
            let lower_bound =
                self.incumbent.as_ref().map_or(0.0, |incumbent| incumbent.signed(*bound));
            self.queue(sides, share, lower_bound);
        }
        match (&mut self.incumbent, context) {
            (Some(incumbent), Some(context)) => {
                incumbent.restore(&context, snapshot.solutions, &snapshot.settled_bounds)
            }
            (None, Some(context)) => {
                let mut prover = Prover::new(context.compiled());
                for solution in snapshot.solutions {
                    self.inspection.notice(context.compiled(), &solution);
                    let subject =
                        |saved: &Solution| prover.recover_subject(context.compiled(), saved);
                    self.found.restore(solution, subject);
                }
            }
            (_, None) => {
                snapshot.solutions.into_iter().for_each(|solution| self.found.add(solution))
            }
        }
        let restored = self.found.set_boxes();
        self.boxes_forgiven = if restored > self.refinement.most_boxes() { restored } else { 0 };
        self.nodes = snapshot.nodes;
        Ok(())
    }
}
