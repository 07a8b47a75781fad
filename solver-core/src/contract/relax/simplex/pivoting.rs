//! One run of the dual simplex: which row leaves, which column enters, and the pivot.

use super::{Basics, Dictionary, End, Outcome, Place, at, at_mut};
use crate::number::batch::{Block, LANES, Lanes};

/// A basic column may be this far outside its limits, so that rounding alone causes no pivot.
const FEASIBLE: f64 = 1e-10;
/// The objective must pass its far limit by this much to end a run as infeasible. Much less might
/// not survive the rounding of the rigorous check.
const CLEARLY_INFEASIBLE: f64 = 1e-7;
/// A smaller entry may be mere rounding, which a pivot would spread through the table.
const SMALLEST_PIVOT: f64 = 1e-11;
/// The pivot that makes the objective basic is free to choose its row, so it asks for more.
const SMALLEST_FIRST_PIVOT: f64 = 1e-7;
/// That choice prefers narrow columns. This is added to their widths, so that among the very
/// narrow ones, such as the slacks of equations, the size of the pivot decides.
const WIDTH_FLOOR: f64 = 0.05;
/// Added to each cost in the ratio test, which breaks ties in favour of large pivots.
const COST_PERTURBATION: f64 = 1e-10;
/// A run stops after this many pivots, and this many more for each row. Most runs take a few, and
/// nothing else guards against cycling.
const MOST_PIVOTS: usize = 20;
const MOST_PIVOTS_PER_ROW: usize = 3;

/// The work of each operation, besides one unit for each block or entry that it reads.
const RATIO_WORK: u64 = 14;
const PIVOT_WORK: u64 = 50;
const PIVOT_WORK_PER_ROW: usize = 2;
const EVALUATION_WORK: u64 = 10;
const EVALUATION_WORK_PER_ROW: usize = 5;

/// The first position of the least of `ratios`, or `None` if all are infinite.
#[inline(always)]
fn position_of_least<L: Lanes<Stored = Block>>(ratios: &[Block]) -> Option<usize> {
    let mut least = L::splat(f64::INFINITY);
    for ratio in ratios {
        least = L::load(ratio).min(least);
    }
    let least = least.least();
    if least == f64::INFINITY {
        return None;
    }
    for (block, ratio) in ratios.iter().enumerate() {
        let found = L::load(ratio).equal(L::splat(least)).signs();
        if found != 0 {
            return Some(block * LANES + found.trailing_zeros() as usize);
        }
    }
    // Only a NaN gets here. Any choice is safe, since nothing here is trusted.
    Some(0)
}

impl Dictionary {
    /// Minimises a column for its lower end, or maximises it for its upper. Its own limit at that
    /// end is ignored.
    #[inline(always)]
    pub(in crate::contract::relax) fn optimize<L: Lanes<Stored = Block>>(
        &mut self,
        column: usize,
        end: End,
    ) -> Outcome {
        let Some(objective) = self.make_basic::<L>(column) else {
            return Outcome::Absent;
        };
        self.set_row_limits(objective, [f64::NEG_INFINITY, f64::INFINITY]);
        let outcome = self.run::<L>(objective, end);
        self.set_row_limits(objective, self.limits[column]);
        outcome
    }

    #[inline(always)]
    fn run<L: Lanes<Stored = Block>>(&mut self, objective: usize, end: End) -> Outcome {
        let sign = end.sign();
        let far_limit = self.limits[self.basic[objective] as usize][end.opposite() as usize];
        self.make_dual_feasible::<L>(objective, sign);
        for _ in 0..MOST_PIVOTS + MOST_PIVOTS_PER_ROW * self.basic.len() {
            // Each dual feasible basis bounds the objective, so that cannot come back within its limits.
            if sign * self.row_value(objective) > sign * far_limit + CLEARLY_INFEASIBLE {
                return Outcome::Infeasible(objective);
            }
            let Some((row, shortfall)) = self.leaving::<L>() else {
                return Outcome::Optimal(objective);
            };
            match self.entering::<L>(row, objective, shortfall) {
                Some(position) => self.pivot::<L>(row, position, -shortfall),
                None => return Outcome::Infeasible(row),
            }
        }
        Outcome::Stopped(objective)
    }

