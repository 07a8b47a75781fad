//! A scene: uncertain vertices, and exact facts about them.

mod file;
mod part;

use std::collections::BTreeSet;
use std::fmt;

use solver::Interval;

use super::plane::{fattest_triangle, height};
use super::vector::{Vector, area, cross, dot, length, minus, normal};

/// A face has collapsed if its height is under this share of its least possible length.
const THINNEST: f64 = 1e-6;

/// What is known of the solid. Vertices and faces are counted from 0 here, and from 1 in files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    /// These vertices form a triangle, which may not collapse. It gives a face its normal.
    Face([usize; 3]),
    /// These vertices lie in one plane.
    Coplanar([usize; 4]),
    /// These faces are at right angles.
    Orthogonal([usize; 2]),
    /// These faces are parallel, whichever way they face.
    Parallel([usize; 2]),
    /// The normals of the first two faces enclose the same angle as those of the last two.
    EqualAngle([usize; 4]),
}

impl Fact {
    fn parts(&self) -> (&'static str, &[usize]) {
        match self {
            Self::Face(vertices) => ("face", vertices),
            Self::Coplanar(vertices) => ("coplanar", vertices),
            Self::Orthogonal(faces) => ("orthogonal", faces),
            Self::Parallel(faces) => ("parallel", faces),
            Self::EqualAngle(faces) => ("equal_angle", faces),
        }
    }

    /// The faces whose normals it speaks of.
    pub(super) fn faces(&self) -> &[usize] {
        match self {
            Self::Face(_) | Self::Coplanar(_) => &[],
            _ => self.parts().1,
        }
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (word, numbers) = self.parts();
        write_numbered(out, word, numbers)
    }
}

fn write_numbered(out: &mut fmt::Formatter<'_>, word: &str, numbers: &[usize]) -> fmt::Result {
    out.write_str(word)?;
    numbers.iter().try_for_each(|number| write!(out, " {}", number + 1))
}

/// The box in which a vertex lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vertex {
    /// Where it was measured: the middle of the box.
    pub centre: Vector,
    /// The floats nearest to its bounds.
    pub bounds: [[f64; 2]; 3],
    /// Holds its exact bounds.
    pub enclosure: [Interval; 3],
}

impl Vertex {
    /// How far it may move from its centre along each axis.
    pub fn reach(&self) -> Vector {
        [0, 1, 2].map(|axis| {
            let ([lo, hi], centre) = (self.bounds[axis], self.centre[axis]);
            (centre - lo).min(hi - centre).max(0.0)
        })
    }
}

/// Whether a polygon has a normal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// It is flat, and may not collapse. Only faces are numbered.
    Face,
    /// It is flat, and may collapse to a line.
    Sliver,
}

/// A part of the surface.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polygon {
    /// Its line in the file.
    pub line: usize,
    /// Three or more vertices, in order.
    pub corners: Vec<usize>,
    /// Whether it is a face.
    pub kind: Kind,
}

impl Polygon {
    /// The triangle that gives it its normal: three of its corners that lie far apart, running the
    /// same way round as it does.
    pub(super) fn triangle(&self, points: &[Vector]) -> [usize; 3] {
        if let [i, j, k] = self.corners[..] {
            return [i, j, k];
        }
        let [i, j, k] = fattest_triangle(&self.corners, points);
        let agrees = dot(area(&[i, j, k], points), area(&self.corners, points)) >= 0.0;
        if agrees { [i, j, k] } else { [i, k, j] }
    }

    /// That it is flat and, if it is a face, does not collapse. Each is with its line.
    fn facts(&self, centres: &[Vector]) -> impl Iterator<Item = (usize, Fact)> {
        let triangle @ [i, j, k] = self.triangle(centres);
        let others = self.corners.iter().filter(move |corner| !triangle.contains(corner));
        let face = (self.kind == Kind::Face).then_some(Fact::Face(triangle));
        let flat = others.map(move |&l| Fact::Coplanar([i, j, k, l]));
        face.into_iter().chain(flat).map(|fact| (self.line, fact))
    }
}

impl fmt::Display for Polygon {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = match self.kind {
            Kind::Face => "face",
            Kind::Sliver => "sliver",
        };
        write_numbered(out, word, &self.corners)
    }
}

/// Uncertain vertices, and exact facts about them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scene {
    /// In the order given.
    pub vertices: Vec<Vertex>,
    /// In the order given.
    pub polygons: Vec<Polygon>,
    /// Each with its line in the file. Those that the polygons come to are first.
    pub facts: Vec<(usize, Fact)>,
}

impl Scene {
    /// A scene whose polygons are flat and obey these relations.
    pub(super) fn new(
        vertices: Vec<Vertex>,
        polygons: Vec<Polygon>,
        relations: impl IntoIterator<Item = (usize, Fact)>,
    ) -> Self {
        let mut scene = Self { vertices, polygons, facts: Vec::new() };
        let centres = scene.centres();
        scene.facts.extend(scene.polygons.iter().flat_map(|polygon| polygon.facts(&centres)));
        scene.facts.extend(relations);
        scene
    }

    /// The triangle that gives each face its normal.
    pub fn faces(&self) -> Vec<[usize; 3]> {
        let faces = self.facts.iter().filter_map(|(_, fact)| match fact {
            Fact::Face(vertices) => Some(*vertices),
            _ => None,
        });
        faces.collect()
    }

