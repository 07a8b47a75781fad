//! Closed intervals of reals, rounded outward.

/// A closed interval of reals, possibly empty or unbounded.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct Interval {
    pub(crate) lo: f64,
    pub(crate) hi: f64,
}

impl Interval {
    /// The interval with no members.
    pub const EMPTY: Self = Self { lo: f64::INFINITY, hi: f64::NEG_INFINITY };
    /// The whole real line.
    pub const ENTIRE: Self = Self { lo: f64::NEG_INFINITY, hi: f64::INFINITY };

    /// The reals from `lo` to `hi`. It is empty if there are none, or if a bound is NaN.
    pub const fn new(lo: f64, hi: f64) -> Self {
        if lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY {
            Self { lo, hi }
        } else {
            Self::EMPTY
        }
    }

    /// The lower bound.
    pub const fn lo(self) -> f64 {
        self.lo
    }

    /// The upper bound.
    pub const fn hi(self) -> f64 {
        self.hi
    }
}
