//! Inner boxes, found by narrowing a box to the points that may break a constraint.
//!
//! What the negation of a constraint removes from a box satisfies that constraint (Benhamou and
//! Goualard, 2000).

use super::prover::Prover;
use crate::compile::Compiled;
use crate::number::interval::Interval;
use crate::number::matrix::fill;

/// The work of projecting one step of the tape.
const PROJECTION_WORK: u64 = 25;

impl Prover {
    /// After a survey that left no equation open and nothing undefined, sets `doubtful` to a part
    /// of the box outside which every point satisfies the constraints. It is empty in some side if
    /// every point does.
    pub(crate) fn find_doubtful(&mut self, compiled: &Compiled, doubtful: &mut Vec<Interval>) {
        let (system, count) = (&compiled.system, compiled.variables());
        let natural = &self.newton.values.ranges[..system.value_steps];
        fill(doubtful, count, Interval::EMPTY);
        for (&condition, cone) in system.conditions.iter().zip(system.condition_cones()) {
            // The survey refuted nothing, so a condition that is decided is true.
            if natural[condition as usize].is_point() {
                continue;
            }
            self.projected.clear();
            self.projected.extend_from_slice(natural);
            self.projected[condition as usize] = Interval::ZERO;
            self.newton.work += PROJECTION_WORK * cone.len() as u64;
            // The formula is defined everywhere, so a point that the projection drops satisfies it.
            if system.tape.project(cone, natural, &mut self.projected) {
                doubtful
                    .iter_mut()
                    .zip(&self.projected)
                    .for_each(|(hull, &side)| *hull = hull.hull(side));
            }
        }
    }
}

/// Narrows `bounds` to `core`, which it meets, and gives `piece` each closed box that is cut off.
/// A side is cut only where `worthwhile` accepts the side and the part that would go.
pub(crate) fn subtract(
    bounds: &mut [Interval],
    core: &[Interval],
    worthwhile: impl Fn(Interval, Interval) -> bool,
    mut piece: impl FnMut(&[Interval]),
) {
    for (index, kept) in core.iter().enumerate() {
        let mut cut_off = |bounds: &mut [Interval], cut: Interval, rest: Interval| {
            if worthwhile(bounds[index], cut) {
                bounds[index] = cut;
                piece(bounds);
                bounds[index] = rest;
            }
        };
        let side = bounds[index];
        if side.lo < kept.lo {
            cut_off(bounds, Interval::new(side.lo, kept.lo), Interval::new(kept.lo, side.hi));
        }
        let side = bounds[index];
        if kept.hi < side.hi {
            cut_off(bounds, Interval::new(kept.hi, side.hi), Interval::new(side.lo, kept.hi));
        }
    }
}
