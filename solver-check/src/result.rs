//! Checks a result as a whole: each claim, and then how they fit together.

use inari::Interval;
use solver::saved::{ErrorKind, Record};
use solver::{Goal, Model, Proof};

use crate::operation::{ZERO, convert, point};
use crate::statements::{Memo, Statements};
use crate::{Fault, Findings, tolerance};

/// The order in which the confirmed proofs are listed.
const PROOFS: [Proof; 4] = [Proof::Unique, Proof::Exists, Proof::Boundary, Proof::Inner];

/// A solution that was proved again.
struct Root {
    sides: Vec<Interval>,
    proof: Proof,
    /// That of its box in the result.
    position: usize,
}

/// Proves each claim of `record` again, for `model`.
///
/// It does not check that no solution or better point was missed, and an unknown box claims nothing.
///
/// ```
/// use solver::Model;
/// use solver::saved::{Record, Report, json};
///
/// let mut model = Model::new();
/// model.parse("var x in [0, 2]; x^2 = 2;")?;
/// let mut text = Vec::new();
/// json::write(&mut text, &Report::new(&model, &model.solve()?))?;
///
/// let mut record = Record::read(&text[..])?;
/// assert!(solver_check::verify(&model, &record).is_verified());
///
/// record.solutions[0].bounds[0] = solver::Interval::new(1.0, 1.4);
/// assert!(!solver_check::verify(&model, &record).is_verified());
/// # Ok::<(), solver::saved::Error>(())
/// ```
pub fn verify(model: &Model, record: &Record) -> Findings {
    let mut findings = Findings { tolerance: record.tolerance, ..Findings::default() };
    if let Some(fault) = misfit(model, record) {
        findings.faults.push(fault);
        return findings;
    }
    let loosened = tolerance::loosened(model.problem(), record.tolerance);
    let loosened = loosened.with_fixed_parameters_as_numbers();
    let memo = Memo::new();
    let statements = Statements::new(&loosened, &memo);
    let (mut confirmed, mut roots, mut reached) = (PROOFS.map(|proof| (proof, 0)), vec![], vec![]);
    for (position, claim) in record.solutions.iter().enumerate() {
        let proof = claim.proof;
        if proof == Proof::Unknown {
            // Residuals excuse no other kind of box from any equation.
            findings.unknown += 1;
            findings.with_residuals += usize::from(!claim.residuals.is_empty());
            continue;
        }
        let Some((_, count)) = confirmed.iter_mut().find(|(known, _)| *known == proof) else {
            findings.faults.push(Fault::Unproved { position, proof, cause: "that has no check" });
            continue;
        };
        match statements.check(claim) {
            Err(cause) => findings.faults.push(Fault::Unproved { position, proof, cause }),
            Ok(found) => {
                *count += 1;
                findings.overhanging += usize::from(found.overhangs);
                reached.extend(found.objective.filter(|_| proof != Proof::Boundary));
                roots.extend(found.solution.map(|sides| Root { sides, proof, position }));
            }
        }
    }
    findings.confirmed = confirmed.into_iter().filter(|&(_, count)| count > 0).collect();
    findings.faults.extend(repeats(roots));
    findings.faults.extend(model.goal().and_then(|goal| check_objective(goal, record, &reached)));
    if record.counts != record.solutions.iter().map(|claim| claim.proof).collect() {
        findings.faults.push(Fault::Counts);
    }
    findings
}

fn misfit(model: &Model, record: &Record) -> Option<Fault> {
    if let Err(error) = record.check_model(model) {
        return Some(match error.kind() {
            ErrorKind::OtherModel { writer, .. } => Fault::OtherModel { writer: writer.clone() },
            _ => Fault::Misfit,
        });
    }
    let fits =
        model.names().eq(&record.variables) && (0.0..f64::INFINITY).contains(&record.tolerance);
    (!fits).then_some(Fault::Misfit)
}

/// The best of the objectives that were `reached` at feasible points must lie within the stated bounds.
fn check_objective(goal: Goal, record: &Record, reached: &[Interval]) -> Option<Fault> {
    let Some(stated) = record.objective.map(convert).filter(|stated| !stated.is_empty()) else {
        return (!reached.is_empty()).then_some(Fault::ObjectiveMissing);
    };
    let oriented = |range: Interval| if goal == Goal::Maximize { -range } else { range };
    let stated = oriented(stated);
    let best = reached.iter().fold(f64::INFINITY, |best, &range| best.min(oriented(range).sup()));
    (best > stated.sup() || best < stated.inf()).then_some(Fault::ObjectiveOutside)
}

/// The boxes that report the solution of a unique box again. Sorting by a weighted sum of the
/// coordinates brings those that may coincide together.
fn repeats(roots: Vec<Root>) -> Vec<Fault> {
    let weigh = |sides: &[Interval]| {
        sides.iter().zip(2..).fold(ZERO, |sum, (&side, k)| sum + side * point(f64::from(k).sin()))
    };
    let mut roots: Vec<_> = roots.into_iter().map(|root| (weigh(&root.sides), root)).collect();
    roots.sort_by(|a, b| a.0.inf().total_cmp(&b.0.inf()));
    let repeat = |place: usize| {
        let (key, root) = &roots[place];
        let near = roots[place + 1..].iter().take_while(|other| other.0.inf() <= key.sup());
        let twin = near.map(|other| &other.1).find(|other| {
            [root.proof, other.proof].contains(&Proof::Unique)
                && root.sides.iter().zip(&other.sides).all(|(a, b)| !a.disjoint(*b))
        })?;
        Some(Fault::Repeated { position: twin.position, other: root.position })
    };
    (0..roots.len()).filter_map(repeat).collect()
}
