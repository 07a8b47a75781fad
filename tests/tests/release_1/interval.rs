//! Intervals.

use std::fmt::{Debug, Display};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};
use std::panic::{RefUnwindSafe, UnwindSafe};

use solver::{Domain, Interval};

implements!(Interval: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Neg<Output = Interval>);
implements!(Interval: Add<Output = Interval> + Sub<Output = Interval> + Mul<Output = Interval>);
implements!(Interval: Div<Output = Interval> + Add<f64, Output = Interval>);
implements!(Interval: Sub<f64, Output = Interval> + Mul<f64, Output = Interval>);
implements!(Interval: Div<f64, Output = Interval> + Display + Clone + Copy + Debug + PartialEq);
implements!(Interval: From<f64>);
implements!(f64: Add<Interval, Output = Interval> + Sub<Interval, Output = Interval>);
implements!(f64: Mul<Interval, Output = Interval> + Div<Interval, Output = Interval>);
implements!(for [T: Into<Interval>] Interval: AddAssign<T> + SubAssign<T> + MulAssign<T>);
implements!(for [T: Into<Interval>] Interval: DivAssign<T>);
implements!(Domain: From<Interval>);
const _: fn(Interval) -> Interval = Interval::square;
const _: fn(Interval) -> Interval = Interval::sqrt;
const _: fn(Interval) -> Interval = Interval::abs;
const _: fn(Interval) -> Interval = Interval::sign;
const _: fn(Interval) -> Interval = Interval::floor;
const _: fn(Interval) -> Interval = Interval::ceil;
const _: fn(Interval, Interval) -> Interval = Interval::min;
const _: fn(Interval, Interval) -> Interval = Interval::max;
const _: fn(&str) -> Option<Interval> = Interval::from_decimal;
const _: fn(Interval) -> Interval = Interval::exp;
const _: fn(Interval) -> Interval = Interval::ln;
const _: fn(Interval) -> Interval = Interval::log2;
const _: fn(Interval) -> Interval = Interval::log10;
const _: fn(Interval) -> Interval = Interval::asin;
const _: fn(Interval) -> Interval = Interval::acos;
const _: fn(Interval) -> Interval = Interval::atan;
const _: fn(Interval) -> Interval = Interval::sinh;
const _: fn(Interval) -> Interval = Interval::cosh;
const _: fn(Interval) -> Interval = Interval::tanh;
const _: fn(Interval) -> Interval = Interval::asinh;
const _: fn(Interval) -> Interval = Interval::acosh;
const _: fn(Interval) -> Interval = Interval::atanh;
const _: fn(Interval, Interval) -> Interval = Interval::hypot;
const _: fn(Interval, i64) -> Interval = Interval::powi;
const _: fn(Interval) -> Interval = Interval::cbrt;
const _: fn(Interval, Interval) -> Interval = Interval::pow;
const _: fn(Interval) -> Interval = Interval::sin;
const _: fn(Interval) -> Interval = Interval::cos;
const _: fn(Interval) -> Interval = Interval::tan;
const _: fn(Interval, Interval) -> Interval = Interval::atan2;
const _: Interval = Interval::EMPTY;
const _: Interval = Interval::ENTIRE;
const _: Interval = Interval::ZERO;
const _: Interval = Interval::ONE;
const _: Interval = Interval::PI;
const _: fn(Interval) -> f64 = Interval::width;
const _: fn(Interval) -> f64 = Interval::radius;
const _: () = {
    const fn new(lo: f64, hi: f64) -> Interval {
        Interval::new(lo, hi)
    }
    const fn point(value: f64) -> Interval {
        Interval::point(value)
    }
    const fn lo(this: Interval) -> f64 {
        Interval::lo(this)
    }
    const fn hi(this: Interval) -> f64 {
        Interval::hi(this)
    }
    const fn is_empty(this: Interval) -> bool {
        Interval::is_empty(this)
    }
    const fn is_point(this: Interval) -> bool {
        Interval::is_point(this)
    }
    const fn is_bounded(this: Interval) -> bool {
        Interval::is_bounded(this)
    }
    const fn contains(this: Interval, value: f64) -> bool {
        Interval::contains(this, value)
    }
    const fn is_subset(this: Interval, other: Interval) -> bool {
        Interval::is_subset(this, other)
    }
    const fn is_interior(this: Interval, other: Interval) -> bool {
        Interval::is_interior(this, other)
    }
    const fn is_disjoint(this: Interval, other: Interval) -> bool {
        Interval::is_disjoint(this, other)
    }
    const fn intersect(this: Interval, other: Interval) -> Interval {
        Interval::intersect(this, other)
    }
    const fn hull(this: Interval, other: Interval) -> Interval {
        Interval::hull(this, other)
    }
    const fn midpoint(this: Interval) -> f64 {
        Interval::midpoint(this)
    }
    const fn magnitude(this: Interval) -> f64 {
        Interval::magnitude(this)
    }
    const fn mignitude(this: Interval) -> f64 {
        Interval::mignitude(this)
    }
};
