//! The four operations on a batch of intervals. Each result is the tightest possible.

use super::lanes::{Block, LANES, Lanes, lanes_in};
use crate::number::interval::Interval;

/// One interval in each lane. The lower bound is held negated, so that both bounds round up and
/// both narrow by `min`.
///
/// Operands must not be empty. A lane that is stays harmless to the others, and its result means
/// nothing; callers keep a set of the lanes that are alive.
#[derive(Clone, Copy)]
pub(crate) struct Batch<L> {
    pub(crate) minus_lo: L,
    pub(crate) hi: L,
}

/// The next float above `value` where the sign bit of `short` is set. `value` is not -0.
#[inline(always)]
fn step_up<L: Lanes>(value: L, short: L) -> L {
    // The bit pattern grows by one for a positive float, and shrinks by one for a negative one.
    let step = value.less(L::zero()).or(L::splat(f64::from_bits(1)));
    short.select(value.add_bits(step), value)
}

/// Rounds `value` up, given `value` minus the exact result as one fused operation computes it. The
/// sign of that is exact even when it underflows. NaN comes from an infinite operand, which is exact.
#[inline(always)]
pub(super) fn round_up<L: Lanes>(value: L, excess: L) -> L {
    step_up(value, excess.and(excess.equal(excess)))
}

#[inline(always)]
fn add_up<L: Lanes>(a: L, b: L) -> L {
    let sum = a.add(b);
    // Taking away the larger operand is exact, so it shows a sum that is short. Taking away the
    // other rounds monotonically, so it cannot accuse a sum that is not.
    step_up(sum, sum.sub(a).less(b).or(sum.sub(b).less(a)))
}

/// `a * b`, where they are not zero and infinity.
#[inline(always)]
pub(super) fn multiply_up<L: Lanes>(a: L, b: L) -> L {
    L::apart_if_bulky(
        #[inline(always)]
        move || {
            let product = a.mul(b).add(L::zero());
            round_up(product, a.neg().mul_add(b, product))
        },
    )
}

/// `a / b`, where `b` has no sign bit, and they are not both zero or both infinite.
#[inline(always)]
fn divide_up<L: Lanes>(a: L, b: L) -> L {
    L::apart_if_bulky(
        #[inline(always)]
        move || {
            let quotient = a.div(b).add(L::zero());
            round_up(quotient, quotient.mul_add(b, a.neg()))
        },
    )
}

/// The larger of `a * b` and `c * d`, rounded up, with zero times infinity taken as zero.
#[inline(always)]
fn larger_product_up<L: Lanes>(a: L, b: L, c: L, d: L) -> L {
    L::apart_if_bulky(
        #[inline(always)]
        move || {
            let (first, second) = (a.mul(b), c.mul(d));
            let larger = first.max(second).add(L::zero());
            let (over_first, over_second) =
                (a.neg().mul_add(b, larger), c.neg().mul_add(d, larger));
            if over_first.unordered(over_second).signs() == 0 {
                return step_up(larger, over_first.or(over_second));
            }
            L::apart(
                #[inline(always)]
                move || {
                    let (first, second) = (multiply_up(a, b), multiply_up(c, d));
                    first.and(first.equal(first)).max(second.and(second.equal(second)))
                },
            )
        },
    )
}

impl<L: Lanes> Batch<L> {
    #[inline(always)]
    pub(crate) fn splat(value: Interval) -> Self {
        Self { minus_lo: L::splat(-value.lo), hi: L::splat(value.hi) }
    }

    #[inline(always)]
    pub(crate) fn load(sides: &[L::Stored; 2]) -> Self {
        Self { minus_lo: L::load(&sides[0]), hi: L::load(&sides[1]) }
    }

    #[inline(always)]
    pub(crate) fn store(self) -> [L::Stored; 2] {
        [self.minus_lo.store(), self.hi.store()]
    }

    /// The first intervals of `list`, one in each lane.
    #[inline(always)]
    pub(crate) fn gather(list: &[Interval]) -> Self {
        let mut sides = [Block::default(); 2];
        for (lane, value) in list.iter().take(L::WIDTH).enumerate() {
            (sides[0].0[lane], sides[1].0[lane]) = (-value.lo, value.hi);
        }
        Self { minus_lo: L::from_block(&sides[0]), hi: L::from_block(&sides[1]) }
    }

    /// The bounds of each lane, unchecked.
    #[inline(always)]
    pub(crate) fn scatter(self) -> [Interval; LANES] {
        let (lo, hi) = (self.lo().to_block(), self.hi.to_block());
        std::array::from_fn(|lane| Interval { lo: lo.0[lane], hi: hi.0[lane] })
    }

    /// Runs scalar code on each lane that is alive. The others come out empty.
    #[inline(always)]
    pub(crate) fn by_lane<const IN: usize, const OUT: usize>(
        operands: [Self; IN],
        alive: u32,
        compute: impl Fn([Interval; IN]) -> [Interval; OUT],
    ) -> [Self; OUT] {
        L::apart(
            #[inline(always)]
            move || {
                let mut inputs = [[Interval::EMPTY; LANES]; IN];
                for position in 0..IN {
                    inputs[position] = operands[position].scatter();
                }
                let mut outputs = [[Interval::EMPTY; LANES]; OUT];
                let mut last = ([Interval::EMPTY; IN], [Interval::EMPTY; OUT]);
                for lane in lanes_in(alive) {
                    // Slices of one box often agree on an operand.
                    let input = std::array::from_fn(|position| inputs[position][lane]);
                    if input != last.0 {
                        last = (input, compute(input));
                    }
                    outputs.iter_mut().zip(last.1).for_each(|(output, value)| output[lane] = value);
                }
                let mut results = [operands[0]; OUT];
                for position in 0..OUT {
                    results[position] = Self::gather(&outputs[position]);
                }
                results
            },
        )
    }

