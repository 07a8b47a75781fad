//! A hash of how something was written, taken before any simplification.
//!
//! Fingerprints in stored files are made of these, so **no value here may ever change**. The hash
//! is our own since it runs for each operand of a model, and in constants. It guards against
//! mistakes, and not against forgery.

/// 2^64 divided by the golden ratio. It is odd, so multiplying by it loses nothing.
const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;

/// The hash of a sequence of words, numbers and other such hashes.
///
/// Each step is one-to-one in both its arguments. So two sequences that differ in one number never
/// agree, and others do with a chance of about 2^-64.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Written(u64);

impl Written {
    /// The hash of a word, such as the name of an operation.
    pub const fn of(word: &str) -> Self {
        let (mut hash, mut packed, mut rest) = (Self(word.len() as u64), 0, word.as_bytes());
        while let [byte, after @ ..] = rest {
            packed = packed << 8 | *byte as u64;
            if after.len().is_multiple_of(8) {
                (hash, packed) = (hash.with(packed), 0);
            }
            rest = after;
        }
        hash
    }

    /// This, followed by a number. The mixing is that of SplitMix64.
    #[inline]
    #[must_use]
    pub const fn with(self, number: u64) -> Self {
        let mut bits = self.0.wrapping_mul(SPREAD).wrapping_add(number);
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        Self(bits ^ (bits >> 31))
    }

    /// This, followed by `next`.
    #[inline]
    #[must_use]
    pub const fn then(self, next: Self) -> Self {
        self.with(next.0)
    }

    /// The hash as a number.
    pub const fn to_bits(self) -> u64 {
        self.0
    }

    /// The hash that [`to_bits`](Self::to_bits) gave.
    pub const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }
}
