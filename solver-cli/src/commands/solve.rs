//! `solver solve`

use std::path::PathBuf;

use solver::{Cancel, Options, Search};

use crate::Exit;
use crate::failure::{Failure, note};
use crate::input::Input;
use crate::output::csv::Csv;
use crate::output::progress::Progress;
use crate::output::report::{Detail, Report, Tally};
use crate::output::text::Verdict;
use crate::settings::{Accuracy, Limits, Strategy};
use crate::watch::Watch;

#[derive(clap::Args)]
pub struct Solve {
    #[command(flatten)]
    input: Input,
    /// Stop at the first solution
    #[arg(long, conflicts_with = "max_solutions")]
    first: bool,
    /// Stop once N solutions are found
    #[arg(long, value_name = "N", value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    max_solutions: Option<usize>,
    #[command(flatten)]
    detail: Detail,
    /// Write the boxes to FILE, or with - to standard output
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write each box to the CSV file when it is found, unsorted, and keep none in memory
    #[arg(long, requires = "csv")]
    stream: bool,
    /// Show no progress bar
    #[arg(long)]
    quiet: bool,
    #[command(flatten)]
    accuracy: Accuracy,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    strategy: Strategy,
}

impl Solve {
    pub fn run(self, json: bool) -> Result<Exit, Failure> {
        let csv_is_printed = self.csv.as_ref().is_some_and(|path| path.as_os_str() == "-");
        if json && csv_is_printed {
            return Err(Failure::new("--json and --csv - cannot share standard output"));
        }
        let watch = Watch::start(self.limits, json)?;
        let model = self.input.load()?;
        let options = self.strategy.options(self.accuracy).timed_statistics(self.detail.stats);
        let wanted = if self.first { Some(1) } else { self.max_solutions };
        let options = wanted.into_iter().fold(watch.limit(options), Options::max_solutions);
        let mut search = model.search(&options)?;
        watch.searching();

        let mut csv = self.csv.as_deref().map(|path| Csv::create(path, &model)).transpose()?;
        let mut progress = Progress::new(!self.quiet);
        let streamed = csv.as_mut().filter(|_| self.stream);
        let streamed = streamed.map(|csv| stream(&mut search, csv, &mut progress, watch.cancel()));
        while search.advance().is_none() {
            progress.update(&search);
        }
        let answer = search.finish();
        drop(progress);

        let report = Report {
            model: &model,
            answer: &answer,
            status: watch.explain(answer.status()),
            tolerance: self.accuracy.tolerance.unwrap_or(0.0),
            elapsed: watch.elapsed(),
            detail: self.detail,
            streamed,
        };
        csv.map_or(Ok(()), |csv| csv.finish(&answer))?;
        if csv_is_printed {
            note(Verdict(&report).to_string().trim_end());
        } else {
            report.print(json)?;
        }
        let exit = report.exit();
        // The process is about to end, and freeing a million boxes one by one takes time.
        std::mem::forget((model, answer));
        Ok(exit)
    }
}

/// Writes each box as it comes. If the file takes no more, there is no point in searching on.
fn stream(
    search: &mut Search,
    csv: &mut Csv<'_>,
    progress: &mut Progress,
    cancel: &Cancel,
) -> Tally {
    let mut tally = Tally::of(&[]);
    while let Some(solution) = search.next() {
        tally.add(&solution);
        if !csv.add(&solution) {
            cancel.cancel();
        }
        progress.update(search);
    }
    tally
}
