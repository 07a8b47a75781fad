//! Finding and carrying holes at each node of the main search.

use std::sync::Arc;

use super::agenda::Agenda;
use super::formula::{Formula, Operation};
use super::revise::{Revision, Scratch};
use super::{Domain, Effort, Piece};
use crate::number::constant::Constants;
use crate::number::interval::Interval;
use crate::problem::Problem;
use crate::problem::layer::{Hole, Layer};

/// A cell is soon split at its holes anyway, so it pays to keep only a few.
const EFFORT: Effort = Effort { cap: 16, thorough: false };
/// A smaller gain wakes no constraint, unless it makes a hole or is one of whole numbers.
const WORTHWHILE: f64 = 0.1;
/// The revisions allowed at one node, for each constraint.
const REVISIONS: usize = 8;

#[derive(Debug)]
struct HolePlan {
    formulas: Vec<Formula>,
    /// The formulas that can make a hole. The others have nothing to add to the search's own
    /// propagation until one of their variables has a hole or changes.
    sources: Vec<u32>,
    /// For each variable, the formulas that hold it.
    watchers: Vec<Vec<u32>>,
    whole: Vec<bool>,
}

#[derive(Clone, Debug)]
struct Holes {
    plan: Arc<HolePlan>,
    domains: Vec<Domain>,
    agenda: Agenda,
    scratch: Scratch,
}

/// The narrowing that a search runs to find and carry holes, if any constraint can make one.
pub fn layer(problem: &Problem) -> Option<Box<dyn Layer>> {
    let mut constants = Constants::new();
    let mut formulas: Vec<_> = problem
        .constraints
        .iter()
        // The search decides a quantifier once on each box, which is as often as it pays.
        .filter(|&&root| !problem.graph.has_quantifier(root))
        .map(|&root| Formula::new(problem, &mut constants, root))
        .collect();
    if !formulas.iter().any(Formula::makes_holes) {
        return None;
    }
    // The finite layer has the relations on plain whole variables.
    formulas.retain(|formula| match formula.steps.split_last() {
        Some((root, rest))
            if matches!(root.operation, Operation::Row(..) | Operation::AllDifferent(_)) =>
        {
            !rest.iter().all(|step| step.whole && step.operation.is_leaf())
        }
        _ => true,
    });
    let mut watchers = vec![Vec::new(); problem.variables.len()];
    for (index, formula) in (0..).zip(&formulas) {
        formula.variables.iter().for_each(|&variable| watchers[variable as usize].push(index));
    }
    let sources =
        (0..).zip(&formulas).filter(|(_, f)| f.makes_holes()).map(|(index, _)| index).collect();
    let whole = problem.variables.iter().map(|variable| variable.whole).collect();
    let plan = Arc::new(HolePlan { formulas, sources, watchers, whole });
    Some(Box::new(Holes {
        plan,
        domains: Vec::new(),
        agenda: Agenda::default(),
        scratch: Scratch::default(),
    }))
}

impl Holes {
    /// Reads the cell into the domains, and wakes the constraints that may narrow them.
    fn load(&mut self, bounds: &[Interval], holes: &[Hole]) -> bool {
        let Self { plan, domains, agenda, .. } = self;
        domains.clear();
        domains.extend(bounds[..plan.whole.len()].iter().map(|&range| Domain::from(range)));
        for holes in holes.chunk_by(|a, b| a.variable == b.variable) {
            let variable = holes[0].variable as usize;
            if let Some(domain) = domains.get_mut(variable) {
                let gaps = holes.iter().map(|hole| Piece::new(hole.lo, true, hole.hi, true));
                *domain = domain.intersect(&Domain::gather(gaps).complement());
                plan.watchers[variable].iter().for_each(|&formula| agenda.push(formula));
            }
        }
        for (domain, _) in domains.iter_mut().zip(&plan.whole).filter(|(_, whole)| **whole) {
            *domain = domain.whole();
        }
        plan.sources.iter().for_each(|&formula| agenda.push(formula));
        !domains.iter().any(Domain::is_empty)
    }

    fn revise(&mut self, index: u32) -> bool {
        let Self { plan, domains, agenda, scratch } = self;
        let formula = &plan.formulas[index as usize];
        let Some(narrowed) = Revision::new(formula, domains, EFFORT, scratch).narrow() else {
            return false;
        };
        for (&variable, narrowed) in formula.variables.iter().zip(narrowed) {
            let (domain, whole) = (&mut domains[variable as usize], plan.whole[variable as usize]);
            if narrowed == domain {
                continue;
            }
            // Holes that came with the cell are never given up for the cap.
            let cap = EFFORT.cap.max(domain.pieces().len());
            let narrowed = if whole { narrowed.whole() } else { narrowed.clone() };
            let narrowed = narrowed.capped(cap).intersect(domain);
            let more_pieces = narrowed.pieces().len() > domain.pieces().len();
            if narrowed != *domain
                && (whole || more_pieces || domain.shrinks_by(&narrowed, WORTHWHILE))
            {
                let others =
                    plan.watchers[variable as usize].iter().filter(|&&other| other != index);
                others.for_each(|&other| agenda.push(other));
            }
            *domain = narrowed;
        }
        true
    }
}

impl Layer for Holes {
    fn narrow(&mut self, bounds: &mut [Interval], holes: &mut Vec<Hole>) -> bool {
        let mut possible = self.load(bounds, holes);
        let mut allowed = REVISIONS * self.plan.formulas.len();
        while let Some(index) = self.agenda.pop() {
            if possible && allowed > 0 {
                allowed -= 1;
                possible = self.revise(index);
            }
        }
        if possible {
            holes.retain(|hole| hole.variable as usize >= self.domains.len());
            let later = holes.len();
            for ((variable, domain), range) in (0..).zip(&self.domains).zip(bounds) {
                *range = domain.hull();
                let gaps = domain.pieces().windows(2).filter(|pair| pair[0].hi < pair[1].lo);
                holes.extend(gaps.map(|pair| Hole { variable, lo: pair[0].hi, hi: pair[1].lo }));
            }
            holes.rotate_left(later);
        }
        possible
    }

    fn fork(&self) -> Box<dyn Layer> {
        Box::new(self.clone())
    }
}
