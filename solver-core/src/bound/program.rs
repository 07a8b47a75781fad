//! The linear program of one box: which rows it has, and their scaled copy in the simplex.

use std::sync::Arc;

use super::envelope::Facet;
use super::lift::Lifted;
use super::row::{Row, middle};
use crate::number::cut::{extent, nearest_to_zero};
use crate::number::interval::Interval;
use crate::number::matrix::fill;
use crate::number::simplex::{Outcome, Simplex, Status};
use crate::problem::Stop;
use crate::tape::Slot;

pub(super) const NOT_LOADED: u32 = u32::MAX;
/// A range is scaled by its width, unless that exceeds its nearer end's size by more than this. The
/// solutions may then be far smaller than the range, so the scale is a mean of the two,
const WIDE: f64 = 10.0;
/// but no more than this many times that size.
const WIDEST: f64 = 1e3;
/// The simplex takes a range as a point if its width is below this share of its size.
const POINTLIKE: f64 = 1e-14;
/// It takes a scaled limit beyond this as infinite, since sums with it would lose every digit.
const ENDLESS: f64 = 1e11;
/// A row's limits are widened by this share of its terms' sizes, for the rounding of their sum.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// A run takes at most this many pivots for each row, and a few more.
const MOST_PIVOTS_PER_ROW: usize = 5;
const SPARE_PIVOTS: usize = 100;
/// The work of loading one row or column, and one entry.
const LOAD_WORK: usize = 15;
const ENTRY_WORK: usize = 6;

/// Where a row came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    /// The lifted model's own, by its index.
    Stated(u32),
    Facet(Slot, Facet),
    /// A tangent of the term in this slot.
    Tangent(Slot),
    /// It was derived from other rows.
    Derived,
    /// The objective is at most the cutoff.
    Cutoff,
}

#[derive(Clone, Debug)]
pub(super) struct Member {
    pub(super) source: Source,
    pub(super) row: Arc<Row>,
    pub(super) status: Status,
    /// For how many boxes in a row it has not been tight.
    pub(super) age: u8,
}

/// A slot's value is `centre + scale * unknown`. The scale of a fixed one is zero.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Frame {
    pub(super) centre: f64,
    pub(super) scale: f64,
    pub(super) unknown: u32,
}

impl Frame {
    fn scale_of(range: Interval) -> f64 {
        let (width, size) = (extent(range), range.mignitude());
        let usual = WIDE * (1.0 + size);
        match width {
            _ if width <= POINTLIKE * size || width < f64::MIN_POSITIVE.sqrt() => 0.0,
            _ if width <= usual => width,
            f64::INFINITY => usual,
            _ => (width * usual).sqrt().min(WIDEST * usual),
        }
    }

    pub(super) fn scaled(self, range: Interval) -> [f64; 2] {
        [range.lo, range.hi].map(|end| finite_or_endless((end - self.centre) / self.scale))
    }
}

fn finite_or_endless(limit: f64) -> f64 {
    if limit.abs() > ENDLESS { limit * f64::INFINITY } else { limit }
}

/// Rows that every solution in the box satisfies, and the simplex's answer to them.
#[derive(Clone, Debug, Default)]
pub(super) struct Program {
    pub(super) members: Vec<Member>,
    /// By slot.
    pub(super) statuses: Vec<Status>,
    pub(super) frames: Vec<Frame>,
    /// By slot, the last vertex.
    pub(super) point: Vec<f64>,
    pub(super) simplex: Simplex,
    /// The slot of each unknown of the simplex.
    pub(super) slots: Vec<Slot>,
    /// For each row of the simplex, its member and what that was multiplied by.
    pub(super) loaded: Vec<(usize, f64)>,
    /// The costs at a vertex are `constant + scale *` the simplex's objective.
    cost_constant: f64,
    cost_scale: f64,
    /// A row is added only if the vertex violates it by this much, in the scaled program.
    pub(super) least_violation: f64,
    pub(super) work: u64,
}

impl Program {
    pub(super) fn add(&mut self, source: Source, row: Arc<Row>) {
        self.members.push(Member { source, row, status: Status::Basic, age: 0 });
    }

