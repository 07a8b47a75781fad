//! Why there is no solution, and on what an unproved answer depends.

use std::io::{Result, Write};

use solver::{Conditions, Conflict};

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
        (1, _) => Ok(()),
        (_, true) => writeln!(out, "Without any one of them, no refutation is found."),
        (_, false) => writeln!(out, "Some of them may not be needed."),
    }
}

pub fn conditions_text(out: &mut impl Write, conditions: &Conditions) -> Result<()> {
    conditions.to_string().lines().try_for_each(|line| writeln!(out, "  {line}"))
}
