//! Box consistency: shaves each bound of each variable of each constraint by interval Newton steps,
//! with the other variables held as intervals.
//!
//! It is from Benhamou, McAllester and Van Hentenryck, "CLP(intervals) revisited" (1994).

use std::collections::VecDeque;
use std::sync::Arc;

use super::{Contract, Effort, Setup, Workspace};
use crate::compile::{Atom, Order, System};
use crate::number::cut::{can_cut, cut_point, share_lost};
use crate::number::interval::Interval;
use crate::number::primitive;
use crate::problem::Refuted;
use crate::tape::{Slot, Tape, Values};

/// The default strategy leaves out a model with more steps, as its plan would take long to build.
const MOST_TAPE_STEPS: usize = 2_000;
/// A bound is left alone once a slice of this share of the side cannot be refuted.
const THINNEST: f64 = 1e-3;
/// A variable wakes its constraints when it loses this share of its width,
const WAKING: f64 = 0.01;
/// unless it is narrower than this already, where Newton's method does better.
const NARROW: f64 = 1e-12;
/// A Newton step that takes less than this share off a slice has stalled.
const STALLED: f64 = 0.25;
/// The search for one bound gives up after this many slices.
const MOST_SLICES: usize = 200;
/// Bounds can creep for ever. After this many revisions of each constraint, splitting does better.
const MOST_REVISIONS: usize = 2_000;
/// The work of evaluating one step of the tape.
const STEP_WORK: u64 = 25;

/// A constraint as a function of one of its variables.
#[derive(Clone, Debug)]
struct Section {
    variable: usize,
    derivative: usize,
    /// The steps of the value that depend on the variable.
    value_steps: Vec<Slot>,
    /// The same, with those of the derivative.
    derivative_steps: Vec<Slot>,
}

#[derive(Clone, Debug)]
struct Constraint {
    slot: usize,
    target: Interval,
    steps: Vec<Slot>,
    sections: Vec<Section>,
}

/// The steps that each revision runs.
#[derive(Clone, Debug)]
struct Plan {
    constraints: Vec<Constraint>,
    /// For each input, the constraints that mention it.
    watchers: Vec<Vec<usize>>,
}

impl Plan {
    fn new(system: &System) -> Self {
        let tape = &system.tape;
        let (mut seen, mut varies) = (vec![false; tape.steps.len()], vec![false; tape.steps.len()]);
        let mut plan = Self { constraints: Vec::new(), watchers: vec![Vec::new(); tape.inputs] };
        let narrows = |atom: &&Atom| atom.required && atom.target != Interval::ENTIRE;
        for atom in system.atoms.iter().filter(narrows) {
            let entries = system.entries_of(atom);
            let mut sections = Vec::new();
            for &(variable, derivative) in entries {
                let mut varying = |roots: &[Slot]| {
                    let cone = tape.cone(roots.iter().copied(), &mut seen);
                    depending_on(variable, tape, cone, &mut varies)
                };
                plan.watchers[variable as usize].push(plan.constraints.len());
                sections.push(Section {
                    variable: variable as usize,
                    derivative: derivative as usize,
                    value_steps: varying(&[atom.slot]),
                    derivative_steps: varying(&[atom.slot, derivative]),
                });
            }
            let roots = entries.iter().map(|&(_, derivative)| derivative).chain([atom.slot]);
            plan.constraints.push(Constraint {
                slot: atom.slot as usize,
                target: atom.target,
                steps: tape.cone(roots, &mut seen),
                sections,
            });
        }
        plan
    }
}

/// The steps of `cone` that depend on `variable`. `varies` is scratch space, with a place for each slot.
fn depending_on(
    variable: Slot,
    tape: &Tape,
    mut cone: Vec<Slot>,
    varies: &mut [bool],
) -> Vec<Slot> {
    for &slot in &cone {
        let mut depends = slot == variable;
        tape.for_each_operand(slot as usize, |operand| depends |= varies[operand]);
        varies[slot as usize] = depends;
    }
    cone.retain(|&slot| varies[slot as usize] && slot != variable);
    cone
}

#[derive(Clone, Debug)]
pub(crate) struct BoxConsistency {
    plan: Arc<Plan>,
    values: Values,
}

impl Contract for BoxConsistency {
    fn new(setup: &Setup) -> Option<Self> {
        let system = &setup.compiled.system;
        Some(Self { plan: Arc::new(Plan::new(system)), values: Values::new(&system.tape) })
    }

    fn suits(setup: &Setup) -> bool {
        let compiled = &setup.compiled;
        let inputs = &compiled.root[..compiled.tape.inputs];
        compiled.system.tape.steps.len() < MOST_TAPE_STEPS
            && inputs.iter().any(|side| !side.is_bounded())
    }

