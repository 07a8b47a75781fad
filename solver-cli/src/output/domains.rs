//! Domains with holes and open ends.

use std::io::{Result, Write};

use solver::{Domain, Model, Store};

use super::json::{self, Object};

/// One line, such as `x in [0, 1) | (1, 2]`, `k in [1, 3] | 5` or `p in {plus, minus}`.
pub fn line(
    out: &mut impl Write,
    model: &Model,
    (index, name): (usize, &str),
    domain: &Domain,
) -> Result<()> {
    let runs = domain.pieces().iter().map(|piece| piece.lo() as i64..=piece.hi() as i64);
    let text = if let Some(symbols) = model.symbols(index) {
        let names: Vec<_> = runs.flatten().map(|value| &*symbols[value as usize]).collect();
        if let [only] = names[..] { only.to_owned() } else { format!("{{{}}}", names.join(", ")) }
    } else if model.problem().variables[index].whole {
        let run = |run: std::ops::RangeInclusive<i64>| match run.into_inner() {
            (lo, hi) if lo == hi => lo.to_string(),
            (lo, hi) => format!("[{lo}, {hi}]"),
        };
        runs.map(run).collect::<Vec<_>>().join(" | ")
    } else {
        domain.to_string()
    };
    let is_one_value = domain.as_point().is_some() && !text.starts_with('[');
    writeln!(out, "{name} {} {text}", if is_one_value { "=" } else { "in" })
}

/// Says so if narrowing was cut short.
pub fn settled_text(out: &mut impl Write, store: &Store) -> Result<()> {
    if store.is_settled() {
        return Ok(());
    }
    writeln!(out, "Narrowing was creeping on by tiny steps and was cut short. No solution is lost.")
}

/// The field `domains`, which is `null` if the store is refuted.
pub fn json<W: Write>(object: &mut Object<'_, W>, store: &Store) -> Result<()> {
    if store.is_refuted() {
        return object.plain("domains", "null");
    }
    let mut all = Object::open(object.key("domains")?)?;
    for (variable, name) in store.variables() {
        json::list(all.key(name)?, store[variable].pieces(), |out, piece| {
            let mut object = Object::open(out)?;
            object.float("lo", piece.lo())?;
            object.float("hi", piece.hi())?;
            object.plain("lo_open", piece.is_lo_open())?;
            object.plain("hi_open", piece.is_hi_open())?;
            object.close()
        })?;
    }
    all.close()
}
