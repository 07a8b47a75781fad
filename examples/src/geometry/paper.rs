//! The model of section 5.2 of Ivezić (2012), and its search.
//!
//! Each face has four more variables: its normal, and the inverse of that normal's length. Hull
//! consistency narrows the lengths, and box consistency the rest. The search halves the widest
//! coordinate, goes on in the lower half, and ends at the first box whose sides are all narrow.
//!
//! That ends soon only if no lower half is ever without a solid, since consistency takes very many
//! more splits to notice. It is so where the boxes are equal and centred on the true vertices: the
//! true solid, moved into the lower corner of one box, lies in the lower corner of each.

use std::sync::{Arc, OnceLock};

use solver::prelude::*;
use solver::{Branching, Cancel, Contractor, Error, Ranges, Technique};

use super::deadline::Deadline;
use super::proof::with_vertices;
use super::rebuild::Outcome;
use super::scene::{Fact, Scene};
use super::solid::{Claim, Solid};

/// The paper takes a variable to be assigned once it is this narrow.
const ASSIGNED: f64 = 1e-8;

/// Halves the widest coordinate until all are assigned.
struct Halving {
    coordinates: Vec<Var>,
    first: Arc<OnceLock<Vec<Interval>>>,
    cancel: Cancel,
}

impl Branching for Halving {
    fn choose(&self, ranges: &Ranges<'_>) -> Option<(Var, f64)> {
        let open = self.coordinates.iter().copied().filter(|&own| ranges[own].width() > ASSIGNED);
        let chosen = open.min_by(|&a, &b| ranges[b].width().total_cmp(&ranges[a].width()));
        if chosen.is_none() {
            self.first.get_or_init(|| self.coordinates.iter().map(|&own| ranges[own]).collect());
            self.cancel.cancel();
        }
        chosen.map(|variable| (variable, ranges[variable].midpoint()))
    }
}

pub(super) fn solve(scene: &Scene, deadline: Deadline) -> Result<Outcome, Error> {
    let (mut model, v) = with_vertices(scene);
    let faces = scene.faces();
    // No normal is longer than the square of the spread. The factors of 2 cover rounding.
    let longest = 2.0 * scene.spread(0..v.len()).powi(2);
    let (n, il): (Vec<Vec<Var>>, Vec<Var>) = (1..)
        .zip(&faces)
        .map(|(number, &face)| {
            let normal = model.vars(format!("n{number}"), 3, -longest..=longest);
            (normal, model.var(format!("il{number}"), 0.0..=2.0 / scene.least_normal(face)))
        })
        .unzip();
    for (f, &[i, j, k]) in faces.iter().enumerate() {
        let length = constraint! { il[f]^2 * (n[f][0]^2 + n[f][1]^2 + n[f][2]^2) = 1 };
        model.add_for(Contractor::Hc3, length);
        model.add_for(Contractor::Box, constraint!(n[f] = cross(v[j] - v[i], v[k] - v[i])));
    }
    for (_, fact) in &scene.facts {
        let relation = match *fact {
            Fact::Face(_) => continue,
            Fact::Coplanar([i, j, k, l]) => {
                constraint!(dot(v[l] - v[i], cross(v[l] - v[j], v[l] - v[k])) = 0)
            }
            Fact::Orthogonal([f, g]) => constraint!(dot(n[f], n[g]) = 0),
            // The paper's faces are parallel only if they face the same way. A scene's need not.
            Fact::Parallel([f, g]) => constraint!(abs(il[f] * il[g] * dot(n[f], n[g])) = 1),
            Fact::EqualAngle([f, g, h, k]) => {
                constraint!(il[f] * il[g] * dot(n[f], n[g]) = il[h] * il[k] * dot(n[h], n[k]))
            }
        };
        model.add_for(Contractor::Box, relation);
    }
    // Each fact is one equation, and a face has three more for its normal.
    let equations = scene.facts.len() + 3 * faces.len();

    let (first, cancel) = (Arc::new(OnceLock::new()), Cancel::new());
    model.set_branching(Halving {
        coordinates: v.concat(),
        first: Arc::clone(&first),
        cancel: cancel.clone(),
    });
    // The search must not stop of its own accord before the rule has seen a box that is narrow enough.
    let options = Options::new().first().threads(1).precision(ASSIGNED / 100.0).cancel(&cancel);
    let options = options.contractors([Contractor::Hc3, Contractor::Box]);
    let answer =
        model.solve_with(&options.without(Technique::LocalSolver).timeout(deadline.left()))?;
    let sides = first.get().map(Vec::as_slice).or(answer.solutions().first().map(Solution::bounds));
    Ok(match sides {
        Some(sides) => Outcome::Solved(Solid::within(
            scene,
            sides,
            equations,
            Claim::Unproved("the paper's test"),
        )),
        None if answer.status() == Status::Complete => {
            Outcome::Refuted(scene.lines(0..scene.facts.len()))
        }
        None => Outcome::Unfinished,
    })
}
