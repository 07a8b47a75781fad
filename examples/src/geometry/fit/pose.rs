//! The unknowns of a layout, and its equations, scaled so that 1 is about the size of a box.

use std::array::from_fn;

use super::kkt::Rows;
use crate::geometry::layout::{Equation, Layout};
use crate::geometry::scene::Scene;
use crate::geometry::vector::{Vector, dot, length, minus, plus_times, tangents, unit};

/// A plane whose vertices are all fixed has errors measured in this share of its spread.
const LEAST_UNIT: f64 = 1e-9;

/// Where the vertices and the planes are.
#[derive(Clone, Debug)]
pub(in crate::geometry) struct Pose {
    /// For each coordinate, how far it is from its centre, as a share of how far it may be.
    pub(super) moves: Vec<f64>,
    pub points: Vec<Vector>,
    pub normals: Vec<Vector>,
    pub offsets: Vec<f64>,
}

/// A step has an entry for each move, then two for each normal, and then one for each offset.
pub(super) struct Scaled<'a> {
    scene: &'a Scene,
    layout: &'a Layout,
    reaches: Vec<Vector>,
    /// For each plane, the length that counts as 1.
    units: Vec<f64>,
    /// For each direction, the angle that moves some vertex by about that much.
    tilts: Vec<f64>,
}

impl<'a> Scaled<'a> {
    pub fn new(scene: &'a Scene, layout: &'a Layout) -> Self {
        let reaches: Vec<Vector> = scene.vertices.iter().map(|vertex| vertex.reach()).collect();
        let (mut units, mut tilts) = (Vec::new(), vec![1.0; layout.directions.len()]);
        for plane in &layout.planes {
            let widest = plane.vertices.iter().map(|&v| reaches[v].into_iter().fold(0.0, f64::max));
            let mean = widest.sum::<f64>() / plane.vertices.len() as f64;
            let unit = mean.max(LEAST_UNIT * plane.spread);
            tilts[plane.direction] = (unit / plane.spread).min(tilts[plane.direction]);
            units.push(unit);
        }
        Self { scene, layout, reaches, units, tilts }
    }

    pub fn unknowns(&self) -> usize {
        self.first_offset() + self.units.len()
    }

    fn first_tilt(&self) -> usize {
        3 * self.reaches.len()
    }

    fn first_offset(&self) -> usize {
        self.first_tilt() + 2 * self.tilts.len()
    }

    /// Each vertex at its centre, and each plane through the middle of its vertices.
    pub fn start(&self) -> Pose {
        Pose {
            moves: vec![0.0; self.first_tilt()],
            points: self.scene.centres(),
            normals: self.layout.directions.iter().map(|own| own.0).collect(),
            offsets: vec![0.0; self.units.len()],
        }
    }

    /// Where a share of a step leads. A normal is turned, so that it keeps its length.
    pub fn advance(&self, pose: &Pose, step: &[f64], share: f64) -> Pose {
        let moves: Vec<f64> = pose.moves.iter().zip(step).map(|(a, b)| a + share * b).collect();
        let vertices = self.scene.vertices.iter().zip(&self.reaches).zip(moves.chunks(3));
        let points = vertices.map(|((vertex, reach), own)| {
            from_fn(|axis| vertex.centre[axis] + reach[axis] * own[axis])
        });
        let turns = step[self.first_tilt()..].chunks(2).zip(&self.tilts);
        let normals = pose.normals.iter().zip(turns).map(|(&normal, (turn, tilt))| {
            let ([a, b], angle) = (tangents(normal), share * tilt);
            unit(plus_times(plus_times(normal, angle * turn[0], a), angle * turn[1], b))
        });
        let shifts = step[self.first_offset()..].iter().zip(&self.units);
        let offsets =
            pose.offsets.iter().zip(shifts).map(|(own, (by, unit))| own + share * by * unit);
        Pose {
            points: points.collect(),
            normals: normals.collect(),
            offsets: offsets.collect(),
            moves,
        }
    }

    pub fn linearize(&self, pose: &Pose) -> Rows {
        let (mut rows, normals) = (Rows::default(), &pose.normals);
        let bases: Vec<[Vector; 2]> = normals.iter().map(|&normal| tangents(normal)).collect();
        // The entries of `factor * normal · other` for that normal.
        let turning = |direction: usize, other: Vector, factor: f64| {
            let slope =
                |way: usize| factor * self.tilts[direction] * dot(bases[direction][way], other);
            [0, 1].map(|way| (self.first_tilt() + 2 * direction + way, slope(way))).into_iter()
        };
        let cosine = |a: usize, b: usize, factor: f64| {
            turning(a, normals[b], factor).chain(turning(b, normals[a], factor))
        };
        let per_tilt =
            |all: &[usize]| 1.0 / all.iter().map(|&own| self.tilts[own]).fold(0.0, f64::max);
        for (equation, _) in &self.layout.equations {
            match *equation {
                Equation::Incidence { plane, vertex } => {
                    let (flat, scale) = (&self.layout.planes[plane], 1.0 / self.units[plane]);
                    let (normal, point) = (normals[flat.direction], pose.points[vertex]);
                    let arm = minus(point, flat.origin);
                    let moving = (0..3).map(|axis| {
                        (3 * vertex + axis, scale * normal[axis] * self.reaches[vertex][axis])
                    });
                    let planar = turning(flat.direction, arm, scale);
                    rows.push(
                        scale * (dot(normal, arm) - pose.offsets[plane]),
                        scale * f64::EPSILON * (length(point) + flat.spread),
                        moving.chain(planar).chain([(self.first_offset() + plane, -1.0)]),
                    );
                }
                Equation::Square([a, b]) => {
                    let scale = per_tilt(&[a, b]);
                    let residual = scale * dot(normals[a], normals[b]);
                    rows.push(residual, scale * f64::EPSILON, cosine(a, b, scale));
                }
                Equation::EqualAngle { directions: all @ [a, b, c, d], sign } => {
                    let scale = per_tilt(&all);
                    let error = dot(normals[a], normals[b]) - sign * dot(normals[c], normals[d]);
                    let entries = cosine(a, b, scale).chain(cosine(c, d, -sign * scale));
                    rows.push(scale * error, scale * f64::EPSILON, entries);
                }
            }
        }
        rows
    }
}
