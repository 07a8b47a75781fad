//! The error function, the gamma function and their relatives.
//!
//! A value is worked out in [`ball`] arithmetic, which carries a bound on every rounding and on each
//! series' remainder. So an enclosure is valid whatever the tuning numbers here are. They are chosen
//! to keep a ball's radius under 2^-55 of its centre, which puts it within one float of the tightest.

mod ball;
pub(crate) mod erf;
pub(crate) mod gamma;
mod stirling;
mod taylor;

use super::round::two_to;

/// From the starts that are used here, Newton's method settles in about five steps.
const MOST_NEWTON_STEPS: usize = 16;
/// After a relative step this small, the next would be lost in rounding.
const SETTLED: f64 = two_to(-30);

/// Repeats a step of Newton's method. The result is only a guess.
fn settle(mut x: f64, step: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..MOST_NEWTON_STEPS {
        let next = step(x);
        if !next.is_finite() {
            break;
        }
        if (next - x).abs() <= SETTLED * x.abs() {
            return next;
        }
        x = next;
    }
    x
}
