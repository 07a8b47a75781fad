//! Weighted sums in lanes. They are added up in plain floats, and widened once by an error bound.
//!
//! `bounds` holds `-lo` and `hi` of each slot in turn. The upper bound of the sum reads each term's
//! `side`; the negated lower bound reads the other one, `side ^ 1`.

use crate::number::batch::{Batch, Lanes};
use crate::tape::{Sum, Term};

/// Covers every underflow in a sum. It is added only where some operand is not zero, so that a
/// sum of numbers of one sign keeps that sign.
const TINY: f64 = 1e-300;
/// Beyond this many times the coefficients, taking one term back out of the total loses too much.
const HUGE: f64 = 1e9;

/// A float sum with what is needed to bound its error.
#[derive(Clone, Copy)]
struct Total<L> {
    value: L,
    size: L,
    any_bits: L,
}

impl<L: Lanes> Total<L> {
    #[inline(always)]
    fn starting_at(value: L) -> Self {
        Self { value, size: value.abs(), any_bits: L::zero() }
    }

    #[inline(always)]
    fn plus(self, size: L, bound: L) -> Self {
        Self {
            value: bound.mul_add_loose(size, self.value),
            size: bound.abs().mul_add_loose(size, self.size),
            any_bits: self.any_bits.or(bound),
        }
    }

    /// At least the exact sum. An overflow or an infinite term gives infinity.
    #[inline(always)]
    fn above(self, sum: &Sum) -> L {
        let tiny = L::splat(TINY * sum.scale).without(self.any_bits.equal(L::zero()));
        self.value
            .add(self.size.mul_add_loose(L::splat(sum.error), tiny))
            .min(L::splat(f64::INFINITY))
    }
}

/// Encloses the sum.
#[inline(always)]
pub(super) fn value<L: Lanes>(sum: &Sum, terms: &[Term], bounds: &[L::Stored]) -> Batch<L> {
    L::apart_if_bulky(
        #[inline(always)]
        move || {
            let mut below = Total::starting_at(L::splat(-sum.offset.lo));
            let mut above = Total::starting_at(L::splat(sum.offset.hi));
            for term in terms {
                let (size, side) = (L::splat(term.size), term.side as usize);
                above = above.plus(size, L::load(&bounds[side]));
                below = below.plus(size, L::load(&bounds[side ^ 1]));
            }
            Batch { minus_lo: below.above(sum), hi: above.above(sum) }
        },
    )
}

/// Narrows the operands to those for which the sum lies in `result`. `natural` is what [`value`]
/// gave; operands may have narrowed since.
#[inline(always)]
pub(super) fn project<L: Lanes>(
    sum: &Sum,
    terms: &[Term],
    [result, natural]: [Batch<L>; 2],
    alive: u32,
    bounds: &mut [L::Stored],
    scratch: &mut [[L::Stored; 3]],
) {
    L::apart_if_bulky(
        #[inline(always)]
        move || {
            let limit = L::splat(HUGE * sum.scale);
            let sides = [
                (result.hi, natural.hi, natural.minus_lo),
                (result.minus_lo, natural.minus_lo, natural.hi),
            ];
            for (flip, (ceiling, reach, minus_floor)) in sides.into_iter().enumerate() {
                if ceiling.less(reach).signs() & alive == 0 {
                    continue;
                }
                if limit.less(minus_floor.abs()).signs() & alive != 0 {
                    project_apart(sum, terms, flip, ceiling, bounds, scratch);
                    continue;
                }
                // With every other term at its least, one term can rise above its own least by the slack
                // and no more. The spare roundings in `minus_floor` cover the last operation below.
                let slack = ceiling.add(minus_floor).max(L::zero());
                let tiny = L::splat(TINY * sum.scale).and(L::zero().less(slack));
                let slack = slack.mul_add_loose(L::splat(1.0 + sum.error), tiny);
                for term in terms {
                    let side = term.side as usize ^ flip;
                    let bound = slack
                        .mul_add_loose(L::splat(term.inverse), L::load(&bounds[side ^ 1]).neg());
                    bounds[side] = bound.min(L::load(&bounds[side])).store();
                }
            }
        },
    )
}

/// Bounds each term by the ceiling minus the least of the others, which are added up apart from it.
#[inline(always)]
fn project_apart<L: Lanes>(
    sum: &Sum,
    terms: &[Term],
    flip: usize,
    ceiling: L,
    bounds: &mut [L::Stored],
    scratch: &mut [[L::Stored; 3]],
) {
    L::apart(
        #[inline(always)]
        move || {
            let mut before = Total::starting_at(ceiling);
            for (term, saved) in terms.iter().zip(scratch.iter_mut()) {
                *saved = [before.value.store(), before.size.store(), before.any_bits.store()];
                before = before
                    .plus(L::splat(term.size), L::load(&bounds[term.side as usize ^ flip ^ 1]));
            }
            let mut after = Total::starting_at(L::splat(if flip == 0 {
                -sum.offset.lo
            } else {
                sum.offset.hi
            }));
            for (term, saved) in terms.iter().zip(&scratch[..terms.len()]).rev() {
                let side = term.side as usize ^ flip;
                let size = after.size.add(L::load(&saved[1]));
                let any_bits = after.any_bits.or(L::load(&saved[2])).or(size);
                let room =
                    Total { value: after.value.add(L::load(&saved[0])), size, any_bits }.above(sum);
                // Dividing by the coefficient errs by less than `error` times the quotient.
                let room = room.abs().mul_add_loose(L::splat(sum.error), room);
                let bound = room.mul_add_loose(
                    L::splat(term.inverse),
                    L::splat(TINY).without(room.equal(L::zero())),
                );
                bounds[side] = bound.max(L::splat(f64::MIN)).min(L::load(&bounds[side])).store();
                after = after.plus(L::splat(term.size), L::load(&bounds[side ^ 1]));
            }
        },
    )
}
