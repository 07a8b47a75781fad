//! Draws a scene's boxes and the rebuilt solid side by side.

use std::collections::BTreeMap;

use plotters::prelude::*;

use super::depth::back_to_front;
use super::scene::{Kind, Polygon as Face, Scene};
use super::vector::{Vector, area, cross, dot, length, minus, normal, tangents, unit};
use crate::drawing::{Drawn, FINE, INK, Page, label, svg};

/// The side of each half of the picture, in pixels.
const PANEL: i32 = 440;
const TITLE: i32 = 36;
const STONE: RGBColor = RGBColor(225, 225, 225);
const SOLID: RGBColor = RGBColor(134, 197, 236);
const BOXES: RGBColor = RGBColor(245, 125, 30);

/// A view from above and to one side, with z upward, in which the scene spans about -1 to 1.
struct Camera {
    axes: [Vector; 3],
    centre: Vector,
    scale: f64,
}

impl Camera {
    fn new(scene: &Scene) -> Self {
        // Of four sides, take the first on which hardly more is seen edge-on than on the best.
        let centres = scene.centres();
        let normals: Vec<_> =
            scene.faces().iter().map(|face| normal(face.map(|v| centres[v]))).collect();
        let openness =
            |view: Vector| normals.iter().map(|&n| dot(n, view).abs().min(0.3)).sum::<f64>();
        let views = [(1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)]
            .map(|(x, y)| unit([0.85 * x, 0.36 * y, 0.5]));
        let best = views.into_iter().map(openness).fold(0.0, f64::max);
        let toward =
            views.into_iter().find(|&view| openness(view) >= 0.95 * best).unwrap_or(views[0]);
        let across = unit(cross([0.0, 0.0, 1.0], toward));
        let axes = [across, cross(toward, across), toward];
        let corners =
            scene.vertices.iter().flat_map(|vertex| (0..8).map(|c| corner(vertex.bounds, c)));
        let ends = axes.map(|axis| {
            let along = corners.clone().map(|point| dot(point, axis));
            along.fold([f64::MAX, f64::MIN], |[lo, hi], x| [lo.min(x), hi.max(x)])
        });
        let scale = 2.0 / (ends[0][1] - ends[0][0]).max(ends[1][1] - ends[1][0]).max(1e-300);
        Self { axes, centre: ends.map(|[lo, hi]| lo.midpoint(hi)), scale }
    }

    fn view(&self, point: Vector) -> Vector {
        minus(self.axes.map(|axis| dot(point, axis)), self.centre).map(|part| part * self.scale)
    }
}

/// Bit `axis` of `choice` picks the upper bound along that axis.
fn corner(bounds: [[f64; 2]; 3], choice: usize) -> Vector {
    [0, 1, 2].map(|axis| bounds[axis][choice >> axis & 1])
}

/// Triangles that cover a flat polygon, which need not be convex.
fn triangles(Face { corners, .. }: &Face, points: &[Vector]) -> Vec<[usize; 3]> {
    if let [i, j, k] = corners[..] {
        return vec![[i, j, k]];
    }
    let axes = tangents(unit(area(corners, points)));
    let flat = corners.iter().flat_map(|&corner| axes.map(|axis| dot(axis, points[corner])));
    let places = earcutr::earcut(&flat.collect::<Vec<_>>(), &[], 2).unwrap_or_default();
    places.chunks_exact(3).map(|own| [0, 1, 2].map(|place| corners[own[place]])).collect()
}

/// One half of the picture.
struct Panel<'a, 'b> {
    page: &'a Page<'b>,
    left: i32,
}

impl Panel<'_, '_> {
    fn place(&self, [x, y, _]: Vector) -> (i32, i32) {
        let along = |share: f64| (f64::from(FINE * PANEL) * (0.5 + 0.46 * share)).round() as i32;
        (FINE * self.left + along(x), FINE * TITLE + along(-y))
    }

