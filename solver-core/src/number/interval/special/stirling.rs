//! `ln gamma` and its derivatives, by Stirling's series and the Euler-Maclaurin formula.
//!
//! Each series sums a function whose derivatives alternate in sign, on the positive numbers. So its
//! remainder is smaller than the first term that is left out.

use std::sync::LazyLock;

use super::ball::Ball;
use crate::number::interval::round::two_to;

/// From here on the series need few terms. A smaller operand is first moved up by whole steps.
pub(super) const LARGE: f64 = 32.0;
/// A term below this ends a series. It is under 2^-62 of `ln gamma` at any cell's centre but the zeros.
const NEGLIGIBLE: f64 = two_to(-70);
/// `ln(2 pi) / 2`
const HALF_LN_TAU: Ball = Ball::constant(0.918_938_533_204_672_8, -3.878_294_158_067_241_4e-17);
/// The Bernoulli numbers of order 2, 4, 6 and so on, as fractions.
const BERNOULLI: [(i32, i32); 9] = [
    (1, 6),
    (-1, 30),
    (1, 42),
    (-1, 30),
    (5, 66),
    (-691, 2730),
    (7, 6),
    (-3617, 510),
    (43867, 798),
];

/// Each Bernoulli number over the factorial of its order.
static WEIGHTS: LazyLock<[Ball; BERNOULLI.len()]> = LazyLock::new(|| {
    let mut factorial = Ball::from(1.0);
    std::array::from_fn(|index| {
        factorial = factorial * ((2 * index + 1) * (2 * index + 2)) as f64;
        Ball::from(f64::from(BERNOULLI[index].0)) / (factorial * f64::from(BERNOULLI[index].1))
    })
});

/// The sum over `k >= 1` of `B(2k) / (2k)! * (s + 1)(s + 2)…(s + 2k - 2) * w^(2k - 1)`, with its
/// remainder. All three series share it.
fn corrections(s: f64, w: Ball) -> Ball {
    let (square, mut power, mut sum) = (w * w, w, Ball::from(0.0));
    let (mut term, mut factor) = (WEIGHTS[0] * power, s + 1.0);
    for &weight in &WEIGHTS[1..] {
        if term.head.abs() < NEGLIGIBLE {
            break;
        }
        sum = sum + term;
        power = power * (square * (factor * (factor + 1.0)));
        (term, factor) = (weight * power, factor + 2.0);
    }
    sum.widened(term.magnitude())
}

/// `ln gamma(z)` for a large `z`, given its logarithm.
pub(super) fn ln_gamma(z: f64, ln_z: Ball) -> Ball {
    let z = Ball::from(z);
    (z - 0.5) * ln_z - z + HALF_LN_TAU + corrections(0.0, z.reciprocal())
}

/// The derivative of that.
pub(super) fn digamma(z: f64, ln_z: Ball) -> Ball {
    let w = Ball::from(z).reciprocal();
    ln_z - w * (corrections(1.0, w) + 0.5)
}

/// The sum of `(x + k)^-s` over all whole `k >= 0`, for `x > 0` and `s` from 2 to 2^20.
pub(super) fn hurwitz_zeta(s: u32, x: Ball) -> Ball {
    let (mut z, mut sum, order) = (x, Ball::from(0.0), f64::from(s));
    // The corrections grow with `s`, and a larger `z` makes up for that.
    while z.head < LARGE.max(4.0 * order) {
        sum = sum + z.reciprocal().power(s);
        z = z + 1.0;
    }
    let w = z.reciprocal();
    let rest = Ball::from(order - 1.0).reciprocal() + w * (corrections(order, w) * order + 0.5);
    sum + w.power(s - 1) * rest
}

/// The first `N` Taylor coefficients of `ln gamma`, about a `centre` of at least 1 that has few bits.
pub(super) fn coefficients<const N: usize>(centre: f64) -> [Ball; N] {
    // `gamma(z + 1) = z gamma(z)`, and each `z` is exact.
    let (mut z, mut product, mut reciprocals) = (centre, Ball::from(1.0), Ball::from(0.0));
    while z < LARGE {
        (product, reciprocals) = (product * z, reciprocals + Ball::from(z).reciprocal());
        z += 1.0;
    }
    let ln_z = Ball::from(z).precise_ln();
    std::array::from_fn(|degree| match degree {
        0 if centre == 1.0 || centre == 2.0 => 0.0.into(),
        0 => ln_gamma(z, ln_z) - product.precise_ln(),
        1 => digamma(z, ln_z) - reciprocals,
        _ if degree % 2 == 0 => hurwitz_zeta(degree as u32, centre.into()) / degree as f64,
        _ => -hurwitz_zeta(degree as u32, centre.into()) / degree as f64,
    })
}

#[cfg(all(test, feature = "inari"))]
mod tests {
    use super::super::ball::tests::{precise, share_of};
    use super::*;

    #[test]
    fn the_series_agree_with_mpfr_far_beyond_a_float() {
        let pi = rug::Float::with_val(400, rug::float::Constant::Pi);
        assert!(share_of(HALF_LN_TAU, (pi * 2_u32).ln() / 2) < two_to(-99));
        for centre in [1.0625, 1.9375, 7.5, 32.0] {
            let [value, slope] = coefficients(centre);
            assert!(share_of(value, precise(centre).ln_gamma()) < two_to(-62), "{centre}");
            assert!(share_of(slope, precise(centre).digamma()) < two_to(-62), "{centre}");
        }
        for s in 2..60 {
            assert!(
                share_of(hurwitz_zeta(s, 1.0.into()), precise(s.into()).zeta()) < two_to(-70),
                "{s}"
            );
        }
    }
}
