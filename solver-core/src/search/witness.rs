//! The witness mode, for tests: after each step that discards points, the search checks that known
//! solutions are still covered, and panics with the name of the step that lost one.
//!
//! It needs the feature `witness`. Without that, every check here compiles to nothing.

use std::fmt;

use super::recipe::Id;
use crate::compile::{Compiled, Demands, Order};
use crate::number::interval::Interval;
use crate::problem::layer::Cell;
use crate::problem::{Problem, Proof, Refuted, Solution};
use crate::prove::{is_subset, meet};
use crate::tape::Values;

const ENABLED: bool = cfg!(feature = "witness");

/// A step that discards points.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Simplification,
    Rewriting,
    Decomposition,
    Contractor(Id),
    Layers,
    Split,
    Exclusion,
    Judgement,
    Cutoff,
    Sliding,
    OuterApproximation,
    Cut,
    Basin,
    Trial,
    Infinity,
    Enumeration,
    Merge,
}

impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Contractor(contractor) => {
                return write!(out, "the contractor {}", contractor.name());
            }
            Self::Simplification => "simplification",
            Self::Rewriting => "rewriting",
            Self::Decomposition => "solving parts apart",
            Self::Layers => "a layer of domains, or a propagator",
            Self::Split => "a split",
            Self::Exclusion => "an exclusion",
            Self::Judgement => "the judgement of a box",
            Self::Cutoff => "a cutoff",
            Self::Sliding => "sliding by monotonicity",
            Self::OuterApproximation => "the outer approximation",
            Self::Cut => "a row of the outer approximation",
            Self::Basin => "the basin of a minimum",
            Self::Trial => "the trial of a split",
            Self::Infinity => "ruling out infinity",
            Self::Enumeration => "the enumeration",
            Self::Merge => "a merge",
        })
    }
}

/// A small box that holds a solution. It is followed while a box holds all of it, and is lost
/// once none meets it.
#[derive(Clone, Debug)]
struct Witness {
    /// Its variables, its parameters, and then the subterms whose ranges a box keeps.
    ranges: Vec<Interval>,
    /// How many of those are variables and parameters.
    inputs: usize,
    /// Where a box keeps the range of what is minimised, and the value of that here.
    objective: Option<(usize, Interval)>,
}

impl Witness {
    fn is_in(&self, bounds: &[Interval]) -> bool {
        let is_sought = |(position, value): (usize, Interval)| {
            bounds.get(position).is_none_or(|&range| value.is_subset(range))
        };
        is_subset(&self.ranges[..self.inputs], bounds) && self.objective.is_none_or(is_sought)
    }

    fn meets(&self, bounds: &[Interval]) -> bool {
        meet(&self.ranges, bounds)
    }

    /// Whether its objective may be `lower_bound` or more.
    fn may_reach(&self, lower_bound: f64) -> bool {
        self.objective.is_none_or(|(_, value)| lower_bound <= value.hi)
    }

    #[track_caller]
    fn require(&self, is_covered: bool, step: Step) {
        assert!(is_covered, "{step} lost the witness {:?}", &self.ranges[..self.inputs]);
    }
}

/// What is minimised over these inputs, or `None` if they are surely no solution.
fn assess(compiled: &Compiled, inputs: &[Interval]) -> Option<Interval> {
    let (system, mut values) = (&compiled.system, Values::new(&compiled.system.tape));
    system.evaluate(&mut values, inputs, Order::Values);
    let objective =
        system.objective.map_or(Interval::ENTIRE, |atom| values.ranges[atom.slot as usize]);
    let may_hold = system.demands(&values, None, &mut Demands::default()).is_ok();
    (may_hold && !compiled.is_outside_domain(inputs)).then_some(objective)
}

/// Some known solutions: all of them, or those that a box held before a step.
#[derive(Clone, Debug, Default)]
pub(super) struct Witnesses(Vec<Witness>);

impl Witnesses {
    /// Each box has a side for each variable, and then one for each parameter. Those are dropped if
    /// numbers have taken the place of the parameters.
    pub(super) fn new(boxes: &[Vec<Interval>], problem: &Problem) -> Self {
        let most = problem.variables.len() + problem.parameters.len();
        let witness = |ranges: &Vec<Interval>| {
            let inputs = ranges.len().min(most);
            Witness { ranges: ranges[..inputs].to_vec(), inputs, objective: None }
        };
        Self(if ENABLED { boxes.iter().map(witness).collect() } else { Vec::new() })
    }

    /// Checks that the compiled model still has each for a solution, and works out its subterms.
    pub(super) fn compile(mut self, compiled: &Compiled) -> Self {
        let (tape, kept) = (&compiled.tape, &compiled.coordinates.slots);
        for witness in self.0.iter_mut().filter(|_| ENABLED) {
            assert_eq!(witness.inputs, tape.inputs, "a witness has a side for each input");
            let objective = assess(compiled, &witness.ranges);
            witness.require(objective.is_some(), Step::Simplification);
            witness.objective = compiled.objective.zip(objective);

            let mut values = Values::new(tape);
            values.ranges[..tape.inputs].copy_from_slice(&witness.ranges);
            values.evaluate(tape, tape.inputs..tape.steps.len());
            witness.ranges = kept.iter().map(|&slot| values.ranges[slot as usize]).collect();
            let mut requirements = compiled.requirements.all().iter();
            let holds =
                requirements.all(|row| !values.ranges[row.slot as usize].is_disjoint(row.target));
            witness.require(holds && witness.meets(&compiled.root), Step::Rewriting);
        }
        self
    }

