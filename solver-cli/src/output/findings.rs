//! What `solver verify` found.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use solver::{Model, Proof};
use solver_check::{Fault, Findings, OVERHANG};

use super::Style;
use crate::failure::Failure;
use crate::persistence::other_model;

const LISTED_FAULTS: usize = 20;

#[derive(Serialize)]
struct Verdict<'a> {
    status: &'static str,
    #[serde(serialize_with = "by_name")]
    confirmed: &'a [(Proof, usize)],
    unknown: usize,
    overhanging: usize,
    with_residuals: usize,
    tolerance: f64,
    faults: Vec<FaultEntry>,
    not_checked: &'static str,
}

#[derive(Serialize)]
struct FaultEntry {
    #[serde(rename = "box", skip_serializing_if = "Option::is_none")]
    number: Option<usize>,
    message: String,
}

fn by_name<S: Serializer>(counts: &[(Proof, usize)], out: S) -> Result<S::Ok, S::Error> {
    out.collect_map(counts.iter().map(|(proof, count)| (proof.name(), count)))
}

fn entry(fault: &Fault) -> FaultEntry {
    let message = match fault {
        Fault::OtherModel { writer, .. } => other_model(writer.as_deref()),
        _ => fault.to_string(),
    };
    FaultEntry { number: fault.position().map(|position| position + 1), message }
}

pub fn print(findings: &Findings, model: &Model, style: Style) -> Result<(), Failure> {
    let verdict = Verdict {
        status: if findings.is_verified() { "verified" } else { "rejected" },
        confirmed: &findings.confirmed,
        unknown: findings.unknown,
        overhanging: findings.overhanging,
        with_residuals: findings.with_residuals,
        tolerance: findings.tolerance,
        faults: findings.faults.iter().map(entry).collect(),
        not_checked: match model.goal() {
            Some(_) => "that no better point was missed",
            None => "that no solution was missed",
        },
    };
    match style {
        Style::Text => super::print(|out| verdict.write_text(out)),
        Style::Json => super::print_json(&verdict),
    }
}

impl Verdict<'_> {
    fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        for FaultEntry { number, message } in self.faults.iter().take(LISTED_FAULTS) {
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
            0 => writeln!(out, "The result is verified. Not checked: {}.", self.not_checked),
            count => writeln!(out, "The result is rejected. Faults: {count}."),
        }
    }
}
