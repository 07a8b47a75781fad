//! Finds a first solution with the local solver, without waiting for the search to reach one.

use crate::local::given_or_starting_value;
use crate::number::cut::scale_of;
use crate::number::interval::Interval;
use crate::problem::Solution;
use crate::search::context::Context;
use crate::search::found::counts_as_solution;
use crate::search::task::Node;
use crate::search::worker::Worker;

/// A proof's box must fit inside the bounds, so a point is first sought this share of a side clear of them.
const MARGIN: f64 = 1e-4;

impl Worker {
    /// Runs the local solver in the box, and reports what can be proved beside its point. Returns
    /// whether that ends the search. If it does not, the box still has to be searched.
    pub(super) fn finds_all_that_is_wanted(&mut self, context: &Context, node: &Node) -> bool {
        let compiled = context.compiled();
        if !compiled.has_fixed_wholes(&node.cell.bounds) || compiled.real_count == 0 {
            return false;
        }
        let found = self.solve_locally(context, &node.cell.bounds[..compiled.tape.inputs]);
        let work = self.local.take_work() + self.prover().take_work();
        self.contractors.workspace.work += work;
        self.result.local_work += work;
        let Some(solution) = found.filter(counts_as_solution) else { return false };
        self.result.solutions.push(solution);
        context.options.max_solutions == Some(1)
    }

    fn solve_locally(&mut self, context: &Context, inputs: &[Interval]) -> Option<Solution> {
        let (compiled, interrupted) = (context.compiled(), &|| context.is_interrupted());
        self.point.clear();
        let start = |(input, &side): (usize, &Interval)| {
            given_or_starting_value(compiled, input, side).max(side.lo).min(side.hi)
        };
        self.point.extend(inputs.iter().enumerate().map(start));
        self.limits.clear();
        self.limits.extend(inputs.iter().zip(&self.point).map(|(&side, value)| {
            let margin = MARGIN * scale_of(side, *value);
            Interval::new(side.lo + margin, side.hi - margin)
        }));
        let is_feasible = [&self.limits[..], inputs]
            .into_iter()
            .any(|limits| self.local.find_feasible(compiled, limits, &mut self.point, interrupted));
        let prover = &mut self.contractors.workspace.prover;
        is_feasible.then(|| prover.prove_near(compiled, &mut self.point, |_| true, interrupted))?
    }
}
