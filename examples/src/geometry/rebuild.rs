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
use super::solid::{Claim, Solid};
use super::{paper, proof};

/// A conflict is first sought in parts of a scene that have under this share of its vertices,
const LARGEST_PART: f64 = 0.5;
/// and each part gets this share of the time that is left.
const TIME_FOR_A_PART: f64 = 0.2;
/// The direct model may prove what the layout does not. It gets this share of the time to try,
const TIME_FOR_A_BETTER_PROOF: f64 = 0.1;
/// on a scene of up to this many facts if nothing is proved,
const MOST_FACTS_IF_UNPROVED: usize = 5_000;
/// or this many if only some equations are not. On larger ones it has more redundant equations.
const MOST_FACTS_IF_NEARLY: usize = 100;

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
    /// The face at this line is too thin for its normal to be clear, and a conflict rests on it.
    Undecided(usize),
    /// The time ran out.
    Unfinished,
}

impl Outcome {
    /// The models take a face to have collapsed once its triangle has, which may ask too much.
    fn checked(self, scene: &Scene) -> Self {
        match &self {
            Self::Refuted(lines) if let Some(face) = scene.unclear_face(lines) => {
                Self::Undecided(face.line)
            }
            _ => self,
        }
    }
}

/// Looks for a solid that obeys the scene.
///
/// # Errors
/// If the solver refuses the model, as it does one that is too large.
pub fn rebuild(scene: &Scene, method: Method, timeout: Duration) -> Result<Outcome, Error> {
    let deadline = Deadline::after(timeout);
    match method {
        Method::Splitting => Ok(Direct::new(scene).by_splitting().solve(deadline)?.checked(scene)),
        Method::Paper => Ok(paper::solve(scene, deadline)?.checked(scene)),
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
    let outcome = match fit {
        Fit::Strained(strains) => refute_a_part(scene, strains, deadline)?.map(Outcome::Refuted),
        Fit::Found(pose) => match proof::prove(scene, layout, pose, deadline)? {
            Some(solid) => Some(with_best_proof(scene, solid, deadline)?),
            None => None,
        },
    };
    let outcome = match outcome {
        Some(outcome) => outcome,
        None if deadline.check().is_err() => Outcome::Unfinished,
        None => Direct::new(scene).solve(deadline)?,
    };
    Ok(outcome.checked(scene))
}

fn with_best_proof(scene: &Scene, solid: Solid, deadline: Deadline) -> Result<Outcome, Error> {
    let most_facts = match solid.claim {
        Claim::Exact => 0,
        Claim::Nearly { .. } => MOST_FACTS_IF_NEARLY,
        _ => MOST_FACTS_IF_UNPROVED,
    };
    if scene.facts.len() >= most_facts || deadline.check().is_err() {
        return Ok(Outcome::Solved(solid));
    }
    let direct = Direct::new(scene).starting_from(&solid.points);
    Ok(match direct.solve(deadline.share(TIME_FOR_A_BETTER_PROOF))? {
        Outcome::Solved(own) if own.claim == Claim::Exact => Outcome::Solved(own),
        Outcome::Solved(own) if own.is_proved() && !solid.is_proved() => Outcome::Solved(own),
        refuted @ Outcome::Refuted(_) if !solid.is_proved() => refuted,
        _ => Outcome::Solved(solid),
    })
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
            _ => return Ok(None),
        }
    }
}
