//! One iteration of the dual simplex: Devex pricing, and a long-step ratio test with the two passes
//! of Harris. Koberstein's thesis, "The dual simplex method" (2005), describes each.

use super::{DUAL_TOLERANCE, Outcome, PRIMAL_TOLERANCE, Simplex, Status, Vertex, subtract_column};
use crate::number::matrix::fill;

/// A smaller entry may be mere rounding, which a pivot would spread through the basis.
const SMALLEST_PIVOT: f64 = 1e-9;
/// An entry of a solved vector that is smaller than this is taken for rounding.
const NEGLIGIBLE: f64 = 1e-14;
/// The pivot is worked out by its row and by its column. They may differ by this share.
const DISAGREEMENT: f64 = 1e-5;
/// Values may drift by up to this between two factorisations.
const DRIFT: f64 = 1e-6;
/// The objective is compared with the ceiling once in this many pivots.
const PIVOTS_PER_CHECK: usize = 3;
/// The work of an iteration for each column and for each entry that it handles, besides its solves.
const COLUMN_WORK: usize = 3;
const ENTRY_WORK: usize = 6;

#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    /// By row or by position, for a solve.
    pub(super) dense: Vec<f64>,
    /// By unknown. It is all zeros between iterations.
    totals: Vec<f64>,
    /// The leaving column's row of the table, by column. The slacks come first.
    row: Vec<(u32, f64)>,
    /// The entering column, by position.
    column: Vec<(u32, f64)>,
    candidates: Vec<Candidate>,
    flips: Vec<u32>,
}

/// A nonbasic column whose move would bring the leaving one towards its limit.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    column: u32,
    entry: f64,
    /// The size of its reduced cost.
    cost: f64,
}

/// By how much a value must rise, or fall if negative, to be within its limits.
#[inline]
pub(super) fn shortfall(value: f64, [lo, hi]: [f64; 2]) -> f64 {
    let (below, above) = (lo - value, value - hi);
    let excess = if below > above { below } else { above };
    if excess > PRIMAL_TOLERANCE { excess.copysign(below) } else { 0.0 }
}

/// Appends the entries that are not negligible, with their indices plus `first`. It does not branch
/// on them, as they follow no pattern.
#[inline]
fn gather(dense: &[f64], first: usize, sparse: &mut Vec<(u32, f64)>) {
    let mut length = sparse.len();
    sparse.resize(length + dense.len(), (0, 0.0));
    for (index, &value) in dense.iter().enumerate() {
        sparse[length] = ((first + index) as u32, value);
        length += usize::from(value.abs() > NEGLIGIBLE);
    }
    sparse.truncate(length);
}

impl Simplex {
    /// Makes one pivot and returns its step in the dual, or says why there is none to make.
    pub(super) fn iterate(&mut self, ceiling: f64) -> Result<f64, Outcome> {
        self.work += (COLUMN_WORK * self.limits.len()) as u64;
        let position = self.leaving().ok_or(Outcome::Optimal)?;
        if self.basis.pivots().is_multiple_of(PIVOTS_PER_CHECK) && self.objective() > ceiling {
            return Err(Outcome::AboveCeiling);
        }
        let shortfall = self.vertex.shortfalls[position];
        self.find_row(position);
        let Some(entering) = self.entering(shortfall) else {
            // So small a shortfall may have crept in with the pivots, and a fresh start will tell.
            if shortfall.abs() < DRIFT && self.basis.pivots() > 0 {
                return Err(Outcome::Stopped);
            }
            self.multipliers.clear();
            self.multipliers.extend(self.scratch.dense.iter().map(|own| -shortfall.signum() * own));
            return Err(Outcome::Infeasible);
        };
        self.flip();
        self.solve_for(&[(entering.column, -1.0)]);
        let pivot = self.scratch.dense[position];
        let agrees = (pivot - entering.entry).abs() <= DISAGREEMENT * entering.entry.abs();
        if !agrees {
            return Err(Outcome::Stopped);
        }
        let step = entering.cost / pivot.abs();
        self.exchange(position, entering.column as usize, pivot, shortfall.signum(), step);
        Ok(if entering.cost > DUAL_TOLERANCE { step } else { 0.0 })
    }

    /// Puts `column` in the basis. The one at `position` leaves it in `direction`, for its limit.
    fn exchange(&mut self, position: usize, column: usize, pivot: f64, direction: f64, step: f64) {
        let Vertex { statuses, values, reduced_costs, heads, weights, shortfalls } =
            &mut self.vertex;
        let (leaving, change) = (heads[position] as usize, step * direction);
        self.scratch
            .row
            .iter()
            .for_each(|&(at, entry)| reduced_costs[at as usize] += change * entry);
        (reduced_costs[leaving], reduced_costs[column]) = (change, 0.0);
        let limit = self.limits[leaving][usize::from(direction < 0.0)];
        let (moved, weight) =
            ((values[leaving] - limit) / pivot, weights[position] / (pivot * pivot));
        for &(at, entry) in &self.scratch.column {
            let (at, head) = (at as usize, heads[at as usize] as usize);
            values[head] -= moved * entry;
            shortfalls[at] = shortfall(values[head], self.limits[head]);
            weights[at] = weights[at].max(weight * entry * entry);
        }
        (values[leaving], values[column]) = (limit, values[column] + moved);
        (heads[position], weights[position]) = (column as u32, weight.max(1.0));
        shortfalls[position] = shortfall(values[column], self.limits[column]);
        statuses[leaving] = if direction > 0.0 { Status::AtLower } else { Status::AtUpper };
        statuses[column] = Status::Basic;
        self.work += (ENTRY_WORK * (self.scratch.row.len() + self.scratch.column.len())) as u64;
        self.basis.replace(position, pivot, &self.scratch.column);
    }

