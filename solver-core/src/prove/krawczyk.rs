//! The Krawczyk operator, in midpoint and radius form, on a sparse factorisation.
//!
//! Let `A` be a matrix near the Jacobians over the box `c ± r`, and `C` nearly its inverse. Then
//! `x - C f(x)` maps the box into `c - C f(c) ± |I - C J| r`, by the mean value theorem. So that
//! range holds every root in the box. If `|I - C J| r < r`, every such Jacobian is regular and
//! there is at most one root. If the range is also inside the box, there is one, by Brouwer.

#[cfg(test)]
mod tests;

use crate::number::interval::Interval;
use crate::number::matrix::{Lu, Matrix, fill};

/// Covers the underflows of one row.
const TINY: f64 = 1e-290;

/// Where the operator sends each unknown: `centre + shift ± (noise + spread)`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Image {
    pub(super) shift: f64,
    /// From the width of the residuals.
    pub(super) noise: f64,
    /// Bounds `|I - C J| r`.
    pub(super) spread: f64,
}

impl Image {
    /// The whole line.
    const UNKNOWN: Self = Self { shift: 0.0, noise: f64::INFINITY, spread: f64::INFINITY };

    pub(super) fn reach(self) -> f64 {
        (self.shift.abs() + self.noise + self.spread) * (1.0 + 2.0 * f64::EPSILON)
    }

    /// The whole line if anything overflowed.
    pub(super) fn about(self, centre: f64) -> Interval {
        let radius = (self.noise + self.spread) * (1.0 + 2.0 * f64::EPSILON);
        if self.reach().is_finite() {
            Interval::new(-radius, radius) + self.shift + centre
        } else {
            Interval::ENTIRE
        }
    }
}

/// A linearised system, of which only the rows and columns with a pivot count.
#[derive(Clone, Debug, Default)]
pub(super) struct Krawczyk {
    pub(super) matrix: Matrix,
    pub(super) lu: Lu,
    /// For each entry, how far any Jacobian over the box may be from it.
    pub(super) distances: Vec<f64>,
    /// By row, the centre and radius of the residual at the box's centre.
    pub(super) residuals: Vec<(f64, f64)>,
    /// By column; zero for those without a pivot.
    pub(super) radii: Vec<f64>,
    /// By column.
    pub(super) images: Vec<Image>,
    by_row: [Vec<f64>; 3],
    by_column: Vec<f64>,
}

impl Krawczyk {
    /// By row, a bound on `(distances + share * |A|) r`.
    fn deviations(&mut self, share: f64) {
        let totals = &mut self.by_row[0];
        totals.clear();
        totals.extend((0..self.matrix.rows()).map(|row| {
            let span = self.matrix.span(row);
            let grow = 1.0 + (span.len() + 4) as f64 * f64::EPSILON;
            let terms = self.matrix.entries[span.clone()].iter().zip(&self.distances[span]);
            let counted = terms.filter(|(entry, _)| self.radii[entry.0 as usize] > 0.0);
            counted
                .map(|(&(column, value), distance)| {
                    // `share` comes last, since `TINY` covers no underflow that a radius magnifies.
                    let radius = self.radii[column as usize];
                    distance * radius + value.abs() * radius * share
                })
                .sum::<f64>()
                * grow
                + TINY
        }));
        fill(&mut self.images, self.matrix.columns, Image::default());
        fill(&mut self.by_column, self.matrix.columns, 0.0);
    }

    /// With `C` the exact inverse of `L U`, bounded through the factors in time linear in their
    /// size. It overestimates where the factors' inverses cancel, and it never shifts.
    pub(super) fn apply_through_factors(&mut self) {
        self.deviations(0.0);
        let [spread, noise, _] = &mut self.by_row;
        self.lu.add_backward_error(&self.radii, spread);
        let growth = self.lu.growth();
        self.lu.bound_solution(spread, &mut self.by_column, TINY);
        self.images
            .iter_mut()
            .zip(&self.by_column)
            .for_each(|(image, bound)| image.spread = bound * growth);
        noise.clear();
        noise.extend(self.residuals.iter().map(|(centre, radius)| centre.abs() + radius));
        self.lu.bound_solution(noise, &mut self.by_column, TINY);
        self.images
            .iter_mut()
            .zip(&self.by_column)
            .for_each(|(image, bound)| image.noise = bound * growth);
        self.lu.work += 4 * self.lu.size() + 3 * self.matrix.entries.len() as u64;
    }

