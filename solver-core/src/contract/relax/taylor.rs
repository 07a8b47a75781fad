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
/// This many monomials get a column, and this many more for each polynomial. Each slows every pivot.
const COLUMNS: usize = 16;
const COLUMNS_PER_ROW: usize = 2;
/// A monomial gets none unless it makes up this share of a constraint, besides its foremost one.
const LEAST_SCORE: f64 = 0.003;
/// No radius or size of a monomial is less, so none underflows. A larger one is as valid.
const FLOOR: f64 = 1e-280;
/// Bounds the underflows of all the operations on one coefficient.
const UNDERFLOW: f64 = 1e-300;

/// The Taylor form of one constraint, apart from its coefficients.
#[derive(Clone, Copy, Debug)]
pub(super) struct Summary<T> {
    pub(super) centre: T,
    /// Bounds the width of the coefficients, and the rounding of the expansion.
    pub(super) error: T,
    /// The sum of the sizes of the monomials of degree 2 or more,
    pub(super) curved: T,
    /// and of those among them that have no column.
    pub(super) private: T,
}

/// A worker's scratch space for Taylor forms. Each batch has one constraint in each lane.
#[derive(Clone, Debug, Default)]
pub(super) struct Taylor {
    pub(super) monomials: Arc<Monomials>,
    /// By batch and monomial. A linear one multiplies its atom less that atom's centre. Any other
    /// multiplies an unknown in [-1, 1].
    coefficients: Vec<Block>,
    summaries: Vec<Summary<Block>>,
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

    /// The work of one expansion.
    pub(super) fn work(&self) -> u64 {
        let Monomials { rows, shifts, products, .. } = &*self.monomials;
        (rows.len().div_ceil(LANES) * (shifts.len() + MONOMIAL_WORK * products.len())) as u64
    }

    #[inline]
    pub(super) fn coefficient(&self, polynomial: usize, monomial: usize) -> f64 {
        self.coefficients[polynomial / LANES * self.radii.len() + monomial].0[polynomial % LANES]
    }

    #[inline]
    pub(super) fn summary(&self, polynomial: usize) -> Summary<f64> {
        let Summary { centre, error, curved, private } = &self.summaries[polynomial / LANES];
        let [centre, error, curved, private] =
            [centre, error, curved, private].map(|block| block.0[polynomial % LANES]);
        Summary { centre, error, curved, private }
    }

    /// How many columns there are, where those that matter little count for little.
    pub(super) fn columns_that_matter(&self) -> f64 {
        let scores = self.columns.iter().map(|column| column.0);
        scores.clone().sum::<f64>().powi(2) / (scores.map(|own| own * own).sum::<f64>() + FLOOR)
    }

    /// Adds each atom's smear to `smears`, where each polynomial has a weight. A monomial counts
    /// for each of its factors.
    pub(super) fn add_smear(&mut self, weights: &[Block], smears: &mut Vec<(usize, f64)>) {
        let own = &*self.monomials;
        let count = own.products.len();
        fill(&mut self.smears, count, 0.0);
        for (batch, weights) in self.coefficients.chunks_exact(count).zip(weights) {
            for (smear, block) in self.smears.iter_mut().zip(batch).skip(own.first_curved()) {
                let term = |lane: usize| block.0[lane].abs() * weights.0[lane];
                let pairs: [f64; LANES / 2] =
                    std::array::from_fn(|lane| term(lane) + term(lane + LANES / 2));
                *smear += pairs.iter().sum::<f64>();
            }
        }
        for (monomial, product) in own.products.iter().enumerate().skip(own.first_curved()).rev() {
            let smear = self.smears[monomial];
            self.smears[product.shorter as usize] += smear;
            self.smears[product.atom as usize] += smear;
        }
        let by_atom = own.atoms.iter().zip(&self.smears[1..]).filter(|own| own.1.is_finite());
        smears.extend(by_atom.map(|(&slot, &smear)| (slot as usize, smear)));
    }

    /// An unbounded atom has a centre that is not finite, and then so has the error of every form.
    fn measure_monomials(&mut self, ranges: &[Interval]) {
        let own = &*self.monomials;
        for list in [&mut self.centres, &mut self.radii, &mut self.sizes] {
            list.resize(own.products.len(), 1.0);
        }
        for (&slot, monomial) in own.atoms.iter().zip(1..) {
            let (centre, radius) = centre_and_radius(ranges[slot as usize]);
            (self.centres[monomial], self.radii[monomial]) = (centre, radius + FLOOR);
            self.sizes[monomial] = centre.abs() + radius + FLOOR;
        }
        for (monomial, product) in own.products.iter().enumerate().skip(own.first_curved()) {
            let (shorter, atom) = (product.shorter as usize, product.atom as usize);
            self.radii[monomial] = self.radii[shorter] * self.radii[atom] + FLOOR;
            self.sizes[monomial] = self.sizes[shorter] * self.sizes[atom] + FLOOR;
        }
    }

