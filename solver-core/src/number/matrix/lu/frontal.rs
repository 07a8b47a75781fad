//! Elimination front by front, for large square matrices. Each front is dense, so most of the work
//! is in long runs of neighbouring floats, which the compiler turns into vector instructions.

use super::{Lu, Pivot, WORK_PER_CHECK};
use crate::number::Run;
use crate::number::matrix::fronts::{Front, Plan};
use crate::number::matrix::{Matrix, fill, largest};

/// This many pivots are chosen before the rest of a front is updated, so that their rows stay in the cache.
const PANEL: usize = 32;
/// The planned row gives the pivot if its entry is this share of the best one. That keeps the signs
/// of an M-matrix's factors, so that the bound through them is sharp.
const PLANNED_SHARE: f64 = 0.1;
/// Only some rows of a front may give the pivot. If the best of them has less than this share of
/// another row's entry, the plan is given up.
const LEAST_SHARE: f64 = 1e-6;
/// The work of planning for each entry, and of a front and each of its entries apart from elimination.
const PLANNING_WORK: u64 = 10;
const FRONT_WORK: u64 = 60;
const FRONT_ENTRY_WORK: u64 = 2;
/// This many entries are updated for one unit of work.
const UPDATES_PER_WORK: u64 = 6;

/// Why the fronts gave no factors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    /// The matrix is not square, may be singular, or needs other pivots than the planned ones.
    Unsuited,
    Interrupted,
}

/// One front while it is eliminated.
#[derive(Default)]
struct Square {
    size: usize,
    /// By rows.
    values: Vec<f64>,
    /// The row of the matrix that each of its rows is.
    rows: Vec<u32>,
}

impl Lu {
    pub(super) fn factorize_by_fronts(
        &mut self,
        plan: &mut Plan,
        matrix: &Matrix,
        tolerance: f64,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(), Failure> {
        // Whether the plan is new depends on earlier boxes, which the work must not.
        self.work += PLANNING_WORK * matrix.entries.len() as u64;
        plan.prepare(matrix).ok_or(Failure::Unsuited)?;
        self.lower.clear();
        self.upper.resize_with(self.upper.len().max(matrix.rows()), Vec::new);
        self.scales.clear();
        self.scales.extend((0..matrix.rows()).map(|row| largest(matrix.row(row))));
        let (mut square, mut positions) = (Square::default(), vec![0; matrix.rows()]);
        let mut remainders: Vec<Vec<f64>> = Vec::with_capacity(plan.fronts.len());
        let mut next_check = self.work + WORK_PER_CHECK;
        for front in &plan.fronts {
            front.places.iter().zip(0..).for_each(|(&place, at)| positions[place as usize] = at);
            square.assemble(plan, front, matrix, &positions, &mut remainders);
            self.work += FRONT_WORK + FRONT_ENTRY_WORK * square.values.len() as u64;
            for start in (0..front.pivots).step_by(PANEL) {
                let end = front.pivots.min(start + PANEL);
                for pivot in start..end {
                    let row = square.choose_row(pivot, front.pivots, &self.scales, tolerance);
                    square.eliminate_in_panel(pivot, row.ok_or(Failure::Unsuited)?, end);
                }
                square.update_beyond_panel(start, end);
                self.work +=
                    ((end - start) * (square.size - start).pow(2)) as u64 / UPDATES_PER_WORK;
                if self.work > next_check {
                    next_check = self.work + WORK_PER_CHECK;
                    (!interrupted()).then_some(()).ok_or(Failure::Interrupted)?;
                }
            }
            self.store_factors(plan, front, &square);
            remainders.push(square.remainder(front.pivots));
        }
        Ok(())
    }

    fn store_factors(&mut self, plan: &Plan, front: &Front, square: &Square) {
        let columns = front.places.iter().map(|&place| plan.pairs[place as usize][1]);
        for (at, column) in columns.clone().enumerate().take(front.pivots) {
            let (row, start) = (square.rows[at], self.lower.len());
            let own = &square.values[at * square.size..][..square.size];
            let upper = &mut self.upper[row as usize];
            upper.clear();
            upper.reserve_exact(square.size - at - 1);
            let right = columns.clone().zip(own.iter().copied()).skip(at + 1);
            upper.extend(right.filter(|entry| entry.1 != 0.0));
            let below =
                (at + 1..square.size).map(|other| (square.rows[other], square.at(other, at)));
            self.lower.extend(below.filter(|entry| entry.1 != 0.0));
            let lower = Run::since(start, &self.lower);
            self.pivots.push(Pivot { row, column, value: own[at], lower });
        }
    }
}

impl Square {
    #[inline]
    fn at(&self, row: usize, column: usize) -> f64 {
        self.values[row * self.size + column]
    }

