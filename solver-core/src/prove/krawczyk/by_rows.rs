//! The operator with each row of `C` computed in floats, used, and forgotten. Each lane has one row.

use super::{Image, Interrupted, Krawczyk, TINY};
use crate::number::batch::{Block, Isa, Kernel, LANES, Lanes};
use crate::number::matrix::fill;

/// A sum's error bound allows one rounding for each term, and this many more for the products and
/// the bound's own arithmetic.
const SPARE_ROUNDINGS: usize = 8;
/// The work of one batch of rows for each equation, beside its solve and its product with the matrix.
const EQUATION_WORK: usize = 8;
/// This many batches pass between checks for an interruption, so that the checks cost little.
const BATCHES_PER_CHECK: usize = 8;

impl Krawczyk {
    /// The work of [`apply_by_rows`](Self::apply_by_rows).
    pub(in crate::prove) fn cost_by_rows(&self) -> u64 {
        let by_matrix = self.matrix.entries.len() + EQUATION_WORK * self.matrix.rows();
        self.lu.pivots.len().div_ceil(LANES) as u64 * (self.lu.size() + by_matrix as u64)
    }

    pub(super) fn apply_by_rows(
        &mut self,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(), Interrupted> {
        // No sum below has more terms than this.
        let terms = self.matrix.rows() + self.matrix.columns + SPARE_ROUNDINGS;
        let rounding = terms as f64 * f64::EPSILON;
        self.deviations(rounding);
        let underflow = TINY * (1.0 + self.radii.iter().sum::<f64>());
        for (count, first) in (0..self.lu.pivots.len()).step_by(LANES).enumerate() {
            let [shift, noise, spread] = self.path.run(Rows { operator: self, first, rounding });
            for (pivot, lane) in self.lu.pivots[first..].iter().zip(0..LANES) {
                self.images[pivot.column as usize] = Image {
                    shift: shift.0[lane],
                    noise: noise.0[lane] * (1.0 + rounding) + TINY,
                    spread: spread.0[lane] * (1.0 + 2.0 * rounding) + underflow,
                };
            }
            if count % BATCHES_PER_CHECK == BATCHES_PER_CHECK - 1 && interrupted() {
                self.images.fill(Image::UNKNOWN);
                return Err(Interrupted);
            }
        }
        self.lu.work += self.cost_by_rows();
        Ok(())
    }
}

/// The shifts, noises and spreads of the unknowns from pivot `first` on, rounded to nearest.
pub(super) struct Rows<'a> {
    pub(super) operator: &'a mut Krawczyk,
    pub(super) first: usize,
    pub(super) rounding: f64,
}

impl Kernel for Rows<'_> {
    type Output = [Block; 3];

    #[inline(always)]
    fn run<I: Isa>(self) -> Self::Output {
        let Krawczyk { matrix, lu, residuals, radii, by_row, inverse, product, .. } = self.operator;
        let (splat, load) = (I::Many::splat, I::Many::load);
        let own =
            || lu.pivots[self.first..].iter().map(|pivot| pivot.column as usize).zip(0..LANES);
        // `inverse` becomes these unknowns' rows of `C`, and `product` their rows of `C A`.
        inverse.resize(matrix.rows(), Block::default());
        fill(product, matrix.columns, Block::default());
        own().for_each(|(column, lane)| product[column].0[lane] = 1.0);
        lu.solve_transposed_in_lanes::<I::Many>(product, inverse);
        product.fill(Block::default());
        let [mut shift, mut noise, mut spread] = [I::Many::zero(); 3];
        for (row, weight) in inverse.iter().enumerate() {
            let weight = load(weight);
            if weight.is_all_zero() {
                continue;
            }
            let (centre, radius) = residuals[row];
            let moved = weight.mul(splat(centre));
            shift = shift.sub(moved);
            noise = noise
                .add(weight.abs().mul(splat(radius)).add(moved.abs().mul(splat(self.rounding))));
            // A row that a lane does not use may have an infinite deviation.
            let deviation = weight.abs().mul(splat(by_row[0][row]));
            spread = spread.add(deviation.without(weight.equal(I::Many::zero())));
            for &(column, value) in matrix.row(row) {
                let target = &mut product[column as usize];
                *target = weight.mul_add_loose(splat(value), load(target)).store();
            }
        }
        own().for_each(|(column, lane)| product[column].0[lane] -= 1.0);
        for (entry, &radius) in product.iter().zip(&*radii) {
            spread = load(entry).abs().mul_add_loose(splat(radius), spread);
        }
        [shift.store(), noise.store(), spread.store()]
    }
}
