//! Inner boxes, found by narrowing a box to the points that may break a constraint.

use super::root::Prover;
use crate::compile::Compiled;
use crate::number::interval::Interval;

impl Prover {
    /// After a survey that left no equation open and nothing undefined, sets `doubtful` to a part
    /// of the box outside which every point satisfies the constraints. It is empty in some side if
    /// every point does.
    pub(crate) fn find_doubtful(&mut self, compiled: &Compiled, doubtful: &mut Vec<Interval>) {
        let (system, count) = (&compiled.system, compiled.variables());
        let natural = &self.newton.values.ranges[..system.value_steps];
        doubtful.clear();
        doubtful.resize(count, Interval::EMPTY);
        for (&condition, cone) in system.conditions.iter().zip(system.condition_cones()) {
            if natural[condition as usize].is_point() {
                continue;
            }
            self.projected.clear();
            self.projected.extend_from_slice(natural);
            self.projected[condition as usize] = Interval::ZERO;
            self.newton.work += 25 * cone.len() as u64;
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
        for upper in [false, true] {
            let side = bounds[index];
            let (cut, rest) = match upper {
                false if side.lo < kept.lo => {
                    (Interval::new(side.lo, kept.lo), Interval::new(kept.lo, side.hi))
                }
                true if kept.hi < side.hi => {
                    (Interval::new(kept.hi, side.hi), Interval::new(side.lo, kept.hi))
                }
                _ => continue,
            };
            if worthwhile(side, cut) {
                bounds[index] = cut;
                piece(bounds);
                bounds[index] = rest;
            }
        }
    }
}
