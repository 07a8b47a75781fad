//! The boxes that together hold every global minimiser, if all of them are wanted.
//!
//! Nothing at or below the upper bound is then dropped. A box whose lower bound is within the gap is
//! put aside until the gap is closed. Those boxes are then split, one generation at a time.

use std::collections::BTreeMap;

use super::points::prove_point;
use crate::local::Local;
use crate::number::interval::Interval;
use crate::problem::{Doubt, Proof, Solution};
use crate::prove::{Prover, hull_of, is_subset};
use crate::search::context::Context;
use crate::search::found::{Found, MERGING_DISTANCE, Reach, Repeats};
use crate::search::frontier::Frontier;
use crate::search::task::Node;

/// A generation of more boxes than this is not split again. Minimisers that are isolated seldom keep
/// so many, and those that form a curve would never end.
const LARGEST_GENERATION: usize = 20_000;

/// The boxes that are done with, each with its lower bound.
#[derive(Debug, Default)]
pub(in crate::search) struct Minimizers(pub(in crate::search) Vec<Node>);

impl Minimizers {
    /// Once no other box waits, gives the workers the next generation, or keeps it as it is.
    pub(in crate::search) fn refill(&mut self, frontier: &mut Frontier) {
        if frontier.ready() > 0 {
            return;
        }
        let generation = std::mem::take(&mut frontier.finalists);
        let is_crowded = generation.len() + self.0.len() > LARGEST_GENERATION;
        for node in generation {
            if is_crowded { self.0.push(node) } else { frontier.push(node) }
        }
    }

    /// Joins the neighbours among those that are not above `upper_bound`, and the `best` point.
    pub(in crate::search) fn finish(
        &self,
        context: &Context,
        best: Option<&Solution>,
        upper_bound: f64,
    ) -> Vec<Solution> {
        let compiled = context.compiled();
        let kept = self.0.iter().filter(|node| node.lower_bound <= upper_bound);
        let boxes = kept.map(|node| compiled.variables_of(&node.cell.bounds));
        // Boxes with other whole values are never joined, and need not be compared.
        let mut by_wholes: BTreeMap<Vec<[u64; 2]>, Vec<&[Interval]>> = BTreeMap::new();
        for bounds in boxes.chain(best.map(Solution::bounds)) {
            let bits = |&whole: &usize| [bounds[whole].lo(), bounds[whole].hi()].map(f64::to_bits);
            by_wholes.entry(compiled.wholes.iter().map(bits).collect()).or_default().push(bounds);
        }
        let (mut prover, mut local) = (Prover::new(compiled), Local::default());
        let claim = |group: Solution| {
            let has_best = best.is_some_and(|best| is_subset(best.bounds(), group.bounds()));
            match has_best {
                true => Solution::claim(group.bounds(), Proof::Exists, None),
                false => with_feasible_point(context, &mut prover, &mut local, group.bounds())
                    .unwrap_or_else(|| {
                        Solution::claim(group.bounds(), Proof::Unknown, Some(Doubt::Edge))
                    }),
            }
        };
        by_wholes.into_values().flat_map(|boxes| joined(context, &boxes)).map(claim).collect()
    }
}

fn joined(context: &Context, boxes: &[&[Interval]]) -> Vec<Solution> {
    /// A search that was stopped does not wait for more boxes than this to be compared.
    const FEW: usize = 1_000;
    let joins = context.options.merge && (boxes.len() <= FEW || !context.is_interrupted());
    let reach = Reach::WidthOr(MERGING_DISTANCE * context.options.precision);
    let mut found = Found::new(joins.then_some(reach), Repeats::Never);
    // The doubt only lets them be joined.
    boxes.iter().for_each(|bounds| {
        found.add(Solution::claim(bounds, Proof::Unknown, Some(Doubt::Singular)))
    });
    found.finish(|_| None)
}

/// A box that holds `bounds`, and a feasible point that is in it or next to it.
fn with_feasible_point(
    context: &Context,
    prover: &mut Prover,
    local: &mut Local,
    bounds: &[Interval],
) -> Option<Solution> {
    let (compiled, interrupted) = (context.compiled(), &|| context.is_interrupted());
    let declared = compiled.problem.variables.iter().map(|variable| variable.inner);
    let margin = Interval::new(-context.options.precision, context.options.precision);
    let near = declared.zip(bounds).map(|(declared, &side)| declared.intersect(side + margin));
    let limits: Vec<Interval> = near.chain(compiled.problem.parameters.iter().copied()).collect();
    (!interrupted() && limits.iter().all(|side| !side.is_empty())).then_some(())?;
    let mut point: Vec<f64> =
        bounds.iter().chain(&compiled.problem.parameters).map(|side| side.midpoint()).collect();
    compiled.wholes.iter().for_each(|&whole| point[whole] = point[whole].round());
    local.find_feasible(compiled, &limits, &mut point, interrupted);
    let proved = prove_point(compiled, prover, &limits, &mut point, interrupted)?;
    Some(Solution::claim(&hull_of([bounds, proved.bounds()]), Proof::Exists, None))
}