    /// Moves the origin of one batch to the centres, and scales its monomials to [-1, 1].
    #[inline(always)]
    fn expand_batch<L: Lanes<Stored = Block>>(&mut self, index: usize, underflow: f64) {
        let (own, count) = (&*self.monomials, self.radii.len());
        let batch = &mut self.coefficients[index * count..][..count];
        for shift in &own.shifts {
            let (from, to) = (L::load(&batch[shift.from as usize]), &mut batch[shift.to as usize]);
            let centre = L::splat(self.centres[shift.atom as usize]);
            *to = from.mul_add_loose(centre, L::load(to)).store();
        }
        // The same shifts on the sizes of all numbers give the polynomial of the coefficients' sizes
        // at the atoms' sizes. No rounding error is more than a small share of that.
        let mut error = L::splat(underflow);
        for (share, &size) in own.errors[index * count..].iter().zip(&self.sizes) {
            error = L::load(share).mul_add_loose(L::splat(size), error);
        }
        let (mut centre, mut curved) = (L::load(&batch[0]), L::zero());
        let monomials = batch.iter_mut().zip(&own.products).zip(&self.radii);
        for ((block, product), &radius) in monomials.skip(own.first_curved()) {
            // A square lies in [0, 1], which is a half plus a half times an unknown.
            let radius = if product.is_square { 0.5 * radius } else { radius };
            let value = L::load(block).mul(L::splat(radius));
            centre = if product.is_square { centre.add(value) } else { centre };
            curved = curved.add(value.abs());
            *block = value.store();
        }
        let scale = L::splat(1.0).div(curved.add(L::splat(FLOOR)));
        for ([sum, most], block) in self.shares.iter_mut().zip(&*batch).skip(own.first_curved()) {
            let share = L::load(block).abs().mul(scale).max(L::zero());
            (*sum, *most) = (L::load(sum).add(share).store(), L::load(most).max(share).store());
        }
        let (centre, error, curved) = (centre.store(), error.store(), curved.store());
        self.summaries.push(Summary { centre, error, curved, private: curved });
    }

    /// Keeps the monomials that matter most outside the constraint in which they matter most. They
    /// fill up the last block of a row, after `others` columns.
    #[inline(always)]
    fn choose_columns<L: Lanes<Stored = Block>>(&mut self, others: usize) {
        let own = &*self.monomials;
        self.columns.clear();
        for ([sums, most], monomial) in self.shares.iter().zip(0..).skip(own.first_curved()) {
            let score = L::load(sums).total() + L::load(most).neg().least();
            self.columns.extend((score > LEAST_SCORE).then_some((score, monomial)));
        }
        let wanted = COLUMNS + COLUMNS_PER_ROW * own.rows.len();
        let most = (wanted + others).next_multiple_of(LANES) - others;
        if self.columns.len() > most {
            self.columns.select_nth_unstable_by(most, |a, b| b.0.total_cmp(&a.0));
            self.columns.truncate(most);
        }
        let batches = self.coefficients.chunks_exact(own.products.len());
        for (batch, summary) in batches.zip(&mut self.summaries) {
            let mut rest = L::load(&summary.curved);
            for &(_, monomial) in &self.columns {
                rest = rest.sub(L::load(&batch[monomial as usize]).abs());
            }
            summary.private = rest.abs().store();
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
        let Self { taylor, ranges, others } = self;
        taylor.measure_monomials(ranges);
        // What a coefficient loses by underflow is later multiplied by at most its monomial's size.
        let underflow = UNDERFLOW * taylor.sizes.iter().sum::<f64>();
        taylor.coefficients.clone_from(&taylor.monomials.coefficients);
        taylor.summaries.clear();
        fill(&mut taylor.shares, taylor.radii.len(), [Block::default(); 2]);
        for batch in 0..taylor.monomials.rows.len().div_ceil(LANES) {
            taylor.expand_batch::<I::Many>(batch, underflow);
        }
        taylor.choose_columns::<I::Many>(others);
    }
}
