//! Seeded floats and intervals that favour the places where kernels go wrong.

use std::f64::consts::FRAC_PI_2;
use std::num::NonZeroUsize;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use solver_core::number::interval::Interval;

pub struct Random(pub SmallRng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(SmallRng::seed_from_u64(seed))
    }

    /// `base` rounds, times the environment's `KERNEL_ROUNDS` for a longer run.
    pub fn rounds(base: usize) -> usize {
        let times = |text: String| text.parse::<NonZeroUsize>().expect("KERNEL_ROUNDS").get();
        base * std::env::var("KERNEL_ROUNDS").map_or(1, times)
    }

    pub fn float(&mut self) -> f64 {
        let rng = &mut self.0;
        let mut size = match rng.random_range(0..10) {
            0 => [0.0, 1.0, 0.5, f64::MAX, f64::MIN_POSITIVE, 709.782_712_893_384, 745.13]
                [rng.random_range(0..7)],
            1 => f64::from(rng.random_range(0..40)) / 4.0,
            2 => f64::from_bits(rng.random_range(0..f64::MAX.to_bits())),
            3 => f64::from_bits(rng.random::<u64>() >> rng.random_range(8..64)),
            4 => (rng.random::<u64>() >> rng.random_range(8..64)) as f64 * FRAC_PI_2,
            5 => rng.random_range(-60.0..60.0_f64).exp2(),
            6 => f64::from(rng.random_range(-1074..1024)).exp2(),
            7 => rng.random_range(0.0..800.0),
            8 => rng.random_range(0.0..1.0),
            _ => rng.random_range(0.0..10.0),
        };
        while rng.random_ratio(1, 5) {
            size = if rng.random() { size.next_up().min(f64::MAX) } else { size.next_down() };
        }
        if rng.random() { size } else { -size }
    }

    /// An interval that holds `inner`, often with a shared bound.
    pub fn around(&mut self, inner: Interval) -> Interval {
        let mut reach = |from: f64| match self.0.random_range(0..8) {
            0 | 1 => 0.0,
            2 => f64::INFINITY,
            3 => from.abs() * self.0.random_range(-54.0..0.0_f64).exp2(),
            4 => from.abs(),
            5 => self.0.random_range(0.0..4.0),
            _ => self.float().abs(),
        };
        Interval::new(inner.lo() - reach(inner.lo()), inner.hi() + reach(inner.hi())).hull(inner)
    }

    pub fn interval(&mut self) -> Interval {
        let point = Interval::point(self.float());
        if self.0.random_ratio(1, 50) { Interval::EMPTY } else { self.around(point) }
    }

    pub fn exponent(&mut self) -> i64 {
        match self.0.random_range(0..12) {
            0 => self.0.random_range(-2000..2000),
            1 => self.0.random::<i64>() >> self.0.random_range(0..50),
            _ => self.0.random_range(-9..10),
        }
    }
}