    /// The work of [`apply_by_rows`](Self::apply_by_rows).
    pub(super) fn cost_by_rows(&self) -> u64 {
        self.lu.pivots.len() as u64
            * (self.lu.size() + (self.matrix.entries.len() + 4 * self.matrix.rows()) as u64)
    }

    /// With each row of `C` computed in floats, used, and forgotten. Returns `false`, and leaves
    /// images that prove nothing, if `interrupted` said to stop.
    pub(super) fn apply_by_rows(&mut self, interrupted: &dyn Fn() -> bool) -> bool {
        // No sum below has more terms than this.
        let rounding = (self.matrix.rows() + self.matrix.columns + 8) as f64 * f64::EPSILON;
        self.deviations(rounding);
        let underflow = TINY * (1.0 + self.radii.iter().sum::<f64>());
        let [deviations, inverse, _] = &mut self.by_row;
        fill(inverse, self.matrix.rows(), 0.0);
        for (count, pivot) in self.lu.pivots.iter().enumerate() {
            let (column, product) = (pivot.column as usize, &mut self.by_column);
            product.fill(0.0);
            product[column] = 1.0;
            self.lu.solve_transposed(product, inverse);
            product.fill(0.0);
            let mut image = Image::default();
            for (row, &weight) in inverse.iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
                let (centre, radius) = self.residuals[row];
                image.shift -= weight * centre;
                image.noise += weight.abs() * radius + (weight * centre).abs() * rounding;
                image.spread += weight.abs() * deviations[row];
                self.matrix
                    .row(row)
                    .iter()
                    .for_each(|&(column, value)| product[column as usize] += weight * value);
            }
            product[column] -= 1.0;
            image.spread += product
                .iter()
                .zip(&self.radii)
                .map(|(entry, radius)| entry.abs() * radius)
                .sum::<f64>();
            image.noise = image.noise * (1.0 + rounding) + TINY;
            image.spread = image.spread * (1.0 + 2.0 * rounding) + underflow;
            self.images[column] = image;
            if count % 64 == 63 && interrupted() {
                self.images.fill(Image::UNKNOWN);
                return false;
            }
        }
        self.lu.work += self.cost_by_rows();
        true
    }

    /// By column, roughly how far the residuals' rounding moves the root, from a few solves with mixed signs.
    pub(super) fn guess_noise(&mut self) -> Vec<f64> {
        let mut noise = vec![0.0; self.matrix.columns];
        for pattern in 0..4 {
            let sign = |row: usize| {
                if pattern == 0
                    || (row as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (60 + pattern) & 1
                        == 0
                {
                    1.0
                } else {
                    -1.0
                }
            };
            let right = &mut self.by_row[2];
            right.clear();
            right.extend(
                self.residuals
                    .iter()
                    .enumerate()
                    .map(|(row, (centre, radius))| sign(row) * (centre.abs() + radius)),
            );
            self.lu.solve(right, &mut self.by_column);
            noise
                .iter_mut()
                .zip(&self.by_column)
                .for_each(|(noise, moved)| *noise += 4.0 * moved.abs());
        }
        noise
    }

    /// Whether the box holds at most one root.
    pub(super) fn is_regular(&self) -> bool {
        self.lu.pivots.iter().all(|pivot| {
            self.images[pivot.column as usize].spread < self.radii[pivot.column as usize]
        })
    }

    /// Whether the box holds exactly one root.
    pub(super) fn maps_inside(&self) -> bool {
        self.lu.pivots.iter().all(|pivot| {
            self.images[pivot.column as usize].reach() < self.radii[pivot.column as usize]
        })
    }

    /// The float Newton step for the residuals' centres, by column, to be subtracted.
    pub(super) fn newton_step(&mut self) -> &[f64] {
        let right = &mut self.by_row[2];
        right.clear();
        right.extend(self.residuals.iter().map(|residual| residual.0));
        fill(&mut self.by_column, self.matrix.columns, 0.0);
        self.lu.solve(right, &mut self.by_column);
        &self.by_column
    }
}
