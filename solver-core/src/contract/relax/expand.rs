//! Multiplies the steps of a tape out into polynomials, with coefficients in intervals.
//!
//! A step that is no polynomial in its operands, or would be too long a one, stays whole. It is an
//! atom of the polynomials that use it, as the inputs are.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::number::interval::Interval;
use crate::tape::{Slot, Step, Tape};

/// Higher powers soon overflow, and their Taylor forms are poor on all but tiny boxes.
pub(super) const HIGHEST_DEGREE: usize = 16;
/// No polynomial has more terms than this. The affine forms of a longer one's factors cost far less.
const MOST_TERMS: usize = 1_500;
/// Once this many terms have been formed, which takes about 10 ms, the other steps stay whole.
const MOST_PRODUCTS: usize = 100_000;

/// The slots of a product's atoms, in order and with repeats.
pub(super) type Monomial = SmallVec<[Slot; 8]>;
/// Each coefficient holds its true value.
pub(super) type Polynomial = BTreeMap<Monomial, Interval>;

/// The polynomial of each of `slots`, in which every step follows its operands.
pub(super) fn expand(
    tape: &Tape,
    slots: impl Iterator<Item = Slot>,
) -> FxHashMap<Slot, Polynomial> {
    let (mut done, mut budget) = (FxHashMap::default(), Budget(MOST_PRODUCTS));
    for slot in slots {
        let atom = || Polynomial::from([(Monomial::from_slice(&[slot]), Interval::ONE)]);
        let polynomial = budget.open(tape, slot, &done).unwrap_or_else(atom);
        done.insert(slot, polynomial);
    }
    done
}

fn constant(value: Interval) -> Polynomial {
    Polynomial::from([(Monomial::new(), value)])
}

/// How many terms may still be formed.
struct Budget(usize);

impl Budget {
    fn open(
        &mut self,
        tape: &Tape,
        slot: Slot,
        done: &FxHashMap<Slot, Polynomial>,
    ) -> Option<Polynomial> {
        match tape.steps[slot as usize] {
            Step::Constant(index) => {
                let (value, is_defined) = tape.constants[index as usize];
                is_defined.then(|| constant(value))
            }
            Step::Sum(_) => {
                let (mut terms, offset) = tape.as_sum(slot)?;
                terms.try_fold(constant(offset), |total, (coefficient, term)| {
                    self.add_product(total, &constant(coefficient), &done[&term])
                })
            }
            Step::Multiply(a, b) => self.add_product(Polynomial::new(), &done[&a], &done[&b]),
            Step::Power(base, exponent @ 1..) if exponent <= HIGHEST_DEGREE as i64 => (0..exponent)
                .try_fold(constant(Interval::ONE), |total, _| {
                    self.add_product(Polynomial::new(), &total, &done[&base])
                }),
            _ => None,
        }
    }

    fn add_product(
        &mut self,
        mut total: Polynomial,
        a: &Polynomial,
        b: &Polynomial,
    ) -> Option<Polynomial> {
        let count = Some(a.len() * b.len()).filter(|&count| count <= MOST_TERMS)?;
        self.0 = self.0.checked_sub(count)?;
        for (left, &first) in a {
            for (right, &second) in b.iter().filter(|term| first * *term.1 != Interval::ZERO) {
                let mut monomial: Monomial = left.iter().chain(right).copied().collect();
                (monomial.len() <= HIGHEST_DEGREE).then_some(())?;
                monomial.sort_unstable();
                *total.entry(monomial).or_insert(Interval::ZERO) += first * second;
            }
        }
        (total.len() <= MOST_TERMS).then_some(total)
    }
}
