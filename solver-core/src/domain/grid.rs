//! The cells that come from halving a declared range again and again.
//!
//! A cell holds its lower end but not its upper one. The cuts of one depth are among those of the
//! next, so a domain made of cells is still made of cells when its depth is raised.

use super::{Domain, Piece};
use crate::number::interval::Interval;
use crate::problem::Variable;

#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    range: Interval,
    depth: u32,
}

impl Grid {
    /// Whole numbers are kept exactly, and an unbounded range has no halves.
    pub(super) fn of(variable: &Variable) -> Option<Self> {
        let depth = variable.depth.filter(|_| !variable.whole && variable.outer.is_bounded())?;
        Some(Self { range: variable.outer, depth })
    }

    /// The most pieces that a union of cells can have, up to a limit.
    pub(super) fn most_pieces(self) -> usize {
        1 << self.depth.min(12)
    }

    /// Walks down from the whole range. `step` sees each cut and gives the side to go on with, or
    /// `None` to stop.
    fn descend(self, mut step: impl FnMut(f64) -> Option<bool>) -> Interval {
        let mut cell = self.range;
        for _ in 0..self.depth {
            let cut = cell.midpoint();
            match (cell.lo < cut && cut < cell.hi).then(|| step(cut)).flatten() {
                Some(true) => cell.lo = cut,
                Some(false) => cell.hi = cut,
                None => break,
            }
        }
        cell
    }

    /// The cells that `domain` meets. An upper end that lies on a cut stays where it is.
    pub(super) fn cover(self, domain: &Domain) -> Domain {
        Domain::gather(domain.iter().map(|piece| {
            let lo = self.descend(|cut| Some(piece.lo >= cut)).lo;
            let hi = self.descend(|cut| Some(piece.hi > cut)).hi;
            Piece::new(lo, false, hi, piece.hi_open || hi != piece.hi)
        }))
    }

    /// The coarsest cut strictly inside `range`, if there is one.
    pub(super) fn cut_inside(self, range: Interval) -> Option<f64> {
        let mut found = None;
        self.descend(|cut| {
            found = (range.lo < cut && cut < range.hi).then_some(cut);
            found.is_none().then_some(cut <= range.lo)
        });
        found
    }
}
