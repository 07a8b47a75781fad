//! Proves a saved result again, with none of the search's arithmetic, derivatives or contractors.
//!
//! It shares only the reading of the model into a graph.

mod ball;
mod boundary;
mod claim;
mod evaluate;
mod fraction;
mod krawczyk;
mod operation;
mod saved;
mod tolerance;

use std::collections::BTreeMap;
use std::io::{self, Write};

use inari::Interval;
use solver::Model;

use crate::Exit;
use crate::output::json::{self, Object};
use crate::saved::run::mismatch;
use claim::{Checker, OVERHANG};
use evaluate::Formulas;
use operation::{ZERO, point};
use saved::Level;
pub use saved::Saved;
use solver::saved::fingerprint;

const LISTED_FAULTS: usize = 20;
const UNCHECKED: &str = "that no solution was missed";
const UNCHECKED_OPTIMUM: &str = "that no better point was missed";

#[derive(Default)]
pub struct Findings {
    confirmed: BTreeMap<Level, usize>,
    unknown: usize,
    overhanging: usize,
    with_residuals: usize,
    tolerance: f64,
    optimising: bool,
    /// What is wrong, with the number of the box if it is about one.
    faults: Vec<(Option<usize>, String)>,
}

pub fn check(model: &Model, saved: &Saved) -> Findings {
    let problem = model.problem();
    let mut findings = Findings {
        tolerance: saved.tolerance,
        optimising: problem.objective.is_some(),
        ..Findings::default()
    };
    let mut counts = BTreeMap::new();
    saved.solutions.iter().for_each(|claim| *counts.entry(claim.proof).or_default() += 1);
    let misfit = mismatch(&saved.fingerprint, &saved.writer, &fingerprint(model)).or_else(|| {
        let fits = model.names().eq(&saved.variables) && saved.tolerance >= 0.0;
        (!fits).then(|| "its variables or its tolerance do not fit the model".to_owned())
    });
    if let Some(cause) = misfit {
        findings.faults.push((None, cause));
        return findings;
    }
    let loosened = tolerance::loosened(problem, saved.tolerance);
    let formulas = Formulas::new(&loosened);
    let (mut roots, mut reached) = (Vec::new(), Vec::new());
    for (claim, number) in saved.solutions.iter().zip(1..) {
        if claim.proof == Level::Unknown {
            findings.unknown += 1;
            findings.with_residuals += usize::from(!claim.residuals.is_empty());
            continue;
        }
        match Checker::new(&formulas, claim).check() {
            Err(cause) => findings
                .faults
                .push((Some(number), format!("it is called {}, but {cause}", claim.proof.name()))),
            Ok(confirmed) => {
                *findings.confirmed.entry(claim.proof).or_default() += 1;
                findings.overhanging += usize::from(confirmed.overhangs);
                reached.extend(confirmed.objective.filter(|_| claim.proof != Level::Boundary));
                roots.extend(confirmed.solution.map(|sides| (sides, claim.proof, number)));
            }
        }
    }
    findings.faults.extend(repeats(roots));
    if let (Some(goal), Some(claimed)) = (problem.objective, saved.objective) {
        let oriented = |range: Interval| if goal.maximize { -range } else { range };
        let claimed = oriented(claimed.0);
        let reached = reached
            .into_iter()
            .map(oriented)
            .fold(f64::INFINITY, |best, range| best.min(range.sup()));
        if reached > claimed.sup() || reached < claimed.inf() {
            findings.faults.push((
                None,
                "the objective of the best point is not within the stated bounds".to_owned(),
            ));
        }
    } else if problem.objective.is_some() && !reached.is_empty() {
        findings
            .faults
            .push((None, "it has a feasible point, but no bounds on the objective".to_owned()));
    }
    if counts != saved.counts {
        findings.faults.push((None, "its boxes do not add up to its own counts".to_owned()));
    }
    findings
}

/// The boxes that report the solution of a unique box again. Sorting by a weighted sum of the
/// coordinates brings those that may coincide together.
fn repeats(roots: Vec<(Vec<Interval>, Level, usize)>) -> Vec<(Option<usize>, String)> {
    let weigh = |sides: &[Interval]| {
        sides.iter().zip(2..).fold(ZERO, |sum, (&side, k)| sum + side * point(f64::from(k).sin()))
    };
    let mut roots: Vec<_> = roots.into_iter().map(|root| (weigh(&root.0), root)).collect();
    roots.sort_by(|a, b| a.0.inf().total_cmp(&b.0.inf()));
    let repeat = |position: usize| {
        let (key, (sides, proof, number)) = &roots[position];
        let mut near = roots[position + 1..]
            .iter()
            .take_while(|other| other.0.inf() <= key.sup())
            .map(|other| &other.1);
        let twin = near.find(|other| {
            [*proof, other.1].contains(&Level::Unique)
                && sides.iter().zip(&other.0).all(|(a, b)| !a.disjoint(*b))
        })?;
        Some((Some(twin.2), format!("it may report the same solution as box {number}")))
    };
    (0..roots.len()).filter_map(repeat).collect()
}

impl Findings {
    pub fn exit(&self) -> Exit {
        if self.faults.is_empty() { Exit::Finished } else { Exit::Rejected }
    }

    fn unchecked(&self) -> &'static str {
        if self.optimising { UNCHECKED_OPTIMUM } else { UNCHECKED }
    }

    pub fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        let mut object = Object::open(out)?;
        object.text("status", if self.faults.is_empty() { "verified" } else { "rejected" })?;
        let mut confirmed = Object::open(object.key("confirmed")?)?;
        self.confirmed
            .iter()
            .try_for_each(|(proof, count)| confirmed.plain(proof.name(), count))?;
        confirmed.close()?;
        object.plain("unknown", self.unknown)?;
        object.plain("overhanging", self.overhanging)?;
        object.plain("with_residuals", self.with_residuals)?;
        object.float("tolerance", self.tolerance)?;
        json::list(object.key("faults")?, &self.faults, |out, (number, message)| {
            let mut object = Object::open(out)?;
            number.iter().try_for_each(|number| object.plain("box", number))?;
            object.text("message", message)?;
            object.close()
        })?;
        object.text("not_checked", self.unchecked())?;
        object.finish()
    }

    pub fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        for (number, message) in self.faults.iter().take(LISTED_FAULTS) {
            match number {
                Some(number) => writeln!(out, "Box {number}: {message}.")?,
                None => writeln!(out, "The result as a whole: {message}.")?,
            }
        }
        let kinds: Vec<_> = self
            .confirmed
            .iter()
            .map(|(proof, count)| format!("{count} {}", proof.name()))
            .collect();
        writeln!(
            out,
            "Proved again: {}.",
            if kinds.is_empty() { "nothing".to_owned() } else { kinds.join(", ") }
        )?;
        let remarks = [
            (
                self.overhanging,
                format!("Roots on a side of their box, placed in it only to within {OVERHANG:e}"),
            ),
            (self.unknown, "Unknown boxes, which claim nothing".to_owned()),
            (self.with_residuals, "Of those, boxes that leave out redundant equations".to_owned()),
        ];
        for (count, remark) in remarks.iter().filter(|(count, _)| *count > 0) {
            writeln!(out, "{remark}: {count}.")?;
        }
        if self.tolerance > 0.0 {
            writeln!(
                out,
                "This is for the loosened model: each equation holds to within {:e}.",
                self.tolerance
            )?;
        }
        match self.faults.len() {
            0 => writeln!(out, "The result is verified. Not checked: {}.", self.unchecked()),
            count => writeln!(out, "The result is rejected. Faults: {count}."),
        }
    }
}
