//! Where to split a box.

use super::context::{Context, can_split};
use super::contract::Contractors;
use crate::contract::{cut_point, parts};
use crate::number::interval::Interval;
use crate::problem::layer::Cell;

/// A side whose relative width is under this share of the widest one's counts for less.
const FAR_NARROWER: f64 = 0.01;

/// A side, and the two parts that it is split into.
#[derive(Clone, Copy, Debug)]
pub(super) struct Split {
    pub(super) position: usize,
    pub(super) parts: [Interval; 2],
}

fn width_of(side: Interval) -> f64 {
    side.hi - side.lo
}

impl Contractors {
    /// Returns `None` if no side is wider than its entry in `widths`. `scores` says whether `blame`
    /// is already worked out.
    pub(super) fn choose_split(
        &mut self,
        context: &Context,
        cell: &Cell,
        widths: &[f64],
        scored: bool,
    ) -> Option<Split> {
        let (variables, bounds) =
            (&context.compiled.problem.variables, &cell.bounds[..widths.len()]);
        let open =
            || (0..bounds.len()).filter(|&position| can_split(bounds[position], widths[position]));
        let at = |position: usize, point: f64| Split {
            position,
            parts: parts(bounds[position], point, variables[position].whole),
        };
        let middle = |position: usize| {
            let side = bounds[position];
            let whole = variables[position].whole;
            let mut split = at(
                position,
                if whole { side.midpoint().min(side.hi - 1.0) } else { cut_point(side) },
            );
            // Solutions are more often near zero than far out.
            if !whole && side.lo < -1e3 && split.parts[0].hi < 0.0 {
                split.parts.reverse();
            }
            split
        };
        let is_inside = |&(position, point): &(usize, f64)| {
            bounds.get(position).is_some_and(|&side| {
                can_split(side, widths[position])
                    && point < side.hi
                    && (side.lo < point || (variables[position].whole && side.lo == point))
            })
        };
        open().next()?;
        let chosen = context
            .compiled
            .problem
            .extensions
            .branching
            .as_ref()
            .and_then(|choose| choose(bounds));
        if let Some((position, point)) = chosen.filter(is_inside) {
            let mut split = at(position, point);
            if split.parts[1].width() > 1.5 * split.parts[0].width() {
                split.parts.reverse();
            }
            return Some(split);
        }
        // Proofs need whole numbers fixed, and the one with fewest values fails soonest.
        let width = |position: usize| bounds[position].hi - bounds[position].lo;
        let whole = open()
            .filter(|&position| variables[position].whole)
            .min_by(|&a, &b| width(a).total_cmp(&width(b)));
        if let Some(position) = whole.filter(|_| !scored) {
            return Some(middle(position));
        }
        let holes = cell.holes.iter().map(|hole| (hole.variable as usize, hole));
        let inside = holes.filter(|&(position, hole)| {
            hole.lo < hole.hi
                && bounds[position].lo <= hole.lo
                && hole.hi <= bounds[position].hi
                && can_split(bounds[position], widths[position])
        });
        let share = |&(position, hole): &(usize, &crate::problem::layer::Hole)| {
            (hole.hi - hole.lo) / width(position).min(1e300)
        };
        if let Some((position, hole)) = inside.max_by(|a, b| share(a).total_cmp(&share(b))) {
            let side = bounds[position];
            return Some(Split {
                position,
                parts: [Interval::new(side.lo, hole.lo), Interval::new(hole.hi, side.hi)],
            });
        }
        if let Some((position, point)) = self.gap.take().filter(is_inside) {
            return Some(at(position, point));
        }
        let widest = open().max_by(|&a, &b| width(a).total_cmp(&width(b)))?;
        if !scored {
            if context.options.contractors.is_some() {
                return Some(middle(widest));
            }
            self.assign_blame(context);
        }
        // A side that is far narrower than the rest is passed over, or those might never be split.
        let relative = |position: usize| {
            let side = bounds[position];
            (width(position)
                / (side.magnitude() + 1.0).min(width_of(context.compiled.root[position])))
            .min(1.0)
        };
        let blamed = || open().filter(|&position| self.blame.shares[position] > 0.0);
        let floor = FAR_NARROWER * blamed().map(relative).fold(0.0, f64::max);
        // The first block that is not yet pinned down needs none of the later ones.
        let blocks = context.compiled.blocks.as_ref().filter(|_| !scored);
        let first = blocks.and_then(|blocks| {
            blamed()
                .filter(|&position| relative(position) > 1e-4)
                .map(|position| blocks[position])
                .min()
        });
        let score = |position: usize| {
            let waits = blocks.zip(first).is_some_and(|(blocks, first)| blocks[position] != first);
            self.blame.shares[position]
                * (relative(position) / floor).min(1.0)
                * if waits { 1e-9 } else { 1.0 }
        };
        let best =
            blamed().map(|position| (position, score(position))).max_by(|a, b| a.1.total_cmp(&b.1));
        Some(middle(best.map(|best| best.0).or(whole).unwrap_or(widest)))
    }

    /// Splits the widest side so that both parts are near a whole number of `widths`, which takes
    /// the fewest boxes to cover a set.
    pub(super) fn choose_even_split(&mut self, cell: &Cell, widths: &[f64]) -> Option<Split> {
        let bounds = &cell.bounds[..widths.len()];
        let count =
            |position: usize| (bounds[position].hi - bounds[position].lo) / widths[position];
        let open =
            (0..bounds.len()).filter(|&position| can_split(bounds[position], widths[position]));
        let position = open.max_by(|&a, &b| count(a).total_cmp(&count(b)))?;
        let (side, pieces) = (bounds[position], count(position).ceil());
        let even = side.lo + (side.hi - side.lo) * ((pieces / 2.0).floor() / pieces);
        let point =
            if pieces < 1e4 && side.lo < even && even < side.hi { even } else { cut_point(side) };
        Some(Split { position, parts: parts(side, point, false) })
    }
}
