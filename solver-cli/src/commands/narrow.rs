//! `solver narrow`

use std::io::Write;

use serde::Serialize;
use solver::saved::Outcome;
use solver::{Conditions, Conflict, Options, Store};

use crate::Exit;
use crate::failure::Failure;
use crate::input::Input;
use crate::output::domains::{self, DomainsJson};
use crate::output::{self, Style, reasons};
use crate::settings::Limits;
use crate::watch::Watch;

#[derive(clap::Args)]
pub struct Narrow {
    #[command(flatten)]
    input: Input,
    /// Keep at most N pieces in a domain of unlimited depth, closing the smallest holes first
    #[arg(long, value_name = "N", default_value_t = Store::PIECE_CAP as u16, value_parser = clap::value_parser!(u16).range(1..))]
    pieces: u16,
    /// List the constraints that are still undecided, and solve the linear equations among them
    #[arg(long)]
    conditions: bool,
    /// If the model is refuted, drop every constraint that the refutation can do without
    #[arg(long)]
    why: bool,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Serialize)]
struct Narrowed<'a> {
    status: Outcome,
    seconds: f64,
    variables: Vec<&'a str>,
    settled: bool,
    domains: Option<DomainsJson<'a>>,
    conflict: Option<Conflict>,
    #[serde(flatten)]
    conditions: Option<Conditions>,
}

impl Narrow {
    pub fn run(self, style: Style) -> Result<Exit, Failure> {
        let watch = Watch::start(self.limits, style)?;
        let store = Store::with_piece_cap(self.input.load()?, self.pieces.into())?;
        let conditions = (self.conditions && !store.is_refuted()).then(|| store.conditions(&[]));
        watch.searching();
        let mut conflict = store.conflict();
        if self.why && store.is_refuted() {
            conflict = store.why_with(&watch.limit(Options::new()))?.or(conflict);
        }
        if style == Style::Json {
            output::print_json(&Narrowed {
                status: Outcome::Complete,
                seconds: output::seconds(watch.elapsed()),
                variables: store.model().names().collect(),
                settled: store.is_settled(),
                domains: (!store.is_refuted()).then_some(DomainsJson(&store)),
                conflict,
                conditions,
            })?;
            return Ok(Exit::Finished);
        }
        output::print(|out| {
            if let Some(conflict) = &conflict {
                writeln!(out, "There is no solution: that is proved.")?;
                return reasons::conflict_text(out, conflict);
            }
            for (variable, name) in store.variables() {
                domains::line(out, store.model(), (variable.index(), name), &store[variable])?;
            }
            conditions.iter().try_for_each(|found| reasons::conditions_text(out, found))?;
            domains::settled_text(out, &store)
        })?;
        Ok(Exit::Finished)
    }
}
