//! Taylor forms: each polynomial constraint is expanded exactly about the centre of the box.
//!
//! With each atom written as its centre plus its radius times an unknown in [-1, 1], every monomial
//! in those unknowns lies in [-1, 1] too. One that several constraints have becomes a column of the
//! linear program, so it cancels between them. Affine forms lose that, since they bound the error
//! of each product apart.

use std::sync::Arc;

use super::linearize::centre_and_radius;
use super::monomials::Monomials;
use crate::number::batch::{Block, Isa, Kernel, LANES, Lanes};
use crate::number::interval::Interval;
use crate::number::matrix::fill;

/// The work of an expansion for each monomial of each batch, apart from its shifts.
const MONOMIAL_WORK: usize = 8;
/// Keeps a divisor above zero.
const FLOOR: f64 = 1e-300;

/// The Taylor form of one constraint, apart from its coefficients.
#[derive(Clone, Copy, Debug)]
pub(super) struct Summary {
    pub(super) centre: f64,
    /// Bounds all rounding so far.
    pub(super) error: f64,
    /// The sum of the sizes of the monomials of degree 2 or more,
    pub(super) curved: f64,
    /// and of those among them that have no column.
    pub(super) private: f64,
}

/// A worker's scratch space for Taylor forms. Each batch has one constraint in each lane.
#[derive(Clone, Debug, Default)]
pub(super) struct Taylor {
    pub(super) monomials: Arc<Monomials>,
    /// By batch and monomial. A linear one multiplies its atom less that atom's centre. Any other
    /// multiplies an unknown in [-1, 1].
    coefficients: Vec<Block>,
    /// By batch, the fields of [`Summary`].
    summaries: Vec<[Block; 4]>,
    /// By monomial: its value at the centres, at the radii, and at the greatest sizes of the atoms.
    /// Only a linear one has a centre.
    pub(super) centres: Vec<f64>,
    radii: Vec<f64>,
    sizes: Vec<f64>,
    /// By monomial, the sum of its shares of each constraint, and the largest of them.
    shares: Vec<[Block; 2]>,
    /// The monomials that get a column, each with how much it matters.
    pub(super) columns: Vec<(f64, u32)>,
    smears: Vec<f64>,
}

impl Taylor {
    pub(super) fn new(monomials: Monomials) -> Self {
        Self { monomials: Arc::new(monomials), ..Self::default() }
    }

    pub(super) fn work(&self) -> u64 {
        let own = &self.monomials;
        (own.rows.len().div_ceil(LANES) * (own.shifts.len() + MONOMIAL_WORK * own.products.len())) as u64
    }

    #[inline]
    pub(super) fn coefficient(&self, polynomial: usize, monomial: usize) -> f64 {
        self.coefficients[polynomial / LANES * self.radii.len() + monomial].0[polynomial % LANES]
    }

    #[inline]
    pub(super) fn summary(&self, polynomial: usize) -> Summary {
        let [centre, error, curved, private] =
            self.summaries[polynomial / LANES].each_ref().map(|block| block.0[polynomial % LANES]);
        Summary { centre, error, curved, private }
    }

    /// Adds each atom's smear to `smears`, where each polynomial has a weight. A monomial counts
    /// for each of its factors.
    pub(super) fn add_smear(&mut self, weights: &[Block], smears: &mut Vec<(usize, f64)>) {
        let own = &*self.monomials;
        let count = own.products.len();
        fill(&mut self.smears, count, 0.0);
        for (batch, weights) in self.coefficients.chunks_exact(count).zip(weights) {
            for (smear, block) in self.smears.iter_mut().zip(batch).skip(own.linear) {
                let [a, b, c, d, e, f, g, h] = std::array::from_fn(|lane| block.0[lane].abs() * weights.0[lane]);
                *smear += ((a + e) + (c + g)) + ((b + f) + (d + h));
            }
        }
        for (monomial, product) in own.products.iter().enumerate().skip(own.linear).rev() {
            let smear = self.smears[monomial];
            self.smears[product.shorter as usize] += smear;
            self.smears[product.atom as usize] += smear;
        }
        let by_atom = own.atoms.iter().map(|&slot| slot as usize).zip(self.smears[1..].iter().copied());
        smears.extend(by_atom.filter(|own| own.1.is_finite()));
    }

