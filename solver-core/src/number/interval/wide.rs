//! Double-double arithmetic, for powers.

use super::Interval;
use super::round::two_to;

/// Up to this exponent, a power in two floats has a relative error far below `DOUBT`.
const LARGEST_DIRECT: u64 = 1 << 16;
const DOUBT: f64 = two_to(-70);
/// Within this range, no step towards a power overflows or loses its residual to underflow.
const SAFE: std::ops::Range<f64> = two_to(-900)..two_to(900);

/// A number held as `head + tail`, to about 100 bits.
#[derive(Clone, Copy)]
pub(super) struct Wide {
    pub(super) head: f64,
    pub(super) tail: f64,
    /// Whether `head` alone is the true value.
    exact: bool,
}

impl Wide {
    #[inline]
    fn new(head: f64, tail: f64, exact: bool) -> Self {
        let sum = head + tail;
        Self { head: sum, tail: tail - (sum - head), exact: exact && tail == 0.0 }
    }

    /// `larger + smaller` with no error, where `larger` is zero or the larger in size.
    #[inline]
    pub(super) fn sum(larger: f64, smaller: f64) -> Self {
        Self::new(larger, smaller, false)
    }

    #[inline]
    fn times(self, other: Self) -> Self {
        let head = self.head * other.head;
        let cross = self.head * other.tail + self.tail * other.head;
        Self::new(head, self.head.mul_add(other.head, -head) + cross, self.exact && other.exact)
    }

    pub(super) fn reciprocal(self) -> Self {
        let head = 1.0 / self.head;
        let residual = head.mul_add(-self.head, 1.0) - head * self.tail;
        Self::new(head, residual * head, self.exact)
    }

    /// `base^count` for `base > 0` and `count > 0`, if it is in the safe range. Every partial
    /// product lies between 1 and the result, so it is in that range too.
    #[inline]
    pub(super) fn power(base: f64, count: u64) -> Option<Self> {
        let base = Self { head: base, tail: 0.0, exact: true };
        let mut power = base;
        for bit in (0..count.ilog2()).rev() {
            power = power.times(power);
            if count >> bit & 1 == 1 {
                power = power.times(base);
            }
        }
        (count <= LARGEST_DIRECT && SAFE.contains(&power.head)).then_some(power)
    }

    /// The tail is at most half a step, and its sign is certain once it is larger than the doubt.
    #[inline]
    pub(super) fn enclosure(self) -> Interval {
        let doubt = if self.exact { 0.0 } else { self.head * DOUBT };
        let bits = self.head.to_bits();
        Interval {
            lo: f64::from_bits(bits - u64::from(self.tail < doubt)),
            hi: f64::from_bits(bits + u64::from(self.tail > -doubt)),
        }
    }
}
