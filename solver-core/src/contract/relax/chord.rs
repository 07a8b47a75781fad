//! Bounds how far a convex or concave function strays from a line, by its chord and one tangent.

use super::linearize::{ROUNDING, TINY, centre_and_radius};
use crate::number::interval::Interval;
use crate::number::primitive::Curvature;

/// Far more than covers the rounding of a sum of a few errors.
const ERROR_GROWTH: f64 = 1.01;
const NO_BOUNDS: [f64; 2] = [f64::NAN; 2];

/// A function's value at `x`, to within `error`.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub(super) x: f64,
    pub(super) value: f64,
    pub(super) error: f64,
}

impl Sample {
    #[inline]
    pub(super) fn new(x: f64, value: Interval) -> Self {
        let (value, error) = centre_and_radius(value);
        Self { x, value, error }
    }
}

/// It need not be exact, since [`deviation`] holds for any slope.
#[inline]
pub(super) fn chord_slope([a, b]: [Sample; 2]) -> f64 {
    if a.x < b.x { (b.value - a.value) / (b.x - a.x) } else { 0.0 }
}

/// The hull of two pairs of bounds. NaN in either gives NaN.
#[inline]
pub(super) fn join(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    if a[0] <= a[1] && b[0] <= b[1] { [a[0].min(b[0]), a[1].max(b[1])] } else { NO_BOUNDS }
}

/// Bounds `f(x) - slope * x` between the ends. If `f` is convex, that is greatest at an end, and
/// nowhere below its tangent at `touch`. If `f` is concave it is the other way round.
///
/// Any `touch` between the ends is valid. The best is where the tangent has the given slope.
/// Any overflow makes the allowance, and so both bounds, infinite or NaN.
#[inline]
pub(super) fn deviation(
    ends: [Sample; 2],
    touch: Sample,
    (tangent, tangent_error): (f64, f64),
    slope: f64,
    curvature: Curvature,
) -> [f64; 2] {
    let [first, last, inner] =
        [ends[0], ends[1], touch].map(|sample| sample.value - slope * sample.x);
    // A tangent that is not parallel to the line passes `inner` by this much at one of the ends.
    let sign = if curvature == Curvature::Convex { 1.0 } else { -1.0 };
    let tilt = sign * (tangent - slope);
    let overshoot = (tilt * (touch.x - ends[0].x)).max(tilt * (touch.x - ends[1].x)).max(0.0);
    let extent = ends[0].x.abs() + ends[1].x.abs();
    let sizes = ends[0].value.abs()
        + ends[1].value.abs()
        + touch.value.abs()
        + (slope.abs() + tangent.abs()) * extent;
    let errors =
        ends[0].error + ends[1].error + touch.error + tangent_error * (ends[1].x - ends[0].x);
    let allowance = 2.0 * ROUNDING * sizes + errors * ERROR_GROWTH + TINY * (1.0 + extent);
    match curvature {
        Curvature::Convex => [inner - overshoot - allowance, first.max(last) + allowance],
        Curvature::Concave => [first.min(last) - allowance, inner + overshoot + allowance],
        Curvature::Mixed => NO_BOUNDS,
    }
}
