//! The signs that some comparisons leave to the functions that they compare with zero.

use std::cmp::Ordering;
use std::collections::HashMap;

use solver_symbolic::graph::Comparison;

use crate::algebra::Polynomial;

const SIGNS: [Ordering; 3] = [Ordering::Less, Ordering::Equal, Ordering::Greater];

/// By monic polynomial, since the sign of that gives the sign of each of its multiples.
#[derive(Default)]
pub struct Signs(HashMap<Polynomial, Vec<Ordering>>);

/// The sign of a product, from that of one factor and that of another, which is not zero.
fn scaled(sign: Ordering, scale: Ordering) -> Ordering {
    if scale.is_lt() { sign.reverse() } else { sign }
}

impl Signs {
    /// Takes it that `difference` compares so with zero.
    pub fn require(&mut self, comparison: Comparison, difference: &Polynomial) {
        if let Some((scale, monic)) = difference.monic() {
            let signs = self.0.entry(monic).or_insert_with(|| SIGNS.to_vec());
            signs.retain(|&sign| comparison.accepts(scaled(sign, scale.cmp0())));
        }
    }

    /// The signs that `difference` can have where all that was required holds.
    pub fn of(&self, difference: &Polynomial) -> Vec<Ordering> {
        if let Some(value) = difference.as_number() {
            return vec![value.cmp0()];
        }
        let known = difference.monic().and_then(|(scale, monic)| {
            Some(self.0.get(&monic)?.iter().map(|&sign| scaled(sign, scale.cmp0())).collect())
        });
        known.unwrap_or_else(|| SIGNS.to_vec())
    }
}
