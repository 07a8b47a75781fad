//! Encloses each nonlinear step between two parallel planes.
//!
//! A convex or concave function gets the slope of its chord, which gives the thinnest strip: the
//! Chebyshev approximation of affine arithmetic (de Figueiredo and Stolfi, 2004). Most other
//! functions get the mean value form.

use solver_symbolic::graph::{Binary, Unary};

use super::chord::{Sample, chord_slope, deviation, join};
use crate::number::interval::Interval;
use crate::number::primitive::{self, Curvature, Regularity};

/// Four roundings.
pub(super) const ROUNDING: f64 = 2.0 * f64::EPSILON;
/// Covers the underflows of one step.
pub(super) const TINY: f64 = 1e-300;
/// A whole power is sampled by repeated multiplication, whose time and rounding grow with the
/// exponent. A higher power gets no strip.
const LARGEST_EXPONENT: i64 = 64;
/// On a base narrower than this share of its size, the best tangent is so near the midpoint that
/// it is not worth a call of `pow`.
const NARROW_BASE: f64 = 0.05;
/// An exponent narrower than this share of its size is treated as a constant that was rounded.
const CONSTANT_EXPONENT: f64 = 1e-12;
/// Where `sinh` or `cosh` is steeper than this, its slope is about that of `exp(|x|) / 2`.
const EXPONENTIAL_SLOPE: f64 = 5.0;
/// At this radius the error of a sine's strip reaches 0.9, which is hardly better than [-1, 1].
const LARGEST_SINE_RADIUS: f64 = 1.8;

/// For operands `a` and `b` within their ranges, the step's value is within `error` of
/// `slopes[0] * a + slopes[1] * b + constant`. The error may be infinite or NaN. It is itself
/// rounded to nearest, so its user must add four roundings of it, and `TINY`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strip {
    pub(crate) slopes: [f64; 2],
    pub(super) constant: f64,
    pub(super) error: f64,
}

/// A centre, and a radius about it that covers `range`.
#[inline]
pub(super) fn centre_and_radius(range: Interval) -> (f64, f64) {
    let centre = 0.5 * range.lo + 0.5 * range.hi;
    let (above, below) = (range.hi - centre, centre - range.lo);
    (centre, (if above > below { above } else { below }) * (1.0 + ROUNDING))
}

impl Strip {
    /// It says nothing.
    pub(super) const UNKNOWN: Self = Self { slopes: [0.0; 2], constant: 0.0, error: f64::INFINITY };

    /// Encloses the step's value less its slopes times the operands, unless the strip says nothing.
    pub(crate) fn intercepts(self) -> Option<Interval> {
        let error = self.error * (1.0 + 2.0 * ROUNDING) + TINY;
        (error.is_finite() && self.constant.is_finite())
            .then(|| Interval::new(-error, error) + self.constant)
    }

    /// The step equals its operand number `operand`, which is 0 or 1.
    pub(super) fn copy_of(operand: usize) -> Self {
        Self {
            slopes: [f64::from(operand == 0), f64::from(operand == 1)],
            constant: 0.0,
            error: 0.0,
        }
    }

    /// `a * b` differs from its tangent plane at the centres by the product of the two deviations.
    #[inline]
    pub(super) fn product(a: Interval, b: Interval) -> Self {
        let ((a, a_radius), (b, b_radius)) = (centre_and_radius(a), centre_and_radius(b));
        Self {
            slopes: [b, a],
            constant: -a * b,
            error: a_radius * b_radius + ROUNDING * (a * b).abs(),
        }
    }

    /// Solves the strip of `above = quotient * below` for the quotient.
    pub(super) fn quotient(above: Interval, below: Interval, quotient: Interval) -> Self {
        let ((b, b_radius), (q, q_radius)) =
            (centre_and_radius(below), centre_and_radius(quotient));
        let slopes = [1.0 / b, -q / b];
        let sizes = slopes[0].abs() * above.magnitude() + slopes[1].abs() * below.magnitude();
        let underflow = TINY * (above.magnitude() + below.magnitude());
        Self {
            slopes,
            constant: q,
            error: q_radius * (b_radius / b.abs()) + ROUNDING * sizes + underflow,
        }
    }

    /// `x^2` exceeds its tangent at the centre by the squared deviation.
    #[inline]
    pub(super) fn square(x: Interval) -> Self {
        let (centre, radius) = centre_and_radius(x);
        let (half, square) = (0.5 * radius * radius, centre * centre);
        Self {
            slopes: [2.0 * centre, 0.0],
            constant: half - square,
            error: half + ROUNDING * (half + square),
        }
    }