    /// Takes up new ranges, and drops the rows that the simplex had.
    pub(super) fn set_ranges(&mut self, lifted: &Lifted, ranges: &[Interval]) {
        self.point.clear();
        self.point.extend(ranges.iter().map(|&range| nearest_to_zero(range)));
        let fixed = |&centre: &f64| Frame { centre, scale: 0.0, unknown: NOT_LOADED };
        self.frames.clear();
        self.frames.extend(self.point.iter().map(fixed));
        self.slots.clear();
        self.loaded.clear();
        self.simplex.limits.clear();
        for &slot in &lifted.columns {
            let (frame, range) = (&mut self.frames[slot as usize], ranges[slot as usize]);
            frame.scale = Frame::scale_of(range);
            if frame.scale > 0.0 {
                frame.unknown = self.slots.len() as u32;
                self.slots.push(slot);
                self.simplex.limits.push(frame.scaled(range));
            }
        }
        self.simplex.rows.clear(self.slots.len());
        self.work += (LOAD_WORK * lifted.columns.len()) as u64;
    }

    /// Hands the simplex the members from `first` on, but for those that the ranges already imply.
    pub(super) fn load(&mut self, first: usize) {
        let Simplex { rows, limits, .. } = &mut self.simplex;
        for (index, member) in self.members.iter_mut().enumerate().skip(first) {
            let start = rows.entries.len();
            let (mut constant, mut noise, mut largest) = (0.0, 0.0, 0.0_f64);
            let (mut least, mut most) = (0.0, 0.0);
            for &(slot, entry) in &member.row.entries {
                let (frame, value) = (self.frames[slot as usize], middle(entry));
                constant += value * frame.centre;
                noise += (ROUNDING * value.abs() + (entry.hi - entry.lo)) * frame.centre.abs();
                let scaled = value * frame.scale;
                if scaled != 0.0 {
                    let [a, b] = limits[frame.unknown as usize].map(|limit| scaled * limit);
                    (least, most) =
                        if a < b { (least + a, most + b) } else { (least + b, most + a) };
                    largest = largest.max(scaled.abs());
                    rows.entries.push((frame.unknown, scaled));
                }
            }
            self.work += (LOAD_WORK + ENTRY_WORK * member.row.entries.len()) as u64;
            let (lo, hi) =
                (member.row.range.lo - constant - noise, member.row.range.hi - constant + noise);
            let factor = 1.0 / largest;
            if (lo <= least && most <= hi) || !(factor.is_normal() && noise.is_finite()) {
                rows.entries.truncate(start);
                member.status = Status::Basic;
                continue;
            }
            rows.entries[start..].iter_mut().for_each(|entry| entry.1 *= factor);
            rows.end_row();
            // Finite limits let any basis be dual feasible. They are clear of what the row can reach.
            let (lo, hi) = (lo.max(least.min(hi) - largest), hi.min(most.max(lo) + largest));
            let (lo, hi) = (finite_or_endless(lo * factor), finite_or_endless(hi * factor));
            limits.push([lo.min(ENDLESS), hi.max(-ENDLESS)]);
            self.loaded.push((index, factor));
        }
        let statuses = &mut self.simplex.vertex.statuses;
        statuses.clear();
        statuses.extend(self.slots.iter().map(|&slot| self.statuses[slot as usize]));
        statuses.extend(self.loaded.iter().map(|&(index, _)| self.members[index].status));
        self.simplex.begin();
    }

    /// Loads the members from `first` on, and says whether there are any.
    pub(super) fn load_new(&mut self, first: usize) -> bool {
        let has_more = self.members.len() > first;
        if has_more {
            self.load(first);
        }
        has_more
    }

    /// Members and multipliers whose sum has this basic slot with a coefficient of 1, and no other.
    pub(super) fn isolate(&mut self, slot: Slot) -> Vec<(usize, f64)> {
        const NEGLIGIBLE: f64 = 1e-11;
        let frame = self.frames[slot as usize];
        self.simplex.isolate(frame.unknown as usize);
        let pairs = self.loaded.iter().zip(&self.simplex.multipliers);
        let large = pairs.filter(|(_, multiplier)| multiplier.abs() > NEGLIGIBLE);
        large.map(|(&(index, factor), own)| (index, own * factor * frame.scale)).collect()
    }