    /// Returns the column's row, whose entries are then its reduced costs, or `None` if no row
    /// mentions it.
    #[inline(always)]
    fn make_basic<L: Lanes<Stored = Block>>(&mut self, column: usize) -> Option<usize> {
        match self.places[column] {
            Place::Basic(row) => Some(row as usize),
            Place::Nonbasic(position) => {
                let row = self.row_to_give_up(position as usize)?;
                self.pivot::<L>(row, position as usize, 1.0);
                Some(row)
            }
        }
    }

    /// Moves each nonbasic column to the limit at which `sign` times the row `objective` is least.
    #[inline(always)]
    fn make_dual_feasible<L: Lanes<Stored = Block>>(&mut self, objective: usize, sign: f64) {
        for (cost, offset) in self.table[objective * self.blocks..].iter().zip(&mut self.offsets) {
            let (cost, old) = (L::load(cost).mul(L::splat(-sign)), L::load(offset));
            let preferred = old.abs().or(cost.and(L::splat(-0.0)));
            *offset = cost.equal(L::zero()).select(old, preferred).store();
        }
        self.evaluate::<L>();
    }

    /// The row whose basic column should make way for the one at `position`: one with a large pivot,
    /// and a narrow column, which is likely to end up on a limit anyway.
    fn row_to_give_up(&self, position: usize) -> Option<usize> {
        let (mut best, mut best_score) = (None, 0.0);
        for (row, &column) in self.basic.iter().enumerate() {
            let ([lo, hi], size) = (
                self.limits[column as usize],
                at(&self.table[row * self.blocks..], position).abs(),
            );
            let squared_norm = self.basics[row / LANES].squared_norms.0[row % LANES];
            let score = size * size / (squared_norm * (hi - lo + WIDTH_FLOOR));
            if size > SMALLEST_FIRST_PIVOT && score > best_score {
                (best, best_score) = (Some(row), score);
            }
        }
        best
    }

    /// The row whose basic column leaves the basis, and by how much that must rise (or fall, if
    /// negative) to meet its limit. It is the one that is furthest out for the norm of its row:
    /// dual steepest edge (Forrest and Goldfarb, 1992).
    #[inline(always)]
    fn leaving<L: Lanes<Stored = Block>>(&self) -> Option<(usize, f64)> {
        let (mut best, mut best_score) = (None, 0.0);
        for (block, Basics { values, limits: [lo, hi], squared_norms }) in
            self.basics.iter().enumerate()
        {
            let excess = L::load(lo).sub(L::load(values)).max(L::load(values).sub(L::load(hi)));
            let scores = excess.mul(excess).div(L::load(squared_norms));
            let scores = scores.and(L::splat(FEASIBLE).less(excess));
            let score = -scores.neg().least();
            let lane = scores.equal(L::splat(score)).signs().trailing_zeros() as usize % LANES;
            if score > best_score {
                (best, best_score) = (Some(block * LANES + lane), score);
            }
        }
        let (row, Basics { values, limits: [lo, hi], .. }) = (best?, &self.basics[best? / LANES]);
        let [value, lo, hi] = [values, lo, hi].map(|block| block.0[row % LANES]);
        Some((row, if value < lo { lo - value } else { hi - value }))
    }

    /// The bound-flipping, or long-step, ratio test. Columns flip to their other limit, the cheapest
    /// first, until one can make up what is left of the shortfall. That one enters the basis.
    #[inline(always)]
    fn entering<L: Lanes<Stored = Block>>(
        &mut self,
        row: usize,
        objective: usize,
        shortfall: f64,
    ) -> Option<usize> {
        let entries = &self.table[row * self.blocks..][..self.blocks];
        let costs = &self.table[objective * self.blocks..][..self.blocks];
        for (((entry, cost), offset), ratio) in
            entries.iter().zip(costs).zip(&self.offsets).zip(&mut self.ratios)
        {
            let entry = L::load(entry);
            let helps =
                entry.mul(L::load(offset)).mul(L::splat(shortfall.signum())).less(L::zero());
            let price = L::load(cost).abs().add(L::splat(COST_PERTURBATION)).div(entry.abs());
            *ratio = helps.select(price, L::splat(f64::INFINITY)).store();
        }
        let mut left = shortfall.abs();
        loop {
            let position = position_of_least::<L>(&self.ratios)?;
            self.work += RATIO_WORK + (self.blocks + self.basic.len() / 2) as u64;
            let (entry, offset) =
                (at(entries, position).abs(), at_mut(&mut self.offsets, position));
            left -= 2.0 * entry * offset.abs();
            if left <= 0.5 * FEASIBLE && entry > SMALLEST_PIVOT {
                return Some(position);
            }
            *offset = -*offset;
            let (step, mut rows) = (2.0 * *offset, self.table.chunks_exact(self.blocks));
            for basics in &mut self.basics {
                for (value, entries) in basics.values.0.iter_mut().zip(&mut rows) {
                    *value += step * at(entries, position);
                }
            }
            *at_mut(&mut self.ratios, position) = f64::INFINITY;
        }
    }

