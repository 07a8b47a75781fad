//! Solves with a simplex basis: a sparse LU of its core, and the pivots since in product form.
//!
//! The equations are `A x - slacks = 0`. A basic slack only takes up what its row leaves over, so
//! the core is the other rows and the basic unknowns. Each basic column has the position of a row.

use super::Status;
use crate::number::Run;
use crate::number::matrix::{Lu, Matrix, fill};

/// A row of the core that cancels to this share of itself follows from the others.
const DEPENDENT: f64 = 1e-10;
const NOT_IN_CORE: u32 = u32::MAX;

/// The column that entered at `position`, as the basis before it gave that column.
#[derive(Clone, Copy, Debug)]
struct Eta {
    position: usize,
    pivot: f64,
    entries: Run,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Basis {
    core: Matrix,
    lu: Lu,
    /// The rows and the unknowns of the core, by their places in it.
    core_rows: Vec<u32>,
    core_unknowns: Vec<u32>,
    /// For each unknown, its place in the core.
    places: Vec<u32>,
    /// For each row, whether the core solves it.
    is_solved: Vec<bool>,
    etas: Vec<Eta>,
    eta_entries: Vec<(u32, f64)>,
    by_row: Vec<f64>,
    by_unknown: Vec<f64>,
    solve_work: u64,
    pub(super) work: u64,
}

impl Basis {
    /// Factorises the basis that `statuses` describe, and puts the column of each position in
    /// `heads`. Whatever they are, they are mended to a basis: slacks stand in for what is singular.
    pub(super) fn factorize(
        &mut self,
        rows: &Matrix,
        statuses: &mut [Status],
        heads: &mut Vec<u32>,
    ) {
        let unknowns = rows.columns;
        self.truncate(0);
        self.core_unknowns.clear();
        fill(&mut self.places, unknowns, NOT_IN_CORE);
        for (unknown, status) in statuses[..unknowns].iter_mut().enumerate() {
            if *status == Status::Basic {
                self.places[unknown] = self.core_unknowns.len() as u32;
                self.core_unknowns.push(unknown as u32);
                *status = Status::AtLower;
            }
        }
        self.core.clear(self.core_unknowns.len());
        self.core_rows.clear();
        for row in (0..rows.rows()).filter(|row| statuses[unknowns + row] != Status::Basic) {
            let placed = rows.row(row).iter().map(|&(at, value)| (self.places[at as usize], value));
            self.core.entries.extend(placed.filter(|entry| entry.0 != NOT_IN_CORE));
            self.core.end_row();
            self.core_rows.push(row as u32);
        }
        self.lu.factorize_by_rows(&self.core, DEPENDENT, &|| false);
        heads.clear();
        heads.extend(unknowns as u32..(unknowns + rows.rows()) as u32);
        fill(&mut self.is_solved, rows.rows(), false);
        for pivot in &self.lu.pivots {
            let row = self.core_rows[pivot.row as usize] as usize;
            (heads[row], self.is_solved[row]) = (self.core_unknowns[pivot.column as usize], true);
        }
        heads.iter().for_each(|&column| statuses[column as usize] = Status::Basic);
        self.solve_work = 2 * self.lu.size() + rows.rows() as u64;
        self.work +=
            std::mem::take(&mut self.lu.work) + (statuses.len() + rows.entries.len()) as u64;
    }

    /// How many pivots there have been since the factorisation.
    pub(super) fn pivots(&self) -> usize {
        self.etas.len()
    }

    /// Undoes all the pivots but the first `count`.
    pub(super) fn truncate(&mut self, count: usize) {
        self.etas.truncate(count);
        self.eta_entries.truncate(self.etas.last().map_or(0, |eta| eta.entries.range().end));
    }

    /// Puts a column in the basis, given what [`solve`](Self::solve) made of it.
    pub(super) fn replace(&mut self, position: usize, pivot: f64, column: &[(u32, f64)]) {
        let start = self.eta_entries.len();
        self.eta_entries.extend_from_slice(column);
        let entries = Run::since(start, &self.eta_entries);
        self.etas.push(Eta { position, pivot, entries });
    }

    /// Replaces a right side by the multiples of the basic columns that add up to it.
    pub(super) fn solve(&mut self, columns: &Matrix, vector: &mut [f64]) {
        self.by_row.clear();
        self.by_row.extend(self.core_rows.iter().map(|&row| vector[row as usize]));
        self.by_unknown.resize(self.core_unknowns.len(), 0.0);
        self.lu.solve(&mut self.by_row, &mut self.by_unknown);
        vector.iter_mut().for_each(|value| *value = -*value);
        let mut work = self.solve_work as usize;
        for (&unknown, &value) in self.core_unknowns.iter().zip(&self.by_unknown) {
            if value != 0.0 {
                let column = columns.row(unknown as usize);
                column.iter().for_each(|&(row, entry)| vector[row as usize] += entry * value);
                work += column.len();
            }
        }
        for pivot in &self.lu.pivots {
            let row = self.core_rows[pivot.row as usize] as usize;
            vector[row] = self.by_unknown[pivot.column as usize];
        }
        for eta in &self.etas {
            let value = vector[eta.position] / eta.pivot;
            if value != 0.0 {
                let entries = &self.eta_entries[eta.entries.range()];
                entries.iter().for_each(|&(at, entry)| vector[at as usize] -= entry * value);
                vector[eta.position] = value;
                work += entries.len();
            }
        }
        self.work += work as u64;
    }

    /// Replaces a value for each position by the multiples of the rows that give those values.
    pub(super) fn solve_transposed(&mut self, rows: &Matrix, vector: &mut [f64]) {
        for eta in self.etas.iter().rev() {
            let entries = self.eta_entries[eta.entries.range()].iter();
            let own = std::mem::take(&mut vector[eta.position]);
            let known: f64 = entries.map(|&(at, entry)| entry * vector[at as usize]).sum();
            vector[eta.position] = (own - known) / eta.pivot;
        }
        fill(&mut self.by_unknown, self.core_unknowns.len(), 0.0);
        for pivot in &self.lu.pivots {
            let row = self.core_rows[pivot.row as usize] as usize;
            self.by_unknown[pivot.column as usize] = std::mem::take(&mut vector[row]);
        }
        for (row, value) in vector.iter_mut().enumerate().filter(|(_, value)| **value != 0.0) {
            for &(unknown, entry) in rows.row(row) {
                if let Some(total) = self.by_unknown.get_mut(self.places[unknown as usize] as usize)
                {
                    *total += entry * *value;
                }
            }
            *value = -*value;
        }
        self.by_row.resize(self.core_rows.len(), 0.0);
        self.lu.solve_transposed(&mut self.by_unknown, &mut self.by_row);
        for (&row, &value) in self.core_rows.iter().zip(&self.by_row) {
            if self.is_solved[row as usize] {
                vector[row as usize] = value;
            }
        }
        self.work += self.solve_work + self.eta_entries.len() as u64;
    }
}
