//! Every function of the notation, for the tests that make random formulas.
//!
//! The domains are written out here, and not taken from the engine, so that they check it.

use solver::Interval;

/// A function of one argument.
#[derive(Debug)]
pub struct Unary {
    /// How the notation writes it.
    pub name: &'static str,
    /// Encloses its values.
    pub value: fn(Interval) -> Interval,
    /// Whether it is surely defined on the whole interval.
    pub is_defined: fn(Interval) -> bool,
    /// The open range in which a planted point must put its argument.
    pub planted: (f64, f64),
}

/// A function of two arguments, other than the four of arithmetic.
#[derive(Debug)]
pub struct Binary {
    /// How the notation writes it.
    pub name: &'static str,
    /// Encloses its values.
    pub value: fn(Interval, Interval) -> Interval,
    /// Whether it is surely defined on the whole box.
    pub is_defined: fn(Interval, Interval) -> bool,
}

const ANY: (f64, f64) = (-50.0, 50.0);

const fn unary(
    name: &'static str,
    value: fn(Interval) -> Interval,
    is_defined: fn(Interval) -> bool,
    planted: (f64, f64),
) -> Unary {
    Unary { name, value, is_defined, planted }
}

/// The functions of one argument.
pub const UNARY: &[Unary] = &[
    unary("sqr", Interval::square, |_| true, ANY),
    unary("sqrt", Interval::sqrt, |x| x.lo() >= 0.0, (0.01, 50.0)),
    unary("cbrt", Interval::cbrt, |_| true, ANY),
    unary("exp", Interval::exp, |_| true, (-20.0, 5.0)),
    unary("ln", Interval::ln, |x| x.lo() > 0.0, (0.01, 50.0)),
    unary("log2", Interval::log2, |x| x.lo() > 0.0, (0.01, 50.0)),
    unary("log10", Interval::log10, |x| x.lo() > 0.0, (0.01, 50.0)),
    unary("sin", Interval::sin, |_| true, ANY),
    unary("cos", Interval::cos, |_| true, ANY),
    unary("tan", Interval::tan, |x| x.tan().is_bounded(), ANY),
    unary("asin", Interval::asin, |x| x.magnitude() <= 1.0, (-0.99, 0.99)),
    unary("acos", Interval::acos, |x| x.magnitude() <= 1.0, (-0.99, 0.99)),
    unary("atan", Interval::atan, |_| true, ANY),
    unary("sinh", Interval::sinh, |_| true, (-5.0, 5.0)),
    unary("cosh", Interval::cosh, |_| true, (-5.0, 5.0)),
    unary("tanh", Interval::tanh, |_| true, ANY),
    unary("asinh", Interval::asinh, |_| true, ANY),
    unary("acosh", Interval::acosh, |x| x.lo() >= 1.0, (1.01, 50.0)),
    unary("atanh", Interval::atanh, |x| x.magnitude() < 1.0, (-0.99, 0.99)),
    unary("abs", Interval::abs, |_| true, ANY),
    unary("sign", Interval::sign, |_| true, ANY),
    unary("floor", Interval::floor, |_| true, ANY),
    unary("ceil", Interval::ceil, |_| true, ANY),
    unary("erf", Interval::erf, |_| true, (-3.0, 3.0)),
    unary("erfc", Interval::erfc, |_| true, (-3.0, 5.0)),
    unary("gamma", Interval::gamma, |x| x.lo() > 0.0, (0.01, 6.0)),
    unary("ln_gamma", Interval::ln_gamma, |x| x.lo() > 0.0, (0.01, 50.0)),
];

/// The functions of two arguments.
pub const BINARY: &[Binary] = &[
    Binary {
        name: "^",
        value: Interval::pow,
        is_defined: |a, b| a.lo() > 0.0 || (a.lo() == 0.0 && b.lo() > 0.0),
    },
    Binary {
        name: "atan2",
        value: Interval::atan2,
        is_defined: |y, x| !y.contains(0.0) || !x.contains(0.0),
    },
    Binary { name: "min", value: Interval::min, is_defined: |_, _| true },
    Binary { name: "max", value: Interval::max, is_defined: |_, _| true },
    Binary { name: "hypot", value: Interval::hypot, is_defined: |_, _| true },
];
