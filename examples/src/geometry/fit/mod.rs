//! Finds the solid nearest to the centres that obeys a layout, in floats. It proves nothing.
//!
//! It minimises the sum of the squared moves, plus a penalty on the equations and the bounds that
//! grows in stages. If the residuals do not fall as the penalty grows, the equations conflict, and
//! the residuals show where. Otherwise Newton's method removes what is left of them.

mod kkt;
mod pose;

use super::deadline::{Deadline, OutOfTime};
use super::layout::{Equation, Layout};
use super::scene::Scene;
use kkt::{Kkt, Rows};
pub(super) use pose::Pose;
use pose::Scaled;

/// Each stage divides the squared residuals by a slack, and ends once a step gains less than a share.
/// Only the last needs to be precise.
const STAGES: [(f64, f64); 4] = [(1e-1, 1e-2), (1e-3, 1e-2), (1e-5, 1e-2), (1e-7, 1e-4)];
/// It also ends after this many steps.
const MOST_STEPS: usize = 25;
/// A step is halved at most this often.
const MOST_HALVINGS: i32 = 20;
/// Planes cost nothing to move, but the factorisation needs some weight on them.
const PLANE_WEIGHT: f64 = 1e-6;
/// The penalty starts at this share of the way to a bound,
const AIM: f64 = 0.999;
/// and a solid may go this far. The rest is room for the proof.
const LIMIT: f64 = 0.9997;
/// In a conflict, a stage leaves more than this share of the residuals. Without one it leaves about a
/// hundredth, or a tenth near a singular solid.
const UNYIELDING: f64 = 0.7;
/// The slack of Newton's steps, and their weights on planes and on coordinates near a bound.
const NEWTON_SLACK: f64 = 1e-11;
const NEWTON_PLANE_WEIGHT: f64 = 1e-3;
const NEWTON_BOUND_WEIGHT: f64 = 1e3;
/// A residual of this many roundings counts as zero.
const ROUNDINGS: f64 = 16.0;

pub(super) enum Fit {
    Found(Pose),
    /// For each vertex, how far the equations and bounds round it are from holding.
    Strained(Vec<f64>),
}

struct Fitting<'a> {
    scaled: Scaled<'a>,
    kkt: Kkt,
    pose: Pose,
    rows: Rows,
    deadline: Deadline,
}

pub(super) fn fit(scene: &Scene, layout: &Layout, deadline: Deadline) -> Result<Fit, OutOfTime> {
    let scaled = Scaled::new(scene, layout);
    let pose = scaled.start();
    let rows = scaled.linearize(&pose);
    let mut fitting = Fitting { scaled, kkt: Kkt::default(), pose, rows, deadline };
    let mut last = f64::INFINITY;
    for (stage, (slack, least_gain)) in STAGES.into_iter().enumerate() {
        fitting.minimise(slack, least_gain)?;
        let left = violation(&fitting.pose, &fitting.rows).sqrt();
        // The first stages are too soft to tell a conflict from planes that meet at a small angle.
        if stage >= 2 && left > UNYIELDING * last && left > 1.0 - AIM {
            return Ok(Fit::Strained(fitting.strains(scene, layout)));
        }
        last = left;
    }
    let strains = fitting.strains(scene, layout);
    fitting.project()?;
    let is_inside = fitting.pose.moves.iter().all(|own| own.abs() <= LIMIT);
    Ok(match is_inside && roundings(&fitting.rows) <= ROUNDINGS {
        true => Fit::Found(fitting.pose),
        false => Fit::Strained(strains),
    })
}

