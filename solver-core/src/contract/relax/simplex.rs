//! A small dense dual simplex in floats, kept warm from one objective to the next.
//!
//! Every column has finite bounds, so any basis is dual feasible once each other column sits at the
//! bound that its cost prefers. Nothing computed here is trusted: it only suggests how to combine the
//! rows. The columns' limits are rigorous, and are only stored here.

use crate::number::batch::{Block, LANES, Lanes};

/// A basic column may be this far outside its bounds. Rows and columns are scaled to about 1.
const FEASIBLE: f64 = 1e-10;
const SMALLEST_PIVOT: f64 = 1e-11;

/// Where a column is in the dictionary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    Basic(u32),
    Bound(u32),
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

/// `basic[i] = constants[i] + sum over j of table[i][j] * bound[j]`.
///
/// Columns below `structural` are the unknowns; column `structural + i` is the slack of row `i`.
#[derive(Clone, Debug, Default)]
pub(super) struct Dictionary {
    structural: usize,
    blocks: usize,
    table: Vec<Block>,
    constants: Vec<f64>,
    basic: Vec<u32>,
    bound: Vec<u32>,
    places: Vec<Place>,
    /// The bounds of every column.
    limits: Vec<[f64; 2]>,
    /// By position in `bound`: the middle of the column's range, and the signed distance from it.
    middles: Vec<Block>,
    offsets: Vec<Block>,
    /// By row: the basic column's value, and the squared length of the row.
    values: Vec<f64>,
    lengths: Vec<f64>,
    ratios: Vec<Block>,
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

#[inline(always)]
fn total(block: Block) -> f64 {
    let half: [f64; 4] = std::array::from_fn(|lane| block.0[lane] + block.0[lane + 4]);
    (half[0] + half[2]) + (half[1] + half[3])
}

impl Dictionary {
    /// Starts again with this many unknowns, each in [-1, 1], and no rows.
    pub(super) fn reset(&mut self, structural: usize) {
        (self.structural, self.blocks) = (structural, structural.div_ceil(LANES));
        self.table.clear();
        self.constants.clear();
        self.basic.clear();
        self.values.clear();
        self.lengths.clear();
        self.bound.clear();
        self.bound.extend(0..structural as u32);
        self.places.clear();
        self.places.extend((0..structural as u32).map(Place::Bound));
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
                Place::Bound(position) => *at_mut(row, position as usize) -= coefficient,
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
        self.values.push(0.0);
        self.lengths.push(1.0);
        self.work += (5 + self.blocks + entries.len()) as u64;
    }

    #[inline(always)]
    pub(super) fn limits(&self) -> &[[f64; 2]] {
        &self.limits
    }

    pub(super) fn set_limits(&mut self, column: usize, limits: [f64; 2]) {
        self.limits[column] = limits;
        if let Place::Bound(position) = self.places[column] {
            self.seat(position as usize, at(&self.offsets, position as usize));
        }
    }

    /// The column's value at the last vertex.
    #[inline(always)]
    pub(super) fn value(&self, column: usize) -> f64 {
        match self.places[column] {
            Place::Basic(row) => self.values[row as usize],
            Place::Bound(position) => {
                at(&self.middles, position as usize) + at(&self.offsets, position as usize)
            }
        }
    }

    /// The weights of the original rows whose sum is this row of the dictionary.
    #[inline(always)]
    pub(super) fn weights(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let entries = &self.table[row * self.blocks..][..self.blocks];
        self.places[self.structural..].iter().enumerate().filter_map(move |(original, &place)| {
            match place {
                Place::Basic(own) => (own as usize == row).then_some((original, 1.0)),
                Place::Bound(position) => {
                    Some((original, -at(entries, position as usize))).filter(|pair| pair.1 != 0.0)
                }
            }
        })
    }

    /// Puts the column at `position` on its upper bound if `side` is positive, else on its lower.
    #[inline(always)]
    fn seat(&mut self, position: usize, side: f64) {
        let [lo, hi] = self.limits[self.bound[position] as usize];
        *at_mut(&mut self.middles, position) = 0.5 * (lo + hi);
        *at_mut(&mut self.offsets, position) = (0.5 * (hi - lo)).copysign(side);
    }

    /// Minimises `sign` times a column, ignoring that column's own bounds.
    #[inline(always)]
    pub(super) fn minimize<L: Lanes<Stored = Block>>(
        &mut self,
        column: usize,
        sign: f64,
    ) -> Outcome {
        let objective = match self.places[column] {
            Place::Basic(row) => row as usize,
            Place::Bound(position) => {
                let Some(row) = self.row_to_give_up(position as usize) else {
                    return Outcome::Absent;
                };
                self.pivot::<L>(row, position as usize, 1.0);
                row
            }
        };
        for (cost, offset) in self.table[objective * self.blocks..].iter().zip(&mut self.offsets) {
            let (cost, old) = (L::load(cost).mul(L::splat(-sign)), L::load(offset));
            let preferred = old.abs().or(cost.and(L::splat(-0.0)));
            *offset = cost.equal(L::zero()).select(old, preferred).store();
        }
        self.evaluate::<L>();
        for _ in 0..20 + 3 * self.basic.len() {
            if sign * self.values[objective]
                > sign * self.limits[column][usize::from(sign > 0.0)] + 1e-7
            {
                return Outcome::Infeasible(objective);
            }
            let Some((row, shortfall)) = self.most_violated(objective) else {
                return Outcome::Optimal(objective);
            };
            match self.entering::<L>(row, objective, shortfall) {
                Some(position) => self.pivot::<L>(row, position, -shortfall),
                None => return Outcome::Infeasible(row),
            }
        }
        Outcome::Stopped(objective)
    }

