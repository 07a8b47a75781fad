//! Newton steps on a sum of powers of one slot, which hull consistency narrows poorly since the
//! slot occurs in every term.

use crate::number::batch::{Batch, Lanes};
use crate::number::interval::Interval;

/// No derivative of a polynomial on a tape has more terms than this.
const MOST_TERMS: usize = crate::tape::HIGHEST_DEGREE;
/// A derivative with more terms than this is expanded about the middle of its range.
const FEW_TERMS: usize = 4;
/// Beyond this size, the powers of a slot may overflow.
const FAR: f64 = 1e15;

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

/// Encloses a derivative over `x`. One of high degree is first expanded about the middle of `x`,
/// as its terms cancel too much for their ranges to be added up.
#[inline(always)]
fn slope_over<L: Lanes>(slopes: &[Interval], mut x: Batch<L>, alive: u32) -> Batch<L> {
    let mut terms = [Batch::<L>::splat(Interval::ZERO); MOST_TERMS];
    for (term, &slope) in terms.iter_mut().zip(slopes) {
        *term = Batch::splat(slope);
    }
    let shifts = slopes.len() > FEW_TERMS;
    if shifts {
        let middle = x.hi.sub(x.minus_lo).mul(L::splat(0.5));
        let middle = Batch { minus_lo: middle.neg(), hi: middle };
        for lowest in 0..slopes.len() - 1 {
            for degree in (lowest..slopes.len() - 1).rev() {
                terms[degree] = terms[degree].add(terms[degree + 1].multiply(middle));
            }
        }
        x = x.add(middle.negate());
    }
    let mut total = terms[0];
    for degree in (1..slopes.len()).filter(|&degree| shifts || slopes[degree] != Interval::ZERO) {
        total = total.add(terms[degree].multiply(if degree == 1 {
            x
        } else {
            x.power(degree as i64, alive)
        }));
    }
    total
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
            let bounded = x.minus_lo.max(x.hi).less(L::splat(FAR)).signs();
            if alive & !bounded != 0 {
                // Far out the terms overflow against each other, where Horner's rule keeps its sign.
                let refuted = value(coefficients, x).intersect(result).is_empty();
                return Batch::select(refuted, Batch::splat(Interval::EMPTY), x);
            }
            let (whole, slope) = (x, slope_over(slopes, x, alive));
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
