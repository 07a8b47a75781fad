//! Where an answer goes: the screen, and the files that flags ask for.

use std::path::{Path, PathBuf};

use solver::saved::check_writable;
use solver::{Model, Solution};

use super::Style;
use super::sinks::{CsvFile, Delivery, PlotFile, PlotFlags};
use super::summary::{Detail, Summary};
use crate::Exit;
use crate::failure::{Failure, note};
use crate::paths::same_file;
use crate::persistence::unwritable;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Destination {
    #[command(flatten)]
    pub detail: Detail,
    /// Save the result as JSON that `solver verify` can check
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the boxes to FILE, or with - to standard output
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    plot: PlotFlags,
}

/// The files that can take boxes one by one.
pub struct Sinks<'a> {
    csv: Option<CsvFile<'a>>,
    plot: Option<PlotFile<'a>>,
}

impl Sinks<'_> {
    /// Takes a box that will not be in the answer. Returns whether more are wanted.
    pub fn add(&mut self, solution: &Solution) -> bool {
        self.plot.iter_mut().for_each(|plot| plot.add(solution));
        self.csv.as_mut().is_none_or(|csv| csv.add(solution))
    }
}

impl Destination {
    fn csv_is_printed(&self) -> bool {
        self.csv.as_ref().is_some_and(|path| path.as_os_str() == "-")
    }

    /// Refuses, before any work is done, what could not be written or would replace a file in `kept`.
    pub fn check<'a>(
        &'a self,
        style: Style,
        kept: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<(), Failure> {
        if style == Style::Json && self.csv_is_printed() {
            return Err(Failure::new("--json and --csv - cannot share standard output"));
        }
        let mut taken: Vec<&Path> = kept.into_iter().map(PathBuf::as_path).collect();
        for path in self
            .output
            .iter()
            .chain(&self.csv)
            .chain(&self.plot.plot)
            .filter(|path| path.as_os_str() != "-")
        {
            if taken.iter().any(|other| other == path || same_file(other, path)) {
                return Err(Failure::file(
                    "write",
                    path,
                    "this command uses it for something else",
                ));
            }
            taken.push(path);
        }
        self.output.as_deref().map_or(Ok(()), check_writable).map_err(unwritable)
    }

    pub fn open<'a>(&'a self, model: &'a Model, delivery: Delivery) -> Result<Sinks<'a>, Failure> {
        let plot = self.plot.open(model, delivery)?;
        Ok(Sinks {
            csv: self.csv.as_deref().map(|path| CsvFile::create(path, model)).transpose()?,
            plot,
        })
    }

    /// Tries every destination, so that one full disk does not lose the answer. `saved` is the
    /// outcome of any writing that came before.
    pub fn deliver(
        &self,
        summary: &Summary<'_>,
        sinks: Sinks<'_>,
        saved: Result<(), Failure>,
        style: Style,
    ) -> Result<Exit, Failure> {
        let output = self
            .output
            .as_ref()
            .map_or(Ok(()), |path| summary.report().save(path))
            .map_err(unwritable);
        let csv = sinks.csv.map_or(Ok(()), |csv| csv.finish(summary.answer));
        let plot = sinks.plot.map_or(Ok(()), |plot| plot.finish(summary.answer));
        let failures: Vec<_> =
            [saved, output, csv, plot].into_iter().filter_map(Result::err).collect();
        let failure = failures.iter().map(Failure::message).collect::<Vec<_>>().join("; ");
        let summary =
            Summary { failure: Some(&*failure).filter(|text| !text.is_empty()), ..*summary };
        if self.csv_is_printed() {
            let _ = summary.write_verdict(&mut std::io::stderr());
        } else {
            summary.print(style)?;
        }
        if summary.failure.is_some() {
            note(format_args!("error: {failure}"));
        }
        Ok(summary.exit())
    }
}