impl Fitting<'_> {
    /// Gauss-Newton steps on the squared moves and the penalty, each halved until it gains.
    fn minimise(&mut self, slack: f64, least_gain: f64) -> Result<(), OutOfTime> {
        let merit = |pose: &Pose, rows: &Rows| {
            pose.moves.iter().map(|own| own * own).sum::<f64>() + violation(pose, rows) / slack
        };
        for _ in 0..MOST_STEPS {
            self.deadline.check()?;
            let moves = self.pose.moves.iter();
            let weights = moves.clone().map(|&own| 1.0 + f64::from(excess(own) != 0.0) / slack);
            let gradient = self.padded(moves.map(|&own| own + excess(own) / slack), 0.0);
            let weights = self.padded(weights, PLANE_WEIGHT);
            let Some(step) = self.kkt.step(&self.rows, &weights, &gradient, slack) else { break };
            let before = merit(&self.pose, &self.rows);
            if !self.take(&step, |pose, rows| merit(pose, rows) <= before)
                || merit(&self.pose, &self.rows) >= (1.0 - least_gain) * before
            {
                break;
            }
        }
        Ok(())
    }

    /// Newton's steps of least length, until rounding hides the residuals.
    fn project(&mut self) -> Result<(), OutOfTime> {
        let weight = |own: &f64| if own.abs() > AIM * AIM { NEWTON_BOUND_WEIGHT } else { 1.0 };
        let squares = |rows: &Rows| rows.residuals.iter().map(|own| own * own).sum::<f64>();
        let gradient = vec![0.0; self.scaled.unknowns()];
        for _ in 0..MOST_STEPS {
            self.deadline.check()?;
            if roundings(&self.rows) <= 1.0 {
                break;
            }
            let weights = self.padded(self.pose.moves.iter().map(weight), NEWTON_PLANE_WEIGHT);
            let (step, before) =
                (self.kkt.step(&self.rows, &weights, &gradient, NEWTON_SLACK), squares(&self.rows));
            let is_taken =
                step.is_some_and(|step| self.take(&step, |_, rows| squares(rows) < before));
            if !is_taken || squares(&self.rows) > UNYIELDING * before {
                break;
            }
        }
        Ok(())
    }

    /// A number for each move, followed by `filler` for the unknowns of the planes.
    fn padded(&self, of_moves: impl Iterator<Item = f64>, filler: f64) -> Vec<f64> {
        of_moves.chain(std::iter::repeat(filler)).take(self.scaled.unknowns()).collect()
    }

    /// Takes the step, or the first of its halves that is better. Returns whether there was one.
    fn take(&mut self, step: &[f64], is_better: impl Fn(&Pose, &Rows) -> bool) -> bool {
        for halvings in 0..MOST_HALVINGS {
            let pose = self.scaled.advance(&self.pose, step, 0.5_f64.powi(halvings));
            let rows = self.scaled.linearize(&pose);
            if is_better(&pose, &rows) {
                (self.pose, self.rows) = (pose, rows);
                return true;
            }
        }
        false
    }

    fn strains(&self, scene: &Scene, layout: &Layout) -> Vec<f64> {
        let beyond = |own: &[f64]| own.iter().map(|&part| excess(part).abs()).fold(0.0, f64::max);
        let mut strains: Vec<f64> = self.pose.moves.chunks(3).map(beyond).collect();
        let faces = scene.faces();
        for (&(equation, fact), residual) in layout.equations.iter().zip(&self.rows.residuals) {
            let vertices = match equation {
                Equation::Incidence { vertex, .. } => vec![vertex],
                _ => Scene::vertices_of(&scene.facts[fact].1, &faces),
            };
            vertices.into_iter().for_each(|v| strains[v] = strains[v].max(residual.abs()));
        }
        strains
    }
}

/// How far a move goes beyond what is aimed at, with its sign.
fn excess(share: f64) -> f64 {
    share - share.clamp(-AIM, AIM)
}

/// The sum of the squares of the residuals and the excesses.
fn violation(pose: &Pose, rows: &Rows) -> f64 {
    let all = pose.moves.iter().map(|&own| excess(own)).chain(rows.residuals.iter().copied());
    all.map(|own| own * own).sum()
}

/// The worst residual, in units of its rounding.
fn roundings(rows: &Rows) -> f64 {
    let each = rows.residuals.iter().zip(&rows.floors).map(|(own, floor)| own.abs() / floor);
    each.max_by(f64::total_cmp).unwrap_or(0.0)
}
