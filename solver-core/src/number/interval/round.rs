//! Directed rounding without a change of rounding mode.
//!
//! Each operation rounds to nearest, finds the exact sign of its error, and steps to the next float
//! if that error is on the wrong side. An overflow steps back from infinity in the same way.

/// Above this size, the residual of a product, quotient or root cannot underflow.
const TINY: f64 = two_to(-960);
/// Lifts any float above `TINY`.
const LIFT: f64 = two_to(200);

/// A power of two in the normal range.
pub(crate) const fn two_to(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// The float below `value` if `step` is set, without a branch. A zero that steps must be -0.
#[inline]
fn down_if(value: f64, step: bool) -> f64 {
    let bits = value.to_bits() as i64;
    f64::from_bits(bits.wrapping_sub(((bits >> 63) | 1) & -i64::from(step)) as u64)
}

/// `a + b`, rounded down.
#[inline]
pub(crate) fn add_down(a: f64, b: f64) -> f64 {
    // Taking the larger operand from the sum is exact, so that test decides. Rounding is monotone,
    // so the other test never fires wrongly. A sum of zero is exact.
    let sum = a + b;
    down_if(sum, (sum - a > b) | (sum - b > a))
}

/// `a + b`, rounded up.
#[inline]
pub(crate) fn add_up(a: f64, b: f64) -> f64 {
    -add_down(-a, -b)
}

/// `a * b`, rounded down. Zero times infinity is zero, as bounds need.
#[inline]
pub(crate) fn multiply_down(a: f64, b: f64) -> f64 {
    let product = a * b;
    if product.abs() >= TINY {
        down_if(product, a.mul_add(b, -product) < 0.0)
    } else if a == 0.0 || b == 0.0 {
        0.0
    } else {
        tiny_product_down(a, b)
    }
}

#[cold]
fn tiny_product_down(a: f64, b: f64) -> f64 {
    let product = a * b;
    if product == 0.0 {
        return down_if(product, product.is_sign_negative());
    }
    // Neither factor is above 2^114, so lifting one is exact.
    down_if(product, (a * LIFT).mul_add(b, -product * LIFT) < 0.0)
}

/// `a * b`, rounded up.
#[inline]
pub(crate) fn multiply_up(a: f64, b: f64) -> f64 {
    -multiply_down(-a, b)
}

/// `a / b` rounded down, for `b > 0`. At most one of them is infinite.
#[inline]
pub(crate) fn divide_down(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    // The quotient is too large where `quotient * b > a`. An infinite operand gives NaN: no step.
    let excess = if a.abs() >= TINY {
        quotient.mul_add(b, -a)
    } else {
        (quotient * LIFT).mul_add(b, -a * LIFT)
    };
    down_if(quotient, excess > 0.0)
}

/// `a / b` rounded up, for `b > 0`.
#[inline]
pub(crate) fn divide_up(a: f64, b: f64) -> f64 {
    -divide_down(-a, b)
}

/// The nearest square root of `x >= 0`, and a number with the sign of its error.
#[inline]
fn root_and_excess(x: f64) -> (f64, f64) {
    let root = x.sqrt();
    let scale = if x >= TINY { 1.0 } else { LIFT };
    (root, (root * scale).mul_add(root * scale, -x * scale * scale))
}

/// The square root of `x >= 0`, rounded down.
#[inline]
pub(crate) fn sqrt_down(x: f64) -> f64 {
    let (root, excess) = root_and_excess(x);
    down_if(root, excess > 0.0)
}

/// The square root of `x >= 0`, rounded up.
#[inline]
pub(crate) fn sqrt_up(x: f64) -> f64 {
    let (root, excess) = root_and_excess(x);
    -down_if(-root, excess < 0.0)
}