    /// Out to infinity, only a slope can show that `exp(x)` stays above `x`.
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
        let (tape, work) = (&setup.compiled.system.tape, &mut workspace.work);
        let (Plan { constraints, watchers }, values) = (&*self.plan, &mut self.values);
        values.ranges[..tape.inputs].copy_from_slice(&bounds[..tape.inputs]);
        let mut queue: VecDeque<usize> = (0..constraints.len()).collect();
        let mut queued = vec![true; constraints.len()];
        for _ in 0..MOST_REVISIONS * constraints.len() {
            let Some(index) = queue.pop_front().filter(|_| !setup.stop.is_due()) else { break };
            let constraint = &constraints[index];
            queued[index] = false;
            for section in &constraint.sections {
                let before = bounds[section.variable];
                let after = Revision { tape, values, constraint, section, work }.narrow(before)?;
                (bounds[section.variable], values.ranges[section.variable]) = (after, after);
                if share_lost(before, after) > WAKING && before.width() > NARROW {
                    let is_idle = |&watcher: &usize| !std::mem::replace(&mut queued[watcher], true);
                    queue.extend(watchers[section.variable].iter().copied().filter(is_idle));
                }
            }
        }
        Ok(())
    }
}

/// One bound of a side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum End {
    Lower,
    Upper,
}

/// The narrowing of one variable by one constraint.
struct Revision<'a> {
    tape: &'a Tape,
    values: &'a mut Values,
    constraint: &'a Constraint,
    section: &'a Section,
    work: &'a mut u64,
}

impl Revision<'_> {
    fn narrow(&mut self, side: Interval) -> Result<Interval, Refuted> {
        self.evaluate(&self.constraint.steps);
        let lo = self.outermost(side, End::Lower).lo;
        let hi = self.outermost(Interval::new(lo, side.hi), End::Upper).hi;
        Some(Interval::new(lo, hi)).filter(|side| !side.is_empty()).ok_or(Refuted)
    }

    fn evaluate(&mut self, steps: &[Slot]) {
        self.values.evaluate(self.tape, steps.iter().map(|&slot| slot as usize));
        *self.work += STEP_WORK * steps.len() as u64;
    }

    fn value_on(&mut self, slice: Interval, order: Order) -> Interval {
        self.values.set_input(self.section.variable, slice);
        self.evaluate(match order {
            Order::Values => &self.section.value_steps,
            Order::Derivatives => &self.section.derivative_steps,
        });
        self.values.ranges[self.constraint.slot]
    }

    /// The slice of `side` nearest to `end` that cannot be refuted; empty if there is none.
    /// Everything beyond it has been refuted, so its outer bound is a valid bound of the variable.
    fn outermost(&mut self, side: Interval, end: End) -> Interval {
        let target = self.constraint.target;
        let mut slices = vec![side];
        let thinnest = if side.is_bounded() { THINNEST * side.width() } else { 0.0 };
        let mut tried = 0;
        while let Some(slice) = slices.pop() {
            tried += 1;
            if slice.is_empty() || self.value_on(slice, Order::Derivatives).is_disjoint(target) {
                continue;
            }
            let (outer, inner) = match end {
                End::Lower => (slice.lo, slice.hi),
                End::Upper => (slice.hi, slice.lo),
            };
            // The mean value theorem needs a member of the slice, and an infinite end is none.
            let finite = [outer, inner].into_iter().find(|bound| bound.is_finite());
            let edge = Interval::point(finite.unwrap_or(0.0));
            let is_smooth = self.values.is_lipschitz(self.constraint.slot)
                && self.values.is_defined(self.section.derivative);
            let slope = self.values.ranges[self.section.derivative];
            let at_edge = self.value_on(edge, Order::Values);
            if tried > MOST_SLICES || (outer.is_finite() && !at_edge.is_disjoint(target)) {
                return slice;
            }
            // For a solution `x`, `f(x) - f(edge)` is a slope times `x - edge`, by the mean value theorem.
            let stepped = if is_smooth && !at_edge.is_empty() {
                let offset = primitive::multiply_project(target - at_edge, slope, slice - edge);
                slice.intersect(edge + offset)
            } else {
                slice
            };
            if stepped.is_empty() {
                continue;
            }
            if stepped.width() <= thinnest || !can_cut(stepped) {
                return stepped;
            }
            if share_lost(slice, stepped) > STALLED {
                slices.push(stepped);
            } else {
                // The halves are tried, the outer one first.
                let point = cut_point(stepped);
                let (low, high) =
                    (Interval::new(stepped.lo, point), Interval::new(point, stepped.hi));
                slices.extend(if end == End::Upper { [low, high] } else { [high, low] });
            }
        }
        Interval::EMPTY
    }
}
