//! Encloses each nonlinear step between two parallel planes.

use solver_symbolic::graph::{Binary, Unary};

use crate::number::interval::Interval;
use crate::number::primitive::{self, Curvature, Regularity};

/// Four roundings.
const ROUNDING: f64 = 2.0 * f64::EPSILON;
/// Covers the underflows of one step.
pub(super) const TINY: f64 = 1e-300;

/// For operands `a` and `b` within their ranges, the step's value is within `error` of
/// `slopes[0] * a + slopes[1] * b + constant`. The error may be infinite or NaN. It is itself
/// rounded to nearest, so its user must add four roundings of it, and `TINY`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strip {
    pub(super) slopes: [f64; 2],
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
    pub(super) const UNKNOWN: Self = Self { slopes: [0.0; 2], constant: 0.0, error: f64::INFINITY };

    /// The step equals one of its operands.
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

    pub(super) fn power(x: Interval, exponent: i64) -> Self {
        if !(-64..=64).contains(&exponent)
            || exponent == 0
            || !x.is_bounded()
            || (exponent < 0 && x.contains(0.0))
        {
            return Self::UNKNOWN;
        }
        let whole = exponent as i32;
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
        let slope = chord(ends);
        let turn = match whole {
            3 => (slope / 3.0).abs().sqrt(),
            _ if x.hi - x.lo < 0.05 * x.mignitude() => x.midpoint().abs(),
            _ => primitive::binary_float(
                Binary::Pow,
                (slope / f64::from(whole)).abs(),
                1.0 / f64::from(whole - 1),
            ),
        };
        // Each side of zero is convex or concave by itself.
        let side = |ends: [Sample; 2], turn: f64, convex: bool| {
            let touch = sample(turn.max(ends[0].x).min(ends[1].x));
            let tangent = f64::from(whole) * raise(touch.x, whole - 1);
            deviation(ends, touch, (tangent, relative * tangent.abs()), slope, convex)
        };
        let even = whole % 2 == 0;
        let range = if x.lo >= 0.0 {
            side(ends, turn, true)
        } else if x.hi <= 0.0 {
            side(ends, -turn, even)
        } else {
            join(
                side([ends[0], sample(0.0)], -turn, even),
                side([sample(0.0), ends[1]], turn, true),
            )
        };
        Self::along(slope, range)
    }

    pub(super) fn unary(function: Unary, x: Interval) -> Self {
        if !x.is_bounded() {
            return Self::UNKNOWN;
        }
        if matches!(function, Unary::Sin | Unary::Cos) {
            return Self::wave(function, x);
        }
        let value = |at: f64| primitive::unary_value(function, Interval::point(at));
        let smooth = primitive::unary_regularity(function, x) == Regularity::Lipschitz;
        let curvature = if smooth || function == Unary::Sqrt {
            primitive::unary_curvature(function, x)
        } else {
            Curvature::Mixed
        };
        if curvature == Curvature::Mixed {
            let slopes = [primitive::unary_slope(function, x), Interval::ZERO];
            return if smooth {
                Self::mean_value(value(x.midpoint()), slopes, [x, Interval::ZERO])
            } else {
                Self::UNKNOWN
            };
        }
        let ends = [x.lo, x.hi].map(|at| Sample::new(at, value(at)));
        let slope = chord(ends);
        // Any point will do. The best is where the tangent is parallel to the chord.
        let touch = match function {
            Unary::Abs if x.contains(0.0) => {
                let slope = slope.clamp(-1.0, 1.0);
                return Self::along(
                    slope,
                    deviation(ends, Sample::new(0.0, Interval::ZERO), (slope, 0.0), slope, true),
                );
            }
            Unary::Exp => primitive::unary_float(Unary::Ln, slope),
            Unary::Sinh | Unary::Cosh if slope.abs() > 5.0 => {
                primitive::unary_float(Unary::Ln, 2.0 * slope.abs()).copysign(x.midpoint())
            }
            Unary::Ln => 1.0 / slope,
            Unary::Sqrt => 0.25 / (slope * slope),
            _ => x.midpoint(),
        };
        let touch = if x.contains(touch) { touch } else { x.midpoint() };
        let tangent = centre_and_radius(primitive::unary_slope(function, Interval::point(touch)));
        Self::along(
            slope,
            deviation(
                ends,
                Sample::new(touch, value(touch)),
                tangent,
                slope,
                curvature == Curvature::Convex,
            ),
        )
    }

    /// With `d` the deviation, `f(c + d) = f(c) cos d + f'(c) sin d`. There `cos d` lies in
    /// `[1 - r^2/2, 1]`, and `sin d` is within `r^3/24 + r^5/120` of `d (1 - r^2/8)`.
    fn wave(function: Unary, x: Interval) -> Self {
        let (centre, radius) = centre_and_radius(x);
        if radius > 1.8 {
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

    pub(super) fn binary(function: Binary, a: Interval, b: Interval) -> Self {
        if !a.is_bounded() || !b.is_bounded() {
            return Self::UNKNOWN;
        }
        if function == Binary::Pow
            && a.lo >= 0.0
            && b.hi - b.lo <= 1e-12 * b.mignitude()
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

    /// For each exponent in `exponent`, the power is concave if that lies between 0 and 1, and else convex.
    fn real_power(base: Interval, exponent: Interval) -> Self {
        let sample = |at: f64| Sample::new(at, Interval::point(at).pow(exponent));
        let ends = [sample(base.lo), sample(base.hi)];
        let (slope, p) = (chord(ends), exponent.lo);
        let touch = primitive::binary_float(Binary::Pow, slope / p, 1.0 / (p - 1.0));
        let touch = if base.contains(touch) { touch } else { base.midpoint() };
        let tangent = centre_and_radius(exponent * Interval::point(touch).pow(exponent - 1.0));
        Self::along(
            slope,
            deviation(ends, sample(touch), tangent, slope, !(0.0..=1.0).contains(&p)),
        )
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

    fn along(slope: f64, [lo, hi]: [f64; 2]) -> Self {
        let (constant, error) = centre_and_radius(Interval { lo, hi });
        if lo <= hi { Self { slopes: [slope, 0.0], constant, error } } else { Self::UNKNOWN }
    }
}

/// A function's value at `x`, to within `error`.
#[derive(Clone, Copy)]
struct Sample {
    x: f64,
    value: f64,
    error: f64,
}

impl Sample {
    fn new(x: f64, value: Interval) -> Self {
        let (value, error) = centre_and_radius(value);
        Self { x, value, error }
    }
}

fn chord([a, b]: [Sample; 2]) -> f64 {
    if a.x < b.x { (b.value - a.value) / (b.x - a.x) } else { 0.0 }
}

/// NaN in either gives NaN.
fn join(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    if a[0] <= a[1] && b[0] <= b[1] { [a[0].min(b[0]), a[1].max(b[1])] } else { [f64::NAN; 2] }
}

/// Bounds `f(x) - slope * x` between the ends. If `f` is convex, that is greatest at an end, and
/// nowhere below its tangent at `touch`. If `f` is concave it is the other way round. Any overflow
/// makes the allowance, and so both bounds, infinite or NaN.
fn deviation(
    ends: [Sample; 2],
    touch: Sample,
    (tangent, tangent_error): (f64, f64),
    slope: f64,
    convex: bool,
) -> [f64; 2] {
    let [first, last, inner] =
        [ends[0], ends[1], touch].map(|sample| sample.value - slope * sample.x);
    let sign = if convex { 1.0 } else { -1.0 };
    let lean = sign * (tangent - slope);
    let dip = (lean * (touch.x - ends[0].x)).max(lean * (touch.x - ends[1].x)).max(0.0);
    let extent = ends[0].x.abs() + ends[1].x.abs();
    let sizes = ends[0].value.abs()
        + ends[1].value.abs()
        + touch.value.abs()
        + (slope.abs() + tangent.abs()) * extent;
    let allowance = 2.0 * ROUNDING * sizes
        + (ends[0].error + ends[1].error + touch.error + tangent_error * (ends[1].x - ends[0].x))
            * 1.01
        + TINY * (1.0 + extent);
    if convex {
        [inner - dip - allowance, first.max(last) + allowance]
    } else {
        [first.min(last) - allowance, inner + dip + allowance]
    }
}
