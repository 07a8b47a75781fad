//! Why there is no solution, and on what an unproved answer depends.

use std::io::{Result, Write};

use solver::{Conditions, Conflict, Origin};

use super::json::{self, Object};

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

fn origin_json<W: Write>(out: &mut W, origin: &Origin) -> Result<()> {
    let (mut object, location) = (Object::open(out)?, origin.location());
    location.file().into_iter().try_for_each(|file| object.text("file", file))?;
    object.plain("line", location.line())?;
    object.plain("column", location.column())?;
    object.text("text", &origin.to_string())?;
    object.close()
}

/// The field `conflict`, which is `null` if nothing was refuted.
pub fn conflict_json<W: Write>(
    object: &mut Object<'_, W>,
    conflict: Option<&Conflict>,
) -> Result<()> {
    let Some(conflict) = conflict else { return object.plain("conflict", "null") };
    let mut inner = Object::open(object.key("conflict")?)?;
    inner.plain("minimal", conflict.is_minimal())?;
    json::list(inner.key("constraints")?, conflict.origins(), origin_json)?;
    inner.close()
}

pub fn conditions_text(out: &mut impl Write, conditions: &Conditions) -> Result<()> {
    conditions.to_string().lines().try_for_each(|line| writeln!(out, "  {line}"))
}

/// The fields `undecided` and `solved`. Variables are given by their positions in `variables`.
pub fn conditions_json<W: Write>(
    object: &mut Object<'_, W>,
    conditions: &Conditions,
) -> Result<()> {
    json::list(object.key("undecided")?, conditions.undecided(), origin_json)?;
    json::list(object.key("solved")?, conditions.solved(), |out, form| {
        let mut object = Object::open(out)?;
        object.plain("variable", form.variable().index())?;
        json::list(object.key("terms")?, form.terms(), |out, &(variable, coefficient)| {
            let mut term = Object::open(out)?;
            term.plain("variable", variable.index())?;
            json::interval(term.key("coefficient")?, coefficient)?;
            term.close()
        })?;
        json::interval(object.key("constant")?, form.constant())?;
        object.close()
    })
}
