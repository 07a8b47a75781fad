//! Box consistency: shaves each bound of each variable of each constraint by interval Newton steps,
//! with the other variables held as intervals. Unlike hull consistency, it loses nothing where the
//! variable occurs more than once.
//!
//! It is from Benhamou, McAllester and Van Hentenryck, "CLP(intervals) revisited" (1994). A
//! constraint that is smooth on a bounded box is revised in `lanes.rs`, and any other in `slices.rs`.

mod lanes;
mod plan;
mod slices;

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};

use super::credit::Credit;
use super::hull::Ranges;
use super::{Contract, Effort, Setup, Workspace};
use crate::compile::Order;
use crate::number::batch::Block;
use crate::number::cut::share_lost;
use crate::number::interval::Interval;
use crate::problem::Refuted;
use crate::tape::Values;
use plan::{Constraint, Plan, Scope};

/// The default strategy leaves out a model with more steps, as its lanes would take much memory.
const MOST_STEPS: usize = 200_000;
/// The same on unbounded boxes, where every variable of every constraint is shaved.
const MOST_STEPS_TO_INFINITY: usize = 2_000;
/// The schedule starts as if a call cost this many evaluations of the constraints and their
/// derivatives. That is about ten times too many. It puts box consistency behind shaving and the
/// relaxation until it has shown its worth, since on most models they leave it nothing to gain.
const EXPECTED_EVALUATIONS: u64 = 150;
/// A bound is left alone once a slice of this share of the side cannot be refuted.
const THINNEST: f64 = 1e-3;
/// A variable wakes its constraints when it loses this share of its width,
const WAKE_RATIO: f64 = 0.01;
/// unless it is narrower than this already, where Newton's method does better.
const NARROW: f64 = 1e-12;
/// A revision has gained nothing if the sides lost less than this share of their widths in all.
const LEAST_GAIN: f64 = 0.02;
/// The work of a revision, apart from its evaluations.
const REVISION_WORK: u64 = 100;

impl Scope {
    /// A call ends once more than this many revisions in a row have gained nothing.
    fn patience(self) -> usize {
        match self {
            Self::All => usize::MAX,
            Self::Repeated => 1,
        }
    }

