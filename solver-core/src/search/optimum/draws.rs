//! Random choices for the heuristics. They go by the number of the task, so a search repeats exactly.

use crate::local::starting_value;
use crate::number::interval::Interval;

/// A side that is wider than this many times its starting value's size is sampled by magnitude.
const WIDE: f64 = 1e3;
/// Such a sample is up to this many doublings from the starting value's size, either way.
const DOUBLINGS: f64 = 7.0;

/// Numbers that look random, and repeat for the same seed: SplitMix64 (Steele, Lea and Flood, 2014).
pub(super) struct Draws(pub(super) u64);

impl Draws {
    /// A number from 0 up to 1.
    pub(super) fn share(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        (mixed >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub(super) fn value_in(&mut self, side: Interval) -> f64 {
        let usual = starting_value(side);
        if side.hi - side.lo <= WIDE * (1.0 + side.mignitude()) {
            return side.lo + self.share() * (side.hi - side.lo);
        }
        let size =
            (1.0 + usual.abs()) * 2.0_f64.powi((DOUBLINGS * (2.0 * self.share() - 1.0)) as i32);
        let step = size * (2.0 * self.share() - 1.0);
        if side.contains(usual + step) {
            usual + step
        } else {
            (usual - step).clamp(side.lo, side.hi)
        }
    }
}
