//! Where an answer goes: the screen, and the files that flags ask for.

use std::path::{Path, PathBuf};

use solver::{Model, Solution};

use super::csv::Csv;
use super::report::{Detail, Report};
use crate::Exit;
use crate::failure::{Failure, note};
use crate::plot::{Plot, PlotFlags};
use crate::saved::{atomic, result};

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
    csv: Option<Csv<'a>>,
    plot: Option<Plot<'a>>,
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
        json: bool,
        kept: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<(), Failure> {
        if json && self.csv_is_printed() {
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
            if taken.iter().any(|other| other == path || atomic::same_file(other, path)) {
                return Err(Failure::file(
                    "write",
                    path,
                    "this command uses it for something else",
                ));
            }
            taken.push(path);
        }
        self.output.as_deref().map_or(Ok(()), atomic::probe)
    }

    pub fn open<'a>(&'a self, model: &'a Model, streamed: bool) -> Result<Sinks<'a>, Failure> {
        let plot = self.plot.open(model, streamed)?;
        Ok(Sinks {
            csv: self.csv.as_deref().map(|path| Csv::create(path, model)).transpose()?,
            plot,
        })
    }

    /// Tries every destination, so that one full disk does not lose the answer. `saved` is the
    /// outcome of any writing that came before.
    pub fn deliver(
        &self,
        report: &Report<'_>,
        sinks: Sinks<'_>,
        saved: Result<(), Failure>,
        json: bool,
    ) -> Result<Exit, Failure> {
        let output = self.output.as_ref().map_or(Ok(()), |path| result::save(path, report));
        let csv = sinks.csv.map_or(Ok(()), |csv| csv.finish(report.answer));
        let plot = sinks.plot.map_or(Ok(()), |plot| plot.finish(report.answer));
        let failures: Vec<_> =
            [saved, output, csv, plot].into_iter().filter_map(Result::err).collect();
        let failure = failures.iter().map(Failure::message).collect::<Vec<_>>().join("; ");
        let report = Report { failure: Some(&*failure).filter(|text| !text.is_empty()), ..*report };
        if self.csv_is_printed() {
            let _ = report.write_verdict(&mut std::io::stderr());
        } else {
            report.print(json)?;
        }
        if report.failure.is_some() {
            note(format_args!("error: {failure}"));
        }
        Ok(report.exit())
    }
}
