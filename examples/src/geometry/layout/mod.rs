//! A scene with each plane stated once, and each direction once.
//!
//! A scene may say in a thousand lines that a wall is flat and upright. Here the wall is one plane,
//! with one equation for each vertex in it, and all walls that face the same way share a normal.
//!
//! A solid that obeys the layout obeys the scene, if no face has collapsed or turned over. The
//! converse may fail, since planes are merged by what floats suggest. So a layout serves to find and
//! prove a solid, and never to refute one.

mod merge;

use std::collections::{BTreeMap, BTreeSet};

use disjoint::DisjointSet;

use super::scene::{Fact, Scene};
use super::vector::{Vector, dot, normal};
use merge::Merged;

/// The points p for which `normal · (p - origin)` is some offset.
#[derive(Clone, Debug)]
pub(super) struct Flat {
    pub direction: usize,
    /// A constant near its middle, which keeps the offset small.
    pub origin: Vector,
    /// Roughly how far apart its vertices are.
    pub spread: f64,
    pub vertices: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Equation {
    Incidence {
        plane: usize,
        vertex: usize,
    },
    /// These directions are at right angles.
    Square([usize; 2]),
    /// The scalar product of the first two normals is `sign` times that of the last two.
    EqualAngle {
        directions: [usize; 4],
        sign: f64,
    },
}

/// Which way a face's normal points along its direction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Facing {
    pub triangle: [usize; 3],
    pub direction: usize,
    pub sign: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    pub planes: Vec<Flat>,
    /// For each direction, a first guess at its unit normal, and a fact that speaks of it.
    pub directions: Vec<(Vector, usize)>,
    /// Each with the place of a fact that it comes from.
    pub equations: Vec<(Equation, usize)>,
    /// What the equations of equal angles assume.
    pub facings: Vec<Facing>,
}

impl Layout {
    pub fn new(scene: &Scene) -> Self {
        let (centres, faces) = (scene.centres(), scene.faces());
        let (merged, mut layout) = (Merged::new(scene, &centres), Self::default());
        let related = scene.facts.iter().flat_map(|(_, fact)| fact.faces());
        let related: BTreeSet<usize> = related.map(|&face| merged.plane_of_face[face]).collect();
        let mut numbers = BTreeMap::new();
        for (index, plane) in merged.planes.iter().enumerate() {
            // Some plane goes through any three points.
            if plane.members.len() <= 3 && !related.contains(&index) {
                continue;
            }
            let direction = *numbers.entry(plane.direction).or_insert_with(|| {
                layout.directions.push((merged.normals[plane.direction], plane.members[0].1));
                layout.directions.len() - 1
            });
            let number = layout.planes.len();
            layout.equations.extend(
                plane
                    .members
                    .iter()
                    .map(|&(vertex, fact)| (Equation::Incidence { plane: number, vertex }, fact)),
            );
            let vertices: Vec<usize> = plane.members.iter().map(|member| member.0).collect();
            let spread = scene.spread(vertices.iter().copied());
            layout.planes.push(Flat { direction, origin: plane.middle, spread, vertices });
        }
        let facing = |face: usize| {
            let own = merged.planes[merged.plane_of_face[face]].direction;
            let along = dot(normal(faces[face].map(|v| centres[v])), merged.normals[own]);
            Facing { triangle: faces[face], direction: numbers[&own], sign: along.signum() }
        };
        layout.add_angles(scene, facing);
        layout
    }

    /// Adds each right angle once, and of the equal angles those that do not follow from the rest.
    fn add_angles(&mut self, scene: &Scene, facing: impl Fn(usize) -> Facing) {
        let pair =
            |f: Facing, g: Facing| [f.direction.min(g.direction), f.direction.max(g.direction)];
        let mut squares = BTreeSet::new();
        for (place, (_, fact)) in scene.facts.iter().enumerate() {
            if let Fact::Orthogonal([f, g]) = *fact
                && squares.insert(pair(facing(f), facing(g)))
            {
                self.equations.push((Equation::Square(pair(facing(f), facing(g))), place));
            }
        }
        let (mut cosines, mut equal) = (BTreeMap::new(), DisjointSet::new());
        for (place, (_, fact)) in scene.facts.iter().enumerate() {
            let Fact::EqualAngle(faces) = *fact else { continue };
            let facings @ [f, g, h, k] = faces.map(&facing);
            self.facings.extend(facings);
            let [first, second] = [(f, g), (h, k)].map(|(f, g)| {
                let is_positive = f.sign == g.sign;
                let cosine = match pair(f, g) {
                    pair if squares.contains(&pair) => Cosine::Zero,
                    [a, b] if a == b => Cosine::One { is_positive },
                    pair => Cosine::Between { pair, is_positive },
                };
                *cosines.entry(cosine).or_insert_with(|| equal.add_singleton())
            });
            if equal.join(first, second) {
                let directions = facings.map(|own| own.direction);
                let sign = facings.iter().map(|own| own.sign).product();
                self.equations.push((Equation::EqualAngle { directions, sign }, place));
            }
        }
    }
}

/// The cosine between the normals of two faces, in terms of their directions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Cosine {
    Zero,
    One { is_positive: bool },
    Between { pair: [usize; 2], is_positive: bool },
}
