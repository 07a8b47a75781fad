//! Powers, roots and the other functions on a batch of intervals.

use solver_symbolic::graph::Unary;

use super::arithmetic::{Batch, multiply_up, round_up};
use super::lanes::Lanes;
use crate::number::interval::Interval;
use crate::number::primitive;

/// Larger powers go to the scalar kernel. Up to here, three Newton steps find a root well.
const LARGEST_QUICK_EXPONENT: i64 = 16;
/// Between these sizes, no step of a power or root overflows or loses digits to underflow.
const SMALL: f64 = 1e-280;
const LARGE: f64 = 1e280;

/// `base^exponent` to nearest, off by at most `exponent - 1` roundings unless it underflows.
#[inline(always)]
fn raise<L: Lanes>(base: L, exponent: i64) -> L {
    let mut power = base;
    for bit in (0..exponent.ilog2()).rev() {
        power = power.mul(power);
        if exponent >> bit & 1 == 1 {
            power = power.mul(base);
        }
    }
    power
}

/// Factors that cover `2 * exponent + 4` roundings upward and downward.
#[inline(always)]
fn margins<L: Lanes>(exponent: i64) -> (L, L) {
    let margin = (exponent + 2) as f64 * f64::EPSILON;
    (L::splat(1.0 + margin), L::splat(1.0 - margin))
}

/// At least `x^exponent`, for an odd exponent or an `x` that is not negative, and a mask of the
/// lanes where the power is too large or too small for that to hold.
#[inline(always)]
fn power_above<L: Lanes>(x: L, exponent: i64) -> (L, L) {
    L::apart_if_bulky(
        #[inline(always)]
        move || {
            // The power is carried as a sum of two floats, which errs by far less than one rounding.
            let base = x.abs();
            let (mut head, mut tail) = (base, L::zero());
            for bit in (0..exponent.ilog2()).rev() {
                let square = head.mul(head);
                (head, tail) =
                    (square, head.add(head).mul_add_loose(tail, head.mul_add(head, square.neg())));
                if exponent >> bit & 1 == 1 {
                    let product = head.mul(base);
                    (head, tail) =
                        (product, tail.mul_add_loose(base, head.mul_add(base, product.neg())));
                }
            }
            let size = head.add(tail);
            let signed = size.xor(x.and(L::splat(-0.0)));
            let in_range =
                L::splat(SMALL).less(size).and(size.less(L::splat(LARGE))).or(x.equal(L::zero()));
            (size.mul_add_loose(L::splat(f64::EPSILON), signed), L::splat(-0.0).without(in_range))
        },
    )
}

/// At least the root of `z`, and of its sign: `z^(1/exponent)` or `-(-z)^(1/exponent)`.
#[inline(always)]
fn root_above<L: Lanes>(z: L, exponent: i64) -> L {
    L::apart_if_bulky(
        #[inline(always)]
        move || {
            let size = z.abs().max(L::splat(SMALL)).min(L::splat(LARGE));
            // The bits of a float are nearly its logarithm, so scaling them gives a guess within 6%.
            let (share, whole) = (1.0 / exponent as f64, L::splat((1_u64 << 52) as f64));
            let logarithm = size.shift_right_12().or(whole).sub(whole);
            let bias = L::splat(1022.95 * (1_u64 << 40) as f64 * (1.0 - share));
            let mut root =
                logarithm.mul_add_loose(L::splat(share), bias).add(whole).shift_left_12();
            // A Newton step is the arithmetic mean of `exponent` numbers whose geometric mean is the
            // root. So from any positive guess it lands at or above the root.
            for _ in 0..3 {
                let quotient = size.div(raise(root, exponent - 1));
                root = root
                    .mul_add_loose(L::splat((exponent - 1) as f64), quotient)
                    .mul(L::splat(share));
            }
            let (grow, shrink) = margins::<L>(exponent);
            let above = root.mul(grow);
            let below = size.div(raise(above, exponent - 1)).mul(shrink);
            let positive = L::splat(LARGE).less(z).select(L::splat(f64::INFINITY), above);
            L::zero().less(z).select(positive, below.neg().and(z.less(L::splat(-SMALL))))
        },
    )
}

