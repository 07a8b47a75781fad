//! Where to split a box. Any choice is sound, since the two parts cover the side.

use super::context::Context;
use super::recipe::Contractors;
use super::strategy::Bisection;
use crate::compile::{Compiled, LEAST_UNIT};
use crate::number::cut::{HUGE, Integrality, can_split, cut_point, extent, parts};
use crate::number::interval::Interval;
use crate::problem::layer::{Cell, Hole};

/// A side whose relative width is under this share of the widest one's counts for less, or the wide
/// ones might never be split.
const FAR_NARROWER: f64 = 0.01;
/// A side whose values are under this share of its unit may be split below the precision,
const TINY: f64 = 1e-3;
/// if it has this many times the smear of the side that would be split instead,
const OUTWEIGHS: f64 = 8.0;
/// and the relative widths of both are above this.
const RESOLVED: f64 = 1e-6;
/// A block is pinned down once the relative width of each of its sides is at most this.
const PINNED_DOWN: f64 = 1e-4;
/// The sides of the later blocks count for this much, which only breaks ties.
const LATER_BLOCK: f64 = 1e-9;
/// Solutions are more often near zero than far out. So where a side reaches below this, its part
/// nearer to zero is searched first.
const FAR_BELOW_ZERO: f64 = -1e3;
/// Of the parts at a user's cut, the upper one is searched first if it is this many times as wide.
const LOPSIDED: f64 = 1.5;
/// A side of more pieces than this is cut as usual, as one piece more or less then hardly matters.
const MANY_PIECES: f64 = 1e4;

/// A side, and the two parts that it is split into. The first is searched first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Split {
    pub(super) position: usize,
    pub(super) parts: [Interval; 2],
}

/// The split of a box in a search for solutions; `None` if no side is wider than its entry in `widths`.
pub(super) fn for_solutions(
    context: &Context,
    contractors: &mut Contractors,
    cell: &Cell,
    widths: &[f64],
) -> Option<Split> {
    let sides = Sides::new(context.compiled(), cell, widths);
    let widest = sides.widest()?;
    let gap = contractors.workspace.hints.gap;
    let chosen = sides
        .by_users_rule()
        // Proofs need whole numbers fixed, and the one with fewest values fails soonest.
        .or_else(|| sides.whole_with_fewest_values().map(|position| sides.bisect(position)))
        .or_else(|| sides.at_widest_hole(&cell.holes))
        .or_else(|| sides.at_if_inside(gap?));
    chosen.or_else(|| {
        let best = match context.strategy.bisection {
            Bisection::Widest => None,
            Bisection::LargestSmear => {
                contractors.measure_smear(context);
                let blocks = context.strategy.blocks.as_deref();
                let smear = &contractors.workspace.smear.shares;
                let best = sides.largest_smear(smear, blocks);
                let outweighing = || sides.outweighing(best.unwrap_or(widest), smear);
                context.strategy.zooms.then(outweighing).flatten().or(best)
            }
        };
        Some(sides.bisect(best.unwrap_or(widest)))
    })
}

/// The same in branch and bound, where whole numbers compete with the reals by their smear.
pub(super) fn for_optimum(
    context: &Context,
    contractors: &mut Contractors,
    cell: &Cell,
    widths: &[f64],
) -> Option<Split> {
    contractors.measure_smear(context);
    let (sides, workspace) = (Sides::new(context.compiled(), cell, widths), &contractors.workspace);
    let widest = sides.widest()?;
    let chosen = sides
        .by_users_rule()
        .or_else(|| sides.at_widest_hole(&cell.holes))
        .or_else(|| sides.at_if_inside(workspace.hints.gap?));
    let mut split = chosen.unwrap_or_else(|| {
        let best = sides.largest_smear(&workspace.smear.shares, None);
        sides.bisect(best.or_else(|| sides.whole_with_fewest_values()).unwrap_or(widest))
    });
    // The dive follows the point at which the relaxation is least.
    let least_at = workspace.hints.minimizer.get(split.position);
    if least_at.is_some_and(|&value| !split.parts[0].contains(value)) {
        split.parts.reverse();
    }
    Some(split)
}

/// Halves the widest side, if any is wider than its entry in `widths`.
pub(super) fn widest(compiled: &Compiled, cell: &Cell, widths: &[f64]) -> Option<Split> {
    let sides = Sides::new(compiled, cell, widths);
    Some(sides.bisect(sides.widest()?))
}

/// Splits the widest side so that both parts are near a whole number of `widths`, which takes the
/// fewest boxes to cover a set. The whole variables are fixed.
pub(super) fn evenly(compiled: &Compiled, cell: &Cell, widths: &[f64]) -> Option<Split> {
    let sides = Sides::new(compiled, cell, widths);
    let count = |position: usize| sides.width(position) / widths[position];
    let position = sides.open().max_by(|&a, &b| count(a).total_cmp(&count(b)))?;
    let (side, pieces) = (sides.bounds[position], count(position).ceil());
    let even = side.lo + extent(side) * ((pieces / 2.0).floor() / pieces);
    let is_usable = pieces < MANY_PIECES && side.lo < even && even < side.hi;
    let point = if is_usable { even } else { cut_point(side) };
    Some(Split { position, parts: parts(side, point, Integrality::Real) })
}

/// The variables of a box, and the widths below which they are not split.
struct Sides<'a> {
    compiled: &'a Compiled,
    bounds: &'a [Interval],
    widths: &'a [f64],
}

