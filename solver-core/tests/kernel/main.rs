//! The interval kernel: against public vectors, planted points, and `inari` with MPFR.

#[cfg(feature = "inari")]
mod oracle;
mod planted;
mod power;
mod random;
mod text;
mod vectors;

use solver_core::interval::Interval;

/// How many floats the bounds of `ours` lie outside those of `tight`, or `None` if it does not
/// enclose `tight`.
fn excess(ours: Interval, tight: Interval) -> Option<u64> {
    let rank = |x: f64| x.abs().to_bits() as i64 * if x < 0.0 { -1 } else { 1 };
    let distance = |a, b| rank(a).abs_diff(rank(b));
    tight
        .is_subset(ours)
        .then(|| distance(ours.lo(), tight.lo()).max(distance(ours.hi(), tight.hi())))
}
