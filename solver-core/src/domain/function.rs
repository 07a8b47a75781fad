//! The other functions on domains, made from their closed forms in `primitive`.
//!
//! Holes come from running the closed form on each piece, and on each sign and period apart. An end
//! is then opened if running the opposite direction from that single number misses the operand,
//! since that direction never loses a point either.

use std::ops::Bound;

use solver_symbolic::graph::{self, Binary, Unary, Wholeness};

use super::set::Pieces;
use super::{Domain, Effort, Piece};
use crate::number::constant::{Enclosure, constant_power};
use crate::number::interval::Interval;
use crate::number::interval::trigonometry::has_tangent_pole;
use crate::number::primitive::periodic::{Periodic, Preimage};
use crate::number::primitive::{self, Regularity, Shape};

/// A function of one argument.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Function {
    Named(Unary),
    Power(i64),
    /// A power whose constant exponent may or may not be whole.
    DoubtfulPower(Enclosure),
}

/// `range`, without the ends at which `is_reached` proves that there is nothing.
#[inline]
fn opened(range: Interval, test: bool, is_reached: impl Fn(Interval) -> bool) -> Piece {
    let open = |end: f64| test && end.is_finite() && !is_reached(Interval::point(end));
    Piece::new(range.lo, open(range.lo), range.hi, open(range.hi))
}

#[inline]
fn has_open_end(piece: Piece) -> bool {
    (piece.lo_open && piece.lo.is_finite()) || (piece.hi_open && piece.hi.is_finite())
}

fn between(lo: Bound<i32>, hi: Bound<i32>) -> Piece {
    let end = |bound: Bound<i32>, infinity: f64| match bound {
        Bound::Included(end) => (end.into(), false),
        Bound::Excluded(end) => (end.into(), true),
        Bound::Unbounded => (infinity, true),
    };
    let ((lo, lo_open), (hi, hi_open)) = (end(lo, f64::NEG_INFINITY), end(hi, f64::INFINITY));
    Piece::new(lo, lo_open, hi, hi_open)
}

impl Function {
    fn value(self, x: Interval) -> Interval {
        match self {
            Self::Named(function) => primitive::unary_value(function, x),
            Self::Power(exponent) => x.powi(exponent),
            Self::DoubtfulPower(exponent) => constant_power(x, exponent.value),
        }
    }

    fn project(self, result: Interval, x: Interval) -> Interval {
        match self {
            Self::Named(function) => primitive::unary_project(function, result, x),
            Self::Power(exponent) => primitive::power_project(exponent, result, x),
            Self::DoubtfulPower(_) => x,
        }
    }

    pub(super) fn is_step(self) -> bool {
        matches!(self, Self::Named(function) if function.wholeness() == Wholeness::Everywhere)
    }

    /// That of a named function.
    fn shape(self) -> Option<Shape> {
        match self {
            Self::Named(function) => Some(primitive::unary_shape(function)),
            Self::Power(_) | Self::DoubtfulPower(_) => None,
        }
    }

    /// The parts of `x` to take apart, because the function turns or jumps between them.
    fn parts(self, x: Piece) -> impl Iterator<Item = Piece> {
        let split = matches!(self, Self::Power(_))
            || matches!(self.shape(), Some(Shape::TurnsAtZero | Shape::JumpsAtZero));
        let split = split && x.lo <= 0.0 && x.hi >= 0.0;
        let sides = match self.shape() {
            Some(Shape::TurnsAfter(turn)) if x.lo < turn && turn < x.hi => {
                [Piece::below(turn, false), Piece::above(turn, true)]
                    .map(|side| Some(x.intersect(side)))
            }
            _ => [(!split).then_some(x), None],
        };
        split.then(|| x.by_sign()).into_iter().flatten().chain(sides.into_iter().flatten())
    }

    /// Whether it is defined at every member of `x`.
    pub(super) fn is_defined_on(self, x: &Domain) -> bool {
        let is_defined = |piece: Piece| match self {
            Self::DoubtfulPower(exponent) if !exponent.certain => false,
            Self::Power(exponent) => exponent >= 0 || !piece.contains(0.0),
            Self::DoubtfulPower(_) => piece.intersect(Piece::POSITIVE) == piece,
            Self::Named(function) => match function.domain() {
                graph::Domain::Line => true,
                graph::Domain::Range(lo, hi, _) => piece.intersect(between(lo, hi)) == piece,
                graph::Domain::Other => {
                    primitive::unary_regularity(function, piece.closure()) > Regularity::Partial
                }
            },
        };
        x.iter().all(is_defined)
    }

    /// Encloses the values on `x`.
    pub(super) fn image(self, x: &Domain, effort: Effort) -> Domain {
        let mut pieces = Pieces::new();
        for part in x.iter().flat_map(|piece| self.parts(piece)) {
            let closure = part.closure();
            if self == Self::Named(Unary::Tan)
                && closure.width() < Interval::PI.lo
                && has_tangent_pole(closure)
            {
                // There is one pole: the values rise from the start to it, and from it to the end.
                let at = |end: f64| Interval::point(end).tan();
                pieces.push(Piece::above(at(part.lo).lo, part.lo_open));
                pieces.push(Piece::below(at(part.hi).hi, part.hi_open));
                continue;
            }
            let test = effort.thorough || (has_open_end(part) && self.is_step());
            pieces.push(opened(self.value(closure), test, |end| {
                part.meets(self.project(end, closure))
            }));
        }
        Domain::gather(pieces)
    }

