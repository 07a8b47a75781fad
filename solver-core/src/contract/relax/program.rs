//! A linear program over a box, and the step that makes the simplex's suggestions rigorous.

use super::simplex::{Dictionary, Outcome};
use crate::number::batch::{Block, Lanes};
use crate::tape::Run;

/// Covers underflow in a combination of rows, whose entries are at most 1.
const TINY: f64 = 1e-290;
/// A bound is not pushed if some vertex came within this share of the width of it.
const NEAR: f64 = 0.08;

/// Rows `sum of entries + slack = constant` over unknowns in [-1, 1]. Every solution of the model
/// gives values that satisfy them exactly.
#[derive(Clone, Debug, Default)]
pub(super) struct Program {
    pub(super) dictionary: Dictionary,
    unknowns: usize,
    entries: Vec<(u32, f64)>,
    rows: Vec<(Run, f64)>,
    combined: Vec<f64>,
    /// For each column to be pushed, the least and the greatest value that a vertex gave it.
    reached: Vec<[f64; 2]>,
    /// For each row, how much the bounds that were found lean on it.
    pub(super) importance: Vec<f64>,
}

impl Program {
    pub(super) fn reset(&mut self, unknowns: usize) {
        self.unknowns = unknowns;
        self.dictionary.reset(unknowns);
        self.entries.clear();
        self.rows.clear();
        self.importance.clear();
    }

    /// Adds a row and returns its slack's column, and the power of two by which it was scaled.
    /// `size` is at least the sum of the sizes of the entries and of `reach`, and between 1e-160 and 1e160.
    pub(super) fn add_row(
        &mut self,
        entries: &[(u32, f64)],
        constant: f64,
        reach: f64,
        size: f64,
    ) -> (usize, f64) {
        let scale = f64::from_bits((2045 - (size.to_bits() >> 52)) << 52);
        let start = self.entries.len();
        self.entries.extend(entries.iter().map(|&(column, entry)| (column, entry * scale)));
        self.rows.push((Run::since(start, &self.entries), constant * scale));
        self.importance.push(0.0);
        self.dictionary.add_row(&self.entries[start..], constant * scale, reach * scale + TINY);
        (self.unknowns + self.rows.len() - 1, scale)
    }

    pub(super) fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// Raises the lower bound of `sign` times a column. Returns whether the program may be feasible,
    /// and whether the vertex that was reached is.
    #[inline(always)]
    pub(super) fn push<L: Lanes<Stored = Block>>(
        &mut self,
        column: usize,
        sign: f64,
    ) -> (bool, bool) {
        let outcome = self.dictionary.minimize::<L>(column, sign);
        let [lo, hi] = self.dictionary.limits()[column];
        let value = self.dictionary.value(column);
        let gain = if sign > 0.0 { value - lo } else { hi - value };
        let feasible = match outcome {
            Outcome::Absent => true,
            Outcome::Infeasible(row) => self.combine(row, None),
            Outcome::Optimal(row) | Outcome::Stopped(row) if gain > 1e-3 * (hi - lo) => {
                self.combine(row, Some(column))
            }
            Outcome::Optimal(row) | Outcome::Stopped(row) => {
                self.note_importance(row);
                true
            }
        };
        (feasible, matches!(outcome, Outcome::Optimal(_)))
    }