    pub(crate) fn power(x: Interval, exponent: i64) -> Self {
        if !(-LARGEST_EXPONENT..=LARGEST_EXPONENT).contains(&exponent)
            || exponent == 0
            || !x.is_bounded()
            || (exponent < 0 && x.contains(0.0))
        {
            return Self::UNKNOWN;
        }
        let whole = exponent as i32;
        // Covers the roundings of `raise`, for the value and for the derivative.
        let relative = f64::from(whole.abs() + 3) * f64::EPSILON;
        let raise = |x: f64, exponent: i32| {
            let base = if exponent < 0 { 1.0 / x } else { x };
            (0..exponent.abs()).fold(1.0, |power, _| power * base)
        };
        let sample = |x: f64| {
            let value = raise(x, whole);
            Sample { x, value, error: relative * value.abs() }
        };
        let ends = [sample(x.lo), sample(x.hi)];
        let slope = chord_slope(ends);
        let touch = power_touch(x, whole, slope);
        let piece = |ends: [Sample; 2], touch: f64, curvature: Curvature| {
            let touch = sample(touch.max(ends[0].x).min(ends[1].x));
            let tangent = f64::from(whole) * raise(touch.x, whole - 1);
            deviation(ends, touch, (tangent, relative * tangent.abs()), slope, curvature)
        };
        // A power is convex above zero, and has one curvature below it.
        let below_zero = if whole % 2 == 0 { Curvature::Convex } else { Curvature::Concave };
        let range = if x.lo >= 0.0 {
            piece(ends, touch, Curvature::Convex)
        } else if x.hi <= 0.0 {
            piece(ends, -touch, below_zero)
        } else {
            join(
                piece([ends[0], sample(0.0)], -touch, below_zero),
                piece([sample(0.0), ends[1]], touch, Curvature::Convex),
            )
        };
        Self::along(slope, range)
    }

    pub(crate) fn unary(function: Unary, x: Interval) -> Self {
        if !x.is_bounded() {
            return Self::UNKNOWN;
        }
        if matches!(function, Unary::Sin | Unary::Cos) {
            return Self::sine_or_cosine(function, x);
        }
        let is_lipschitz = primitive::unary_regularity(function, x) == Regularity::Lipschitz;
        // A square root is concave right up to zero, where its slope is infinite.
        if !is_lipschitz && function != Unary::Sqrt {
            return Self::UNKNOWN;
        }
        match primitive::unary_curvature(function, x) {
            Curvature::Mixed if is_lipschitz => {
                let middle = primitive::unary_value(function, Interval::point(x.midpoint()));
                let slopes = [primitive::unary_slope(function, x), Interval::ZERO];
                Self::mean_value(middle, slopes, [x, Interval::ZERO])
            }
            Curvature::Mixed => Self::UNKNOWN,
            curvature => Self::chebyshev(function, x, curvature),
        }
    }

    /// For a function that is convex or concave on `x`: between its chord and a tangent.
    #[inline]
    fn chebyshev(function: Unary, x: Interval, curvature: Curvature) -> Self {
        let sample =
            |at: f64| Sample::new(at, primitive::unary_value(function, Interval::point(at)));
        let ends = [x.lo, x.hi].map(sample);
        let slope = chord_slope(ends);
        if function == Unary::Abs && x.contains(0.0) {
            // At the kink, every slope from -1 to 1 is that of a tangent.
            let (slope, kink) = (slope.clamp(-1.0, 1.0), Sample::new(0.0, Interval::ZERO));
            return Self::along(
                slope,
                deviation(ends, kink, (slope, 0.0), slope, Curvature::Convex),
            );
        }
        let touch = unary_touch(function, x, slope);
        let tangent = centre_and_radius(primitive::unary_slope(function, Interval::point(touch)));
        Self::along(slope, deviation(ends, sample(touch), tangent, slope, curvature))
    }

    /// With `d` the deviation from the centre `c`, and `r` the radius,
    /// `f(c + d) = f(c) cos d + f'(c) sin d`. There `cos d` lies in `[1 - r^2/2, 1]`,
    /// and `sin d` is within `r^3/24 + r^5/120` of `d (1 - r^2/8)`.
    fn sine_or_cosine(function: Unary, x: Interval) -> Self {
        let (centre, radius) = centre_and_radius(x);
        if radius > LARGEST_SINE_RADIUS {
            return Self::UNKNOWN;
        }
        let point = Interval::point(centre);
        let (value, value_error) = centre_and_radius(primitive::unary_value(function, point));
        let (rate, rate_error) = centre_and_radius(primitive::unary_slope(function, point));
        let square = radius * radius;
        let slope = rate * (1.0 - square / 8.0);
        let curved = value.abs() * square / 4.0
            + rate.abs() * radius * square * (1.0 / 24.0 + square / 120.0);
        let rounding =
            4.0 * ROUNDING * (value.abs() + rate.abs() * (centre.abs() + radius) + curved);
        let constant = value * (1.0 - square / 4.0) - slope * centre;
        Self {
            slopes: [slope, 0.0],
            constant,
            error: curved + rounding + value_error + rate_error * radius,
        }
    }

