//! A linear program over a box, and safe bounds from it (Neumaier and Shcherbina, 2004).
//!
//! The simplex suggests a multiplier for each row. Whatever they are, the sum of the original rows
//! times their multipliers is an equation that every solution satisfies. So only the rounding of
//! that one sum has to be bounded, and the equation then narrows each of its columns.

use super::simplex::{Dictionary, End, Outcome};
use crate::number::batch::{Block, Lanes};
use crate::number::matrix::fill;
use crate::problem::Refuted;
use crate::tape::Run;

/// Covers underflow in a combination of rows, whose entries are at most 1.
const TINY: f64 = 1e-290;
/// An optimum that gains less than this share of the column's width is not worth making rigorous.
const LEAST_GAIN: f64 = 1e-3;
/// Other columns than the objective are narrowed only if less than this share of them is left.
const WORTHWHILE_REMAINDER: f64 = 0.95;
/// The objective's coefficient in its own row should be 1. Below this, the row says little of it.
const SMALLEST_COEFFICIENT: f64 = 1e-3;
/// The roundings of a combination, besides one for each row and each column.
const SPARE_ROUNDINGS: usize = 8;
/// The work of a combination, for each column and for each row that it uses, besides the entries.
const COMBINATION_WORK: usize = 4;

/// Rows `sum of entries + slack = constant` over unknowns in [-1, 1]. Every solution of the model
/// gives values that satisfy them exactly.
#[derive(Clone, Debug, Default)]
pub(super) struct Program {
    pub(super) dictionary: Dictionary,
    unknowns: usize,
    entries: Vec<(u32, f64)>,
    /// The entries and the constant of each row, untouched by any pivot.
    rows: Vec<(Run, f64)>,
    /// By column, the coefficients of the last combination of rows.
    combined: Vec<f64>,
    /// For each column to be tightened, the least and the greatest value that a vertex gave it.
    pub(super) reached: Vec<[f64; 2]>,
    /// For each row, the sum of its shares of the multipliers of each optimum so far.
    pub(super) dual_weights: Vec<f64>,
}

/// The slack of a row, which was multiplied by `scale`, a power of two.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slack {
    pub(super) column: usize,
    pub(super) scale: f64,
}

/// Where a run of the simplex left the dictionary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Vertex {
    /// Its values satisfy the rows, as far as floats can tell, and are optimal.
    Optimal,
    /// Its values may violate the rows.
    Unknown,
}

/// How far a combination of rows lets any one of its terms be from the ends of that term's range.
#[derive(Clone, Copy)]
struct Room {
    /// A term is at most this far above its least value,
    rise: f64,
    /// and at most this far below its greatest.
    fall: f64,
}

/// The power of two that brings `size` into [1/2, 1). Scaling by it rounds nothing but an underflow.
#[inline]
fn scale_for(size: f64) -> f64 {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    const BIAS: u64 = f64::MAX_EXP as u64 - 1;
    f64::from_bits((2 * BIAS - 1 - (size.to_bits() >> FRACTION_BITS)) << FRACTION_BITS)
}

impl Program {
    pub(super) fn reset(&mut self, unknowns: usize) {
        self.unknowns = unknowns;
        self.dictionary.reset(unknowns);
        self.entries.clear();
        self.rows.clear();
        self.dual_weights.clear();
    }

    /// Adds a row whose slack is within `reach` of zero. `size` is at least the sum of the sizes of
    /// the entries and of `reach`, and between 1e-160 and 1e160.
    pub(super) fn add_row(
        &mut self,
        entries: &[(u32, f64)],
        constant: f64,
        reach: f64,
        size: f64,
    ) -> Slack {
        let scale = scale_for(size);
        let start = self.entries.len();
        self.entries.extend(entries.iter().map(|&(column, entry)| (column, entry * scale)));
        self.rows.push((Run::since(start, &self.entries), constant * scale));
        self.dual_weights.push(0.0);
        self.dictionary.add_row(&self.entries[start..], constant * scale, reach * scale + TINY);
        Slack { column: self.unknowns + self.rows.len() - 1, scale }
    }

