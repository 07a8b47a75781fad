//! The interval kernel: against public vectors, planted points, and `inari` with MPFR.

mod lanes;
#[cfg(feature = "inari")]
mod oracle;
mod planted;
mod power;
mod random;
mod regularity;
mod special;
mod text;
mod vectors;

use solver_core::number::batch::Operation;
use solver_core::number::interval::Interval;
use solver_core::number::primitive::*;

/// Every interval between two of `sizes` or their negatives. Zero comes with both signs.
fn intervals_between(sizes: &[f64]) -> Vec<Interval> {
    let ends = || sizes.iter().flat_map(|&size| [size, -size]);
    let pairs = ends().flat_map(|lo| ends().map(move |hi| Interval::new(lo, hi)));
    pairs.filter(|x| !x.is_empty()).collect()
}

/// What the scalar kernel gives for an operation of the lanes.
fn scalar(operation: Operation, [a, b, c]: [Interval; 3]) -> Interval {
    match operation {
        Operation::Add => a + b,
        Operation::Subtract => a - b,
        Operation::Multiply => a * b,
        Operation::Divide => a / b,
        Operation::Power(exponent) => a.powi(exponent),
        Operation::Unary(f) => unary_value(f, a),
        Operation::Binary(f) => binary_value(f, a, b),
        Operation::MultiplyProject => multiply_project(a, b, c),
        Operation::PowerProject(exponent) => power_project(exponent, a, b),
        Operation::UnaryProject(f) => unary_project(f, a, b),
    }
}

/// How many floats the bounds of `ours` lie outside those of `tight`, or `None` if it does not
/// enclose `tight`.
fn excess(ours: Interval, tight: Interval) -> Option<u64> {
    let rank = |x: f64| x.abs().to_bits() as i64 * if x < 0.0 { -1 } else { 1 };
    let distance = |a, b| rank(a).abs_diff(rank(b));
    tight
        .is_subset(ours)
        .then(|| distance(ours.lo(), tight.lo()).max(distance(ours.hi(), tight.hi())))
}
