//! Rebuilds a mesh, by guessing which neighbouring faces are coplanar or square to each other.
//!
//! Each guess is allowed by the noise on its own. Where they conflict, the most doubtful are dropped
//! until a solid fits. Then each that was dropped is tried again, in case another was to blame.

mod assumed;
mod blame;
mod flat;
mod patch;
mod search;
mod surface;

use std::time::Duration;

use solver::Error;

use super::deadline::Deadline;
use super::mesh::Mesh;
use super::rebuild::{Outcome, conclude};
use super::scene::Scene;
use super::solid::Claim;
use assumed::Relation;
use search::{Search, Trial};
use surface::Surface;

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
    /// What was assumed. If the time ran out, that is only that the polygons are flat.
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
    let (given, vertex_of) = mesh.scene(noise);
    let surface = Surface::new(&given, noise - mesh.weld);
    let found = Search::new(&surface, deadline).and_then(|mut own| Ok((own.run()?, own.dropped())));
    let Ok((Trial { assumed, layout, fit }, dropped)) = found else {
        let (tally, outcome) = (Tally::default(), Outcome::Unfinished);
        return Ok(Rebuilt { scene: given, vertex_of, tally, outcome });
    };
    let mut outcome = conclude(&assumed.scene, &layout, &fit, deadline)?;
    if let Outcome::Solved(solid) = &mut outcome
        && let Claim::Nearly { lines, .. } = &mut solid.claim
    {
        // Guesses have no lines.
        lines.clear();
    }
    let coplanar = given.polygons.len() - assumed.regions.len();
    let square = assumed.guesses.iter().filter(|own| own.relation == Relation::Square).count();
    let tally = Tally { coplanar, square, dropped };
    Ok(Rebuilt { scene: assumed.scene, vertex_of, tally, outcome })
}
