//! Why there is no solution, and on what an unproved answer depends.

use std::io::{Result, Write};

use solver::{Conditions, Conflict, WorstCase};

/// At most this many values of one quantifier are listed.
const LISTED_VALUES: usize = 20;

pub fn conflict_text(out: &mut impl Write, conflict: &Conflict) -> Result<()> {
    match conflict.origins() {
        [_] => writeln!(out, "This constraint cannot hold within the declared ranges:")?,
        all => writeln!(
            out,
            "These {} constraints cannot hold together within the declared ranges:",
            all.len()
        )?,
    }
    conflict
        .origins()
        .iter()
        .try_for_each(|origin| writeln!(out, "  {}: {origin}", origin.location()))?;
    match (conflict.origins().len(), conflict.is_minimal()) {
        (1, _) => {}
        (_, true) => writeln!(out, "Without any one of them, no refutation is found.")?,
        (_, false) => writeln!(out, "Some of them may not be needed.")?,
    }
    values_text(out, "", "is refuted by these values alone", conflict.values())
}

/// For each constraint, a line that says what its `cases` are, and then one for each.
pub fn values_text(
    out: &mut impl Write,
    indent: &str,
    what: &str,
    cases: &[WorstCase],
) -> Result<()> {
    for own in cases.chunk_by(|a, b| a.origin().location() == b.origin().location()) {
        writeln!(
            out,
            "{indent}The constraint on line {} {what}:",
            own[0].origin().location().line()
        )?;
        for case in own.iter().take(LISTED_VALUES) {
            let slack = case.slack().map(|slack| format!(", with {slack:.1e} to spare"));
            writeln!(out, "{indent}  {case}{}", slack.unwrap_or_default())?;
        }
        if own.len() > LISTED_VALUES {
            writeln!(
                out,
                "{indent}  … and {} more (--json lists them).",
                own.len() - LISTED_VALUES
            )?;
        }
    }
    Ok(())
}

pub fn conditions_text(out: &mut impl Write, conditions: &Conditions) -> Result<()> {
    conditions.to_string().lines().try_for_each(|line| writeln!(out, "  {line}"))
}
