//! One side of a constraint, which may be broken at a price.
//!
//! With `c` its scaled residual, `c + room - excess = 0`. Both slacks are positive, and the barrier
//! keeps them so. For a given `c` their best values have a closed form, so they are never stored.

use crate::compile::Atom;

/// Breaking a scaled constraint by 1 first costs this much. It is no higher, since a price far above the
/// multiplier rejects long steps along a curved constraint.
const FIRST_PRICE: f64 = 100.0;
/// A price that does not keep its constraint is multiplied by this,
const PRICE_RISE: f64 = 5.0;
/// and beyond this the constraint is taken to be out of reach from here.
const HIGHEST_PRICE: f64 = 1e9;
/// A price is too low if the multiplier has reached this share of it,
const NEAR_PRICE: f64 = 0.8;
/// and the constraint is broken by this many times what the barrier alone would break it by,
const BROKEN: f64 = 30.0;
/// and the last step has left this share of that.
const NOT_MENDING: f64 = 0.8;
/// Keeps the condensed matrix factorable, as a constraint that holds exactly would swamp it.
const LEAST_COMPLIANCE: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Equation,
    /// The residual is to be at most zero.
    Inequality,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Elastic {
    /// Its place among the system's atoms.
    pub(super) index: usize,
    pub(super) atom: Atom,
    kind: Kind,
    bound: f64,
    /// The residual is this times the formula's distance above the bound.
    pub(super) weight: f64,
    price: f64,
    pub(super) multiplier: f64,
    /// At the current point.
    pub(super) residual: f64,
    /// The residual moves by this for each unit that the multiplier moves.
    pub(super) compliance: f64,
    /// The multiplier that Newton's method would give if the point stayed.
    pub(super) estimate: f64,
}

impl Elastic {
    pub(super) fn new(index: usize, atom: Atom, kind: Kind, bound: f64, weight: f64) -> Self {
        let (price, multiplier, residual) = (FIRST_PRICE, 0.0, f64::INFINITY);
        let (compliance, estimate) = (1.0, 0.0);
        Self { index, atom, kind, bound, weight, price, multiplier, residual, compliance, estimate }
    }

    pub(super) fn residual_at(&self, floats: &[f64]) -> f64 {
        self.weight * (floats[self.atom.slot as usize] - self.bound)
    }

    /// The multiplier stays strictly between this and the price.
    fn least_multiplier(&self) -> f64 {
        if self.kind == Kind::Equation { -self.price } else { 0.0 }
    }

    /// The room and the excess that cost least.
    fn slacks(&self, residual: f64, barrier: f64) -> (f64, f64) {
        let least = barrier / (self.price - self.least_multiplier());
        let larger = 0.5 * ((residual * residual + 4.0 * least * least).sqrt() + residual.abs());
        let (small, large) = (least + least * least / larger, least + larger);
        if residual > 0.0 { (small, large) } else { (large, small) }
    }

    /// Its term of the merit function.
    pub(super) fn cost(&self, residual: f64, barrier: f64) -> f64 {
        let (room, excess) = self.slacks(residual, barrier);
        self.price * excess - self.least_multiplier() * room - barrier * super::ln(room * excess)
    }

    pub(super) fn violation(&self) -> f64 {
        if self.kind == Kind::Equation { self.residual.abs() } else { self.residual.max(0.0) }
    }

    pub(super) fn begin(&mut self, floats: &[f64], barrier: f64) {
        if self.kind == Kind::Inequality {
            let room = self.slacks(self.residual_at(floats), barrier).0;
            self.multiplier = (barrier / room).min(0.1 * self.price);
        }
    }

    /// Takes the residual at a new point. Returns whether the constraint is still within reach.
    pub(super) fn linearize(&mut self, floats: &[f64], barrier: f64) -> bool {
        let before = self.violation();
        self.residual = self.residual_at(floats);
        if self.multiplier.abs() > NEAR_PRICE * self.price
            && self.violation() > (BROKEN * barrier / self.price).max(NOT_MENDING * before)
        {
            self.price *= PRICE_RISE;
        }
        let (room, excess) = self.slacks(self.residual, barrier);
        let (below, above) = self.margins();
        self.compliance = room / below + excess / above + LEAST_COMPLIANCE;
        let shortfall = self.residual + barrier / below - barrier / above;
        self.estimate = self.multiplier + shortfall / self.compliance;
        self.price <= HIGHEST_PRICE
    }

    /// How far the multiplier is from its two limits.
    fn margins(&self) -> (f64, f64) {
        let least = f64::EPSILON * self.multiplier.abs() + f64::MIN_POSITIVE.sqrt();
        let below = self.multiplier - self.least_multiplier();
        (below.max(least), (self.price - self.multiplier).max(least))
    }

    /// Moves the multiplier for a step that changes the residual by `change`.
    pub(super) fn follow(&mut self, change: f64) {
        let (below, above) = self.margins();
        let step = self.estimate + change / self.compliance - self.multiplier;
        self.multiplier += step.max(-super::TO_BOUNDARY * below).min(super::TO_BOUNDARY * above);
    }
}
