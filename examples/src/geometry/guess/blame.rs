//! Chooses which guesses to drop, from where a fit is strained.

use super::assumed::{Assumed, Guess, Relation};
use super::surface::Surface;

/// The first round drops guesses whose blame is at least this share of the highest. Each later one
/// multiplies by it again, so that a mesh with conflicts everywhere takes few rounds.
const SHARE_OF_WORST: f64 = 0.8;
/// From this round on, neighbouring guesses are dropped together.
const CAREFUL_ROUNDS: i32 = 20;
/// A strain counts by this share at the hinges in the rest of its region.
const ELSEWHERE: f64 = 0.2;
/// Even a guess that the input meets exactly can be blamed, if no other is near.
const LEAST_DOUBT: f64 = 1e-3;

/// The most doubtful guesses at the most strained vertices. One guess can strain many vertices, so
/// while there is time to be careful, no two of them are neighbours.
pub(super) fn to_drop(
    surface: &Surface<'_>,
    Assumed { regions, guesses, .. }: &Assumed,
    strains: &[f64],
    round: i32,
) -> Vec<Guess> {
    let worst = |vertices: &[usize]| vertices.iter().map(|&v| strains[v]).fold(0.0, f64::max);
    let of_regions: Vec<f64> = regions.iter().map(|region| worst(&region.vertices)).collect();
    let faces = |guess: &Guess| surface.hinges[guess.hinge].faces.map(|face| surface.corners(face));
    let blame = |guess: &Guess| {
        let [small, large] = guess.regions.map(|region| of_regions[region]);
        let strain = match guess.relation {
            Relation::Coplanar => {
                faces(guess).map(worst).into_iter().fold(ELSEWHERE * small, f64::max)
            }
            Relation::Square => small.max(ELSEWHERE * large),
        };
        strain * guess.doubt.max(LEAST_DOUBT)
    };
    let mut blamed: Vec<(f64, Guess)> = guesses.iter().map(|own| (blame(own), *own)).collect();
    blamed.sort_by(|a, b| b.0.total_cmp(&a.0));
    let least = blamed.first().map_or(0.0, |own| own.0) * SHARE_OF_WORST.powi(round + 1);
    let mut is_taken = vec![false; strains.len()];
    let stands_alone = |guess: &Guess| {
        let is_alone = !faces(guess).iter().all(|face| face.iter().any(|&own| is_taken[own]));
        if is_alone && round < CAREFUL_ROUNDS {
            regions[guess.regions[0]].vertices.iter().for_each(|&vertex| is_taken[vertex] = true);
        }
        is_alone
    };
    let worst = blamed.into_iter().take_while(|own| own.0 >= least);
    worst.map(|own| own.1).filter(stands_alone).collect()
}
