//! Looks for a vertex whose whole variables are whole, by a short depth-first search of its own.
//! It only suggests a point, so it may use any planes on any box.

use std::sync::Arc;

use super::branching::is_fraction;
use super::draws::Draws;
use crate::bound::{Outer, Patience, WarmStart};
use crate::number::cut::{Integrality, parts};
use crate::number::interval::Interval;
use crate::search::context::Context;

/// A dive solves at most this many programs, and one more for each whole variable.
const MOST_PROGRAMS: usize = 20;
/// A neighbourhood of the best point frees between these shares of the whole variables.
const FREED: (f64, f64) = (0.15, 0.6);

/// The whole space, with most whole variables fixed as in the `best` point. Those on which it differs
/// from a relaxation's `vertex` are more likely to be free (Danna, Rothberg and Le Pape, 2005).
pub(super) fn neighbourhood(
    context: &Context,
    best: &[Interval],
    vertex: &[f64],
    draws: &mut Draws,
) -> Vec<Interval> {
    let mut bounds = context.compiled().root.clone();
    let freed = FREED.0 + (FREED.1 - FREED.0) * draws.share();
    for &variable in &context.compiled().wholes {
        let differs = (vertex[variable] - best[variable].lo).abs().min(1.0);
        if draws.share() > freed * (0.5 + 2.0 * differs) {
            bounds[variable] = best[variable];
        }
    }
    bounds
}

/// Rounds one fractional variable after another, and goes back when that refutes the box. Returns the
/// first vertex with no fraction, or else the last one that it saw.
pub(super) fn dive(
    context: &Context,
    outer: &mut Outer,
    bounds: Vec<Interval>,
    objective: usize,
    draws: &mut Draws,
) -> Option<Vec<f64>> {
    let wholes = &context.compiled().wholes;
    // A dive that always rounds up suits assignments, and one to the nearer value suits the rest.
    let (threshold, noise) = (if draws.share() < 0.5 { 0.5 } else { 0.0 }, 0.5 * draws.share());
    let mut waiting: Vec<(Vec<Interval>, Arc<WarmStart>)> =
        vec![(bounds, Arc::new(outer.warm_start()))];
    let mut last = None;
    for _ in 0..MOST_PROGRAMS + wholes.len() {
        let Some((mut bounds, warm)) = waiting.pop().filter(|_| !context.is_interrupted()) else {
            break;
        };
        outer.begin_box(Some(&warm));
        let outcome = outer.bound(&context.setup, &mut bounds, objective, Patience::Glance);
        let Some(vertex) = outcome.ok().and(outer.minimizer()) else { continue };
        let rounding = |&variable: &usize| {
            let fraction = vertex[variable] - vertex[variable].floor();
            let distance = if fraction > threshold { 1.0 - fraction } else { fraction };
            let first = usize::from(fraction > threshold);
            is_fraction(vertex[variable])
                .then(|| (distance + noise * draws.share(), variable, first))
        };
        let chosen = wholes.iter().filter_map(rounding).min_by(|a, b| a.0.total_cmp(&b.0));
        last = Some(vertex.to_vec());
        let Some((_, variable, first)) = chosen else { break };
        let halves = parts(bounds[variable], vertex[variable], Integrality::Whole);
        let warm = Arc::new(outer.warm_start());
        for half in [halves[1 - first], halves[first]].into_iter().filter(|half| !half.is_empty()) {
            bounds[variable] = half;
            waiting.push((bounds.clone(), Arc::clone(&warm)));
        }
    }
    last
}