    /// The position that is furthest out for its weight.
    fn leaving(&self) -> Option<usize> {
        let (mut best, mut best_score) = (None, 0.0);
        let pairs = self.vertex.shortfalls.iter().zip(&self.vertex.weights);
        for (position, (&shortfall, &weight)) in pairs.enumerate() {
            if shortfall * shortfall > best_score * weight {
                (best, best_score) = (Some(position), shortfall * shortfall / weight);
            }
        }
        best
    }

    /// Sets `row`, and leaves in `dense` the multiples of the original rows that add up to it.
    fn find_row(&mut self, position: usize) {
        let (Scratch { dense, totals, row, .. }, unknowns) = (&mut self.scratch, self.rows.columns);
        fill(dense, self.rows.rows(), 0.0);
        dense[position] = 1.0;
        self.basis.solve_transposed(&self.rows, dense);
        row.clear();
        gather(dense, unknowns, row);
        totals.resize(unknowns, 0.0);
        for (slack, multiple) in row.iter_mut() {
            let entries = self.rows.row(*slack as usize - unknowns);
            entries.iter().for_each(|&(at, entry)| totals[at as usize] += *multiple * entry);
            self.work += entries.len() as u64;
            *multiple = -*multiple;
        }
        gather(totals, 0, row);
        totals.fill(0.0);
    }

    /// Sets `dense` and `column` to how the basic columns move if these others move by these amounts.
    fn solve_for(&mut self, moves: &[(u32, f64)]) {
        let Scratch { dense, column, .. } = &mut self.scratch;
        fill(dense, self.rows.rows(), 0.0);
        for &(moving, by) in moves {
            subtract_column(&self.columns, self.rows.columns, moving as usize, by, dense);
        }
        self.basis.solve(&self.columns, dense);
        column.clear();
        gather(dense, 0, column);
    }

    /// Columns flip to their other limit, the cheapest first, until one can make up what is left of
    /// the shortfall. That one enters the basis.
    fn entering(&mut self, shortfall: f64) -> Option<Candidate> {
        let (Scratch { row, candidates, flips, .. }, vertex) = (&mut self.scratch, &self.vertex);
        candidates.clear();
        flips.clear();
        for &(column, entry) in row.iter() {
            let at = column as usize;
            let sign = match vertex.statuses[at] {
                Status::Basic => continue,
                Status::AtLower => 1.0,
                Status::AtUpper => -1.0,
                Status::Free => -entry.signum() * shortfall.signum(),
            };
            if sign * entry * shortfall.signum() < -SMALLEST_PIVOT
                && self.limits[at][0] < self.limits[at][1]
            {
                candidates.push(Candidate {
                    column,
                    entry,
                    cost: (sign * vertex.reduced_costs[at]).max(0.0),
                });
            }
        }
        let mut left = shortfall.abs();
        loop {
            let ratios = candidates.iter().map(|one| (one.cost + DUAL_TOLERANCE) / one.entry.abs());
            let reach = ratios.reduce(f64::min)?;
            let (first_flip, mut best) = (flips.len(), None::<Candidate>);
            self.work += 3 * candidates.len() as u64;
            candidates.retain(|one| {
                let is_later = one.cost > reach * one.entry.abs();
                if !is_later {
                    let [lo, hi] = self.limits[one.column as usize];
                    left -= one.entry.abs() * (hi - lo);
                    flips.push(one.column);
                    best = best.filter(|best| best.entry.abs() >= one.entry.abs()).or(Some(*one));
                }
                is_later
            });
            if left <= PRIMAL_TOLERANCE || left.is_nan() || best.is_none() {
                flips.truncate(first_flip);
                return best;
            }
        }
    }

    fn flip(&mut self) {
        if self.scratch.flips.is_empty() {
            return;
        }
        let vertex = &mut self.vertex;
        let flipped = |&column: &u32| {
            let (at, [lo, hi]) = (column as usize, self.limits[column as usize]);
            let is_low = vertex.statuses[at] == Status::AtLower;
            vertex.statuses[at] = if is_low { Status::AtUpper } else { Status::AtLower };
            let value = if is_low { hi } else { lo };
            (column, value - std::mem::replace(&mut vertex.values[at], value))
        };
        let moves: Vec<(u32, f64)> = self.scratch.flips.iter().map(flipped).collect();
        self.solve_for(&moves);
        let Vertex { values, heads, shortfalls, .. } = &mut self.vertex;
        for &(at, change) in &self.scratch.column {
            let head = heads[at as usize] as usize;
            values[head] += change;
            shortfalls[at as usize] = shortfall(values[head], self.limits[head]);
        }
    }
}
