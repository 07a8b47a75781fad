//! Guesses which neighbours are coplanar, by merging patches of faces, the best fits first.
//!
//! The order matters. In a mesh without noise each true plane is complete before the noise is used to
//! add anything to it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use disjoint::DisjointSet;

use super::surface::Surface;
use crate::geometry::plane::{Plane, Scatter, reach_along};
use crate::geometry::vector::{Vector, dot, length, plus_times, unit};

/// The cosine of 40°. The noise would let a thin rim be flattened into the face beside it, so faces
/// that bend by more are never taken to be coplanar.
const STRAIGHTEST: f64 = 0.77;
/// A hinge goes back in the queue if other merges have raised its cost by this factor,
const STALE: f64 = 1.5;
/// and by more than this, which rounding can account for.
const NO_COST: f64 = 1e-6;

/// Faces that are taken to lie in one plane.
#[derive(Clone, Debug)]
struct Patch {
    /// The corners of all its faces.
    points: Vec<Vector>,
    scatter: Scatter,
    /// The normal of least squares.
    normal: Vector,
    /// A plane that all the points are within the noise of. It saves most new fits.
    witness: Option<Plane>,
}

/// For each hinge that joins two patches, how doubtful that is, from 0 to about 1.
pub(super) fn coplanar_hinges(surface: &Surface<'_>) -> Vec<Option<f64>> {
    let mut patches: Vec<Patch> =
        (0..surface.normals.len()).map(|f| Patch::new(surface, f)).collect();
    let (mut sets, noise) = (DisjointSet::with_len(patches.len()), surface.noise);
    let mut doubts = vec![None; surface.hinges.len()];
    // Costs are not negative, so their bits are in the same order.
    let straight = surface.hinges.iter().enumerate().filter(|own| own.1.cosine > STRAIGHTEST);
    let mut queue: BinaryHeap<_> = straight.map(|(hinge, _)| Reverse((0, hinge))).collect();
    while let Some(Reverse((queued, hinge))) = queue.pop() {
        let mut pair = surface.hinges[hinge].faces.map(|face| sets.root_of(face));
        pair.sort_by_key(|&own| patches[own].points.len());
        let [small, large] = pair;
        let Ok([small, large]) = patches.get_disjoint_mut([small, large]) else { continue };
        let scatter = large.scatter.with(&small.scatter);
        let fitted = scatter.plane(large.normal);
        let apart = large.scatter.squares(large.normal) + small.scatter.squares(small.normal);
        let cost = (scatter.squares(fitted.normal) - apart).max(0.0) / (noise * noise);
        if cost > STALE * f64::from_bits(queued) + NO_COST {
            queue.push(Reverse((cost.to_bits(), hinge)));
        } else if let Some(witness) = large.plane_with(small, fitted.normal, noise) {
            let offsets = small.points.iter().map(|&point| fitted.offset(point).abs());
            doubts[hinge] = Some(offsets.fold(0.0, f64::max) / noise);
            let mut points = std::mem::take(&mut large.points);
            points.append(&mut small.points);
            sets.join(pair[0], pair[1]);
            patches[sets.root_of(pair[0])] =
                Patch { points, scatter, normal: fitted.normal, witness: Some(witness) };
        }
    }
    doubts
}

impl Patch {
    fn new(surface: &Surface<'_>, face: usize) -> Self {
        let points: Vec<Vector> =
            surface.corners(face).iter().map(|&v| surface.centres[v]).collect();
        let scatter = Scatter::of(points.iter().copied());
        Self { points, scatter, normal: scatter.plane(surface.normals[face]).normal, witness: None }
    }

    /// A plane that is within the noise of all the points of both, with a normal near `start`.
    fn plane_with(&self, small: &Self, start: Vector, noise: f64) -> Option<Plane> {
        let cosine = dot(self.normal, small.normal);
        if cosine.abs() < STRAIGHTEST {
            return None;
        }
        let holds =
            |plane: &Plane| small.points.iter().all(|&own| plane.offset(own).abs() <= noise);
        if let Some(plane) = self.witness.filter(holds) {
            return Some(plane);
        }
        // Two quick tests spare a large patch a new fit for each of its neighbours.
        let bend = plus_times(small.normal, -cosine, self.normal);
        let tilts = [self, small].map(|own| most_tilt(&own.scatter, own.normal, unit(bend), noise));
        let (own, mean) =
            (Plane { point: self.scatter.mean, normal: self.normal }, small.scatter.mean);
        let arm = plus_times(mean, -1.0, own.point);
        let slack =
            2.0 * noise + length(arm) * most_tilt(&self.scatter, self.normal, unit(arm), noise);
        if length(bend) > tilts[0] + tilts[1] || own.offset(mean).abs() > slack {
            return None;
        }
        Plane::through_all(&[&self.points[..], &small.points].concat(), start, noise)
    }
}

/// The angle by which the noise can tilt a normal of least squares toward a unit vector.
///
/// The slope of a regression is `Σ eᵢ tᵢ / Σ tᵢ²`, which is at most the largest error over the
/// standard deviation of t.
pub(super) fn most_tilt(scatter: &Scatter, normal: Vector, toward: Vector, noise: f64) -> f64 {
    noise * reach_along(normal) / scatter.deviation(toward)
}
