//! The real power of two floats, with a bound on its error. `pxfm` states none for its own.
//!
//! `x^y = exp(y ln x)`, and both functions are reduced by the powers of `2^(1/64)` (Tang's method).
//! The logarithm has a relative error under 2^-65.5. Wherever the power is within the range of floats,
//! `|y ln x| < 2^9.6`, so that costs the power under 2^-55.9, and the exponential adds under 2^-57.5.
//! Together they are under 2^-55, and half the gap between two floats is at least 2^-54 of either. So
//! the last rounding gives one of the two floats around the true power.

use std::f64::consts::LN_2;
use std::sync::LazyLock;

use super::round::two_to;
use super::wide::Wide;

/// The steps from one power of two to the next.
const STEPS: i32 = 64;
/// `ln 2` less the float `LN_2`, to a relative error of 2^-53.
pub(super) const LN_2_TAIL: f64 = 2.319_046_813_846_299_6e-17;
/// The first 36 bits of the logarithm of one step. Its product with any count under 2^17 is exact.
const STEP_HEAD: f64 = f64::from_bits((LN_2 / STEPS as f64).to_bits() >> 17 << 17);
/// The rest of that logarithm.
const STEP_TAIL: f64 = (LN_2 / STEPS as f64 - STEP_HEAD) + LN_2_TAIL / STEPS as f64;
/// Beyond this size of its logarithm, a number is above every float or below every positive one.
pub(super) const LARGEST_LOGARITHM: f64 = 746.0;
/// Above the relative error of `logarithm`.
pub(super) const LOGARITHM_ERROR: f64 = 1.5 * two_to(-66);
/// Above the relative error of `unrounded_exponential`.
pub(super) const EXPONENTIAL_ERROR: f64 = 1.5 * two_to(-58);

/// `2^(index / STEPS)`, to a relative error under 2^-95.
static ROOTS_OF_TWO: LazyLock<[Wide; STEPS as usize]> = LazyLock::new(|| {
    std::array::from_fn(|index| {
        // The guess has 52 bits, and one Newton step on `root^STEPS = 2^index` nearly doubles them.
        let (guess, wanted) = (pxfm::f_exp2(index as f64 / f64::from(STEPS)), two_to(index as i32));
        let power = Wide::power(guess, STEPS as u64).expect("2^64 is in the safe range");
        let excess = (power.head - wanted + power.tail) / wanted;
        Wide::sum(guess, -guess * excess / f64::from(STEPS))
    })
});

/// How many leading bits of a fraction tell its steps. They place it to within 2^-11.
const LEADING_BITS: u32 = 10;

/// The steps nearest to the middle of each part of [1, 2) that the leading bits mark off.
static NEAREST_STEPS: LazyLock<[u8; 1 << LEADING_BITS]> = LazyLock::new(|| {
    std::array::from_fn(|part| {
        let middle = 1.0 + (part as f64 + 0.5) / f64::from(1 << LEADING_BITS);
        nearest_whole(pxfm::f_log2(middle) * f64::from(STEPS)) as u8
    })
});

/// One of the two floats around `base^exponent`, for finite operands and `base > 0`. Infinity counts
/// as the float after the last.
pub(super) fn faithful_power(base: f64, exponent: f64) -> f64 {
    let logarithm = logarithm(base);
    let (head, error) = exact_product(logarithm.head, exponent);
    if head.abs() > LARGEST_LOGARITHM {
        return if head > 0.0 { f64::INFINITY } else { 0.0 };
    }
    let (power, doublings) = unrounded_exponential(head, error + logarithm.tail * exponent);
    // A subnormal result is rounded again, which cannot take it past a float next to the true one.
    doubled(power.head, doublings)
}

