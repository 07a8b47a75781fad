//! The error and gamma functions, which `inari` lacks. Their bounds come from MPFR.

use std::cmp::Ordering;

use inari::{DecInterval, Decoration, Interval, const_interval};
use rug::Float;
use rug::float::{Round, Special};

use crate::operation::{between, point};

type Rounded = fn(&mut Float, Round) -> Ordering;

const NOT_NEGATIVE: Interval = const_interval!(0.0, f64::INFINITY);
/// It holds the point where `gamma` and its logarithm are least, as `digamma` changes sign in it.
const TURN: Interval = const_interval!(1.461_632_144_968, 1.461_632_144_969);

/// The hull of the values at the ends of `x`, or of the limits there.
fn at_ends(x: Interval, function: Rounded) -> Interval {
    if x.is_empty() {
        return x;
    }
    let bounds = |way| {
        // A zero must be positive, so that a pole there is met from the right.
        [x.inf() + 0.0, x.sup() + 0.0].map(|end| {
            let mut value = Float::with_val(53, end);
            function(&mut value, way);
            value.to_f64_round(way)
        })
    };
    let ([a, b], [c, d]) = (bounds(Round::Down), bounds(Round::Up));
    between(a.min(b), c.max(d))
}

/// The range of a function that is continuous and monotone on the whole line.
pub fn monotone(x: DecInterval, function: Rounded) -> DecInterval {
    let Some(bare) = x.interval() else { return x };
    DecInterval::set_dec(at_ends(bare, function), x.decoration())
}

pub fn erf_slope(x: Interval) -> Interval {
    Interval::FRAC_2_SQRT_PI * (-x.sqr()).exp()
}

fn positive_part(x: Interval) -> Interval {
    if x.sup() > 0.0 { x.intersection(NOT_NEGATIVE) } else { Interval::EMPTY }
}

/// The slope of `ln gamma`, which rises.
pub fn digamma(x: Interval) -> Interval {
    at_ends(positive_part(x), Float::digamma_round)
}

pub fn gamma_slope(x: Interval) -> Interval {
    convex(x, Float::gamma_round, gamma_slope_at) * digamma(x)
}

fn gamma_slope_at(x: Interval) -> Interval {
    at_ends(x, Float::gamma_round) * digamma(x)
}

/// A convex function is greatest at an end. It is least at an end too, or else within `TURN`, where
/// it lies above a tangent.
fn convex(x: Interval, function: Rounded, slope_at: fn(Interval) -> Interval) -> Interval {
    let (ends, near) = (at_ends(positive_part(x), function), x.intersection(TURN));
    if near.is_empty() {
        return ends;
    }
    let start = point(near.inf());
    ends.convex_hull(at_ends(start, function) + slope_at(start) * (near - start))
}

fn on_positive(x: DecInterval, range: impl Fn(Interval) -> Interval) -> DecInterval {
    let Some(bare) = x.interval() else { return x };
    let decoration = if bare.inf() > 0.0 { x.decoration() } else { Decoration::Trv };
    DecInterval::set_dec(range(bare), decoration)
}

pub fn gamma(x: DecInterval) -> DecInterval {
    on_positive(x, |x| convex(x, Float::gamma_round, gamma_slope_at))
}

pub fn ln_gamma(x: DecInterval) -> DecInterval {
    on_positive(x, |x| convex(x, Float::ln_gamma_round, digamma))
}

/// MPFR also takes negative numbers, which the notation does not.
pub fn if_positive(x: &mut Float, way: Round, function: Rounded) -> Ordering {
    if *x <= 0 {
        *x = Float::with_val(x.prec(), Special::Nan);
    }
    function(x, way)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ranges_hold_the_least_value_and_know_the_domain() {
        assert!(digamma(point(TURN.inf())).sup() < 0.0 && digamma(point(TURN.sup())).inf() > 0.0);
        let range = gamma(DecInterval::new(between(1.0, 2.0)));
        assert!((0.885_603_194_410_888..0.885_603_194_410_888_7).contains(&range.inf()));
        assert_eq!((range.sup(), range.decoration()), (1.0, Decoration::Com));
        let range = ln_gamma(DecInterval::new(between(-1.0, 1.0)));
        assert_eq!((range.inf(), range.sup()), (0.0, f64::INFINITY));
        assert_eq!(range.decoration(), Decoration::Trv);
        assert!(gamma(DecInterval::new(between(-0.6, -0.4))).is_empty());
        assert!(digamma(between(0.0, f64::INFINITY)).is_entire());
    }
}
