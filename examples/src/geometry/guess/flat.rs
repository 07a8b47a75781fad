//! Guesses which neighbours are coplanar, by merging patches of faces, the best fits first.
//!
//! The order matters. In a mesh without noise each true plane is complete before the noise is used to
//! add anything to it.
//!
//! Two planes meet in a line, so a patch that comes to share a crooked border with another has to
//! take that one in too. On a true plane that does no harm. On a curved surface it soon goes beyond
//! the noise, and then the merge is refused.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use disjoint::DisjointSet;

use super::patch::{Patch, Union};
use super::surface::{STRAIGHTEST, Surface};
use crate::geometry::deadline::{Deadline, OutOfTime};

/// A hinge goes back in the queue if other merges have raised its cost by this factor,
const STALE: f64 = 1.5;
/// and by more than this, which rounding can account for.
const NO_COST: f64 = 1e-6;
/// The faces round a vertex are not gone through if they are more than this, as at the tip of a cone.
/// A crooked border that is missed that way shows up in the fit.
const BUSIEST: usize = 64;

/// What the merges came to.
pub(super) struct Flats {
    /// The faces of each plane.
    pub sets: DisjointSet,
    /// The hinges at which patches were merged, each with the share of the noise that it took.
    pub merges: Vec<(usize, f64)>,
    /// The hinges at which the noise allowed a merge, but not all that followed from it.
    pub refused: Vec<usize>,
}

struct Merging<'a> {
    surface: &'a Surface<'a>,
    /// Each is kept at the root of its set.
    patches: Vec<Patch>,
    flats: Flats,
}

/// Merges across the hinges that are `open`. The two faces of a hinge in `apart` never share a plane.
pub(super) fn merge(
    surface: &Surface<'_>,
    open: impl Fn(usize) -> bool,
    apart: impl Iterator<Item = usize>,
    deadline: Deadline,
) -> Result<Flats, OutOfTime> {
    let mut patches: Vec<Patch> =
        (0..surface.normals.len()).map(|f| Patch::new(surface, f)).collect();
    for [f, g] in apart.map(|hinge| surface.hinges[hinge].faces) {
        patches[f].apart_from.push(g);
        patches[g].apart_from.push(f);
    }
    let sets = DisjointSet::with_len(patches.len());
    let flats = Flats { sets, merges: Vec::new(), refused: Vec::new() };
    let mut merging = Merging { surface, patches, flats };
    let hinges = Vec::from_iter((0..surface.hinges.len()).filter(|&hinge| open(hinge)));
    merging.merge_best_first(&hinges, deadline)?;
    merging.merge_narrow(hinges, deadline)?;
    Ok(merging.flats)
}

impl Merging<'_> {
    /// The patches on both sides of a hinge, the smaller first, unless they are one.
    fn sides(&self, hinge: usize) -> Option<[usize; 2]> {
        let mut pair = self.surface.hinges[hinge].faces.map(|face| self.flats.sets.root_of(face));
        pair.sort_by_key(|&own| (!self.patches[own].is_narrow, self.patches[own].vertices.len()));
        (pair[0] != pair[1]).then_some(pair)
    }

    fn merge_best_first(&mut self, hinges: &[usize], deadline: Deadline) -> Result<(), OutOfTime> {
        let straight = hinges.iter().filter(|&&own| self.surface.hinges[own].cosine > STRAIGHTEST);
        // Costs are not negative, so their bits are in the same order.
        let mut queue: BinaryHeap<_> = straight.map(|&hinge| Reverse((0, hinge))).collect();
        while let Some(Reverse((queued, hinge))) = queue.pop() {
            let Some(pair) = self.sides(hinge) else { continue };
            let [small, large] = pair.map(|own| &self.patches[own]);
            let cost = large.cost_with(small) / self.surface.noise.powi(2);
            if cost > STALE * f64::from_bits(queued) + NO_COST {
                queue.push(Reverse((cost.to_bits(), hinge)));
            } else if small.is_narrow == large.is_narrow {
                deadline.check()?;
                self.try_merge(hinge, pair[1], pair[0]);
            }
        }
        Ok(())
    }

    /// A narrow patch may fit any plane beside it, at any angle. It goes to the largest that it fits.
    fn merge_narrow(
        &mut self,
        mut hinges: Vec<usize>,
        deadline: Deadline,
    ) -> Result<(), OutOfTime> {
        let mut waiting = Vec::new();
        while waiting.len() != hinges.len() {
            let size = |pair: [usize; 2]| self.patches[pair[1]].vertices.len();
            hinges.sort_by_cached_key(|&hinge| Reverse(self.sides(hinge).map(size)));
            waiting = std::mem::take(&mut hinges);
            for &hinge in &waiting {
                match self.sides(hinge) {
                    Some([_, large]) if self.patches[large].is_narrow => hinges.push(hinge),
                    Some([small, large]) if self.patches[small].is_narrow => {
                        deadline.check()?;
                        self.try_merge(hinge, large, small);
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn try_merge(&mut self, hinge: usize, large: usize, small: usize) {
        let mut union = Union::new(self.surface, &self.patches[large]);
        let (mut members, mut waiting) = (BTreeSet::from([large, small]), vec![small]);
        while let Some(next) = waiting.pop() {
            let (patch, sets) = (&self.patches[next], &self.flats.sets);
            let is_kept_apart =
                patch.apart_from.iter().any(|&f| members.contains(&sets.root_of(f)));
            let Some(added) = (!is_kept_apart).then(|| union.take_in(patch)).flatten() else {
                self.flats.refused.extend((next != small).then_some(hinge));
                return;
            };
            let around = added.iter().map(|&vertex| &self.surface.faces_at[vertex]);
            let faces = around.filter(|faces| faces.len() <= BUSIEST).flatten();
            for other in faces.map(|&face| sets.root_of(face)).collect::<BTreeSet<_>>() {
                let patch = &self.patches[other];
                let must_join = || !union.outweighs(patch) && self.is_crooked(&union.shared(patch));
                if !members.contains(&other) && must_join() {
                    members.insert(other);
                    waiting.push(other);
                }
            }
        }
        self.flats.merges.push((hinge, union.doubt()));
        let growth = union.into_growth();
        let mut patch = std::mem::take(&mut self.patches[large]);
        patch.grow(self.surface, growth);
        for member in members {
            patch.apart_from.append(&mut std::mem::take(&mut self.patches[member]).apart_from);
            self.flats.sets.join(large, member);
        }
        self.patches[self.flats.sets.root_of(large)] = patch;
    }

    /// Whether these vertices, which are in order, cannot come into one line or may not.
    fn is_crooked(&self, vertices: &[usize]) -> bool {
        let surface = self.surface;
        let is_among = |corner: &usize| vertices.binary_search(corner).is_ok();
        let around = vertices.iter().map(|&vertex| &surface.faces_at[vertex]);
        let mut faces = around.filter(|faces| faces.len() <= BUSIEST).flatten();
        vertices.len() >= 3
            && (surface.scene.span_a_plane(vertices, &surface.centres)
                || faces.any(|&f| surface.is_real(f) && surface.corners(f).iter().all(is_among)))
    }
}
