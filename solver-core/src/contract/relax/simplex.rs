//! A small dense dual simplex (Lemke, 1954) in floats, warm-started from one objective to the next.
//!
//! Every column has finite limits, so any basis is dual feasible once each nonbasic column sits at
//! the limit that its cost prefers, and no first phase is needed. Nothing computed here is trusted:
//! it only suggests how to combine the rows. The limits are rigorous, and are only stored here.
//!
//! Rows and columns are scaled to about 1, so the tolerances are absolute.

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
const ADD_ROW_WORK: usize = 5;
const RATIO_WORK: u64 = 14;
const PIVOT_WORK: u64 = 50;
const PIVOT_WORK_PER_ROW: usize = 2;
const EVALUATION_WORK: u64 = 10;
const EVALUATION_WORK_PER_ROW: usize = 5;

/// One end of a column's range. As a number, it indexes the column's limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Lower,
    Upper,
}

impl End {
    /// Minimising this times a column finds this end of it.
    #[inline(always)]
    fn sign(self) -> f64 {
        match self {
            Self::Lower => 1.0,
            Self::Upper => -1.0,
        }
    }

    #[inline(always)]
    fn opposite(self) -> Self {
        match self {
            Self::Lower => Self::Upper,
            Self::Upper => Self::Lower,
        }
    }
}

/// Where a column is in the dictionary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    /// With its row.
    Basic(u32),
    /// With its position in each row.
    Nonbasic(u32),
}

/// How a run ended. Each `usize` is the row of the dictionary that shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Optimal(usize),
    /// The row bounds the objective, though a better one may exist.
    Stopped(usize),
    Infeasible(usize),
    /// No row mentions the column.
    Absent,
}

/// The rows, solved for the basic columns (a dictionary, in the sense of Chvátal, 1983):
/// `basic[i] = constants[i] + sum over j of table[i][j] * nonbasic[j]`.
///
/// Columns below `structural` are the unknowns; column `structural + i` is the slack of row `i`.
#[derive(Clone, Debug, Default)]
pub(super) struct Dictionary {
    structural: usize,
    /// The length of a row of `table`.
    blocks: usize,
    table: Vec<Block>,
    constants: Vec<f64>,
    basic: Vec<u32>,
    nonbasic: Vec<u32>,
    places: Vec<Place>,
    /// The lower and upper bound of every column.
    limits: Vec<[f64; 2]>,
    /// By position in `nonbasic`: the middle of the column's range, and the signed distance from
    /// there to the limit that it sits on.
    middles: Vec<Block>,
    offsets: Vec<Block>,
    basics: Vec<Basics>,
    ratios: Vec<Block>,
    /// Between pivots, it is scratch space for `evaluate`.
    pivot_row: Vec<Block>,
    pub(super) work: u64,
}

#[inline(always)]
fn at(blocks: &[Block], index: usize) -> f64 {
    blocks[index / LANES].0[index % LANES]
}

#[inline(always)]
fn at_mut(blocks: &mut [Block], index: usize) -> &mut f64 {
    &mut blocks[index / LANES].0[index % LANES]
}

