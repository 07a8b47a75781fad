//! The signs that a difference may have.

use std::cmp::Ordering;

use solver_symbolic::graph::Comparison;

use crate::algebra::{Polynomial, fraction};

const ORDERS: [Ordering; 3] = [Ordering::Less, Ordering::Equal, Ordering::Greater];

/// Whether each of [`ORDERS`] is allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Signs([bool; 3]);

impl Signs {
    pub(super) const ANY: Self = Self([true; 3]);
    pub(super) const NONE: Self = Self([false; 3]);
    pub(super) const ZERO: Self = Self([false, true, false]);

    /// Writes `difference ⋈ 0` as the signs of a polynomial that its constant multiples share.
    pub(super) fn of(comparison: Comparison, difference: &Polynomial) -> (Polynomial, Self) {
        let (factor, monic) = difference.monic();
        let accepts = |order: Ordering| {
            comparison.accepts(if fraction::sign(&factor).is_lt() {
                order.reverse()
            } else {
                order
            })
        };
        (monic, Self(ORDERS.map(accepts)))
    }

    pub(super) fn and(self, other: Self) -> Self {
        Self(std::array::from_fn(|place| self.0[place] && other.0[place]))
    }
}
