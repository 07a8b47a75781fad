//! Which faces of a mesh are neighbours, and which are too thin to trust.

use std::collections::BTreeMap;

use crate::geometry::plane::{Scatter, fattest_triangle, height};
use crate::geometry::scene::Scene;
use crate::geometry::vector::{Vector, area, dot, length, minus, unit};

/// Where more faces than this meet at an edge, each is paired with only this many others.
const MOST_PAIRED: usize = 3;
/// The cosine of 40°. The noise would let a thin rim be flattened into the face beside it, so faces
/// that bend by more are never taken to be coplanar.
pub(super) const STRAIGHTEST: f64 = 0.77;
/// A face lower than this share of the noise has no normal worth a guess.
const LOWEST: f64 = 0.01;
/// A face is real, and no accident of the noise, if it is this many times as high as the lower
/// quartile of how far neighbours are from one plane. For normal noise that is about five deviations.
const REAL_HEIGHT: f64 = 30.0;

/// Two polygons that share an edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hinge {
    pub faces: [usize; 2],
    /// The cosine of the angle by which the surface bends there, however each polygon is wound.
    pub cosine: f64,
}

pub(super) struct Surface<'a> {
    pub scene: &'a Scene,
    pub noise: f64,
    pub centres: Vec<Vector>,
    /// A unit normal for each polygon, and its least height.
    pub normals: Vec<Vector>,
    pub heights: Vec<f64>,
    pub hinges: Vec<Hinge>,
    /// The polygons at each vertex.
    pub faces_at: Vec<Vec<usize>>,
    real_height: f64,
}

impl<'a> Surface<'a> {
    pub fn new(scene: &'a Scene, noise: f64) -> Self {
        let (centres, polygons) = (scene.centres(), scene.polygons.iter());
        let normals = polygons.clone().map(|own| unit(area(&own.corners, &centres))).collect();
        let heights =
            polygons.clone().map(|own| height(own.triangle(&centres).map(|v| centres[v])));
        let (heights, mut faces_at) = (heights.collect(), vec![Vec::new(); centres.len()]);
        for (face, own) in polygons.enumerate() {
            own.corners.iter().for_each(|&corner| faces_at[corner].push(face));
        }
        let (hinges, real_height) = (Vec::new(), 0.0);
        let mut surface =
            Self { scene, noise, centres, normals, heights, hinges, faces_at, real_height };
        surface.hinges = surface.find_hinges();
        surface.real_height = REAL_HEIGHT * surface.roughness();
        surface
    }

    pub fn corners(&self, face: usize) -> &'a [usize] {
        &self.scene.polygons[face].corners
    }

    pub fn has_normal(&self, face: usize) -> bool {
        self.heights[face] > LOWEST * self.noise
    }

    /// Whether no guess may flatten this face into a line, or turn it over.
    pub fn is_real(&self, face: usize) -> bool {
        self.has_normal(face) && self.heights[face] > self.real_height
    }

    /// Whether these vertices lie so near to one line that the noise decides their normal.
    pub fn is_narrow(&self, vertices: &[usize]) -> bool {
        let triangle = fattest_triangle(vertices, &self.centres);
        height(triangle.map(|vertex| self.centres[vertex])) <= self.real_height
    }

    fn edges(&self, face: usize) -> impl Iterator<Item = [usize; 2]> + Clone {
        let corners = self.corners(face);
        let edges = corners.iter().zip(corners.iter().cycle().skip(1));
        edges.filter(|(from, to)| from != to).map(|(&from, &to)| [from, to])
    }

    fn find_hinges(&self) -> Vec<Hinge> {
        let key = |[from, to]: [usize; 2]| [from.min(to), from.max(to)];
        let along = |[from, to]: [usize; 2]| minus(self.centres[to], self.centres[from]);
        let (faces, slivers): (Vec<usize>, Vec<usize>) =
            (0..self.normals.len()).partition(|&face| self.has_normal(face));
        // The faces on both sides of a sliver are neighbours, so its edges count as its longest one.
        let mut longer = BTreeMap::new();
        for edges in slivers.into_iter().map(|sliver| self.edges(sliver).map(key)) {
            let longest =
                edges.clone().max_by(|&a, &b| length(along(a)).total_cmp(&length(along(b))));
            longer.extend(
                edges.zip(std::iter::repeat(longest).flatten()).filter(|own| own.0 != own.1),
            );
        }
        let mut sides = BTreeMap::<[usize; 2], Vec<(usize, Vector)>>::new();
        for face in faces {
            for edge in self.edges(face) {
                let side = longer.get(&key(edge)).copied().unwrap_or(key(edge));
                sides.entry(side).or_default().push((face, along(edge)));
            }
        }
        let mut hinges = Vec::new();
        for faces in sides.values() {
            for (place, &(f, f_runs)) in faces.iter().enumerate() {
                for &(g, g_runs) in faces[place + 1..].iter().take(MOST_PAIRED) {
                    // Polygons that are wound alike run along their edge in opposite directions.
                    let winding = -dot(f_runs, g_runs).signum();
                    let cosine = winding * dot(self.normals[f], self.normals[g]);
                    hinges.push(Hinge { faces: [f, g], cosine });
                }
            }
        }
        hinges
    }

    /// The lower quartile of how far neighbours are from one plane, among those that may be in one.
    /// A mesh from a modeller is far more exact than its stated noise, and this shows it.
    fn roughness(&self) -> f64 {
        let straight = self.hinges.iter().filter(|hinge| hinge.cosine > STRAIGHTEST);
        let deviations = straight.map(|&Hinge { faces: [f, g], .. }| {
            let corners = self.corners(f).iter().take(4).chain(self.corners(g).iter().take(4));
            let scatter = Scatter::of(corners.map(|&corner| self.centres[corner]));
            scatter.deviation(scatter.plane(self.normals[f]).normal)
        });
        let mut deviations: Vec<f64> = deviations.filter(|&own| own <= self.noise).collect();
        deviations.sort_by(f64::total_cmp);
        deviations.get(deviations.len() / 4).copied().unwrap_or(self.noise)
    }
}
