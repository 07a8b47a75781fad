//! Solids that are built in code, and the noisy scenes made from them.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::fmt::Write;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::scene::Fact;
use super::vector::{Vector, cross, dot, length, minus, normal};

/// Far above rounding, and far below any real difference in these solids.
const CLOSE: f64 = 1e-9;

/// A solid with exact vertices, and convex faces that run anticlockwise seen from outside.
#[derive(Clone, Debug)]
pub struct Polyhedron {
    /// What it is called.
    pub name: &'static str,
    /// Its true vertices.
    pub points: Vec<Vector>,
    polygons: Vec<Vec<usize>>,
}

/// The paper's tetrahedron and octahedron, and then solids of our own.
pub fn all() -> Vec<Polyhedron> {
    let golden = 5_f64.sqrt().midpoint(1.0);
    let turns = |[a, b, c]: Vector| [[a, b, c], [b, c, a], [c, a, b]];
    let signs = [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)];
    let steps = (0..4)
        .map(f64::from)
        .flat_map(|step| [0.0, 0.5].map(|rise| (2.0 - 0.45 * step, 0.5 * step + rise)));
    let lighthouse =
        [(1.5, 0.0), (1.5, 0.5), (1.0, 0.5), (0.7, 2.6), (1.1, 2.6), (1.1, 3.1), (0.3, 3.8)];
    let silo = [(1.8, 0.0), (1.8, 0.5), (1.2, 0.5), (1.2, 2.0), (1.6, 2.0), (1.6, 2.5)];
    vec![
        hull("tetrahedron", signs.map(|(a, b)| [a, b, a * b]).to_vec()),
        hull("octahedron", [1.0, -1.0].into_iter().flat_map(|a| turns([a, 0.0, 0.0])).collect()),
        hull(
            "icosahedron",
            signs.into_iter().flat_map(|(a, b)| turns([0.0, a, b * golden])).collect(),
        ),
        turned("nut", 6, &[(1.6, 0.0), (1.6, 0.9), (0.9, 0.9), (0.9, 0.0)], Ends::Joined),
        turned("ziggurat", 4, &steps.collect::<Vec<_>>(), Ends::Capped),
        turned("lighthouse", 6, &lighthouse, Ends::Capped),
        turned("silo", 8, &silo, Ends::Capped).with_apex(3.4),
    ]
}

/// The convex hull of points of which no four lie in one face.
fn hull(name: &'static str, points: Vec<Vector>) -> Polyhedron {
    let count = points.len();
    let triples = (0..count).flat_map(|i| {
        (i + 1..count).flat_map(move |j| (j + 1..count).flat_map(move |k| [[i, j, k], [i, k, j]]))
    });
    let outer = triples.filter(|triple| {
        let normal = normal(triple.map(|vertex| points[vertex]));
        points.iter().all(|&point| dot(normal, minus(point, points[triple[0]])) < CLOSE)
    });
    Polyhedron { name, polygons: outer.map(Vec::from).collect(), points }
}

/// What closes a turned solid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Ends {
    /// Its first and last rings are faces.
    Capped,
    /// Its last ring is joined to its first, so it is hollow.
    Joined,
}

/// Regular polygons, each with a radius and a height, joined in order.
fn turned(name: &'static str, sides: usize, rings: &[(f64, f64)], ends: Ends) -> Polyhedron {
    let points = rings.iter().flat_map(|&(radius, height)| {
        (0..sides).map(move |side| {
            let (sine, cosine) = (TAU * side as f64 / sides as f64).sin_cos();
            [radius * cosine, radius * sine, height]
        })
    });
    let at = |ring: usize, side: usize| ring % rings.len() * sides + side % sides;
    let walls = (0..rings.len() - usize::from(ends == Ends::Capped)).flat_map(|ring| {
        (0..sides)
            .map(move |s| vec![at(ring, s), at(ring, s + 1), at(ring + 1, s + 1), at(ring + 1, s)])
    });
    let mut polygons: Vec<Vec<usize>> = walls.collect();
    if ends == Ends::Capped {
        polygons.push((0..sides).rev().collect());
        polygons.push((0..sides).map(|side| at(rings.len() - 1, side)).collect());
    }
    Polyhedron { name, points: points.collect(), polygons }
}

