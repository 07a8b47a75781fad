//! Chooses which guesses to drop, from where a fit is strained.

use super::state::{Assumed, Guess, Relation};
use super::surface::Surface;

/// A round drops the guesses whose blame is at least this share of the highest. Each later round
/// multiplies by it again, so that a mesh with conflicts everywhere takes few rounds.
const SHARE_OF_WORST: f64 = 0.5;
/// From this round on, neighbouring guesses are dropped together.
const CAREFUL_ROUNDS: i32 = 10;
/// A strain counts by this share at the hinges in the rest of its region.
const ELSEWHERE: f64 = 0.2;
/// Even a guess that the input meets exactly can be blamed, if no other is near.
const LEAST_DOUBT: f64 = 1e-3;

/// The most doubtful guesses at the most strained vertices. One guess can strain many vertices, so
/// while there is time to be careful, no two of them are neighbours.
pub(super) fn to_drop<'a>(
    surface: &Surface<'_>,
    Assumed { regions, guesses, .. }: &'a Assumed,
    strains: &[f64],
    round: i32,
) -> Vec<&'a Guess> {
    let worst = |vertices: &[usize]| vertices.iter().map(|&v| strains[v]).fold(0.0, f64::max);
    let of_regions: Vec<f64> = regions.iter().map(|region| worst(&region.vertices)).collect();
    let faces =
        |guess: &Guess| surface.hinges[guess.hinges[0]].faces.map(|face| surface.corners(face));
    let blame = |guess: &Guess| {
        let [small, large] = guess.regions.map(|region| of_regions[region]);
        let strain = match guess.relation {
            Relation::Coplanar => worst(&faces(guess).concat()).max(ELSEWHERE * small),
            Relation::Square => small.max(ELSEWHERE * large),
        };
        strain * guess.doubt.max(LEAST_DOUBT)
    };
    let mut blamed: Vec<(f64, &Guess)> =
        guesses.iter().map(|guess| (blame(guess), guess)).collect();
    blamed.sort_by(|a, b| b.0.total_cmp(&a.0));
    let least = blamed.first().map_or(0.0, |own| own.0) * SHARE_OF_WORST.powi(round + 1);
    let mut is_taken = vec![false; strains.len()];
    let stands_alone = |guess: &&Guess| {
        let vertices = &regions[guess.regions[0]].vertices;
        let is_alone = !faces(guess).concat().iter().any(|&vertex| is_taken[vertex]);
        if is_alone && round < CAREFUL_ROUNDS {
            vertices
                .iter()
                .chain(&faces(guess).concat())
                .for_each(|&vertex| is_taken[vertex] = true);
        }
        is_alone
    };
    blamed
        .into_iter()
        .take_while(|own| own.0 >= least)
        .map(|own| own.1)
        .filter(stands_alone)
        .collect()
}
