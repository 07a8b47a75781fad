//! Box consistency: shaves each bound of each variable of each constraint by interval Newton steps,
//! with the other variables held as intervals.

use std::collections::VecDeque;

use super::cut::{can_cut, cut_point};
use super::share_lost;
use crate::number::interval::Interval;
use crate::number::primitive::{self, Regularity};
use crate::prove::System;
use crate::tape::{Slot, Values};

/// A bound is left alone once a slice of this share of the side cannot be refuted.
const THINNEST: f64 = 1e-3;
/// A variable wakes its constraints when it loses this share of its width.
const WAKING: f64 = 0.01;
const MOST_STEPS: usize = 200;

/// A constraint as a function of one of its variables.
#[derive(Clone, Debug)]
struct Section {
    variable: usize,
    derivative: usize,
    /// The steps of the value that depend on the variable, and then those of the derivative too.
    varying: [Vec<Slot>; 2],
}

#[derive(Clone, Debug)]
struct Constraint {
    slot: usize,
    target: Interval,
    steps: Vec<Slot>,
    sections: Vec<Section>,
}

/// The steps that each revision runs. It is shared by all workers.
#[derive(Clone, Debug)]
pub(crate) struct BoxPlan {
    constraints: Vec<Constraint>,
    watchers: Vec<Vec<usize>>,
}

impl BoxPlan {
    pub(crate) fn new(system: &System) -> Self {
        let tape = &system.tape;
        let (mut seen, mut varies) = (vec![false; tape.steps.len()], vec![false; tape.steps.len()]);
        let mut plan = Self { constraints: Vec::new(), watchers: vec![Vec::new(); tape.inputs] };
        for atom in
            system.atoms.iter().filter(|atom| atom.required && atom.target != Interval::ENTIRE)
        {
            let entries = system.entries_of(atom);
            let mut sections = Vec::new();
            for &(variable, derivative) in entries {
                let varying = [vec![atom.slot], vec![atom.slot, derivative]].map(|roots| {
                    let mut cone = tape.cone(roots, &mut seen);
                    for &slot in &cone {
                        let mut depends = slot == variable;
                        tape.for_each_operand(slot as usize, |operand| depends |= varies[operand]);
                        varies[slot as usize] = depends;
                    }
                    cone.retain(|&slot| varies[slot as usize] && slot != variable);
                    cone
                });
                plan.watchers[variable as usize].push(plan.constraints.len());
                sections.push(Section {
                    variable: variable as usize,
                    derivative: derivative as usize,
                    varying,
                });
            }
            let steps =
                tape.cone(entries.iter().map(|entry| entry.1).chain([atom.slot]), &mut seen);
            plan.constraints.push(Constraint {
                slot: atom.slot as usize,
                target: atom.target,
                steps,
                sections,
            });
        }
        plan
    }

    /// Returns `false` if the box holds no solution, and adds to `work`.
    pub(crate) fn narrow(
        &self,
        system: &System,
        values: &mut Values,
        bounds: &mut [Interval],
        work: &mut u64,
        interrupted: &dyn Fn() -> bool,
    ) -> bool {
        let inputs = system.tape.inputs;
        values.ranges[..inputs].copy_from_slice(&bounds[..inputs]);
        let mut queue: VecDeque<usize> = (0..self.constraints.len()).collect();
        let mut queued = vec![true; self.constraints.len()];
        let mut revisions = 2_000 * self.constraints.len();
        while let Some(index) = queue.pop_front().filter(|_| revisions > 0 && !interrupted()) {
            let constraint = &self.constraints[index];
            (queued[index], revisions) = (false, revisions - 1);
            for section in &constraint.sections {
                let mut shaving = Shaving { system, values, constraint, section, work };
                shaving.run(&constraint.steps);
                let before = bounds[section.variable];
                let lo = shaving.outermost(before, false).lo;
                let after =
                    Interval::new(lo, shaving.outermost(Interval::new(lo, before.hi), true).hi);
                if after.is_empty() {
                    return false;
                }
                (bounds[section.variable], values.ranges[section.variable]) = (after, after);
                if share_lost(before, after) > WAKING && before.width() > 1e-12 {
                    let watchers = self.watchers[section.variable].iter().copied();
                    queue.extend(
                        watchers.filter(|&watcher| !std::mem::replace(&mut queued[watcher], true)),
                    );
                }
            }
        }
        true
    }
}

struct Shaving<'a> {
    system: &'a System,
    values: &'a mut Values,
    constraint: &'a Constraint,
    section: &'a Section,
    work: &'a mut u64,
}

impl Shaving<'_> {
    fn run(&mut self, steps: &[Slot]) {
        self.values.evaluate(&self.system.tape, steps.iter().map(|&slot| slot as usize));
        *self.work += 25 * steps.len() as u64;
    }

    fn value_on(&mut self, slice: Interval, with_derivative: bool) -> Interval {
        self.values.set_input(self.section.variable, slice);
        self.run(&self.section.varying[usize::from(with_derivative)]);
        self.values.ranges[self.constraint.slot]
    }

    /// The lowest (or highest) slice of `side` that cannot be refuted; empty if there is none.
    /// Everything beyond it has been refuted, so its outer bound is a valid bound of the variable.
    fn outermost(&mut self, side: Interval, upper: bool) -> Interval {
        let mut slices = vec![side];
        let thinnest = if side.is_bounded() { THINNEST * side.width() } else { 0.0 };
        let mut steps = 0;
        while let Some(slice) = slices.pop() {
            let (outer, inner) = if upper { (slice.hi, slice.lo) } else { (slice.lo, slice.hi) };
            // The mean value theorem needs a member of the slice, and an infinite end is none.
            let edge = Interval::point(
                [outer, inner].into_iter().find(|end| end.is_finite()).unwrap_or(0.0),
            );
            steps += 1;
            if slice.is_empty() || self.value_on(slice, true).is_disjoint(self.constraint.target) {
                continue;
            }
            let smooth = self.values.regularity[self.constraint.slot] == Regularity::Lipschitz
                && self.values.regularity[self.section.derivative] > Regularity::Partial;
            let (slope, at_edge) =
                (self.values.ranges[self.section.derivative], self.value_on(edge, false));
            if steps > MOST_STEPS
                || (outer.is_finite() && !at_edge.is_disjoint(self.constraint.target))
            {
                return slice;
            }
            // For a solution `x`, `f(x) - f(edge)` is a slope times `x - edge`, by the mean value theorem.
            let stepped = match smooth && !at_edge.is_empty() {
                true => slice.intersect(
                    edge + primitive::multiply_project(
                        self.constraint.target - at_edge,
                        slope,
                        slice - edge,
                    ),
                ),
                false => slice,
            };
            if stepped.is_empty() {
                continue;
            }
            if stepped.width() <= thinnest || !can_cut(stepped) {
                return stepped;
            }
            if share_lost(slice, stepped) > 0.25 {
                slices.push(stepped);
            } else {
                // Newton stalls, so the halves are tried, the outer one first.
                let point = cut_point(stepped);
                let halves = [Interval::new(stepped.lo, point), Interval::new(point, stepped.hi)];
                slices.extend(if upper { halves } else { [halves[1], halves[0]] });
            }
        }
        Interval::EMPTY
    }
}
