//! Decides a region round a point of simple fractions at which a constraint is exactly tight, or
//! divides by zero. Evaluation can refute no box that holds such a point.
//!
//! Each comparison is expanded about the point, with exact low coefficients. If the lowest terms
//! have the wrong sign in every direction, and outweigh the rest, the region has no solution but
//! perhaps the point. [`faces`] checks that, and [`leading`] first brings the right terms to the front.

mod faces;
mod leading;

use std::collections::BTreeMap;

use solver_symbolic::graph::{Comparison, Node, NodeId, Rational};

use super::exact::{self, Decision};
use super::prover::{Prover, Survey};
use super::root::Isolated;
use crate::algebra::{Coefficient, Expansion, Fraction, Polynomial, Series, fraction};
use crate::compile::Compiled;
use crate::number::interval::Interval;
use crate::problem::{Doubt, Holds, Proof, Solution};
use faces::{Excluded, Leaf, Offsets};

/// The order of the series, by the number of real variables. It keeps them to some hundreds of
/// terms. A model with more variables is not tried.
const ORDERS: [i32; 13] = [0, 10, 8, 6, 5, 4, 4, 3, 3, 3, 3, 3, 3];
/// A point is sought within each of these relative distances of a box that could not be decided.
const REACHES: [f64; 4] = [3e-2, 1e-3, 1e-5, 1e-7];
/// A point is worth a proof if a box of this relative radius round it cannot be refuted.
const HAIR: f64 = 1e-13;
/// The widest region, short of the whole space, has this radius relative to the point.
const WIDEST: f64 = 8.0;
/// Each further one is this many times narrower,
const SHRINKING: f64 = 4.0;
/// and there are this many. The last has a relative radius of about a millionth.
const REGIONS: i32 = 12;
/// Cases of the logic are told apart to this depth.
const DEEPEST_CASE: usize = 3;

/// A point, with a coordinate for each variable.
pub(crate) type Centre = Vec<Rational>;

/// Points of simple fractions near a box whose whole numbers are fixed, the simplest first.
pub(crate) fn centres_near(compiled: &Compiled, bounds: &[Interval]) -> Vec<Centre> {
    let within = |reach: f64| {
        let side = |(index, &side): (usize, &Interval)| {
            let size = if compiled.real[index] { compiled.size_of(index, side) } else { 0.0 };
            let wider = side + Interval::new(-reach, reach) * size;
            exact::simple_fraction(wider.intersect(compiled.problem.variables[index].outer))
        };
        compiled.variables_of(bounds).iter().enumerate().map(side).collect()
    };
    let is_suited = compiled.real_count < ORDERS.len() && compiled.has_fixed_wholes(bounds);
    REACHES.into_iter().filter(|_| is_suited).filter_map(within).collect()
}

impl Prover {
    /// A region round `centre` with no other solution. `budget` is the work that it may take.
    pub(crate) fn isolate_exactly(
        &mut self,
        compiled: &Compiled,
        centre: &[Rational],
        budget: &mut u64,
    ) -> Option<Isolated> {
        if self.survey(compiled, &region(compiled, centre, HAIR)) == Survey::Refuted {
            return None;
        }
        let narrowest = region(compiled, centre, WIDEST / SHRINKING.powi(REGIONS - 1));
        let mut decide =
            |region: Vec<Interval>| Some((exclude(compiled, centre, &region, budget)?, region));
        // If the narrowest fails, so will the rest.
        let least = decide(narrowest)?;
        let whole_space = region(compiled, centre, f64::INFINITY);
        let narrower = (0..REGIONS - 1).map(|count| WIDEST / SHRINKING.powi(count));
        let mut regions: Vec<_> = narrower.map(|share| region(compiled, centre, share)).collect();
        regions.insert(0, whole_space);
        regions.dedup();
        let (excluded, region) = regions.into_iter().find_map(decide).unwrap_or(least);
        let solution = match excluded {
            Excluded::Everything => None,
            Excluded::AllButCentre => claim_about(compiled, centre),
        };
        Some(Isolated { solution, region })
    }
}

/// The values that the variables may take within a relative distance of the centre. It is one
/// point in each variable that is not real.
fn region(compiled: &Compiled, centre: &[Rational], share: f64) -> Vec<Interval> {
    let side = |(index, &value): (usize, &Rational)| {
        let (at, outer) = (exact::enclose(value), compiled.problem.variables[index].outer);
        let radius = if compiled.real[index] { share * compiled.size_of(index, at) } else { 0.0 };
        (at + Interval::new(-radius, radius)).intersect(outer)
    };
    centre.iter().enumerate().map(side).collect()
}