    #[inline]
    fn iter(&self) -> impl Iterator<Item = &Witness> {
        if ENABLED { &self.0[..] } else { &[] }.iter()
    }

    /// Those that the box holds.
    #[inline]
    pub(super) fn inside(&self, bounds: &[Interval]) -> Self {
        Self(self.iter().filter(|witness| witness.is_in(bounds)).cloned().collect())
    }

    /// Stops following those that a box may hold.
    #[inline]
    pub(super) fn release(&mut self, bounds: &[Interval]) {
        if ENABLED {
            self.0.retain(|witness| !witness.meets(bounds));
        }
    }

    /// Requires each to meet one of the boxes that `step` left.
    #[inline]
    pub(super) fn check<'a, Boxes>(&self, step: Step, boxes: impl Fn() -> Boxes)
    where
        Boxes: IntoIterator<Item = &'a [Interval]>,
    {
        for witness in self.iter() {
            witness.require(boxes().into_iter().any(|bounds| witness.meets(bounds)), step);
        }
    }

    /// Requires something of the variables and parameters of each.
    #[inline]
    pub(super) fn check_each(&self, step: Step, holds: impl Fn(&[Interval]) -> bool) {
        self.iter()
            .for_each(|witness| witness.require(holds(&witness.ranges[..witness.inputs]), step));
    }

    /// Requires each to be in the cell that the layers left, and in none of its holes.
    #[inline]
    pub(super) fn check_cell(&self, cell: Option<&Cell>) {
        for witness in self.iter() {
            let is_kept = cell.is_some_and(|cell| {
                let is_in_a_hole = cell.holes.iter().any(|hole| {
                    let value = witness.ranges[hole.variable as usize];
                    hole.lo < value.lo && value.hi < hole.hi
                });
                witness.meets(&cell.bounds) && !is_in_a_hole
            });
            witness.require(is_kept, Step::Layers);
        }
    }

    /// Requires each that lies in `region` to be the root that is reported for it.
    #[inline]
    pub(super) fn check_exclusion(&self, region: &[Interval], root: Option<&Solution>) {
        self.inside(region).check(Step::Exclusion, || root.map(Solution::bounds));
    }

    /// Requires a solution's claims of uniqueness to hold of the witnesses.
    #[inline]
    pub(super) fn check_claim(&self, solution: &Solution) {
        if !ENABLED {
            return;
        }
        solution.exclusion().inspect(|region| self.check_exclusion(region, Some(solution)));
        let count = solution.bounds().len();
        let held = self.inside(solution.bounds());
        for (a, b) in held.iter().flat_map(|a| held.iter().map(move |b| (a, b))) {
            let has_same_parameters = a.ranges[count..a.inputs] == b.ranges[count..b.inputs];
            let may_be_same = a.meets(&b.ranges[..count]) || !has_same_parameters;
            a.require(solution.proof() != Proof::Unique || may_be_same, Step::Exclusion);
        }
    }

    /// Requires each to meet the box that is `left`, or to be no better than the `lower_bound` that stands
    /// for what was dropped.
    #[inline]
    pub(super) fn check_bound(
        &self,
        step: Step,
        left: Option<&[Interval]>,
        lower_bound: Option<f64>,
    ) {
        for witness in self.iter() {
            let is_left = left.is_some_and(|bounds| witness.meets(bounds));
            witness.require(
                is_left || lower_bound.is_some_and(|lower_bound| witness.may_reach(lower_bound)),
                step,
            );
        }
    }

    /// Runs `slide`, which may drop a solution only for one that is no worse: on the face that it
    /// keeps or, if it keeps nothing, just beyond a face.
    #[inline]
    pub(super) fn watch_sliding(
        &self,
        compiled: &Compiled,
        bounds: &mut [Interval],
        slide: impl FnOnce(&mut [Interval]) -> Result<(), Refuted>,
    ) -> Result<(), Refuted> {
        let held = self.inside(bounds);
        let before = if ENABLED { bounds[..compiled.variables()].to_vec() } else { Vec::new() };
        let outcome = slide(bounds);
        for witness in held.iter() {
            let inputs = &witness.ranges[..witness.inputs];
            let is_no_worse = |moved: &[Interval]| {
                assess(compiled, moved).is_some_and(|value| witness.may_reach(value.lo))
            };
            let onto_box = |(value, side): (&Interval, &Interval)| {
                Interval::new(
                    value.lo.max(side.lo).min(side.hi),
                    value.hi.max(side.lo).min(side.hi),
                )
            };
            let is_no_worse_beyond = |(index, side): (usize, &Interval)| {
                // Beyond the last float there is no other, but there are real numbers.
                let below = Interval::new(side.lo.next_down(), side.lo.next_down().max(f64::MIN));
                let above = Interval::new(side.hi.next_up().min(f64::MAX), side.hi.next_up());
                [below, above].into_iter().any(|beyond| {
                    let mut moved = inputs.to_vec();
                    moved[index] = beyond;
                    is_no_worse(&moved)
                })
            };
            let is_replaced = if outcome.is_ok() {
                is_no_worse(&inputs.iter().zip(&*bounds).map(onto_box).collect::<Vec<_>>())
            } else {
                before.iter().enumerate().any(is_no_worse_beyond)
            };
            witness.require(is_replaced, Step::Sliding);
        }
        outcome
    }
}