    pub(crate) fn binary(function: Binary, a: Interval, b: Interval) -> Self {
        if !a.is_bounded() || !b.is_bounded() {
            return Self::UNKNOWN;
        }
        if function == Binary::Pow
            && a.lo >= 0.0
            && b.hi - b.lo <= CONSTANT_EXPONENT * b.mignitude()
            && !b.contains(1.0)
        {
            return Self::real_power(a, b);
        }
        if primitive::binary_regularity(function, a, b) != Regularity::Lipschitz {
            return Self::UNKNOWN;
        }
        if matches!(function, Binary::Min | Binary::Max) && (a.hi <= b.lo || b.hi <= a.lo) {
            return Self::copy_of(usize::from((a.hi <= b.lo) == (function == Binary::Max)));
        }
        let slopes = primitive::binary_slopes(function, a, b);
        let middle = primitive::binary_value(
            function,
            Interval::point(a.midpoint()),
            Interval::point(b.midpoint()),
        );
        Self::mean_value(middle, slopes, [a, b])
    }

    /// A power is concave for an exponent between 0 and 1, and convex for any other. `exponent`
    /// must not straddle 0 or 1, so that one curvature holds for all of it.
    fn real_power(base: Interval, exponent: Interval) -> Self {
        let sample = |at: f64| Sample::new(at, Interval::point(at).pow(exponent));
        let ends = [sample(base.lo), sample(base.hi)];
        let (slope, p) = (chord_slope(ends), exponent.lo);
        let touch = primitive::binary_float(Binary::Pow, slope / p, 1.0 / (p - 1.0));
        let touch = if base.contains(touch) { touch } else { base.midpoint() };
        let tangent = centre_and_radius(exponent * Interval::point(touch).pow(exponent - 1.0));
        let curvature =
            if (0.0..=1.0).contains(&p) { Curvature::Concave } else { Curvature::Convex };
        Self::along(slope, deviation(ends, sample(touch), tangent, slope, curvature))
    }

    /// The mean value theorem, about the operands' midpoints, where the value is `middle`.
    fn mean_value(middle: Interval, slopes: [Interval; 2], operands: [Interval; 2]) -> Self {
        if !slopes.iter().all(|slope| slope.is_bounded() && !slope.is_empty()) {
            return Self::UNKNOWN;
        }
        let chosen = slopes.map(Interval::midpoint);
        let rest = (0..2).fold(middle, |rest, index| {
            let centre = Interval::point(operands[index].midpoint());
            rest + (slopes[index] - chosen[index]) * (operands[index] - centre)
                - centre * chosen[index]
        });
        let (constant, error) = centre_and_radius(rest);
        Self { slopes: chosen, constant, error }
    }

    /// For a function of one operand, given bounds on `f(x) - slope * x`.
    fn along(slope: f64, [lo, hi]: [f64; 2]) -> Self {
        let (constant, error) = centre_and_radius(Interval { lo, hi });
        if lo <= hi { Self { slopes: [slope, 0.0], constant, error } } else { Self::UNKNOWN }
    }
}

/// The point above zero at which `x^exponent` has a slope of the size of `slope`, or one near it.
#[inline]
fn power_touch(x: Interval, exponent: i32, slope: f64) -> f64 {
    match exponent {
        3 => (slope / 3.0).abs().sqrt(),
        _ if x.hi - x.lo < NARROW_BASE * x.mignitude() => x.midpoint().abs(),
        _ => primitive::binary_float(
            Binary::Pow,
            (slope / f64::from(exponent)).abs(),
            1.0 / f64::from(exponent - 1),
        ),
    }
}

/// A point of `x` at which `function` has about this slope. It is the midpoint unless the
/// derivative is easy to invert.
#[inline]
fn unary_touch(function: Unary, x: Interval, slope: f64) -> f64 {
    let touch = match function {
        Unary::Exp => primitive::unary_float(Unary::Ln, slope),
        Unary::Sinh | Unary::Cosh if slope.abs() > EXPONENTIAL_SLOPE => {
            primitive::unary_float(Unary::Ln, 2.0 * slope.abs()).copysign(x.midpoint())
        }
        Unary::Ln => 1.0 / slope,
        Unary::Sqrt => 0.25 / (slope * slope),
        _ => x.midpoint(),
    };
    if x.contains(touch) { touch } else { x.midpoint() }
}