    /// Fills a flat polygon, darker as it turns from the light.
    fn fill(&self, corners: &[Vector], colour: RGBColor) -> Drawn {
        let facing = normal([corners[0], corners[1], corners[2]]);
        let light = 0.72 + 0.3 * facing[2].signum() * dot(facing, unit([-0.45, 0.7, 0.55]));
        let [red, green, blue] =
            [colour.0, colour.1, colour.2].map(|c| (f64::from(c) * light) as u8);
        let shade = RGBColor(red, green, blue);
        let outline: Vec<_> = corners.iter().chain(&corners[..1]).map(|&c| self.place(c)).collect();
        self.page.draw(&Polygon::new(&outline[1..], shade))?;
        // The stroke hides the seam between two triangles of one plane.
        Ok(self.page.draw(&PathElement::new(outline, shade.stroke_width(FINE as u32 / 2)))?)
    }

    /// Paints the faces, with a line on each edge at which the surface bends. After each face,
    /// `finished` is given those of its vertices that no later face touches.
    fn surface(
        &self,
        faces: &[[usize; 3]],
        points: &[Vector],
        colour: RGBColor,
        mut finished: impl FnMut(usize) -> Drawn,
    ) -> Drawn {
        let triangles: Vec<_> =
            faces.iter().map(|face| face.map(|vertex| points[vertex])).collect();
        let edges =
            |[i, j, k]: [usize; 3]| [[i, j], [j, k], [k, i]].map(|[a, b]| [a.min(b), a.max(b)]);
        let mut normals: BTreeMap<[usize; 2], Vec<Vector>> = BTreeMap::new();
        let mut unpainted = vec![0; points.len()];
        for (&face, &triangle) in faces.iter().zip(&triangles) {
            edges(face)
                .into_iter()
                .for_each(|edge| normals.entry(edge).or_default().push(normal(triangle)));
            face.into_iter().for_each(|vertex| unpainted[vertex] += 1);
        }
        let loose: Vec<usize> =
            (0..points.len()).filter(|&vertex| unpainted[vertex] == 0).collect();
        for face in back_to_front(&triangles) {
            self.fill(&triangles[face], colour)?;
            for edge in edges(faces[face]) {
                if !matches!(normals[&edge][..], [a, b] if length(cross(a, b)) < 1e-5) {
                    let ends = edge.map(|vertex| self.place(points[vertex]));
                    self.page.draw(&PathElement::new(ends, INK.stroke_width(FINE as u32)))?;
                }
            }
            for vertex in faces[face] {
                unpainted[vertex] -= 1;
                if unpainted[vertex] == 0 {
                    finished(vertex)?;
                }
            }
        }
        loose.into_iter().try_for_each(finished)
    }
}

/// An SVG picture. On the left are the boxes, with the faces through their middles; on the right is
/// the solid with these vertices.
///
/// # Errors
/// If the drawing library fails.
pub fn side_by_side(scene: &Scene, points: &[Vector]) -> Drawn<String> {
    let (camera, faces) = (Camera::new(scene), scene.polygons.iter());
    let faces = faces.filter(|polygon| polygon.kind == Kind::Face);
    let faces: Vec<[usize; 3]> = faces.flat_map(|face| triangles(face, points)).collect();
    let view =
        |points: &[Vector]| points.iter().map(|&point| camera.view(point)).collect::<Vec<_>>();
    svg((2 * PANEL, TITLE + PANEL), |page| {
        let (before, after) = (Panel { page, left: 0 }, Panel { page, left: PANEL });
        before.surface(&faces, &view(&scene.centres()), STONE, |vertex| {
            // The three sides of a box that face the camera.
            let [x, y, _] = camera.axes[2];
            let mirror = usize::from(x < 0.0) | usize::from(y > 0.0) << 1;
            [[1, 3, 7, 5], [0, 1, 5, 4], [4, 5, 7, 6]].into_iter().try_for_each(|side| {
                before.fill(
                    &view(&side.map(|c| corner(scene.vertices[vertex].bounds, c ^ mirror))),
                    BOXES,
                )
            })
        })?;
        after.surface(&faces, &view(points), SOLID, |_| Ok(()))?;
        label(page, "Each vertex lies somewhere in its box", (PANEL / 2, TITLE / 2))?;
        label(page, "A solid that obeys every relation", (3 * PANEL / 2, TITLE / 2))
    })
}
