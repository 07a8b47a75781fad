//! Arithmetic and comparisons on domains.
//!
//! Each result is the tightest that floats allow. An end is open if it comes from an open end, or
//! if it was rounded: then no pair of members reaches it.

use solver_symbolic::graph::Comparison;

use super::set::Pieces;
use super::{Domain, Piece};
use crate::number::interval::round::{
    add_down, add_up, divide_down, divide_up, multiply_down, multiply_up,
};

/// Beyond this many pairs of pieces, operands give up their smallest holes first.
const MOST_PAIRS: usize = 1 << 16;

/// The union of the pieces that `fill` makes from two operands.
#[inline]
fn gathered(a: &Domain, b: &Domain, fill: impl FnOnce(&Domain, &Domain, &mut Pieces)) -> Domain {
    let mut pieces = Pieces::new();
    if a.pieces().len() * b.pieces().len() <= MOST_PAIRS {
        fill(a, b, &mut pieces);
    } else {
        let [a, b] = [a, b].map(|operand| operand.clone().capped(MOST_PAIRS.isqrt()));
        fill(&a, &b, &mut pieces);
    }
    Domain::joined(pieces, 0.0)
}

/// Gathers what `combine` gives for each pair of pieces.
#[inline]
fn pairwise(a: &Domain, b: &Domain, combine: impl Fn(Piece, Piece, &mut Pieces)) -> Domain {
    gathered(a, b, |a, b, pieces| {
        a.iter().for_each(|a| b.iter().for_each(|b| combine(a, b, pieces)))
    })
}

/// Applies an operation that rises with both operands, given rounded down and up.
#[inline]
fn rising(a: Piece, b: Piece, down: fn(f64, f64) -> f64, up: fn(f64, f64) -> f64) -> Piece {
    let (lo, hi) = (down(a.lo, b.lo), up(a.hi, b.hi));
    let lo_open = a.lo_open || b.lo_open || lo != up(a.lo, b.lo);
    Piece::new(lo, lo_open, hi, a.hi_open || b.hi_open || hi != down(a.hi, b.hi))
}

#[inline]
pub(super) fn sum(a: &Domain, b: &Domain) -> Domain {
    if let ([a], [b]) = (a.pieces(), b.pieces()) {
        return Domain::of(rising(*a, *b, add_down, add_up));
    }
    let (few, many) = if a.pieces().len() < b.pieces().len() { (a, b) } else { (b, a) };
    gathered(few, many, |few, many, pieces| {
        for piece in few.iter() {
            // A piece bridges every hole that is narrower than itself.
            let width = piece.hi - piece.lo;
            let runs = many.pieces().chunk_by(|left, right| right.lo - left.hi < width);
            pieces.extend(
                runs.map(|run| rising(piece, run[0].until(run[run.len() - 1]), add_down, add_up)),
            );
        }
    })
}

/// Extends an operation on positive pieces, odd in each operand, to all members but zero.
#[inline]
fn by_signs(a: Piece, b: Piece, pieces: &mut Pieces, positive: impl Fn(Piece, Piece) -> Piece) {
    let sizes = |x: Piece| {
        [(x.hi > 0.0, x, false), (x.lo < 0.0, -x, true)]
            .into_iter()
            .filter(|part| part.0)
            .map(|(_, part, negative)| (part.intersect(Piece::POSITIVE), negative))
    };
    for (a, a_negative) in sizes(a) {
        for (b, b_negative) in sizes(b) {
            let size = positive(a, b);
            pieces.push(if a_negative == b_negative { size } else { -size });
        }
    }
}

pub(super) fn product(a: &Domain, b: &Domain) -> Domain {
    pairwise(a, b, |a, b, pieces| {
        by_signs(a, b, pieces, |a, b| rising(a, b, multiply_down, multiply_up));
        if a.contains(0.0) || b.contains(0.0) {
            pieces.push(Piece::ZERO);
        }
    })
}

/// The quotients by the members of `b` that are not zero.
pub(super) fn quotient(a: &Domain, b: &Domain) -> Domain {
    pairwise(a, b, |a, b, pieces| {
        by_signs(a, b, pieces, |a, b| {
            // The quotient falls as the divisor rises, and grows without end as that nears zero.
            let falling =
                Piece { lo: b.hi, lo_open: b.hi_open, hi: b.lo.abs(), hi_open: b.lo_open };
            rising(a, falling, divide_down, divide_up)
        });
        if a.contains(0.0) && b != Piece::ZERO {
            pieces.push(Piece::ZERO);
        }
    })
}

/// The `x` with `x * other = result`.
pub(super) fn factor(result: &Domain, other: &Domain) -> Domain {
    if result.contains(0.0) && other.contains(0.0) {
        Domain::range(..)
    } else {
        quotient(result, other)
    }
}

/// The reals that stand in `comparison` to some member of `other`.
#[inline]
pub(super) fn compared(comparison: Comparison, other: &Domain) -> Domain {
    let span = other.span();
    match comparison {
        Comparison::Equal => other.clone(),
        Comparison::NotEqual if other.as_point().is_some() => other.complement(),
        Comparison::NotEqual => Domain::range(..),
        Comparison::Less => Domain::of(Piece::below(span.hi, true)),
        Comparison::LessEqual => Domain::of(Piece::below(span.hi, span.hi_open)),
        Comparison::Greater => Domain::of(Piece::above(span.lo, true)),
        Comparison::GreaterEqual => Domain::of(Piece::above(span.lo, span.lo_open)),
    }
}

/// Whether the comparison holds for some pair of members, of domains that are not empty.
#[inline]
pub(super) fn can_hold(comparison: Comparison, a: &Domain, b: &Domain) -> bool {
    let (x, y) = (a.span(), b.span());
    let reaches = |x: Piece, y: Piece| x.lo < y.hi || (x.lo == y.hi && !x.lo_open && !y.hi_open);
    match comparison {
        Comparison::Equal => !a.intersect(b).is_empty(),
        Comparison::NotEqual => x.lo < y.hi || y.lo < x.hi,
        Comparison::Less => x.lo < y.hi,
        Comparison::LessEqual => reaches(x, y),
        Comparison::Greater => y.lo < x.hi,
        Comparison::GreaterEqual => reaches(y, x),
    }
}

/// The comparison with its sides swapped.
pub(super) const fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::LessEqual => Comparison::GreaterEqual,
        Comparison::Greater => Comparison::Less,
        Comparison::GreaterEqual => Comparison::LessEqual,
        symmetric => symmetric,
    }
}

/// The minimum if `wins` is `<=`, and the maximum if it is `>=`: a member of one that wins against
/// some member of the other.
pub(super) fn extreme(wins: Comparison, a: &Domain, b: &Domain) -> Domain {
    a.intersect(&compared(wins, b)).union(&b.intersect(&compared(wins, a)))
}

/// The operands of [`extreme`] that win and are in `result`, or lose to an `other` that is.
pub(super) fn contender(wins: Comparison, result: &Domain, other: &Domain) -> Domain {
    let losers = compared(mirrored(wins), &other.intersect(result));
    result.intersect(&compared(wins, other)).union(&losers)
}
