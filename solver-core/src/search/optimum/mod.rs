//! Branch and bound. Everything is minimised; a maximum is the negated minimum of the negation.
//!
//! The incumbent is the best proved point, and its objective is the upper bound. Only points below
//! the cutoff, a gap under the upper bound, are searched for. So the optimum is at least the least of
//! the cutoff, the lower bounds of the waiting boxes, and those of the boxes too small to split.
//!
//! | For | See |
//! |---|---|
//! | A visit to one box | [`narrow`], and then [`fate`] |
//! | Lower bounds and splits | [`relaxed`], [`branching`] and [`history`] |
//! | Upper bounds | [`starts`], [`descent`], [`points`] and [`face`], as [`allowance`] lets them |
//! | The end of the search | [`incumbent`], [`gap`], [`obstacle`] and [`minimizers`] |

mod allowance;
mod branching;
mod descent;
mod dive;
mod draws;
mod face;
mod fate;
mod gap;
mod history;
mod incumbent;
mod minimizers;
mod narrow;
mod obstacle;
mod points;
mod relaxed;
mod starts;

pub(super) use allowance::{Allowance, Turns};
pub(super) use descent::Descent;
pub(super) use gap::Gap;
pub(super) use history::{History, Observation};
pub(super) use incumbent::{FeasibleBox, Incumbent};
pub(super) use minimizers::Minimizers;
use narrow::Visit;
pub use obstacle::Obstacle;
pub(super) use points::prove_point;
pub(super) use relaxed::{Inheritance, Relaxed};

use super::context::Context;
use super::task::{Node, Task};
use super::witness::Step;
use super::worker::{Fate, Worker};
use crate::problem::Refuted;

/// A box that the trial of a split has narrowed is bounded again, up to this often in one visit.
const MOST_TRIALS: usize = 100;

impl Worker {
    /// `objective` is the place of the objective's range in the box.
    pub(super) fn visit_for_optimum(
        &mut self,
        context: &Context,
        node: &mut Node,
        objective: usize,
        task: Task<'_>,
    ) -> Fate {
        self.relaxed.iter_mut().for_each(|relaxed| relaxed.leave_box());
        let fate = self.narrow_and_judge(context, node, objective, task).unwrap_or(Fate::Done);
        self.collect_outer_work();
        fate
    }

    fn narrow_and_judge(
        &mut self,
        context: &Context,
        node: &mut Node,
        objective: usize,
        task: Task<'_>,
    ) -> Result<Fate, Refuted> {
        let mut visit = Visit::new(node, objective, task.serial == 0 && self.result.nodes == 0);
        for _ in 0..MOST_TRIALS {
            self.narrow(context, node, &mut visit, task)?;
            if context.is_interrupted() {
                break;
            }
            let held = context.witnesses.inside(&node.cell.bounds);
            if let Some(fate) = self.branch_or_drop(context, node, task)? {
                let bound = match fate {
                    Fate::Done => self.result.dropped_bound,
                    Fate::Split(_) | Fate::SplitSet(_) | Fate::Postponed => Some(node.lower_bound),
                };
                held.check_bound(Step::Judgement, None, bound);
                return Ok(fate);
            }
        }
        Ok(Fate::Postponed)
    }

    fn collect_outer_work(&mut self) {
        let work = self.relaxed.as_mut().map_or(0, |relaxed| relaxed.outer.take_work());
        self.contractors.workspace.work += work;
    }

    /// The best point that the task knows.
    fn best<'a>(&'a self, task: Task<'a>) -> Option<&'a FeasibleBox> {
        self.result.best.as_ref().or(task.best)
    }

    fn upper_bound(&self, task: Task<'_>) -> f64 {
        self.best(task).map_or(f64::INFINITY, |best| best.objective)
    }

    /// Whether a box is within the gap, and is split on only because all optima are wanted.
    pub(super) fn is_finalist(&self, context: &Context, node: &Node, task: Task<'_>) -> bool {
        Gap::of(&context.options).is_finalist(node.lower_bound, self.upper_bound(task))
    }

    /// Lets a lower bound stand for points that are dropped.
    fn note_dropped(&mut self, lower_bound: f64) {
        let least = self.result.dropped_bound.map_or(lower_bound, |least| least.min(lower_bound));
        self.result.dropped_bound = Some(least);
    }
}
