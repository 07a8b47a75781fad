//! Newton steps on a sum of powers of one slot, which hull consistency narrows poorly since the
//! slot occurs in every term.

use crate::batch::{Batch, Lanes};
use crate::interval::Interval;

/// Horner's rule, with the coefficients from the constant one up.
#[inline(always)]
fn value<L: Lanes>(coefficients: &[Interval], x: Batch<L>) -> Batch<L> {
    L::apart(
        #[inline(always)]
        move || {
            let mut total = Batch::splat(coefficients[coefficients.len() - 1]);
            for &coefficient in coefficients.iter().rev().skip(1) {
                total = total.multiply(x);
                if coefficient != Interval::ZERO {
                    total = total.add(Batch::splat(coefficient));
                }
            }
            total
        },
    )
}

/// The part of `x` where the polynomial may lie in `result`. `slopes` are the coefficients of its derivative.
#[inline(always)]
pub(super) fn project<L: Lanes>(
    [coefficients, slopes]: [&[Interval]; 2],
    result: Batch<L>,
    mut x: Batch<L>,
    alive: u32,
) -> Batch<L> {
    L::apart(
        #[inline(always)]
        move || {
            let bounded = x.minus_lo.add(x.hi).less(L::splat(1e50)).signs();
            if alive & !bounded != 0 {
                return x;
            }
            let (whole, mut slope) = (x, Batch::splat(slopes[0]));
            for (degree, &coefficient) in
                slopes.iter().enumerate().skip(1).filter(|(_, slope)| **slope != Interval::ZERO)
            {
                slope = slope.add(Batch::splat(coefficient).multiply(if degree == 1 {
                    x
                } else {
                    x.power(degree as i64, alive)
                }));
            }
            // For a solution `x`, `p(x) - p(end)` is a slope times `x - end`, by the mean value theorem.
            for end in [whole.lo(), whole.hi] {
                let end = Batch { minus_lo: end.neg(), hi: end };
                let rise = result.add(value(coefficients, end).negate());
                let offset = whole.add(end.negate()).multiply_project(rise, slope);
                x = Batch::select(
                    offset.is_empty(),
                    Batch::splat(Interval::EMPTY),
                    x.intersect(end.add(offset)),
                );
            }
            x
        },
    )
}
