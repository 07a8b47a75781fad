//! The inverse images of the sine, the cosine and the tangent.

use std::f64::consts::{FRAC_1_PI, PI};

use crate::number::interval::Interval;
use crate::number::interval::round::two_to;

/// π less the float `PI`, to a relative error of 2^-53.
const PI_TAIL: f64 = 1.224_646_799_147_353_2e-16;
/// Beyond this, a period holds too few floats to be worth narrowing.
const FARTHEST: f64 = two_to(48);

/// The functions that repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Periodic {
    Sin,
    Cos,
    Tan,
}

/// The points at which a periodic function takes a value in some interval.
///
/// The function is monotone on branches of length π, numbered in rising order. Branch 0 is the
/// range of its inverse function.
#[derive(Clone, Copy)]
pub(crate) struct Preimage {
    function: Periodic,
    principal: Interval,
}

impl Preimage {
    #[inline]
    pub(crate) fn new(function: Periodic, result: Interval) -> Self {
        let principal = match function {
            Periodic::Sin => result.asin(),
            Periodic::Cos => result.acos(),
            Periodic::Tan => result.atan(),
        };
        Self { function, principal }
    }

    /// The branches that `x` meets, and perhaps one more at either end. An end that is too far out
    /// has none.
    #[inline]
    pub(crate) fn branches(function: Periodic, x: Interval) -> [Option<i64>; 2] {
        let shift = match function {
            Periodic::Cos => 0.0,
            Periodic::Sin | Periodic::Tan => 0.5,
        };
        [(x.lo, -1.0), (x.hi, 1.0)].map(|(bound, outward)| {
            // The margin is larger than the three rounding errors together.
            let position = bound * FRAC_1_PI + shift;
            let position = position + outward * (position.abs() + 1.0) * two_to(-50);
            let whole = position as i64;
            (bound.abs() < FARTHEST).then(|| whole - i64::from(whole as f64 > position))
        })
    }

    /// Encloses the points on one branch.
    #[inline]
    pub(crate) fn on_branch(self, branch: i64) -> Interval {
        let (turns, angle) = match (self.function, branch % 2 != 0) {
            (Periodic::Sin, true) => (branch, -self.principal),
            (Periodic::Cos, true) => (branch + 1, -self.principal),
            (Periodic::Sin | Periodic::Cos, false) | (Periodic::Tan, _) => (branch, self.principal),
        };
        if turns == 0 || angle.is_empty() {
            return angle;
        }
        // The sum is no smaller than the angle, so each of the two roundings costs at most half a
        // step of the sum, and two steps cover them and the error of the tail.
        let shifted = |angle: f64| (turns as f64).mul_add(PI, turns as f64 * PI_TAIL + angle);
        Interval {
            lo: shifted(angle.lo).next_down().next_down(),
            hi: shifted(angle.hi).next_up().next_up(),
        }
    }
}

impl Periodic {
    fn value(self, x: Interval) -> Interval {
        match self {
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
        }
    }

    /// Narrows `x` in `self(x) = result`.
    pub(super) fn project(self, result: Interval, x: Interval) -> Interval {
        let range = match self {
            Self::Sin | Self::Cos => Interval::UNIT,
            Self::Tan => Interval::ENTIRE,
        };
        if x.is_empty() || range.is_subset(result) {
            return x;
        }
        let [first, last] = Preimage::branches(self, x);
        if range.is_disjoint(result)
            || (first.or(last).is_none() && self.value(x).is_disjoint(result))
        {
            return Interval::EMPTY;
        }
        let preimage = Preimage::new(self, result);
        if let Some(only) = first.filter(|_| first == last) {
            return x.intersect(preimage.on_branch(only));
        }
        // Every branch holds a point of the preimage, so each search ends within three branches.
        let lo = first.and_then(|first| {
            (first..).map(|branch| preimage.on_branch(branch)).find(|piece| piece.hi >= x.lo)
        });
        let hi = last.and_then(|last| {
            (0..).map(|back| preimage.on_branch(last - back)).find(|piece| piece.lo <= x.hi)
        });
        x.intersect(Interval::ordered(lo.unwrap_or(x).lo, hi.unwrap_or(x).hi))
    }
}