    /// The row whose basic column should make way for the one at `position`.
    fn row_to_give_up(&self, position: usize) -> Option<usize> {
        let (mut best, mut best_score) = (None, 0.0);
        for (row, &column) in self.basic.iter().enumerate() {
            let ([lo, hi], size) = (
                self.limits[column as usize],
                at(&self.table[row * self.blocks..], position).abs(),
            );
            let score = size * size / (self.lengths[row] * (hi - lo + 0.05));
            if size > 1e-7 && score > best_score {
                (best, best_score) = (Some(row), score);
            }
        }
        best
    }

    /// The row to repair, and by how much its basic column must rise (or fall, if negative).
    #[inline(always)]
    fn most_violated(&self, objective: usize) -> Option<(usize, f64)> {
        let (mut best, mut best_score) = (None, 0.0);
        for (row, ((&column, &value), &length)) in
            self.basic.iter().zip(&self.values).zip(&self.lengths).enumerate()
        {
            let [lo, hi] = self.limits[column as usize];
            let excess = if lo - value > value - hi { lo - value } else { value - hi };
            let score = excess * excess / length;
            if (excess > FEASIBLE) & (score > best_score) & (row != objective) {
                (best, best_score) = (Some((row, excess.copysign(lo - value))), score);
            }
        }
        best
    }

    /// The long-step ratio test. Columns cross to their other bound, the cheapest first, until one
    /// can make up what is left of the shortfall. That one enters the basis.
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
            // The small addend breaks ties in favour of large pivots.
            let price = L::load(cost).abs().add(L::splat(1e-10)).div(entry.abs());
            *ratio = helps.select(price, L::splat(f64::INFINITY)).store();
        }
        let mut left = shortfall.abs();
        loop {
            let mut least = L::splat(f64::INFINITY);
            for ratio in &self.ratios {
                least = L::load(ratio).min(least);
            }
            let least = least.store().0;
            let smaller = |a: f64, b: f64| if a < b { a } else { b };
            let half: [f64; 4] = std::array::from_fn(|lane| smaller(least[lane], least[lane + 4]));
            let least = smaller(smaller(half[0], half[2]), smaller(half[1], half[3]));
            if least == f64::INFINITY {
                return None;
            }
            let mut position = 0;
            for (block, ratio) in self.ratios.iter().enumerate() {
                let found = L::load(ratio).equal(L::splat(least)).signs();
                if found != 0 {
                    position = block * LANES + found.trailing_zeros() as usize;
                    break;
                }
            }
            self.work += 14 + self.blocks as u64;
            let (entry, offset) =
                (at(entries, position).abs(), at_mut(&mut self.offsets, position));
            left -= 2.0 * entry * offset.abs();
            if left <= 0.5 * FEASIBLE && entry > SMALLEST_PIVOT {
                return Some(position);
            }
            *offset = -*offset;
            *at_mut(&mut self.ratios, position) = f64::INFINITY;
        }
    }

    /// Swaps the basic column of `row`, which goes to the bound on `side`, with the one at `position`.
    #[inline(always)]
    fn pivot<L: Lanes<Stored = Block>>(&mut self, row: usize, position: usize, side: f64) {
        let blocks = self.blocks;
        std::mem::swap(&mut self.basic[row], &mut self.bound[position]);
        self.places[self.basic[row] as usize] = Place::Basic(row as u32);
        self.places[self.bound[position] as usize] = Place::Bound(position as u32);
        self.seat(position, side);
        let entries = &mut self.table[row * blocks..][..blocks];
        let scale = -1.0 / std::mem::replace(at_mut(entries, position), -1.0);
        for (entry, copy) in entries.iter_mut().zip(&mut self.pivot_row) {
            *copy = L::load(entry).mul(L::splat(scale)).store();
            *entry = *copy;
        }
        self.constants[row] *= scale;
        let constant = self.constants[row];
        // With this entry one less, the same update also puts the leaving column in place.
        *at_mut(&mut self.pivot_row, position) -= 1.0;
        for (other, (entries, own)) in
            self.table.chunks_exact_mut(blocks).zip(&mut self.constants).enumerate()
        {
            let factor = at(entries, position);
            if factor != 0.0 && other != row {
                *own += factor * constant;
                for (entry, pivot) in entries.iter_mut().zip(&self.pivot_row) {
                    *entry = L::load(pivot).mul_add_loose(L::splat(factor), L::load(entry)).store();
                }
                *at_mut(entries, position) = -factor * scale;
            }
        }
        self.work += 40 + (self.basic.len() * (2 + blocks)) as u64;
        self.evaluate::<L>();
    }

    #[inline(always)]
    fn evaluate<L: Lanes<Stored = Block>>(&mut self) {
        for ((point, middle), offset) in
            self.pivot_row.iter_mut().zip(&self.middles).zip(&self.offsets)
        {
            *point = L::load(middle).add(L::load(offset)).store();
        }
        let rows = self.table.chunks_exact(self.blocks).zip(&self.constants);
        for ((entries, constant), (value, length)) in
            rows.zip(self.values.iter_mut().zip(&mut self.lengths))
        {
            let (mut dot, mut squares) = (L::zero(), L::zero());
            for (entry, point) in entries.iter().zip(&self.pivot_row) {
                let entry = L::load(entry);
                dot = entry.mul_add_loose(L::load(point), dot);
                squares = entry.mul_add_loose(entry, squares);
            }
            *value = constant + total(dot.store());
            *length = 1.0 + total(squares.store());
        }
        self.work += 10 + (self.basic.len() * (5 + self.blocks)) as u64;
    }
}
