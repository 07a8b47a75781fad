//! Double-double arithmetic that carries a bound on its own error.

use std::f64::consts::LN_2;
use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::number::interval::Interval;
use crate::number::interval::real_power::{
    EXPONENTIAL_ERROR, LARGEST_LOGARITHM, LN_2_TAIL, LOGARITHM_ERROR, doubled, exact_product,
    logarithm, unrounded_exponential,
};
use crate::number::interval::round::two_to;
use crate::number::interval::wide::Wide;

/// An operation finds its leading part exactly. The rest is under 2^-51 of it, and is left out or
/// rounded in at most five places, so together those cost less than this share.
const ROUNDING: f64 = two_to(-100);
/// Radii are rounded to nearest, and take a head for the whole centre. Each of those costs a
/// relative 2^-53, and this covers thousands of them.
const INFLATION: f64 = 1.0 + two_to(-40);
/// Covers every underflow in an operation, each of which loses under 2^-1074.
const UNDERFLOW: f64 = f64::MIN_POSITIVE;
/// Each term of the series of `atanh` is under a ninth of the last, so these give over 80 bits.
const ATANH_TERMS: i32 = 26;

/// A number within `radius` of `head + tail`, where `head` is the rounding of that sum. After an
/// overflow some part is not finite, and stays so.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ball {
    pub(super) head: f64,
    tail: f64,
    radius: f64,
}

/// `ball * 2^doublings`, which may lie beyond the range of floats.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scaled {
    pub(super) ball: Ball,
    pub(super) doublings: i32,
}

/// `a + b` and its rounding error, by Knuth's method.
#[inline]
fn exact_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let share = sum - a;
    (sum, (a - (sum - share)) + (b - share))
}

impl Ball {
    /// A constant, from its nearest float and the nearest float to what that leaves.
    pub(super) const fn constant(head: f64, tail: f64) -> Self {
        Self { head, tail, radius: ROUNDING * head.abs() }
    }

    /// From a `tail` that is smaller than `head`, and a `radius` that was rounded to nearest.
    #[inline]
    fn new(head: f64, tail: f64, radius: f64) -> Self {
        let Wide { head, tail, .. } = Wide::sum(head, tail);
        Self { head, tail, radius: 0.0 }.widened(radius)
    }

    /// Allows for a further error of this size, which may have been rounded to nearest.
    #[inline]
    pub(super) fn widened(self, error: f64) -> Self {
        Self { radius: (self.radius + error) * INFLATION + UNDERFLOW, ..self }
    }

    /// How far the number may be from `head`, rounded to nearest.
    #[inline]
    pub(super) fn spread(self) -> f64 {
        self.tail.abs() + self.radius
    }

    /// How large the number may be, rounded to nearest.
    #[inline]
    pub(super) fn magnitude(self) -> f64 {
        self.head.abs() + self.spread()
    }

    #[inline]
    pub(super) fn reciprocal(self) -> Self {
        let head = 1.0 / self.head;
        let residual = head.mul_add(-self.head, 1.0) - head * self.tail;
        // A relative error `r` becomes at most `r / (1 - r)`, which is at most `r (1 + 2 r)` up to 1/2.
        let share = self.radius * head.abs();
        let share = if share <= 0.5 { share * (1.0 + 2.0 * share) } else { f64::INFINITY };
        Self::new(head, residual * head, (share + ROUNDING) * head.abs())
    }

    pub(super) fn power(self, count: u32) -> Self {
        let Some(bits) = count.checked_ilog2() else { return 1.0.into() };
        (0..bits).rev().fold(self, |power, bit| match count >> bit & 1 {
            0 => power * power,
            _ => power * power * self,
        })
    }

    /// The logarithm of a finite `x > 0`, to about 65 bits.
    #[inline]
    pub(super) fn ln_of(x: f64) -> Self {
        let Wide { head, tail, .. } = logarithm(x);
        Self::new(head, tail, LOGARITHM_ERROR * head.abs())
    }

    /// The logarithm of a number from 1 to 2^1000, to about 80 bits. It is slow, and serves for tables.
    pub(super) fn precise_ln(self) -> Self {
        let doublings = (self.head.to_bits() >> 52) as i32 - 1023;
        let fraction = self * two_to(-doublings);
        // `ln(fraction) = 2 atanh(t)`, and `|t|` is at most about 1/3.
        let t = (fraction - 1.0) / (fraction + 1.0);
        let (square, mut power, mut sum) = (t * t, t, Self::from(0.0));
        for index in 0..ATANH_TERMS {
            sum = sum + power / f64::from(2 * index + 1);
            power = power * square;
        }
        // The terms that are left out come to less than a geometric series, and so than `power`.
        sum.widened(power.magnitude()) * 2.0
            + Self::constant(LN_2, LN_2_TAIL) * f64::from(doublings)
    }

