//! `solver narrow`

use std::io::Write;

use solver::{Options, Store};

use crate::Exit;
use crate::failure::Failure;
use crate::input::Input;
use crate::output::json::{self, Object};
use crate::output::{self, domains, reasons};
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

impl Narrow {
    pub fn run(self, as_json: bool) -> Result<Exit, Failure> {
        let watch = Watch::start(self.limits, as_json)?;
        let store = Store::with_piece_cap(self.input.load()?, self.pieces.into())?;
        let conditions = (self.conditions && !store.is_refuted()).then(|| store.conditions(&[]));
        watch.searching();
        let mut conflict = store.conflict();
        if self.why && store.is_refuted() {
            conflict = store.why_with(&watch.limit(Options::new()))?.or(conflict);
        }
        output::print(|out| {
            if as_json {
                let mut object = Object::open(out)?;
                object.text("status", "complete")?;
                object.float("seconds", watch.elapsed().as_micros() as f64 / 1e6)?;
                json::list(object.key("variables")?, store.model().names(), json::string)?;
                object.plain("settled", store.is_settled())?;
                domains::json(&mut object, &store)?;
                reasons::conflict_json(&mut object, conflict.as_ref())?;
                conditions
                    .iter()
                    .try_for_each(|found| reasons::conditions_json(&mut object, found))?;
                return object.finish();
            }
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
