//! A small dense dual simplex (Lemke, 1954) in floats, warm-started from one objective to the next.
//!
//! Every column has finite limits, so any basis is dual feasible once each nonbasic column sits at
//! the limit that its cost prefers, and no first phase is needed. Nothing computed here is trusted:
//! it only suggests how to combine the rows. The limits are rigorous, and are only stored here.
//!
//! Rows and columns are scaled to about 1, so the tolerances are absolute.

mod pivoting;

use crate::number::batch::{Block, LANES};

/// The work of adding a row, besides one unit for each block and entry.
const ADD_ROW_WORK: usize = 5;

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
}