/// `ln x` for a finite `x > 0`, to a relative error under 2^-65.5.
#[inline]
pub(super) fn logarithm(x: f64) -> Wide {
    // `x = 2^(steps / STEPS) * (1 + r + tail)`, where `|r| < 2^-7.39` and `|tail| < 2^-51`.
    let steps = steps_to(x);
    let (root, doublings) = split(-steps);
    let scaled = doubled(x, doublings);
    let (near_one, error) = exact_product(root.head, scaled);
    let (r, tail) = (near_one - 1.0, error + root.tail * scaled);
    // The series of `ln(1 + r)`. Its first two terms are exact. The next seven come to under
    // 2^-16.3 |r| and take eight roundings, which cost under 2^-66.3 |r|. The rest is under 2^-69 |r|.
    let (square, square_error) = exact_product(r, r);
    let late = (1.0 / 7.0 - r * (1.0 / 8.0)) + square * (1.0 / 9.0);
    let series = (1.0 / 3.0 - r * 0.25) + square * ((1.0 / 5.0 - r * (1.0 / 6.0)) + square * late);
    let first = Wide::sum(f64::from(steps) * STEP_HEAD, r);
    let second = Wide::sum(first.head, -0.5 * square);
    // The logarithm is above 0.8 |r|, and with any steps above 2^-7.7. So these err by under 2^-80 of
    // it: with no steps there is no `tail`.
    let tails = (f64::from(steps) * STEP_TAIL + tail / near_one)
        + (first.tail + second.tail - 0.5 * square_error);
    Wide::sum(second.head, tails + r * square * series)
}

/// `exp(head + tail)` for `|head| <= LARGEST_LOGARITHM` and a `tail` of a few of its ulps, as a number
/// near 1 and how often to double it. The relative error is under 2^-57.5.
#[inline]
pub(super) fn unrounded_exponential(head: f64, tail: f64) -> (Wide, i32) {
    let steps = nearest_whole(head * (f64::from(STEPS) / LN_2));
    let (root, doublings) = split(steps);
    // Everything small here is under 2^-7.5 of the result, so each rounding costs under 2^-60.5. Two
    // count in `r`, one in `growth`, two in the result, and one for the missing `root.tail * growth`.
    let r = (head - f64::from(steps) * STEP_HEAD) + (tail - f64::from(steps) * STEP_TAIL);
    // The series of `exp(r) - 1`. Its other roundings and its missing terms come to under 2^-64.
    let square = r * r;
    let late = (1.0 / 24.0 + r * (1.0 / 120.0)) + square * (1.0 / 720.0);
    let growth = r + square * ((0.5 + r * (1.0 / 6.0)) + square * late);
    (Wide::sum(root.head, root.head * growth + root.tail), doublings)
}

/// `STEPS * log2(x)` to within 0.55, for a finite `x > 0`.
#[inline]
fn steps_to(x: f64) -> i32 {
    let (normal, lift) = if x < f64::MIN_POSITIVE { (x * two_to(52), 52) } else { (x, 0) };
    let bits = normal.to_bits();
    let part = (bits >> (52 - LEADING_BITS)) as usize % NEAREST_STEPS.len();
    ((bits >> 52) as i32 - 1023 - lift) * STEPS + i32::from(NEAREST_STEPS[part])
}

/// `a * b` and its rounding error. An underflow loses under 2^-1074.
#[inline]
pub(super) fn exact_product(a: f64, b: f64) -> (f64, f64) {
    let product = a * b;
    (product, a.mul_add(b, -product))
}

/// `2^(steps / STEPS)`, as a number in [1, 2) and how often to double it.
#[inline]
fn split(steps: i32) -> (Wide, i32) {
    (ROOTS_OF_TWO[steps.rem_euclid(STEPS) as usize], steps.div_euclid(STEPS))
}

/// `x * 2^count`, where `x` or the result is near 1, so that at most the last product rounds.
#[inline]
pub(super) fn doubled(x: f64, count: i32) -> f64 {
    x * two_to(count / 2) * two_to(count - count / 2)
}

/// Unlike `round`, this needs no call on a plain x86-64 build.
#[inline]
fn nearest_whole(x: f64) -> i32 {
    (x + 0.5_f64.copysign(x)) as i32
}