/// What is to be reported of the centre, unless it is no solution.
fn claim_about(compiled: &Compiled, centre: &[Rational]) -> Option<Solution> {
    let point: Vec<Interval> = centre.iter().map(|&value| exact::enclose(value)).collect();
    let holds = match exact::decide_at(&compiled.problem, &compiled.nodes, centre, []) {
        Decision::Fails => Holds::Nowhere,
        Decision::Holds(_) => compiled.problem.extensions.decide(&point),
        Decision::Undecided => Holds::Undecided,
    };
    let claim = match holds {
        Holds::Nowhere => return None,
        Holds::Everywhere if compiled.is_within_domain(&point) => {
            // A wider box has one solution too, but nothing in a saved result could show that.
            let is_point = point.iter().all(|side| side.is_point());
            Solution::claim(&point, if is_point { Proof::Unique } else { Proof::Exists }, None)
        }
        _ => Solution::claim(&point, Proof::Unknown, Some(Doubt::Singular)),
    };
    // With a region it counts as a root, and is reported once however often it is found.
    let is_exists = claim.proof() == Proof::Exists;
    let widened = |side: &Interval| Interval::new(side.lo.next_down(), side.hi.next_up());
    let own = point
        .iter()
        .zip(&compiled.real)
        .map(|(side, &real)| if real { widened(side) } else { *side });
    Some(if is_exists { claim.with_evidence(own.collect(), Vec::new()) } else { claim })
}

/// What the series about the centre exclude of a region that holds it.
fn exclude(
    compiled: &Compiled,
    centre: &[Rational],
    region: &[Interval],
    budget: &mut u64,
) -> Option<Excluded> {
    let problem = &compiled.problem;
    let (mut offsets, mut inputs) = (Offsets::new(), Vec::new());
    for &id in &compiled.nodes {
        match *problem.graph.node(id) {
            Node::Variable(index) => {
                let (index, value) = (index as usize, centre[index as usize]);
                let mut shifted = Polynomial::constant(fraction::of_rational(value));
                if compiled.real[index] {
                    // From here on, the variable's node stands for its offset from the centre.
                    shifted.add_multiple(&Fraction::ONE, &Polynomial::atom(id));
                    let offset = (region[index] - exact::enclose(value)).hull(Interval::ZERO);
                    offsets.insert(id, Some(offset).filter(|o| o.is_bounded() && !o.is_point())?);
                }
                inputs.push((id, Series::exactly(&shifted)));
            }
            Node::Parameter(index) => {
                inputs.push((id, Expansion::uncertain(problem.parameters[index as usize])));
            }
            _ => {}
        }
    }
    let order = ORDERS[compiled.real_count];
    let mut expansion = Expansion::new(&problem.graph, &offsets, order, inputs, budget);
    let mut leaves = BTreeMap::new();
    for &id in &compiled.nodes {
        if let Node::Compare(comparison, left, right) = *problem.graph.node(id)
            && let Some((mut series, right)) = expansion.of(left).zip(expansion.of(right))
        {
            series.add_multiple(&Coefficient::Exact(Fraction::NEG_ONE), &right);
            leaves.insert(id, Leaf { comparison, series });
        }
    }
    let all: Vec<Literal> = problem.constraints.iter().map(|&id| (id, true)).collect();
    Cases { compiled, offsets: &offsets, leaves, budget }.exclude(all, Vec::new(), 0)
}

/// A condition, and the truth value that it must have.
type Literal = (NodeId, bool);

/// Works through the logic of the constraints.
struct Cases<'a> {
    compiled: &'a Compiled,
    offsets: &'a Offsets,
    /// The comparisons that have a series.
    leaves: BTreeMap<NodeId, Leaf>,
    budget: &'a mut u64,
}

impl Cases<'_> {
    /// What is excluded where all of `waiting` and all of `given` hold. Leaving a condition out
    /// only excludes less.
    fn exclude(
        &mut self,
        mut waiting: Vec<Literal>,
        mut given: Vec<Leaf>,
        depth: usize,
    ) -> Option<Excluded> {
        let (first_new, mut choices) = (given.len(), Vec::<Vec<Literal>>::new());
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some((id, truth)) = waiting.pop() {
            let each = |operands: &[NodeId]| operands.iter().map(|&id| (id, truth)).collect();
            match (self.compiled.problem.graph.node(id), truth) {
                _ if !seen.insert((id, truth)) => {}
                (Node::And(all), true) | (Node::Or(all), false) => waiting.append(&mut each(all)),
                (Node::And(any) | Node::Or(any), _) => choices.push(each(any)),
                (&Node::Not(operand), _) => waiting.push((operand, !truth)),
                _ => given.extend(self.leaves.get(&id).map(|leaf| {
                    let own = leaf.comparison;
                    let comparison: Comparison = if truth { own } else { own.negated() };
                    Leaf { comparison, series: leaf.series.clone() }
                })),
            }
        }
        let unknowns = self.compiled.real_count;
        leading::exclude(&given, first_new, self.offsets, unknowns, self.budget).or_else(|| {
            choices.into_iter().filter(|_| depth < DEEPEST_CASE).find_map(|cases| {
                // Every solution is in one of the cases.
                cases.into_iter().try_fold(Excluded::Everything, |least, case| {
                    Some(least.min(self.exclude(vec![case], given.clone(), depth + 1)?))
                })
            })
        })
    }
}
