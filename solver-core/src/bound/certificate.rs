//! Rigorous bounds from multipliers that floats chose (Neumaier and Shcherbina, 2004).
//!
//! For any multipliers, the costs are the sum of the rows times those, plus a reduced cost times
//! each column. The rows and the columns have ranges, so intervals bound that sum.

use super::program::Program;
use super::row::Row;
use crate::number::interval::Interval;
use crate::number::matrix::fill;
use crate::problem::Refuted;
use crate::prove::LinearSystem;
use crate::tape::Slot;

/// A reduced cost below this share of the terms that made it is rounding, and is to be cancelled.
const ROUNDING: f64 = 1e-7;
/// The work for each entry of a row, and for each column.
const ENTRY_WORK: usize = 14;
const COLUMN_WORK: usize = 6;

/// The nearest float whose last bits are zero.
fn shortened(value: f64) -> f64 {
    const DROPPED_BITS: u32 = 16;
    f64::from_bits((value.to_bits() + (1 << (DROPPED_BITS - 1))) >> DROPPED_BITS << DROPPED_BITS)
}

#[derive(Clone, Debug, Default)]
pub(super) struct Certificate {
    /// By slot.
    pub(super) reduced_costs: Vec<Interval>,
    /// By slot, the sum of the sizes of what went into its reduced cost.
    sizes: Vec<f64>,
    /// No solution in the box has lower costs.
    least: f64,
    system: LinearSystem,
    pub(super) work: u64,
}

impl Certificate {
    /// A lower bound on `costs` over the solutions in `ranges`, from the program's multipliers. With
    /// no costs, a bound above zero shows that there is no solution.
    pub(super) fn prove(
        &mut self,
        program: &Program,
        costs: &[(Slot, Interval)],
        ranges: &[Interval],
    ) -> f64 {
        // A row gives nothing on a side on which it has no limit.
        let has_limit =
            |row: &Row, by: f64| if by > 0.0 { row.range.lo } else { row.range.hi }.is_finite();
        let rows = program
            .multipliers()
            .filter(|(member, by)| by.is_finite() && has_limit(&member.row, *by));
        let mut rows: Vec<(&Row, Interval)> =
            rows.map(|(member, by)| (&*member.row, Interval::point(by))).collect();
        self.reduce(&rows, costs, ranges.len());
        self.least = self.sum(&rows, ranges);
        if self.least > f64::NEG_INFINITY {
            return self.least;
        }
        // Multipliers that should be simple numbers may cancel exactly once they are.
        let rounded: Vec<_> =
            rows.iter().map(|&(row, by)| (row, Interval::point(shortened(by.lo)))).collect();
        if let Some(cancelled) = self.cancel_unbounded(&mut rows, ranges) {
            self.reduce(&rows, costs, ranges.len());
            cancelled.into_iter().for_each(|slot| self.reduced_costs[slot] = Interval::ZERO);
            self.least = self.sum(&rows, ranges);
        }
        if self.least == f64::NEG_INFINITY {
            self.reduce(&rounded, costs, ranges.len());
            self.least = self.sum(&rounded, ranges);
        }
        self.least
    }

    fn reduce(&mut self, rows: &[(&Row, Interval)], costs: &[(Slot, Interval)], slots: usize) {
        fill(&mut self.reduced_costs, slots, Interval::ZERO);
        fill(&mut self.sizes, slots, 0.0);
        costs.iter().for_each(|&(slot, cost)| self.reduced_costs[slot as usize] = cost);
        for &(row, multiplier) in rows {
            for &(slot, entry) in &row.entries {
                let term = multiplier * entry;
                self.reduced_costs[slot as usize] -= term;
                self.sizes[slot as usize] += term.hi.abs();
            }
            self.work += (ENTRY_WORK * (1 + row.entries.len())) as u64;
        }
        self.work += (COLUMN_WORK * slots) as u64;
    }

    fn sum(&self, rows: &[(&Row, Interval)], ranges: &[Interval]) -> f64 {
        let columns = self.reduced_costs.iter().zip(ranges).filter(|pair| !pair.0.is_zero());
        let terms = rows
            .iter()
            .map(|&(row, by)| by * row.range)
            .chain(columns.map(|(&cost, &range)| cost * range));
        let total = Interval::sum_of(terms);
        if total.is_empty() { f64::NEG_INFINITY } else { total.lo }
    }

    /// Rounding leaves a reduced cost on each basic column, which ruins the bound if that column is
    /// unbounded. This widens the multipliers until they hold some for which those costs are exactly
    /// zero, whatever the true coefficients are (Jansson, 2004). Returns the slots of those columns.
    fn cancel_unbounded(
        &mut self,
        rows: &mut [(&Row, Interval)],
        ranges: &[Interval],
    ) -> Option<Vec<usize>> {
        let (mut slots, mut places) = (Vec::new(), vec![None; ranges.len()]);
        for (slot, (&cost, &range)) in self.reduced_costs.iter().zip(ranges).enumerate() {
            if range.is_bounded() {
                continue;
            } else if self.sizes[slot] > 0.0 && cost.magnitude() <= ROUNDING * self.sizes[slot] {
                places[slot] = Some(slots.len());
                slots.push(slot);
            } else if (cost * range).lo == f64::NEG_INFINITY {
                return None;
            }
        }
        // Each multiplier changes by a share of itself, which keeps its sign and scales the system.
        let mut equations = vec![Vec::new(); slots.len()];
        for (index, &(row, multiplier)) in rows.iter().enumerate() {
            for &(slot, entry) in &row.entries {
                if let Some(place) = places[slot as usize] {
                    equations[place].push((index as u32, multiplier * entry));
                }
            }
        }
        self.system.clear(rows.len());
        for (entries, &slot) in equations.into_iter().zip(&slots) {
            self.system.push(entries.into_iter(), self.reduced_costs[slot]);
        }
        let solution = self.system.solve();
        self.work += self.system.take_work();
        let (solved, shares) = solution?;
        rows.iter_mut().zip(shares).for_each(|((_, by), share)| *by += *by * share);
        Some(solved.into_iter().map(|equation| slots[equation]).collect())
    }

    /// Narrows each column to the values that keep the costs at or below `most`. No term can rise
    /// above its least value by more than the room between the bound and that.
    pub(super) fn narrow(&self, most: f64, ranges: &mut [Interval]) -> Result<(), Refuted> {
        Refuted::unless(self.least <= most)?;
        if !(most - self.least).is_finite() {
            return Ok(());
        }
        let room = Interval::point(most) - self.least;
        for (&cost, range) in self.reduced_costs.iter().zip(ranges) {
            if cost.mignitude() * (range.hi - range.lo) > room.hi {
                let highest = (room + (cost * *range).lo).hi;
                *range = range.intersect(Interval::new(f64::NEG_INFINITY, highest) / cost);
                Refuted::unless(!range.is_empty())?;
            }
        }
        Ok(())
    }
}