    /// Swaps the basic column of `row`, which goes to the limit that the sign of `side` names,
    /// with the one at `position`.
    #[inline(always)]
    fn pivot<L: Lanes<Stored = Block>>(&mut self, row: usize, position: usize, side: f64) {
        let blocks = self.blocks;
        let entered_at = self.value(self.nonbasic[position] as usize);
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[position]);
        self.places[self.basic[row] as usize] = Place::Basic(row as u32);
        self.places[self.nonbasic[position] as usize] = Place::Nonbasic(position as u32);
        self.put_on_limit(position, side);
        self.set_row_limits(row, self.limits[self.basic[row] as usize]);
        let excess = self.row_value(row) - self.value(self.nonbasic[position] as usize);
        let entries = &mut self.table[row * blocks..][..blocks];
        let scale = -1.0 / at(entries, position);
        for (entry, copy) in entries.iter_mut().zip(&mut self.pivot_row) {
            *copy = L::load(entry).mul(L::splat(scale)).store();
            *entry = *copy;
        }
        // With this entry zero, the update below passes over the row.
        *at_mut(entries, position) = 0.0;
        self.constants[row] *= scale;
        let (constant, step) = (self.constants[row], excess * scale);
        let (own, lane) = (&mut self.basics[row / LANES], row % LANES);
        let squared_norm = (own.squared_norms.0[lane] * scale * scale).max(1.0);
        (own.values.0[lane], own.squared_norms.0[lane]) = (entered_at + step, squared_norm);
        let (mut rows, mut updated) =
            (self.table.chunks_exact_mut(blocks).zip(&mut self.constants), 0);
        for Basics { values, squared_norms, .. } in &mut self.basics {
            let lanes = values.0.iter_mut().zip(&mut squared_norms.0);
            for ((value, own_norm), (entries, own_constant)) in lanes.zip(&mut rows) {
                let factor = at(entries, position);
                if factor == 0.0 {
                    continue;
                }
                for (entry, pivot) in entries.iter_mut().zip(&self.pivot_row) {
                    *entry = L::load(pivot).mul_add_loose(L::splat(factor), L::load(entry)).store();
                }
                *at_mut(entries, position) = -factor * scale;
                *own_constant += factor * constant;
                *value += factor * step;
                let inherited = factor * factor * squared_norm;
                *own_norm = if inherited > *own_norm { inherited } else { *own_norm };
                updated += 1;
            }
        }
        *at_mut(&mut self.table[row * blocks..], position) = -scale;
        self.work +=
            PIVOT_WORK + (self.basic.len() + updated * (PIVOT_WORK_PER_ROW + blocks)) as u64;
    }

    /// Computes the value and the norm of every row afresh.
    #[inline(always)]
    fn evaluate<L: Lanes<Stored = Block>>(&mut self) {
        let point = &mut self.pivot_row;
        for ((point, middle), offset) in point.iter_mut().zip(&self.middles).zip(&self.offsets) {
            *point = L::load(middle).add(L::load(offset)).store();
        }
        let rows = self.table.chunks_exact(self.blocks).zip(&self.constants);
        for (row, (entries, constant)) in rows.enumerate() {
            let (mut dot, mut squares) = (L::zero(), L::zero());
            for (entry, point) in entries.iter().zip(&*point) {
                let entry = L::load(entry);
                dot = entry.mul_add_loose(L::load(point), dot);
                squares = entry.mul_add_loose(entry, squares);
            }
            let (own, lane) = (&mut self.basics[row / LANES], row % LANES);
            own.values.0[lane] = constant + dot.total();
            own.squared_norms.0[lane] = 1.0 + squares.total();
        }
        self.work +=
            EVALUATION_WORK + (self.basic.len() * (EVALUATION_WORK_PER_ROW + self.blocks)) as u64;
    }
}
