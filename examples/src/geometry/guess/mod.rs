//! Rebuilds a mesh, by guessing which neighbouring faces are coplanar or square to each other.
//!
//! Each guess is allowed by the noise on its own. Where they conflict, the most doubtful are dropped
//! until a solid fits. Then each that was dropped is tried again, in case another was to blame.

mod blame;
mod flat;
mod state;
mod surface;

use std::time::Duration;

use solver::Error;

use super::deadline::{Deadline, OutOfTime};
use super::fit::{Fit, fit};
use super::layout::Layout;
use super::mesh::Mesh;
use super::proof::collapsed;
use super::rebuild::{Outcome, conclude};
use super::scene::{Kind, Scene};
use super::solid::Claim;
use super::vector::Vector;
use state::{Assumed, Guess, Relation, State};
use surface::Surface;

/// Dropped guesses are tried again until the fits have had this many equations in all. It is a
/// count and not a time, so that the solid is the same on any machine.
const EQUATIONS_TO_RESTORE: usize = 100_000;

/// How many guesses there were.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// Pairs of neighbours that are taken to be coplanar. A plane of n faces counts n - 1.
    pub coplanar: usize,
    /// Pairs of neighbouring planes that are taken to be square.
    pub square: usize,
    /// Guesses that conflicted with others.
    pub dropped: usize,
}

/// What became of a mesh.
#[derive(Clone, Debug)]
pub struct Rebuilt {
    /// What was assumed.
    pub scene: Scene,
    /// Which of the scene's vertices each point of the mesh is.
    pub vertex_of: Vec<usize>,
    /// How much of the scene is guessed.
    pub tally: Tally,
    /// Only polygons that cannot be flat are ever refuted.
    pub outcome: Outcome,
}

/// Looks for the solid nearest to a mesh, each of whose coordinates is within `noise` of the truth.
///
/// # Errors
/// If the solver refuses the model, as it does one that is too large.
pub fn rebuild_mesh(mesh: &Mesh, noise: f64, timeout: Duration) -> Result<Rebuilt, Error> {
    let deadline = Deadline::after(timeout);
    let (mut given, vertex_of) = mesh.scene(noise);
    for polygon in collapsed_polygons(&given, &given.centres()) {
        given.polygons[polygon].kind = Kind::Sliver;
    }
    let given = Scene::new(given.vertices, given.polygons, []);

    let surface = Surface::new(&given, noise - mesh.weld);
    let mut search = Search { state: State::new(&surface), surface, dropped: Vec::new(), deadline };
    let (assumed, mut outcome) = match search.run() {
        Ok(Trial { assumed, layout, fit }) => {
            let outcome = conclude(&assumed.scene, &layout, &fit, deadline)?;
            (assumed, outcome)
        }
        Err(OutOfTime) => (search.state.assumed(&search.surface), Outcome::Unfinished),
    };
    if let Outcome::Solved(solid) = &mut outcome
        && let Claim::Nearly { lines, .. } = &mut solid.claim
    {
        // Guesses have no lines.
        lines.clear();
    }
    let count = |kind: Relation| assumed.guesses.iter().filter(|own| own.relation == kind).count();
    let (coplanar, square) = (count(Relation::Coplanar), count(Relation::Square));
    let tally = Tally { coplanar, square, dropped: search.dropped.len() };
    Ok(Rebuilt { scene: assumed.scene, vertex_of, tally, outcome })
}

fn collapsed_polygons(scene: &Scene, points: &[Vector]) -> Vec<usize> {
    let faces = (0..scene.polygons.len()).filter(|&own| scene.polygons[own].kind == Kind::Face);
    let faces: Vec<usize> = faces.collect();
    collapsed(scene, points).map(|face| faces[face]).collect()
}

struct Search<'a> {
    surface: Surface<'a>,
    state: State,
    dropped: Vec<Guess>,
    deadline: Deadline,
}

/// Some guesses, and how they fit.
struct Trial {
    assumed: Assumed,
    layout: Layout,
    fit: Fit,
}

impl Search<'_> {
    /// Ends with a solid, or with no guess left.
    fn run(&mut self) -> Result<Trial, OutOfTime> {
        let mut trial = self.try_guesses()?;
        if matches!(trial.fit, Fit::Strained(_)) {
            // No guess is to blame if the polygons conflict on their own.
            let state = self.state.clone();
            self.state.is_dropped.fill(true);
            let bare = self.try_guesses()?;
            if matches!(bare.fit, Fit::Strained(_)) {
                return Ok(bare);
            }
            self.state = state;
        }
        for round in 0.. {
            let Fit::Strained(strains) = &trial.fit else { break };
            let blamed = blame::to_drop(&self.surface, &trial.assumed, strains, round);
            if std::env::var_os("DBG").is_some() {
                eprintln!(
                    "round {round}: {} eq, {} guesses, drop {} strain {:e} left {:?}",
                    trial.layout.equations.len(),
                    trial.assumed.guesses.len(),
                    blamed.len(),
                    strains.iter().copied().fold(0.0, f64::max),
                    self.deadline.left()
                );
            }
            if blamed.is_empty() {
                return Ok(trial);
            }
            for guess in blamed {
                guess.hinges.iter().for_each(|&hinge| self.state.is_dropped[hinge] = true);
                self.dropped.push(guess.clone());
            }
            trial = self.try_guesses()?;
        }
        Ok(self.restore(trial))
    }

    /// Takes back the dropped guesses that fit after all, the least doubtful first.
    fn restore(&mut self, mut best: Trial) -> Trial {
        let tries = EQUATIONS_TO_RESTORE / best.layout.equations.len().max(1);
        let mut dropped = std::mem::take(&mut self.dropped);
        dropped.sort_by(|a, b| a.doubt.total_cmp(&b.doubt));
        let untried = dropped.split_off(tries.min(dropped.len()));
        for guess in dropped {
            let state = self.state.clone();
            guess.hinges.iter().for_each(|&hinge| self.state.is_dropped[hinge] = false);
            match self.try_guesses() {
                Ok(trial @ Trial { fit: Fit::Found(_), .. }) => best = trial,
                _ => {
                    self.state = state;
                    self.dropped.push(guess);
                }
            }
        }
        self.dropped.extend(untried);
        best
    }

    /// Fits the guesses that stand. A triangle that they flatten into a line becomes a sliver, as the
    /// ones that close a T-junction should. A larger polygon has to stay a face, to be kept flat.
    fn try_guesses(&mut self) -> Result<Trial, OutOfTime> {
        loop {
            let assumed = self.state.assumed(&self.surface);
            let (scene, layout) = (&assumed.scene, Layout::new(&assumed.scene));
            let mut fit = fit(scene, &layout, self.deadline)?;
            let collapsed = match &fit {
                Fit::Found(pose) => collapsed_polygons(scene, &pose.points),
                Fit::Strained(_) => Vec::new(),
            };
            let larger = collapsed.iter().map(|&own| &scene.polygons[own].corners);
            let corners: Vec<&usize> = larger.filter(|own| own.len() > 3).flatten().collect();
            if !corners.is_empty() {
                let mut strains = vec![0.0; scene.vertices.len()];
                corners.into_iter().for_each(|&corner| strains[corner] = 1.0);
                fit = Fit::Strained(strains);
            } else if !collapsed.is_empty() {
                collapsed.into_iter().for_each(|polygon| self.state.kinds[polygon] = Kind::Sliver);
                continue;
            }
            return Ok(Trial { assumed, layout, fit });
        }
    }
}