    /// Pushes both bounds of the first `count` columns, but for those that a vertex has come near.
    #[inline(always)]
    pub(super) fn push_all<L: Lanes<Stored = Block>>(&mut self, count: usize, budget: u64) -> bool {
        self.reached.clear();
        self.reached.resize(count, [f64::INFINITY, f64::NEG_INFINITY]);
        let mut next = Some((0, 0)).filter(|_| count > 0);
        while let Some((column, side)) = next.filter(|_| self.dictionary.work < budget) {
            let (feasible, at_vertex) = self.push::<L>(column, if side == 0 { 1.0 } else { -1.0 });
            if !feasible {
                return false;
            }
            self.reached[column][side] = if side == 0 { f64::NEG_INFINITY } else { f64::INFINITY };
            // The bound nearest to this vertex takes the fewest pivots to reach.
            let mut nearest = f64::INFINITY;
            next = None;
            for (column, (reached, &[lo, hi])) in
                self.reached.iter_mut().zip(self.dictionary.limits()).enumerate()
            {
                let value = self.dictionary.value(column);
                if at_vertex {
                    *reached = [reached[0].min(value), reached[1].max(value)];
                }
                let sides = [(reached[0] - lo, value - lo), (hi - reached[1], hi - value)];
                for (side, (room, distance)) in sides.into_iter().enumerate() {
                    if room > NEAR * (hi - lo) && distance < nearest {
                        (nearest, next) = (distance, Some((column, side)));
                    }
                }
            }
            self.dictionary.work += 4 * count as u64;
        }
        true
    }

    fn note_importance(&mut self, row: usize) {
        let total: f64 = self.dictionary.weights(row).map(|(_, weight)| weight.abs()).sum();
        for (original, weight) in self.dictionary.weights(row) {
            self.importance[original] += weight.abs() / total.max(1.0);
        }
    }

    /// Adds up the original rows with the weights of a row of the dictionary, and narrows by the sum.
    /// Any weights give a true equation, so only the rounding here has to be bounded (Neumaier and
    /// Shcherbina). Returns `false` if the equation cannot hold.
    #[inline(never)]
    fn combine(&mut self, row: usize, wanted: Option<usize>) -> bool {
        self.note_importance(row);
        let limits = self.dictionary.limits();
        self.combined.clear();
        self.combined.resize(limits.len(), 0.0);
        let (mut constant, mut size, mut work) = (0.0, 0.0, limits.len() * 4);
        for (original, weight) in self.dictionary.weights(row) {
            let (entries, own) = self.rows[original];
            for &(column, entry) in &self.entries[entries.range()] {
                self.combined[column as usize] += weight * entry;
            }
            self.combined[self.unknowns + original] = weight;
            constant += weight * own;
            // A scaled row's entries and slack add up to at most 1 in size.
            size += weight.abs() * (1.0 + own.abs());
            work += 4 + entries.range().len();
        }
        let (mut least, mut most) = (-constant, -constant);
        for (&entry, &[lo, hi]) in self.combined.iter().zip(limits) {
            let (a, b) = (entry * lo, entry * hi);
            least += if a < b { a } else { b };
            most += if a < b { b } else { a };
        }
        // No partial result exceeds `size`, and none has passed through more roundings than this.
        // `EPSILON` is two roundings, and the spare half covers those of the narrowing below. A
        // weight that is not finite makes `error` infinite or NaN, which refutes nothing.
        let error = (self.rows.len() + limits.len() + 8) as f64 * f64::EPSILON * size + TINY;
        let (rise, fall) = (error - least, error + most);
        self.dictionary.work += work as u64;
        if rise < 0.0 || fall < 0.0 {
            return false;
        }
        // One term can rise above its least by `rise` at most, and fall below its most by `fall`.
        let room = rise.min(fall);
        for column in 0..self.combined.len() {
            let (entry, [lo, hi]) = (self.combined[column], self.dictionary.limits()[column]);
            let worthwhile = room < 0.95 * entry.abs() * (hi - lo)
                || (wanted == Some(column) && entry.abs() > 1e-3);
            if worthwhile && size.is_finite() {
                let (up, down) = if entry > 0.0 { (rise, fall) } else { (fall, rise) };
                let narrowed = [(hi - down / entry.abs()).max(lo), (lo + up / entry.abs()).min(hi)];
                if narrowed[0] > narrowed[1] {
                    return false;
                }
                self.dictionary.set_limits(column, narrowed);
            }
        }
        true
    }
}
