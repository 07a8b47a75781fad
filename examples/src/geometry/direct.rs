//! A model with an equation or two for each fact, on the coordinates alone.
//!
//! It says exactly what the scene does, so it can refute one. It is often redundant.

use std::collections::BTreeSet;

use solver::prelude::*;
use solver::{Contractor, Error, Technique};

use super::deadline::Deadline;
use super::proof::{PRECISION, start_from, with_vertices};
use super::rebuild::Outcome;
use super::scene::{Fact, Scene};
use super::solid::{Claim, Solid};
use super::trimming::Trimming;
use super::vector::Vector;

/// Splitting cannot prove an equation, so it shows that each holds to within this.
pub const SPLITTING_TOLERANCE: f64 = 1e-5;

pub(super) struct Direct<'a> {
    scene: &'a Scene,
    model: Model,
    vertices: Vec<[Var; 3]>,
    /// The place in the scene's facts of each constraint.
    sources: Vec<usize>,
    options: Options,
}

impl<'a> Direct<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        let (mut model, vertices) = with_vertices(scene);
        let (v, faces) = (&vertices, scene.faces());
        let normal = |[i, j, k]: [usize; 3]| {
            [0, 1, 2].map(|axis| expr!(cross(v[j] - v[i], v[k] - v[i])[axis]))
        };
        let normals: Vec<[Expr; 3]> = faces.iter().map(|&face| normal(face)).collect();
        let squares: Vec<Expr> =
            normals.iter().map(|n| expr! { n[0]^2 + n[1]^2 + n[2]^2 }).collect();
        let cosine =
            |f: usize, g: usize| expr!(dot(normals[f], normals[g]) / sqrt(squares[f] * squares[g]));

        let (mut sources, mut face) = (Vec::new(), 0);
        for (place, &(line, fact)) in scene.facts.iter().enumerate() {
            // A loop gives each line an origin of its own, so that a conflict can name it alone.
            let mut add = |value: Expr| {
                model.add(match fact {
                    Fact::Face(_) => constraint! { for number in line..=line { value > 0; } },
                    _ => constraint! { for number in line..=line { value = 0; } },
                });
                sources.push(place);
            };
            // Dividing by a constant of the right size makes the residuals comparable.
            let mut in_plane = |normal: &[Expr; 3], i: usize, j: usize, around: &[usize]| {
                let volume = scene.spread(around.iter().copied()).powi(3);
                add(expr!(dot(normal, v[j] - v[i]) / volume));
            };
            match fact {
                Fact::Face(corners) => {
                    let least = scene.least_normal(corners);
                    add(expr!(squares[face] - least * least));
                    face += 1;
                }
                Fact::Coplanar(all) if BTreeSet::from(all).len() < all.len() => {}
                Fact::Coplanar(all @ [i, j, k, l]) => in_plane(&normal([i, j, k]), i, l, &all),
                Fact::Orthogonal([f, g]) => add(cosine(f, g)),
                // The cross product of the normals is zero exactly if one normal is square to two
                // edges of the other face. That takes two equations, where the product has three.
                Fact::Parallel([f, g]) => {
                    let mut corners = faces[g];
                    corners.sort_by_key(|corner| !faces[f].contains(corner));
                    for &end in corners[1..].iter().filter(|end| !faces[f].contains(end)) {
                        in_plane(&normals[f], corners[0], end, &faces[f]);
                    }
                }
                Fact::EqualAngle([f, g, h, k]) => add(cosine(f, g) - cosine(h, k)),
            }
        }
        let options = Options::new().first().precision(PRECISION * scene.spread(0..v.len()));
        Self { scene, model, vertices, sources, options }
    }

    pub fn starting_from(mut self, points: &[Vector]) -> Self {
        start_from(&mut self.model, &self.vertices, points);
        self
    }

    /// Leaves the search to hull consistency, box consistency and trimming.
    pub fn by_splitting(mut self) -> Self {
        let vertices = self.vertices.clone();
        self.model.set_branching(Trimming { scene: self.scene.clone(), vertices });
        let options = self.options.tolerance(SPLITTING_TOLERANCE).without(Technique::LocalSolver);
        let options = options.contractors([Contractor::Hc4, Contractor::Box]);
        Self { options, ..self }
    }

    pub fn solve(self, deadline: Deadline) -> Result<Outcome, Error> {
        let options = || self.options.clone().timeout(deadline.left());
        let lines =
            |all: Vec<usize>| self.scene.lines(all.into_iter().map(|own| self.sources[own]));
        let answer = self.model.solve_with(&options())?;
        Ok(match answer.solutions().first() {
            Some(solution) => {
                let claim = match Claim::of(solution, lines) {
                    Claim::Exact if answer.tolerance() > 0.0 => Claim::Within(answer.tolerance()),
                    claim => claim,
                };
                let equations = self.sources.len() - self.scene.faces().len();
                Outcome::Solved(Solid::within(self.scene, solution.bounds(), equations, claim))
            }
            // Without the time to single out some lines, all of them together are the conflict.
            None if answer.status() == Status::Complete => {
                Outcome::Refuted(match self.model.why_with(&options())? {
                    Some(conflict) => lines(conflict.positions().to_vec()),
                    None => self.scene.lines(0..self.scene.facts.len()),
                })
            }
            None => Outcome::Unfinished,
        })
    }
}