    fn measure_monomials(&mut self, ranges: &[Interval]) {
        let own = &*self.monomials;
        for list in [&mut self.centres, &mut self.radii, &mut self.sizes] {
            list.resize(own.products.len(), 1.0);
        }
        for (&slot, monomial) in own.atoms.iter().zip(1..) {
            let (centre, radius) = centre_and_radius(ranges[slot as usize]);
            (self.centres[monomial], self.radii[monomial]) = (centre, radius);
            self.sizes[monomial] = centre.abs() + radius;
        }
        for (monomial, product) in own.products.iter().enumerate().skip(own.linear) {
            let (shorter, atom) = (product.shorter as usize, product.atom as usize);
            self.radii[monomial] = self.radii[shorter] * self.radii[atom];
            self.sizes[monomial] = self.sizes[shorter] * self.sizes[atom];
        }
    }

    /// Keeps the monomials that matter most outside the constraint in which they matter most.
    #[inline(always)]
    fn choose_columns<L: Lanes<Stored = Block>>(&mut self, others: usize) {
        let own = &*self.monomials;
        self.columns.clear();
        for ([sums, largest], monomial) in self.shares.iter().zip(0..).skip(own.linear) {
            let score = L::load(sums).total() + L::load(largest).neg().least();
            if score > crate::tune!(LEAST_SCORE, 0.0) {
                self.columns.push((score, monomial));
            }
        }
        let most = (crate::tune!(COLS, 16) + crate::tune!(COLS_ROW, 2) * own.rows.len() as f64) as usize;
        let most = (most + others).next_multiple_of(LANES) - others;
        if self.columns.len() > most {
            self.columns.select_nth_unstable_by(most, |a, b| b.0.total_cmp(&a.0));
            self.columns.truncate(most);
        }
    }
}

/// Expands the polynomials about the centres of the `ranges` of their atoms.
pub(super) struct Expand<'a> {
    pub(super) taylor: &'a mut Taylor,
    pub(super) ranges: &'a [Interval],
    /// How many other columns the program has.
    pub(super) others: usize,
}

impl Kernel for Expand<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        let (taylor, splat, load) = (self.taylor, I::Many::splat, I::Many::load);
        taylor.measure_monomials(self.ranges);
        let (count, linear) = (taylor.radii.len(), taylor.monomials.linear);
        let own = &*taylor.monomials;
        taylor.coefficients.clone_from(&own.coefficients);
        taylor.summaries.clear();
        fill(&mut taylor.shares, count, [Block::default(); 2]);
        for (batch, errors) in taylor.coefficients.chunks_exact_mut(count).zip(own.errors.chunks_exact(count)) {
            for shift in &own.shifts {
                let (from, to) = (load(&batch[shift.from as usize]), &mut batch[shift.to as usize]);
                *to = from.mul_add_loose(splat(taylor.centres[shift.atom as usize]), load(to)).store();
            }
            let mut error = I::Many::zero();
            for (own, &size) in errors.iter().zip(&taylor.sizes) {
                error = load(own).mul_add_loose(splat(size), error);
            }
            let (mut centre, mut curved) = (load(&batch[0]), I::Many::zero());
            for ((block, product), &radius) in batch.iter_mut().zip(&own.products).zip(&taylor.radii).skip(linear) {
                // A square lies in [0, 1], which is a half plus a half times an unknown.
                let value = load(block).mul(splat(if product.is_square { 0.5 * radius } else { radius }));
                centre = if product.is_square { centre.add(value) } else { centre };
                curved = curved.add(value.abs());
                *block = value.store();
            }
            let scale = splat(1.0).div(curved.add(splat(FLOOR)));
            for ([sum, largest], block) in taylor.shares.iter_mut().zip(&*batch).skip(linear) {
                let share = load(block).abs().mul(scale).max(I::Many::zero());
                (*sum, *largest) = (load(sum).add(share).store(), load(largest).max(share).store());
            }
            taylor.summaries.push([centre.store(), error.store(), curved.store(), Block::default()]);
        }
        taylor.choose_columns::<I::Many>(self.others);
        for (batch, [_, _, curved, private]) in taylor.coefficients.chunks_exact(count).zip(&mut taylor.summaries) {
            let mut rest = load(curved);
            for &(_, monomial) in &taylor.columns {
                rest = rest.sub(load(&batch[monomial as usize]).abs());
            }
            *private = rest.abs().store();
        }
    }
}