    /// The middle of each box.
    pub fn centres(&self) -> Vec<Vector> {
        self.vertices.iter().map(|vertex| vertex.centre).collect()
    }

    /// The vertices that a fact speaks of. `faces` is from [`faces`](Self::faces).
    pub(super) fn vertices_of(fact: &Fact, faces: &[[usize; 3]]) -> Vec<usize> {
        match fact {
            Fact::Face(_) | Fact::Coplanar(_) => fact.parts().1.to_vec(),
            _ => fact.faces().iter().flat_map(|&face| faces[face]).collect(),
        }
    }

    /// The lines of the facts at these places, in order and each once.
    pub(super) fn lines(&self, places: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut lines: Vec<usize> = places.into_iter().map(|place| self.facts[place].0).collect();
        lines.sort_unstable();
        lines.dedup();
        lines
    }

    /// Roughly how far apart these vertices are. It is never zero.
    pub(super) fn spread(&self, vertices: impl IntoIterator<Item = usize>) -> f64 {
        let hull = vertices.into_iter().fold([Interval::EMPTY; 3], |hull, vertex| {
            [0, 1, 2].map(|axis| hull[axis].hull(self.vertices[vertex].enclosure[axis]))
        });
        length(hull.map(Interval::width)).max(1e-30)
    }

    /// Whether these vertices cannot come into one line, wherever they are in their boxes.
    pub(super) fn span_a_plane(&self, vertices: &[usize], centres: &[Vector]) -> bool {
        let triangle = fattest_triangle(vertices, centres);
        let reach = triangle.map(|vertex| length(self.vertices[vertex].reach()));
        height(triangle.map(|vertex| centres[vertex])) > 2.0 * reach.into_iter().fold(0.0, f64::max)
    }

    /// A face has collapsed unless its normal, the cross product of two edges, is longer than this.
    pub(super) fn least_normal(&self, corners: [usize; 3]) -> f64 {
        let [p, q, r] = corners.map(|corner| self.vertices[corner]);
        let gaps = [(p, q), (q, r), (r, p)].map(|(a, b)| {
            length([0, 1, 2].map(|axis| (a.enclosure[axis] - b.enclosure[axis]).mignitude()))
        });
        let diagonals =
            [p, q, r].map(|v| length(minus(v.bounds.map(|b| b[1]), v.bounds.map(|b| b[0]))));
        // Where the boxes overlap, the longest edge is taken to be a small share of the smallest box.
        let overlapping = diagonals.into_iter().fold(f64::INFINITY, f64::min) / 100.0;
        THINNEST * gaps.into_iter().fold(overlapping, f64::max).powi(2)
    }

    /// The places of the polygons that are faces, and have collapsed or nearly so at `points`.
    pub(super) fn collapsed(&self, points: &[Vector]) -> impl Iterator<Item = usize> {
        let places = (0..self.polygons.len()).filter(|&own| self.polygons[own].kind == Kind::Face);
        let is_thin =
            |face: [usize; 3]| length(area(&face, points)) <= 2.0 * self.least_normal(face);
        places.zip(self.faces()).filter(move |own| is_thin(own.1)).map(|own| own.0)
    }

    /// Among the faces that these lines state or speak of, one whose triangle could collapse while its
    /// other corners keep it open. To refute that triangle is not to refute the face.
    pub(super) fn unclear_face(&self, lines: &[usize]) -> Option<&Polygon> {
        let is_listed = |line: &usize| lines.binary_search(line).is_ok();
        let listed = self.facts.iter().filter(|(line, _)| is_listed(line));
        let named: BTreeSet<&usize> = listed.flat_map(|(_, fact)| fact.faces()).collect();
        let (faces, centres) =
            (self.polygons.iter().filter(|own| own.kind == Kind::Face), self.centres());
        let involved =
            faces.enumerate().filter(|(face, own)| named.contains(face) || is_listed(&own.line));
        involved.map(|(_, own)| own).find(|own| {
            own.corners.len() > 3 && !self.span_a_plane(&own.triangle(&centres), &centres)
        })
    }

    /// The largest of the [`errors`](Self::errors).
    pub fn worst_error(&self, points: &[Vector]) -> f64 {
        self.errors(points).map(f64::abs).fold(0.0, f64::max)
    }

    /// How far these vertices are from obeying each fact: a distance from a plane, or an error in
    /// the sine or cosine of an angle.
    pub fn errors(&self, points: &[Vector]) -> impl Iterator<Item = f64> {
        let normals: Vec<_> =
            self.faces().iter().map(|face| normal(face.map(|v| points[v]))).collect();
        self.facts.iter().map(move |(_, fact)| match *fact {
            Fact::Face(_) => 0.0,
            Fact::Coplanar(vertices) => {
                // Three of the four may lie in a line, and so have no plane.
                let triangle = fattest_triangle(&vertices, points);
                let other = vertices.into_iter().find(|vertex| !triangle.contains(vertex));
                let [p, q, r] = triangle.map(|vertex| points[vertex]);
                let off = other.map_or(0.0, |own| dot(normal([p, q, r]), minus(points[own], p)));
                // Where all four do, the normal is only rounding.
                off.abs().min(height([p, q, r])).copysign(off)
            }
            Fact::Orthogonal([f, g]) => dot(normals[f], normals[g]),
            Fact::Parallel([f, g]) => length(cross(normals[f], normals[g])),
            Fact::EqualAngle([f, g, h, k]) => {
                dot(normals[f], normals[g]) - dot(normals[h], normals[k])
            }
        })
    }
}
