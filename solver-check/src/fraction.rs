//! Guesses that a root is a point of simple fractions.
//!
//! No enclosure can show that a root lies exactly on a bound, or meets more equations than there
//! are unknowns. Exact arithmetic at the root can. A wrong guess only fails that test.

use inari::Interval;
use rug::{Integer, Rational};

/// The fraction with the least denominator in `centre + offset`, if that is bounded.
pub fn simplest(centre: f64, offset: Interval) -> Option<Rational> {
    let centre = Rational::from_f64(centre)?;
    let mut lo = Rational::from_f64(offset.inf())? + &centre;
    let mut hi = Rational::from_f64(offset.sup())? + &centre;
    // The terms that the continued fractions of the two ends share, up to where they part.
    let mut terms: Vec<Integer> = Vec::new();
    while lo.clone().ceil() > hi {
        let (rest, whole) = lo.fract_floor(Integer::new());
        // Both ends lie strictly between `whole` and the next whole number, so neither rest is zero.
        (lo, hi) = ((hi - &whole).recip(), rest.recip());
        terms.push(whole);
    }
    let last = Rational::new().clamp(&lo.ceil(), &hi.floor());
    Some(terms.into_iter().rev().fold(last, |tail, term| tail.recip() + term))
}
