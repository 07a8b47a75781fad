//! Splits the boxes of a set evenly, the largest first, until the budget of boxes is spent.

use super::ruler::Ruler;
use crate::compile::Compiled;
use crate::number::cut::{Integrality, can_split, cut_point, parts};
use crate::search::branch::Split;
use crate::search::context::Context;
use crate::search::strategy::SetAnswer;
use crate::search::task::{Node, SetBox};

/// The budget of boxes, which take about 60 MB in a few variables, and a second to write as JSON.
const MOST_BOXES: usize = 200_000;
/// It is less if they would have more than this many sides in all,
const MOST_SIDES: usize = 1_200_000;
/// or if refining them counts more than this much work,
const MOST_WORK: u64 = 2_000_000_000;
/// but never less than this many.
const FEWEST_BOXES: usize = 500;
/// For a sample, this many boxes for each point give enough to choose from,
const BOXES_PER_SAMPLE: usize = 20;
/// and there are at least this many, so that most of them do hold a point.
const FEWEST_FOR_SAMPLE: usize = 20_000;
/// Work that refutes as many boxes as it makes never fills the budget. It stops at this multiple.
const OVERDRAFT: u64 = 3;

/// A generation splits each box that is at least this share of the size of the largest,
const LARGE: f64 = 0.6;
/// and at least one box in this many, so that sorting them stays a small part of the work.
const FEWEST_SPLIT: usize = 8;
/// A split adds a box, and often inner ones too. So a generation uses one part in this many of the room.
const ROOM_PARTS: usize = 2;
/// The rulers are measured anew in each generation up to this many boxes, and then as they double.
const ALWAYS_MEASURED: usize = 4_096;

#[derive(Debug)]
pub(in crate::search) struct Refinement {
    most_boxes: usize,
    /// The work that has gone into the set's boxes.
    pub(in crate::search) work: u64,
    rulers: Vec<Ruler>,
    /// How many boxes there were when the rulers were measured.
    measured_at: usize,
}

impl Refinement {
    /// `sample` is the number of points that are wanted, if the boxes are not.
    pub(in crate::search) fn new(variables: usize, sample: Option<usize>) -> Self {
        let for_sample =
            |count: usize| count.saturating_mul(BOXES_PER_SAMPLE).max(FEWEST_FOR_SAMPLE);
        let most_boxes = sample.map_or(MOST_BOXES, for_sample).min(MOST_BOXES);
        let most_boxes = most_boxes.min(MOST_SIDES / variables.max(1)).max(FEWEST_BOXES);
        Self { most_boxes, work: 0, rulers: Vec::new(), measured_at: 0 }
    }

    pub(in crate::search) fn most_boxes(&self) -> usize {
        self.most_boxes
    }

    /// How many of `waiting` boxes may be split, when `reported` others are done with.
    fn room(&self, waiting: usize, reported: usize) -> usize {
        let (boxes, most_work) =
            (waiting + reported, MOST_WORK * self.most_boxes as u64 / MOST_BOXES as u64);
        let most_work = most_work.max(MOST_WORK / 2);
        let by_work = match self.work {
            work if work < most_work => {
                (boxes as f64 * most_work as f64 / (work + 1) as f64).min(1e18) as usize
            }
            work if work < OVERDRAFT * most_work => 0,
            _ => return 0,
        };
        let room = self.most_boxes.min(by_work.max(FEWEST_BOXES)).saturating_sub(boxes);
        if room * FEWEST_SPLIT < waiting { 0 } else { room.div_ceil(ROOM_PARTS) }
    }

    /// Takes the largest boxes out of `waiting`, and returns their halves. There are none once the
    /// budget is spent.
    pub(in crate::search) fn next_generation(
        &mut self,
        context: &Context,
        waiting: &mut Vec<SetBox>,
        reported: usize,
    ) -> Vec<Node> {
        let compiled = context.compiled();
        let room = self.room(waiting.len(), reported).min(waiting.len());
        if room == 0 {
            return Vec::new();
        }
        if waiting.len() <= ALWAYS_MEASURED || waiting.len() >= 2 * self.measured_at {
            self.measure(compiled, waiting);
        }
        let sizes: Vec<f64> = waiting.iter().map(|one| self.widest(compiled, one).1).collect();
        let largest = sizes.iter().copied().fold(0.0, f64::max);
        let large = sizes.iter().filter(|&&size| size >= LARGE * largest).count();
        let mut count = large.max(waiting.len() / FEWEST_SPLIT).clamp(1, room);
        let mut ranked = sizes.clone();
        let least = *ranked.select_nth_unstable_by(count - 1, |a, b| b.total_cmp(a)).1;
        // Of boxes that are just that size, the first ones make up the number.
        count -= sizes.iter().filter(|&&size| size > least).count();
        let mut sizes = sizes.into_iter();
        let is_chosen = |_: &mut SetBox| {
            let size = sizes.next().unwrap_or(0.0);
            let makes_up = size == least && count > 0;
            count -= usize::from(makes_up);
            size > least || makes_up
        };
        let chosen: Vec<SetBox> = waiting.extract_if(.., is_chosen).collect();
        let cut = |one: SetBox| match context.strategy.set_answer {
            SetAnswer::WithinBudget => self.cut_evenly(compiled, one),
            // The worker's choice leads to the fewest boxes of a given precision.
            SetAnswer::ToPrecision => one,
        };
        chosen.into_iter().map(cut).flat_map(SetBox::halves).collect()
    }

    fn measure(&mut self, compiled: &Compiled, waiting: &[SetBox]) {
        let ruler = |(index, &unit): (usize, &f64)| {
            Ruler::of(waiting.iter().map(|one| one.node.cell.bounds[index]), unit)
        };
        self.rulers = compiled.units.iter().enumerate().map(ruler).collect();
        self.measured_at = waiting.len();
    }

    /// The side that is the largest share of the set, of those that may be split, and that share.
    fn widest(&self, compiled: &Compiled, one: &SetBox) -> (usize, f64) {
        let bounds = &one.node.cell.bounds;
        let is_open = |&index: &usize| {
            compiled.real[index] && can_split(bounds[index], compiled.precision[index])
        };
        let share = |index: usize| (index, self.rulers[index].share(bounds[index]));
        let shares = (0..self.rulers.len()).filter(is_open).map(share);
        shares.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((one.split.position, 0.0))
    }

    /// Moves a box's split to its widest side. The halves cover the box, whichever side is split.
    fn cut_evenly(&self, compiled: &Compiled, mut one: SetBox) -> SetBox {
        let (position, share) = self.widest(compiled, &one);
        if share > 0.0 {
            let side = one.node.cell.bounds[position];
            one.split = Split { position, parts: parts(side, cut_point(side), Integrality::Real) };
        }
        one
    }
}
