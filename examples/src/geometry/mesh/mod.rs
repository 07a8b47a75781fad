//! A polygon mesh, as modellers and scanners save it.

mod obj;
mod stl;

use std::collections::HashMap;

use solver::Interval;

use super::scene::{Kind, Polygon, Scene, Vertex};
use super::text::BadFile;
use super::vector::Vector;

/// The kinds of file that hold a mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Wavefront OBJ.
    Obj,
    /// STL, binary or text.
    Stl,
}

impl Format {
    /// The format that a file's contents show, or else the one that its extension names.
    pub fn of(bytes: &[u8], extension: &str) -> Option<Self> {
        if stl::is_stl(bytes) || extension.eq_ignore_ascii_case("stl") {
            Some(Self::Stl)
        } else {
            extension.eq_ignore_ascii_case("obj").then_some(Self::Obj)
        }
    }
}

/// Points, and the polygons between them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// In the order given.
    pub points: Vec<Vector>,
    /// In the order given.
    pub polygons: Vec<Polygon>,
    /// Each point stands for points of the file whose coordinates are at most this far from its own.
    pub weld: f64,
}

impl Mesh {
    /// Reads a file whose coordinates are within `noise` of the truth. STL gives each triangle corners
    /// of its own, so those that differ by far less than that are welded.
    ///
    /// # Errors
    /// The first thing that is wrong with it.
    pub fn read(bytes: &[u8], format: Format, noise: f64) -> Result<Self, BadFile> {
        let mesh = match format {
            Format::Obj => obj::parse(&decode(bytes)?)?,
            Format::Stl => stl::read(bytes, noise)?,
        };
        match mesh.polygons.is_empty() {
            true => Err(BadFile::whole("the mesh has no face")),
            false => Ok(mesh),
        }
    }

    /// The surface of a scene, with its vertices at `points`.
    pub fn of(scene: &Scene, points: &[Vector]) -> Self {
        Self { points: points.to_vec(), polygons: scene.polygons.clone(), weld: 0.0 }
    }

    /// A scene that says only that the polygons are flat, and which of its vertices each point is.
    /// Points that coincide are one vertex, so a mesh with seams does not come apart. Polygons that
    /// have collapsed already are slivers.
    pub fn scene(&self, noise: f64) -> (Scene, Vec<usize>) {
        let (mut vertices, mut known) = (Vec::new(), HashMap::new());
        let vertex_at = |&point: &Vector| {
            // Adding zero turns -0 into 0.
            *known.entry(point.map(|coordinate| (coordinate + 0.0).to_bits())).or_insert_with(
                || {
                    vertices.push(vertex(point, noise, self.weld));
                    vertices.len() - 1
                },
            )
        };
        let vertex_of: Vec<usize> = self.points.iter().map(vertex_at).collect();
        let polygons = self.polygons.iter().map(|polygon| {
            let corners = polygon.corners.iter().map(|&own| vertex_of[own]).collect();
            Polygon { line: polygon.line, corners, kind: Kind::Face }
        });
        let mut scene = Scene::new(vertices, polygons.collect(), []);
        for polygon in Vec::from_iter(scene.collapsed(&scene.centres())) {
            scene.polygons[polygon].kind = Kind::Sliver;
        }
        (Scene::new(scene.vertices, scene.polygons, []), vertex_of)
    }
}

fn decode(bytes: &[u8]) -> Result<std::borrow::Cow<'_, str>, BadFile> {
    solver::decode_text(bytes).map_err(|cause| BadFile::whole(cause.message()))
}

/// The box round a point. It is smaller by `weld`, so that it lies within the noise of every point
/// that was welded to this one.
fn vertex(centre: Vector, noise: f64, weld: f64) -> Vertex {
    // Each float was rounded from a decimal, which lies between its two neighbours.
    let decimal = |float: f64| Interval::new(float.next_down(), float.next_up());
    let reach = decimal(noise) - Interval::point(weld);
    let enclosure = centre.map(|middle| (decimal(middle) - reach).hull(decimal(middle) + reach));
    // A user may edit these, so 0.1 + 0.2 is to read 0.3.
    let tidy = |bound: f64| {
        let short = format!("{bound:.13e}").parse().unwrap_or(bound);
        if (short - bound).abs() < 1e-9 * noise { short } else { bound }
    };
    let bounds = centre.map(|middle| [middle - (noise - weld), middle + (noise - weld)].map(tidy));
    Vertex { centre, bounds, enclosure }
}
