//! Planes that enclose one nonlinear step over the ranges of a box.

use solver_symbolic::graph::Binary;

use super::row::{Row, Side};
use crate::contract::relax::{Strip, curve};
use crate::number::cut::LARGEST_WHOLE;
use crate::number::interval::Interval;
use crate::number::primitive::Curvature;
use crate::tape::{Slot, Step, Tape};

/// An exponent narrower than this share of its size is a constant that was rounded.
const CONSTANT_EXPONENT: f64 = 1e-12;
/// A tangent of an odd power passes under its far end if it touches at least this share of that
/// end's size from zero: the root of `2 r^3 + 3 r^2 = 1` for a cube, and less than 1 for the others.
const CUBE_TOUCH: f64 = 0.5;
const HIGHER_TOUCH: f64 = 0.61;

/// A plane that goes by the ranges alone. It is drawn again on each box, so it keeps its place in
/// the basis and gets tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Facet {
    /// McCormick's plane of a product, through these ends of its operands' ranges.
    Corner([Side; 2]),
    /// The chord of a convex or concave function.
    Chord,
    /// Two parallel planes, for a step of any shape.
    Strip,
    /// A maximum is at least, and a minimum at most, this one of its two operands.
    Operand(usize),
}

/// How a step is enclosed.
#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    /// A product and its two factors. A numerator is the product of its quotient and its denominator.
    Product([Slot; 3]),
    /// A function of this operand, with its tangents on this side and its chord on the other.
    Curve(Slot, Side),
    /// An odd power of this operand, which may have either sign.
    OddPower(Slot),
    /// A maximum or a minimum, with its operands on this side.
    Extreme(Side),
    Other,
}

/// The steps of a tape, on one box.
#[derive(Clone, Copy)]
pub(super) struct Envelopes<'a> {
    pub(super) tape: &'a Tape,
    /// By slot.
    pub(super) ranges: &'a [Interval],
    pub(super) whole: &'a [bool],
}

