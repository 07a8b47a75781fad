//! Sums in about twice the precision, for the residuals at a root.
//!
//! There the terms cancel, so the rounding of one large term would outweigh the whole sum, and an
//! ill-conditioned system magnifies that. Each product and each addition is split into its rounded
//! value and its exact error (Ogita, Rump and Oishi, 2005), and only the errors are enclosed.

use super::{Slot, Tape};
use crate::number::interval::Interval;

/// The error of a smaller product may underflow, and is then not exact.
const LEAST_PRODUCT: f64 = 1e-280;

impl Tape {
    /// Encloses a slot as `ranges` does, and more tightly if it is a sum of narrow terms.
    pub(crate) fn accurate_range(&self, slot: Slot, ranges: &[Interval]) -> Interval {
        let plain = ranges[slot as usize];
        let Some((terms, offset)) = self.as_sum(slot).filter(|_| plain.is_bounded()) else {
            return plain;
        };
        let terms = terms.map(|(coefficient, term)| (coefficient, ranges[term as usize]));
        let accurate = sum_of_products(terms.chain([(Interval::ONE, offset)]));
        accurate.map_or(plain, |accurate| plain.intersect(accurate))
    }
}

/// `None` if anything overflows.
fn sum_of_products(terms: impl Iterator<Item = (Interval, Interval)>) -> Option<Interval> {
    let (mut head, mut tail) = (0.0, Interval::ZERO);
    for (a, b) in terms {
        let product = a.lo * b.lo;
        if product.abs() < LEAST_PRODUCT {
            tail += a * b;
            continue;
        }
        let sum = head + product;
        let share = sum - head;
        let errors = [a.lo.mul_add(b.lo, -product), (head - (sum - share)) + (product - share)];
        errors.iter().all(|error| error.is_finite()).then_some(())?;
        // `a b` is `a.lo b.lo + (a - a.lo) b + a.lo (b - b.lo)`.
        tail += (a - a.lo) * b + (b - b.lo) * a.lo + errors[0] + errors[1];
        head = sum;
    }
    Some(tail + head)
}

#[cfg(test)]
mod tests {
    use rand::rngs::SmallRng;
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::number::matrix::testing::{Data, exact, holds, sum};

    #[test]
    fn the_exact_sum_is_enclosed_at_any_corner() {
        let random = &mut SmallRng::seed_from_u64(1);
        for data in Data::ALL.into_iter().cycle().take(5_000) {
            let mut side = || {
                let lo = data.number(random);
                let hi = if random.random() { lo } else { lo.next_up() };
                (Interval::new(lo, hi), exact(if random.random() { lo } else { hi }))
            };
            let terms: Vec<_> = (0..5).map(|_| (side(), side())).collect();
            let total = sum(terms.iter().map(|(a, b)| &a.1 * &b.1));
            let range = sum_of_products(terms.iter().map(|(a, b)| (a.0, b.0)));
            assert!(range.is_none_or(|range| holds(range, &total)), "{terms:?}");
        }
    }

    #[test]
    fn terms_that_cancel_leave_no_rounding_behind() {
        let terms = [(3e8, 0.1), (-6e8, 0.2), (3e8, 0.3)];
        let range = sum_of_products(terms.into_iter().map(|(a, b)| (a.into(), b.into())));
        assert!(range.unwrap().width() < 1e-22);
    }
}