impl<'a> Sides<'a> {
    fn new(compiled: &'a Compiled, cell: &'a Cell, widths: &'a [f64]) -> Self {
        Self { compiled, bounds: compiled.variables_of(&cell.bounds), widths }
    }

    fn integrality(&self, position: usize) -> Integrality {
        self.compiled.problem.variables[position].integrality()
    }

    fn width(&self, position: usize) -> f64 {
        extent(self.bounds[position])
    }

    /// Its width beside its size, or beside its declared range if that is less.
    fn relative_width(&self, position: usize) -> f64 {
        let size = self.compiled.size_within_range(position, self.bounds[position]);
        (self.width(position) / size).min(1.0)
    }

    fn is_open(&self, position: usize) -> bool {
        can_split(self.bounds[position], self.widths[position])
    }

    /// The sides that may be split.
    fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.bounds.len()).filter(|&position| self.is_open(position))
    }

    fn widest(&self) -> Option<usize> {
        self.open().max_by(|&a, &b| self.width(a).total_cmp(&self.width(b)))
    }

    fn whole_with_fewest_values(&self) -> Option<usize> {
        let wholes = self.compiled.wholes.iter().copied().filter(|&whole| self.is_open(whole));
        wholes.min_by(|&a, &b| self.width(a).total_cmp(&self.width(b)))
    }

    /// The side with the largest smear, in the first of the `blocks` that is not pinned down. That
    /// block needs none of the later ones.
    fn largest_smear(&self, smear: &[f64], blocks: Option<&[u32]>) -> Option<usize> {
        let candidates = || self.open().filter(|&position| smear[position] > 0.0);
        let relative = |position: usize| self.relative_width(position);
        let far_narrower = FAR_NARROWER * candidates().map(relative).fold(0.0, f64::max);
        let first_block = blocks.and_then(|blocks| {
            let unpinned = candidates().filter(|&position| relative(position) > PINNED_DOWN);
            unpinned.map(|position| blocks[position]).min()
        });
        let score = |position: usize| {
            let must_wait =
                blocks.zip(first_block).is_some_and(|(blocks, first)| blocks[position] != first);
            let score = smear[position] * (relative(position) / far_narrower).min(1.0);
            (position, if must_wait { score * LATER_BLOCK } else { score })
        };
        let best = candidates().map(score).max_by(|(_, a), (_, b)| a.total_cmp(b));
        best.map(|(position, _)| position)
    }

    /// A side of tiny values that matters far more than the `usual` choice, however narrow it is.
    /// Otherwise that one would be cut into millions of pieces, none of which could be refuted.
    fn outweighing(&self, usual: usize, smear: &[f64]) -> Option<usize> {
        let is_tiny = |&position: &usize| {
            let (side, unit) = (self.bounds[position], self.compiled.units[position]);
            let own = &self.compiled.problem.variables[position];
            side.magnitude() < TINY * unit
                && (own.precision, own.depth) == (None, None)
                && smear[position] > OUTWEIGHS * smear[usual]
                && can_split(side, (RESOLVED * side.magnitude()).max(LEAST_UNIT))
        };
        let is_usual_wide = self.relative_width(usual) > RESOLVED;
        let tiny = (0..self.bounds.len()).filter(|_| is_usual_wide).filter(is_tiny);
        tiny.max_by(|&a, &b| smear[a].total_cmp(&smear[b]))
    }

    fn at(&self, position: usize, point: f64) -> Split {
        Split { position, parts: parts(self.bounds[position], point, self.integrality(position)) }
    }

    /// The split at a suggested point, if that leaves two smaller parts of an open side.
    fn at_if_inside(&self, (position, point): (usize, f64)) -> Option<Split> {
        let side = *self.bounds.get(position)?;
        let has_lower_part = match self.integrality(position) {
            Integrality::Real => side.lo < point,
            Integrality::Whole => side.lo <= point,
        };
        let is_inside = self.is_open(position) && has_lower_part && point < side.hi;
        is_inside.then(|| self.at(position, point))
    }

    fn bisect(&self, position: usize) -> Split {
        let side = self.bounds[position];
        if self.integrality(position) == Integrality::Whole {
            return self.at(position, side.midpoint().min(side.hi - 1.0));
        }
        let mut split = self.at(position, cut_point(side));
        if side.lo < FAR_BELOW_ZERO && split.parts[0].hi < 0.0 {
            split.parts.reverse();
        }
        split
    }

    fn by_users_rule(&self) -> Option<Split> {
        let choose = self.compiled.problem.extensions.branching.as_ref()?;
        let mut split = self.at_if_inside(choose(self.bounds)?)?;
        if split.parts[1].width() > LOPSIDED * split.parts[0].width() {
            split.parts.reverse();
        }
        Some(split)
    }

    /// Leaves out the hole that is the largest share of its side. No solution lies in a hole.
    fn at_widest_hole(&self, holes: &[Hole]) -> Option<Split> {
        let is_inside = |hole: &&Hole| {
            let (position, side) = (hole.variable as usize, self.bounds[hole.variable as usize]);
            side.lo <= hole.lo && hole.lo < hole.hi && hole.hi <= side.hi && self.is_open(position)
        };
        let share =
            |hole: &Hole| (hole.hi - hole.lo) / self.width(hole.variable as usize).min(HUGE);
        let hole = holes.iter().filter(is_inside).max_by(|a, b| share(a).total_cmp(&share(b)))?;
        let (position, side) = (hole.variable as usize, self.bounds[hole.variable as usize]);
        let parts = [Interval::new(side.lo, hole.lo), Interval::new(hole.hi, side.hi)];
        Some(Split { position, parts })
    }
}
