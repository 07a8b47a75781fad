//! The Krawczyk operator, in midpoint and radius form, on a sparse factorisation.
//!
//! Let `A` be a matrix near the Jacobians over the box `c ± r`, and `C` nearly its inverse. Then
//! `x - C f(x)` maps the box into `c - C f(c) ± |I - C J| r`, by the mean value theorem. So that
//! range holds every root in the box. If `|I - C J| r < r`, every such Jacobian is regular and
//! there is at most one root. If the range is also inside the box, there is one, by Brouwer.
//! The operator is Krawczyk's (1969), and the test for existence is Moore's (1977).

mod by_rows;
#[cfg(test)]
mod tests;

use crate::number::batch::{Block, Path};
use crate::number::interval::Interval;
use crate::number::matrix::{Lu, Matrix, Pivot, fill};

/// Covers the underflows of one row.
const TINY: f64 = 1e-290;
/// Covers the roundings in adding up the three parts of an image, and in applying this factor.
const SUM_ROUNDING: f64 = 1.0 + 2.0 * f64::EPSILON;
/// A sum's error bound allows one rounding for each term, and this many more for the products and
/// the bound's own arithmetic.
const SPARE_ROW_ROUNDINGS: usize = 4;
/// The work of bounding through the factors, for each of their entries and each of the matrix's.
const FACTOR_ENTRY_WORK: u64 = 6;
const MATRIX_ENTRY_WORK: u64 = 5;
/// A guess at the noise tries this many patterns of signs, since any one may cancel. Each costs a solve.
const SIGN_PATTERNS: u32 = 4;
/// It scales their effect by this, as the worst signs move the root further than those tried.
const GUESS_MARGIN: f64 = 4.0;
/// 2^64 over the golden ratio, the multiplier of Fibonacci hashing (Knuth, 1973).
const GOLDEN_MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

/// How the products with `C` are bounded. `C` itself is never stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    /// Cheap, but it may overestimate by far.
    ThroughFactors,
    /// Sharp, at the cost of one solve for each unknown.
    ByRows,
}

/// The caller asked to stop. The images that are left prove nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Interrupted;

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

    /// At least the distance from the centre to any point of the image.
    pub(super) fn reach(self) -> f64 {
        (self.shift.abs() + self.noise + self.spread) * SUM_ROUNDING
    }

    /// The image as an interval, which is the whole line if anything overflowed.
    pub(super) fn about(self, centre: f64) -> Interval {
        let radius = (self.noise + self.spread) * SUM_ROUNDING;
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
    path: Path,
    /// Scratch space.
    inverse: Vec<Block>,
    product: Vec<Block>,
    by_row: [Vec<f64>; 2],
    right_side: Vec<f64>,
    by_column: Vec<f64>,
}

/// The sign of a row in a pattern. In the first it is that of the row's pivot, which is the worst
/// for an M-matrix. In each other it is one of the top bits of the row's hash.
fn sign(pattern: u32, pivot: &Pivot) -> f64 {
    let hash = (u64::from(pivot.row) + 1).wrapping_mul(GOLDEN_MULTIPLIER);
    match pattern {
        0 => pivot.value.signum(),
        _ if hash >> (u64::BITS - SIGN_PATTERNS + pattern) & 1 == 0 => 1.0,
        _ => -1.0,
    }
}

impl Krawczyk {
    /// Sets the images from the factors, distances, residuals and radii.
    pub(super) fn apply(
        &mut self,
        method: Method,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(), Interrupted> {
        match method {
            Method::ThroughFactors => self.apply_through_factors(),
            Method::ByRows => self.apply_by_rows(interrupted)?,
        }
        Ok(())
    }

    /// Bounds `(distances + share * |A|) r` by row, in the first scratch vector, and clears the images.
    fn deviations(&mut self, share: f64) {
        let totals = &mut self.by_row[0];
        totals.clear();
        totals.extend((0..self.matrix.rows()).map(|row| {
            let span = self.matrix.span(row);
            let grow = 1.0 + (span.len() + SPARE_ROW_ROUNDINGS) as f64 * f64::EPSILON;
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
    /// size. It overestimates where the factors' inverses cancel.
    pub(super) fn apply_through_factors(&mut self) {
        self.deviations(0.0);
        self.shift_by_newton_step();
        let [spread, noise] = &mut self.by_row;
        self.lu.add_backward_error(&self.radii, spread);
        let growth = self.lu.growth();
        self.lu.bound_solution(spread, &mut self.by_column, TINY);
        self.images
            .iter_mut()
            .zip(&self.by_column)
            .for_each(|(image, bound)| image.spread = bound * growth);
        self.lu.bound_solution(noise, &mut self.by_column, TINY);
        self.images
            .iter_mut()
            .zip(&self.by_column)
            .for_each(|(image, bound)| image.noise = bound * growth);
        self.lu.work += FACTOR_ENTRY_WORK * self.lu.size()
            + MATRIX_ENTRY_WORK * self.matrix.entries.len() as u64;
    }

    /// Sets the shifts, and bounds what they leave of each residual in the second scratch vector.
    /// For any step `d`, `C f` is `d + C (f - A d) + C (A - L U) d`.
    fn shift_by_newton_step(&mut self) {
        if !self.newton_step().iter().all(|step| step.is_finite()) {
            self.by_column.fill(0.0);
        }
        let (step, left) = (&mut self.by_column, &mut self.by_row[1]);
        left.clear();
        left.extend(self.residuals.iter().enumerate().map(|(row, &(centre, radius))| {
            let terms = self.matrix.row(row).iter().map(|&(at, value)| value * step[at as usize]);
            let (rest, size) = terms.fold((centre, centre.abs()), |(rest, size), term| {
                (rest - term, size + term.abs())
            });
            let rounding = (self.matrix.row(row).len() + SPARE_ROW_ROUNDINGS) as f64 * f64::EPSILON;
            (rest.abs() + size * rounding + radius) * SUM_ROUNDING + TINY
        }));
        for (image, step) in self.images.iter_mut().zip(&mut *step) {
            (image.shift, *step) = (-*step, step.abs());
        }
        self.lu.add_backward_error(step, left);
    }

    /// By column, roughly how far the residuals' rounding moves the root, from a few solves with mixed signs.
    pub(super) fn guess_noise(&mut self) -> Vec<f64> {
        let mut noise = vec![0.0; self.matrix.columns];
        for pattern in 0..SIGN_PATTERNS {
            let right = &mut self.right_side;
            fill(right, self.residuals.len(), 0.0);
            for pivot in &self.lu.pivots {
                let (centre, radius) = self.residuals[pivot.row as usize];
                right[pivot.row as usize] = sign(pattern, pivot) * (centre.abs() + radius);
            }
            self.lu.solve(right, &mut self.by_column);
            noise
                .iter_mut()
                .zip(&self.by_column)
                .for_each(|(noise, moved)| *noise += GUESS_MARGIN * moved.abs());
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
        let right = &mut self.right_side;
        right.clear();
        right.extend(self.residuals.iter().map(|residual| residual.0));
        fill(&mut self.by_column, self.matrix.columns, 0.0);
        self.lu.solve(right, &mut self.by_column);
        self.last_step()
    }

    /// What [`newton_step`](Self::newton_step) has just given.
    pub(super) fn last_step(&self) -> &[f64] {
        &self.by_column
    }
}