impl Polyhedron {
    /// Raises the last face to a point on the z axis.
    fn with_apex(mut self, height: f64) -> Self {
        let (base, apex) = (self.polygons.pop().unwrap_or_default(), self.points.len());
        self.points.push([0.0, 0.0, height]);
        let edges = base.iter().zip(base.iter().cycle().skip(1));
        self.polygons.extend(edges.map(|(&from, &to)| vec![from, to, apex]));
        self
    }

    /// A `.scene` file in which each box reaches `radius` from its true vertex, as in the paper.
    pub fn centred_scene(&self, radius: f64) -> String {
        let mut text = format!("# {}, in centred boxes of {radius} (scene format 1)\n", self.name);
        for point in &self.points {
            let [x, y, z] = point.map(|exact| format!("{} {}", exact - radius, exact + radius));
            let _ = writeln!(text, "vertex  {x}  {y}  {z}");
        }
        text + &self.stated()
    }

    /// The lines of a scene that follow its vertices.
    fn stated(&self) -> String {
        self.facts().iter().map(|fact| format!("{fact}\n")).collect()
    }

    /// Its triangles, and the relations that hold between neighbouring faces.
    fn facts(&self) -> Vec<Fact> {
        let (mut triangles, mut relations) = (Vec::new(), Vec::new());
        let mut sides: BTreeMap<[usize; 2], Vec<usize>> = BTreeMap::new();
        for polygon in &self.polygons {
            for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                sides.entry([from.min(to), from.max(to)]).or_default().push(triangles.len());
            }
            triangles.extend(polygon[1..].windows(2).map(|pair| [polygon[0], pair[0], pair[1]]));
            let in_plane =
                |&other: &usize| Fact::Coplanar([polygon[0], polygon[1], polygon[2], other]);
            relations.extend(polygon[3..].iter().map(in_plane));
        }
        let normal = |face: usize| normal(triangles[face].map(|vertex| self.points[vertex]));
        let mut angles: Vec<(f64, [usize; 2])> = Vec::new();
        for faces in sides.values() {
            let (f, g) = (faces[0], faces[1]);
            let cosine = dot(normal(f), normal(g));
            if cosine.abs() < CLOSE {
                relations.push(Fact::Orthogonal([f, g]));
            } else if length(cross(normal(f), normal(g))) < CLOSE {
                relations.push(Fact::Parallel([f, g]));
            } else if let Some((_, last)) =
                angles.iter_mut().find(|known| (known.0 - cosine).abs() < CLOSE)
            {
                relations.push(Fact::EqualAngle([last[0], last[1], f, g]));
                *last = [f, g];
            } else {
                angles.push((cosine, [f, g]));
            }
        }
        triangles.iter().copied().map(Fact::Face).chain(relations).collect()
    }

    /// A `.scene` file in which each box reaches `radius` from its middle, and holds its true
    /// vertex somewhere in its inner four fifths.
    pub fn scene(&self, radius: f64, seed: u64) -> String {
        let mut random = SmallRng::seed_from_u64(seed);
        let places = (3.0 - radius.log10()).clamp(1.0, 17.0) as usize;
        let mut text =
            format!("# {}, with noise {radius} from seed {seed} (scene format 1)\n", self.name);
        for point in &self.points {
            text += "vertex";
            for middle in point.map(|exact| exact + radius * random.random_range(-0.8..0.8)) {
                let _ = write!(text, "  {:.places$} {:.places$}", middle - radius, middle + radius);
            }
            text += "\n";
        }
        text + &self.stated()
    }
}