impl<L: Lanes> Batch<L> {
    #[inline(always)]
    pub(crate) fn abs(self) -> Self {
        Self { minus_lo: self.minus_lo.min(self.hi).min(L::zero()), hi: self.minus_lo.max(self.hi) }
    }

    /// The part of `self` whose size lies in `size`, which has no negative member.
    #[inline(always)]
    fn abs_project(self, size: Self) -> Self {
        self.intersect(size).join(self.intersect(size.negate()))
    }

    #[inline(always)]
    fn not_negative(self) -> Self {
        Self { minus_lo: self.minus_lo.min(L::zero()), hi: self.hi }
    }

    #[inline(always)]
    pub(crate) fn square(self) -> Self {
        let size = self.abs();
        Self { minus_lo: multiply_up(size.minus_lo, size.lo()), hi: multiply_up(size.hi, size.hi) }
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        L::apart_if_bulky(
            #[inline(always)]
            move || {
                let zero = L::zero();
                let (lo, hi) = (self.lo().max(zero), self.hi.max(zero));
                let (lo_root, hi_root) = (lo.sqrt(), hi.sqrt());
                let root = Self {
                    minus_lo: round_up(zero.sub(lo_root), lo_root.neg().mul_add(lo_root, lo)),
                    hi: round_up(hi_root, hi_root.mul_add(hi_root, hi.neg())),
                };
                Self::select(self.hi.less(zero), Self::splat(Interval::EMPTY), root)
            },
        )
    }

    #[inline(always)]
    pub(crate) fn square_project(self, result: Self) -> Self {
        self.abs_project(result.sqrt())
    }

    #[inline(always)]
    pub(crate) fn power(self, exponent: i64, alive: u32) -> Self {
        L::apart(
            #[inline(always)]
            move || {
                if exponent == 2 {
                    return self.square();
                }
                if (3..=LARGEST_QUICK_EXPONENT).contains(&exponent) {
                    let base = if exponent % 2 == 0 { self.abs() } else { self };
                    // `minus_lo` of a size is not positive, and its power is taken as an odd one is.
                    let (below, above) =
                        (power_above(base.minus_lo, exponent), power_above(base.hi, exponent));
                    if below.1.or(above.1).signs() & alive == 0 {
                        return Self { minus_lo: below.0, hi: above.0 };
                    }
                }
                Self::by_lane([self], alive, |[x]| [x.powi(exponent)])[0]
            },
        )
    }

    /// The part of `self` whose power lies in `result`.
    #[inline(always)]
    pub(crate) fn power_project(self, exponent: i64, result: Self, alive: u32) -> Self {
        L::apart(
            #[inline(always)]
            move || match exponent {
                2 => self.square_project(result),
                3..=LARGEST_QUICK_EXPONENT => {
                    let even = exponent % 2 == 0;
                    let result = if even { result.not_negative() } else { result };
                    let root = Self {
                        minus_lo: root_above(result.minus_lo, exponent),
                        hi: root_above(result.hi, exponent),
                    };
                    if even { self.abs_project(root) } else { self.intersect(root) }
                }
                _ => Self::by_lane([result, self], alive, |[z, x]| {
                    [primitive::power_project(exponent, z, x)]
                })[0],
            },
        )
    }

    #[inline(always)]
    pub(crate) fn unary(self, function: Unary, alive: u32) -> Self {
        L::apart(
            #[inline(always)]
            move || match function {
                Unary::Abs => self.abs(),
                Unary::Sqrt => self.sqrt(),
                // Any other function runs as it does on one interval.
                _ => Self::by_lane([self], alive, |[x]| [primitive::unary_value(function, x)])[0],
            },
        )
    }

    /// The part of `self` that `function` maps into `result`.
    #[inline(always)]
    pub(crate) fn unary_project(self, function: Unary, result: Self, alive: u32) -> Self {
        L::apart(
            #[inline(always)]
            move || match function {
                Unary::Abs => self.abs_project(result.not_negative()),
                Unary::Sqrt => {
                    let square = self.intersect(result.not_negative().square());
                    Self::select(result.hi.less(L::zero()), Self::splat(Interval::EMPTY), square)
                }
                // Any other function runs as it does on one interval.
                _ => Self::by_lane([result, self], alive, |[z, x]| {
                    [primitive::unary_project(function, z, x)]
                })[0],
            },
        )
    }
}