    #[inline(always)]
    pub(crate) fn lo(self) -> L {
        self.minus_lo.neg()
    }

    #[inline(always)]
    pub(crate) fn is_empty(self) -> L {
        self.hi.less(self.lo())
    }

    #[inline(always)]
    pub(crate) fn empty_lanes(self) -> u32 {
        self.is_empty().signs()
    }

    #[inline(always)]
    fn holds_zero(self) -> L {
        L::zero().less_equal(self.minus_lo.min(self.hi))
    }

    /// The lanes in which `self` has a bound strictly inside that of `other`.
    #[inline(always)]
    pub(crate) fn lanes_inside(self, other: Self) -> u32 {
        self.minus_lo.less(other.minus_lo).or(self.hi.less(other.hi)).signs()
    }

    /// A NaN bound of `other` is ignored.
    #[inline(always)]
    pub(crate) fn intersect(self, other: Self) -> Self {
        Self { minus_lo: other.minus_lo.min(self.minus_lo), hi: other.hi.min(self.hi) }
    }

    /// `set` in the lanes where `mask` holds, and otherwise `clear`.
    #[inline(always)]
    pub(crate) fn select(mask: L, set: Self, clear: Self) -> Self {
        Self {
            minus_lo: mask.select(set.minus_lo, clear.minus_lo),
            hi: mask.select(set.hi, clear.hi),
        }
    }

    /// The hull of two pieces, either of which may be empty.
    #[inline(always)]
    pub(super) fn join(self, other: Self) -> Self {
        L::apart_if_bulky(
            #[inline(always)]
            move || {
                let both =
                    Self { minus_lo: self.minus_lo.max(other.minus_lo), hi: self.hi.max(other.hi) };
                Self::select(self.is_empty(), other, Self::select(other.is_empty(), self, both))
            },
        )
    }

    #[inline(always)]
    pub(crate) fn negate(self) -> Self {
        Self { minus_lo: self.hi, hi: self.minus_lo }
    }

    #[inline(always)]
    pub(crate) fn add(self, other: Self) -> Self {
        Self { minus_lo: add_up(self.minus_lo, other.minus_lo), hi: add_up(self.hi, other.hi) }
    }

    #[inline(always)]
    pub(crate) fn multiply(self, other: Self) -> Self {
        // For a fixed `a`, the largest `a * b` takes the upper `b` if `a` is positive, and else the
        // lower. It is convex in `a`, so it peaks at a bound. The same goes for the largest `-a * b`.
        let (lo, hi, other_lo) = (self.lo(), self.hi, other.lo());
        let (minus_lo, minus_hi) = (self.minus_lo, hi.neg());
        Self {
            minus_lo: larger_product_up(
                minus_lo,
                minus_lo.select(other_lo, other.hi),
                minus_hi,
                minus_hi.select(other_lo, other.hi),
            ),
            hi: larger_product_up(
                lo,
                lo.select(other_lo, other.hi),
                hi,
                hi.select(other_lo, other.hi),
            ),
        }
    }

    /// The quotient by the positive part of `below`. It is empty where there is none.
    #[inline(always)]
    fn divide_by_positive(self, below: Self) -> Self {
        L::apart_if_bulky(
            #[inline(always)]
            move || {
                let (zero, least) = (L::zero(), below.lo().max(L::zero()));
                // A positive bound grows most under the least divisor, and any other under the greatest.
                let quotient = Self {
                    minus_lo: divide_up(
                        self.minus_lo,
                        zero.less(self.minus_lo).select(least, below.hi),
                    ),
                    hi: divide_up(self.hi, zero.less(self.hi).select(least, below.hi)),
                };
                Self::select(zero.less(below.hi), quotient, Self::splat(Interval::EMPTY))
            },
        )
    }

    /// The part of `within` that is a quotient of `self` and a non-zero member of `below`.
    #[inline(always)]
    fn divide_within(self, below: Self, within: Self, wanted: u32) -> Self {
        L::apart(
            #[inline(always)]
            move || {
                let zero = L::zero();
                if zero.less(below.minus_lo.min(below.hi)).signs() & wanted == 0 {
                    let negative = below.hi.less_equal(zero);
                    let above = Self::select(negative, self.negate(), self);
                    return within.intersect(above.divide_by_positive(Self::select(
                        negative,
                        below.negate(),
                        below,
                    )));
                }
                let positive = within.intersect(self.divide_by_positive(below));
                positive.join(within.intersect(self.negate().divide_by_positive(below.negate())))
            },
        )
    }

    #[inline(always)]
    pub(crate) fn divide(self, below: Self) -> Self {
        self.divide_within(below, Self::splat(Interval::ENTIRE), u32::MAX)
    }

    /// The part of `self` whose product with some member of `other` lies in `result`.
    #[inline(always)]
    pub(crate) fn multiply_project(self, result: Self, other: Self) -> Self {
        L::apart_if_bulky(
            #[inline(always)]
            move || {
                // Zero times anything is zero. Otherwise the other factor is not zero, and we may divide.
                let free = result.holds_zero().and(other.holds_zero());
                let bound = !free.signs() & ((1 << L::WIDTH) - 1);
                if bound == 0 {
                    self
                } else {
                    Self::select(free, self, result.divide_within(other, self, bound))
                }
            },
        )
    }
}