/// The basic columns of as many rows as there are lanes. A lane without a row is within its limits.
#[derive(Clone, Copy, Debug, Default)]
struct Basics {
    values: Block,
    limits: [Block; 2],
    /// Exact at the start of a run, and then estimated as in Harris's Devex (1973).
    squared_norms: Block,
}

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
    /// Starts again with this many unknowns, each in [-1, 1], and no rows.
    pub(super) fn reset(&mut self, structural: usize) {
        (self.structural, self.blocks) = (structural, structural.div_ceil(LANES));
        self.table.clear();
        self.constants.clear();
        self.basic.clear();
        self.basics.clear();
        self.nonbasic.clear();
        self.nonbasic.extend(0..structural as u32);
        self.places.clear();
        self.places.extend((0..structural as u32).map(Place::Nonbasic));
        self.limits.clear();
        self.limits.resize(structural, [-1.0, 1.0]);
        for list in [&mut self.middles, &mut self.offsets, &mut self.ratios, &mut self.pivot_row] {
            list.clear();
            list.resize(self.blocks, Block::default());
        }
        (0..structural).for_each(|position| *at_mut(&mut self.offsets, position) = 1.0);
    }

    /// Adds `sum of entries + slack = constant`, with the slack within `reach` of zero.
    pub(super) fn add_row(&mut self, entries: &[(u32, f64)], mut constant: f64, reach: f64) {
        let start = self.table.len();
        self.table.resize(start + self.blocks, Block::default());
        let (earlier, row) = self.table.split_at_mut(start);
        for &(column, coefficient) in entries {
            match self.places[column as usize] {
                Place::Nonbasic(position) => *at_mut(row, position as usize) -= coefficient,
                Place::Basic(other) => {
                    constant -= coefficient * self.constants[other as usize];
                    for (own, other) in row.iter_mut().zip(&earlier[other as usize * self.blocks..])
                    {
                        own.0 =
                            std::array::from_fn(|lane| own.0[lane] - coefficient * other.0[lane]);
                    }
                }
            }
        }
        self.places.push(Place::Basic(self.basic.len() as u32));
        self.basic.push(self.limits.len() as u32);
        self.limits.push([-reach, reach]);
        self.constants.push(constant);
        let at_rest = Basics { squared_norms: Block([1.0; LANES]), ..Basics::default() };
        self.basics.resize(self.basic.len().div_ceil(LANES), at_rest);
        self.set_row_limits(self.basic.len() - 1, [-reach, reach]);
        self.work += (ADD_ROW_WORK + self.blocks + entries.len()) as u64;
    }

    #[inline(always)]
    pub(super) fn limits(&self) -> &[[f64; 2]] {
        &self.limits
    }

    pub(super) fn set_limits(&mut self, column: usize, limits: [f64; 2]) {
        self.limits[column] = limits;
        match self.places[column] {
            Place::Basic(row) => self.set_row_limits(row as usize, limits),
            Place::Nonbasic(position) => {
                self.put_on_limit(position as usize, at(&self.offsets, position as usize))
            }
        }
    }

    #[inline(always)]
    fn set_row_limits(&mut self, row: usize, [lo, hi]: [f64; 2]) {
        let [lows, highs] = &mut self.basics[row / LANES].limits;
        (lows.0[row % LANES], highs.0[row % LANES]) = (lo, hi);
    }

    #[inline(always)]
    fn row_value(&self, row: usize) -> f64 {
        self.basics[row / LANES].values.0[row % LANES]
    }

    /// The column's value at the last vertex.
    #[inline(always)]
    pub(super) fn value(&self, column: usize) -> f64 {
        match self.places[column] {
            Place::Basic(row) => self.row_value(row as usize),
            Place::Nonbasic(position) => {
                at(&self.middles, position as usize) + at(&self.offsets, position as usize)
            }
        }
    }

    /// The original rows whose sum is this row of the dictionary, each with its multiplier.
    #[inline(always)]
    pub(super) fn multipliers(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let entries = &self.table[row * self.blocks..][..self.blocks];
        self.places[self.structural..].iter().enumerate().filter_map(move |(original, &place)| {
            match place {
                Place::Basic(own) => (own as usize == row).then_some((original, 1.0)),
                Place::Nonbasic(position) => {
                    Some((original, -at(entries, position as usize))).filter(|pair| pair.1 != 0.0)
                }
            }
        })
    }

    /// Puts the column at `position` on its upper limit if `side` is positive, else on its lower.
    #[inline(always)]
    fn put_on_limit(&mut self, position: usize, side: f64) {
        let [lo, hi] = self.limits[self.nonbasic[position] as usize];
        *at_mut(&mut self.middles, position) = 0.5 * (lo + hi);
        *at_mut(&mut self.offsets, position) = (0.5 * (hi - lo)).copysign(side);
    }

    /// Minimises a column for its lower end, or maximises it for its upper. Its own limit at that
    /// end is ignored.
    #[inline(always)]
    pub(super) fn optimize<L: Lanes<Stored = Block>>(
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
