//! Damped least squares, by a Cholesky factorisation that stores only each row's envelope.

#[cfg(test)]
mod tests;

use super::{Matrix, dot, fill};

/// No larger envelope is factorised.
const MOST_ENTRIES: usize = 30_000_000;
/// Nor is `J'J` formed if that takes more products than this.
const MOST_PRODUCTS: usize = 2_000_000_000;
/// A row of this length takes long enough to ask after it whether to stop.
const LONG_ROW: usize = 200;

/// Solves `(J'J + diagonal) x = right` for matrices `J` of one pattern.
#[derive(Clone, Debug, Default)]
pub(crate) struct NormalEquations {
    /// For each column of `J`, its place in an order that keeps the envelope narrow.
    places: Vec<u32>,
    /// For each place, the first place in its row, and where the row starts in `factor`.
    rows: Vec<(usize, usize)>,
    factor: Vec<f64>,
    permuted: Vec<f64>,
    pub(crate) work: u64,
}

impl NormalEquations {
    /// Prepares for matrices whose rows are among those of `pattern`. Returns `false` if it is too large.
    pub(crate) fn analyze(&mut self, pattern: &Matrix) -> bool {
        let count = pattern.columns;
        self.places.clear();
        self.places.extend(0..count as u32);
        if count > 40 {
            self.order_by_distance(pattern);
        }
        self.rows.clear();
        self.rows.extend((0..count).map(|place| (place, 0)));
        for row in (0..pattern.rows()).map(|row| pattern.row(row)) {
            let places = row.iter().map(|entry| self.places[entry.0 as usize] as usize);
            let first = places.clone().min().unwrap_or(0);
            places.for_each(|place| self.rows[place].0 = self.rows[place].0.min(first));
        }
        let mut size = 0;
        for (place, (first, start)) in self.rows.iter_mut().enumerate() {
            *start = size;
            size += place + 1 - *first;
        }
        let products: usize = (0..pattern.rows()).map(|row| pattern.row(row).len().pow(2)).sum();
        let fits = size <= MOST_ENTRIES && products <= MOST_PRODUCTS;
        fill(&mut self.factor, if fits { size } else { 0 }, 0.0);
        fits
    }

    /// About how many products one factorisation takes.
    pub(crate) fn cost(&self) -> usize {
        self.rows.iter().enumerate().map(|(place, &(first, _))| (place - first).pow(2) / 2).sum()
    }

    /// Reverse Cuthill-McKee: breadth first from a far column of each connected part, and backwards.
    fn order_by_distance(&mut self, pattern: &Matrix) {
        let mut rows_of = vec![Vec::new(); pattern.columns];
        for row in 0..pattern.rows() {
            pattern.row(row).iter().for_each(|entry| rows_of[entry.0 as usize].push(row));
        }
        let (mut column_marks, mut row_marks) = (vec![0; pattern.columns], vec![0; pattern.rows()]);
        let mut order = Vec::with_capacity(pattern.columns);
        for mut origin in 0..pattern.columns {
            if column_marks[origin] != 0 {
                continue;
            }
            let start = order.len();
            for pass in 1..=3 {
                order.truncate(start);
                order.push(origin);
                column_marks[origin] = pass;
                let mut next = start;
                while let Some(&column) = order.get(next) {
                    next += 1;
                    for &row in rows_of[column]
                        .iter()
                        .filter(|&&row| std::mem::replace(&mut row_marks[row], pass) != pass)
                    {
                        let others = pattern.row(row).iter().map(|entry| entry.0 as usize);
                        order.extend(others.filter(|&other| {
                            std::mem::replace(&mut column_marks[other], pass) != pass
                        }));
                    }
                }
                origin = order[order.len() - 1];
            }
        }
        order
            .iter()
            .rev()
            .enumerate()
            .for_each(|(place, &column)| self.places[column] = place as u32);
    }

    /// Returns `false` if the matrix is not positive definite in floats, or `interrupted` said to stop.
    pub(crate) fn factorize(
        &mut self,
        matrix: &Matrix,
        diagonal: &[f64],
        interrupted: &dyn Fn() -> bool,
    ) -> bool {
        self.factorize_with(matrix, &[], diagonal, interrupted)
    }

    /// The same, with a symmetric matrix added. Each of its entries names two columns that share a
    /// row of the pattern, and stands for its mirror image too.
    pub(crate) fn factorize_with(
        &mut self,
        matrix: &Matrix,
        symmetric: &[([u32; 2], f64)],
        diagonal: &[f64],
        interrupted: &dyn Fn() -> bool,
    ) -> bool {
        self.factor.fill(0.0);
        for &(columns, value) in symmetric {
            let [a, b] = columns.map(|column| self.places[column as usize] as usize);
            let (first, start) = self.rows[a.max(b)];
            self.factor[start + a.min(b) - first] += value;
        }
        self.work += 3 * symmetric.len() as u64;
        for row in (0..matrix.rows()).map(|row| matrix.row(row)) {
            for &(column, value) in row {
                let place = self.places[column as usize] as usize;
                let (first, start) = self.rows[place];
                for &(other, other_value) in row {
                    let other = self.places[other as usize] as usize;
                    if other <= place {
                        self.factor[start + other - first] += value * other_value;
                    }
                }
            }
            self.work += (2 * row.len() * row.len()) as u64;
            if row.len() > LONG_ROW && interrupted() {
                return false;
            }
        }
        for (&place, added) in self.places.iter().zip(diagonal) {
            let (first, start) = self.rows[place as usize];
            self.factor[start + place as usize - first] += added;
        }
        for (place, &(first, start)) in self.rows.iter().enumerate() {
            let (earlier, row) = self.factor.split_at_mut(start);
            for other in first..place {
                let (other_first, other_start) = self.rows[other];
                let (common, above) = (first.max(other_first), &earlier[other_start..]);
                let known = dot(
                    &row[common - first..other - first],
                    &above[common - other_first..other - other_first],
                );
                row[other - first] = (row[other - first] - known) * above[other - other_first];
            }
            let length = place - first;
            let square = row[length] - dot(&row[..length], &row[..length]);
            self.work += (10 + 8 * length + length * length / 6) as u64;
            if square.is_nan() || square <= 0.0 || (length > LONG_ROW && interrupted()) {
                return false;
            }
            // The diagonal is kept inverted.
            row[length] = 1.0 / square.sqrt();
        }
        true
    }

    /// Replaces the right side by the solution.
    pub(crate) fn solve(&mut self, x: &mut [f64]) {
        fill(&mut self.permuted, x.len(), 0.0);
        let y = &mut self.permuted;
        self.places.iter().zip(&*x).for_each(|(&place, &value)| y[place as usize] = value);
        for (place, &(first, start)) in self.rows.iter().enumerate() {
            let row = &self.factor[start..=start + place - first];
            y[place] =
                (y[place] - dot(&row[..place - first], &y[first..place])) * row[place - first];
        }
        for (place, &(first, start)) in self.rows.iter().enumerate().rev() {
            let row = &self.factor[start..=start + place - first];
            y[place] *= row[place - first];
            let value = y[place];
            y[first..place].iter_mut().zip(row).for_each(|(y, entry)| *y -= entry * value);
        }
        self.places.iter().zip(x).for_each(|(&place, value)| *value = y[place as usize]);
        self.work += 2 * self.factor.len() as u64;
    }
}
