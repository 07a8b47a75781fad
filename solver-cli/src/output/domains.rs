//! Domains with holes and open ends.

use std::io::{Result, Write};

use serde::{Serialize, Serializer};
use solver::saved::json::Float;
use solver::{Domain, Model, Piece, Store};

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
    } else if model.is_whole(index) {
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

/// The pieces of each variable's domain, by its name.
pub struct DomainsJson<'a>(pub &'a Store);

#[derive(Serialize)]
struct PieceJson {
    lo: Float,
    hi: Float,
    lo_open: bool,
    hi_open: bool,
}

impl Serialize for DomainsJson<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
        let entry = |piece: &Piece| PieceJson {
            lo: Float(piece.lo()),
            hi: Float(piece.hi()),
            lo_open: piece.is_lo_open(),
            hi_open: piece.is_hi_open(),
        };
        out.collect_map(self.0.variables().map(|(variable, name)| {
            (name, self.0[variable].pieces().iter().map(entry).collect::<Vec<_>>())
        }))
    }
}
