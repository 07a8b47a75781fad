//! Brings back the boxes that workers put aside: those of sets, and those that are far out.

use super::Search;
use crate::number::cut::extent;
use crate::number::interval::Interval;
use crate::problem::{Doubt, Proof, Solution};
use crate::prove::hull_of;
use crate::search::context::Context;
use crate::search::horizon::Horizon;
use crate::search::sets::touching::groups;
use crate::search::strategy::SetAnswer;
use crate::search::task::{Node, SetBox, Sets, Sign};

/// Boxes that hang together within this relative width are one cloud round a multiple root.
const WIDEST_CLOUD: f64 = 0.03;

impl Search {
    /// From now on, workers put aside the boxes that show this sign of a set.
    pub(super) fn refine_evenly(&mut self, sign: Sign) {
        match self.sets {
            Sets::NotSeen | Sets::PutAside(Sign::Solutions) => self.sets = Sets::PutAside(sign),
            Sets::PutAside(Sign::Clouds) | Sets::Concluded | Sets::DepthFirst => {}
        }
    }

    /// Gives up on the far boxes of the present shell, if it has had its work.
    pub(super) fn charge_far_work(&mut self, context: &Context, work: u64) {
        if !self.horizon.spend(work) || work == 0 {
            return;
        }
        let (unbounded, horizon) = (&context.strategy.unbounded, self.horizon.distance());
        let in_shell =
            |bounds: &[Interval]| unbounded.is_far(bounds) && unbounded.distance(bounds) <= horizon;
        let given_up = self.frontier.take_if(|node| in_shell(&node.cell.bounds));
        unbounded.give_up(given_up, self.variables).into_iter().for_each(|far| self.found.add(far));
    }

    /// Finds the workers more to do, if they have nothing and any box is put aside.
    pub(super) fn refill(&mut self, context: &Context) {
        if self.frontier.ready() == 0 && !self.frontier.sets.is_empty() {
            let reported = self.found.set_boxes().saturating_sub(self.boxes_forgiven);
            let waiting = &mut self.frontier.sets;
            let halves = self.refinement.next_generation(context, waiting, reported);
            halves.into_iter().rev().for_each(|half| self.frontier.push(half));
        }
        while self.frontier.ready() == 0 && !self.frontier.far.is_empty() {
            let far = std::mem::take(&mut self.frontier.far);
            let is_bounded = |node: &Node| context.strategy.unbounded.is_bounded(&node.cell.bounds);
            let ends = self.horizon.is_first()
                && self.frontier.sets.is_empty()
                && far.iter().all(is_bounded);
            if ends {
                self.horizon = Horizon::NONE;
            }
            if ends || self.horizon.move_out(self.work) {
                far.into_iter().rev().for_each(|node| self.frontier.push(node));
            } else {
                let given_up = context.strategy.unbounded.give_up(far, self.variables);
                given_up.into_iter().for_each(|far| self.found.add(far));
            }
        }
        if self.frontier.ready() == 0 && !self.frontier.sets.is_empty() {
            self.end_refinement(context);
        }
    }

    /// The budget is spent. The boxes are reported as they are or, if the user chose a precision,
    /// searched on depth first.
    fn end_refinement(&mut self, context: &Context) {
        let mut waiting = std::mem::take(&mut self.frontier.sets);
        if context.strategy.set_answer == SetAnswer::ToPrecision {
            self.sets = Sets::DepthFirst;
            let halves = waiting.into_iter().rev().flat_map(SetBox::halves);
            return halves.for_each(|half| self.frontier.push(half));
        }
        if self.sets == Sets::PutAside(Sign::Clouds) && context.compiled().determined {
            waiting = self.report_small_clouds(context, waiting);
        }
        self.sets = Sets::Concluded;
        waiting.into_iter().rev().for_each(|one| self.frontier.push(one.node));
    }

    /// Reports each small connected group of boxes as one, and returns the other boxes.
    fn report_small_clouds(&mut self, context: &Context, waiting: Vec<SetBox>) -> Vec<SetBox> {
        let compiled = context.compiled();
        let boxes: Vec<&[Interval]> =
            waiting.iter().map(|one| compiled.variables_of(&one.node.cell.bounds)).collect();
        let mut is_left = vec![true; boxes.len()];
        for group in groups(&boxes) {
            let hull = hull_of(group.iter().map(|&index| boxes[index]));
            let is_small = |(index, &side): (usize, &Interval)| {
                side.is_bounded()
                    && extent(side) <= WIDEST_CLOUD * compiled.size_within_range(index, side)
            };
            if hull.iter().enumerate().all(is_small) {
                group.into_iter().for_each(|index| is_left[index] = false);
                self.found.add(Solution::claim(&hull, Proof::Unknown, Some(Doubt::Singular)));
            }
        }
        waiting
            .into_iter()
            .zip(is_left)
            .filter_map(|(one, is_left)| is_left.then_some(one))
            .collect()
    }
}
