//! Unions of intervals.

use std::fmt;
use std::ops::{Bound, Neg, RangeBounds};

use smallvec::SmallVec;

use super::Piece;
use crate::number::cut::LARGEST_WHOLE;
use crate::number::interval::Interval;

pub(super) type Pieces = SmallVec<[Piece; 2]>;

/// A set of reals: a union of intervals, each end open or closed.
///
/// In the domain of a whole-number variable, consecutive whole numbers form one closed piece.
#[derive(Debug, Default, PartialEq)]
pub struct Domain(
    /// In rising order, none empty, and no two that could be one.
    Pieces,
);

impl Clone for Domain {
    #[inline]
    fn clone(&self) -> Self {
        match self.0[..] {
            [only] => Self::single(only),
            _ => Self(Pieces::from_slice(&self.0)),
        }
    }
}

impl Domain {
    /// The set with no members.
    #[inline]
    pub fn empty() -> Self {
        Self::default()
    }

    /// The reals in a range, such as `0.0..1.0`, `..` or a pair of [`Bound`]s.
    pub fn range(range: impl RangeBounds<f64>) -> Self {
        let end = |bound: Bound<&f64>, infinity: f64| match bound {
            Bound::Included(&value) => (value, false),
            Bound::Excluded(&value) => (value, true),
            Bound::Unbounded => (infinity, true),
        };
        let (lo, lo_open) = end(range.start_bound(), f64::NEG_INFINITY);
        let (hi, hi_open) = end(range.end_bound(), f64::INFINITY);
        Self::of(Piece::new(lo, lo_open, hi, hi_open))
    }

    #[inline]
    fn single(piece: Piece) -> Self {
        Self(Pieces::from_buf_and_len([piece; 2], 1))
    }

    #[inline]
    pub(super) fn of(piece: Piece) -> Self {
        if piece.is_empty() { Self::empty() } else { Self::single(piece) }
    }

    #[inline]
    pub(super) fn point(value: f64) -> Self {
        Self::of(Piece::point(value))
    }

    /// The union of pieces in any order, which may overlap or be empty.
    #[inline]
    pub(super) fn gather(pieces: impl IntoIterator<Item = Piece>) -> Self {
        let mut list = Pieces::new();
        pieces.into_iter().filter(|piece| !piece.is_empty()).for_each(|piece| list.push(piece));
        Self::joined(list, 0.0)
    }

    /// Sorts pieces that are not empty, and joins those that are no more than `reach` apart.
    pub(super) fn joined(mut pieces: Pieces, reach: f64) -> Self {
        if pieces.len() > 1 {
            pieces
                .sort_unstable_by(|a, b| a.lo().total_cmp(&b.lo()).then(a.lo_open.cmp(&b.lo_open)));
            pieces.dedup_by(|next, kept| {
                let gap = next.lo - kept.hi;
                let touch = gap < reach || (gap == reach && !(next.lo_open && kept.hi_open));
                if touch && kept.ends_before(*next) {
                    *kept = kept.until(*next);
                }
                touch
            });
        }
        Self(pieces)
    }

    /// The pieces, in rising order.
    #[inline]
    pub fn pieces(&self) -> &[Piece] {
        &self.0
    }

