//! Faces that are taken to lie in one plane, and whether the noise allows more to be added.

use std::collections::BTreeSet;

use super::surface::{STRAIGHTEST, Surface};
use crate::geometry::plane::{Plane, Scatter, reach_along};
use crate::geometry::vector::{Vector, dot, length, minus, plus_times, unit};

/// The plane of least squares of some faces.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fitted {
    scatter: Scatter,
    normal: Vector,
}

impl Fitted {
    /// `start` is a normal near the one to be fitted.
    pub fn new(scatter: Scatter, start: Vector) -> Self {
        Self { scatter, normal: scatter.plane(start).normal }
    }

    fn with(&self, other: &Self) -> Self {
        Self::new(self.scatter.with(&other.scatter), self.normal)
    }

    fn plane(&self) -> Plane {
        Plane { point: self.scatter.mean, normal: self.normal }
    }

    fn squares(&self) -> f64 {
        self.scatter.squares(self.normal)
    }

    /// The angle by which the noise can tilt the normal toward a direction.
    ///
    /// The slope of a regression is `Σ eᵢ tᵢ / Σ tᵢ²`, which is at most the largest error over the
    /// standard deviation of t.
    fn most_tilt(&self, toward: Vector, noise: f64) -> f64 {
        noise * reach_along(self.normal) / self.scatter.deviation(unit(toward))
    }

    /// The cosine between two normals, and the most of it that the noise can account for.
    pub fn skew(&self, other: &Self, noise: f64) -> (f64, f64) {
        let tilts = self.most_tilt(other.normal, noise) + other.most_tilt(self.normal, noise);
        (dot(self.normal, other.normal).abs(), tilts)
    }

    /// A quick test, which spares a large patch a new fit for each of its neighbours.
    fn may_share_a_plane(&self, other: &Self, noise: f64) -> bool {
        let cosine = dot(self.normal, other.normal);
        let bend = plus_times(other.normal, -cosine, self.normal);
        let arm = minus(other.scatter.mean, self.scatter.mean);
        let is_bent = length(bend) > self.most_tilt(bend, noise) + other.most_tilt(bend, noise);
        let slack = 2.0 * noise + length(arm) * self.most_tilt(arm, noise);
        let is_apart = self.plane().offset(other.scatter.mean).abs() > slack;
        !is_bent && !is_apart
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Patch {
    pub vertices: BTreeSet<usize>,
    /// Faces that it may not take in.
    pub apart_from: Vec<usize>,
    /// Whether the noise decides its normal.
    pub is_narrow: bool,
    fitted: Fitted,
    /// A plane that all its vertices are within the noise of. It saves most new fits.
    witness: Option<Plane>,
}

impl Patch {
    pub fn new(surface: &Surface<'_>, face: usize) -> Self {
        let vertices = BTreeSet::from_iter(surface.corners(face).iter().copied());
        let scatter = Scatter::of(vertices.iter().map(|&vertex| surface.centres[vertex]));
        let (fitted, is_narrow) =
            (Fitted::new(scatter, surface.normals[face]), !surface.is_real(face));
        Self { vertices, is_narrow, fitted, ..Self::default() }
    }

    /// How much a merge adds to the sum of the squared distances from the plane.
    pub fn cost_with(&self, other: &Self) -> f64 {
        let (a, b) = (&self.fitted, &other.fitted);
        (a.with(b).squares() - a.squares() - b.squares()).max(0.0)
    }

    pub fn grow(&mut self, surface: &Surface<'_>, growth: Self) {
        self.vertices.extend(growth.vertices);
        self.is_narrow =
            self.is_narrow && surface.is_narrow(&Vec::from_iter(self.vertices.clone()));
        (self.fitted, self.witness) = (growth.fitted, growth.witness);
    }
}

/// A patch with others on trial. The patch itself is left as it is.
pub(super) struct Union<'a> {
    surface: &'a Surface<'a>,
    base: &'a BTreeSet<usize>,
    /// The vertices that are new, and the planes of the whole.
    growth: Patch,
}

impl<'a> Union<'a> {
    pub fn new(surface: &'a Surface<'a>, base: &'a Patch) -> Self {
        let growth = Patch { fitted: base.fitted, witness: base.witness, ..Patch::default() };
        Self { surface, base: &base.vertices, growth }
    }

    fn has(&self, vertex: usize) -> bool {
        self.base.contains(&vertex) || self.growth.vertices.contains(&vertex)
    }

    fn vertices(&self) -> impl Iterator<Item = usize> {
        self.base.iter().chain(&self.growth.vertices).copied()
    }

    fn count(&self) -> usize {
        self.base.len() + self.growth.vertices.len()
    }

    fn is_steep_to(&self, patch: &Patch) -> bool {
        !patch.is_narrow && dot(self.growth.fitted.normal, patch.fitted.normal).abs() < STRAIGHTEST
    }

    /// Whether a patch round a corner is the smaller. If their border is crooked, that one is more
    /// likely to be wrong, and the fit is left to show it.
    pub fn outweighs(&self, patch: &Patch) -> bool {
        self.is_steep_to(patch) && patch.vertices.len() < self.count()
    }

    /// Adds a patch if some plane is within the noise of all, and returns the vertices that are new.
    pub fn take_in(&mut self, patch: &Patch) -> Option<Vec<usize>> {
        let (Surface { centres, noise, .. }, own) = (self.surface, self.growth.fitted);
        let added: Vec<usize> = patch.vertices.iter().copied().filter(|&v| !self.has(v)).collect();
        if self.is_steep_to(patch) && !added.is_empty() {
            return None;
        }
        let fitted = own.with(&patch.fitted);
        let holds = |plane: &Plane| added.iter().all(|&v| plane.offset(centres[v]).abs() <= *noise);
        let witness = self.growth.witness.filter(holds).or_else(|| {
            own.may_share_a_plane(&patch.fitted, *noise).then_some(())?;
            let points = self.vertices().chain(added.iter().copied()).map(|vertex| centres[vertex]);
            Plane::through_all(&points.collect::<Vec<_>>(), fitted.normal, *noise)
        })?;
        self.growth.vertices.extend(&added);
        (self.growth.fitted, self.growth.witness) = (fitted, Some(witness));
        Some(added)
    }

    /// The vertices that a patch has too, in order.
    pub fn shared(&self, patch: &Patch) -> Vec<usize> {
        if patch.vertices.len() <= self.count() {
            return patch.vertices.iter().copied().filter(|&vertex| self.has(vertex)).collect();
        }
        let shared = self.vertices().filter(|vertex| patch.vertices.contains(vertex));
        Vec::from_iter(BTreeSet::from_iter(shared))
    }

    /// The share of the noise that the new vertices take.
    pub fn doubt(&self) -> f64 {
        let (plane, centres) = (self.growth.fitted.plane(), &self.surface.centres);
        let offsets =
            self.growth.vertices.iter().map(|&vertex| plane.offset(centres[vertex]).abs());
        offsets.fold(0.0, f64::max) / self.surface.noise
    }

    pub fn into_growth(self) -> Patch {
        self.growth
    }
}
