//! What a vector of floats must offer. Everything above this is written once for all paths.

/// How many boxes a batch holds, on every path.
pub(crate) const LANES: usize = 8;

/// One float for each lane, in memory.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Block(pub(crate) [f64; LANES]);

/// Floats in registers. A mask has all bits set in the lanes where it holds.
pub(crate) trait Lanes: Copy {
    /// Either 1 or [`LANES`].
    const WIDTH: usize;
    /// The form in memory, which does not depend on the path.
    type Stored: Copy + Default;

    /// Compiles `work` once, as a function of its own that may use this path's instructions. The
    /// closure must be `#[inline(always)]`.
    fn apart<R>(work: impl FnOnce() -> R) -> R;
    /// The same where the code is bulky, and inline where it is a few instructions.
    fn apart_if_bulky<R>(work: impl FnOnce() -> R) -> R;

    fn splat(value: f64) -> Self;
    fn load(stored: &Self::Stored) -> Self;
    fn store(self) -> Self::Stored;
    /// Only the first `WIDTH` floats count.
    fn from_block(block: &Block) -> Self;
    fn to_block(self) -> Block;

    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn div(self, other: Self) -> Self;
    /// `self * factor + addend`, rounded once.
    fn mul_add(self, factor: Self, addend: Self) -> Self;
    /// The same, rounded once or twice, whichever is quicker.
    fn mul_add_loose(self, factor: Self, addend: Self) -> Self;
    fn sqrt(self) -> Self;
    fn floor(self) -> Self;
    /// Gives `other` if either is NaN.
    fn min(self, other: Self) -> Self;
    /// Gives `other` if either is NaN.
    fn max(self, other: Self) -> Self;

    fn less(self, other: Self) -> Self;
    fn less_equal(self, other: Self) -> Self;
    fn equal(self, other: Self) -> Self;
    /// Holds where either is NaN.
    fn unordered(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// The bits of `self` that are not in `other`.
    fn without(self, other: Self) -> Self;
    /// `set` where the sign bit of `self` is set, and otherwise `clear`.
    fn select(self, set: Self, clear: Self) -> Self;
    /// The sign bits, lane 0 lowest.
    fn signs(self) -> u32;

    /// The sum of the lanes, in any order.
    fn total(self) -> f64;
    /// The least of the lanes, if none is NaN.
    fn least(self) -> f64;

    /// Adds the bit patterns as integers.
    fn add_bits(self, other: Self) -> Self;
    /// Shifts the bit patterns by the 12 bits of a sign and an exponent.
    fn shift_right_12(self) -> Self;
    fn shift_left_12(self) -> Self;

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(0.0)
    }

    #[inline(always)]
    fn is_all_zero(self) -> bool {
        self.equal(Self::zero()).signs() == (1 << Self::WIDTH) - 1
    }

    #[inline(always)]
    fn neg(self) -> Self {
        self.xor(Self::splat(-0.0))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.without(Self::splat(-0.0))
    }
}

/// The two vector types of a path.
pub(crate) trait Isa {
    type One: Lanes<Stored = f64>;
    type Many: Lanes<Stored = Block>;
}

/// Work that is compiled once for each path.
///
/// `run`, and all that it calls with lanes, must be `#[inline(always)]` and so must closures that
/// touch lanes: only code inlined into a path's entry point may use its instructions.
pub(crate) trait Kernel {
    type Output;

    fn run<I: Isa>(self) -> Self::Output;
}

/// The positions of the set bits.
#[inline(always)]
pub(crate) fn lanes_in(mut set: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (set != 0).then(|| set.trailing_zeros() as usize % LANES);
        set &= set.wrapping_sub(1);
        lane
    })
}
