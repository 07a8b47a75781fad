//! Splits a box that narrowing is done with, or drops it and lets its lower bound stand for it.

use super::Gap;
use super::branching::Choice;
use crate::number::cut::extent;
use crate::number::interval::Interval;
use crate::problem::{Optima, Refuted};
use crate::prove::{Survey, hull_of};
use crate::search::branch;
use crate::search::context::Context;
use crate::search::task::{Node, Task};
use crate::search::worker::{Fate, Worker};

/// A box with a side beyond this size waits until bounding the unbounded variables has been tried.
const FAR_OUT: f64 = 1e30;
/// A variable whose whole range is tiny is split finer than the precision, by this factor at most.
const FINEST_SCALE: f64 = 1e-12;
/// A side is not split once parameters move the constraints this many times as much as it does.
const RESOLUTION: f64 = 16.0;
/// A gap within this many times the spread that parameters give the objective cannot be closed.
const SPREAD_MARGIN: f64 = 1.05;

impl Worker {
    /// `None` if the trial of a split has narrowed the box, so that it should be bounded again.
    pub(super) fn branch_or_drop(
        &mut self,
        context: &Context,
        node: &mut Node,
        task: Task<'_>,
    ) -> Result<Option<Fate>, Refuted> {
        let compiled = context.compiled();
        if context.strategy.evaluates_boxes {
            Refuted::unless(self.prover().survey(compiled, &node.cell.bounds) != Survey::Refuted)?;
            node.lower_bound = node.lower_bound.max(self.prover().objective_range(compiled).lo);
            self.prover().narrow_by_quantifiers(compiled, &mut node.cell.bounds)?;
        }
        let sides = compiled.variables_of(&node.cell.bounds);
        if !task.has_tried_bounding && sides.iter().any(|side| side.mignitude() > FAR_OUT) {
            self.result.asks_for_bounding = true;
            return Ok(Some(Fate::Postponed));
        }
        self.set_widths_for_gap(context, &node.cell.bounds);
        if self.is_gap_from_parameters(context, node, task) || self.is_lost_in_overflow(node) {
            return Ok(Some(self.drop_undecided(context, node, task)));
        }
        let is_finalist = self.is_finalist(context, node, task);
        if let Some(relaxed) = &mut self.relaxed {
            let choice = match compiled.problem.extensions.branching.is_some() || is_finalist {
                true => Choice::Unguided,
                false => relaxed.choose(
                    compiled,
                    &context.witnesses,
                    &mut node.cell.bounds,
                    &self.widths,
                ),
            };
            match choice {
                Choice::Narrowed => return Ok(None),
                Choice::Split(split, expectation) => {
                    relaxed.bequeath(node, Some(expectation));
                    return Ok(Some(Fate::Split(split)));
                }
                Choice::Unguided => relaxed.bequeath(node, None),
            }
        }
        let split = match is_finalist {
            true => branch::widest(compiled, &node.cell, &self.widths),
            false => branch::for_optimum(context, &mut self.contractors, &node.cell, &self.widths),
        };
        if let Some(split) = split {
            return Ok(Some(Fate::Split(split)));
        }
        Refuted::unless(!self.is_infeasible(context, &node.cell.bounds))?;
        Ok(Some(self.drop_undecided(context, node, task)))
    }

    /// Drops a box that may hold feasible points, since splitting it would not help.
    fn drop_undecided(&mut self, context: &Context, node: &Node, task: Task<'_>) -> Fate {
        self.note_dropped(node.lower_bound);
        if node.lower_bound < Gap::of(&context.options).closed_above(self.upper_bound(task)) {
            let boxes =
                [context.compiled().variables_of(&node.cell.bounds), &self.result.undecided];
            self.result.undecided = hull_of(boxes);
        }
        if context.options.optima == Optima::All {
            self.result.minimizers.push(Node { inheritance: None, ..node.clone() });
        }
        Fate::Done
    }

    /// Sets the widths below which splitting cannot close the gap.
    fn set_widths_for_gap(&mut self, context: &Context, bounds: &[Interval]) {
        let (compiled, prover) = (context.compiled(), &mut self.contractors.workspace.prover);
        if compiled.has_parameters() {
            return prover.useful_widths(compiled, bounds, RESOLUTION, &mut self.widths);
        }
        let scaled = |(&precision, &range): (&f64, &Interval)| {
            precision * extent(range).clamp(FINEST_SCALE, 1.0)
        };
        self.widths.clear();
        self.widths.extend(compiled.precision.iter().zip(&compiled.root).map(scaled));
    }

    /// Whether the parameters alone account for the gap in this box.
    fn is_gap_from_parameters(&mut self, context: &Context, node: &Node, task: Task<'_>) -> bool {
        let (compiled, gap) = (context.compiled(), self.upper_bound(task) - node.lower_bound);
        if !compiled.has_parameters() {
            return false;
        }
        let middle: Vec<Interval> =
            node.cell.bounds.iter().map(|side| Interval::point(side.midpoint())).collect();
        self.prover().objective_over(compiled, &middle);
        let spread = self.prover().objective_range(compiled);
        !spread.is_empty() && spread.is_bounded() && gap <= SPREAD_MARGIN * spread.width()
    }

    fn is_infeasible(&mut self, context: &Context, bounds: &[Interval]) -> bool {
        let compiled = context.compiled();
        if compiled.variables_of(bounds).iter().all(|side| side.is_point()) {
            self.prover().decide_point(compiled, bounds).is_none()
        } else {
            self.prover().survey(compiled, bounds) == Survey::Refuted
        }
    }
}