impl Envelopes<'_> {
    fn range(self, slot: Slot) -> Interval {
        self.ranges[slot as usize]
    }

    pub(super) fn shape(self, slot: Slot) -> Shape {
        let step = self.tape.steps[slot as usize];
        match step {
            Step::Multiply(a, b) => Shape::Product([slot, a, b]),
            Step::Divide(above, below) => Shape::Product([above, slot, below]),
            Step::Binary(Binary::Max, ..) => Shape::Extreme(Side::Below),
            Step::Binary(Binary::Min, ..) => Shape::Extreme(Side::Above),
            Step::Binary(Binary::Pow, _, exponent)
                if self.range(exponent).width()
                    > CONSTANT_EXPONENT * self.range(exponent).mignitude() =>
            {
                Shape::Other
            }
            _ => match (curve::operand_and_curvature(step, self.ranges), step) {
                (Some((x, Curvature::Convex)), _) => Shape::Curve(x, Side::Below),
                (Some((x, Curvature::Concave)), _) => Shape::Curve(x, Side::Above),
                (_, Step::Power(x, 3..)) => Shape::OddPower(x),
                _ => Shape::Other,
            },
        }
    }

    pub(super) fn facet(self, slot: Slot, facet: Facet) -> Option<Row> {
        match (facet, self.shape(slot), self.tape.steps[slot as usize]) {
            (Facet::Corner(ends), Shape::Product(slots), _) => self.corner(slots, ends),
            (Facet::Chord, Shape::Curve(x, side), _) => self.chord(slot, x, side),
            (Facet::Operand(which), Shape::Extreme(side), Step::Binary(_, a, b)) => Row::new(
                [(slot, Interval::ONE), ([a, b][which], -Interval::ONE)],
                side.beyond(Interval::ZERO),
            ),
            (Facet::Strip, ..) => self.strip(slot),
            _ => None,
        }
    }

    /// `a b - q a - p b` is `(a - p)(b - q) - p q`, and at a corner that product has one sign.
    fn corner(self, [product, a, b]: [Slot; 3], ends: [Side; 2]) -> Option<Row> {
        let (first, second) = (self.range(a), self.range(b));
        // If one factor is fixed, the product is zero whatever stands in for the other's end.
        let end = |own: Interval, other: Interval, side: Side| match side {
            _ if other.is_point() => Some(0.0),
            Side::Below => own.lo.is_finite().then_some(own.lo),
            Side::Above => own.hi.is_finite().then_some(own.hi),
        };
        let (p, q) = match (first.is_point(), second.is_point()) {
            (true, true) => return None,
            _ => (end(first, second, ends[0])?, end(second, first, ends[1])?),
        };
        let (exact, side) =
            (-(Interval::point(p) * q), if ends[0] == ends[1] { Side::Below } else { Side::Above });
        let entries =
            [(product, 1.0), (a, -q), (b, -p)].map(|(slot, entry)| (slot, Interval::point(entry)));
        Row::new(entries, side.beyond(exact))
    }

    fn value(self, slot: Slot, x: f64) -> Option<Interval> {
        let value = curve::value(self.tape.steps[slot as usize], Interval::point(x), self.ranges)?;
        (x.is_finite() && !value.is_empty() && value.is_bounded()).then_some(value)
    }

    /// A convex function less a line is greatest at an end of its range, and a concave one least.
    fn chord(self, slot: Slot, x: Slot, tangents: Side) -> Option<Row> {
        let Interval { lo, hi } = Some(self.range(x)).filter(|range| !range.is_point())?;
        let (first, last) = (self.value(slot, lo)?, self.value(slot, hi)?);
        let slope = Interval::point((last.lo - first.lo) / (hi - lo));
        let side = if tangents == Side::Below { Side::Above } else { Side::Below };
        Row::new(
            [(slot, Interval::ONE), (x, -slope)],
            side.beyond((first - slope * lo).hull(last - slope * hi)),
        )
    }

    fn strip(self, slot: Slot) -> Option<Row> {
        let (strip, operands) = match self.tape.steps[slot as usize] {
            Step::Power(x, exponent) => (Strip::power(self.range(x), exponent), [x, x]),
            Step::Unary(function, x) => (Strip::unary(function, self.range(x)), [x, x]),
            Step::Binary(function, a, b) => {
                (Strip::binary(function, self.range(a), self.range(b)), [a, b])
            }
            _ => return None,
        };
        let slopes = operands.into_iter().zip(strip.slopes.map(|slope| -Interval::point(slope)));
        Row::new(slopes.chain([(slot, Interval::ONE)]), strip.intercepts()?)
    }

    /// The slope and the intercept of the tangent at `touch`.
    fn tangent_line(self, slot: Slot, touch: f64) -> Option<(Interval, Interval)> {
        let slope =
            curve::slope(self.tape.steps[slot as usize], Interval::point(touch), self.ranges)?;
        Some((slope, self.value(slot, touch)? - slope * touch))
    }

    /// A convex function is nowhere below its tangent, and a concave one nowhere above. If the operand
    /// is whole, the same holds of the line through two neighbouring values, which is tighter.
    pub(super) fn tangent(self, slot: Slot, x: Slot, side: Side, near: f64) -> Option<Row> {
        let range = self.range(x);
        let touch = near.max(range.lo).min(range.hi);
        let left = touch.floor().min(range.hi.floor() - 1.0).max(range.lo.ceil());
        let has_neighbours =
            self.whole[x as usize] && left + 1.0 <= range.hi && left.abs() < LARGEST_WHOLE;
        let through_neighbours = || {
            let first = self.value(slot, left)?;
            let slope = self.value(slot, left + 1.0)? - first;
            Some((slope, first - slope * left))
        };
        let line = has_neighbours.then(through_neighbours).flatten();
        let (slope, intercept) = line.or_else(|| self.tangent_line(slot, touch))?;
        Row::new([(slot, Interval::ONE), (x, -slope)], side.beyond(intercept))
    }

    /// An odd power is convex above zero, where its tangents lie below it. Below zero it is concave, so
    /// it comes nearest to such a line at zero or at the lower end. From above it is the mirror image.
    pub(super) fn odd_tangent(self, slot: Slot, x: Slot, side: Side, near: f64) -> Option<Row> {
        let (far, sign) =
            if side == Side::Below { (self.range(x).lo, 1.0) } else { (self.range(x).hi, -1.0) };
        let is_cube = matches!(self.tape.steps[slot as usize], Step::Power(_, 3));
        let least = far.abs() * if is_cube { CUBE_TOUCH } else { HIGHER_TOUCH };
        let (slope, intercept) = self.tangent_line(slot, sign * (sign * near).max(least))?;
        let at_end = self.value(slot, far)? - slope * far;
        Row::new([(slot, Interval::ONE), (x, -slope)], side.beyond(intercept.hull(at_end)))
    }
}