    pub(super) fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// Moves one limit of a column inward, as far as the rows prove. Other limits may move too.
    #[inline(always)]
    pub(super) fn tighten<L: Lanes<Stored = Block>>(
        &mut self,
        column: usize,
        end: End,
    ) -> Result<Vertex, Refuted> {
        let outcome = self.dictionary.optimize::<L>(column, end);
        let [lo, hi] = self.dictionary.limits()[column];
        let value = self.dictionary.value(column);
        let gain = match end {
            End::Lower => value - lo,
            End::Upper => hi - value,
        };
        match outcome {
            Outcome::Absent => {}
            Outcome::Infeasible(row) => self.narrow_by(row, None)?,
            Outcome::Optimal(row) | Outcome::Stopped(row) if gain > LEAST_GAIN * (hi - lo) => {
                self.narrow_by(row, Some(column))?
            }
            Outcome::Optimal(row) | Outcome::Stopped(row) => self.add_dual_weights(row),
        }
        Ok(if matches!(outcome, Outcome::Optimal(_)) { Vertex::Optimal } else { Vertex::Unknown })
    }

    fn add_dual_weights(&mut self, row: usize) {
        let total: f64 = self.dictionary.multipliers(row).map(|(_, weight)| weight.abs()).sum();
        let scale = total.max(1.0).recip();
        for (original, weight) in self.dictionary.multipliers(row) {
            self.dual_weights[original] += weight.abs() * scale;
        }
    }

    /// Narrows the limits by the equation that a row of the dictionary suggests.
    #[inline(never)]
    fn narrow_by(&mut self, row: usize, objective: Option<usize>) -> Result<(), Refuted> {
        self.add_dual_weights(row);
        let (constant, size) = self.combine(row);
        let room = self.room(constant, size);
        // No values within the limits satisfy the equation. A NaN refutes nothing.
        if room.rise < 0.0 || room.fall < 0.0 {
            return Err(Refuted);
        }
        if size.is_finite() { self.narrow_columns(room, objective) } else { Ok(()) }
    }

    /// Sets `combined` to the sum of the original rows, times the multipliers of a row of the
    /// dictionary. Returns the constant of that sum, and a bound on the sizes of all its terms together.
    #[inline(always)]
    fn combine(&mut self, row: usize) -> (f64, f64) {
        let columns = self.dictionary.limits().len();
        fill(&mut self.combined, columns, 0.0);
        let (mut constant, mut size, mut work) = (0.0, 0.0, columns * COMBINATION_WORK);
        for (original, weight) in self.dictionary.multipliers(row) {
            let (entries, own) = self.rows[original];
            for &(column, entry) in &self.entries[entries.range()] {
                self.combined[column as usize] += weight * entry;
            }
            self.combined[self.unknowns + original] = weight;
            constant += weight * own;
            // A scaled row's entries and slack add up to at most 1 in size.
            size += weight.abs() * (1.0 + own.abs());
            work += COMBINATION_WORK + entries.range().len();
        }
        self.dictionary.work += work as u64;
        (constant, size)
    }

    /// The terms of `combined` must add up to `constant`. So one of them can rise above its least
    /// value by no more than the least values together fall short of that, and likewise downward.
    #[inline(always)]
    fn room(&self, constant: f64, size: f64) -> Room {
        let limits = self.dictionary.limits();
        let (mut least, mut most) = (-constant, -constant);
        for (&entry, &[lo, hi]) in self.combined.iter().zip(limits) {
            let (a, b) = (entry * lo, entry * hi);
            least += if a < b { a } else { b };
            most += if a < b { b } else { a };
        }
        // No partial result exceeds `size`, and none has passed through more roundings than this.
        // `EPSILON` is two roundings, and the spare half covers those of `narrow_columns`. A
        // multiplier that is not finite makes `error` infinite or NaN.
        let roundings = self.rows.len() + limits.len() + SPARE_ROUNDINGS;
        let error = roundings as f64 * f64::EPSILON * size + TINY;
        Room { rise: error - least, fall: error + most }
    }

    /// Keeps each term of `combined` within its room.
    #[inline(always)]
    fn narrow_columns(
        &mut self,
        Room { rise, fall }: Room,
        objective: Option<usize>,
    ) -> Result<(), Refuted> {
        let room = rise.min(fall);
        for column in 0..self.combined.len() {
            let (entry, [lo, hi]) = (self.combined[column], self.dictionary.limits()[column]);
            let is_worthwhile = room < WORTHWHILE_REMAINDER * entry.abs() * (hi - lo)
                || (objective == Some(column) && entry.abs() > SMALLEST_COEFFICIENT);
            if is_worthwhile {
                let (up, down) = if entry > 0.0 { (rise, fall) } else { (fall, rise) };
                let narrowed = [(hi - down / entry.abs()).max(lo), (lo + up / entry.abs()).min(hi)];
                if narrowed[0] > narrowed[1] {
                    return Err(Refuted);
                }
                self.dictionary.set_limits(column, narrowed);
            }
        }
        Ok(())
    }
}
