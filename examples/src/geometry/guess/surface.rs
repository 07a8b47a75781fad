//! Which faces of a mesh are neighbours.

use std::collections::BTreeMap;

use crate::geometry::scene::{Kind, Scene};
use crate::geometry::vector::{Vector, area, dot, unit};

/// Where more faces than this meet at an edge, each is paired with only this many others.
const MOST_PAIRED: usize = 3;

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
    /// A unit normal for each polygon.
    pub normals: Vec<Vector>,
    pub hinges: Vec<Hinge>,
}

impl<'a> Surface<'a> {
    pub fn new(scene: &'a Scene, noise: f64) -> Self {
        let centres = scene.centres();
        let normals: Vec<Vector> =
            scene.polygons.iter().map(|own| unit(area(&own.corners, &centres))).collect();
        let mut sides = BTreeMap::<[usize; 2], Vec<(usize, bool)>>::new();
        for (face, own) in scene.polygons.iter().enumerate().filter(|own| own.1.kind == Kind::Face)
        {
            let edges = own.corners.iter().zip(own.corners.iter().cycle().skip(1));
            for (&from, &to) in edges.filter(|(from, to)| from != to) {
                sides.entry([from.min(to), from.max(to)]).or_default().push((face, from < to));
            }
        }
        let mut hinges = Vec::new();
        for faces in sides.values() {
            for (place, &(f, f_rises)) in faces.iter().enumerate() {
                for &(g, g_rises) in faces[place + 1..].iter().take(MOST_PAIRED) {
                    // Polygons that are wound alike run along their edge in opposite directions.
                    let winding = if f_rises == g_rises { -1.0 } else { 1.0 };
                    hinges.push(Hinge {
                        faces: [f, g],
                        cosine: winding * dot(normals[f], normals[g]),
                    });
                }
            }
        }
        Self { scene, noise, centres, normals, hinges }
    }

    pub fn corners(&self, face: usize) -> &'a [usize] {
        &self.scene.polygons[face].corners
    }
}
