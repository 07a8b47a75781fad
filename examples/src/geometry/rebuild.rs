//! Looks for a solid that obeys a scene, or shows that there is none.

use std::collections::BTreeSet;
use std::time::Duration;

use solver::Error;

use super::deadline::{Deadline, OutOfTime};
use super::direct::Direct;
pub use super::direct::SPLITTING_TOLERANCE;
use super::fit::{Fit, fit};
use super::layout::Layout;
use super::scene::Scene;
use super::solid::Solid;
use super::{paper, proof};

/// A conflict is first sought in parts of a scene that have under this share of its vertices,
const LARGEST_PART: f64 = 0.5;
/// and each part gets this share of the time that is left.
const TIME_FOR_A_PART: f64 = 0.2;
/// A solid without a proof is given up for one with, if this share of the time finds one.
const TIME_FOR_A_BETTER_PROOF: f64 = 0.1;

/// How the solid is looked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Method {
    /// The nearest solid and a Newton proof, with branch and prune behind them
    #[default]
    Newton,
    /// Only hull and box consistency, with splitting that trims the boxes
    Splitting,
    /// The model and the search of Ivezić (2012), which prove nothing
    Paper,
}

/// How a reconstruction ends.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// A solid was found.
    Solved(Solid),
    /// No solid obeys the facts at these lines with its vertices in their boxes.
    Refuted(Vec<usize>),
    /// The time ran out.
    Unfinished,
}

/// Looks for a solid that obeys the scene.
///
/// # Errors
/// If the solver refuses the model, as it does one that is too large.
pub fn rebuild(scene: &Scene, method: Method, timeout: Duration) -> Result<Outcome, Error> {
    let deadline = Deadline::after(timeout);
    match method {
        Method::Splitting => Direct::new(scene).by_splitting().solve(deadline),
        Method::Paper => paper::solve(scene, deadline),
        Method::Newton => {
            let layout = Layout::new(scene);
            match fit(scene, &layout, deadline) {
                Ok(fit) => conclude(scene, &layout, &fit, deadline),
                Err(OutOfTime) => Ok(Outcome::Unfinished),
            }
        }
    }
}

/// Proves the solid that a fit found, or looks into why it found none.
pub(super) fn conclude(
    scene: &Scene,
    layout: &Layout,
    fit: &Fit,
    deadline: Deadline,
) -> Result<Outcome, Error> {
    match fit {
        Fit::Strained(strains) => match refute_a_part(scene, strains, deadline)? {
            Some(lines) => Ok(Outcome::Refuted(lines)),
            None => Direct::new(scene).solve(deadline),
        },
        Fit::Found(pose) => {
            let solid = proof::prove(scene, layout, pose, deadline)?;
            if solid.is_proved() {
                return Ok(Outcome::Solved(solid));
            }
            if scene.collapsed(&solid.points).next().is_some() {
                return Direct::new(scene).solve(deadline);
            }
            let direct = Direct::new(scene).starting_from(&solid.points);
            Ok(match direct.solve(deadline.share(TIME_FOR_A_BETTER_PROOF))? {
                Outcome::Solved(better) if better.is_proved() => Outcome::Solved(better),
                refuted @ Outcome::Refuted(_) => refuted,
                _ => Outcome::Solved(solid),
            })
        }
    }
}

/// Tries ever larger parts round the vertex that is strained most.
fn refute_a_part(
    scene: &Scene,
    strains: &[f64],
    deadline: Deadline,
) -> Result<Option<Vec<usize>>, Error> {
    let worst = (0..strains.len()).max_by(|&a, &b| strains[a].total_cmp(&strains[b]));
    let mut chosen = BTreeSet::from_iter(worst);
    loop {
        let (part, reached) = scene.around(&chosen);
        if reached.len() <= chosen.len()
            || reached.len() as f64 > LARGEST_PART * strains.len() as f64
        {
            return Ok(None);
        }
        match Direct::new(&part).solve(deadline.share(TIME_FOR_A_PART))? {
            Outcome::Refuted(lines) => return Ok(Some(lines)),
            Outcome::Solved(_) => chosen = reached,
            Outcome::Unfinished => return Ok(None),
        }
    }
}