    pub(super) fn set_costs(&mut self, costs: &Row) {
        fill(&mut self.simplex.costs, self.slots.len(), 0.0);
        let scaled =
            |&(slot, entry): &(Slot, Interval)| middle(entry) * self.frames[slot as usize].scale;
        self.cost_scale = costs
            .entries
            .iter()
            .map(scaled)
            .fold(f64::MIN_POSITIVE, |most, cost| most.max(cost.abs()));
        (self.cost_constant, self.least_violation) = (0.0, 0.0);
        for entry in &costs.entries {
            let frame = self.frames[entry.0 as usize];
            self.cost_constant += middle(entry.1) * frame.centre;
            if let Some(cost) = self.simplex.costs.get_mut(frame.unknown as usize) {
                *cost = scaled(entry) / self.cost_scale;
            }
        }
    }

    /// Minimises the costs, or stops once they cannot get below `ceiling`.
    pub(super) fn solve(&mut self, ceiling: f64, stop: &Stop) -> Outcome {
        let most_pivots = SPARE_PIVOTS + MOST_PIVOTS_PER_ROW * self.loaded.len();
        let outcome =
            self.simplex.minimize(self.in_simplex(ceiling), most_pivots, &|| stop.is_due());
        let vertex = &self.simplex.vertex;
        for ((&slot, &status), &value) in
            self.slots.iter().zip(&vertex.statuses).zip(&vertex.values)
        {
            let frame = self.frames[slot as usize];
            (self.statuses[slot as usize], self.point[slot as usize]) =
                (status, frame.centre + frame.scale * value);
        }
        for (&(index, _), &status) in self.loaded.iter().zip(&vertex.statuses[self.slots.len()..]) {
            self.members[index].status = status;
        }
        outcome
    }

    /// A ceiling on the costs, as the simplex sees it. It is raised a little, so that a vertex above
    /// it still is once rounding has been allowed for.
    pub(super) fn in_simplex(&self, ceiling: f64) -> f64 {
        const MARGIN: f64 = 1e-8;
        (ceiling - self.cost_constant) / self.cost_scale + MARGIN
    }

    /// While the bound has this far to go, small violations are not worth their rows.
    pub(super) fn set_gap(&mut self, gap: f64) {
        const SMALL_SHARE: f64 = 1e-3;
        self.least_violation = (SMALL_SHARE * gap / self.cost_scale).min(SMALL_SHARE);
    }

    /// The costs at a vertex whose objective in the simplex is this.
    pub(super) fn in_model(&self, objective: f64) -> f64 {
        self.cost_constant + self.cost_scale * objective
    }

    /// Each row that the last run gave a multiplier, with that multiplier in the model's units.
    pub(super) fn multipliers(&self) -> impl Iterator<Item = (&Member, f64)> {
        /// A smaller one is taken for rounding.
        const NEGLIGIBLE: f64 = 1e-13;
        let pairs = self.loaded.iter().zip(&self.simplex.multipliers);
        let large = pairs.filter(|(_, multiplier)| multiplier.abs() > NEGLIGIBLE);
        large.map(|(&(index, factor), own)| (&self.members[index], own * factor * self.cost_scale))
    }

    /// How far the last vertex is outside a row, as a share of what its columns could move it by.
    pub(super) fn violation(&self, row: &Row) -> f64 {
        let (mut value, mut size, mut reach) = (0.0, 0.0, 0.0_f64);
        for &(slot, entry) in &row.entries {
            let term = middle(entry) * self.point[slot as usize];
            (value, size) = (value + term, size + term.abs());
            reach = reach.max((middle(entry) * self.frames[slot as usize].scale).abs());
        }
        let excess = (row.range.lo - value).max(value - row.range.hi) - 4.0 * ROUNDING * size;
        if reach > 0.0 { excess / reach } else { 0.0 }
    }
}