    /// Adds up a front's own entries and its children's remainders. `positions` has the position in
    /// it of each of its places.
    fn assemble(
        &mut self,
        plan: &Plan,
        front: &Front,
        matrix: &Matrix,
        positions: &[usize],
        remainders: &mut [Vec<f64>],
    ) {
        let size = front.places.len();
        self.size = size;
        fill(&mut self.values, size * size, 0.0);
        self.rows.clear();
        self.rows.extend(front.places.iter().map(|&place| plan.pairs[place as usize][0]));
        for &[index, row, column] in plan.entries_of(front) {
            self.values[positions[row as usize] * size + positions[column as usize]] =
                matrix.entries[index as usize].1;
        }
        for &child in &front.children {
            let border = plan.fronts[child as usize].border();
            let remainder = std::mem::take(&mut remainders[child as usize]);
            for (&row, added) in border.iter().zip(remainder.chunks_exact(border.len())) {
                let target = &mut self.values[positions[row as usize] * size..][..size];
                for (&column, value) in border.iter().zip(added) {
                    target[positions[column as usize]] += value;
                }
            }
        }
    }

    /// The row below `pivots` that is to give the pivot of a column. Each is measured by its first size.
    fn choose_row(
        &self,
        column: usize,
        pivots: usize,
        scales: &[f64],
        tolerance: f64,
    ) -> Option<usize> {
        let size = |row: usize| self.at(row, column).abs() / scales[self.rows[row] as usize];
        let mut best = (column, size(column));
        let planned = best;
        for row in column + 1..pivots {
            best = if size(row) > best.1 { (row, size(row)) } else { best };
        }
        let (row, own) = if planned.1 >= PLANNED_SHARE * best.1 { planned } else { best };
        let is_stable = (pivots..self.size).all(|other| LEAST_SHARE * size(other) <= own);
        (is_stable && own > tolerance && own.is_finite()).then_some(row)
    }

    /// Brings `row` to `pivot`, leaves the multipliers below it, and updates the columns up to `end`.
    fn eliminate_in_panel(&mut self, pivot: usize, row: usize, end: usize) {
        let (above, below) = self.values.split_at_mut((pivot + 1) * self.size);
        let own = &mut above[pivot * self.size..];
        if row != pivot {
            own.swap_with_slice(&mut below[(row - pivot - 1) * self.size..][..self.size]);
            self.rows.swap(row, pivot);
        }
        for target in below.chunks_exact_mut(self.size) {
            let multiplier = target[pivot] / own[pivot];
            target[pivot] = multiplier;
            subtract_multiples(&mut target[pivot + 1..end], [multiplier], [&own[pivot + 1..end]]);
        }
    }

    /// Makes the updates that the pivots from `start` to `end` owe the later columns.
    fn update_beyond_panel(&mut self, start: usize, end: usize) {
        let size = self.size;
        for row in start + 1..size {
            let (above, target) = self.values.split_at_mut(row * size);
            let (multipliers, target) = target[..size].split_at_mut(end);
            let source = |pivot: usize| &above[pivot * size + end..(pivot + 1) * size];
            // Four rows at a time, so that the target is loaded and stored less often.
            let (fours, rest) = multipliers[start..end.min(row)].as_chunks::<4>();
            for (&four, first) in fours.iter().zip((start..).step_by(4)) {
                subtract_multiples(target, four, std::array::from_fn(|next| source(first + next)));
            }
            for (&one, pivot) in rest.iter().zip(start + 4 * fours.len()..) {
                subtract_multiples(target, [one], [source(pivot)]);
            }
        }
    }

    /// What is left of the rows and columns that gave no pivot.
    fn remainder(&self, pivots: usize) -> Vec<f64> {
        let mut remainder = Vec::with_capacity((self.size - pivots).pow(2));
        for row in self.values.chunks_exact(self.size).skip(pivots) {
            remainder.extend_from_slice(&row[pivots..]);
        }
        remainder
    }
}

#[inline(always)]
fn subtract_multiples<const N: usize>(
    target: &mut [f64],
    multipliers: [f64; N],
    rows: [&[f64]; N],
) {
    let rows = rows.map(|row| &row[..target.len()]);
    for (column, value) in target.iter_mut().enumerate() {
        *value = (0..N).fold(*value, |rest, next| rest - multipliers[next] * rows[next][column]);
    }
}
