//! Real powers against whole powers, which are worked out another way.

use rand::Rng;
use solver_core::number::interval::Interval;

use crate::random::Random;

/// The eighth power of `x^(n/8)` is `x^n`, and a step of one float in it makes at least four there.
#[test]
fn eighth_roots_of_whole_powers_are_enclosed_within_two_floats() {
    let mut random = Random::new(17);
    for _ in 0..Random::rounds(50_000) {
        let count = (random.0.random_range(-60_000..60_000) >> random.0.random_range(0..16)) | 1;
        let base = (random.0.random_range(-800.0..800.0) / f64::from(count)).exp2();
        let power = Interval::point(base).pow(Interval::point(f64::from(count) / 8.0));
        let whole = Interval::point(base).powi(count.into());
        let raised = |bound: f64| Interval::point(bound).powi(8);
        assert!(
            raised(power.lo()).lo() <= whole.lo()
                && whole.hi() <= raised(power.hi()).hi()
                && power.hi() <= power.lo().next_up().next_up(),
            "{base:e}^({count}/8) gave {power:?}"
        );
    }
}

#[test]
fn powers_of_two_are_enclosed_down_to_the_last_subnormal() {
    let mut truth = 5e-324_f64;
    for exponent in -1074..1024 {
        let power = Interval::point(4.0).pow(Interval::point(f64::from(exponent) / 2.0));
        let near = Interval::new(truth.next_down(), truth.next_up());
        assert!(power.contains(truth) && power.is_subset(near), "2^{exponent} gave {power:?}");
        truth *= 2.0;
    }
}

#[test]
fn powers_beyond_the_floats_keep_their_side() {
    let (huge, tiny) = (Interval::new(f64::MAX, f64::INFINITY), Interval::new(0.0, 5e-324));
    for (base, exponent, power) in [
        (4.0, 512.5, huge),
        (4.0, -537.75, tiny),
        (f64::MAX, f64::MAX, huge),
        (5e-324, f64::MAX, tiny),
        (5e-324, -1.5, huge),
        (1.0_f64.next_up(), 1e19, huge),
        (1.0_f64.next_down(), 1e19, tiny),
    ] {
        assert_eq!(Interval::point(base).pow(exponent.into()), power, "{base:e}^{exponent:e}");
    }
}