    #[inline]
    pub(super) fn iter(&self) -> impl Iterator<Item = Piece> + Clone + '_ {
        self.0.iter().copied()
    }

    /// Whether it has no members.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether `value` is a member.
    #[inline]
    pub fn contains(&self, value: f64) -> bool {
        let position = self.0.partition_point(|piece| piece.hi < value);
        self.0.get(position).is_some_and(|piece| piece.contains(value))
    }

    /// Its only member, if it has exactly one.
    #[inline]
    pub fn as_point(&self) -> Option<f64> {
        match self.0[..] {
            [only] if only.lo == only.hi => Some(only.lo()),
            _ => None,
        }
    }

    /// The smallest closed interval that holds it.
    #[inline]
    pub fn hull(&self) -> Interval {
        self.span().closure()
    }

    /// The smallest piece that holds it.
    #[inline]
    pub(super) fn span(&self) -> Piece {
        match self.0.first().zip(self.0.last()) {
            Some((first, last)) => first.until(*last),
            None => Piece::closed(Interval::EMPTY),
        }
    }

    /// The members of either.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        Self::gather(self.iter().chain(other.iter()))
    }

    /// The members of both.
    #[must_use]
    #[inline]
    pub fn intersect(&self, other: &Self) -> Self {
        let (mut left, mut right) = (self.pieces(), other.pieces());
        if let ([a], [b]) = (left, right) {
            return Self::of(a.intersect(*b));
        }
        let mut pieces = Pieces::new();
        while let ([a, after_a @ ..], [b, after_b @ ..]) = (left, right) {
            let common = a.intersect(*b);
            if !common.is_empty() {
                pieces.push(common);
            }
            if a.ends_before(*b) { left = after_a } else { right = after_b }
        }
        Self(pieces)
    }

    #[inline]
    pub(super) fn within(&self, piece: Piece) -> Self {
        self.intersect(&Self::of(piece))
    }

    /// The reals that are not members.
    #[must_use]
    pub fn complement(&self) -> Self {
        let starts = self.iter().map(|piece| Piece::above(piece.hi, !piece.hi_open));
        let ends = self.iter().map(|piece| Piece::below(piece.lo, !piece.lo_open));
        let all = [Piece::closed(Interval::ENTIRE)];
        let gaps = all.into_iter().chain(starts).zip(ends.chain(all));
        Self::gather(gaps.map(|(start, end)| start.until(end)))
    }

    /// Whether every member is in `other`.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.intersect(other) == *self
    }

    pub(super) fn without(&self, value: f64) -> Self {
        match self.contains(value) {
            true => self.intersect(&Self::point(value).complement()),
            false => self.clone(),
        }
    }

    /// Moves each end inward to a whole number.
    #[inline]
    pub(super) fn trimmed(&self) -> Self {
        Self(self.iter().map(Piece::trimmed).filter(|piece| !piece.is_empty()).collect())
    }

    /// Its whole numbers, with consecutive ones as one piece.
    pub(super) fn whole(&self) -> Self {
        Self::joined(self.trimmed().0, 1.0)
    }

    /// The whole numbers of a trimmed domain, if there are at most `most` and each is exact.
    pub(super) fn list(&self, most: usize) -> Option<impl Iterator<Item = i64> + '_> {
        let count: f64 = self.iter().map(|piece| piece.hi - piece.lo + 1.0).sum();
        (count <= most as f64 && self.hull().magnitude() <= LARGEST_WHOLE)
            .then(|| self.iter().flat_map(|piece| piece.lo as i64..=piece.hi as i64))
    }

    /// Each of these whole numbers as a piece of its own.
    pub(super) fn points(values: impl IntoIterator<Item = i64>) -> Self {
        Self::gather(values.into_iter().map(|value| Piece::point(value as f64)))
    }

    /// Closes the smallest holes until at most `cap` pieces are left.
    #[inline]
    pub(super) fn capped(self, cap: usize) -> Self {
        if self.0.len() <= cap { self } else { self.close_holes(cap.max(1)) }
    }

    fn close_holes(&self, cap: usize) -> Self {
        let width = |hole: usize| self.0[hole].lo - self.0[hole - 1].hi;
        let mut starts: Vec<usize> = (1..self.0.len()).collect();
        starts.sort_by(|&a, &b| width(b).total_cmp(&width(a)));
        starts.truncate(cap - 1);
        starts.extend([0, self.0.len()]);
        starts.sort_unstable();
        Self(starts.windows(2).map(|run| self.0[run[0]].until(self.0[run[1] - 1])).collect())
    }

    /// The total width of the holes between its pieces.
    pub(super) fn hole_width(&self) -> f64 {
        self.0.windows(2).map(|pair| pair[1].lo - pair[0].hi).sum()
    }

    /// What to keep when this domain is narrowed to its subset `narrower` under a cap, or `None`
    /// if nothing is gained. The cap may close an old hole for a wider new one; since the span or
    /// the holes must improve each time, that cannot go round in circles.
    pub(super) fn improved(&self, narrower: Self, cap: usize) -> Option<Self> {
        if narrower.0.len() <= cap {
            return (narrower != *self).then_some(narrower);
        }
        let capped = narrower.capped(cap);
        (capped.span() != self.span() || capped.hole_width() > self.hole_width()).then_some(capped)
    }

    /// Whether `narrower` lacks more than `share` of this domain, or one of its infinite ends.
    pub(super) fn shrinks_by(&self, narrower: &Self, share: f64) -> bool {
        let size = |domain: &Self| domain.iter().map(|p| 0.5 * p.hi - 0.5 * p.lo).sum::<f64>();
        let infinite = |x: Piece| (x.lo.is_infinite(), x.hi.is_infinite());
        let before = size(self);
        before == 0.0
            || size(narrower) < before * (1.0 - share)
            || infinite(self.span()) != infinite(narrower.span())
    }
}

impl From<Interval> for Domain {
    #[inline]
    fn from(range: Interval) -> Self {
        Self::of(Piece::closed(range))
    }
}

impl Neg for &Domain {
    type Output = Domain;

    #[inline]
    fn neg(self) -> Domain {
        match self.0[..] {
            [only] => Domain::single(-only),
            _ => Domain(self.0.iter().rev().map(|&piece| -piece).collect()),
        }
    }
}

/// `[0, 1) | (1, 2] | 5`, or `empty`. A precision is passed on to each [`Piece`].
impl fmt::Display for Domain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.0.split_first() else { return out.write_str("empty") };
        first.fmt(out)?;
        rest.iter().try_for_each(|piece| out.write_str(" | ").and_then(|()| piece.fmt(out)))
    }
}