    /// Encloses the members of `x` whose value is in `result`.
    pub(super) fn preimage(self, result: &Domain, x: &Domain, effort: Effort) -> Domain {
        let mut pieces = Pieces::new();
        let branches = self.branches(x.hull(), 64 * effort.cap / result.pieces().len().max(8));
        for wanted in result.iter() {
            // The ends of a period's piece are rounded, so testing them seldom pays.
            let test =
                effort.thorough || self.is_step() || (has_open_end(wanted) && branches.is_none());
            let open = |range| opened(range, test, |end| wanted.meets(self.value(end)));
            match branches {
                Some((function, first, last)) => {
                    let preimage = Preimage::new(function, wanted.closure());
                    pieces.extend((first..=last).map(|branch| open(preimage.on_branch(branch))));
                }
                None => pieces.extend(self.parts(x.span()).map(|part| {
                    open(self.project(wanted.closure(), part.closure())).intersect(part)
                })),
            }
        }
        Domain::gather(pieces)
    }

    /// The monotone branches of a periodic function on `x`, if there are at most `most`.
    fn branches(self, x: Interval, most: usize) -> Option<(Periodic, i64, i64)> {
        let Shape::Periodic(function) = self.shape()? else { return None };
        let [first, last] = Preimage::branches(function, x);
        Some((function, first?, last?)).filter(|(_, first, last)| last - first < most as i64)
    }
}

/// The pairs of parts of one sign, from at most `cap` pieces of each operand.
fn sign_pairs(a: &Domain, b: &Domain, cap: usize) -> Vec<(Piece, Piece)> {
    let parts =
        |x: &Domain| x.clone().capped(cap).iter().flat_map(Piece::by_sign).collect::<Vec<_>>();
    let (a, b) = (parts(a), parts(b));
    a.iter().flat_map(|&a| b.iter().map(move |&b| (a, b))).collect()
}

/// As `binary_value`, but a part just below the cut of `atan2` does not reach across it.
fn value_on(function: Binary, a: Piece, b: Piece) -> Interval {
    match function {
        Binary::Atan2 if a.lo < 0.0 => -(-a.closure()).atan2(b.closure()),
        _ => primitive::binary_value(function, a.closure(), b.closure()),
    }
}

/// Encloses the values of any function of two arguments, from its closed form.
pub(super) fn image_of_pair(function: Binary, a: &Domain, b: &Domain, effort: Effort) -> Domain {
    Domain::gather(sign_pairs(a, b, effort.cap.min(64)).into_iter().map(|(a, b)| {
        opened(value_on(function, a, b), effort.thorough, |end| {
            let (x, y) = primitive::binary_project(function, end, a.closure(), b.closure());
            a.meets(x) && b.meets(y)
        })
    }))
}

/// Encloses the members of each operand that give a value in `result` with one of the other.
pub(super) fn preimage_of_pair(
    function: Binary,
    result: &Domain,
    [a, b]: [&Domain; 2],
    effort: Effort,
) -> [Domain; 2] {
    let (mut left, mut right) = (Pieces::new(), Pieces::new());
    let pairs = sign_pairs(a, b, effort.cap.min(32));
    for wanted in result.clone().capped(effort.cap.min(32)).iter() {
        for &(a, b) in &pairs {
            let project = |x, y| primitive::binary_project(function, wanted.closure(), x, y);
            let is_reached = |x: Interval, y: Interval| {
                let (x, y) = project(x, y);
                a.meets(x) && b.meets(y) && wanted.meets(primitive::binary_value(function, x, y))
            };
            let (x, y) = project(a.closure(), b.closure());
            let kept = (
                opened(x, effort.thorough, |end| is_reached(end, y)).intersect(a),
                opened(y, effort.thorough, |end| is_reached(x, end)).intersect(b),
            );
            if !kept.0.is_empty() && !kept.1.is_empty() {
                left.push(kept.0);
                right.push(kept.1);
            }
        }
    }
    [left, right].map(Domain::gather)
}

/// Whether a function of two arguments is defined at every pair of members.
pub(super) fn is_defined_on_pair(function: Binary, a: &Domain, b: &Domain) -> bool {
    match function {
        Binary::Divide => !b.contains(0.0),
        Binary::Pow => a.hull().lo >= 0.0 && (!a.contains(0.0) || b.within(Piece::POSITIVE) == *b),
        Binary::Atan2 => !a.contains(0.0) || !b.contains(0.0),
        // Those above can use a hole or an open end. The hulls are safe for any function.
        _ => {
            function.is_total()
                || primitive::binary_regularity(function, a.hull(), b.hull()) > Regularity::Partial
        }
    }
}
