//! An interval whose ends are each open or closed.

use std::fmt;
use std::ops::Neg;

use crate::number::interval::Interval;
use crate::number::interval::round::two_to;

/// One connected part of a [`Domain`](super::Domain). An infinite end is open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    pub(super) lo: f64,
    pub(super) hi: f64,
    pub(super) lo_open: bool,
    pub(super) hi_open: bool,
}

impl Piece {
    pub(super) const ZERO: Self = Self::point(0.0);
    pub(super) const POSITIVE: Self = Self::above(0.0, true);
    pub(super) const NEGATIVE: Self = Self::below(0.0, true);

    #[inline]
    pub(super) const fn new(lo: f64, lo_open: bool, hi: f64, hi_open: bool) -> Self {
        Self { lo, hi, lo_open: lo_open || lo.is_infinite(), hi_open: hi_open || hi.is_infinite() }
    }

    #[inline]
    pub(super) const fn closed(range: Interval) -> Self {
        Self::new(range.lo, false, range.hi, false)
    }

    #[inline]
    pub(super) const fn point(value: f64) -> Self {
        Self::new(value, false, value, false)
    }

    #[inline]
    pub(super) const fn above(lo: f64, open: bool) -> Self {
        Self::new(lo, open, f64::INFINITY, true)
    }

    #[inline]
    pub(super) const fn below(hi: f64, open: bool) -> Self {
        Self::new(f64::NEG_INFINITY, true, hi, open)
    }

    /// The lower end.
    pub const fn lo(self) -> f64 {
        self.lo + 0.0
    }

    /// The upper end.
    pub const fn hi(self) -> f64 {
        self.hi + 0.0
    }

    /// Whether the lower end is left out.
    pub const fn is_lo_open(self) -> bool {
        self.lo_open
    }

    /// Whether the upper end is left out.
    pub const fn is_hi_open(self) -> bool {
        self.hi_open
    }

    /// The piece with both of its ends.
    #[inline]
    pub const fn closure(self) -> Interval {
        Interval::new(self.lo, self.hi)
    }

    #[inline]
    pub(super) fn is_empty(self) -> bool {
        // Written so that a NaN end makes it empty.
        let has_members =
            if self.lo_open || self.hi_open { self.lo < self.hi } else { self.lo <= self.hi };
        !has_members
    }

    #[inline]
    pub(super) fn contains(self, value: f64) -> bool {
        (self.lo < value || (self.lo == value && !self.lo_open))
            && (value < self.hi || (value == self.hi && !self.hi_open))
    }

    #[inline]
    pub(super) fn starts_before(self, other: Self) -> bool {
        self.lo < other.lo || (self.lo == other.lo && !self.lo_open && other.lo_open)
    }

    #[inline]
    pub(super) fn ends_before(self, other: Self) -> bool {
        self.hi < other.hi || (self.hi == other.hi && self.hi_open && !other.hi_open)
    }

    #[inline]
    pub(super) fn intersect(self, other: Self) -> Self {
        let start = if self.starts_before(other) { other } else { self };
        start.until(if self.ends_before(other) { self } else { other })
    }

    /// From the start of this piece to the end of `other`.
    #[inline]
    pub(super) fn until(self, other: Self) -> Self {
        Self { hi: other.hi, hi_open: other.hi_open, ..self }
    }

    #[inline]
    pub(super) fn meets(self, range: Interval) -> bool {
        !self.intersect(Self::closed(range)).is_empty()
    }

    /// Its negative part, its zero and its positive part, where it has them.
    #[inline]
    pub(super) fn by_sign(self) -> impl Iterator<Item = Self> + Clone {
        let signs = [Self::NEGATIVE, Self::ZERO, Self::POSITIVE];
        signs.into_iter().map(move |sign| self.intersect(sign)).filter(|part| !part.is_empty())
    }

    /// From its first whole number to its last. Beyond 2^53 an open end stays as it is, since the
    /// next whole number is no float.
    #[inline]
    pub(super) fn trimmed(self) -> Self {
        let first = |lo: f64, open: bool| match lo.abs() < two_to(53) || lo == -two_to(53) {
            true => (if open { lo.floor() + 1.0 } else { lo.ceil() }, false),
            false => (lo, open),
        };
        let ((lo, lo_open), (hi, hi_open)) =
            (first(self.lo, self.lo_open), first(-self.hi, self.hi_open));
        Self { lo, hi: -hi, lo_open, hi_open }
    }
}

impl Neg for Piece {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { lo: -self.hi, hi: -self.lo, lo_open: self.hi_open, hi_open: self.lo_open }
    }
}

/// `(3, 4]`, or `2` for a single number. The ends are rounded outward, to 17 digits or to the
/// decimal places that are asked for.
impl fmt::Display for Piece {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match out.precision() {
            Some(places) => format!("{:.places$}", self.closure()),
            None => format!("{:#}", self.closure()),
        };
        let ends = text.trim_matches(['[', ']']);
        match ends.split_once(", ") {
            Some((lo, hi)) if lo == hi => out.write_str(lo),
            _ => {
                let opening = if self.lo_open { '(' } else { '[' };
                write!(out, "{opening}{ends}{}", if self.hi_open { ')' } else { ']' })
            }
        }
    }
}
