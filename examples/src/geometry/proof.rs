//! Proves that an exact solid lies beside one that was fitted in floats.

use std::array::from_fn;

use solver::prelude::*;
use solver::{Branching, Cancel, Contractor, Error, Ranges};

use super::deadline::Deadline;
use super::fit::Pose;
use super::layout::{Equation, Facing, Layout};
use super::scene::Scene;
use super::solid::{Claim, Solid};
use super::vector::{Vector, cross, dot, minus};

/// The proof's box is to be narrower than this share of the solid.
pub(super) const PRECISION: f64 = 1e-12;

/// Ends a search where it would first split: if the start leads to no proof, splitting will not.
struct GiveUp(Cancel);

impl Branching for GiveUp {
    fn choose(&self, _: &Ranges<'_>) -> Option<(Var, f64)> {
        self.0.cancel();
        None
    }
}

/// A model whose first variables are the coordinates of the vertices, each in its box.
pub(super) fn with_vertices(scene: &Scene) -> (Model, Vec<[Var; 3]>) {
    let mut model = Model::new();
    let vertices = (1..).zip(&scene.vertices).map(|(number, vertex)| {
        from_fn(|axis| {
            model.var(format!("{}{number}", ["x", "y", "z"][axis]), vertex.enclosure[axis])
        })
    });
    let vertices = vertices.collect();
    (model, vertices)
}

/// Has the local solver start with the vertices at `points`.
pub(super) fn start_from(model: &mut Model, vertices: &[[Var; 3]], points: &[Vector]) {
    for (&variable, &start) in vertices.as_flattened().iter().zip(points.as_flattened()) {
        model.set_start(variable, start);
    }
}

/// The solid at `pose`, with as much as can be proved of it. It is `None` if a face has collapsed or
/// turned over there, so that it obeys the layout but not the scene.
pub(super) fn prove(
    scene: &Scene,
    layout: &Layout,
    pose: &Pose,
    deadline: Deadline,
) -> Result<Option<Solid>, Error> {
    let (mut model, normals) = model(scene, layout, pose);
    let (cancel, size) = (Cancel::new(), scene.spread(0..scene.vertices.len()));
    model.set_branching(GiveUp(cancel.clone()));
    let options = Options::new().first().precision(PRECISION * size).timeout(deadline.left());
    let answer = model.solve_with(&options.contractors([Contractor::Hc4]).cancel(&cancel))?;
    let equations = layout.equations.len() + layout.directions.len();
    let Some(solution) = answer.solutions().first() else {
        let claim =
            Claim::Unproved(if deadline.check().is_ok() { "singular" } else { "out of time" });
        let sides = Vec::from_iter(pose.points.as_flattened().iter().copied().map(Interval::point));
        let is_sound =
            implies_scene(scene, layout, &sides, |own| pose.normals[own].map(Interval::point));
        let (points, reach) = (pose.points.clone(), PRECISION * size);
        return Ok(is_sound.then_some(Solid { points, reach, equations, claim }));
    };
    let facts = layout.equations.iter().map(|own| own.1);
    let facts: Vec<usize> = facts.chain(layout.directions.iter().map(|own| own.1)).collect();
    let claim = Claim::of(solution, |all| scene.lines(all.into_iter().map(|own| facts[own])));
    let sides = solution.bounds();
    let is_sound =
        implies_scene(scene, layout, sides, |own| normals[own].map(|part| solution[part]));
    Ok(is_sound.then(|| Solid::within(scene, sides, equations, claim)))
}

/// The layout implies the scene where each face has a normal, which points the way assumed.
/// Evaluation shows that of a whole box, and so of the solution in it.
fn implies_scene(
    scene: &Scene,
    layout: &Layout,
    sides: &[Interval],
    direction: impl Fn(usize) -> [Interval; 3],
) -> bool {
    let point = |vertex: usize| from_fn(|axis| sides[3 * vertex + axis]);
    let normal =
        |[i, j, k]: [usize; 3]| cross(minus(point(j), point(i)), minus(point(k), point(i)));
    let stands = |face| {
        let own = normal(face);
        dot(own, own).sqrt().lo() > scene.least_normal(face)
    };
    let is_as_assumed = |own: &Facing| {
        (dot(normal(own.triangle), direction(own.direction)) * Interval::point(own.sign)).lo() > 0.0
    };
    scene.faces().into_iter().all(stands) && layout.facings.iter().all(is_as_assumed)
}

/// The equations in order, and then one for the length of each normal. It starts from `pose`.
fn model(scene: &Scene, layout: &Layout, pose: &Pose) -> (Model, Vec<[Var; 3]>) {
    let (mut model, v) = with_vertices(scene);
    start_from(&mut model, &v, &pose.points);
    let mut near = |name: String, start: f64, reach: f64| {
        let variable = model.var(name, start - reach..=start + reach);
        model.set_start(variable, start);
        variable
    };
    // Normals are as long as the solid is large, so that all slopes are of one size for the pivoting.
    let size = scene.spread(0..v.len());
    let n: Vec<[Var; 3]> = (1..)
        .zip(&pose.normals)
        .map(|(number, normal)| {
            from_fn(|axis| near(format!("n{number}_{axis}"), size * normal[axis], size))
        })
        .collect();
    let offsets: Vec<Var> = (1..)
        .zip(pose.offsets.iter().zip(&layout.planes))
        .map(|(number, (&offset, plane))| near(format!("offset{number}"), offset, plane.spread))
        .collect();
    let square = size * size;
    for (equation, _) in &layout.equations {
        model.add(match *equation {
            // Dividing by the spread makes the residual an angle, like the others.
            Equation::Incidence { plane, vertex } => {
                let flat = &layout.planes[plane];
                let (normal, origin, spread) = (n[flat.direction], flat.origin, flat.spread);
                constraint!((dot(normal, v[vertex] - origin) / size - offsets[plane]) / spread = 0)
            }
            Equation::Square([a, b]) => constraint!(dot(n[a], n[b]) / square = 0),
            Equation::EqualAngle { directions: [a, b, c, d], sign } => {
                constraint!((dot(n[a], n[b]) - sign * dot(n[c], n[d])) / square = 0)
            }
        });
    }
    for normal in &n {
        model.add(constraint!(dot(normal, normal) / square = 1));
    }
    (model, n)
}