    /// Bounds can creep for ever. After this many revisions of each constraint, splitting does better.
    /// The default strategy has rounds of its own.
    fn most_revisions(self) -> usize {
        match self {
            Self::All => 2_000,
            Self::Repeated => 1,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct BoxConsistency {
    scope: Scope,
    /// These two are made when first needed, as many searches end without them.
    plan: Arc<OnceLock<Plan>>,
    scratch: Option<Scratch>,
}

#[derive(Clone, Debug)]
struct Scratch {
    values: Values,
    lanes: Ranges<Block>,
    /// The sides of the variables of a constraint, as they were before its revision.
    before: Vec<Interval>,
    /// For each constraint, its last revision that changed nothing. It is empty where only
    /// repeated variables are shaved, as such a call ends after few revisions.
    settled: Vec<Settled>,
}

/// A split leaves most constraints with the sides that they had, and so with nothing to do.
#[derive(Clone, Debug, Default)]
struct Settled {
    /// Of the constraint's inputs.
    sides: Vec<Interval>,
    /// It is charged again, so that a search does not depend on what its thread did before.
    work: u64,
}

impl Contract for BoxConsistency {
    fn new(_: &Setup) -> Option<Self> {
        Some(Self { scope: Scope::All, plan: Arc::default(), scratch: None })
    }

    fn suits(setup: &Setup) -> bool {
        let system = &setup.compiled.system;
        system.tape.steps.len() < MOST_STEPS && plan::has_repeated_variable(system)
    }

    fn follow_hull(&mut self) {
        self.scope = Scope::Repeated;
    }

    fn expected_work(&self, setup: &Setup) -> u64 {
        EXPECTED_EVALUATIONS * setup.compiled.system.work(Order::Derivatives)
    }

    fn contract(
        &mut self,
        setup: &Setup,
        workspace: &mut Workspace,
        bounds: &mut [Interval],
        effort: Effort,
    ) -> Result<(), Refuted> {
        let (system, scope) = (&setup.compiled.system, self.scope);
        let plan = self.plan.get_or_init(|| Plan::new(&setup.compiled, scope));
        let scratch = self.scratch.get_or_insert_with(|| Scratch {
            values: Values::new(&system.tape),
            lanes: Ranges::for_evaluation(&system.tape),
            before: Vec::new(),
            settled: vec![Settled::default(); if scope == Scope::All { plan.count() } else { 0 }],
        });
        let mut queue: VecDeque<usize> = (0..plan.count()).collect();
        let (mut queued, mut credit) = (vec![true; plan.count()], Credit::new(effort));
        let mut fruitless = 0;
        for _ in 0..scope.most_revisions() * plan.count() {
            let Some(index) = queue.pop_front() else { break };
            queued[index] = false;
            let (constraint, work_before) = (plan.constraint(system, index), workspace.work);
            if let Some(settled) = scratch.settled.get(index)
                && constraint.sides(bounds).eq(settled.sides.iter().copied())
            {
                workspace.work += settled.work;
                continue;
            }
            if setup.stop.is_due() {
                break;
            }
            scratch.revise(setup, constraint, scope, bounds, &mut workspace.work)?;
            scratch.remember(index, constraint, bounds, workspace.work - work_before);
            let mut gain = 0.0;
            for (&(input, _), &before) in constraint.entries.iter().zip(&scratch.before) {
                let lost = share_lost(before, bounds[input as usize]);
                gain += lost;
                if lost > WAKE_RATIO && before.width() > NARROW {
                    let is_idle = |&watcher: &usize| !std::mem::replace(&mut queued[watcher], true);
                    queue.extend(plan.watchers_of(input).iter().copied().filter(is_idle));
                }
            }
            credit.settle(gain, workspace.work - work_before);
            fruitless = if gain > LEAST_GAIN { 0 } else { fruitless + 1 };
            if credit.is_spent() || fruitless > scope.patience() {
                break;
            }
        }
        Ok(())
    }
}

impl Scratch {
    fn remember(&mut self, index: usize, constraint: &Constraint, bounds: &[Interval], work: u64) {
        let after = constraint.entries.iter().map(|own| bounds[own.0 as usize]);
        if let Some(settled) = self.settled.get_mut(index)
            && after.eq(self.before.iter().copied())
        {
            settled.sides.clear();
            settled.sides.extend(constraint.sides(bounds));
            settled.work = work;
        }
    }

    fn revise(
        &mut self,
        setup: &Setup,
        constraint: &Constraint,
        scope: Scope,
        bounds: &mut [Interval],
        work: &mut u64,
    ) -> Result<(), Refuted> {
        let (tape, Self { values, lanes, before, .. }) = (&setup.compiled.system.tape, self);
        before.clear();
        before.extend(constraint.entries.iter().map(|&(input, _)| bounds[input as usize]));
        let is_bounded = constraint.sides(bounds).all(|side| side.is_bounded());
        if !is_bounded && scope == Scope::Repeated {
            return Ok(());
        }
        for (&input, side) in constraint.inputs.iter().zip(constraint.sides(bounds)) {
            values.set_input(input as usize, side);
        }
        *work += REVISION_WORK + constraint.steps.evaluate(tape, values);
        let value = values.ranges[constraint.slot as usize];
        Refuted::unless(!value.is_disjoint(constraint.target))?;
        // Only steps that are defined on the whole box can run in the lanes.
        let is_smooth = values.is_lipschitz(constraint.slot as usize)
            && constraint.steps.slots.iter().all(|&slot| values.is_defined(slot as usize));
        if is_smooth && value.is_subset(constraint.target) {
            Ok(())
        } else if is_smooth && is_bounded {
            let slopes = &values.ranges;
            setup.path.run(lanes::Revision { tape, lanes, constraint, slopes, bounds, work })
        } else {
            slices::revise(tape, values, constraint, bounds, work)
        }
    }
}

/// Box consistency on every variable, where a box is unbounded. Out there, only a slope can show that
/// `exp(x)` stays above `x`.
#[derive(Clone, Debug)]
pub(crate) struct BoxToInfinity(BoxConsistency);

impl Contract for BoxToInfinity {
    fn new(setup: &Setup) -> Option<Self> {
        BoxConsistency::new(setup).map(Self)
    }

    fn suits(setup: &Setup) -> bool {
        let compiled = &setup.compiled;
        let inputs = &compiled.root[..compiled.tape.inputs];
        compiled.system.tape.steps.len() < MOST_STEPS_TO_INFINITY
            && inputs.iter().any(|side| !side.is_bounded())
    }

    fn applies_to(&self, variables: &[Interval]) -> bool {
        variables.iter().any(|side| !side.is_bounded())
    }

    fn expected_work(&self, setup: &Setup) -> u64 {
        setup.compiled.system.work(Order::Derivatives)
    }

    fn contract(
        &mut self,
        setup: &Setup,
        workspace: &mut Workspace,
        bounds: &mut [Interval],
        _: Effort,
    ) -> Result<(), Refuted> {
        self.0.contract(setup, workspace, bounds, Effort::Full)
    }
}