    /// The exponential, to about 57 bits.
    #[inline]
    pub(super) fn exp(self) -> Scaled {
        if !(self.head.abs() <= LARGEST_LOGARITHM && self.radius <= 0.5) {
            return Self::from(0.0).widened(f64::INFINITY).into();
        }
        let (Wide { head, tail, .. }, doublings) = unrounded_exponential(self.head, self.tail);
        // An error `r` in the exponent is a relative one of `exp(r) - 1 <= r (1 + r)`.
        let share = (self.radius + EXPONENTIAL_ERROR) * (1.0 + self.radius);
        Scaled { ball: Self::new(head, tail, share * head), doublings }
    }

    #[inline]
    pub(super) fn enclosure(self) -> Interval {
        if !self.magnitude().is_finite() {
            return Interval::ENTIRE;
        }
        Interval::new(-self.radius, self.radius) + self.tail + self.head
    }
}

impl Scaled {
    /// Rounding outward twice gives what rounding outward once would.
    #[inline]
    pub(super) fn enclosure(self) -> Interval {
        match self.doublings {
            0 => self.ball.enclosure(),
            count => self.ball.enclosure() * two_to(count / 2) * two_to(count - count / 2),
        }
    }

    /// One of the two floats around the number, if the radius is under 2^-54 of it.
    #[inline]
    pub(super) fn float(self) -> f64 {
        doubled(self.ball.head, self.doublings)
    }

    /// For a scale that is a normal float.
    #[inline]
    pub(super) fn unscaled(self) -> Ball {
        self.ball * two_to(self.doublings)
    }
}

impl From<f64> for Ball {
    #[inline]
    fn from(head: f64) -> Self {
        Self { head, tail: 0.0, radius: 0.0 }
    }
}

impl From<Ball> for Scaled {
    #[inline]
    fn from(ball: Ball) -> Self {
        Self { ball, doublings: 0 }
    }
}

impl Neg for Ball {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { head: -self.head, tail: -self.tail, ..self }
    }
}

impl<T: Into<Self>> Add<T> for Ball {
    type Output = Self;

    #[inline]
    fn add(self, other: T) -> Self {
        let other = other.into();
        let (head, error) = exact_sum(self.head, other.head);
        // The heads may cancel, so the tails need not be the smaller part.
        let (head, tail) = exact_sum(head, error + (self.tail + other.tail));
        let rounding = ROUNDING * self.head.abs() + ROUNDING * other.head.abs();
        Self { head, tail, radius: self.radius }.widened(other.radius + rounding)
    }
}

impl<T: Into<Self>> Sub<T> for Ball {
    type Output = Self;

    #[inline]
    fn sub(self, other: T) -> Self {
        self + -other.into()
    }
}

impl<T: Into<Self>> Mul<T> for Ball {
    type Output = Self;

    #[inline]
    fn mul(self, other: T) -> Self {
        let other = other.into();
        let (head, error) = exact_product(self.head, other.head);
        let cross = self.head * other.tail + self.tail * other.head;
        let carried =
            self.head.abs() * other.radius + self.radius * (other.head.abs() + other.radius);
        Self::new(head, error + cross, carried + ROUNDING * head.abs())
    }
}

impl<T: Into<Self>> Div<T> for Ball {
    type Output = Self;

    #[inline]
    #[expect(clippy::suspicious_arithmetic_impl, reason = "it multiplies by the reciprocal")]
    fn div(self, other: T) -> Self {
        self * other.into().reciprocal()
    }
}

#[cfg(all(test, feature = "inari"))]
pub(super) mod tests {
    use rand::rngs::SmallRng;
    use rand::{Rng, SeedableRng};
    use rug::Float;

    use super::*;

    pub(in super::super) fn precise(x: f64) -> Float {
        Float::with_val(400, x)
    }

    /// Requires the ball to hold `truth`, and gives its radius as a share of that.
    #[track_caller]
    pub(in super::super) fn share_of(value: impl Into<Scaled>, truth: Float) -> f64 {
        let Scaled { ball, doublings } = value.into();
        let truth = truth >> doublings;
        let error = (precise(ball.head) + ball.tail - &truth).abs();
        assert!(error <= ball.radius, "{ball:?} misses {truth}");
        (ball.radius / truth).abs().to_f64()
    }

    /// A ball, and a number on its edge.
    fn sample(random: &mut SmallRng) -> (Ball, Float) {
        let head = random.random_range(1.0..2.0) * two_to(random.random_range(0..3));
        let tail = head * random.random_range(-1.0..1.0) * two_to(-54);
        let radius = if random.random() { 0.0 } else { two_to(random.random_range(-110..-4)) };
        let edge = precise(head) + tail + if random.random() { radius } else { -radius };
        (Ball { head, tail, radius }, edge)
    }

    #[test]
    fn operations_hold_the_edges_of_their_operands() {
        let mut random = SmallRng::seed_from_u64(1);
        for _ in 0..20_000 {
            let ((a, x), (b, y)) = (sample(&mut random), sample(&mut random));
            share_of(a + b, x.clone() + &y);
            share_of(a - b, x.clone() - &y);
            share_of(a * b, x.clone() * &y);
            share_of(a / b, x.clone() / &y);
            share_of(a.precise_ln(), x.clone().ln());
            share_of((a * -90.0).exp(), (x * -90_i32).exp());
        }
    }
}
